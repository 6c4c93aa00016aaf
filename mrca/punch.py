"""`mrca punch`: from a spreadsheet to a new deck.

`read_table` reads the chosen columns, as spreadsheets and R save them. What could be read in two ways is
refused, or draws a warning. `transformed` may then change a column. Each program's own `punch` module lays
out the cards, and `proofread` checks the deck.
"""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Context, Decimal
from typing import NamedTuple

from mrca.cards.files import parse_deck
from mrca.cards.options import Options
from mrca.cards.reading import RefusedError, number
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Place, Report, counted
from mrca.machines.modern import PRECISE
from mrca.media.encodings import decode, name_of, read_bytes
from mrca.numerals.numbers import last_place
from mrca.numerals.spelling import WITH_THOUSANDS
from mrca.programs.context import over_observations
from mrca.programs.punching import Column, CsvTable, RequestError, named_numbers, number_in_flag, positions_of
from mrca.regression.formula_parser import parse
from mrca.regression.formulas import Formulas, Symbol, evaluate

# Splitting the text into rows of cells, each under its heading.

_DELIMITERS = ";\t,| "  # blanks last, since they also stand inside the cells of the others
_ROWS_BEFORE_HEADER = 50
_RULE = re.compile(r"[-=:+| ]*(?:---|===)[-=:+| ]*\Z")
_FENCE = re.compile(r"(?:```|~~~)[`~]* *\w*\Z")  # Markdown puts one above and below a block of text
_NUMERAL = re.compile(r"[-+]?[0-9.,]+(?:E[-+]?[0-9]+)?\Z", re.IGNORECASE)
_STARTS_A_NUMBER = re.compile(r"\W*[0-9]")


class _TableRow(NamedTuple):
    line: int
    cells: list[str]


class _Sheet(NamedTuple):
    title: str
    delimiter: str
    header: _TableRow
    body: list[_TableRow]


