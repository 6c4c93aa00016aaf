"""An LSTSQR-1 deck from its printout, which shows the data only after their transformation."""

import math
import random
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

import numpy as np

from mrca.cards.splicing import digit_slips
from mrca.machines.hexadecimal import Short
from mrca.machines.ibm360 import IBM_360
from mrca.numerals import ocr
from mrca.numerals.glyphs import count_digits, folded, squeezed
from mrca.programs import rebuilding
from mrca.programs.lstsqr.job import Settings, Variable
from mrca.programs.lstsqr.listing import SPELLINGS
from mrca.programs.lstsqr.punch import degree_card, switch_card, text_card
from mrca.programs.punching import punched
from mrca.programs.rebuilding import Guess, NotEchoedError, PrintedLines, Rebuilt

# Mending a scanned table. Its estimates lie on one polynomial, so rows that OCR got right correct the others.

_SAMPLES = 200  # random sets of rows through which a polynomial is tried
_NEAR = 2e-6  # a row is on the curve if it misses by at most this share of the estimates' range
_SPARE_ROWS = 2  # a curve must pass through at least this many rows beyond those that define it


def _curve(xs: list[float], estimates: list[float], degree: int) -> Callable[[float], float] | None:
    """Return the polynomial through the most rows. The samples are seeded, so each run finds the same."""
    generator, tolerance = random.Random(0), _NEAR * float(np.ptp(estimates))
    best, most = None, degree + _SPARE_ROWS
    if len(xs) <= most:
        return None
    for _ in range(_SAMPLES):
        rows = generator.sample(range(len(xs)), degree + 1)
        if len({xs[k] for k in rows}) > degree:
            curve, _ = np.polynomial.Polynomial.fit(
                [xs[k] for k in rows], [estimates[k] for k in rows], degree, full=True
            )
            on_it = len(set(np.array(xs)[np.abs(curve(np.array(xs)) - estimates) <= tolerance]))
            if on_it > most:
                best, most = curve, on_it
    return (lambda x: float(best(x))) if best else None


def _on_the_curve(
    xs: Sequence[Decimal], estimates: Sequence[Decimal], degree: int
) -> list[tuple[Decimal, Decimal]]:
    """Return each x with its estimate. Off the curve, mend one digit of the x, or else the estimate."""
    floats = [list(map(float, column)) for column in (xs, estimates)]
    curve = _curve(floats[0], floats[1], degree) if degree and np.isfinite(floats).all() else None
    if curve is None:
        return list(zip(xs, estimates, strict=True))
    tolerance, rows = _NEAR * float(np.ptp(floats[1])), []
    for x, estimate in zip(xs, estimates, strict=True):
        readings = (x, *map(Decimal, digit_slips(f"{x:f}")))
        found = next(
            (other for other in readings if abs(curve(float(other)) - float(estimate)) <= tolerance), None
        )
        rows.append((x, Decimal(curve(float(x)))) if found is None else (found, estimate))
    return rows


# Reading the data sets, and punching their cards.

_FIRST, _DEGREE = "THE INDEPENDENT VARIABLE, IV, IS", "DV = SUM(A(I)*IV**I), I = 0,"
_ORIGIN, _COEFFICIENTS = "WITH A(0) = 0", "COEFFICIENT ESTIMATED ESTIMATED"
_DIGITS, _WIDTH = 12, 20
_PRINTED = Decimal("1E-11")  # the relative error of twelve digits
_SCANNED = Decimal("1E-7")  # the relative error of a number whose last few digits are misread
_SHORT = 7  # a number with fewer digits than this looks punched, and not computed
_Function = Callable[[float], float]
_FUNCTIONS: dict[int, tuple[_Function, _Function]] = {  # each transformation, and its inverse
    1: (float, float),
    2: (math.log, math.exp),
    3: (math.log10, lambda value: 10**value),
    4: (math.exp, math.log),
    5: (lambda x: math.exp(-x), lambda value: -math.log(value)),
    6: (math.sin, math.asin),
    7: (math.cos, math.acos),
    8: (math.sinh, math.asinh),
    9: (math.cosh, math.acosh),
}
# What is printed before VAR, and the transformation that it stands for.
_OPENINGS = {folded(text.partition("{")[0]): k for k, text in SPELLINGS.items() if k > 1}
_NOT_LISTED = "these points are not listed, and are taken for the earlier ones; others need --deck"
_PERIODIC = {6, 7}


@dataclass
class _DataSet:
    settings: Settings
    lines: list[str] = field(default_factory=list)  # of its table

    @cached_property
    def rows(self) -> list[list[Decimal]]:
        return rebuilding.table_rows(self.lines, lambda line: ocr.general_numbers(line, _DIGITS))


