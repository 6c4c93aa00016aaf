"""A DA-MRCA deck from its printout. Where the first page is lost, the others show most of what it said."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations_with_replacement
from math import prod

from mrca.cards.formats import Format, FormatError
from mrca.keypunch.cards import NO_LIMITS_CARD, punched
from mrca.numerals import ocr_numbers
from mrca.programs import rebuilding
from mrca.programs.damrca import printed_pages as captions
from mrca.programs.damrca.job import REPORTS_TOLERANCES, Control
from mrca.programs.damrca.printed_pages import Pages, problems
from mrca.programs.damrca.punch import CONTROL_CARD, product_cards
from mrca.programs.damrca.reader import FACTORS, MOST_POINTS, MOST_VARIABLES
from mrca.programs.rebuilding import Guess, NotEchoedError, PrintedLines, Rebuilt

_COUNTS = 12  # whole numbers at the start of the control card
# An inferred product term has at most this many factors, taken from this many of the first variables.
_HIGHEST_DEGREE, _MOST_COMBINED = 4, 12
_TOLERANCES = re.compile(r"(?:[0-9]?\.[0-9]+(?:E[-+ ]|[-+])[0-9]{2}(?: +|\Z)){2}")
_POINTS_NUMBER = re.compile(r"^ *\( *[0-9]+\)")
_GUESSED = "the first page is not there, so the options, the FORMAT and the tolerances are inferred"


def _is_product(table: list[list[Decimal]], column: int, factors: tuple[int, ...]) -> bool:
    """Tell whether a column is this product in most rows, or roughly so in a third that are not round."""
    misses = [(abs(prod(row[k - 1] for k in factors) - row[column]), row[column]) for row in table]
    near = sum(miss <= abs(value) / 10**5 + Decimal("2E-6") for miss, value in misses)
    rough = sum(miss <= abs(value) / 10**4 and rebuilding.decimals_of(value) > 2 for miss, value in misses)
    return 2 * near > len(table) or 3 * rough > max(len(table), 6)


def _inferred_products(table: list[list[Decimal]]) -> list[tuple[int, ...]]:
    """Return the factors of the last columns before y, as far back as each is a product of earlier ones."""
    terms: list[tuple[int, ...]] = []
    for column in reversed(range(1, len(table[0]) - 1)):
        earlier = range(1, min(column, _MOST_COMBINED) + 1)
        candidates = (
            c for n in range(2, _HIGHEST_DEGREE + 1) for c in combinations_with_replacement(earlier, n)
        )
        fitting = [factors for factors in candidates if _is_product(table[:12], column, factors)]
        if not fitting:
            break
        terms.insert(0, min(fitting, key=max))
    return terms


def _products(pages: Pages, table: list[list[Decimal]], scan: bool) -> list[tuple[int, ...]]:
    numbers = pages.whole_numbers(captions.PRODUCTS)
    printed = [tuple(numbers[k : k + FACTORS]) for k in range(0, len(numbers), FACTORS)]
    first = len(table[0]) - 1 - len(printed)
    is_sound = first > 0 and all(0 <= k <= first + n for n, term in enumerate(printed) for k in term)
    if pages.first(captions.CONTROL) and is_sound:
        holds = (_is_product(table, first + n, tuple(filter(None, term))) for n, term in enumerate(printed))
        if not scan or (printed and all(holds)):
            return printed
    return _inferred_products(table)


def _printed_control(pages: Pages) -> Control | None:
    words = " ".join(pages.first(captions.CONTROL)[1:2]).split(maxsplit=_COUNTS)
    counts = ocr_numbers.whole_numbers(" ".join(words[:_COUNTS]))
    if len(counts) != _COUNTS:
        return None
    if typed := _TOLERANCES.match(words[-1]):
        tolerances, text = rebuilding.typed_numbers(typed[0]), words[-1][typed.end() :]
    else:
        tolerances = ocr_numbers.exponent_numbers(words[-1], 3)
        text = re.split(r"[EF][-+][0-9O]{2}", words[-1], maxsplit=2)[-1]
    if len(tolerances) < 2:
        return None
    return Control._make([*counts, *tolerances[:2], text.strip()])


def _inferred_control(pages: Pages, variables: int, terms: int, in_e_format: bool, synthetic: int) -> Control:
    lines = [line for _, section in pages.sections for line in section]
    tolerances = list(map(Decimal, REPORTS_TOLERANCES))
    for k, mark in enumerate(("(1)", "(2)")):
        quoted = (
            ocr_numbers.fixed_numbers(line.partition(mark)[2], 8)
            for line in lines
            if mark in line and "=" in line
        )
        tolerances[k] = next((abs(values[0]) for values in quoted if values and values[0]), tolerances[k])
    rankings = bool(pages.selections("IVOR", variables)) + 2 * bool(pages.selections("BIVOR", variables))
    errors_again = sum(caption == captions.ERRORS for caption, _ in pages.sections) > 1
    predict_line = "LINE" in "".join(pages.first(captions.PREDICTIONS)[:1])
    per_card = min(4, variables - terms + 1)
    counts = (
        variables - terms,
        terms,
        0,
        synthetic,
        0,
        predict_line,
        errors_again,
        in_e_format,
        0,
        rankings,
        per_card,
        0,
    )
    return Control._make([*map(int, counts), *tolerances, f"{per_card}F17.0"])


def _point_cards(control: Control, row: list[Decimal | None]) -> Iterator[str]:
    """Punch a point by the deck's own FORMAT. Where a decimal point does not fit, it is implied."""
    text, per_read = control.point_format
    for first in range(0, len(row), per_read):
        values = row[first : first + per_read]
        layout = Format(f"(I2,{text:40})").layout("I" + "F" * len(values))
        cards = [""] * layout.records
        for field, value in zip(layout.fields[1:], values, strict=True):
            if value is not None:
                number, implied = (
                    rebuilding.punched_number(value, max(field.width, 20)),
                    value.scaleb(field.decimals),
                )
                if len(number) > field.width:
                    fits = implied == int(implied) and len(str(int(implied))) <= field.width
                    number = (
                        str(int(implied))
                        if fits
                        else rebuilding.punched_number(value, max(field.width, 6))[: field.width]
                    )
                card = cards[field.record].ljust(field.end)
                cards[field.record] = card[: field.start] + number.rjust(field.width) + card[field.end :]
        yield from cards


