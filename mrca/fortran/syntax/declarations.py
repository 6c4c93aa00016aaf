"""The grammar of declarations. Each adds what it says to the routine's scope."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from mrca.fortran.syntax.actions import is_assignment
from mrca.fortran.syntax.expressions import Scanner, constant, expression, item_list, reference
from mrca.fortran.syntax.statements import SourceError
from mrca.fortran.syntax.tree import (
    Constant,
    Declared,
    Expression,
    InitialValues,
    Name,
    Operation,
    Scope,
    Type,
)

TYPES = {kind.value.replace(" ", ""): kind for kind in Type if kind is not Type.HOLLERITH}
_LENGTH = re.compile(r"\*[0-9]+")
_REPEAT = re.compile(r"(?:[0-9]+|[A-Z][A-Z0-9]*)(?=\*)")
_LETTERS = re.compile(r"[A-Z](?:-[A-Z])?")
_PARAMETER = re.compile(r"PARAMETER(?:[A-Z]|\([A-Z][A-Z0-9_]*=)")
_OCTAL_OR_HEXADECIMAL = re.compile(r"O[0-7]+\Z|Z[0-9A-F]*\Z")


def declare(scanner: Scanner, scope: Scope) -> bool:
    """Take the statement if it is a declaration, and tell whether it was."""
    if is_assignment(scanner) and not _PARAMETER.match(scanner.text):
        return False
    if keyword := scanner.accept(*_DECLARATIONS):
        _DECLARATIONS[keyword](scanner, scope)
    return bool(keyword)


def with_length(scanner: Scanner, kind: Type) -> Type:
    """Return the type as a following *4 or *8 changes it."""
    start = scanner.at
    length = scanner.match(_LENGTH)
    if kind in (Type.REAL, Type.DOUBLE) and length in ("*4", "*8"):
        return Type.REAL if length == "*4" else Type.DOUBLE
    if length not in ("", "*4"):
        raise SourceError(f"{kind.value}{length} is not supported", (start, scanner.at))
    return kind


def _bound(scanner: Scanner) -> Expression:
    if scanner.accept("*"):  # like 1, it leaves a dummy array's size open
        return Constant((scanner.at - 1, scanner.at), Type.INTEGER, 1)
    bound = expression(scanner)
    if scanner.sees(":"):
        raise scanner.unsupported("a lower bound")
    return bound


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
    if number.type is Type.LOGICAL or isinstance(number.value, str):
        raise SourceError("only a number can have a sign", number.span)
    value = number.value
    return number._replace(value=value.copy_negate() if isinstance(value, Decimal) else -value)


def _value(scanner: Scanner, scope: Scope) -> Constant:
    sign = scanner.accept("+", "-")
    if not (value := constant(scanner)):
        name = scanner.name("a constant")
        if name.name not in scope.parameters:
            is_coded = _OCTAL_OR_HEXADECIMAL.match(name.name)
            cause = "an octal or hexadecimal constant is not supported" if is_coded else "this is no constant"
            raise SourceError(cause, name.span)
        value = scope.parameters[name.name]._replace(span=name.span)
    return _negated(value) if sign == "-" else value


def _values(scanner: Scanner, scope: Scope) -> list[tuple[int, Constant]]:
    def repeated(_: Scanner) -> tuple[int, Constant]:
        count = 1
        if _REPEAT.match(scanner.text, scanner.at):
            count = scope.whole(_value(scanner, scope))
            scanner.expect("*")
        return count, _value(scanner, scope)

    scanner.expect("/")
    values = scanner.listed(repeated)
    scanner.expect("/")
    return values


def _data(scanner: Scanner, scope: Scope) -> None:
    while not scanner.done:
        items = item_list(scanner, only_names=True)
        scope.initial_values.append(InitialValues(scanner.statement, items, _values(scanner, scope)))
        scanner.accept(",")


_DECLARATIONS: dict[str, Callable[[Scanner, Scope], None]] = {
    "DIMENSION": _dimension,
    "COMMON": _common,
    "EQUIVALENCE": _equivalence,
    "EXTERNAL": _external,
    "IMPLICIT": _implicit,
    "NAMELIST": _namelist,
    "PARAMETER": _parameter,
    "DATA": _data,
    **{keyword: partial(_typed, kind) for keyword, kind in TYPES.items()},
}
