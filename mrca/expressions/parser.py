"""One parser reads both FORTRAN and BASIC expressions. The caller says what the names mean."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from string import ascii_lowercase, ascii_uppercase
from typing import NamedTuple, TypeAlias

from mrca.expressions.formulas import Formulas, Symbol
from mrca.foundation import limits

# It is given a name and its subscripts in upper case, and raises a ValueError that says why one is unknown.
Resolver: TypeAlias = Callable[[str, tuple[str, ...]], Symbol]

_SPELLINGS = {
    "exp": "EXP DEXP",
    "log": "LOG ALOG DLOG LN",
    "log10": "LGT LOG10 ALOG10 DLOG10",
    "sqrt": "SQR SQRT DSQRT",
    "sin": "SIN DSIN",
    "cos": "COS DCOS",
    "tan": "TAN DTAN",
    "atan": "ATN ATAN DATAN ARCTAN",
    "asin": "ASN ASIN ARSIN",
    "acos": "ACS ACOS ARCOS",
    "sinh": "SINH",
    "cosh": "COSH",
    "tanh": "TANH",
    "abs": "ABS DABS",
    "floor": "INT",
    "fraction": "FRACT",
    "sign": "SGN",
    "max": "MAX AMAX1",
    "min": "MIN AMIN1",
    "round": "DROUND",
}
FUNCTION_NAMES = {name: operation for operation, names in _SPELLINGS.items() for name in names.split()}
_LEVELS = (
    ("OR", "EXOR"),
    ("AND",),
    ("<", ">", "=", "<=", ">=", "<>", "#"),
    ("+", "-"),
    ("*", "/", "DIV", "MOD"),
)
_BINDINGS = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators}
_CAPITALS = str.maketrans(ascii_lowercase, ascii_uppercase)
_POWERS = ("**", "^", "↑")
_CLOSERS = {"(": ")", "[": "]"}
_OPERAND = re.compile(r"[A-Z0-9]|\.[0-9]")
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ED][-+]?[0-9]+)?|[A-Z][A-Z0-9_]*|\*\*|<[=>]|>=|\S")


class ExpressionError(ValueError):
    """`span` is the first and last character at fault, counted from 1."""

    def __init__(self, message: str, span: tuple[int, int]) -> None:
        super().__init__(message)
        self.span = span


class _Token(NamedTuple):
    text: str
    span: tuple[int, int]


def parse(text: str, formulas: Formulas, resolve: Resolver, basic: bool = False) -> int:
    """FORTRAN's ** groups from the right; ^ groups from the left, and so does ** in `basic`."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ExpressionError(
            f"the expression is longer than the limit of {limits.EXPRESSION_LENGTH} characters", (1, 1)
        )
    parser = _Parser(text, formulas, resolve, basic)
    formula = parser.binary(0)
    if parser.next.text:
        raise parser.unexpected("an operator")
    return formula


class _Parser:
    def __init__(self, text: str, formulas: Formulas, resolve: Resolver, basic: bool) -> None:
        upper = text.translate(_CAPITALS)
        tokens = [_Token(match[0], (match.start() + 1, match.end())) for match in _TOKEN.finditer(upper)]
        self.tokens = [_Token("", (len(text) + 1, len(text) + 1)), *reversed(tokens)]
        self.formulas, self.resolve, self.basic = formulas, resolve, basic
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def accept(self, *texts: str) -> str:
        return self.tokens.pop().text if self.next.text in texts else ""

    def unexpected(self, wanted: str) -> ExpressionError:
        found = f'"{self.next.text}" stands' if self.next.text else "the expression ends"
        return ExpressionError(f"{found} where {wanted} should be", self.next.span)

    def nested(self, part: Callable[[], int]) -> int:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise ExpressionError(
                f"the expression nests deeper than the limit of {limits.NESTING}", self.next.span
            )
        formula = part()
        self.depth -= 1
        return formula

    def binary(self, level: int) -> int:
        """Parse an expression whose operators bind at least as tightly as `level`."""
        left = self.signed(self.power)
        while (binding := _BINDINGS.get(self.next.text, -1)) >= level:
            operator = self.tokens.pop().text
            left = self.formulas.apply("<>" if operator == "#" else operator, left, self.binary(binding + 1))
        return left

    def signed(self, operand: Callable[[], int]) -> int:
        sign = self.accept("+", "-", "NOT")
        if not sign:
            return operand()
        formula = self.nested(lambda: self.signed(operand))
        if sign == "NOT":
            return self.formulas.apply("=", formula, self.formulas.constant(0))
        return self.formulas.apply("negate", formula) if sign == "-" else formula

    def power(self) -> int:
        base = self.primary()
        while operator := self.accept(*_POWERS):
            operand = self.power if operator == "**" and not self.basic else self.primary
            base = self.formulas.apply("power", base, self.nested(partial(self.signed, operand)))
        return base

    def primary(self) -> int:
        token = self.next
        if token.text in _CLOSERS:
            return self.arguments(most=1)[0]
        if not _OPERAND.match(token.text):
            raise self.unexpected("a number, a name or a parenthesis")
        self.tokens.pop()
        if not token.text[0].isalpha():
            power = re.split("[ED]", token.text)[1:]
            if power and abs(int(power[0])) > limits.DECIMAL_EXPONENT:
                raise ExpressionError(
                    f"overflow: the exponent is beyond {limits.DECIMAL_EXPONENT}", token.span
                )
            return self.formulas.constant(Decimal(token.text.replace("D", "E")))
        if FUNCTION_NAMES.get(token.text) == "round":
            if len(arguments := self.arguments(most=2)) < 2:
                raise ExpressionError("DROUND takes a value and a number of digits", token.span)
            return self.formulas.apply("round", *arguments)
        if operation := FUNCTION_NAMES.get(token.text):
            first, *others = self.arguments(most=None if operation in ("max", "min") else 1)
            for other in others:
                first = self.formulas.apply(operation, first, other)
            return first if operation in ("max", "min") else self.formulas.apply(operation, first)
        return self.formulas.apply("pi") if token.text == "PI" else self.name(token)

    def arguments(self, most: int | None) -> list[int]:
        opener = self.accept(*_CLOSERS)
        if not opener:
            raise self.unexpected("a parenthesis")
        found = [self.nested(lambda: self.binary(0))]
        while len(found) != most and self.accept(","):
            found.append(self.nested(lambda: self.binary(0)))
        if not self.accept(_CLOSERS[opener]):
            raise self.unexpected(f'an operator or "{_CLOSERS[opener]}"')
        return found

    def name(self, token: _Token) -> int:
        inside, last = [], token.span[1]
        if opener := self.accept(*_CLOSERS):
            while self.next.text != _CLOSERS[opener]:
                if not self.next.text:
                    raise self.unexpected(f'"{_CLOSERS[opener]}"')
                inside.append(self.tokens.pop().text)
            last = self.tokens.pop().span[1]
        subscripts = tuple(part.strip() for part in " ".join(inside).split(",")) if opener else ()
        try:
            return self.formulas.symbol(self.resolve(token.text, subscripts))
        except ValueError as error:
            raise ExpressionError(str(error), (token.span[0], last)) from None
