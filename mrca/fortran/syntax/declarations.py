"""The grammar of declarations. Each adds what it says to the routine's scope."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from mrca.fortran.syntax.actions import is_assignment
from mrca.fortran.syntax.expressions import Scanner, argument, constant, expression, item_list, reference
from mrca.fortran.syntax.statements import Fortran77Error, SourceError
from mrca.fortran.syntax.tree import (
    Constant,
    Declared,
    Expression,
    InitialValues,
    Name,
    Operation,
    Scope,
    Type,
    family_of,
)
from mrca.foundation import limits

TYPES = {
    "INTEGER": Type.INTEGER,
    "REAL": Type.REAL,
    "DOUBLEPRECISION": Type.DOUBLE,
    "DOUBLECOMPLEX": Type.DOUBLE_COMPLEX,
    "COMPLEX": Type.COMPLEX,
    "LOGICAL": Type.LOGICAL,
}
_LENGTH = re.compile(r"\*[0-9]+")
_REPEAT = re.compile(r"(?:[0-9]+|[A-Z][A-Z0-9]*)(?=\*)")
_LETTERS = re.compile(r"[A-Z](?:-[A-Z])?")
_PARAMETER = re.compile(r"PARAMETER(?:[A-Z]|\([A-Z][A-Z0-9_]*=)")
_REPEATED_GROUP = re.compile(r"[0-9]{1,9}(?=\()")
_CODED = {8: re.compile(r"O[0-7]+\Z"), 16: re.compile(r"Z[0-9A-F]+\Z")}  # a constant in DATA, by its base


def declare(scanner: Scanner, scope: Scope) -> bool:
    """Take the statement if it is a declaration, and tell whether it was."""
    if is_assignment(scanner) and not _PARAMETER.match(scanner.text):
        return False
    if keyword := scanner.accept(*_DECLARATIONS):
        _DECLARATIONS[keyword](scanner, scope)
    return bool(keyword)


def starts_declaration(scanner: Scanner) -> bool:
    return scanner.sees(*_DECLARATIONS)


def with_length(scanner: Scanner, kind: Type) -> Type:
    """Return the type as a following length, such as *8, changes it."""
    start = scanner.at
    if not (length := scanner.match(_LENGTH)):
        return kind
    family = family_of(kind)
    if length not in family:
        raise SourceError(f"the length {length} is not supported for {kind.value}", (start, scanner.at))
    return family[length]


def _bound(scanner: Scanner) -> Expression:
    if scanner.accept("*"):  # like 1, it leaves a dummy array's size open
        return Constant((scanner.at - 1, scanner.at), Type.INTEGER, 1)
    return argument(scanner)


def _with_bounds(scanner: Scanner, scope: Scope, name: Name) -> Declared:
    if not scanner.sees("("):
        return Declared(scanner.statement, name)
    declared = Declared(scanner.statement, name._replace(arguments=tuple(scanner.bracketed(_bound))))
    if scope.arrays.setdefault(name.name, declared) is not declared:
        raise SourceError(f"{name.name} has been given its bounds already", name.span)
    return declared


def _dimension(scanner: Scanner, scope: Scope) -> None:
    for _, name in scanner.listed(lambda _: _with_bounds(scanner, scope, scanner.name())):
        if not name.arguments:
            raise SourceError(f"{name.name} has no bounds", name.span)


def _typed(kind: Type, scanner: Scanner, scope: Scope) -> None:
    kind = with_length(scanner, kind)

    def one(_: Scanner) -> None:
        name = scanner.name()
        own = with_length(scanner, kind)
        if scope.types.setdefault(name.name, own) is not own:
            raise SourceError(f"{name.name} has been given another type already", name.span)
        _with_bounds(scanner, scope, name)
        if scanner.sees("/"):
            scope.initial_values.append(InitialValues(scanner.statement, [name], _values(scanner, scope)))

    scanner.listed(one)


def _implicit(scanner: Scanner, scope: Scope) -> None:
    def letters(_: Scanner) -> str:
        if not (run := scanner.match(_LETTERS)):
            raise scanner.unexpected("a letter")
        return "".join(map(chr, range(ord(run[0]), ord(run[-1]) + 1)))

    def one(_: Scanner) -> None:
        if not (keyword := scanner.accept(*TYPES)):
            word = scanner.name()
            if word.name in ("NONE", "CHARACTER"):
                raise Fortran77Error(f"IMPLICIT {word.name}")
            raise SourceError(f"IMPLICIT {word.name} is not supported", word.span)
        kind = with_length(scanner, TYPES[keyword])
        scope.implicit.update(dict.fromkeys("".join(scanner.bracketed(letters)), kind))

    scanner.listed(one)


def _heading(scanner: Scanner) -> str:
    """Parse the /NAME/ of a COMMON block or a NAMELIST group, whose first slash has been taken."""
    name = "" if scanner.sees("/") else scanner.name().name
    scanner.expect("/")
    return name


def _common(scanner: Scanner, scope: Scope) -> None:
    block = ""
    while not scanner.done:
        block = _heading(scanner) if scanner.accept("/") else block
        scope.commons.setdefault(block, []).append(_with_bounds(scanner, scope, scanner.name()))
        if not scanner.accept(",") and not scanner.sees("/"):
            return


def _namelist(scanner: Scanner, scope: Scope) -> None:
    while scanner.accept("/"):
        scope.namelists.setdefault(_heading(scanner), []).extend(scanner.listed(Scanner.name))


def _equivalence(scanner: Scanner, scope: Scope) -> None:
    for names in scanner.listed(lambda _: scanner.bracketed(reference)):
        scope.equivalences.append([Declared(scanner.statement, name) for name in names])


def _external(scanner: Scanner, scope: Scope) -> None:
    scope.externals.update(name.name for name in scanner.listed(Scanner.name))


def _parameter(scanner: Scanner, scope: Scope) -> None:
    """UNIVAC's PARAMETER N=1 takes its type from the value, and the later PARAMETER (N=1) from the name."""

    def one(_: Scanner) -> None:
        name = scanner.name()
        scanner.expect("=")
        node = expression(scanner)
        if isinstance(node, Operation) and isinstance(size := node.operands[0], Constant):
            node = _negated(size) if node.operator == "-" and not node.operands[1:] else node
        value = node if isinstance(node, Constant) else Constant(name.span, Type.INTEGER, scope.whole(node))
        if bracketed and value.type is not scope.type_of(name.name):
            raise SourceError("a PARAMETER whose value is of another type is not supported", name.span)
        scope.parameters[name.name] = value

    bracketed = scanner.sees("(")
    (scanner.bracketed if bracketed else scanner.listed)(one)


