"""Expressions as closures. Operations go from left to right, in the precision that their operands give."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import NamedTuple, TypeAlias

from mrca.fortran.runtime.arithmetic import Arithmetic, Text
from mrca.fortran.runtime.process import Procedure, Subprogram
from mrca.fortran.runtime.storage import BoundsFault, Fault, Variable
from mrca.fortran.syntax.routines import Routine
from mrca.fortran.syntax.statements import SourceError, Span, Statement
from mrca.fortran.syntax.tree import Constant, Expression, LoopControl, Name, Operation, Type
from mrca.machines.machine import Binary, Value

NUMBERS = (Type.INTEGER, Type.REAL, Type.DOUBLE)  # mixed operands are converted to the later type
_RELATIONS = {f".{name.upper()}.": getattr(operator, name) for name in ("lt", "le", "eq", "ne", "ge", "gt")}
# About how long an operator or a library function takes, where fetching a variable takes 1.
_COSTS = {Type.INTEGER: 1, Type.REAL: 4, Type.DOUBLE: 10}
_FUNCTION_COST, _LONG_FUNCTION_COST = 50, 1000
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
    """What the names of one routine stand for while it is compiled.

    `statement` is the one being compiled, and `cost` counts the operations that it will take.
    """

    statement: Statement

    def __init__(self, routine: Routine, subprogram: Subprogram, procedures: Mapping[str, Procedure]) -> None:
        self.routine, self.scope, self.procedures = routine, routine.scope, procedures
        self.subprogram, self.process = subprogram, subprogram.process
        self.memory, self.arithmetic = self.process.memory, self.process.arithmetic
        self.functions: dict[str, StatementFunction] = {}
        self._innermost: dict[str, Variable] = {}
        self.cost = 0

    @property
    def operations(self) -> Arithmetic:
        """The arithmetic for this statement's operators and functions."""
        return self.process.arithmetic_at(self.statement)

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


