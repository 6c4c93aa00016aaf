"""What the pages of one DA-MRCA problem say of its cards."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import zip_longest

from mrca.numerals import ocr_numbers
from mrca.numerals.glyphs import count_digits, folded, is_mostly_digits, plain, squeezed
from mrca.programs import rebuilding
from mrca.programs.rebuilding import PrintedLines

CONTROL = "IR IS NR MVP NDR MVPL NPE NDPO TAPE IVORGO NFD IBID"
PRODUCTS, FORWARD = "PRODUCT TERM DESCRIPTIONS", "IQ MI NJ(I),I=1,2,....,MI"
BACKWARD, SELECTED = "MB LOT(I),I=1,2,....,MB", "NUMBERS OF SELECTED INPUT DESIGN POINTS"
SUMS, SELECTION = "SUMMATION MATRIX", "INDEPENDENT VARIABLE SELECTION ("
ERRORS = "ITEM NUMBER PREDICTED VALUE AND PREDICTION ERROR"
SYNTHETIC, PREDICTIONS = "SYNTHETIC DESIGN POINTS...", "AND PREDICTION STANDARD DEVIATION FOR"
_INVERSION = "EVALUATION TIME ="
_PAGES_OF_A_RUN = 4
_EXPONENT = re.compile(r"\.[0-9]+(?:E[-+ ]|[-+])[0-9]{2}\b")
_CAPTIONS = (
    CONTROL,
    PRODUCTS,
    FORWARD,
    BACKWARD,
    SELECTED,
    SUMS,
    SELECTION,
    ERRORS,
    SYNTHETIC,
    PREDICTIONS,
    _INVERSION,
)


def _in_e_format(line: str) -> list[Decimal]:
    return ocr_numbers.exponent_numbers(line, 8)


def _in_f_format(line: str) -> list[Decimal]:
    return ocr_numbers.fixed_numbers(line, 6)


def _likeliest_digits(lines: list[str], length: int) -> str:
    """Return a run's selection as most of its pages show it, among those with the right number of digits."""
    readings = [
        re.sub("[^1]", "0", folded(squeezed(line.rpartition(")")[2]))) for line in lines[:_PAGES_OF_A_RUN]
    ]
    whole = Counter(digits for digits in readings if len(digits) == length)
    return whole.most_common(1)[0][0] if whole else readings[0][-length:].rjust(length, "0")


@dataclass
class Pages:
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
        return [number for line in lines for number in ocr_numbers.whole_numbers(line.replace("/", " "))]

    def selections(self, kind: str, variables: int) -> list[str]:
        """Return the selection of each run of a kind. A run starts with a matrix inversion."""
        runs: list[list[str]] = []
        following = [caption for caption, _ in self.sections[1:]]
        for (caption, lines), then in zip_longest(self.sections, following):
            if caption == SELECTION and then == _INVERSION:
                runs.append([])
            if caption == SELECTION and runs:
                runs[-1].append(lines[0])
        return [_likeliest_digits(lines, variables + 1) for lines in runs if f"({kind}" in squeezed(lines[0])]

    def rows(self) -> tuple[list[list[Decimal]], bool]:
        """Return the data, and whether they are in E format. Only a full line goes on in the next."""
        with_exponents = [line for line in self.data if _in_e_format(line) or _EXPONENT.search(line)]
        in_e_format = len(with_exponents) > len(self.data) / 2
        read = rebuilding.table_rows(self.data, _in_e_format if in_e_format else _in_f_format, numbered=True)
        lines = [line for line in read if line]
        sums = sum(map(len, rebuilding.table_rows(self.first(SUMS), _in_e_format)))
        counts = Counter(map(len, lines))
        per_line = 7 if in_e_format else 9
        width = (
            round(sums**0.5) - 1
            if counts[per_line] > len(lines) / 4
            else counts.most_common(1)[0][0]
            if counts
            else 0
        )
        if width < 2:
            raise rebuilding.NotEchoedError("it does not list the data")
        span = -(-width // per_line)
        rows = [[value for line in lines[k : k + span] for value in line] for k in range(0, len(lines), span)]
        return rebuilding.as_table(rows, width), in_e_format


def _is_data(text: str) -> bool:
    return (
        count_digits(text) > 12
        and 2 * count_digits(text) > len(squeezed(text))
        and bool(re.search("[0-9]{4}", text))
    )


def _is_row(pages: Pages, text: str, above: str) -> bool:
    """Tell whether a line is a row of data. One with few digits must follow the title or another row."""
    if pages.first(SUMS) or len(pages.first(CONTROL)) == 1:
        return False
    is_in_place = above.split() == plain(pages.title).split() or [above] == pages.data[-1:]
    return _is_data(text) or bool(rebuilding.typed_numbers(text) and ("." in text or is_in_place))


def problems(printout: PrintedLines) -> Iterator[Pages]:
    """A problem starts with its control card; in an excerpt, with its data."""
    pages, titles = Pages(), Counter[str]()
    for k, text in enumerate(printout.texts):
        caption, above = ocr_numbers.caption_in(text, _CAPTIONS), printout.texts[k - 1] if k else ""
        if caption == CONTROL and pages.first(SUMS):
            yield pages
            pages, titles = Pages(), Counter()
        if (
            caption in (CONTROL, SUMS, ERRORS)
            and above
            and not ocr_numbers.caption_in(above, _CAPTIONS)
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
