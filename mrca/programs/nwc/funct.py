"""The job's own SUBROUTINE FUNCT, run with the built-in program as its caller.

Users patched their equations into FUNCT. `Funct` calls it, and finds the report's variables by their names;
what a fragment of FUNCT does not declare is declared for it. `OwnEquations` makes a trial call at the
initial estimates, to learn which statements an equation runs and whether it is still the report's.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from mrca.cards.reading import Reading
from mrca.fortran.compiler.loader import compiled
from mrca.fortran.runtime.process import Step
from mrca.fortran.runtime.storage import BadStatement, Fault, LimitFault, RunError, Stop, Variable
from mrca.fortran.syntax import tree
from mrca.fortran.syntax.routines import Routine
from mrca.fortran.syntax.statements import SourceError, Statement
from mrca.fortran.syntax.tree import Declared, Type
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError, Report
from mrca.machines.machine import Machine, Value
from mrca.machines.modern import IEEE
from mrca.programs.nwc.equations import Equation, OwnEquation, beside, estimates_text
from mrca.programs.nwc.job import DataSet
from mrca.programs.source_runs import JobProgram, Original, job_program, new_process, with_consequence
from mrca.regression.formulas import Symbol, evaluate

_EQUATION_LABELS = range(101, 108)  # where the report's FUNCT starts equations 1 to 7
_VARIABLE_NUMBERS = ("J1", "J2", "J3", "J4", "J5", "J6", "J7")


def _is_in(program: JobProgram) -> bool:
    return program.mentions("NEQUAT") or ("FUNCT" in program.routines and program.mentions("DFZ"))


ORIGINAL = Original("univac-1108", _is_in, users_part="FUNCT")


def _with_room(routine: Routine, shapes: dict[str, tuple[int, ...]]) -> Routine:
    """Declare the report's arrays that FUNCT does not, and enlarge those that --no-limits has outgrown."""
    scope = replace(routine.scope, arrays=dict(routine.scope.arrays), types=dict(routine.scope.types))
    shared = {member.name.name: member.statement for member in scope.commons.get("", ())}
    for name, shape in shapes.items():
        if routine.name != "FUNCT" and name not in shared:
            continue
        if name in ("FZ", "DFZ") and name not in scope.arrays:
            scope.types.setdefault(name, Type.DOUBLE)
        with suppress(SourceError):
            sizes = map(max, shape, scope.shape_of(name) or shape)
            bounds = tuple(tree.Constant((0, 0), Type.INTEGER, size) for size in sizes)
            scope.arrays[name] = Declared(
                shared.get(name) or routine.body[0][0], tree.Name((0, 0), name, bounds)
            )
    return replace(routine, scope=scope)


