"""What every kind of printout tells of our figures. `Copy`, `Ink` and `Scan` each add their own evidence."""

from collections.abc import Mapping, Sequence, Set
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property
from typing import NamedTuple

from mrca.cards.splicing import field_text
from mrca.compare.align.alignment import Alignment, FigureMatch
from mrca.compare.evidence.continuity import Adjacent, adjacent_output
from mrca.compare.findings import Finding, Tolerance, Verdict
from mrca.compare.listings import OurFigure, OurListing
from mrca.foundation.diagnostics import Place
from mrca.numerals.glyphs import plain
from mrca.numerals.numbers import has_exponent, in_style_of, is_whole, last_place, value_of
from mrca.numerals.ocr import value_seen
from mrca.numerals.spelling import WITH_EXPONENT, mantissa_of


class Allowances(NamedTuple):
    """How far a figure may be from ours and still agree.

    The user may give a `tolerance`. `sensitivities` says how far each figure could be moved by a library
    function of the original machine whose code is lost, and which mrca can only approximate.
    """

    listing: OurListing
    tolerance: Tolerance
    sensitivities: Mapping[OurFigure, Decimal]

    def around(self, figure: OurFigure, archived: Decimal, unit: Decimal) -> Decimal:
        sensitivity = self.sensitivities.get(figure, Decimal(0)) if self.sensitivities else Decimal(0)
        return max(self.tolerance.around(archived, unit), sensitivity) if any(self.tolerance) else sensitivity

    def _may_be_rounded(self, figure: OurFigure, text: str) -> bool:
        """Tell whether the original could have printed this figure with more or fewer digits than we do.

        Another site may have changed a built-in program's FORMAT, but a job's own FORMAT is exact. Only the
        digits of a NAMELIST, and the first digit of a number with an exponent, were up to the compiler.
        """
        if "." not in figure.text or ("." not in text and not is_whole(text)):
            return False
        if not self.listing.is_own(figure.line_index) or figure.line_index in self.listing.namelist_lines:
            return True
        # One compiler has a digit before the point where another has a zero, with as many decimals after it.
        ours, theirs = (len(mantissa_of(number).partition(".")[2]) for number in (figure.text, text))
        return has_exponent(figure.text) and has_exponent(text) and ours == theirs

    def cover(self, figure: OurFigure, text: str, instead: str | None = None) -> bool:
        """Tell whether a cleanly printed number agrees with ours, or with what another deck prints `instead`.

        Whole numbers must be equal.
        """
        ours, theirs = value_of(instead or figure.text), value_of(text)
        if ours is None or theirs is None:
            return False
        if is_whole(figure.text) and figure.text.startswith("0") and len(figure.text) > 2:
            return (instead or figure.text) == text  # digits such as 0110 are a selection of variables
        if ours == theirs or (is_whole(figure.text) and is_whole(text) and figure not in self.sensitivities):
            return ours == theirs
        units = {last_place(value) for value in (ours, theirs) if value}
        if len(units) == 1 or self.listing.program.drops_zeros:
            return abs(ours - theirs) <= self.around(figure, theirs, min(units))
        # A single digit such as .1 may be anything up to twice ours, so it must be of our size.
        is_near = ours.adjusted() == theirs.adjusted() or min(abs(ours), abs(theirs)) >= 9 * max(units)
        is_rounded = is_near and self._may_be_rounded(figure, text)
        return abs(ours - theirs) <= self.around(figure, theirs, max(units)) + is_rounded * max(units) / 2


# What a card's field held when the printout was made, worked back from the printout's echo of it.

_MACHINE_DIGITS = 6  # every machine keeps this many digits of a datum
_ROUND_OFF = Decimal("1E-6")  # a function of one datum that is this close to ours does not accuse the datum


class EchoedField(NamedTuple):
    """A field that the printout echoes with another value than the `deck` has.

    `archived` is that value as it is reported. `punched` is the text that would give it, if that is known.
    """

    place: Place
    label: str
    deck: str
    archived: str
    punched: str | None
    worded: bool = False


def _as_punched(punched: str, value: Decimal, printed: Decimal, exact: bool) -> tuple[str, str | None]:
    """Convert a printed value into the field's terms, and return it as it is reported and as it is punched.

    `printed` is our own echo of the field, which reveals its implied decimals. The value is rounded to the
    field's decimals, unless it is `exact` and needs more.
    """
    own = value_of(plain(punched))
    if own is None:
        text = f"{value.normalize():f}"
        return text, text if "." in text else text + "."
    if with_exponent := WITH_EXPONENT.fullmatch(punched):
        mantissa, exponent, power = with_exponent[1], with_exponent[2], int(with_exponent[3])
        own_mantissa = printed.scaleb(-power)
        if value and printed and abs(shift := value.adjusted() - printed.adjusted()) > 1:
            exponent, power = f"{exponent[0]}{power + shift:+03d}", power + shift
        text, _ = _as_punched(mantissa, value.scaleb(-power), own_mantissa, exact)
        return text + exponent, text + ("" if "." in text else ".") + exponent
    implied = 0 if "." in punched or not (own and printed) else own.adjusted() - printed.adjusted()
    unit = last_place(own).scaleb(-implied)
    while (
        exact
        and unit > last_place(value)
        and abs(value - value.quantize(unit)) > abs(value).scaleb(-_MACHINE_DIGITS)
    ):
        unit /= 10
    rounded = value.quantize(unit, ROUND_HALF_UP)
    text = in_style_of(punched, f"{rounded:f}")
    if "." in punched:
        return text.removesuffix("."), text
    scaled = rounded.scaleb(implied)
    return text, f"{scaled:f}" if scaled == int(scaled) and last_place(scaled) >= 1 else text


