from decimal import Decimal

import mpmath
import pytest

from mrca.machines.modern import PRECISE
from mrca.regression.formula_parser import ExpressionError, derivative, parse
from mrca.regression.formulas import Formulas, Symbol, evaluate


def only_x(name, subscripts):
    if name != "X":
        raise ValueError("unknown")
    return Symbol(name)


def value_and_slope(text, x="0.7", basic=False, half_turn=None):
    formulas = Formulas()
    function = parse(text, formulas, only_x, basic)
    wanted = [function, derivative(formulas, function, Symbol("X"))]
    with PRECISE.running():
        return [
            float(row[0]) for row in evaluate(formulas, wanted, PRECISE, lambda _: Decimal(x), 1, half_turn)
        ]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2**3**2", 512),
        ("2^3^2", 64),
        ("-2^2", -4),
        ("2^-1*4", 2),
        ("8/4/2-1-1", -1),
        ("1+2*3>6 AND NOT 0", 1),
        ("7 DIV 2+7 MOD 2", 4),
        ("int(-1.5)+Fract(2.25)+SGN(-3)", -2.75),
        ("MAX(1,5,3)-min[2,4]", 3),
        ("1.5D1+.5E1", 20),
        ("(-2)**3", -8),
        ("+".join(["1"] * 500), 500),
    ],
)
def test_values(text, value):
    assert value_and_slope(text)[0] == value


def test_basic_groups_both_power_signs_from_the_left():
    assert value_and_slope("2**3**2", basic=True)[0] == 64


def test_degrees():
    assert value_and_slope("SIN(30)+ATN(1)", half_turn=180)[0] == 45.5


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("EXP(-X*X)/(1+X)", lambda x: mpmath.exp(-x * x) / (1 + x)),
        ("X**X-2**X+X**2.5", lambda x: x**x - 2**x + x**2.5),
        ("(X-3)**-2", lambda x: (x - 3) ** -2),
        ("ALOG(X)*LGT(X)*SQRT(X)", lambda x: mpmath.log(x) * mpmath.log10(x) * mpmath.sqrt(x)),
        ("SIN(X)*COS(2*X)+TAN(X)", lambda x: mpmath.sin(x) * mpmath.cos(2 * x) + mpmath.tan(x)),
        (
            "ATN(X)/PI+ASN(X)-2*ACS(X)",
            lambda x: mpmath.atan(x) / mpmath.pi + mpmath.asin(x) - 2 * mpmath.acos(x),
        ),
        ("SINH(X)+2*COSH(X)+TANH(X)", lambda x: mpmath.sinh(x) + 2 * mpmath.cosh(x) + mpmath.tanh(x)),
        ("ABS(X-1)+MAX(X*X,.1)+MIN(X,.1)", lambda x: 1 - x + x * x + 0.1),
    ],
)
def test_derivatives_against_mpmath(text, function):
    assert value_and_slope(text) == pytest.approx(
        [function(mpmath.mpf(0.7)), mpmath.diff(function, 0.7)], rel=1e-12
    )


@pytest.mark.parametrize(
    ("text", "cause", "column"),
    [
        ("", "the expression ends", 1),
        ("(1+X", '")"', 5),
        ("2X", "an operator", 2),
        ("1+*2", "a number", 3),
        ("EXP 1", "a parenthesis", 5),
        ("1+Y(2)", "unknown", 3),
        ("__import__('os')", "a number", 1),
        ("1E99999", "overflow", 1),
        ("(" * 60 + "1" + ")" * 60, "nests", 52),
        ("-" * 60 + "1", "nests", 52),
        ("1+" * 600 + "1", "longer", 1),
    ],
)
def test_errors_point_at_their_column(text, cause, column):
    with pytest.raises(ExpressionError) as caught:
        parse(text, Formulas(), only_x)
    assert cause in str(caught.value)
    assert caught.value.span[0] == column
