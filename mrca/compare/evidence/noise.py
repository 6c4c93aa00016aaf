"""Measure how a scan misreads, and from that the odds that a figure is another number and not ours misread.

OCR changes a character here and there, whatever its place in the number. Another run changes a number from
some digit on, or its size or sign. So the rate of misreading is measured on digits that are followed by
agreeing ones, which another run would not leave so. Each figure's reading then has two probabilities: as a
spoilt copy of ours, and as a copy of some other number. Their ratio is the figure's odds.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import exp, fsum, log
from typing import NamedTuple

from mrca.compare.align.alignment import Alignment, LinePair
from mrca.compare.listings import OurFigure
from mrca.numerals.glyphs import CONFUSED_DIGITS, DIGITS
from mrca.numerals.ocr import BLOT, OcrNumber

_CONFUSED_SHARE = 0.8  # the share of misread digits that are assumed to be among the `CONFUSED_DIGITS`
_PRIOR_DIGITS = 100  # what is assumed of a scan weighs as much as this many digits seen
_PRIOR_SLIPS = 0.5  # misreadings that are assumed among those digits
_CONTEXT = 2  # a digit counts toward the rate if this many after it agree
# The chance that another number has one given digit in some place, and that its last digit is one from ours.
_ANY_DIGIT, _ONE_OFF = 0.1, 0.35
_GAPS_PER_CHANGE = 0.25  # digits that are assumed to be lost or added, for each that is changed
_LOST_SHARE, _ADDED_SHARE = 1 / 2, 1 / 6  # the shares of those that lose a digit, and add a given one
# A short whole number is assumed to be misread five times as often as a digit. That assumption weighs as much
# as two whole numbers seen in the scan.
_WHOLES_WORSE, _PRIOR_WHOLES = 5, 2
_USUAL_MISREADINGS = 4  # the ways in which one whole number is misread
_BY_DIGITS, _BY_SIGN, _BY_SIZE = 0.6, 0.2, 0.2  # how another number is assumed to differ from ours
_ALSO = 0.1  # the chance that one with other digits has another sign or size too
_UNSEEN = 0.3  # the odds of a sign or a size that cannot be seen, which lean a little toward ours
_LOST_MINUS, _MOVED_POINT = 0.3, 0.5  # the odds of each, as shares of the odds of a gained minus
_LARGEST_ODDS = 1e12  # keeps products of odds within a double


class ReadNumber(NamedTuple):
    """A reading, with what is known of our figure. `firm` has the digits that no allowance covers."""

    reading: OcrNumber
    firm: tuple[tuple[str, str], ...]
    negative: bool
    zero: bool
    echo: bool
    whole: bool  # a short whole number, such as a count

    @property
    def agrees(self) -> bool:
        """A sign or a point that cannot be seen is no disagreement."""
        if self.lost_minus or self.gained_minus or self.reading.size == "another":
            return False
        return all(ours == theirs for ours, theirs in (*self.firm, *self.reading.padding))

    @property
    def has_one_slip(self) -> bool:
        """Whether one digit is wrong amid right ones, which another run's result seldom is."""
        return self.reading.slips == 1 and any(ours != theirs for ours, theirs in _in_context(self))

    @property
    def lost_minus(self) -> bool:
        return self.negative and self.reading.sign == "none" and not self.zero

    @property
    def gained_minus(self) -> bool:
        return not self.negative and self.reading.sign == "minus" and not self.zero


def _in_context(number: ReadNumber) -> Iterator[tuple[str, str]]:
    """Yield the pairs of digits that measure the noise, since another run could not have changed them."""
    seen = number.reading
    if seen.ragged or seen.size == "another" or seen.slips > len(number.firm) / 3:
        return  # it may be another number altogether
    for k in range(len(number.firm) - _CONTEXT):
        if all(theirs in (ours, BLOT) for ours, theirs in number.firm[k + 1 : k + 1 + _CONTEXT]):
            yield number.firm[k]
    yield from number.reading.padding


def _share(ours: str, theirs: str) -> float:
    """Return the assumed share of the misreadings of one digit that give the other."""
    confused = sum(frozenset((ours, digit)) in CONFUSED_DIGITS for digit in DIGITS)
    if frozenset((ours, theirs)) in CONFUSED_DIGITS:
        return _CONFUSED_SHARE / confused
    return (1 - _CONFUSED_SHARE) / (len(DIGITS) - 1 - confused)


