"""Expressions as closures. Operations go from left to right, in the precision that their operands give."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial, reduce
from typing import NamedTuple, TypeAlias

from mrca.fortran.runtime.arithmetic import Arithmetic
from mrca.fortran.runtime.complex_numbers import complex_numbers, conversion
from mrca.fortran.runtime.process import Procedure, Subprogram
from mrca.fortran.runtime.storage import BoundsFault, Fault, Variable
from mrca.fortran.runtime.words import Text
from mrca.fortran.syntax.routines import Routine
from mrca.fortran.syntax.statements import SourceError, Span, Statement
from mrca.fortran.syntax.tree import Constant, Expression, LoopControl, Name, Operation, Type
from mrca.machines.machine import Binary, Value

NUMBERS = (Type.INTEGER, Type.REAL, Type.DOUBLE, Type.COMPLEX, Type.DOUBLE_COMPLEX)
_RELATIONS = {f".{name.upper()}.": getattr(operator, name) for name in ("lt", "le", "eq", "ne", "ge", "gt")}
_MASKS: dict[str, Callable[..., int]] = {".NOT.": operator.inv, ".AND.": operator.and_, ".OR.": operator.or_}
# About how long an operator or a library function takes, where fetching a variable takes 1.
_COSTS = {Type.INTEGER: 1, Type.REAL: 4, Type.DOUBLE: 10, Type.COMPLEX: 30, Type.DOUBLE_COMPLEX: 60}
_OVERLAY_COST = 30  # fetching or storing a variable that is not plain
_FUNCTION_COST, _LONG_FUNCTION_COST = 50, 1000
Getter: TypeAlias = Callable[[], Value]


class Code(NamedTuple):
    """A compiled expression. `get` gives a value of its `type`.

    A variable or an element also has `word`, which gives what it holds, even text, and the type that it is
    `declared` to have. A call has `result`, which is like `word` but must not be asked twice.
    With `is_widened`, it is double only because it will be assigned to a double, as on the UNIVAC.

    `integer` is set if the expression is just an INTEGER variable. An element reads the word of such a
    subscript itself, which saves a call, and asks `get` only if the word holds another type.
    """

    type: Type
    get: Getter
    word: Getter | None = None
    is_widened: bool = False
    declared: Type | None = None
    result: Getter | None = None
    integer: Variable | None = None


def wider(a: Type, b: Type) -> Type:
    """Return the type to which mixed operands are converted."""
    return Type.DOUBLE_COMPLEX if {a, b} == {Type.DOUBLE, Type.COMPLEX} else max(a, b, key=NUMBERS.index)


class StatementFunction(NamedTuple):
    dummies: list[Variable]
    value: Code
    cost: int


class Names:
    """What the names of one routine stand for while it is compiled.

    `statement` is the one being compiled, and `cost` counts the operations that it will take.
    `constants` has the storage of those constants that a called routine may change, by type and value.
    """

    statement: Statement

    def __init__(self, routine: Routine, subprogram: Subprogram, procedures: Mapping[str, Procedure]) -> None:
        self.routine, self.scope, self.procedures = routine, routine.scope, procedures
        self.subprogram, self.process = subprogram, subprogram.process
        self.memory, self.arithmetic = self.process.memory, self.process.arithmetic
        self.functions: dict[str, StatementFunction] = {}
        self.constants: dict[tuple[Type, object], Variable] = {}
        self.equivalenced = {one.name.name for group in self.scope.equivalences for one in group}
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

    def storing(self, variable: Variable) -> Callable[[int, Value], None]:
        """Return the function that puts a word at one of this variable's addresses."""
        if variable.is_plain:
            return self.memory.__setitem__
        self.cost += _OVERLAY_COST
        return partial(self.process.store, variable)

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
        self.process = names.process

    def code(self, node: Expression, widen: bool = False) -> Code:
        """With `widen`, operators work on reals in double precision."""
        self.names.cost += 1
        if isinstance(node, Operation):
            return self._operation(node, widen)
        if isinstance(node, Constant):
            stored = self.names.constants.get((node.type, node.value))
            return self._changeable(node, stored) if stored else self.constant(node)
        if node.arguments is None and node.name in self.names.scope.parameters:
            return self.constant(self.names.scope.parameters[node.name]._replace(span=node.span))
        if node.arguments is not None and not self.names.is_array(node.name):
            return self._function_value(node, widen)
        return self._load(node)

    def typed(self, node: Expression, kind: Type, widen: bool = False) -> Getter:
        return self.converted(self.code(node, widen), kind, node)

    def whole(self, node: Expression) -> Getter:
        """Compile a subscript or a unit. A constant there was part of the code, and never changed."""
        return self._subscript(node).get

    def _subscript(self, node: Expression) -> Code:
        code = self.constant(node) if isinstance(node, Constant) else self.code(node)
        return Code(Type.INTEGER, self.converted(code, Type.INTEGER, node), integer=code.integer)

    def condition(self, node: Expression) -> Getter:
        """Compile the test of a logical IF. EOF(n) is a number on the CDC, and was also tested like this."""
        is_eof = isinstance(node, Name) and node.name == "EOF" and "EOF" in self.names.routine.called
        return self.code(node).get if is_eof else self.typed(node, Type.LOGICAL)

    def stored_value(self, node: Expression, kind: Type) -> Getter:
        """Compile what is to be stored in a variable of this type."""
        return self.as_stored(self.code(node, self.names.widens(kind)), kind, node)

    def as_stored(self, code: Code, kind: Type, node: Expression) -> Getter:
        """A plain copy keeps text and bits as they are."""
        if code.type is Type.BITS and not kind.part:
            return code.get
        if code.type is Type.HOLLERITH:
            return self.text_for(code.get(), kind, node)
        word, get = code.word, self.converted(code, kind.full, node)
        if code.type is kind.full:
            return word or code.result or get
        if word is None:
            return get
        return lambda: self.words.text(held.characters, kind) if type(held := word()) is Text else get()

    def converted(self, code: Code, kind: Type, node: Expression) -> Getter:
        get = code.get
        if code.type is kind:
            return get
        if code.type is Type.HOLLERITH and kind in (Type.INTEGER, Type.BITS):
            return self.text_for(get(), kind, node)
        if kind is Type.BITS and not code.type.part:
            return code.word or code.result or get
        if code.type is Type.BITS and not kind.part:
            return lambda: self.arithmetic.value_in(get(), kind, "the pattern")
        if code.type not in NUMBERS or kind not in NUMBERS:
            wanted = {Type.LOGICAL: "a LOGICAL value", Type.BITS: "one word"}.get(kind, "a number")
            raise SourceError(f"this is {code.type.value}, where {wanted} is needed", node.span)
        self.names.cost += _COSTS[Type.DOUBLE]
        convert = conversion(self.arithmetic, code.type, kind)
        return lambda: convert(get())

    def text_for(self, characters: str, kind: Type, node: Expression) -> Getter:
        if len(characters.rstrip()) > (room := self.words.room(kind)):
            message = f"only {room} of these characters fit the machine's word; --machine chooses another"
            self.names.remark(node.span, message)()
        word = self.words.text(characters, kind)
        return lambda: word

    def constant(self, node: Constant) -> Code:
        try:
            kind, value = self._value_of(node)
        except (Fault, ArithmeticError) as fault:
            is_number = node.type in NUMBERS
            message = "overflow: this number is too large for the machine" if is_number else str(fault)
            raise SourceError(message, node.span) from None
        return Code(kind, lambda: value, (lambda: value) if kind is Type.BITS else None)

    def _value_of(self, node: Constant) -> tuple[Type, Value]:
        kind, value = node.type, node.value
        if isinstance(value, tuple):
            return kind, tuple(self.arithmetic.constant(part, kind.part or kind) for part in value)
        if isinstance(value, str) and node.letter != "H":
            return Type.BITS, self.words.zero_filled(value, node.letter == "L")
        if isinstance(value, str | bool):
            return kind, value
        return kind, self.words.of_bits(int(value)) if kind is Type.BITS else self.arithmetic.constant(
            value, kind
        )

    def _changeable(self, node: Constant, stored: Variable) -> Code:
        """Compile a constant that lies in storage, where a routine that is passed it may change it."""
        value = self.memory[stored.address] = self.constant(node).get()
        warn = self.names.remark(
            node.span,
            "a routine that was passed this constant has changed its value, as it did on the machine",
        )

        def get() -> Value:
            if (now := self.process.value_at(stored.address, node.type, "a constant")) != value:
                warn()
            return now

        return Code(node.type, get)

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
        codes = [self._subscript(subscript) for subscript in subscripts]
        warn = self.names.remark(node.span, f"a subscript leaves {node.name}, for the storage beside it")
        return _element(self.memory, variable, codes, partial(_outside, variable, warn, may_be_past))

    def loop_start(self, control: LoopControl) -> Callable[[], tuple[int, int, int, int]]:
        """Compile the address of a DO's variable, with its first value, its last and its step."""
        if self.names.variable(control.variable).type.full is not Type.INTEGER:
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
        kind, memory = variable.type.full, self.memory
        unusual = self._unusual(node, kind.part or kind)
        usual = type(self.arithmetic.zeros[kind.part or kind])
        if variable.type.per_word > 1 or kind.part:
            self.names.cost += _OVERLAY_COST
            fetch = partial(self.process.fetch, variable)
            value_in = (lambda pair: tuple(map(unusual, pair))) if kind.part else unusual
            return Code(
                kind, lambda: value_in(fetch(address())), lambda: fetch(address()), declared=variable.type
            )
        if variable.shape:
            return Code(
                kind,
                lambda: word if type(word := memory[address()]) is usual else unusual(word),
                lambda: memory[address()],
            )
        return Code(
            kind,
            lambda: word if type(word := memory[variable.address]) is usual else unusual(word),
            lambda: memory[variable.address],
            integer=variable if kind is Type.INTEGER else None,
        )

    def _unusual(self, node: Name, kind: Type) -> Callable[[Value], Value]:
        """Compile the reading of a word of another type. Without an EQUIVALENCE, that is often a slip."""
        statement, is_meant = self.names.statement, node.name in self.names.equivalenced
        zero = self.arithmetic.zeros[kind]

        def value_in(word: Value) -> Value:
            if type(word) is int and not word:  # never set, which is by far the commonest case
                return zero
            value = self.arithmetic.value_in(word, kind, node.name)
            is_other = type(word) is int if kind is not Type.INTEGER else not isinstance(word, int)
            if is_other and word and not is_meant:
                message = (
                    f"{node.name} is {kind.value}, but holds another type, whose bits are used as they were"
                )
                self.process.report.warn(statement.place(node.span), message)
            return value

        return value_in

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
        if kind.part and node.operator == "-":
            return Code(kind, lambda: tuple(map(operator.neg, get())))
        return Code(kind, get if node.operator == "+" else lambda: -get(), None, codes[0].is_widened)

    def _logical(self, node: Operation) -> Code:
        codes = [self.code(operand) for operand in node.operands]
        if all(code.type is not Type.LOGICAL for code in codes):
            mask, words = (
                self.words.masking(_MASKS[node.operator]),
                [self.converted(c, Type.BITS, node) for c in codes],
            )
            self.names.cost += _OVERLAY_COST
            return Code(Type.BITS, lambda: mask(*[word() for word in words]))
        if any(code.type is not Type.LOGICAL for code in codes):
            raise SourceError(f"{node.operator} has a LOGICAL value on one side only", node.span)
        a, b = codes[0].get, codes[-1].get
        operations = {".NOT.": lambda: not a(), ".AND.": lambda: a() and b(), ".OR.": lambda: a() or b()}
        return Code(Type.LOGICAL, operations[node.operator])

    def _prevailing(self, node: Operation, codes: Sequence[Code]) -> Type:
        kinds = [code.type for code in codes]
        if Type.LOGICAL in kinds:
            raise SourceError(f'"{node.operator}" needs numbers, and is given a LOGICAL value', node.span)
        kind = reduce(wider, (kind for kind in kinds if kind in NUMBERS), Type.INTEGER)
        if Type.HOLLERITH in kinds and kind is not Type.INTEGER:
            raise SourceError("real arithmetic on a Hollerith constant is not supported", node.span)
        return kind

    def binary(self, node: Operation, codes: Sequence[Code], widen: bool) -> Code:
        kind = self._prevailing(node, codes)
        is_true_double = any(code.type is Type.DOUBLE and not code.is_widened for code in codes)
        kind = Type.DOUBLE if widen and kind is Type.REAL else kind
        is_widened = kind is Type.DOUBLE and not is_true_double
        is_whole_power = node.operator == "**" and codes[1].type not in NUMBERS[1:]
        a = self.converted(codes[0], kind, node)
        b = self.converted(codes[1], Type.INTEGER if is_whole_power else kind, node)
        return Code(kind, self._joined(node, kind, a, b, is_whole_power, is_widened), None, is_widened)

    def _joined(
        self,
        node: Operation,
        kind: Type,
        a: Getter,
        b: Getter,
        is_whole_power: bool = False,
        is_widened: bool = False,
    ) -> Getter:
        overflow = self.names.remark(
            node.span, "an integer overflows here, and wraps around as the machine's did"
        )
        self.names.cost += _COSTS[kind] * (5 if is_whole_power else 1)
        if kind.part:
            apply = complex_numbers(self.names.operations, kind.part).operation(node.operator, is_whole_power)
        elif node.operator == "**":
            apply = self._power(node, kind, is_whole_power, is_widened, overflow)
        else:
            return self.names.operations.operation(node.operator, kind, a, b, overflow)
        return lambda: apply(a(), b())

    def _power(
        self,
        node: Operation,
        kind: Type,
        is_whole_power: bool,
        is_widened: bool,
        overflow: Callable[[], None],
    ) -> Binary:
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
        is_long = machine.exact or self.arithmetic.machines[kind.part or kind] is not machine
        self.names.cost += _LONG_FUNCTION_COST if is_long else _FUNCTION_COST

    def comparison(self, node: Operation, relation: Binary) -> Getter:
        """Compile a relation between the two operands, either of which may hold text.

        The operator "-" stands for IF (A-B), which was the usual way to compare two words of text.
        """
        codes = [self.code(operand) for operand in node.operands]
        codes = [self._as_word(code, other, node) for code, other in zip(codes, reversed(codes), strict=True)]
        kind = self._prevailing(node, codes)
        a, b = (self.converted(code, kind, node) for code in codes)
        if kind.part:
            if node.operator not in (".EQ.", ".NE."):
                raise SourceError("COMPLEX numbers have no order", node.span)
            return lambda: relation(a(), b())
        if node.operator == "-":
            difference, zero = self._joined(node, kind, a, b), self.arithmetic.zeros[kind]
            of_numbers: Getter = lambda: relation(difference(), zero)  # noqa: E731
        else:
            of_numbers = lambda: relation(a(), b())  # noqa: E731
        first, second = codes[0].word, codes[1].word
        if not (first or second) or (
            kind is Type.INTEGER and not (node.operator == "-" and first and second)
        ):
            return of_numbers
        return self._of_words(first or int, second or int, kind, relation, of_numbers)

    def _as_word(self, code: Code, other: Code, node: Operation) -> Code:
        """Give a text or a pattern the type of what it is compared with."""
        if code.type not in (Type.HOLLERITH, Type.BITS):
            return code
        kind = other.type if other.type in (Type.REAL, Type.DOUBLE) else Type.INTEGER
        if code.type is Type.BITS:
            return Code(kind, self.converted(code, kind, node), code.get if code.word else None)
        word = self.text_for(code.get(), other.declared or kind, node)
        return Code(kind, partial(self.arithmetic.value_in, word(), kind, "a constant"), word)

    def _of_words(
        self, first: Getter, second: Getter, kind: Type, relation: Binary, of_numbers: Getter
    ) -> Getter:
        def compare() -> Value:
            a, b = first(), second()
            if type(a) is not Text and type(b) is not Text:
                return of_numbers()
            return relation(*self.words.sort_keys(a, b, kind))

        return compare


