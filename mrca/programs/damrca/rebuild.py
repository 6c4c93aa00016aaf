"""A DA-MRCA deck from its printout. Where the first page is lost, the others show most of what it said."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import combinations_with_replacement, zip_longest
from math import prod

from mrca.cards.fields import card_layout
from mrca.formats import FormatError
from mrca.numerals import ocr
from mrca.numerals.glyphs import count_digits, folded, is_mostly_digits, plain, squeezed
from mrca.numerals.spelling import E_FRACTION
from mrca.programs import rebuilding
from mrca.programs.damrca.job import REPORTS_TOLERANCES, Control
from mrca.programs.damrca.punch import CONTROL_CARD, product_cards
from mrca.programs.damrca.reader import FACTORS, MOST_POINTS, MOST_VARIABLES
from mrca.programs.punching import NO_LIMITS_CARD, punched
from mrca.programs.rebuilding import Guess, NotEchoedError, PrintedLines, Rebuilt

# Reading the pages of each problem. These captions open their sections.

_CONTROL = "IR IS NR MVP NDR MVPL NPE NDPO TAPE IVORGO NFD IBID"
_PRODUCTS, _FORWARD = "PRODUCT TERM DESCRIPTIONS", "IQ MI NJ(I),I=1,2,....,MI"
_BACKWARD, _SELECTED = "MB LOT(I),I=1,2,....,MB", "NUMBERS OF SELECTED INPUT DESIGN POINTS"
SUMS, _SELECTION = "SUMMATION MATRIX", "INDEPENDENT VARIABLE SELECTION ("
_ERRORS = "ITEM NUMBER PREDICTED VALUE AND PREDICTION ERROR"
_SYNTHETIC, _PREDICTIONS = "SYNTHETIC DESIGN POINTS...", "AND PREDICTION STANDARD DEVIATION FOR"
_INVERSION = "EVALUATION TIME ="
_PAGES_OF_A_RUN = 4
_CAPTIONS = (
    _CONTROL,
    _PRODUCTS,
    _FORWARD,
    _BACKWARD,
    _SELECTED,
    SUMS,
    _SELECTION,
    _ERRORS,
    _SYNTHETIC,
    _PREDICTIONS,
    _INVERSION,
)


def _in_e_format(line: str) -> list[Decimal]:
    return ocr.exponent_numbers(line, 8)


def _in_f_format(line: str) -> list[Decimal]:
    return ocr.fixed_numbers(line, 6)


def _likeliest_digits(lines: list[str], length: int) -> str:
    """Return a run's selection as most of its pages show it, among those with the right number of digits."""
    readings = [
        re.sub("[^1]", "0", folded(squeezed(line.rpartition(")")[2]))) for line in lines[:_PAGES_OF_A_RUN]
    ]
    whole = Counter(digits for digits in readings if len(digits) == length)
    return whole.most_common(1)[0][0] if whole else readings[0][-length:].rjust(length, "0")