class Funct:
    """FUNCT with one fit's data in its storage. `report` has what was found in compiling and running it.

    `changed` names the main program's variables that any call has changed.
    """

    def __init__(
        self,
        reading: Reading,
        program: JobProgram,
        machine: Machine,
        table: Array,
        number: int,
        variable_numbers: Sequence[int],
        parameters: int,
    ) -> None:
        self.count, self.parameters, self.report = len(table), parameters, Report()
        shapes: dict[str, tuple[int, ...]] = {
            "X": (self.count, table.shape[1] - 1),
            "THETA": (parameters,),
            "FZ": (self.count,),
            "DFZ": (self.count, parameters),
            "Y": (self.count,),
        }
        parts = [_with_room(routine, shapes) for routine in program.called_by("FUNCT")]
        for name in shapes:
            if parts[0].scope.type_of(name) is Type.LOGICAL:
                raise DeckError(parts[0].place, f"{name} is LOGICAL in FUNCT, but must hold numbers")
        self.process = new_process(reading, program, machine, ORIGINAL.dialect, self.report)
        if not (subprogram := compiled(parts, self.process, {})):
            error = self.report.of("error")[0]
            raise DeckError(error.place, error.message)
        self.subprogram, self._scope, self._place = subprogram, parts[0].scope, parts[0].place
        self.changed: list[str] = []
        self._given: dict[str, dict[int, Value]] = {}
        self._entry = subprogram.labels.get(_EQUATION_LABELS.start - 1 + number)
        self._store("X", table[:, :-1])
        self._store("Y", table[:, -1])
        counts = {"NEQUAT": number, "NTHETA": parameters, "NOBS": self.count}
        for name, value in counts.items():
            self._give(name, {self._variable(name).address: value})
        self._store_variable_numbers(variable_numbers)
        first = min((subprogram.labels[k] for k in _EQUATION_LABELS if k in subprogram.labels), default=None)
        if first is not None and first != self._entry and not parts[0].mentions("NEQUAT"):
            # This fragment lacks the tests of NEQUAT that choose an equation, so jump to ours, or to the end.
            subprogram.steps[first] = lambda: (
                len(subprogram.steps) - 1 if self._entry is None else self._entry
            )

    def _variable(self, name: str) -> Variable:
        kind = self._scope.type_of(name)
        if kind.part or kind.per_word > 1:
            raise DeckError(self._place, f"{name} is {kind.value} in FUNCT, which needs the whole source")
        return self.subprogram.variable(name, kind)

    def _store_variable_numbers(self, numbers: Sequence[int]) -> None:
        """Store J1, J2 and so on. If FUNCT has no J1, they go in the words that follow NTHETA in COMMON."""
        before = self._variable("NTHETA")
        is_in_common = (
            before.high - before.address > len(_VARIABLE_NUMBERS) and "J1" not in self.subprogram.variables
        )
        for k, number in enumerate(numbers, 1):
            self.process.memory[before.address + k if is_in_common else self._variable(f"J{k}").address] = (
                number
            )

    def _addresses(self, name: str, shape: tuple[int, ...]) -> list[int]:
        """Return the addresses of the array's part of this shape, with the last subscript going fastest."""
        variable = self._variable(name)
        strides = [variable.type.words, variable.type.words * variable.shape[0]]
        return [variable.address + sum(map(int.__mul__, index, strides)) for index in np.ndindex(shape)]

    def _give(self, name: str, words: dict[int, Value]) -> None:
        """Store a variable of the main program's, by its addresses, and remember what it held."""
        self._given[name] = words
        for address, word in words.items():
            self.process.memory[address] = word

    def _store(self, name: str, values: Array) -> None:
        kind, words = self._variable(name).type, values.ravel().tolist()
        if kind is not Type.REAL:
            words = list(map(self.process.arithmetic.conversion(Type.REAL, kind), words))
        self._give(name, dict(zip(self._addresses(name, values.shape), words, strict=True)))

    def _load(self, name: str, shape: tuple[int, ...]) -> Array:
        kind, arithmetic = self._variable(name).type, self.process.arithmetic
        values = [self.process.value_at(address, kind, name) for address in self._addresses(name, shape)]
        if kind is not Type.DOUBLE:
            values = list(map(arithmetic.conversion(kind, Type.DOUBLE), values))
        return arithmetic.machine.double.array(values).reshape(shape)

    def unset(self) -> list[str]:
        """Name the function and the derivatives that no call has given a value for any observation."""
        columns = np.reshape(
            self._addresses("DFZ", (self.count, self.parameters)), (self.count, -1)
        ).T.tolist()
        parts = {"FZ(I)": self._addresses("FZ", (self.count,))} | {
            f"DFZ(I,{k})": column for k, column in enumerate(columns, 1)
        }
        return [
            name for name, part in parts.items() if all(type(self.process.memory[k]) is int for k in part)
        ]

    def _check_side_effects(self) -> None:
        """Look for effects beyond FZ and DFZ, which are all that the built-in program takes from a call."""
        if self.process.units.reader.furthest:
            raise DeckError(self._place, "FUNCT reads the job's cards, which needs the whole source")
        for name, words in self._given.items():
            if name not in self.changed and any(self.process.memory[k] != word for k, word in words.items()):
                self.changed.append(name)
                message = f"FUNCT changes {name}, and the built-in program does not follow that"
                self.report.warn(self._place, message)

    def _execute(self) -> None:
        """If the tests that choose an equation have errors, FUNCT is entered at the equation's label."""
        try:
            self.subprogram.execute()
        except RunError as error:
            if not isinstance(error.fault, BadStatement) or self._entry is None:
                raise
            self.subprogram.execute(self._entry)

    def at(self, theta: Array) -> Array:
        """Return a row for the function, then one for each derivative, in double precision."""
        self._store("THETA", theta)
        estimates = estimates_text(theta)
        try:
            self._execute()
            self._check_side_effects()
            return np.vstack(
                [self._load("FZ", (self.count,)), self._load("DFZ", (self.count, self.parameters)).T]
            )
        except RunError as error:
            point = self.process.memory[self._variable("I").address]
            message = f"{error.diagnostic.message}, with I = {point} and {estimates}"
            raise RunError(error.diagnostic.place, message, error.fault) from None
        except (Stop, Fault) as fault:
            cause = str(fault) or "FUNCT stops the program"
            raise DeckError(self.subprogram.statements[0].place(), f"{cause}, with {estimates}") from None

    def with_true_slopes(self, theta: Array) -> Array:
        """Call `at`, and replace DFZ with central differences of FZ, good to some 70 digits on `precise`."""
        machine = self.process.arithmetic.machine
        part = machine.number(Decimal("1E-35" if machine.exact else "1E-6"))
        rows = self.at(theta)
        for k, value in enumerate(theta):
            nudge = machine.full(len(theta), machine.zero)
            nudge[k] = step = (abs(value) or machine.one) * part
            rows[k + 1] = (self.at(theta + nudge)[0] - self.at(theta - nudge)[0]) / (2 * step)
        return rows


