"""An LSTSQR-1 deck from a table."""

from collections.abc import Iterator

from mrca.programs.punching import CsvTable, Request, RequestError, fitted_to_width, label, punched

FLAGS = ("degree", "through_origin")
_WIDEST = 35


def text_card(keyword: str, text: str) -> str:
    return punched("(A3,T41,A40)", keyword, text)[0]


def degree_card(degree: int) -> str:
    return punched("('DEG',1X,I1)", degree)[0]


def switch_card(keyword: str, is_on: bool) -> str:
    return punched("(A3,T12,A1)", keyword, "T" if is_on else "F")[0]


def cards(table: CsvTable, request: Request) -> Iterator[str]:
    degree = request.degree or 1
    if len(table.x) != 1 or degree > 9:
        raise RequestError("lstsqr takes one --x, and a --degree from 1 to 9")
    if len(table.places) < degree + 2:
        raise RequestError(f"degree {degree} needs {degree + 2} rows, and there are {len(table.places)}")
    rows = fitted_to_width(table.rows(y_first=False), _WIDEST, table.places, request.report)
    width = 1 + max(len(text) for row in rows for text in row)
    data_format = f"(2F{width}.0)"
    for keyword, text in (("TLE", table.title), ("ONE", table.x[0].label), ("TWO", table.y.label)):
        yield text_card(keyword, f"{label(text, 40):^40}")
    yield text_card("FMT", data_format)
    yield degree_card(degree)
    if request.through_origin:
        yield switch_card("ZRO", True)
    yield "NEW"
    for row in rows:
        yield from punched(data_format, *row)
    yield "END"
