"""The grammar of expressions and of the lists in READ, WRITE and DATA, and the `Scanner` that reads them."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import TypeVar

from mrca.fortran.syntax.statements import LITERAL, NAME, Fortran77Error, SourceError, Statement
from mrca.fortran.syntax.tree import (
    Constant,
    Expression,
    ImpliedDo,
    Label,
    ListItem,
    LoopControl,
    Name,
    Operation,
    Type,
)
from mrca.foundation import limits
from mrca.numerals.spelling import CONSTANT, CONSTANT_BEFORE_OPERATOR

T = TypeVar("T")
_NAME = re.compile(NAME)
_LABEL = re.compile(r"[0-9]{1,5}(?![0-9])")


class Scanner:
    """A position in one statement's text, from which keywords, names and labels are taken."""

    def __init__(self, statement: Statement) -> None:
        self.statement, self.text, self.at = statement, statement.text, 0
        self.nesting = 0

    @property
    def done(self) -> bool:
        return self.at >= len(self.text)

    @property
    def next(self) -> str:
        return self.text[self.at : self.at + 1]

    def sees(self, *texts: str) -> bool:
        return self.text.startswith(texts, self.at)

    def accept(self, *texts: str) -> str:
        """Move past the first of these texts that comes next, and return it. If none does, return ""."""
        found = next((text for text in texts if self.sees(text)), "")
        self.at += len(found)
        return found

    def match(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.text, self.at)
        return self.accept(found[0]) if found else ""

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f'"{text}"')

    def expect_end(self) -> None:
        if not self.done:
            raise self.unexpected("the end of the statement")

    def unexpected(self, wanted: str) -> SourceError:
        if self.done:
            found = "the statement ends"
        elif self.sees(LITERAL):
            found = "a text stands"
        else:
            found = f'"{self.statement.punched[self.statement.offsets[self.at]]}" stands'
        return SourceError(f"{found} where {wanted} should be", (self.at, self.at + 1))

    def unsupported(self, what: str, length: int = 1) -> SourceError:
        return SourceError(f"{what} is not supported", (self.at, self.at + length))

    def name(self, wanted: str = "a name") -> Name:
        start = self.at
        if not (name := self.match(_NAME)):
            raise self.unexpected(wanted)
        return Name((start, self.at), name)

    def label(self) -> Label:
        start = self.at
        if not (digits := self.match(_LABEL)):
            raise self.unexpected("a label")
        return Label((start, self.at), int(digits))

    def listed(self, item: "Callable[[Scanner], T]") -> list[T]:
        items = [item(self)]
        while self.accept(","):
            items.append(item(self))
        return items

    def bracketed(self, item: "Callable[[Scanner], T]") -> list[T]:
        self.expect("(")
        items = self.listed(item)
        self.expect(")")
        return items

    def outline(self, start: int) -> str:
        """Return the text up to and with an unmatched ")", with each pair of parentheses cut down to "("."""
        depth, kept = 0, ""
        for character in self.text[start:]:
            if not depth:
                kept += character
            depth += (character == "(") - (character == ")")
            if depth < 0:
                break
        return kept


# From the loosest binding to the tightest. ".NOT." binds like a comparison, and a sign like a product.
_LEVELS = ((".OR.",), (".AND.",), (".LT.", ".LE.", ".EQ.", ".NE.", ".GE.", ".GT."), "+-", "*/", ("**",))
_BINDINGS = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators}
_OPERATOR = re.compile(r"\*\*|//|[-+*/]|\.[A-Z]+\.")
_LATER_OPERATORS = ("//", ".EQV.", ".NEQV.")
_ABBREVIATIONS = {".A.": ".AND.", ".O.": ".OR.", ".N.": ".NOT."}  # CDC's
_TRUTHS = {".TRUE.": True, ".FALSE.": False, ".T.": True, ".F.": False}
_OCTAL = re.compile(r"[0-9]+B")
_SIGNED_NUMBER = rf"[-+]?{CONSTANT.pattern}"
_COMPLEX = re.compile(rf"\((?={_SIGNED_NUMBER},{_SIGNED_NUMBER}\))")
_LOOP_VARIABLE = re.compile(f"{NAME}=")
_TOO_DEEP = f"the expression nests or chains more than the limit of {limits.STATEMENT_DEPTH} operations"


@contextmanager
def _nested(scanner: Scanner) -> Iterator[None]:
    scanner.nesting += 1
    if scanner.nesting > limits.STATEMENT_DEPTH // 2:
        raise SourceError(
            f"parentheses nest deeper than the limit of {limits.STATEMENT_DEPTH // 2}",
            (scanner.at, scanner.at + 1),
        )
    yield
    scanner.nesting -= 1


def _depth(node: Expression) -> int:
    if isinstance(node, Name):
        return 1 + max(map(_depth, node.arguments or ()), default=0)
    return node.depth if isinstance(node, Operation) else 1


def _operation(scanner: Scanner, start: int, operator: str, *operands: Expression) -> Operation:
    depth = 1 + max(map(_depth, operands))
    if depth > limits.STATEMENT_DEPTH:
        raise SourceError(_TOO_DEEP, (scanner.at - 1, scanner.at))
    return Operation((start, scanner.at), operator, operands, depth)


