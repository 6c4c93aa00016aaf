"""Give each variable its place in storage, as COMMON and EQUIVALENCE demand."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeAlias

from mrca.fortran.runtime.process import Procedure, Process, Subprogram
from mrca.fortran.runtime.storage import Fault, Location, Variable, message_of
from mrca.fortran.syntax.routines import Routine
from mrca.fortran.syntax.statements import SourceError, Span, Statement
from mrca.fortran.syntax.tree import Declared, Name, Scope, Type
from mrca.machines.machine import Value


@dataclass(eq=False)
class _Block:
    """These variables lie at fixed distances from one another. Messages about them point at `declared`."""

    declared: Declared
    is_common: bool = False
    offsets: dict[Variable, int] = field(default_factory=dict)


@contextmanager
def reporting(statement: Statement, process: Process) -> Iterator[None]:
    """Report a fault at its statement and go on, so that one pass finds them all."""
    try:
        yield
    except SourceError as fault:
        process.report.add(statement.error(fault).diagnostic)
    except (Fault, ArithmeticError) as fault:
        process.report.error(statement.place(), message_of(fault))


def lay_out(routines: Sequence[tuple[Routine, Subprogram]], process: Process) -> None:
    """Variables that no declaration ties down get their words later, when a statement first names them."""
    commons: dict[str, _Block] = {}
    blocks: list[_Block] = []
    for routine, subprogram in routines:
        layout = _RoutineLayout(routine, subprogram)
        for name, members in routine.scope.commons.items():
            layout.add_common(commons.setdefault(name, _Block(members[0], is_common=True)), members)
        blocks += layout.local_blocks()
    for block in (*commons.values(), *blocks):
        with reporting(block.declared.statement, process):
            _place(block, process)
    for routine, subprogram in routines:
        if routine.kind == "FUNCTION" and routine.body:
            with reporting(routine.body[0][0], process):
                subprogram.result = subprogram.variable(routine.name, routine.scope.type_of(routine.name))


def _place(block: _Block, process: Process) -> None:
    first = min(block.offsets.values(), default=0)
    if first < 0 and block.is_common:
        raise SourceError("an EQUIVALENCE extends this COMMON block before its start")
    end = max((offset + variable.words for variable, offset in block.offsets.items()), default=0)
    start, low, high = process.allocate(end - first)
    for variable, offset in block.offsets.items():
        variable.place_at(Location(start + offset - first, low, high))


class _RoutineLayout:
    def __init__(self, routine: Routine, subprogram: Subprogram) -> None:
        self.scope, self.variables, self.process = routine.scope, subprogram.variables, subprogram.process
        self.blocks: dict[Variable, _Block] = {}
        for name in routine.dummies:
            shape = (
                (1,) * len(self.scope.arrays[name].name.arguments or ()) if name in self.scope.arrays else ()
            )
            self.variables[name] = Variable(name, self.scope.type_of(name), shape, is_dummy=True)
            subprogram.dummies.append(self.variables[name])

    def _variable(self, declared: Declared) -> Variable:
        name = declared.name.name
        if name not in self.variables:
            self.variables[name] = Variable(name, self.scope.type_of(name), self._shape(name))
        if self.variables[name].is_dummy:
            raise SourceError(f"{name} is an argument, so it cannot share storage", declared.name.span)
        return self.variables[name]

    def _shape(self, name: str) -> tuple[int, ...]:
        if not (declared := self.scope.arrays.get(name)):
            return ()
        with reporting(declared.statement, self.process):
            if min(shape := self.scope.shape_of(name)) < 1:
                raise SourceError(f"a bound of {name} is less than 1", declared.name.span)
            return shape
        return (1,) * len(declared.name.arguments or ())

    def add_common(self, block: _Block, members: list[Declared]) -> None:
        offset = 0
        for member in members:
            with reporting(member.statement, self.process):
                if (variable := self._variable(member)) in self.blocks:
                    raise SourceError(f"{variable.name} is in COMMON already", member.name.span)
                block.offsets[variable], self.blocks[variable] = offset, block
                offset += variable.words

    def local_blocks(self) -> list[_Block]:
        for name, declared in self.scope.arrays.items():
            if name not in self.variables:
                self._block_of(declared)
        for first, *others in self.scope.equivalences:
            with reporting(first.statement, self.process):
                for other in others:
                    self._join(first, other)
        return [block for block in dict.fromkeys(self.blocks.values()) if not block.is_common]

    def _block_of(self, declared: Declared) -> tuple[_Block, Variable]:
        variable = self._variable(declared)
        return self.blocks.setdefault(variable, _Block(declared, offsets={variable: 0})), variable

    def _position(self, declared: Declared) -> tuple[_Block, int]:
        block, variable = self._block_of(declared)
        return block, block.offsets[variable] + _offset(declared, variable, self.scope)

    def _join(self, first: Declared, second: Declared) -> None:
        positions = sorted(map(self._position, (first, second)), key=lambda pair: not pair[0].is_common)
        (kept, here), (moved, there) = positions
        if (here != there) if kept is moved else moved.is_common:
            raise SourceError("this contradicts a COMMON or another EQUIVALENCE", second.name.span)
        for variable, offset in list(moved.offsets.items()) if kept is not moved else ():
            kept.offsets[variable], self.blocks[variable] = offset + here - there, kept


def _offset(declared: Declared, variable: Variable, scope: Scope) -> int:
    """A single subscript counts through an array of any shape."""
    subscripts = list(map(scope.whole, declared.name.arguments or ()))
    if len(subscripts) > max(1, len(variable.shape)):
        raise SourceError(f"these subscripts do not fit {variable.declaration}", declared.name.span)
    return variable.type.words * variable.index_of(subscripts)


# What the names of one routine stand for while it is compiled.

Getter: TypeAlias = Callable[[], Value]


class Code(NamedTuple):
    """A compiled expression. `get` gives a value of its `type`.

    A variable, an element or a Hollerith constant also has `word`, which gives what it holds, even text.
    With `is_widened`, it is double only because it will be assigned to a double, as on the UNIVAC.
    """

    type: Type
    get: Getter
    word: Getter | None = None
    is_widened: bool = False


class StatementFunction(NamedTuple):
    dummies: list[Variable]
    value: Code
    cost: int


class Names:
    """`statement` is the one being compiled, and `cost` counts the operations that it will take."""

    statement: Statement

    def __init__(self, routine: Routine, subprogram: Subprogram, procedures: Mapping[str, Procedure]) -> None:
        self.routine, self.scope, self.procedures = routine, routine.scope, procedures
        self.subprogram, self.process = subprogram, subprogram.process
        self.memory, self.arithmetic = self.process.memory, self.process.arithmetic
        self.functions: dict[str, StatementFunction] = {}
        self._innermost: dict[str, Variable] = {}
        self.cost = 0

    def variable(self, node: Name) -> Variable:
        name = node.name
        if name in self._innermost:
            return self._innermost[name]
        if name in self.scope.parameters or name in self.scope.externals or name in self.functions:
            raise SourceError(f"{name} is not a variable", node.span)
        return self.subprogram.variable(name, self.scope.type_of(name))

    @contextmanager
    def hidden_by(self, variables: list[Variable]) -> Iterator[None]:
        """For a while, let these stand for their names, as the dummies of a statement function do."""
        self._innermost = {variable.name: variable for variable in variables}
        try:
            yield
        finally:
            self._innermost = {}

    def is_array(self, name: str) -> bool:
        return name in self.scope.arrays and name not in self._innermost

    def widens(self, target: Type) -> bool:
        return target is Type.DOUBLE and self.process.dialect.widens

    def remark(self, span: Span | None, message: str, is_note: bool = False) -> Callable[[], None]:
        """Return a function that gives this warning, the first time that it is called."""
        statement, report = self.statement, self.process.report
        return cache(lambda: (report.note if is_note else report.warn)(statement.place(span), message))