def _variables(line: str) -> list[Variable]:
    found, start = [], 0
    text = squeezed(line)
    for match in re.finditer(r"VAR(.)[*«#\"x]{1,3}(-?.)", text):
        before = folded(text[start : match.start()])
        transformation = next((k for opening, k in _OPENINGS.items() if before.endswith(opening)), 1)
        power = ocr.whole_numbers(match[2])
        found.append(Variable(2 if folded(match[1]) == "2" else 1, transformation, power[0] if power else 1))
        start = match.end()
    return found


def _halves(line: str) -> list[str]:
    """Split a line into the names of the two variables. A scan may have lost the blanks between them."""
    parts = re.split(r" {4,}", line.strip())
    if len(parts) == 2:
        return parts
    words = line.split()
    return [" ".join(words[: len(words) // 2]), " ".join(words[len(words) // 2 :])]


def _heading(printout: PrintedLines, k: int) -> Settings:
    """Read the settings from the page heading above line `k`, and from the three lines below it."""
    above = printout.originals[k - 1] if k else ""
    title = re.sub(r"^.*?19[0-9]{2}|PAGE +\S{1,2} *\Z", "", above).strip()
    variables = _variables(printout.texts[k + 1]) if printout.texts[k + 3 :] else []
    x, y = variables if len(variables) == 2 else (Variable(1), Variable(2))
    names = list(Settings().names)
    if printout.originals[k + 3 :]:
        names[x.number - 1], names[y.number - 1] = _halves(printout.originals[k + 3])
    return Settings(1, x, y, title, (names[0], names[1]))


def _is_row(line: str) -> bool:
    has_a_rows_digits = count_digits(line) > 2 * _DIGITS and not line.lstrip().startswith("A")
    return has_a_rows_digits or len(rebuilding.typed_numbers(line)) == 4


def _data_sets(printout: PrintedLines) -> list[_DataSet]:
    sets: list[_DataSet] = []
    in_table = False
    for k, text in enumerate(printout.texts):
        caption = ocr.caption_in(text, (_FIRST, _DEGREE, _ORIGIN, _COEFFICIENTS))
        if (
            caption == _FIRST
            and count_digits(text) < _SHORT
            and not re.search("DEVIATION|VARIANCE|FITTED", text)
        ):
            sets.append(_DataSet(_heading(printout, k)))
            in_table = True
        elif not sets:
            continue
        elif caption == _DEGREE and folded(printout.keys[k][-1]).isdigit():
            sets[-1].settings = sets[-1].settings._replace(degree=max(1, int(folded(printout.keys[k][-1]))))
        elif caption == _ORIGIN and in_table:
            sets[-1].settings = sets[-1].settings._replace(through_origin=True)
        elif caption == _COEFFICIENTS or "STATISTICS" in text:
            in_table = False
        elif in_table and _is_row(text):
            sets[-1].lines.append(text)
    return sets


def _transformed(variable: Variable, value: Decimal) -> Decimal:
    forward = _FUNCTIONS[variable.transformation][0]
    return Decimal(forward(float(value) ** variable.power))


def _unchopped(printed: Decimal) -> Decimal:
    """If an echo's twelve digits are those of an IBM 360's number, return the shortest datum that gives it.

    That machine chops a datum when it reads the card, and may lose another unit on the scratch file.
    """
    if len(printed.normalize().as_tuple().digits) < 10 or abs(printed.adjusted()) > 70:
        return printed
    held = IBM_360.nearest(printed)
    if Decimal(f"{held:.11e}") != printed:
        return printed
    unit = Decimal(2) ** Short.of(held).exponent
    return rebuilding.shortest(Decimal(held) + unit.copy_sign(printed), unit)


def _datum(variable: Variable, printed: Decimal) -> Decimal:
    """Return the shortest value that transforms into the printed one."""
    if (variable.transformation, variable.power) == (1, 1):
        return _unchopped(printed)
    powered = _FUNCTIONS[variable.transformation][1](float(printed))
    value = Decimal(math.copysign(abs(powered) ** (1 / (variable.power or 1)), powered))
    for digits in range(1, _DIGITS):
        short = Decimal(f"{value:.{digits - 1}e}")
        if abs(_transformed(variable, short) - printed) <= abs(printed) * _PRINTED:
            return short
    return rebuilding.shortest(value, abs(value) / 10**14)


def _by_difference(printed: Decimal, estimate: Decimal, error: Decimal) -> Decimal:
    """Choose between the printed DV and the estimate plus its error. A misread one has more digits."""
    if abs(estimate - error - printed) <= abs(error) / 100:
        return printed  # the error has lost its sign, or gained one
    total = rebuilding.shortest(estimate + error, abs(estimate) * _SCANNED)
    is_short = len(total.normalize().as_tuple().digits) < _SHORT
    return total if is_short and abs(total - printed) > abs(estimate) * _SCANNED else printed


def _are_short(values: list[Decimal]) -> bool:
    """Tell whether most values have a run of zeros among their digits, as punched data do."""
    digits = (f"{value:.{_DIGITS}f}".strip("-0.").ljust(_DIGITS, "0")[:_DIGITS] for value in values)
    return 2 * sum("0000" in text for text in digits) > len(values)


def _as_plainly_shown(data_set: _DataSet) -> Settings:
    """Undo a misread power: if a column's numbers are short and their roots are not, they were no powers."""
    variables = [data_set.settings.independent, data_set.settings.dependent]
    for k, variable in enumerate(variables):
        column = [row[k] for row in data_set.rows if len(row) == 4]
        if variable.power > 1 and variable.transformation == 1 and _are_short(column):
            roots = [abs(value) ** (1 / Decimal(variable.power)) for value in column]
            if not _are_short([rebuilding.shortest(root, root * _SCANNED / 100) for root in roots]):
                variables[k] = Variable(variable.number)
    return data_set.settings._replace(independent=variables[0], dependent=variables[1])


def _records(data_set: _DataSet, scan: bool) -> list[list[Decimal]]:
    """Return VAR1 and VAR2 of each point."""
    x, y = data_set.settings.independent, data_set.settings.dependent
    table = rebuilding.as_table(data_set.rows, 4)
    if scan:
        xs = [row[0] for row in table]
        xs = rebuilding.without_specks(xs) if (x.transformation, x.power) == (1, 1) else xs
        curve = _on_the_curve(xs, [row[2] for row in table], data_set.settings.degree)
        table = [
            [iv, _by_difference(dv, estimate, error)]
            for (iv, estimate), (_, dv, _, error) in zip(curve, table, strict=True)
        ]
    records = [{y.number: _datum(y, dv), x.number: _datum(x, iv)} for iv, dv, *_ in table]
    values = [[record.get(k, Decimal(1)) for k in (1, 2)] for record in records]
    if scan and (x.transformation, x.power, y.transformation, y.power) != (1, 1, 1, 1):
        values = [[rebuilding.shortest(value, abs(value) / 10**6) for value in row] for row in values]
    return rebuilding.cleaned(values, scan)


def _uses_again(data_set: _DataSet, earlier: list[list[Decimal]], scan: bool) -> bool:
    if not earlier or not data_set.rows:
        return bool(earlier)
    x, y = data_set.settings.independent, data_set.settings.dependent
    try:
        ours = [[_transformed(v, record[v.number - 1]) for v in (x, y)] for record in earlier]
    except (ValueError, ArithmeticError):
        return False
    return rebuilding.is_mostly(ours, [row[:2] for row in rebuilding.as_table(data_set.rows, 4)], scan)


def _commands(settings: Settings, earlier: Settings) -> Iterator[str]:
    texts = zip(
        ("TLE", "ONE", "TWO"), (settings.title, *settings.names), (earlier.title, *earlier.names), strict=True
    )
    for keyword, text, old in texts:
        if text.split() != old.split():
            yield text_card(keyword, f"{text.strip()[:40]:^40}")
    if settings.degree != earlier.degree:
        yield degree_card(settings.degree)
    for keyword, variable, old_variable in (
        ("IND", settings.independent, earlier.independent),
        ("DEP", settings.dependent, earlier.dependent),
    ):
        if variable != old_variable:
            yield from punched("(A3,1X,I1,1X,I1,1X,I2)", keyword, *variable)
    for keyword, switch, old_switch in (
        ("ZRO", settings.through_origin, earlier.through_origin),
        ("LST", settings.list_points, earlier.list_points),
    ):
        if switch != old_switch:
            yield switch_card(keyword, switch)


def rebuilt(printout: PrintedLines, scan: bool) -> Rebuilt:
    data_format = f"(2F{_WIDTH}.0)"
    cards, earlier = [text_card("FMT", data_format)], Settings()
    records: list[list[Decimal]] = []
    guesses = []
    for data_set in _data_sets(printout):
        if scan:
            data_set.settings = _as_plainly_shown(data_set)
        settings = data_set.settings._replace(list_points=bool(data_set.rows))
        # The first degree is always given, so that a misread one has a card to be mended on.
        cards += _commands(settings, earlier if records else earlier._replace(degree=0))
        if _uses_again(data_set, records, scan):
            if not data_set.rows:
                guesses.append(Guess(_NOT_LISTED, len(cards), (1, 3)))
            cards.append("OLD")
        elif not data_set.rows:
            raise NotEchoedError("its points were not listed")
        else:
            try:
                records = _records(data_set, scan)
            except ValueError:
                raise NotEchoedError("its points cannot be read") from None
            texts = [rebuilding.punched_number(value, _WIDTH - 1) for record in records for value in record]
            if {settings.independent.transformation, settings.dependent.transformation} & _PERIODIC:
                guesses.append(
                    Guess("a sine or a cosine hides the angle; the smallest is taken", len(cards), (1, 3))
                )
            cards += ["NEW", *punched(data_format, *texts), "END"]
        earlier = settings
    if not records:
        raise NotEchoedError("it lacks the first page of a data set")
    return Rebuilt(cards, guesses)