class Expressions:
    """Compiles one routine's expressions. `function_value` compiles NAME(...) where NAME is no array."""

    def __init__(self, names: Names, function_value: Callable[[Name, bool], Code]) -> None:
        self.names, self._function_value = names, function_value
        self.memory, self.arithmetic, self.words = names.memory, names.arithmetic, names.process.dialect.words

    def code(self, node: Expression, widen: bool = False) -> Code:
        """With `widen`, operators work on reals in double precision."""
        self.names.cost += 1
        if isinstance(node, Operation):
            return self._operation(node, widen)
        if isinstance(node, Constant):
            return self._constant(node)
        if node.arguments is None and node.name in self.names.scope.parameters:
            return self._constant(self.names.scope.parameters[node.name]._replace(span=node.span))
        if node.arguments is not None and not self.names.is_array(node.name):
            return self._function_value(node, widen)
        return self._load(node)

    def typed(self, node: Expression, kind: Type, widen: bool = False) -> Getter:
        return self.converted(self.code(node, widen), kind, node)

    def condition(self, node: Expression) -> Getter:
        """Compile the test of a logical IF. EOF(n) is a number on the CDC, and was also tested like this."""
        is_eof = isinstance(node, Name) and node.name == "EOF" and "EOF" in self.names.routine.called
        return self.code(node).get if is_eof else self.typed(node, Type.LOGICAL)

    def stored_value(self, node: Expression, kind: Type) -> Getter:
        """Compile what is to be stored in a variable of this type. A plain copy keeps text as it is."""
        code = self.code(node, self.names.widens(kind))
        word, get = code.word, self.converted(code, kind, node)
        if word is None:
            return get
        if code.type is kind:
            return word
        return lambda: self.words.text(held.characters, kind) if type(held := word()) is Text else get()

    def converted(self, code: Code, kind: Type, node: Expression) -> Getter:
        get = code.get
        if code.type is kind:
            return get
        if code.type is Type.HOLLERITH:
            return self.text_for(get(), kind, node)
        if Type.LOGICAL in (code.type, kind):
            wanted = "a LOGICAL value" if kind is Type.LOGICAL else "a number"
            raise SourceError(f"this is {code.type.value}, where {wanted} is needed", node.span)
        self.names.cost += _COSTS[Type.DOUBLE]
        convert = self.arithmetic.conversion(code.type, kind)
        return lambda: convert(get())

    def text_for(self, characters: str, kind: Type, node: Expression) -> Getter:
        if len(characters.rstrip()) > (room := self.words.room(kind)):
            message = f"only {room} of these characters fit the machine's word; --machine chooses another"
            self.names.remark(node.span, message)()
        word = self.words.text(characters, kind)
        return lambda: word

    def _constant(self, node: Constant) -> Code:
        value: Value = node.value
        if not isinstance(node.value, str | bool):
            try:
                value = self.arithmetic.constant(node.value, node.type)
            except (Fault, ArithmeticError):
                raise SourceError("overflow: this number is too large for the machine", node.span) from None
        return Code(node.type, lambda: value)

    def address(self, node: Name, may_be_past: bool = False) -> Callable[[], int]:
        """Compile the address of a variable or an element. With `may_be_past` it may lie past the end."""
        variable, subscripts = self.names.variable(node), node.arguments or ()
        if subscripts and not variable.shape:
            raise SourceError(f"{node.name} has not been declared as an array", node.span)
        if not subscripts and variable.shape:
            raise SourceError(f"{node.name} is an array, and needs its subscripts here", node.span)
        if len(subscripts) > len(variable.shape):
            raise SourceError(f"{node.name} has been declared with fewer subscripts", node.span)
        if not subscripts:
            return lambda: variable.address
        indices = [self.typed(subscript, Type.INTEGER) for subscript in subscripts]
        warn = self.names.remark(node.span, f"a subscript leaves {node.name}, for the storage beside it")
        return _element(variable, indices, partial(_outside, variable, warn, may_be_past))

    def loop_start(self, control: LoopControl) -> Callable[[], tuple[int, int, int, int]]:
        """Compile the address of a DO's variable, with its first value, its last and its step."""
        if self.names.variable(control.variable).type is not Type.INTEGER:
            raise SourceError("a DO whose variable is not an INTEGER is not supported", control.variable.span)
        address = self.address(control.variable)
        first, last, step = (self.typed(node, Type.INTEGER) for node in control[1:])

        def start() -> tuple[int, int, int, int]:
            if not (stride := step()):
                raise Fault("the step of this DO is zero")
            return address(), first(), last(), stride

        return start

    def _load(self, node: Name) -> Code:
        variable, address = self.names.variable(node), self.address(node)
        kind, memory, fixed = variable.type, self.memory, variable.address
        usual, unusual = type(self.arithmetic.zeros[kind]), self.arithmetic.value_in
        if variable.shape or variable.is_dummy:
            return Code(
                kind,
                lambda: word if type(word := memory[address()]) is usual else unusual(word, kind, node.name),
                lambda: memory[address()],
            )
        return Code(
            kind,
            lambda: word if type(word := memory[fixed]) is usual else unusual(word, kind, node.name),
            lambda: memory[fixed],
        )

    def _operation(self, node: Operation, widen: bool) -> Code:
        if node.operator in _RELATIONS:
            holds = self.comparison(node, _RELATIONS[node.operator])
            return Code(Type.LOGICAL, lambda: bool(holds()))  # a library function gives numpy's types
        if node.operator[0] == ".":
            return self._logical(node)
        if node.operator == "(":
            return self.code(node.operands[0], widen)
        codes = [self.code(operand, widen) for operand in node.operands]
        if len(codes) == 2:
            return self.binary(node, codes, widen)
        kind = self._prevailing(node, codes)
        get = self.converted(codes[0], kind, node)
        return Code(kind, get if node.operator == "+" else lambda: -get(), None, codes[0].is_widened)

    def _logical(self, node: Operation) -> Code:
        codes = [self.code(operand) for operand in node.operands]
        if any(code.type is not Type.LOGICAL for code in codes):
            raise SourceError(f"{node.operator} on the bits of a number is not supported", node.span)
        a, b = codes[0].get, codes[-1].get
        operations = {".NOT.": lambda: not a(), ".AND.": lambda: a() and b(), ".OR.": lambda: a() or b()}
        return Code(Type.LOGICAL, operations[node.operator])

    def _prevailing(self, node: Operation, codes: Sequence[Code]) -> Type:
        kinds = [code.type for code in codes]
        if Type.LOGICAL in kinds:
            raise SourceError(f'"{node.operator}" needs numbers, and is given a LOGICAL value', node.span)
        kind = max((kind for kind in kinds if kind in NUMBERS), key=NUMBERS.index, default=Type.INTEGER)
        if Type.HOLLERITH in kinds and kind is not Type.INTEGER:
            raise SourceError("real arithmetic on a Hollerith constant is not supported", node.span)
        return kind

    def binary(self, node: Operation, codes: Sequence[Code], widen: bool) -> Code:
        kind = self._prevailing(node, codes)
        is_true_double = any(code.type is Type.DOUBLE and not code.is_widened for code in codes)
        kind = Type.DOUBLE if widen and kind is Type.REAL else kind
        is_widened = kind is Type.DOUBLE and not is_true_double
        is_whole_power = node.operator == "**" and codes[1].type is Type.INTEGER
        a = self.converted(codes[0], kind, node)
        b = codes[1].get if is_whole_power else self.converted(codes[1], kind, node)
        apply = self._operator(node, kind, is_whole_power, is_widened)
        return Code(kind, lambda: apply(a(), b()), None, is_widened)

    def _operator(self, node: Operation, kind: Type, is_whole_power: bool, is_widened: bool) -> Binary:
        overflow = self.names.remark(
            node.span, "an integer overflows here, and wraps around as the machine's did"
        )
        self.names.cost += _COSTS[kind] * (5 if is_whole_power else 1)
        if node.operator != "**":
            return self.names.operations.operation(node.operator, kind, overflow)
        if is_whole_power and kind is not Type.INTEGER and isinstance(node.operands[1], Constant):
            return self.names.operations.constant_power(kind)
        if is_whole_power:
            return self.names.operations.whole_power(kind, overflow)
        if is_widened:
            # Use the same power as the built-in NWC program. It is quicker, and has more digits than a real.
            self.count_function(Type.REAL)
            return partial(self.arithmetic.machine.double.function, "power")
        self.count_function(kind)
        return self.names.operations.function("power", kind)

    def count_function(self, kind: Type) -> None:
        machine = self.arithmetic.machine
        is_long = machine.exact or self.arithmetic.machines[kind] is not machine
        self.names.cost += _LONG_FUNCTION_COST if is_long else _FUNCTION_COST

    def comparison(self, node: Operation, relation: Binary) -> Getter:
        """Compile a relation between the two operands, either of which may hold text.

        The operator "-" stands for IF (A-B), which was the usual way to compare two words of text.
        """
        codes = [self.code(operand) for operand in node.operands]
        codes = [self._as_word(code, other, node) for code, other in zip(codes, reversed(codes), strict=True)]
        kind = self._prevailing(node, codes)
        a, b = (self.converted(code, kind, node) for code in codes)
        if node.operator == "-":
            difference, zero = self._operator(node, kind, False, False), self.arithmetic.zeros[kind]
            of_numbers: Getter = lambda: relation(difference(a(), b()), zero)  # noqa: E731
        else:
            of_numbers = lambda: relation(a(), b())  # noqa: E731
        first, second = codes[0].word, codes[1].word
        if not (first or second) or (
            kind is Type.INTEGER and not (node.operator == "-" and first and second)
        ):
            return of_numbers
        return partial(self._compare_words, first or int, second or int, relation, of_numbers)

    def _as_word(self, code: Code, other: Code, node: Operation) -> Code:
        if code.type is not Type.HOLLERITH:
            return code
        kind = other.type if other.type in NUMBERS else Type.INTEGER
        word = self.text_for(code.get(), kind, node)
        return Code(kind, partial(self.arithmetic.value_in, word(), kind, "a constant"), word)

    def _compare_words(self, first: Getter, second: Getter, relation: Binary, of_numbers: Getter) -> Value:
        a, b = first(), second()
        if type(a) is not Text and type(b) is not Text:
            return of_numbers()
        return relation(self.words.sort_key(a), self.words.sort_key(b))


def _outside(variable: Variable, warn: Callable[[], None], may_be_past: bool, address: int) -> int:
    if may_be_past and address >= variable.low:
        return address
    if not variable.low <= address < variable.high:
        bounds = f"the array passed for {variable.name}" if variable.is_dummy else variable.declaration
        raise BoundsFault(f"{variable.element_name(address)} lies outside {bounds}")
    if not variable.is_dummy:
        warn()
    return address


def _element(variable: Variable, indices: list[Getter], outside: Callable[[int], int]) -> Callable[[], int]:
    """Compile an element's address. One and two subscripts have closures of their own, for speed."""
    size, i, j = variable.type.words, indices[0], indices[-1]

    def of_vector() -> int:
        start = variable.address
        address: int = start + (i() - 1) * size
        return address if start <= address < variable.end else outside(address)

    def of_matrix() -> int:
        start = variable.address
        address: int = start + (i() - 1 + (j() - 1) * variable.shape[0]) * size
        return address if start <= address < variable.end else outside(address)

    def of_any_array() -> int:
        start = variable.address
        address = start + size * variable.index_of([k() for k in indices])
        return address if start <= address < variable.end else outside(address)

    return {1: of_vector, 2: of_matrix}.get(len(indices), of_any_array)