def expression(scanner: Scanner, level: int = 0) -> Expression:
    """Parse an expression whose operators bind at least as tightly as `level`."""
    start = scanner.at
    with _nested(scanner):
        left = _signed(scanner, level)
        while found := _OPERATOR.match(scanner.text, scanner.at):
            if (operator := _ABBREVIATIONS.get(found[0], found[0])) in _LATER_OPERATORS:
                raise Fortran77Error(f"the operator {operator}")
            if operator not in _BINDINGS:
                raise scanner.unsupported(f"the operator {operator}", len(operator))
            if (binding := _BINDINGS[operator]) < level:
                break
            scanner.expect(found[0])
            right = expression(scanner, binding if operator == "**" else binding + 1)
            left = _operation(scanner, start, operator, left, right)
    return left


def _signed(scanner: Scanner, level: int) -> Expression:
    start = scanner.at
    if sign := scanner.accept("+", "-", ".NOT.", ".N."):
        sign = _ABBREVIATIONS.get(sign, sign)
        operand = expression(scanner, max(level, _BINDINGS[".EQ." if sign == ".NOT." else "*"]))
        return _operation(scanner, start, sign, operand)
    if value := constant(scanner):
        return value
    if scanner.accept("("):
        inside = expression(scanner)
        scanner.expect(")")
        return _operation(scanner, start, "(", inside)
    return reference(scanner, "a number, a name or a parenthesis")


def constant(scanner: Scanner) -> Constant | None:
    """Parse a constant without a sign, if one comes next."""
    start, statement = scanner.at, scanner.statement
    if scanner.accept(LITERAL):
        text, letter = statement.literals[start], statement.letter_of(start)
        return Constant((start, scanner.at), Type.HOLLERITH, text, letter)
    if truth := scanner.accept(*_TRUTHS):
        return Constant((start, scanner.at), Type.LOGICAL, _TRUTHS[truth])
    if octal := scanner.match(_OCTAL):
        if not set(octal) <= set("01234567B"):
            raise SourceError("an octal constant has no digit 8 or 9", (start, scanner.at))
        return Constant((start, scanner.at), Type.BITS, int(octal[:-1], 8))
    return _complex(scanner) if scanner.match(_COMPLEX) else _number(scanner)


def _complex(scanner: Scanner) -> Constant:
    start, kind, parts = scanner.at - 1, Type.COMPLEX, []
    for closing in ",)":
        is_negative, number = scanner.accept("+", "-") == "-", _number(scanner)
        assert number is not None
        assert isinstance(number.value, int | Decimal)
        parts.append(Decimal(number.value).copy_negate() if is_negative else Decimal(number.value))
        kind = Type.DOUBLE_COMPLEX if number.type is Type.DOUBLE else kind
        scanner.expect(closing)
    return Constant((start, scanner.at), kind, (parts[0], parts[1]))


def _number(scanner: Scanner) -> Constant | None:
    if not (number := CONSTANT_BEFORE_OPERATOR.match(scanner.text, scanner.at)):
        return None
    text, span = scanner.accept(number[0]), number.span()
    if len(text) > limits.DIGITS or abs(int(number[1] or 0)) > limits.DECIMAL_EXPONENT:
        bounds = f"{limits.DIGITS} digits, or an exponent of {limits.DECIMAL_EXPONENT}"
        raise SourceError(f"the number is beyond the limit of {bounds}", span)
    if text.isdigit():
        return Constant(span, Type.INTEGER, int(text))
    return Constant(span, Type.DOUBLE if "D" in text else Type.REAL, Decimal(text.replace("D", "E")))


def reference(scanner: Scanner, wanted: str = "a name") -> Name:
    name = scanner.name(wanted)
    if not scanner.sees("("):
        return name
    arguments = () if scanner.accept("()") else tuple(scanner.bracketed(argument))
    return Name((name.span[0], scanner.at), name.name, arguments)


def argument(scanner: Scanner) -> Expression:
    node = None if scanner.sees(":") else expression(scanner)
    if node is None or scanner.sees(":"):
        raise Fortran77Error("a substring or a lower bound")
    return node


def loop_control(scanner: Scanner) -> LoopControl:
    variable = scanner.name()
    scanner.expect("=")
    first = expression(scanner)
    scanner.expect(",")
    last = expression(scanner)
    step = expression(scanner) if scanner.accept(",") else Constant(last.span, Type.INTEGER, 1)
    return LoopControl(variable, first, last, step)


def item_list(scanner: Scanner, only_names: bool = False) -> list[ListItem]:
    """Parse expressions and implied DOs. DATA asks for `only_names`, since its "/" is no division."""
    items = _items(scanner, only_names)
    while scanner.accept(",") and not scanner.done:
        items += _items(scanner, only_names)
    return items


def _items(scanner: Scanner, only_names: bool) -> list[ListItem]:
    inside = scanner.outline(scanner.at + 1) if scanner.sees("(") else ""
    if ("," not in inside and "=" not in inside) or _COMPLEX.match(scanner.text, scanner.at):
        return [reference(scanner) if only_names else expression(scanner)]
    scanner.expect("(")
    items: list[ListItem] = []
    with _nested(scanner):
        while not _LOOP_VARIABLE.match(scanner.text, scanner.at):
            items += _items(scanner, only_names)
            if scanner.accept(")"):
                return items
            scanner.expect(",")
    loop = ImpliedDo(items, loop_control(scanner))
    scanner.expect(")")
    return [loop]