def _rows(text: str, delimiter: str, name: str) -> list[_TableRow]:
    """Return the rows that are not empty, a ruled line or a fence."""
    if delimiter == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [_TableRow(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise DeckError(Place(name, reader.line_num), f"this is not CSV: {error}") from None
    return [
        row
        for row in rows
        if any(row.cells)
        and not row.cells[0].lower().startswith("sep=")
        and not _FENCE.match("".join(row.cells))
        and not all(_RULE.match(cell) for cell in row.cells if cell)
    ]


def _find_header(text: str, name: str, wanted: Sequence[str]) -> _Sheet:
    """The header is the first row that has all the wanted names."""

    def names_in(row: _TableRow) -> int:
        return sum(bool(positions_of(column, row.cells)) for column in wanted)

    nearest: list[str] = []
    best = (-1, False, 0)
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter, name)
        for index, row in enumerate(rows[:_ROWS_BEFORE_HEADER]):
            # In a file split at blanks, a title such as "yield against heat" has the wanted names too.
            is_title = delimiter == " " and len(wanted) in map(names_in, rows[index + 1 : index + 2])
            if names_in(row) == len(wanted) and not is_title:
                title = " ".join(filter(None, rows[0].cells)) if index else ""
                return _Sheet(title, delimiter, row, rows[index + 1 :])
            score = names_in(row), delimiter != " ", sum(cell[:1].isalpha() for cell in row.cells)
            if score > best:
                best, nearest = score, row.cells
    missing = next((column for column in wanted if not positions_of(column, nearest)), wanted[0])
    raise DeckError(
        Place(name), f'there is no column "{missing}"; the header seems to be: {", ".join(nearest)[:300]}'
    )


def _with_row_names(sheet: _Sheet, text: str, name: str, report: Report) -> _Sheet:
    """R's write.table starts each row with its name, and puts no heading over the names."""
    header, body = sheet.header, sheet.body
    firsts = [row.cells[0] for row in body]
    if any(len(row.cells) != len(header.cells) + 1 for row in body) or len(set(firsts)) < len(body):
        return sheet
    lines = text.split("\n")
    are_quoted = all(lines[row.line - 1].startswith('"') for row in body)
    # A separator after each row looks the same, unless the names are R's own quoted numbers.
    if not any(row.cells[-1] for row in body) and not (are_quoted and all(map(str.isdigit, firsts))):
        return sheet
    if not (are_quoted and all(lines[row.line - 1].count('"') < 2 * len(row.cells) for row in body)):
        # Bare numbers before a comma could be the whole parts of numbers with decimal commas.
        are_numbers = sheet.delimiter != "," and all(first.isdigit() for first in firsts)
        if not (all(row.cells[-1] for row in body) and (are_numbers or not any(map(_NUMERAL.match, firsts)))):
            return sheet
        are_quoted = False
    message = "the header is one cell short, so each row's first cell is taken for its name, as R writes it"
    (report.note if are_quoted else report.warn)(Place(name, header.line), message)
    return sheet._replace(header=_TableRow(header.line, ["", *header.cells]))


def _check_widths(sheet: _Sheet, name: str, needed: int, report: Report) -> None:
    headings = sheet.header.cells
    named = max(k for k, cell in enumerate(headings, 1) if cell)
    for line, cells in sheet.body:
        is_long = len(cells) > len(headings) and any(cells[named:])
        if is_long or (sheet.delimiter == " " and len(cells) < len(headings)):
            cause = {",": "a stray comma?", " ": "between blanks, no cell can be empty or hold a blank"}
            raise DeckError(
                Place(name, line, f"row {line}"),
                f"the row has {counted(len(cells), 'cell')}, but the header has {len(headings)}; "
                + cause.get(sheet.delimiter, "a stray separator, or a column with no heading?"),
            )
        if needed <= len(cells) < named:
            report.warn(
                Place(name, line, f"row {line}"),
                f"the row has {counted(len(cells), 'cell')}, but the header has {named}; "
                "unless the last ones are missing, its values stand under the wrong headings",
            )


def _without_units(sheet: _Sheet, name: str, report: Report) -> _Sheet:
    """Leave out the row under the header if none of its cells even starts like a number."""
    line, cells = sheet.body[0]
    if len(sheet.body) == 1 or any(map(_STARTS_A_NUMBER.match, cells)):
        return sheet
    report.warn(
        Place(name, line, f"row {line}"), "this row has no number; it is taken for units, and left out"
    )
    return sheet._replace(body=sheet.body[1:])


def _read_sheet(text: str, name: str, wanted: Sequence[str], report: Report) -> _Sheet:
    sheet = _find_header(text, name, wanted)
    for heading in wanted:
        if len(positions_of(heading, sheet.header.cells)) > 1:
            raise DeckError(Place(name, sheet.header.line), f'two columns are named "{heading}"')
    if not sheet.body:
        raise DeckError(Place(name, sheet.header.line), "no data follow the header")
    sheet = _with_row_names(_without_units(sheet, name, report), text, name, report)
    needed = 1 + max(positions_of(heading, sheet.header.cells)[0] for heading in wanted)
    _check_widths(sheet, name, needed, report)
    return sheet


# Numbers such as -9999, which data files use where a value is missing.

# Nines, as in -99, 999.9 and -9.999; and the codes of surveys, well logs, 16-bit files and netCDF.
_CODE = re.compile(r"-9|-?9{2,}(?:\.9+)?|-9\.9{2,}|-?9{3,}8|-8{3,}|-7{3,}|-999\.25|-?3276[78]|-?10{20,}")
_USUAL_CODE = re.compile(r"-9{3,}(?:\.9+|\.25)?")


def _digits(value: Decimal) -> str:
    text = f"{value:f}" if abs(value.adjusted()) < 40 else ""
    return text.rstrip("0").rstrip(".") if "." in text else text


def _missing_codes(values: Sequence[Decimal]) -> Iterator[Decimal]:
    """Yield each value of a column that looks like a code, and stands apart from the other values.

    99 is a datum among 60 to 95, but not among 1 to 7. -999 and its like need only be the lowest, or recur.
    """
    codes = {value for value in set(values) if _CODE.fullmatch(_digits(value))}
    others = [value for value in values if value not in codes]
    for code in sorted(codes):
        is_usual = bool(_USUAL_CODE.fullmatch(_digits(code)))
        is_far = others and max(min(others) - code, code - max(others)) > max(others) - min(others)
        if is_far or (is_usual and (not others or code < min(others) or values.count(code) > 1)):
            yield code


# Rows that sum up the others, and are no observations.

_TOTAL = re.compile(r"\b(?:(?:sub|grand)?tota(?:ls?|le|al|ux)|sum|summe|somme|suma|gesamt)\b", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(?:mean|average|avg|median|min|max|minimum|maximum|count|sd|std|stdev|mittelwert|moyenne)[.:]?\Z",
    re.IGNORECASE,
)
_FOOT = 6  # only in this many last rows is a word such as Average taken for a label, and not for a datum
_FEWEST_SUMMED = 3


def _figure(row: _TableRow, position: int) -> Decimal | None:
    with suppress(RefusedError, IndexError):
        return number(row.cells[position].replace(",", "."))
    return None


class _Sums:
    def __init__(self, positions: Sequence[int]) -> None:
        self.totals = dict.fromkeys(positions, Decimal(0))
        self.count = 0

    def add(self, row: _TableRow) -> None:
        self.count += 1
        for position in self.totals:
            self.totals[position] += _figure(row, position) or 0

    def agreeing(self, row: _TableRow, or_mean: bool) -> int:
        """Count the columns in which the row has the sum, or perhaps the mean, to its last digit."""
        found = 0
        for position, total in self.totals.items():
            if self.count > 1 and (figure := _figure(row, position)):
                summaries = [total, total / self.count] if or_mean else [total]
                found += any(abs(figure - summary) <= last_place(figure) / 2 for summary in summaries)
        return found


def _without_totals(
    body: list[_TableRow], positions: Sequence[int], name: str, report: Report
) -> list[_TableRow]:
    """Leave out each row whose label and figures both show it to be a total. Either alone is warned of."""
    kept = []
    everything, group = _Sums(positions), _Sums(positions)
    for k, row in enumerate(body):
        labels = [cell for cell in row.cells if cell[:1].isalpha()] or [""]
        words = next(filter(_TOTAL.search, labels), labels[0])
        is_in_foot = k >= len(body) - _FOOT
        is_statistic = is_in_foot and bool(_STATISTIC.match(words))
        place = Place(name, row.line, f"row {row.line}")
        if _TOTAL.search(words) or is_statistic:
            filled = sum(_figure(row, position) is not None for position in positions)
            if filled and filled in (
                everything.agreeing(row, is_statistic),
                group.agreeing(row, is_statistic),
            ):
                report.warn(place, f'"{words}" sums up the rows above it, and is left out')
                group = _Sums(positions)
                continue
            report.warn(place, f'"{words}" is fitted as an observation; delete the row if it sums up others')
        elif is_in_foot and k >= _FEWEST_SUMMED and everything.agreeing(row, False) == len(positions):
            report.warn(
                place, "this row is the sum of those above it, and is fitted; delete it if it is a total"
            )
        kept.append(row)
        everything.add(row)
        group.add(row)
    return kept


# Reading the numbers in the wanted columns.

_MISSING = frozenset(["", "NA", "N/A", "#N/A", "<NA>", "NAN", "NULL", ".", "-", "?"])
_ROWS_NAMED = 10
_Observations = dict[Place, list[str]]


def read_table(path: str, y: str, x: Sequence[str], report: Report, drop_missing: bool) -> CsvTable:
    name, wanted = name_of(path), [y, *x]
    sheet = _read_sheet(decode(read_bytes(path), name), name, wanted, report)
    positions = [positions_of(column, sheet.header.cells)[0] for column in wanted]
    columns = [Column(sheet.header.cells[k], []) for k in positions]
    rows = {
        Place(name, line, f"row {line}"): [cells[k] if k < len(cells) else "" for k in positions]
        for line, cells in _without_totals(sheet.body, positions, name, report)
    }
    rows = _complete(rows, columns, drop_missing, report)
    decimal_commas = _has_decimal_commas(rows, sheet.delimiter, report)
    for place, row in rows.items():
        for column, text in zip(columns, row, strict=True):
            try:
                column.values.append(_value(text, decimal_commas))
            except RefusedError as refusal:
                raise DeckError(_cell(place, column), str(refusal)) from None
    for column in columns:
        _warn_of_codes(column, list(rows), report)
    return CsvTable(sheet.title, columns[0], columns[1:], list(rows))


def _warn_of_codes(column: Column, rows: list[Place], report: Report) -> None:
    for code in _missing_codes(column.values):
        coded = [row for row, value in zip(rows, column.values, strict=True) if value == code]
        also = f", here and in {counted(len(coded) - 1, 'more row')}" if coded[1:] else ""
        report.warn(
            _cell(coded[0], column),
            f"{code} may stand for a missing value, but is punched as a datum{also}; "
            "if it does, replace it with NA and give --drop-missing",
        )


def _cell(row: Place, column: Column) -> Place:
    return row.named(f'{row.role}, column "{column.name}"')


def _complete(
    rows: _Observations, columns: list[Column], drop_missing: bool, report: Report
) -> _Observations:
    complete = {place: row for place, row in rows.items() if _MISSING.isdisjoint(map(str.upper, row))}
    lacking = [place for place in rows if place not in complete]
    if not lacking:
        return rows
    count = f"{counted(len(lacking), 'row')} of {len(rows)}"
    if not (drop_missing and complete):
        column, text = next(
            (c, t) for c, t in zip(columns, rows[lacking[0]], strict=True) if t.upper() in _MISSING
        )
        cause = f'"{text}" is not a number, but a missing value' if text else "the value is missing"
        advice = f"--drop-missing leaves out such rows, here {count}" if complete else "every row lacks one"
        raise DeckError(_cell(lacking[0], column), f"{cause}; {advice}")
    lines = ", ".join(str(place.card) for place in lacking[:_ROWS_NAMED])
    more = ", ..." if lacking[_ROWS_NAMED:] else ""
    report.note(Place(lacking[0].file), f"left out for a missing value: {count} ({lines}{more})")
    return complete


def _has_decimal_commas(rows: _Observations, delimiter: str, report: Report) -> bool:
    def marked(mark: str) -> list[tuple[Place, str]]:
        return [(place, text) for place, row in rows.items() for text in row if mark in text]

    def could_be_thousands(mark: str) -> bool:
        return all(WITH_THOUSANDS.fullmatch(text.replace(mark, ",")) for _, text in marked(mark))

    if delimiter != ";":
        return not could_be_thousands(",")
    commas, points = marked(","), marked(".")
    if points and could_be_thousands("."):
        place, text = points[0]
        report.warn(Place(place.file), f'points as in "{text}" are read as decimal points, not as thousands')
    if commas and could_be_thousands(","):
        place, text = commas[0]
        report.warn(
            place, f'the comma in "{text}" is ambiguous; it is read as a decimal comma, not as thousands'
        )
    return bool(commas)


def _value(text: str, decimal_commas: bool) -> Decimal:
    if ("." if decimal_commas else ",") in text:
        raise RefusedError(
            f'"{text}" may have a thousands separator; save the numbers without any, with one kind of point'
        )
    return number(text.replace(",", "."))


def with_new_points(table: CsvTable, points: Sequence[str]) -> CsvTable:
    """Add the points of `--predict`, each of which gives every x as NAME=VALUE."""
    rows = [named_numbers("--predict", point, [column.name for column in table.x]) for point in points]
    return table._replace(
        x=[column._replace(new_values=tuple(row[k] for row in rows)) for k, column in enumerate(table.x)],
        new_places=tuple(Place(f"--predict {point}") for point in points),
    )


# `--transform`: the ten transformations of a column that DA-MRCA's preprocessor MTRAN offered.

# Each transformation's formula, and the defaults of its constants. None means that a constant must be given.
_KINDS: dict[str, tuple[str, dict[str, int | None]]] = {
    "log": ("LOG(A+X)", {"A": 0}),
    "loglog": ("LOG(B+LOG(C+X))", {"B": 0, "C": 0}),
    "sqrt": ("SQRT(X)", {}),
    "reciprocal": ("1/(D+X)", {"D": 0}),
    "asin": ("ASIN(X)", {}),
    "asin-sqrt": ("2*ASIN(SQRT(X))", {}),
    "sin": ("SIN(X)", {}),
    "cos": ("COS(X)", {}),
    "scale": ("X/E", {"E": None}),
    "code": ("(X-MEAN)/RANGE", {}),
}
_KEPT = Context(prec=17)  # more than any of the machines, or a double, can hold


def _constants(kind: str, given: str) -> dict[str, Decimal]:
    defaults = _KINDS[kind][1]
    flag = f"--transform {kind}"
    values = [number_in_flag(flag, text) for text in given.split(",")] if given else list(defaults.values())
    if len(values) != len(defaults) or None in values:
        usage = f"{kind}:{','.join(defaults)}" if defaults else kind
        raise RequestError(f"--transform: this one is written {usage}")
    return {name: Decimal(value or 0) for name, value in zip(defaults, values, strict=True)}


def _transformed(
    column: Column, kind: str, constants: dict[str, Decimal], places: list[Place], report: Report
) -> Column:
    """The new points are transformed too, but the mean and the range are those of the observations."""
    formulas, values = Formulas(), PRECISE.array([*column.values, *column.new_values])
    count = len(column.values)
    observed = values[:count]
    formula = parse(_KINDS[kind][0], formulas, lambda name, _: Symbol(name))
    with PRECISE.running():
        known = {**constants, "MEAN": observed.sum() / count, "RANGE": observed.max() - observed.min()}
        exact = over_observations(
            lambda part: evaluate(
                formulas, [formula], PRECISE, lambda s: known.get(s.name, values[part]), len(values[part])
            )[0],
            *(len(values), places.__getitem__, f'in the {kind} transformation of "{column.name}"'),
        ).tolist()
    kept = list(map(_KEPT.plus, exact))
    remarks = []
    if kind == "code":
        remarks.append(f"its mean is {_KEPT.normalize(known['MEAN']):f} and its range {known['RANGE']}")
    if kept != exact:
        remarks.append(f"its values are rounded to {_KEPT.prec} digits")
    if remarks:
        report.note(Place(places[0].file), f'"{column.name}" is transformed by {kind}: {"; ".join(remarks)}')
    return column._replace(
        values=kept[:count], new_values=tuple(kept[count:]), transformations=(*column.transformations, kind)
    )


def transformed(table: CsvTable, setting: str, report: Report) -> CsvTable:
    """Apply one `--transform`, which is NAME=KIND or NAME=KIND:CONSTANTS. Without a name it means every x."""
    name, _, rest = setting.rpartition("=")
    kind, _, given = rest.strip().lower().partition(":")
    if kind not in _KINDS:
        raise RequestError(f'--transform: "{kind}" is not one of {", ".join(_KINDS)}')
    columns, constants = [table.y, *table.x], _constants(kind, given)
    chosen = positions_of(name, [column.name for column in columns]) if name else range(1, len(columns))
    if not chosen:
        raise RequestError(f'--transform: "{name}" is neither --y nor an --x')
    for k in chosen:
        columns[k] = _transformed(columns[k], kind, constants, [*table.places, *table.new_places], report)
    return table._replace(y=columns[0], x=columns[1:])


# Checking the new deck.


def proofread(deck: str, program: str, report: Report) -> None:
    """Put a new deck through its program's own reader, which knows every rule, and report what that finds."""
    for _ in prepare(parse_deck(deck.encode(), "the new deck"), Options(program), report).jobs():
        pass
