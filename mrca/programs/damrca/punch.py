"""A DA-MRCA deck from a table."""

import re
from collections.abc import Iterator

from mrca.cards.variable_names import with_names_in_margin
from mrca.programs.damrca.job import REPORTS_TOLERANCES
from mrca.programs.damrca.reader import FACTORS, MOST_POINTS, MOST_VARIABLES, TERMS_PER_CARD
from mrca.programs.punching import (
    NO_LIMITS_CARD,
    Request,
    RequestError,
    Table,
    fitted_to_width,
    label,
    positions_of,
    punched,
)

FLAGS = ("degree", "product", "ivor", "bivor")
CONTROL_CARD = "(2I2,3I3,5I1,I2,I1,1X,2E9.5,A)"
_DATA_COLUMNS = 70  # columns 1-2 are for the mark that ends the data, and 73-80 for a sequence number
_HIGHEST_NUMBER = 99
_RANKINGS = {
    (False, False): 0,
    (True, False): 1,
    (False, True): 2,
    (True, True): 3,
}  # IVORGO, by (ivor, bivor)


def _factors(term: str, names: list[str]) -> tuple[int, ...]:
    factors: list[int] = []
    for part in re.split(r"(?<!\*)\*(?!\*)", term):
        match = re.fullmatch(r"(.*?)(?:(?:\^|\*\*) *([1-9][0-9]?))?", part.strip(), re.DOTALL)
        name = match[1].strip() if match else ""
        found = [k + 1 for k in positions_of(name, names)]
        if not (match and found):
            raise RequestError(f'--product {term}: "{name}" is not an --x; write a term as a*b or a^2*b')
        factors += found[:1] * int(match[2] or 1)
    return tuple(factors)


def _products(table: Table, request: Request) -> list[tuple[int, ...]]:
    variables = range(1, len(table.x) + 1)
    terms: list[tuple[int, ...]] = []
    for power in range(2, (request.degree or 1) + 1):
        # Past ten factors, a power is made from the one before it.
        terms += [(k,) * power if power <= FACTORS else (len(terms) + k, k) for k in variables]
    for term in request.product:
        factors = _factors(term, [column.name for column in table.x])
        if not 2 <= len(factors) <= FACTORS or sorted(factors) in map(sorted, terms):
            raise RequestError(f"--product {term}: a term has 2 to {FACTORS} factors, and is given once")
        terms.append(factors)
    return terms


def product_cards(products: list[tuple[int, ...]]) -> list[str]:
    factors = [str(k or "") for term in products for k in (*term, *[0] * (FACTORS - len(term)))]
    return punched(f"({TERMS_PER_CARD}({FACTORS}I2))", *factors) if products else []


def cards(table: Table, request: Request) -> Iterator[str]:
    products = _products(table, request)
    variables = len(table.x) + len(products)
    if variables > _HIGHEST_NUMBER:
        raise RequestError(
            f"there are {variables} variables and terms, but the cards have room for {_HIGHEST_NUMBER}"
        )
    if variables > MOST_VARIABLES or len(table.places) > MOST_POINTS:
        yield NO_LIMITS_CARD
    rows = fitted_to_width(table.rows(y_first=True), _DATA_COLUMNS - 1, table.places, request.report)
    width = 1 + max(len(text) for row in rows for text in row)
    per_card = min(len(table.x) + 1, _DATA_COLUMNS // width)
    yield label(table.title, 72)
    rankings = _RANKINGS[request.ivor, request.bivor]
    data_format = f"{per_card}F{width}.0"
    # No reruns or design points; NDPO=1 prints the data in E format, which suits any size.
    counts = len(table.x), len(products), 0, 0, 0, 0, 0, 1, 0, rankings, per_card, 0
    yield from punched(CONTROL_CARD, *counts, *REPORTS_TOLERANCES, data_format)
    yield from product_cards(products)
    if request.ivor:
        yield from punched("(I2,2I3)", 0, 1, variables)
    if request.bivor:
        yield from punched("(I2,I3)", 1, variables)
    data = [card for row in rows for card in punched(f"(2X,{data_format})", *row)]
    yield from with_names_in_margin(data, table.names)
    yield from punched("(I2)", 99)