def _echoed_field(match: FigureMatch, as_printed: str, has_noise: bool) -> EchoedField | None:
    """Work back to a figure's field. Return None if the printout has the deck's value, or is illegible."""
    figure = match.figure
    if figure.source is None or figure.source.card is None or not match.text:
        return None
    place, punched = figure.source, field_text(figure.source)
    if figure.worded or figure.kind != "echo":
        verbatim = figure.kind == "echo" and figure.text in plain(punched)
        start = plain(punched).find(figure.text)
        text = punched[:start] + as_printed + punched[start + len(figure.text) :] if verbatim else None
        return EchoedField(place, figure.label, punched, text or as_printed, text, figure.worded)
    ours = value_of(figure.text)
    theirs = value_seen(figure.text, match.text) if has_noise and ours is not None else value_of(match.text)
    if theirs is None:
        return None
    if ours is None:  # too wide for its field
        return EchoedField(place, figure.label, punched, *_as_punched("?", theirs, theirs, exact=True))
    try:
        archived, text = _as_punched(punched, theirs, ours, exact=not has_noise)
        if archived == _as_punched(punched, ours, ours, exact=not has_noise)[0]:
            return None
    except ArithmeticError:  # more digits than any field holds
        return None
    return EchoedField(place, figure.label, punched, archived, text)


def echoed_fields(
    alignment: Alignment, differing: Sequence[FigureMatch], has_noise: bool
) -> list[EchoedField]:
    """Return each field that the printout echoes otherwise, once for each value, in the order given."""
    found: dict[tuple[Place, str], EchoedField] = {}
    for match in differing:
        figure, line = match.figure, alignment.printout.lines[match.line_index].text
        if figure.kind == "result" and not figure.worded:
            ours, theirs = value_of(figure.text), value_of(match.text)
            if ours is None or theirs is None or abs(ours - theirs) <= abs(ours) * _ROUND_OFF:
                continue
        if field := _echoed_field(match, line[match.start : match.start + len(match.text)], has_noise):
            found.setdefault((field.place, field.archived), field)
    return list(found.values())


# The evidence that all kinds of printout have in common.

ENOUGH_DIGITS = 20  # so many digits of results must agree before a part of a run can be called ours


class Figures:
    is_scan = True
    has_noise = False  # whether a character that looks sure may be misread, as in most OCR text
    compared = agreeing = 0  # figures; the second counts all that pass, the allowed and the unsettled too
    allowed = 0  # those that pass by a tolerance, for a lost function, or as OCR may have spelled them
    allowed_figures: Set[OurFigure] = frozenset()  # those of them that pass by an allowance
    unsettled = 0  # those whose ink could be ours or not
    unsettled_figures: Set[OurFigure] = frozenset()
    differing: Sequence[FigureMatch] = ()  # those that do not agree, the least like a misreading first
    doubtful: Sequence[FigureMatch] = ()  # those of them that a misreading explains poorly
    displaced: Sequence[FigureMatch] = ()  # those that were found off their lines

    def __init__(self, alignment: Alignment, allowances: Allowances) -> None:
        self.alignment, self.listing, self.printout = alignment, alignment.listing, alignment.printout
        self.allowances = allowances

    @property
    def is_proof(self) -> bool:
        """Whether enough agrees to show that this is the run. Without that, no verdict is `same`."""
        return False

    @cached_property
    def shown(self) -> list[FigureMatch]:
        """Every figure for which the printout has some text, agreeing or not."""
        return [match for match in (*self.alignment.matches, *self.displaced) if match.text]

    @cached_property
    def differing_figures(self) -> set[OurFigure]:
        return {match.figure for match in self.differing}

    @cached_property
    def adjacent(self) -> Adjacent:
        return adjacent_output(self.alignment)

    @cached_property
    def echoed_otherwise(self) -> list[EchoedField]:
        matches = self.differing if self.has_noise else self._never_as_ours(self.differing)
        return echoed_fields(self.alignment, matches, self.has_noise)

    def _never_as_ours(self, differing: Sequence[FigureMatch]) -> list[FigureMatch]:
        """Leave out the echoes that are right elsewhere. The wrong one then stands in another row's place."""

        def echo(figure: OurFigure) -> tuple[object, str]:
            return figure.source, figure.text  # a shorter echo may be right where a longer one is wrong

        if not differing:
            return []
        shown = (match.figure for match in self.shown)
        right = {echo(f) for f in shown if f.kind == "echo" and f not in self.differing_figures}
        return [match for match in differing if echo(match.figure) not in right]

    def report(self, verdict: Verdict) -> tuple[list[Finding], list[str]]:
        """Return the findings and the notes that go with this verdict."""
        return [], []


class NoRun(Figures):
    """A scan in which our run was not found."""
