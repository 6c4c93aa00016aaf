"""Weigh each figure of a scan against that scan's own noise."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from decimal import Decimal
from functools import cached_property
from itertools import permutations, takewhile

from mrca.compare.align.alignment import Alignment, FigureMatch
from mrca.compare.align.displaced import displaced_figures
from mrca.compare.evidence.figures import ENOUGH_DIGITS, Allowances, Figures
from mrca.compare.evidence.noise import Noise, ReadNumber, Verbatim, log_odds_of_another_run
from mrca.compare.evidence.systematic import Offset, Signs, common_offset, without_false_dashes
from mrca.compare.evidence.wording import Wording, has_a_misread_symbol
from mrca.compare.findings import Finding, Verdict
from mrca.compare.listings import OurFigure
from mrca.numerals.glyphs import DIGITS, significant_digits, squeezed
from mrca.numerals.numbers import has_exponent, in_notation_of, is_whole, last_place, value_of
from mrca.numerals.ocr import ocr_number

SEVERAL = 3  # figures; one or two may be an accident
DOUBTFUL = 10  # a figure with higher odds of being another is worth a look
UNLIKE = 100  # one with higher odds than this is unlike a misreading
_ASSUMED_RUINED, _ASSUMED_FIGURES = 0.2, 20  # before a scan is seen, one figure in 100 is taken to be ruined
_RUIN_BY_NOISE = 0.1  # ruined figures that are assumed besides, for each misread digit
_MOST_RUIN = 0.15  # with a higher chance of ruin, no difference could ever show
_LONGEST_COUNT = 3  # digits; OCR spoils short whole numbers far more often than others
_FINAL_ZERO = re.compile(r"\.[0-9]*0(?![0-9])")
_MERGED_COUNT, _MERGED_SHARE = 30, 0.4  # how often a digit must occur, and be lost, to count as unreadable
_MERGED_INTO = 0.7  # this share of its losses must have become one other digit


def _merged_digits(shown: dict[OurFigure, str], faultless: str) -> dict[int, str]:
    """Return a translation that makes two digits one, if the scan mostly has the second for the first.

    A slashed zero may always be read as a 6, in exponents too. The two then tell nothing apart.
    """
    numbers = [figure for figure in shown if not figure.worded]
    texts = "".join(figure.text for figure in numbers), "".join(shown[figure] for figure in numbers)
    ours, theirs = ({digit: (text + faultless).count(digit) for digit in DIGITS} for text in texts)
    for digit, other in permutations(DIGITS, 2):
        lost, gained = ours[digit] - theirs[digit], theirs[other] - ours[other]
        if (
            ours[digit] >= _MERGED_COUNT
            and lost > _MERGED_SHARE * ours[digit]
            and gained > _MERGED_INTO * lost
        ):
            return {ord(other): digit}
    return {}


def _has_another_notation(matches: Iterable[FigureMatch]) -> bool:
    """Tell whether the text mostly drops our final zeros, or writes our exponents in another way."""
    equal = [m for m in matches if "." in m.figure.text and not m.figure.worded and _has_our_value(m)]
    padded = [m for m in equal if _FINAL_ZERO.search(m.figure.text)]
    with_exponent = [m for m in equal if has_exponent(m.figure.text)]
    return any(2 * sum(m.text != m.figure.text for m in kind) > len(kind) for kind in (padded, with_exponent))


def _has_our_value(match: FigureMatch) -> bool:
    return (ours := value_of(match.figure.text)) is not None and ours == value_of(match.text)


def _rounded(matches: Collection[FigureMatch], allowances: Allowances) -> set[OurFigure]:
    """Return the figures that the text has rounded to fewer digits, if it has so rounded many of ours."""
    reals = [m for m in matches if "." in m.figure.text and not m.figure.worded and not _has_our_value(m)]
    values = ((m, value_of(m.figure.text), value_of(m.text)) for m in reals)
    shorter = [m for m, ours, theirs in values if ours and theirs and last_place(theirs) > last_place(ours)]
    rounded = {m.figure for m in shorter if allowances.cover(m.figure, m.text)}
    # OCR that breaks a number at its point leaves a whole number too, so those are no sign of rounding.
    with_a_point = sum("." in m.text and m.figure in rounded for m in shorter)
    return rounded if with_a_point >= SEVERAL and 2 * len(shorter) > len(reals) else set()


def _in_our_notation(matches: Collection[FigureMatch], rounded: set[OurFigure]) -> dict[OurFigure, str]:
    """Return each figure's text, written as we would write it. Another notation is no misreading.

    A number of another value is rewritten only if the text has another notation throughout. Otherwise OCR may
    have lost its last digits.
    """
    everywhere = bool(rounded) or _has_another_notation(matches)

    def rewritten(match: FigureMatch) -> str:
        if match.figure.worded:
            return match.text
        if _has_our_value(match) or match.figure in rounded:
            return match.figure.text
        return in_notation_of(match.figure.text, match.text) if everywhere else match.text

    return {match.figure: rewritten(match) for match in matches}


def _read(
    figure: OurFigure, text: str, allowances: Allowances, ours: Decimal, merged: dict[int, str]
) -> ReadNumber:
    text = squeezed(text)
    allowed = allowances.around(figure, ours, last_place(ours)) if ours else 0
    text = figure.text if allowed and allowances.cover(figure, text) else text
    found = ocr_number(figure.text.translate(merged), text.translate(merged))
    # The number of last digits that the allowance covers.
    free = max(0, (allowed / last_place(ours)).adjusted() + 1 - len(found.padding)) if allowed else 0
    return ReadNumber(
        reading=found,
        firm=found.digits[: max(0, len(found.digits) - free)],
        negative=figure.text.startswith("-"),
        zero=not ours,
        echo=figure.kind == "echo",
        whole=is_whole(figure.text) and len(figure.text) <= _LONGEST_COUNT,
    )


def _is_as_ours(match: FigureMatch) -> bool:
    ours, theirs = squeezed(match.figure.text), squeezed(match.text)
    return ours == theirs or (value_of(ours) is not None and value_of(ours) == value_of(theirs))


class Scan(Figures):
    """`matches` has the figures that were weighed, and `odds` the odds that each is another, not misread.

    `flawed` are those that do not agree, and `lost` those that their line in the printout lacks. The
    `confirming` results are probably ours, and the `contradicting` ones clearly not. `sizes` counts the
    numbers of each family, and `confirmations` the confirming results; both include the lines not weighed.
    """

    def __init__(self, alignment: Alignment, allowances: Allowances) -> None:
        super().__init__(alignment, allowances)
        self.verbatim = Verbatim(alignment)
        line_pairs = self.verbatim.weighed
        in_place = [match for pair in line_pairs for match in pair.matches]
        self.displaced, self.unexplained = displaced_figures(alignment, line_pairs)
        self.matches = {match.figure: match for match in (*in_place, *self.displaced) if match.text}
        self.lost = [match.figure for match in in_place if match.figure not in self.matches]
        rounded = _rounded(self.matches.values(), allowances)
        self._texts = _in_our_notation(self.matches.values(), rounded)
        self.merged = _merged_digits(self._texts, self.verbatim.text)
        numbers = {
            figure: _read(figure, text, allowances, value, self.merged)
            for figure, text in self._texts.items()
            if not figure.worded and (value := value_of(figure.text)) is not None
        }
        for figure in rounded:  # the digits that the text lacks are no evidence
            shown = len(significant_digits(self.matches[figure].text.partition("E")[0]))
            zeros = len(list(takewhile(lambda pair: pair[0] == "0", numbers[figure].firm)))
            numbers[figure] = numbers[figure]._replace(firm=numbers[figure].firm[: zeros + shown])
        self.numbers = without_false_dashes(numbers)
        self.wording, self.signs = Wording(alignment, line_pairs), Signs(self.numbers, self.verbatim)
        self.sizes = Counter(figure.family for figure in self.numbers) + self.verbatim.sizes
        self.noise = Noise(list(self.numbers.values()), self.wording.rate, self.verbatim.text)
        self.odds = {figure: self._odds(figure) for figure in self.matches}
        self.flawed = [figure for figure in self.matches if not self._agrees(figure)]
        results = [f for f, number in self.numbers.items() if f.kind == "result" and not number.whole]
        self.confirming = [figure for figure in results if self.odds[figure] < 1]
        self.confirmations = len(self.confirming) + self.verbatim.results
        self.contradicting = [figure for figure in results if self.odds[figure] > DOUBTFUL]
        self.compared = len(self.matches) + self.verbatim.sizes.total()
        self.agreeing, flawed = self.compared - len(self.flawed), set(self.flawed)
        excused = {f for f, match in self.matches.items() if f not in flawed and not _is_as_ours(match)}
        self.allowed = len(excused)
        self.allowed_figures = rounded | excused.intersection(allowances.sensitivities)
        self.differing = [self.matches[f] for f in sorted(self.flawed, key=lambda f: -self.odds[f])]
        self.has_noise = not self._is_flawless()
        self.doubtful = [
            match
            for match in self.differing
            if self.odds[match.figure] > DOUBTFUL or (match.figure.kind == "echo" and not self.has_noise)
        ]

    @property
    def is_proof(self) -> bool:
        """Enough digits of results must agree, or else every figure of the run, in a text without noise."""
        if self.agreeing == self.listing.count() and not self.has_noise:
            return True
        distinct = {figure.text: self.numbers[figure].firm for figure in self.confirming}
        agreeing = ("".join(a for a, b in digits if a == b) for digits in distinct.values())
        return sum(len(digits.strip("0")) for digits in agreeing) >= ENOUGH_DIGITS

    def _odds(self, figure: OurFigure) -> float:
        if figure not in self.numbers:
            return self.wording.odds(self.matches[figure])
        odds = self.noise.odds(self.numbers[figure], self.signs.are_lost_around(figure))
        return min(odds, DOUBTFUL) if self.numbers[figure].reading.ragged else odds

    def _agrees(self, figure: OurFigure) -> bool:
        return self.numbers[figure].agrees if figure in self.numbers else self.matches[figure].is_verbatim

    @cached_property
    def log_odds(self) -> float:
        """The logarithm of the odds that the whole printout is of another run."""
        long = [number for number in self.numbers.values() if not number.whole]
        # How often OCR makes a figure unrecognisable. A lost figure counts as half of one.
        ruined = sum(number.reading.ragged for number in long) + sum("." in f.text for f in self.lost) / 2
        ruin = (ruined + _ASSUMED_RUINED) / (len(long) + self.verbatim.sizes.total() + _ASSUMED_FIGURES)
        ruin += _RUIN_BY_NOISE * self.noise.rate
        return (
            log_odds_of_another_run(self.odds, self.verbatim.sizes, min(_MOST_RUIN, ruin)) if self.odds else 0
        )

    @cached_property
    def offset(self) -> Offset | None:
        return common_offset(self.numbers, self.sizes, map(self.matches.__getitem__, self.flawed))

    def _shows_misreading(self, figure: OurFigure) -> bool:
        """Tell whether no deck could have printed what stands for this figure."""
        text = self._texts[figure]
        if figure not in self.numbers:
            return has_a_misread_symbol(figure.text, text)
        if not text.strip("*"):
            return False  # a number too wide for its field
        if value_of(text) is not None and ("." in text or is_whole(figure.text)):
            return False  # a well-formed number, whatever its length
        seen = self.numbers[figure].reading
        return value_of(text) is None or seen.ragged or "unseen" in (seen.sign, seen.size)

    def _is_flawless(self) -> bool:
        """Tell whether the text shows too little misreading for noise to be what made its figures differ.

        OCR shows by spoilt captions, by letters or blanks in numbers, and by figures lost from tables that it
        read a column at a time. It also shows by lone wrong digits in many results.
        """
        misread = {f for f, text in self._texts.items() if text != f.text and self._shows_misreading(f)}
        odd = [figure for figure in self.flawed if figure not in misread]
        slipped = sum(f.kind == "result" and f in self.numbers and self.numbers[f].has_one_slip for f in odd)
        by_columns = any(self.printout.keys[m.line_index] == squeezed(m.text) for m in self.displaced)
        flaws = self.wording.misread + len(misread)
        if by_columns:
            flaws += len(self.lost)
        if slipped >= max(SEVERAL, len(odd) / SEVERAL):
            flaws += slipped
        if flaws == 0 or (flaws == 1 and len(odd) > 1):
            return True  # one flaw excuses one difference, but not several
        # A doubtful figure takes several flaws to excuse. The differences that look like slips count too.
        doubtful = sum(self.odds[figure] > DOUBTFUL for figure in odd)
        return doubtful > 0 and flaws + len(odd) - doubtful < SEVERAL

    def report(self, verdict: Verdict) -> tuple[list[Finding], list[str]]:
        """Once the run is known to differ, even odds suffice to call a figure different."""
        threshold = 1 if verdict == "different" else UNLIKE
        findings = [
            self.alignment.finding(
                "different" if self.odds[f] > threshold else "likely misread", self.matches[f]
            )
            for f in sorted(self.flawed, key=lambda figure: (figure.line_index, figure.start))
        ]
        findings += map(self.alignment.missing, self.lost)
        added = [self.printout.spot(j, start, len(text)) for text, j, start in self.unexplained]
        if verdict != "same":
            added += map(self.printout.spot, self.wording.added_numbers)
        notes = []
        # Once the run differs, its own digits cannot be told from misread ones.
        if verdict != "different" and self.has_noise and not self.offset and self.noise.slips >= SEVERAL:
            notes.append(f"the scan misreads about 1 digit in {round(self.noise.digits / self.noise.slips)}")
        for other, digit in self.merged.items():
            notes.append(f"the scan mostly has {chr(other)} for {digit}, so the two count as one digit")
        return [*findings, *(Finding("not found", None, spot) for spot in added)], notes