# The equations that FUNCT has.


def _recorded(funct: Funct) -> dict[Statement, None]:
    """Return the statements that are executed from now on, in the order in which they are first met."""
    executed: dict[Statement, None] = {}

    def recording(step: Step, statement: Statement) -> int:
        executed[statement] = None
        return step()

    steps = funct.subprogram.steps
    for index, statement in enumerate(funct.subprogram.statements):
        steps[index] = partial(recording, steps[index], statement)
    return executed


def _symbols_in(action: tree.Action) -> Iterator[Symbol]:
    """Yield the parameters and variables that a statement names: THETA(2), X(I,3), J1 and their like."""
    for found in tree.names_in(action):
        match found.name, found.arguments:
            case "THETA", (tree.Constant(value=int(number)),):
                yield Symbol("THETA", number)
            case "X", (tree.Name(name="I"), tree.Constant(value=int(number))):
                yield Symbol("X", number)
            case name, _ if name in _VARIABLE_NUMBERS:
                yield Symbol("J", int(name[1]))


def _is_part_of_function(action: tree.Action) -> bool:
    """Tell whether a statement belongs in the equation's text: any assignment, except to a derivative."""
    if isinstance(action, tree.LogicalIf):
        return _is_part_of_function(action.action)
    return isinstance(action, tree.Assignment) and action.target.name != "DFZ"


