"""What a comparison finds: differences, suspect cards, counts and coverage. The JSON has these names."""

from decimal import Decimal
from textwrap import shorten
from typing import Literal, NamedTuple, TypeAlias

from mrca.numerals.glyphs import significant_digits
from mrca.numerals.spelling import mantissa_of

Kind: TypeAlias = Literal["different", "likely misread", "not found", "only in ours"]
Verdict: TypeAlias = Literal["same", "different", "inconclusive"]
KINDS: tuple[Kind, ...] = ("different", "likely misread", "not found", "only in ours")
_LAST_OF_DIGITS = 3  # round-off is taken to reach only the last third of a number's digits
_LONGEST_QUOTE = 50  # characters


class Tolerance(NamedTuple):
    ulps: float = 0
    rtol: float = 0
    atol: float = 0

    def around(self, archived: Decimal, unit: Decimal) -> Decimal:
        """Return how far our figure may lie from the archived one, whose last digit is worth `unit`."""
        relative = Decimal(str(self.atol)) + Decimal(str(self.rtol)) * abs(archived)
        return max(Decimal(str(self.ulps)) * unit, relative)


class Spot(NamedTuple):
    """A text and its place. Lines and columns count from 1; in a PDF or an image, lines count by page."""

    text: str
    line: int
    column: int
    caption: str
    file: str
    page: int


class Finding(NamedTuple):
    """A difference. `ulps` is its size in units of the last printed digit. A listing file has no labels."""

    kind: Kind
    ours: Spot | None
    archived: Spot | None
    ulps: float | None = None
    label: str = ""
    run: str = ""

    @property
    def is_in_last_digits(self) -> bool:
        """Whether two real numbers differ as round-off could make them: in their last third of digits."""
        if not (self.ulps and self.ours and self.archived and "." in self.ours.text):
            return False
        mantissas = (mantissa_of(spot.text) for spot in (self.ours, self.archived))
        digits = min(len(significant_digits(mantissa)) for mantissa in mantissas)
        return bool(self.ulps < 10 ** (digits // _LAST_OF_DIGITS or 1) and (digits > 1 or self.ulps <= 1))

    def as_the_first(self, on_paper: bool) -> str:
        """Say in a clause that this is the first difference, and what it is."""
        ours, theirs = (
            spot and shorten(spot.text, _LONGEST_QUOTE, placeholder=" ...")
            for spot in (self.ours, self.archived)
        )
        if self.archived is None:
            return (
                f"the first difference is that it lacks our {ours} (our line {self.ours and self.ours.line})"
            )
        where = f"line {self.archived.line}" + (f" of page {self.archived.page}" if on_paper else "")
        what = f"{theirs} for our {ours}" if ours else f"{theirs}, which we lack"
        return f"the first difference is in {where}: {'a mark in another column' if ours == theirs else what}"


class Suspect(NamedTuple):
    """A field that the printout echoes otherwise. `deck` or `archived` is None if that side lacks the card.

    `results` counts those that side with the printout's value, and is None if that could not be tried.
    """

    card: int
    columns: tuple[int, int]
    deck: str | None
    archived: str | None
    results: int | None
    label: str
    file: str
    card_text: str


class Tally(NamedTuple):
    """The counts of our figures by what has become of them. Each figure is counted once."""

    agreeing: int
    allowed: int  # by a tolerance, for a lost function, or as the noise of OCR text
    unsettled: int  # the ink could be ours or not
    differing: int
    unseen: int

    @property
    def is_whole(self) -> bool:
        return self.agreeing == sum(self)

    def sentence(self) -> str:
        if self.is_whole:
            return "every figure agrees"
        others = zip(self[1:], ("only allowed for", "unsettled", "otherwise", "not seen"), strict=True)
        rest = "".join(f", {count} {fate}" for count, fate in others if count)
        return f"{self.agreeing} of {sum(self)} figures agree{rest}"


class Coverage(NamedTuple):
    """Where the run lies in the printout, and how much of our listing it shows. Blank lines do not count."""

    first: Spot
    last: Spot
    lines: int
    other_lines: int
    other_lines_within: int
    excerpt: bool
    runs: list[str]
    all_runs: int
    pages: list[int]
    all_pages: int
