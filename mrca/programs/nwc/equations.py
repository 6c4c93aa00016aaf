"""The five equations of the report, and the two that users supply."""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np

from mrca.cards.reading import Reading
from mrca.foundation import limits
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.machines.machine import Machine
from mrca.regression.formula_parser import ExpressionError, Fortran, derivative, parse
from mrca.regression.formulas import Formulas, Symbol

USER_EQUATIONS = (6, 7)
VARIABLE_NUMBERS = {1: 1, 2: 1, 3: 2, 4: 3, 5: 3, 6: 7, 7: 7}  # how many each equation asks for
ASIDE = 0.0137  # the step by which `beside` moves estimates; any small number that is not round would do
_A, _B, _C = "X(I,J1)", "X(I,J2)", "X(I,J3)"


def _power_law(*variables: str) -> tuple[str, ...]:
    powers = "*".join(f"{x}**T({k})" for k, x in enumerate(variables, 2))
    return f"T(1)*{powers}", powers, *(f"T(1)*{powers}*LOG({x})" for x in variables)


# Each function, then its derivatives, with the factors in the order in which the original multiplies them.
_BUILT_IN = {
    1: (f"T(1)*EXP(T(2)*{_A})", f"EXP(T(2)*{_A})", f"T(1)*EXP(T(2)*{_A})*{_A}"),
    2: _power_law(_A),
    3: _power_law(_A, _B),
    4: _power_law(_A, _B, _C),
    5: (
        f"T(1)*{_A}**T(2)+T(3)*{_B}**T(4)",
        *_power_law(_A)[1:],
        *(f"{_B}**T(4)", f"T(3)*{_B}**T(4)*LOG({_B})"),
    ),
}
PARAMETERS = {number: len(parts) - 1 for number, parts in _BUILT_IN.items()}
_ASSIGNMENT = re.compile(r"\s*FZ?\s*(?:[(\[]\s*I\s*[)\]])?\s*=", re.IGNORECASE)


class Equation(NamedTuple):
    """An equation as formulas. `parts` is the function, then its derivative for each parameter.

    Its symbols are THETA; X, a variable by its own number; and J, one that the deck chooses.
    """

    number: int
    text: str
    formulas: Formulas
    parts: tuple[int, ...]

    @property
    def parameters(self) -> int:
        return len(self.parts) - 1

    def indices(self, name: str) -> list[int]:
        return sorted(symbol.number for symbol in self.formulas.symbols(*self.parts) if symbol.name == name)


class CompiledFunct(Protocol):
    """What a fit needs of `funct.Funct`, which is not imported here since it loads the interpreter."""

    changed: list[str]
    report: Report

    def at(self, theta: Array) -> Array: ...

    def with_true_slopes(self, theta: Array) -> Array: ...


class OwnEquation(NamedTuple):
    """The job's FUNCT works this equation out. `bind` compiles it for a machine and a table of data.

    With `own_derivatives`, the derivatives are as the user wrote them, right or wrong.
    """

    number: int
    text: str
    parameters: int
    symbols: frozenset[Symbol]
    bind: Callable[[Machine, Array], CompiledFunct]
    own_derivatives: bool = True

    def indices(self, name: str) -> list[int]:
        return sorted(symbol.number for symbol in self.symbols if symbol.name == name)


def with_true_derivatives(equation: Equation | OwnEquation) -> Equation | OwnEquation:
    return equation._replace(own_derivatives=False) if isinstance(equation, OwnEquation) else equation


def beside(theta: Array) -> Array:
    """Return a nearby point, since round or equal estimates can hide a mistake in a formula."""
    point: Array = theta * (1 + ASIDE * np.arange(1, len(theta) + 1))
    return point


def estimates_text(theta: Array) -> str:
    return "THETA = " + ", ".join(f"{float(value):.6g}" for value in theta)


def _resolve(name: str, subscripts: tuple[str, ...]) -> Symbol:
    written = ",".join(subscripts)
    if name in ("THETA", "T") and re.fullmatch(r"[0-9]{1,3}", written) and 0 < int(written) <= limits.TERMS:
        return Symbol("THETA", int(written))
    if name == "X" and (match := re.fullmatch(r"I,(?:J([1-7])|([1-9][0-9]{0,2}))", written)):
        return Symbol("J", int(match[1])) if match[1] else Symbol("X", int(match[2]))
    spelled = f"{name}({written})" if subscripts else name
    raise ValueError(f"{spelled} is unknown; use THETA(1), THETA(2)..., X(I,J1) to X(I,J7), and functions")


@cache
def _built_in(number: int) -> Equation:
    formulas = Formulas()
    parts = tuple(parse(text, formulas, _resolve) for text in _BUILT_IN[number])
    return Equation(number, _BUILT_IN[number][0].replace("T(", "THETA("), formulas, parts)


class Equations:
    def __init__(self, reading: Reading) -> None:
        self._known: dict[int, Equation | None] = {}
        for number, text in reading.options.equations.items():
            try:
                self._known[number] = _user_equation(number, text, reading)
            except DeckError as error:
                reading.report.add(error.diagnostic)
                self._known[number] = None

    def get(self, number: int) -> Equation:
        """Return the equation, or raise a ValueError that says why there is none."""
        if number in _BUILT_IN:
            return _built_in(number)
        if equation := self._known.get(number):
            return equation
        if number in self._known:
            raise ValueError(f"equation {number} is not fitted, because its expression is malformed")
        raise ValueError(
            f"equation {number} is the user's own; give it with --equation '{number}=EXPRESSION'"
        )


def _user_equation(number: int, text: str, reading: Reading) -> Equation:
    place = Place(f"--equation {number}", text=text)
    if number not in USER_EQUATIONS:
        raise DeckError(place, "only equations 6 and 7 can be supplied")
    assignment = _ASSIGNMENT.match(text)
    body = text[assignment.end() :].rjust(len(text)) if assignment else text
    formulas, fortran = Formulas(), Fortran() if reading.options.program == "nwc" else None
    try:
        function = parse(body, formulas, _resolve, fortran=fortran)
    except ExpressionError as error:
        raise DeckError(place.at(*error.span), str(error)) from None
    if formulas.steps[function].operation == "=":
        raise DeckError(place, "give only the right side of the equation")
    if fortran:
        message = "this is taken as a real quotient, though FORTRAN would drop its remainder"
        for span in fortran.whole_quotients:
            reading.report.warn(place.at(*span), message)
    used = {symbol.number for symbol in formulas.symbols(function) if symbol.name == "THETA"}
    if unused := set(range(1, max(used, default=1) + 1)) - used:
        raise DeckError(place, f"THETA({min(unused)}) does not appear, so it could not be estimated")
    slopes = (derivative(formulas, function, Symbol("THETA", k)) for k in sorted(used))
    return Equation(number, body.strip(), formulas, (function, *slopes))
