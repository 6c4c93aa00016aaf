"""Derivatives by the chain rule, step by step."""

from mrca.expressions.formulas import Formulas, Symbol
from mrca.expressions.parser import parse
from mrca.foundation.decimals import UNROUNDED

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
# The derivatives of F(U,V) with respect to U and to V. What is not listed is constant between its jumps.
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
