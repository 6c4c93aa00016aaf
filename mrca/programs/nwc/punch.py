"""An NWC deck from a table: cards, or keyed replies, which have room for every digit."""

from collections.abc import Iterator
from decimal import Decimal

from mrca.cards.reading import RefusedError, number
from mrca.cards.variable_names import names_text, with_names_in_margin
from mrca.foundation import limits
from mrca.foundation.diagnostics import Place
from mrca.programs.nwc import job
from mrca.programs.nwc.equations import PARAMETERS, USER_EQUATIONS, VARIABLE_NUMBERS
from mrca.programs.punching import (
    NO_LIMITS_CARD,
    Request,
    RequestError,
    Table,
    fitted_to_width,
    punched,
    spelling,
)

FLAGS = ("equation", "start", "tolerance")
_VARIABLES = {1: 1, 2: 1, 3: 2, 4: 3, 5: 2}  # how many each of the report's equations uses


def _equation(request: Request) -> tuple[int, str]:
    """--equation is a number, `6=EXPRESSION`, or a bare expression, which becomes equation 6."""
    text = "".join((request.equation or "").split())
    if text in map(str, _VARIABLES):
        return int(text), ""
    chosen, expression = (int(text[0]), text[2:]) if text[:2] in ("6=", "7=") else (6, text)
    if not expression or expression.isdigit() or "'" in expression or not expression.isprintable():
        raise RequestError("--equation is a number from 1 to 5, or 6=EXPRESSION")
    return chosen, expression


def _numbers(flag: str, text: str) -> list[Decimal]:
    try:
        return [number(part) for part in text.split(",")]
    except RefusedError as refusal:
        raise RequestError(f"{flag}: {refusal}") from None


def _heading(equation: int, parameters: int) -> list[int]:
    return [equation, parameters] if equation in USER_EQUATIONS else [equation]


def fit_replies(equation: int, numbers: list[int], start: list[Decimal]) -> list[str]:
    """Return the replies that choose an equation, its variables' numbers and its initial estimates."""
    return [*map(str, _heading(equation, len(start)) + numbers), *map(spelling, start)]


def fit_cards(equation: int, numbers: list[int], start: list[str]) -> Iterator[str]:
    yield from punched("(I5)", *_heading(equation, len(start)))
    yield from punched("(7I5)", *numbers)
    yield from punched("(8F10.0)", *start)


def cards(table: Table, request: Request) -> Iterator[str]:
    (equation, expression), variables = _equation(request), len(table.x)
    if request.start is None:
        raise RequestError("--start must give the initial estimates, as in --start 10,-1")
    start = _numbers("--start", request.start)
    tolerance = _numbers("--tolerance", request.tolerance or ".001")
    if not expression and (variables, len(start)) != (_VARIABLES[equation], PARAMETERS[equation]):
        wanted = f"{_VARIABLES[equation]} --x and {PARAMETERS[equation]} values in --start"
        raise RequestError(f"equation {equation} takes {wanted}")
    if tolerance[1:] or not Decimal("1E-9") <= tolerance[0] <= 1:
        raise RequestError("--tolerance is one number from 1E-9 to 1")
    if expression:
        yield f"*MRCA --equation '{equation}={expression}'"
    if job.exceeds_bounds(len(table.places), variables, len(start)):
        yield NO_LIMITS_CARD
    numbers = [k if k <= variables else 0 for k in range(1, VARIABLE_NUMBERS[equation] + 1)]
    if request.program == "nwc-basic":
        yield from map(str, ("RUN", 0, len(table.places), variables, spelling(tolerance[0])))
        yield from (spelling(value) for row in table.rows(y_first=True) for value in row)
        yield from (*fit_replies(equation, numbers, start), "0")
        if names := names_text(table.names, limits.LINE_LENGTH):
            yield names
        return

    def fields(flag: str, values: list[Decimal], width: int) -> list[str]:
        return fitted_to_width([values], width, [Place(flag)], request.report)[0]

    yield from punched("(I5/I5)", 0, 1)  # no full print-out, and one data set
    yield from punched("(2I5,F5.0)", len(table.places), variables, *fields("--tolerance", tolerance, 5))
    rows = fitted_to_width(table.rows(y_first=False), 10, table.places, request.report)
    yield from with_names_in_margin([card for row in rows for card in punched("(8F10.0)", *row)], table.names)
    yield from fit_cards(equation, numbers, fields("--start", start, 10))
    yield from punched("(I5)", 0)