class Noise:
    """`digits` counts the digits that measure the noise, and `slips` those of them that are misread.

    `rate` is the chance that a digit is misread, from those counts and from what is assumed of any scan.
    """

    def __init__(self, figures: Sequence[ReadNumber], caption_rate: float, faultless: str) -> None:
        """`caption_rate` is the share of the captions' characters that are misread.

        `faultless` is the text of further lines, which were read without a fault.
        """
        self._pairs = Counter(pair for number in figures if not number.whole for pair in _in_context(number))
        self._pairs.update({(digit, digit): faultless.count(digit) for digit in DIGITS})
        self._ours: Counter[str] = Counter()
        for (ours, _), count in self._pairs.items():
            self._ours[ours] += count
        wrong = {pair: count for pair, count in self._pairs.items() if pair[0] != pair[1]}
        blots = sum(count for pair, count in wrong.items() if pair[1] == BLOT)
        self.digits, self.slips = self._ours.total(), sum(wrong.values()) - blots
        self._gaps = sum(count for pair, count in wrong.items() if "" in pair)
        self._changes = self.slips - self._gaps
        # Two letters for digits, or two spoilt characters of captions, suggest one wrong digit.
        self._assumed = _PRIOR_SLIPS + (blots + caption_rate * _PRIOR_DIGITS) / 2
        self.rate = (self.slips + self._assumed) / (self.digits + _PRIOR_DIGITS)
        wholes = [number.reading for number in figures if number.whole]
        spoilt = sum(bool(reading.slips or reading.blots) for reading in wholes)
        self._whole_rate = (spoilt + _PRIOR_WHOLES * _WHOLES_WORSE * self.rate) / (
            len(wholes) + _PRIOR_WHOLES
        )

    def _chance(self, ours: str, theirs: str, own: Counter[tuple[str, str]]) -> float:
        """Return the chance of one misreading. The figure's `own` pairs are left out as evidence."""
        scale = self.digits + _PRIOR_DIGITS
        if not ours or not theirs:
            gaps = self._gaps - sum(count for pair, count in own.items() if "" in pair)
            share = _LOST_SHARE if ours else _ADDED_SHARE
            return share * (gaps + _GAPS_PER_CHANGE * (self._changes + self._assumed)) / scale
        changes = self._changes - sum(n for (a, b), n in own.items() if a != b and a and b and b != BLOT)
        expected = (changes + self._assumed) / scale * _share(ours, theirs) * _PRIOR_DIGITS
        return (self._pairs[ours, theirs] - own[ours, theirs] + expected) / (self._ours[ours] + _PRIOR_DIGITS)

    def _digit_odds(self, number: ReadNumber) -> float:
        """Average the odds over the digits at which another number could have begun to differ."""
        digits = number.firm
        if all(theirs in (ours, BLOT) for ours, theirs in digits):
            return _ANY_DIGIT ** sum(ours == theirs for ours, theirs in digits)
        if number.whole:
            misread_so = min(1.0, self._whole_rate / _USUAL_MISREADINGS)
            return _ANY_DIGIT ** (1 + sum(a == b for a, b in digits[1:])) / misread_so
        own = Counter(_in_context(number))
        odds, tail, surplus = 0.0, 1.0, 0
        for k in reversed(range(len(digits))):
            ours, theirs = digits[k]
            if theirs in (ours, BLOT):
                tail *= _ANY_DIGIT if ours == theirs else 1
                continue
            one_off = k == len(digits) - 1 and ours and theirs and abs(int(ours) - int(theirs)) == 1
            this = (_ONE_OFF if one_off else _ANY_DIGIT if theirs else 1) / self._chance(ours, theirs, own)
            tail, surplus = min(tail * this, _LARGEST_ODDS), surplus + bool(theirs) - bool(ours)
            # Another number would be as long as ours, unless it has more digits before its point.
            other_length = _ANY_DIGIT if number.reading.size == "another" else _GAPS_PER_CHANGE * self.rate
            odds += tail * other_length ** abs(surplus)
            if number.echo and ours and theirs:
                odds += this  # a card can be wrong in one digit alone
        return odds / len(digits)

    def odds(self, number: ReadNumber, table_has_lost_its_signs: bool) -> float:
        """Return the odds that this is another number, by its digits, its sign or its size."""
        if number.gained_minus:
            sign = 1 / self.rate
        elif number.lost_minus and not table_has_lost_its_signs:
            sign = _LOST_MINUS / self.rate
        else:
            is_unseen = number.lost_minus or (number.reading.sign == "unseen" and not number.zero)
            sign = _UNSEEN if is_unseen else 0.0
        size = {"ours": 0.0, "unseen": _UNSEEN, "another": _MOVED_POINT / self.rate}[number.reading.size]
        digits = self._digit_odds(number) * (1 + _ALSO * sign) * (1 + _ALSO * size)
        return min(_BY_DIGITS * digits + _BY_SIGN * sign + _BY_SIZE * size, _LARGEST_ODDS)


