"""Equations as the job's own FUNCT has them. A trial call at the initial estimates shows what it does."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial

import numpy as np

from mrca.cards.reading import Reading
from mrca.fortran.runtime.process import Step
from mrca.fortran.runtime.storage import BadStatement, LimitFault, RunError
from mrca.fortran.syntax.statements import Statement
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError
from mrca.machines.modern import IEEE
from mrca.programs.nwc.equations import Equation, OwnEquation
from mrca.programs.nwc.funct import Funct, beside
from mrca.programs.nwc.job import DataSet
from mrca.programs.source_runs import JobProgram, job_program, with_consequence
from mrca.regression.formulas import Symbol, evaluate

_SYMBOL = re.compile(r"\b(?:J(?P<J>[1-7])\b|X\(I,(?P<X>[0-9]{1,3})\)|THETA\((?P<THETA>[0-9]{1,3})\))")
_ASSIGNMENT = re.compile(r"(?!DFZ\(|DO[0-9].*,[^)]*\Z).*=")


def own_equations(reading: Reading) -> "OwnEquations | None":
    program = job_program(reading.deck)
    funct = program.routines.get("FUNCT")
    return OwnEquations(reading, program) if funct and not funct.is_empty else None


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


def _symbols_in(statements: list[str]) -> frozenset[Symbol]:
    found = (match.groupdict() for text in statements for match in _SYMBOL.finditer(text))
    return frozenset(Symbol(name, int(number)) for one in found for name, number in one.items() if number)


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
        texts = [statement.text for statement in executed]
        text = "; ".join(filter(_ASSIGNMENT.match, texts)).removeprefix("FZ(I)=")
        if built_in and (not is_tried or _agree(funct.at, built_in, table, chosen, theta)):
            text = built_in.text
        elif built_in:
            self._report.note(
                self._place, f"equation {number} has been changed in the job's FUNCT, to {text}"
            )
        symbols = _symbols_in(texts)
        if (highest := max([0, *(one.number for one in symbols if one.name == "THETA")])) > len(start):
            raise DeckError(
                self._place, f"equation {number} has {len(start)} parameters, but FUNCT uses THETA({highest})"
            )
        return OwnEquation(number, text, len(start), symbols, bind)

    def _call(self, funct: Funct, theta: Array, number: int) -> bool:
        """Tell whether the call succeeds. A fault of its arithmetic is for the fit to report."""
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
