"""Calls of subroutines and of functions: the job's own, statement functions, and the library's."""

from collections.abc import Callable, Sequence
from functools import partial, reduce

from mrca.fortran.compiler.expressions import Code, Expressions, Getter, Names, StatementFunction, wider
from mrca.fortran.runtime.complex_numbers import conversion
from mrca.fortran.runtime.intrinsics import GENERIC_NAMES, INTRINSICS, Intrinsic, specific_name
from mrca.fortran.runtime.process import Argument, Entry, Procedure
from mrca.fortran.runtime.stand_ins import RANDOM_NUMBERS, STAND_INS
from mrca.fortran.runtime.storage import BoundsFault, Fault, Location, Variable
from mrca.fortran.runtime.words import Text
from mrca.fortran.syntax.statements import SourceError
from mrca.fortran.syntax.tree import (
    Assignment,
    Call,
    Constant,
    Expression,
    Label,
    Name,
    Operation,
    Type,
    family_of,
    names_in,
)
from mrca.foundation.diagnostics import counted
from mrca.machines.machine import Value

_CALL_COST, _ARGUMENT_COST = 15, 10


def _start(array: Variable, may_be_past: bool) -> int:
    if array.address >= array.high and not may_be_past:
        raise BoundsFault(f"{array.name} starts past the end of the array that was passed for it")
    return array.address


def _as_label(node: Expression) -> Label | None:
    match node:
        case Operation(span, "+", (Constant(_, Type.INTEGER, int(number)),)):
            return Label(span, number)
    return None