# The odds that the whole printout is of another run, from the odds of its figures.
#
# Another run differs systematically: in most of a family of figures, such as the residuals, and in several
# families of one run. OCR too can ruin a figure or a whole table, so no figure and no family may count for
# more than the chance of that allows. The scan's ragged figures tell how great that chance is.

# What another run might change: shares of a family's figures, and of a run's families.
_SHARES_OF_FIGURES = (0.05, 0.3, 0.95)
_SHARES_OF_FAMILIES = (0.1, 0.3, 0.6, 0.9)
_CLUSTERING = 15  # a whole family is ruined this much more often than two given figures are
_LARGEST_EXPONENT = 700  # keeps exp within a double


def _log_mean(logarithms: Sequence[float]) -> float:
    largest = max(logarithms)
    return largest + log(fsum(exp(value - largest) for value in logarithms) / len(logarithms))


def _log_odds_if(share: float, odds: Iterable[float]) -> float:
    """Return the log odds that each item is changed with probability `share`, against that none is."""
    return fsum(log(1 - share + share * item) for item in odds)


def _family_odds(odds: list[float], exact: int, ruin: float) -> float:
    """Return the odds that a family is another run's. `exact` counts further figures that are just ours."""

    def log_odds_if(share: float) -> float:
        return _log_odds_if(share, odds) + exact * log(1 - share)

    changed = _log_mean([log_odds_if(share) for share in _SHARES_OF_FIGURES])
    against = min(log_odds_if(ruin) - changed, _LARGEST_EXPONENT)
    wholly = min(ruin, _CLUSTERING * ruin**2)
    return 1 / ((1 - wholly) * exp(against) + wholly)


def log_odds_of_another_run(
    odds: Mapping[OurFigure, float], exact: Counter[tuple[str, str]], ruin: float
) -> float:
    """Combine the odds of all figures. `ruin` is the chance that OCR has made a figure unrecognisable."""
    families = defaultdict(list, {family: list[float]() for family in exact})
    for figure, value in odds.items():
        families[figure.family].append(value)
    runs = defaultdict(list)
    for (run, label), values in families.items():
        runs[run].append(_family_odds(values, exact[run, label], ruin))

    def changed(family_odds: list[float]) -> float:
        return _log_mean([_log_odds_if(share, family_odds) for share in _SHARES_OF_FAMILIES])

    one_run = _log_mean([changed(values) for values in runs.values()])
    return _log_mean([one_run, changed([value for values in runs.values() for value in values])])


# Lines that are exactly ours. To save time on a long scan, most of their figures are counted but not weighed.

_SAMPLED_LINES = 500  # of the lines that are exactly ours, from this many to twice as many are weighed


class Verbatim:
    """`weighed` has each pair of lines that differ, and a sample of the others; in a short listing, all.

    The rest is about the lines left out. `sizes` counts their figures by family, `minus_signs` the negative
    ones, and `results` the results that are no whole numbers. `text` has all of their characters.
    """

    def __init__(self, alignment: Alignment) -> None:
        listing = alignment.listing
        lines = [i for i, j in alignment.pairs if alignment.is_verbatim(i, j)]
        left_out = set(lines).difference(lines[:: max(1, len(lines) // _SAMPLED_LINES)])
        self.weighed: list[LinePair] = (
            [alignment.line_pair(i, j) for i, j in alignment.pairs if i not in left_out]
            if left_out
            else alignment.line_pairs
        )
        self.text = "".join(listing.keys[i] for i in left_out)
        self.sizes, self.minus_signs = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
        self.results = 0
        for figure in (f for i in left_out for f in listing.compared_on(i)):
            self.sizes[figure.family] += 1
            self.results += figure.kind == "result" and "." in figure.text
            if figure.text.startswith("-"):
                self.minus_signs[figure.family] += 1
