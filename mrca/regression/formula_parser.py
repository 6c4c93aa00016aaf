"""Parse a FORTRAN or BASIC expression into `Formulas`, and differentiate it.

The caller says what the names mean. The rules for derivatives are here because they are parsed from text too.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import partial
from string import ascii_lowercase, ascii_uppercase
from typing import NamedTuple, TypeAlias

from mrca.foundation import limits
from mrca.foundation.decimals import UNROUNDED
from mrca.numerals.spelling import CONSTANT
from mrca.regression.formulas import Formulas, Symbol

# A resolver is given a name and its subscripts in upper case. It raises a ValueError for an unknown one.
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
_TOKEN = re.compile(CONSTANT.pattern + r"|[A-Z][A-Z0-9_]*|\*\*|<[=>]|>=|\S")


class ExpressionError(ValueError):
    """`span` is the first and last character at fault, counted from 1."""

    def __init__(self, message: str, span: tuple[int, int]) -> None:
        super().__init__(message)
        self.span = span


@dataclass
class Fortran:
    """Marks an expression as FORTRAN's, where INT rounds toward zero.

    Every quotient is still a real one. `whole_quotients` gains the span of each that FORTRAN would cut short:
    an integer over an integer, or an integer to a negative whole power.
    """

    whole_quotients: list[tuple[int, int]] = field(default_factory=list)


class _Token(NamedTuple):
    text: str
    span: tuple[int, int]


def parse(
    text: str, formulas: Formulas, resolve: Resolver, basic: bool = False, fortran: Fortran | None = None
) -> int:
    """FORTRAN's ** groups from the right; ^ groups from the left, and so does ** in `basic`.

    INT rounds down, as in BASIC, unless the expression is `fortran`.
    """
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ExpressionError(
            f"the expression is longer than the limit of {limits.EXPRESSION_LENGTH} characters", (1, 1)
        )
    parser = _Parser(text, formulas, resolve, basic, fortran)
    formula = parser.binary(0)
    if parser.next.text:
        raise parser.unexpected("an operator")
    return formula


class _Parser:
    def __init__(
        self, text: str, formulas: Formulas, resolve: Resolver, basic: bool, fortran: Fortran | None
    ) -> None:
        upper = text.translate(_CAPITALS)
        tokens = [_Token(match[0], (match.start() + 1, match.end())) for match in _TOKEN.finditer(upper)]
        self.tokens = [_Token("", (len(text) + 1, len(text) + 1)), *reversed(tokens)]
        self.text, self.formulas, self.resolve, self.basic = text, formulas, resolve, basic
        self.fortran, self.depth = fortran, 0
        self.is_integer = False  # whether FORTRAN would give that type to what was parsed last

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
        start, left = self.next.span[0], self.signed(self.power)
        while (binding := _BINDINGS.get(self.next.text, -1)) >= level:
            operator, was_integer = self.tokens.pop().text, self.is_integer
            right = self.binary(binding + 1)
            self.is_integer &= was_integer
            if operator == "/" and self.is_integer and not self.divides(left, right):
                self.note_quotient(start)
            left = self.formulas.apply("<>" if operator == "#" else operator, left, right)
        return left

    def divides(self, dividend: int, divisor: int) -> bool:
        """Tell whether both formulas are plain numbers, and the division leaves no remainder."""
        a, b = map(self.formulas.value_of, (dividend, divisor))
        return a is not None and b is not None and (not b or not Fraction(a) % Fraction(b))

    def note_quotient(self, start: int) -> None:
        if self.fortran and self.is_integer:
            self.fortran.whole_quotients.append((start, len(self.text[: self.next.span[0] - 1].rstrip())))

    def signed(self, operand: Callable[[], int]) -> int:
        sign = self.accept("+", "-", "NOT")
        if not sign:
            return operand()
        formula = self.nested(lambda: self.signed(operand))
        if sign == "NOT":
            return self.formulas.apply("=", formula, self.formulas.constant(0))
        return self.formulas.apply("negate", formula) if sign == "-" else formula

    def power(self) -> int:
        start, base = self.next.span[0], self.primary()
        while operator := self.accept(*_POWERS):
            operand = self.power if operator == "**" and not self.basic else self.primary
            was_integer, exponent = self.is_integer, self.nested(partial(self.signed, operand))
            self.is_integer &= was_integer
            if (self.formulas.value_of(exponent) or 0) < 0:
                self.note_quotient(start)
            base = self.formulas.apply("power", base, exponent)
        return base

    def primary(self) -> int:
        token = self.next
        if token.text in _CLOSERS:
            return self.arguments(most=1)[0]
        if not _OPERAND.match(token.text):
            raise self.unexpected("a number, a name or a parenthesis")
        self.tokens.pop()
        formula = self.operand(token)
        self.is_integer = token.text.isdigit() or token.text == "INT"
        return formula

    def operand(self, token: _Token) -> int:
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
        operation = "truncate" if self.fortran and token.text == "INT" else FUNCTION_NAMES.get(token.text)
        if operation:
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


# Derivatives by the chain rule, step by step.

# The derivative of F(U) with respect to U.
_SLOPES = {
    "exp": "F",
    "log": "1/U",
    "log10": "1/(U*LOG(10))",
    "sqrt": "1/(2*F)",
    "sin": "COS(U)",
    "cos": "-SIN(U)",
    "tan": "1+F*F",
    "atan": "1/(1+U*U)",
    "asin": "1/SQR(1-U*U)",
    "acos": "-1/SQR(1-U*U)",
    "sinh": "COSH(U)",
    "cosh": "SINH(U)",
    "tanh": "1-F*F",
    "abs": "SGN(U)",
    "fraction": "1",
    "negate": "-1",
}
# The derivatives of F(U,V) with respect to U and to V. An operation in neither table, such as INT, has slope
# 0.
_PARTIALS = {
    "+": ("1", "1"),
    "-": ("1", "-1"),
    "*": ("V", "U"),
    "/": ("1/V", "-F/V"),
    "power": ("V*U^(V-1)", "F*LOG(U)"),
    "max": ("U>=V", "U<V"),
    "min": ("U<=V", "U>V"),
    "MOD": ("1", "-INT(U/V)"),
}


def derivative(formulas: Formulas, formula: int, symbol: Symbol) -> int:
    found: dict[int, int] = {}
    for index in formulas.needed(formula):
        step = formulas.steps[index]
        if step.leaf == symbol:
            found[index] = formulas.constant(1)
        rules = (_SLOPES[step.operation],) if step.operation in _SLOPES else _PARTIALS.get(step.operation, ())
        for rule, operand in zip(rules, step.operands, strict=False):
            if operand in found:
                term = _product(formulas, _instance(formulas, rule, index), found[operand])
                found[index] = formulas.apply("+", found[index], term) if index in found else term
    return found[formula] if formula in found else formulas.constant(0)


def _instance(formulas: Formulas, rule: str, index: int) -> int:
    """Return the rule as a formula, with the step and its operands in place of F, U and V."""
    operands = formulas.steps[index].operands
    exponent = formulas.value_of(operands[-1])
    if rule == _PARTIALS["power"][0] and exponent is not None:
        # A whole exponent must stay a plain number, so that it remains a chain of products.
        rule = f"V*U^({UNROUNDED.subtract(exponent, 1)})"
    template, places = Formulas(), dict(zip("FUV", (index, *operands), strict=False))
    parse(rule, template, lambda name, _: Symbol(name))
    copies: list[int] = []
    for operation, parts, leaf in template.steps:
        if isinstance(leaf, Symbol):
            copies.append(places[leaf.name])
        elif leaf is not None:
            copies.append(formulas.constant(leaf))
        else:
            copies.append(formulas.apply(operation, *(copies[part] for part in parts)))
    return copies[-1]


def _product(formulas: Formulas, a: int, b: int) -> int:
    for factor, other in ((a, b), (b, a)):
        if formulas.value_of(factor) == 1:
            return other
        if formulas.value_of(factor) == -1:
            return formulas.apply("negate", other)
    return formulas.apply("*", a, b)