def _outside(variable: Variable, warn: Callable[[], None], may_be_past: bool, address: int) -> int:
    if may_be_past and address >= variable.low:
        return address
    if not variable.low <= address < variable.high:
        bounds = f"the array passed for {variable.name}" if variable.is_dummy else variable.declaration
        raise BoundsFault(f"{variable.element_name(address)} lies outside {bounds}")
    if not variable.is_dummy:
        warn()
    return address


def _element(
    memory: list[Value], array: Variable, subscripts: list[Code], outside: Callable[[int], int]
) -> Callable[[], int]:
    """Compile an element's address. One and two subscripts have closures of their own, for speed."""
    size, getters = array.type.words, [code.get for code in subscripts]
    row, column = subscripts[0].integer, subscripts[-1].integer
    get_row, get_column = getters[0], getters[-1]

    def of_vector() -> int:
        if not row or type(i := memory[row.address]) is not int:
            i = get_row()
        address: int = array.address + (i - 1) * size
        return address if i > 0 and address < array.end else outside(address)

    def of_matrix() -> int:
        if not row or type(i := memory[row.address]) is not int:
            i = get_row()
        if not column or type(j := memory[column.address]) is not int:
            j = get_column()
        address: int = array.address + (i - 1 + (j - 1) * array.shape[0]) * size
        return address if array.address <= address < array.end else outside(address)

    def of_any_array() -> int:
        address, stride = array.address, size
        for axis, get in enumerate(getters):
            address += (get() - 1) * stride
            stride *= array.shape[axis]
        return address if array.address <= address < array.end else outside(address)

    return {1: of_vector, 2: of_matrix}.get(len(subscripts), of_any_array)
