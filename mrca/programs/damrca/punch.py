"""A DA-MRCA deck from a table."""

import re
import textwrap
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain

from mrca.cards.variable_names import with_names_in_margin
from mrca.programs.damrca.job import REPORTS_TOLERANCES, digits_of
from mrca.programs.damrca.reader import FACTORS, MOST_POINTS, MOST_VARIABLES, TERMS_PER_CARD
from mrca.programs.punching import (
    NO_LIMITS_CARD,
    CsvTable,
    Request,
    RequestError,
    fitted_to_width,
    label,
    positions_of,
    punched,
)

FLAGS = ("degree", "product", "ivor", "bivor", "rerun", "predict", "predict_observation")
CONTROL_CARD = "(2I2,3I3,5I1,I2,I1,1X,2E9.5,A)"
_DATA_COLUMNS = 70  # columns 1-2 are for the mark that ends the data, and 73-80 for a sequence number
_HIGHEST_NUMBER, _HIGHEST_COUNT = 99, 999
_RANKINGS = {
    (False, False): 0,
    (True, False): 1,
    (False, True): 2,
    (True, True): 3,
}  # IVORGO, by (ivor, bivor)


def _factors(flag: str, term: str, names: list[str]) -> tuple[int, ...]:
    factors: list[int] = []
    for part in re.split(r"(?<!\*)\*(?!\*)", term):
        match = re.fullmatch(r"(.*?)(?:(?:\^|\*\*) *([1-9][0-9]?))?", part.strip(), re.DOTALL)
        name = match[1].strip() if match else ""
        found = [k + 1 for k in positions_of(name, names)]
        if not (match and found):
            raise RequestError(f'{flag} {term}: "{name}" is not an --x; write a term as a*b or a^2*b')
        factors += found[:1] * int(match[2] or 1)
    return tuple(factors)


def _products(table: CsvTable, request: Request) -> list[tuple[int, ...]]:
    variables = range(1, len(table.x) + 1)
    terms: list[tuple[int, ...]] = []
    for power in range(2, (request.degree or 1) + 1):
        # Past ten factors, a power is made from the one before it.
        terms += [(k,) * power if power <= FACTORS else (len(terms) + k, k) for k in variables]
    for term in request.product:
        factors = _factors("--product", term, [column.name for column in table.x])
        if not 2 <= len(factors) <= FACTORS or sorted(factors) in map(sorted, terms):
            raise RequestError(f"--product {term}: a term has 2 to {FACTORS} factors, and is given once")
        terms.append(factors)
    return terms


def _rerun_cards(table: CsvTable, products: list[tuple[int, ...]], rerun: str) -> list[str]:
    """`rerun` lists the terms to keep, between commas."""
    names = [column.name for column in table.x]
    terms = [[k + 1] for k in range(len(names))]  # each variable's original factors
    for product in products:
        terms.append(sorted(original for k in product for original in terms[k - 1]))
    # A comma inside a column's name divides nothing.
    whole_names = "".join(f"{re.escape(name)}|" for name in names if "," in name)
    kept = []
    for term in re.findall(f"(?:{whole_names}[^,])+", rerun) or [rerun]:
        factors = sorted(_factors("--rerun", term, names))
        if factors not in terms:
            raise RequestError(f"--rerun {term}: the model has no such term; --product or --degree adds it")
        kept.append(terms.index(factors) + 1)
    return textwrap.wrap(digits_of(tuple(kept), len(terms)), 1 + MOST_VARIABLES)


def _selected(table: CsvTable, request: Request) -> list[int]:
    selected = sorted(set(request.predict_observation))
    if selected and selected[-1] > len(table.places):
        raise RequestError(
            f"--predict-observation {selected[-1]}: there are {len(table.places)} observations"
        )
    return selected


def product_cards(products: list[tuple[int, ...]]) -> list[str]:
    factors = [str(k or "") for term in products for k in (*term, *[0] * (FACTORS - len(term)))]
    return punched(f"({TERMS_PER_CARD}({FACTORS}I2))", *factors) if products else []


def cards(table: CsvTable, request: Request) -> Iterator[str]:
    products = _products(table, request)
    variables = len(table.x) + len(products)
    if variables > _HIGHEST_NUMBER:
        raise RequestError(
            f"there are {variables} variables and terms, but the cards have room for {_HIGHEST_NUMBER}"
        )
    selected = _selected(table, request)
    extras = len(request.rerun), len(table.new_places), len(selected)
    if max(extras) > _HIGHEST_COUNT:
        raise RequestError(
            f"the cards have room for {_HIGHEST_COUNT} reruns, and as many points of each kind"
        )
    if variables > MOST_VARIABLES or len(table.places) > MOST_POINTS:
        yield NO_LIMITS_CARD
    # The new points come before the data, and are laid out like them, with a y that is ignored.
    new_points = [(Decimal(0), *x) for x in zip(*(column.new_values for column in table.x), strict=True)]
    points, places = new_points + table.rows(y_first=True), [*table.new_places, *table.places]
    rows = fitted_to_width(points, _DATA_COLUMNS - 1, places, request.report)
    width = 1 + max(len(text) for row in rows for text in row)
    per_card = min(len(table.x) + 1, _DATA_COLUMNS // width)
    yield label(table.title, 72)
    rankings = _RANKINGS[request.ivor, request.bivor]
    data_format = f"{per_card}F{width}.0"
    # NDPO=1 prints the data in E format, which suits any size.
    counts = len(table.x), len(products), *extras, 0, 0, 1, 0, rankings, per_card, 0
    yield from punched(CONTROL_CARD, *counts, *REPORTS_TOLERANCES, data_format)
    yield from product_cards(products)
    if request.ivor:
        yield from punched("(I2,2I3)", 0, 1, variables)
    if request.bivor:
        yield from punched("(I2,I3)", 1, variables)
    if selected:
        yield from punched("(20I4)", *selected)
    point_cards = [punched(f"(2X,{data_format})", *row) for row in rows]
    yield from chain.from_iterable(point_cards[: len(new_points)])
    data = list(chain.from_iterable(point_cards[len(new_points) :]))
    yield from with_names_in_margin(data, table.names)
    yield from punched("(I2)", 99)
    for rerun in request.rerun:
        yield from _rerun_cards(table, products, rerun)
