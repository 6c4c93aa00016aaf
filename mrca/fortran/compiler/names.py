"""What the names of one routine stand for while it is compiled."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple, TypeAlias

from mrca.fortran.runtime.process import Procedure, Subprogram
from mrca.fortran.runtime.storage import Variable
from mrca.fortran.syntax.routines import Routine
from mrca.fortran.syntax.statements import SourceError, Span, Statement
from mrca.fortran.syntax.tree import Name, Type
from mrca.machines.machine import Value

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