def _negated(number: Constant) -> Constant:
    if number.type is Type.LOGICAL or isinstance(number.value, str | tuple):
        raise SourceError("only a number can have a sign", number.span)
    value = number.value
    return number._replace(value=value.copy_negate() if isinstance(value, Decimal) else -value)


def _value(scanner: Scanner, scope: Scope) -> Constant:
    sign = scanner.accept("+", "-")
    if not (value := constant(scanner)):
        name = scanner.name("a constant")
        base = next((base for base, pattern in _CODED.items() if pattern.match(name.name)), None)
        if name.name in scope.parameters:
            value = scope.parameters[name.name]._replace(span=name.span)
        elif base:
            value = Constant(name.span, Type.BITS, int(name.name[1:], base))
        else:
            raise SourceError("this is no constant", name.span)
    return _negated(value) if sign == "-" else value


def _values(
    scanner: Scanner, scope: Scope, opening: str = "/", closing: str = "/"
) -> list[tuple[int, Constant]]:
    def repeated(_: Scanner) -> tuple[int, Constant]:
        count = 1
        if _REPEAT.match(scanner.text, scanner.at):
            count = scope.whole(_value(scanner, scope))
            scanner.expect("*")
        return count, _value(scanner, scope)

    def group(_: Scanner) -> list[tuple[int, Constant]]:
        """CDC's 2(0.,1.) is 0.,1.,0.,1."""
        if not (count := scanner.match(_REPEATED_GROUP)):
            return [repeated(scanner)]
        if int(count) > limits.REPEAT_COUNT:
            raise SourceError(f"a count is beyond the limit of {limits.REPEAT_COUNT:,}")
        return scanner.bracketed(repeated) * int(count)

    scanner.expect(opening)
    values = [value for values in scanner.listed(group) for value in values]
    scanner.expect(closing)
    return values


def _is_cdc_list(scanner: Scanner) -> bool:
    """Tell CDC's (A=1,2) from the implied DO (A(I),I=1,2)."""
    before, equals, _ = scanner.outline(scanner.at + 1).partition("=")
    return scanner.sees("(") and bool(equals) and "," not in before


def _data(scanner: Scanner, scope: Scope) -> None:
    while not scanner.done:
        marks = "=)" if _is_cdc_list(scanner) and scanner.accept("(") else "//"
        items = item_list(scanner, only_names=True)
        scope.initial_values.append(InitialValues(scanner.statement, items, _values(scanner, scope, *marks)))
        scanner.accept(",")


def _level(scanner: Scanner, _: Scope) -> None:
    """CDC's LEVEL 2,A chose the kind of memory that held A, which changes no result."""
    scanner.label()
    scanner.expect(",")
    scanner.listed(Scanner.name)


_DECLARATIONS: dict[str, Callable[[Scanner, Scope], None]] = {
    "DIMENSION": _dimension,
    "COMMON": _common,
    "EQUIVALENCE": _equivalence,
    "EXTERNAL": _external,
    "IMPLICIT": _implicit,
    "NAMELIST": _namelist,
    "PARAMETER": _parameter,
    "DATA": _data,
    "LEVEL": _level,
    **{keyword: partial(_typed, kind) for keyword, kind in TYPES.items()},
}