def _synthetic(pages: Pages, variables: int) -> list[list[Decimal]]:
    lines = [_POINTS_NUMBER.sub("", line) for line in pages.first(captions.SYNTHETIC)[1:]]
    rows = rebuilding.table_rows(lines, lambda line: ocr_numbers.exponent_numbers(line, 6))
    values = [value for row in rows for value in row]
    return [values[k : k + variables] for k in range(0, len(values) - variables + 1, variables)]


def _group_cards(pages: Pages, control: Control) -> Iterator[str]:
    if control.rankings in (1, 3):
        yield from punched("(I2,99I3)", *(pages.whole_numbers(captions.FORWARD) or [0, 1, control.variables]))
    if control.rankings in (2, 3):
        yield from punched("(I2,99I3)", *(pages.whole_numbers(captions.BACKWARD) or [1, control.variables]))


def _problem(pages: Pages, scan: bool) -> tuple[list[str], bool]:
    """Return a problem's cards, and whether the printout shows its control card."""
    table, in_e_format = pages.rows()
    products, variables = _products(pages, table, scan), len(table[0]) - 1
    original = variables - len(products)
    synthetic, selected = _synthetic(pages, original), pages.whole_numbers(captions.SELECTED)
    printed = _printed_control(pages)
    try:
        control = printed and printed._replace(
            format=printed.format.replace("O", "0") if scan else printed.format
        )
        if control:
            list(_point_cards(control, [None] * (original + 1)))
    except FormatError:
        control = None
    control = control or _inferred_control(pages, variables, len(products), in_e_format, len(synthetic))
    reruns = pages.selections("HAND", variables)
    control = control._replace(
        original_variables=original,
        product_terms=len(products),
        reruns=len(reruns),
        synthetic_points=len(synthetic),
        selected_points=len(selected),
        on_tape=0,
    )
    tolerances = [
        rebuilding.punched_number(value, 9)
        for value in (control.printing_tolerance, control.rejection_tolerance)
    ]
    cards = [
        pages.title[:80],
        *punched(CONTROL_CARD, *map(str, control[:_COUNTS]), *tolerances, control.format),
    ]
    cards += product_cards(products)
    cards += _group_cards(pages, control)
    if selected:
        cards += punched("(20I4)", *selected)
    for point in synthetic:
        cards += _point_cards(control, [None, *point])
    for row in rebuilding.cleaned([[row[-1], *row[:original]] for row in table], scan):
        cards += _point_cards(control, list(row))
    if variables > MOST_VARIABLES or len(table) > MOST_POINTS:
        cards.insert(0, NO_LIMITS_CARD)
    return [*cards, "99", *reruns], printed is not None


def rebuilt(printout: PrintedLines, scan: bool) -> Rebuilt:
    found = [_problem(pages, scan) for pages in problems(printout)]
    if not found:
        raise NotEchoedError("it lacks the pages of data")
    cards = [NO_LIMITS_CARD] if any(NO_LIMITS_CARD in own for own, _ in found) else []
    guesses = []
    for own, is_printed in found:
        if not is_printed:
            guesses.append(Guess(_GUESSED, len(cards) + 1, (1, 21)))
        cards += (card for card in own if card != NO_LIMITS_CARD)
    return Rebuilt(cards, guesses)
