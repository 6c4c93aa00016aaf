"""An NWC deck from a table: cards, or keyed replies, which have room for every digit."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from mrca.cards.variable_names import names_text, with_names_in_margin
from mrca.foundation import limits
from mrca.foundation.diagnostics import Place
from mrca.programs.nwc import job
from mrca.programs.nwc.equations import PARAMETERS, USER_EQUATIONS, VARIABLE_NUMBERS
from mrca.programs.punching import (
    NO_LIMITS_CARD,
    CsvTable,
    Request,
    RequestError,
    fitted_to_width,
    named_numbers,
    number_in_flag,
    positions_of,
    punched,
    spelling,
)

FLAGS = ("equation", "start", "tolerance")
_VARIABLES = {1: 1, 2: 1, 3: 2, 4: 3, 5: 2}  # how many each of the report's equations uses
# What an expression holds beside names: a number, THETA(1) or X(I,J1), a function, and PI.
_NO_NAME = r"[0-9.]+(?:[ED][-+]?[0-9]+)?|(?:THETA|T|X)\s*[(\[][^)\]]*|\w+(?=\s*[(\[])|PI\b"
_LEFT_SIDE = r"\s*(?:{y}|Y|FZ?\s*(?:[(\[]\s*I\s*[)\]])?)\s*[=~]"


class _Chosen(NamedTuple):
    """`parameters` has the user's names for THETA(1), THETA(2) and so on, if the expression had any."""

    number: int
    expression: str
    parameters: list[str]


def _without_names(expression: str, table: CsvTable) -> tuple[str, list[str]]:
    """Put X(I,k) for each column's name. Any other name is a parameter, and becomes the next THETA."""
    columns = [column.name for column in (table.y, *table.x)]
    headings = [name for name in sorted(columns, key=len, reverse=True) if re.search(r"[^\W\d]", name)]
    heading = "|".join(map(re.escape, headings)) or "(?!)"
    token = re.compile(rf"((?:{heading})(?!\w|\s*[(\[]))|{_NO_NAME}|(\w+)", re.IGNORECASE)
    written = {match[0] for match in token.finditer(expression)}
    parameters: list[str] = []

    def replacement(match: re.Match[str]) -> str:
        name = match[1] or match[2]
        if not name:
            return match[0]
        # In K/(K+k), with a column k, the K is a parameter.
        found = [k for k in positions_of(name, columns) if name == columns[k] or columns[k] not in written]
        if found and not found[0]:
            raise RequestError(f'--equation: "{name}" is --y, and so cannot be on the right side')
        if found:
            return f"X(I,{found[0]})"
        if name not in parameters:
            parameters.append(name)
        return f"THETA({parameters.index(name) + 1})"

    translated = token.sub(replacement, expression)
    if parameters and any(
        re.match(r"T(?:HETA)?\s*[(\[]", text, re.IGNORECASE) for text in written - {*columns}
    ):
        raise RequestError(f'--equation: "{parameters[0]}" is not an --x, nor a parameter such as THETA(1)')
    return translated, parameters


def _equation(table: CsvTable, request: Request) -> _Chosen:
    """--equation is a number, `6=EXPRESSION`, or a bare expression, which becomes equation 6."""
    text = (request.equation or "").strip()
    if text in map(str, _VARIABLES):
        return _Chosen(int(text), "", [])
    left_side = _LEFT_SIDE.format(y=re.escape(table.y.name))
    sides = re.fullmatch(rf"(?:([67])\s*=)?(?:{left_side})?(.*)", text, re.IGNORECASE | re.DOTALL)
    assert sides
    expression, parameters = _without_names(sides[2], table)
    expression = "".join(expression.split())
    if not expression or expression.isdigit() or "'" in expression or not expression.isprintable():
        raise RequestError("--equation is a number from 1 to 5, or an expression such as a*exp(b*x)")
    return _Chosen(int(sides[1] or 6), expression, parameters)


def _numbers(flag: str, text: str) -> list[Decimal]:
    return [number_in_flag(flag, part) for part in text.split(",")]


def _start(request: Request, parameters: list[str]) -> list[Decimal]:
    """Return the initial estimates. A misspelt column would become a parameter, so those are counted."""
    if parameters:
        thetas = ", ".join(f"{name} is THETA({k})" for k, name in enumerate(parameters, 1))
        request.report.note(Place("--equation"), f"each name that is not an --x is a parameter: {thetas}")
    if request.start is None:
        raise RequestError("--start must give the initial estimates, as in --start 10,-1")
    if parameters and ("=" in request.start or request.start.count(",") != len(parameters) - 1):
        return named_numbers("--start", request.start, parameters)
    return _numbers("--start", request.start)


def _heading(equation: int, parameters: int) -> list[int]:
    return [equation, parameters] if equation in USER_EQUATIONS else [equation]


def fit_replies(equation: int, numbers: list[int], start: list[Decimal]) -> list[str]:
    """Return the replies that choose an equation, its variables' numbers and its initial estimates."""
    return [*map(str, _heading(equation, len(start)) + numbers), *map(spelling, start)]


def fit_cards(equation: int, numbers: list[int], start: list[str]) -> Iterator[str]:
    yield from punched("(I5)", *_heading(equation, len(start)))
    yield from punched("(7I5)", *numbers)
    yield from punched("(8F10.0)", *start)


def cards(table: CsvTable, request: Request) -> Iterator[str]:
    equation, expression, parameters = _equation(table, request)
    start, variables = _start(request, parameters), len(table.x)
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