class Calls:
    def __init__(self, names: Names) -> None:
        self.names, self.memory, self.arithmetic = names, names.memory, names.arithmetic
        self.expressions = Expressions(names, self._function_value)

    def store_constants(self) -> None:
        """Give storage to each constant that is passed to a routine which assigns to that argument.

        All uses of a constant in one routine shared a word, so they all changed.
        """
        names = self.names
        for call in (name for _, node in names.routine.body for name in names_in(node)):
            if isinstance(callee := names.procedures.get(call.name), Entry):
                for node, dummy in zip(call.arguments or (), callee.dummies, strict=False):
                    is_number = isinstance(node, Constant) and node.type in (
                        Type.INTEGER,
                        Type.REAL,
                        Type.DOUBLE,
                    )
                    if is_number and dummy.name in callee.assigned:
                        assert isinstance(node, Constant)
                        names.constants[node.type, node.value] = names.process.new_variable(
                            "a constant", node.type
                        )

    def with_labels(self, node: Call) -> Call:
        """Take +10 for the label &10 where the routine wants a label, since the two signs shared a punch."""
        name, callee = node.subroutine, self.names.procedures.get(node.subroutine.name)
        if not isinstance(callee, Entry) or len(node.returns) >= len(callee.returns):
            return node
        labels = {one: label for one in name.arguments or () if (label := _as_label(one))}
        if len(labels) == len(callee.returns):
            others = tuple(one for one in name.arguments or () if one not in labels)
            return Call(name._replace(arguments=others), list(labels.values()))
        message = (
            f"{name.name} takes {counted(len(callee.returns), 'label')}, but is given {len(node.returns)}"
        )
        self.names.remark(name.span, message)()
        return node

    def call(self, node: Name, is_function: bool = False) -> Getter:
        find, arguments = self._procedure(node, is_function), node.arguments or ()
        callee = self.names.procedures.get(node.name) if node.name not in self.names.routine.dummies else None
        dummies: Sequence[Variable | None] = [None] * len(arguments)
        if isinstance(callee, Entry):
            self._check_count(node, callee)
            dummies = [*callee.dummies, *dummies]
        actuals = [self._argument(*pair) for pair in zip(arguments, dummies, strict=False)]
        self.names.cost += _CALL_COST + _ARGUMENT_COST * len(actuals)
        return lambda: find()([actual() for actual in actuals])

    def _check_count(self, node: Name, callee: Entry) -> None:
        given = len(node.arguments or ())
        message = f"{node.name} takes {counted(len(callee.dummies), 'argument')}, but is given {given}"
        if given < callee.fewest_arguments:
            raise SourceError(message, node.span)
        if given > len(callee.dummies):
            self.names.remark(node.span, message)()

    def _procedure(self, node: Name, is_function: bool = False) -> Callable[[], Procedure]:
        name, passed = node.name, self.names.subprogram.procedures

        def from_the_caller() -> Procedure:
            if not (procedure := passed.get(name)):
                raise Fault(
                    f"{name} is called, but is not an array here, and the caller passed no EXTERNAL name"
                )
            return procedure

        if name in self.names.routine.dummies:
            return from_the_caller
        if name in self.names.procedures:
            procedure = self.names.procedures[name]
        elif name in INTRINSICS:
            procedure = self._as_procedure(name, INTRINSICS[name])
        else:
            procedure = self._stand_in(node, is_function)
        return lambda: procedure

    def _stand_in(self, node: Name, is_function: bool) -> Procedure:
        name, span = node.name, (node.span[0], node.span[0] + len(node.name))
        if name in RANDOM_NUMBERS:
            message = f"{name} is the site's generator of random numbers, which mrca lacks; add it to the job"
            raise SourceError(message, span)
        stand_in = STAND_INS.get(name)
        if not stand_in or not stand_in.fits(len(node.arguments or ()), is_function):
            raise SourceError(f"{name} is not an array, nor a routine of the job or of the library", span)
        if stand_in.warning:
            self.names.process.warn_once(self.names.statement.place(span), f"{name} {stand_in.warning}")
        return partial(stand_in.run, self.names.process)

    def _as_procedure(self, name: str, intrinsic: Intrinsic) -> Procedure:
        kind, process = intrinsic.takes, self.names.process
        function, result = intrinsic.build(self.names.operations, kind), intrinsic.result_for(kind)
        convert = conversion(self.arithmetic, result, intrinsic.gives or result)

        def procedure(arguments: Sequence[Argument]) -> Value:
            if not intrinsic.accepts(len(arguments)):
                raise Fault(f"{name} is given {counted(len(arguments), 'argument')}")
            return convert(function(*(process.argument_value(one, kind) for one in arguments)))

        return procedure

    def _argument(self, node: Expression, dummy: Variable | None) -> Callable[[], Argument]:
        names = self.names
        if isinstance(node, Constant) and isinstance(node.value, str) and node.letter == "H":
            kind = (dummy.type.part or dummy.type.full) if dummy else Type.INTEGER
            return self._text_argument(node.value, kind)
        if isinstance(node, Name) and node.arguments is None and node.name in names.scope.externals:
            find, unused = self._procedure(node), names.process.allocate(1)
            return lambda: Argument(unused, None, find())
        if not self.is_stored(node):
            code = self.expressions.code(node)
            return self._value_argument(node, code, dummy)
        assert isinstance(node, Name)
        variable, passed = names.variable(node), names.subprogram.procedures
        self._check_type(node, variable.type, dummy)
        # A dummy array checks each subscript, so it may be the empty rest of the caller's array.
        is_checked_later = bool(dummy and dummy.shape)
        whole_array = partial(_start, variable, is_checked_later)
        address = self.expressions.address(node, is_checked_later) if node.arguments else whole_array
        if variable.type.per_word > 1:
            return lambda: Argument.within_word(variable, address())
        return lambda: Argument(
            Location(address(), variable.low, variable.high), variable, passed.get(node.name)
        )

    def is_stored(self, node: Expression) -> bool:
        """Tell a variable, an element or an array from a value that has no place in storage."""
        if not isinstance(node, Name) or node.name in self.names.scope.parameters:
            return False
        return node.arguments is None or self.names.is_array(node.name)

    def _check_type(self, node: Expression, kind: Type, dummy: Variable | None) -> None:
        if dummy and dummy.type is not kind and dummy.type in family_of(kind).values():
            message = (
                f"this is {kind.value}, but the routine takes it as {dummy.name}, which is {dummy.type.value}"
            )
            self.names.remark(node.span, message)()

    def _value_argument(self, node: Expression, code: Code, dummy: Variable | None) -> Callable[[], Argument]:
        self._check_type(node, code.type, dummy)
        if isinstance(node, Constant) and (stored := self.names.constants.get((node.type, node.value))):
            return partial(Argument, Location(stored.address, stored.low, stored.high))
        kind = Type.INTEGER if code.type is Type.HOLLERITH else code.type
        copy, get = (
            self.names.process.new_variable("an argument", kind),
            self.expressions.converted(code, kind, node),
        )
        store, argument = self.names.storing(copy), Argument(Location(copy.address, copy.low, copy.high))

        def evaluated() -> Argument:
            store(copy.address, get())
            return argument

        return evaluated

    def _text_argument(self, characters: str, kind: Type) -> Callable[[], Argument]:
        """A blank word follows the text, since routines often copied a word or two more than they got."""
        words = self.arithmetic.words.texts(characters, kind) + self.arithmetic.words.texts("", kind)
        argument = Argument(self.names.process.allocate(len(words) * kind.words))
        self.memory[argument.location.low : argument.location.high : kind.words] = words
        return lambda: argument

    def _function_value(self, node: Name, widen: bool) -> Code:
        name, names = node.name, self.names
        if name in names.functions:
            return self._statement_function(node, names.functions[name])
        is_own = name in names.procedures or name in names.routine.dummies
        if not is_own and (name in INTRINSICS or name in GENERIC_NAMES):
            return self._intrinsic(node, widen)
        if not is_own and name == "EOF" and len(node.arguments or ()) == 1:
            return self._end_of_file(node)
        call, callee = self.call(node, is_function=True), names.procedures.get(name)
        if isinstance(callee, Entry) and name not in names.routine.dummies:
            self._check_result(node, names.scope.type_of(name), callee)
        kind = names.scope.type_of(name).full
        usual, unusual = type(self.arithmetic.zeros[kind.part or kind]), self.arithmetic.result_in
        if kind.part:
            return Code(kind, lambda: unusual(call(), kind, name))
        return Code(
            kind,
            lambda: word if type(word := call()) is usual else unusual(word, kind, name),
            result=lambda: word if type(word := call()) in (usual, Text) else unusual(word, kind, name),
        )

    def _end_of_file(self, node: Name) -> Code:
        """EOF(n) tells whether the last READ of unit n found no record.

        The IBM 7030's EOF takes a real in place of a unit, and asks about the unit last read.
        """
        kind = self.names.scope.type_of(node.name).full
        kind, units = kind.part or kind, self.names.process.units
        argument = self.expressions.code((node.arguments or ())[0])
        yes = True if kind is Type.LOGICAL else self.arithmetic.constant(1, kind)

        def has_ended() -> Value:
            unit = units.unit(argument.get()) if argument.type is Type.INTEGER else units.last_read
            return yes if unit and unit.at_end else self.arithmetic.zeros[kind]

        return Code(kind, has_ended)

    def _check_result(self, node: Name, kind: Type, callee: Entry) -> None:
        if callee.result is None:
            raise SourceError(f"{node.name} is a subroutine, and has no value", node.span)
        if callee.result.type is not kind:
            message = f"{node.name} is {kind.value} here, but the function is {callee.result.type.value}"
            self.names.remark(node.span, message)()

    def _intrinsic(self, node: Name, widen: bool) -> Code:
        arguments = node.arguments or ()
        codes = [self.expressions.code(argument, widen) for argument in arguments]
        kinds = {Type.REAL if code.is_widened else code.type for code in codes}
        name = specific_name(node.name, kinds)
        intrinsic = INTRINSICS[name]
        if not intrinsic.accepts(len(codes)):
            wanted = counted(intrinsic.arity, "argument") if intrinsic.arity else "two arguments or more"
            raise SourceError(f"{node.name} takes {wanted}", node.span)
        kind = intrinsic.takes
        if kind is not Type.BITS:
            kinds -= {Type.BITS}
            if not kinds <= set(family_of(kind).values()):
                raise SourceError(f"{node.name} takes {kind.value} arguments", node.span)
            kind = reduce(wider, [intrinsic.takes, *kinds])
        if intrinsic.is_elementary:
            self.expressions.count_function(kind)
        self.names.cost += _CALL_COST
        function = intrinsic.build(self.names.operations, kind)
        getters = [self.expressions.converted(code, kind, node) for code in codes]
        first = getters[0]
        value = Code(
            intrinsic.result_for(kind),
            (lambda: function(*[get() for get in getters])) if getters[1:] else lambda: function(first()),
        )
        gives = intrinsic.gives or value.type
        return Code(gives, self.expressions.converted(value, gives, node))

    def define(self, node: Assignment) -> None:
        """Compile a statement function."""
        names, name = self.names, node.target.name
        plain = [
            one.name for one in node.target.arguments or () if isinstance(one, Name) and one.arguments is None
        ]
        if len(plain) != len(node.target.arguments or ()) or name in names.routine.dummies:
            raise SourceError(f"{name} has not been declared as an array", node.target.span)
        dummies = [names.process.new_variable(dummy, names.scope.type_of(dummy)) for dummy in plain]
        kind = names.scope.type_of(name).full
        with names.hidden_by(dummies):
            value = self.expressions.typed(node.value, kind, names.widens(kind))
        names.functions[name] = StatementFunction(dummies, Code(kind, value), names.cost)

    def _statement_function(self, node: Name, function: StatementFunction) -> Code:
        arguments, value = node.arguments or (), function.value.get
        if len(arguments) != len(function.dummies):
            raise SourceError(f"{node.name} takes {counted(len(function.dummies), 'argument')}", node.span)
        pairs = zip(arguments, function.dummies, strict=True)
        getters = [self.expressions.stored_value(argument, dummy.type) for argument, dummy in pairs]
        stores = [partial(self.names.storing(dummy), dummy.address) for dummy in function.dummies]
        self.names.cost += _CALL_COST + function.cost

        def evaluate() -> Value:
            for store, word in zip(stores, [get() for get in getters], strict=True):
                store(word)
            return value()

        return Code(function.value.type, evaluate)