class OwnEquations:
    def __init__(self, reading: Reading, program: JobProgram) -> None:
        self._reading, self._program, self._report = reading, program, reading.report
        self._place = program.routines["FUNCT"].place

    def get(
        self,
        number: int,
        built_in: Equation | None,
        data: DataSet,
        chosen: Sequence[int],
        start: Sequence[Decimal],
    ) -> Equation | OwnEquation | None:
        """Return the equation as FUNCT has it.

        If FUNCT cannot be run, warn and return `built_in`, the report's equation. Without one it is an error.
        """
        try:
            with IEEE.running():
                return self._tried(number, built_in, data, chosen, start)
        except DeckError as error:
            if built_in is None:
                advice = f"--equation '{number}=EXPRESSION' can take the place of the source"
                self._report.error(error.diagnostic.place, f"{error.diagnostic.message}; {advice}")
            else:
                self._report.add(
                    with_consequence(error.diagnostic, f"so the report's equation {number} is fitted")
                )
            return built_in

    def _tried(
        self,
        number: int,
        built_in: Equation | None,
        data: DataSet,
        chosen: Sequence[int],
        start: Sequence[Decimal],
    ) -> OwnEquation:
        if self._program.routines["FUNCT"].dummies:
            raise DeckError(self._place, "FUNCT has arguments, which the report's has not")
        bind = partial(
            Funct, self._reading, self._program, number=number, variable_numbers=chosen, parameters=len(start)
        )
        table = data.observations.values.decimals().astype(float)
        funct, theta = bind(IEEE, table), np.array(start, dtype=float)
        executed = _recorded(funct)
        is_tried = self._call(funct, theta, number)
        self._warn(funct)
        trees = {one: action for routine in self._program.called_by("FUNCT") for one, action in routine.body}
        texts = [statement.text for statement in executed if _is_part_of_function(trees[statement])]
        text = "; ".join(texts).removeprefix("FZ(I)=")
        if built_in and (not is_tried or _agree(funct.at, built_in, table, chosen, theta)):
            text = built_in.text
        elif built_in:
            self._report.note(
                self._place, f"equation {number} has been changed in the job's FUNCT, to {text}"
            )
        symbols = frozenset(symbol for statement in executed for symbol in _symbols_in(trees[statement]))
        if (highest := max([0, *(one.number for one in symbols if one.name == "THETA")])) > len(start):
            raise DeckError(
                self._place, f"equation {number} has {len(start)} parameters, but FUNCT uses THETA({highest})"
            )
        return OwnEquation(number, text, len(start), symbols, bind)

    def _call(self, funct: Funct, theta: Array, number: int) -> bool:
        """Tell whether the call succeeds. If only its arithmetic fails, the fit will report that."""
        try:
            funct.at(theta)
        except RunError as error:
            if not isinstance(error.fault, BadStatement | LimitFault):
                return False
            causes = (
                one for one in funct.report.of("error") if one.place.card == error.diagnostic.place.card
            )
            cause = next(causes, error.diagnostic)
            raise DeckError(cause.place, cause.message) from None
        if unset := funct.unset():
            raise DeckError(self._place, f"{unset[0]} is never assigned for equation {number}")
        return True

    def _warn(self, funct: Funct) -> None:
        routines = self._program.called_by("FUNCT")
        found = [
            *(one for routine in routines for one in routine.report.diagnostics),
            *funct.report.diagnostics,
        ]
        for one in found:
            is_error = one.severity == "error"
            self._report.add(with_consequence(one, "FUNCT is run all the same") if is_error else one)
        if any(routine.writes for routine in routines):
            self._report.warn(self._place, "what FUNCT writes is left out of the listing")


def _agree(
    own: Callable[[Array], Array], built_in: Equation, table: Array, chosen: Sequence[int], theta: Array
) -> bool:
    """Tell whether FUNCT gives the same function and derivatives as the report's equation."""
    point = beside(theta)

    def value_of(symbol: Symbol) -> Array:
        value: Array = (
            point[symbol.number - 1] if symbol.name == "THETA" else table[:, chosen[symbol.number - 1] - 1]
        )
        return value

    with suppress(ArithmeticError, DeckError, IndexError):
        expected = evaluate(built_in.formulas, built_in.parts, IEEE, value_of, len(table))
        return bool(np.allclose(own(point), expected, rtol=1e-9, atol=0))
    return False


def own_equations(reading: Reading) -> OwnEquations | None:
    program = job_program(reading.deck)
    funct = program.routines.get("FUNCT")
    return OwnEquations(reading, program) if funct and not funct.is_empty else None