@dataclass
class _Pages:
    """Each section is a caption's line, with the lines up to the next caption.

    `data` are the lines of numbers before the summation matrix.
    """

    title: str = ""
    sections: list[tuple[str, list[str]]] = field(default_factory=list)
    data: list[str] = field(default_factory=list)

    def first(self, caption: str) -> list[str]:
        return next((lines for found, lines in self.sections if found == caption), [])

    def whole_numbers(self, caption: str) -> list[int]:
        lines = [line for line in self.first(caption)[1:] if "." not in line and is_mostly_digits(line)]
        return [number for line in lines for number in ocr.whole_numbers(line.replace("/", " "))]

    def selections(self, kind: str, variables: int) -> list[str]:
        """Return the selection of each run of a kind. A run starts with a matrix inversion."""
        runs: list[list[str]] = []
        following = [caption for caption, _ in self.sections[1:]]
        for (caption, lines), then in zip_longest(self.sections, following):
            if caption == _SELECTION and then == _INVERSION:
                runs.append([])
            if caption == _SELECTION and runs:
                runs[-1].append(lines[0])
        return [_likeliest_digits(lines, variables + 1) for lines in runs if f"({kind}" in squeezed(lines[0])]

    def rows(self) -> tuple[list[list[Decimal]], bool]:
        """Return the data, and whether they are in E format. Only a full line goes on in the next."""
        with_exponents = [line for line in self.data if _in_e_format(line) or E_FRACTION.search(line)]
        in_e_format = len(with_exponents) > len(self.data) / 2
        read = rebuilding.table_rows(self.data, _in_e_format if in_e_format else _in_f_format, numbered=True)
        lines = [line for line in read if line]
        sums = sum(map(len, rebuilding.table_rows(self.first(SUMS), _in_e_format)))
        counts = Counter(map(len, lines))
        per_line = 7 if in_e_format else 9
        if counts[per_line] > len(lines) / 4:  # a row takes several lines, so the matrix must show its width
            width = round(sums**0.5) - 1
        else:
            width = max(counts, key=counts.__getitem__, default=0)
        if width < 2:
            raise NotEchoedError("it does not list the data")
        span = -(-width // per_line)
        rows = [[value for line in lines[k : k + span] for value in line] for k in range(0, len(lines), span)]
        return rebuilding.as_table(rows, width), in_e_format


def _is_data(text: str) -> bool:
    return (
        count_digits(text) > 12
        and 2 * count_digits(text) > len(squeezed(text))
        and bool(re.search("[0-9]{4}", text))
    )


def _is_row(pages: _Pages, text: str, above: str) -> bool:
    """Tell whether a line is a row of data. One with few digits must follow the title or another row."""
    if pages.first(SUMS) or len(pages.first(_CONTROL)) == 1:
        return False
    is_in_place = above.split() == plain(pages.title).split() or [above] == pages.data[-1:]
    return _is_data(text) or bool(rebuilding.typed_numbers(text) and ("." in text or is_in_place))


def _problems(printout: PrintedLines) -> Iterator[_Pages]:
    """A problem starts with its control card; in an excerpt, with its data."""
    pages, titles = _Pages(), Counter[str]()
    for k, text in enumerate(printout.texts):
        caption, above = ocr.caption_in(text, _CAPTIONS), printout.texts[k - 1] if k else ""
        if caption == _CONTROL and pages.first(SUMS):
            yield pages
            pages, titles = _Pages(), Counter()
        if (
            caption in (_CONTROL, SUMS, _ERRORS)
            and above
            and not ocr.caption_in(above, _CAPTIONS)
            and not _is_data(above)
            and [above] != pages.data[-1:]
        ):
            titles[printout.originals[k - 1].strip()] += 1
            pages.title = titles.most_common(1)[0][0]
        if caption:
            pages.sections.append((caption, [text]))
        elif _is_row(pages, text, above):
            pages.data.append(text)
        elif pages.sections:
            pages.sections[-1][1].append(text)
    if pages.first(SUMS):
        yield pages


# Punching the cards of a problem.

_COUNTS = 12  # whole numbers at the start of the control card
# An inferred product term has at most this many factors, taken from this many of the first variables.
_HIGHEST_DEGREE, _MOST_COMBINED = 4, 12
_TOLERANCES = re.compile(rf"(?:[0-9]?{E_FRACTION.pattern}(?: +|\Z)){{2}}")
_POINTS_NUMBER = re.compile(r"^ *\( *[0-9]+\)")
_GUESSED = "the first page is not there, so the options, the FORMAT and the tolerances are inferred"


def _is_product(table: list[list[Decimal]], column: int, factors: tuple[int, ...]) -> bool:
    """Tell whether a column is this product in most rows, or roughly so in a third that are not round."""
    residuals = [(abs(prod(row[k - 1] for k in factors) - row[column]), row[column]) for row in table]
    near = sum(residual <= abs(value) / 10**5 + Decimal("2E-6") for residual, value in residuals)
    rough = sum(
        residual <= abs(value) / 10**4 and rebuilding.decimals_of(value) > 2 for residual, value in residuals
    )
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


def _products(pages: _Pages, table: list[list[Decimal]], scan: bool) -> list[tuple[int, ...]]:
    numbers = pages.whole_numbers(_PRODUCTS)
    printed = [tuple(numbers[k : k + FACTORS]) for k in range(0, len(numbers), FACTORS)]
    first = len(table[0]) - 1 - len(printed)
    is_sound = first > 0 and all(0 <= k <= first + n for n, term in enumerate(printed) for k in term)
    if pages.first(_CONTROL) and is_sound:
        holds = (_is_product(table, first + n, tuple(filter(None, term))) for n, term in enumerate(printed))
        if not scan or (printed and all(holds)):
            return printed
    return _inferred_products(table)


def _printed_control(pages: _Pages) -> Control | None:
    words = " ".join(pages.first(_CONTROL)[1:2]).split(maxsplit=_COUNTS)
    counts = ocr.whole_numbers(" ".join(words[:_COUNTS]))
    if len(counts) != _COUNTS:
        return None
    if typed := _TOLERANCES.match(words[-1]):
        tolerances, text = rebuilding.typed_numbers(typed[0]), words[-1][typed.end() :]
    else:
        tolerances = ocr.exponent_numbers(words[-1], 3)
        text = re.split(r"[EF][-+][0-9O]{2}", words[-1], maxsplit=2)[-1]
    if len(tolerances) < 2:
        return None
    return Control._make([*counts, *tolerances[:2], text.strip()])


def _inferred_control(
    pages: _Pages, variables: int, terms: int, in_e_format: bool, synthetic: int
) -> Control:
    lines = [line for _, section in pages.sections for line in section]
    tolerances = list(map(Decimal, REPORTS_TOLERANCES))
    for k, mark in enumerate(("(1)", "(2)")):
        quoted = (
            ocr.fixed_numbers(line.partition(mark)[2], 8) for line in lines if mark in line and "=" in line
        )
        tolerances[k] = next((abs(values[0]) for values in quoted if values and values[0]), tolerances[k])
    rankings = bool(pages.selections("IVOR", variables)) + 2 * bool(pages.selections("BIVOR", variables))
    errors_again = sum(caption == _ERRORS for caption, _ in pages.sections) > 1
    predict_line = "LINE" in "".join(pages.first(_PREDICTIONS)[:1])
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


def _field_text(value: Decimal, width: int, decimals: int) -> str:
    """Spell a value for a field. Where a decimal point does not fit, it is implied if that loses nothing."""
    number = rebuilding.punched_number(value, max(width, 20))
    if len(number) <= width:
        return number
    implied = value.scaleb(decimals)
    if implied == int(implied) and len(str(int(implied))) <= width:
        return str(int(implied))
    return rebuilding.punched_number(value, max(width, 6))[:width]


def _point_cards(control: Control, row: list[Decimal | None]) -> Iterator[str]:
    """Punch a point by the deck's own FORMAT. A value of None leaves its field blank."""
    text, per_read = control.point_format
    for first in range(0, len(row), per_read):
        values = row[first : first + per_read]
        layout = card_layout(f"(I2,{text:40})", "I" + "F" * len(values))
        cards = [""] * layout.records
        for place, value in zip(layout.fields[1:], values, strict=True):
            if value is not None:
                number = _field_text(value, place.width, place.decimals)
                card = cards[place.record].ljust(place.end)
                cards[place.record] = card[: place.start] + number.rjust(place.width) + card[place.end :]
        yield from cards


def _synthetic(pages: _Pages, variables: int) -> list[list[Decimal]]:
    lines = [_POINTS_NUMBER.sub("", line) for line in pages.first(_SYNTHETIC)[1:]]
    rows = rebuilding.table_rows(lines, lambda line: ocr.exponent_numbers(line, 6))
    values = [value for row in rows for value in row]
    return [values[k : k + variables] for k in range(0, len(values) - variables + 1, variables)]


def _group_cards(pages: _Pages, control: Control) -> Iterator[str]:
    if control.rankings in (1, 3):
        yield from punched("(I2,99I3)", *(pages.whole_numbers(_FORWARD) or [0, 1, control.variables]))
    if control.rankings in (2, 3):
        yield from punched("(I2,99I3)", *(pages.whole_numbers(_BACKWARD) or [1, control.variables]))


def _problem(pages: _Pages, scan: bool) -> tuple[list[str], bool]:
    """Return a problem's cards, and whether the printout shows its control card."""
    table, in_e_format = pages.rows()
    products, variables = _products(pages, table, scan), len(table[0]) - 1
    original = variables - len(products)
    synthetic, selected = _synthetic(pages, original), pages.whole_numbers(_SELECTED)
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
    found = [_problem(pages, scan) for pages in _problems(printout)]
    if not found:
        raise NotEchoedError("it lacks the pages of data")
    cards = [NO_LIMITS_CARD] if any(NO_LIMITS_CARD in own for own, _ in found) else []
    guesses = []
    for own, is_printed in found:
        if not is_printed:
            guesses.append(Guess(_GUESSED, len(cards) + 1, (1, 21)))
        cards += (card for card in own if card != NO_LIMITS_CARD)
    return Rebuilt(cards, guesses)
