"""The tests of the rules that read a scan's digits."""

import re
from collections import Counter
from decimal import Decimal
from math import log

from mrca.compare.evidence.figures import NoRun
from mrca.compare.evidence.offsets import common_power
from mrca.compare.evidence.row_order import moved_rows
from mrca.compare.evidence.scans import SEVERAL, UNLIKE, Scan
from mrca.numerals.readings import BLOT

# Odds that the printout is of another run: below the first it is ours, and above the second it is not.
_ODDS_FOR_SAME, _ODDS_FOR_DIFFERENT = 3, 3000
# A scan is legible if it has this many long figures that are exactly ours, or clean and not ours.
_FAULTLESS, _CLEAN = 5, 15
_EXPONENT = re.compile(r"(?<=[0-9E])[-+][0-9]{2}\Z")
_TURNED_SHARE = 0.25  # of the exponents; an OCR engine takes a plus for a minus far more seldom
_OUTVOTED = 4  # the run is another if so many results are not ours for each one that is
_LONG_NUMBER = re.compile(r"[0-9]*\.[0-9]{4,}")
_LEGIBLE_NUMBERS = 10  # a scan with this many long numbers would have shown some of ours
_LEGIBLE_RATE = 0.15  # a legible scan misreads less than this share of its captions' characters
LONG_FIGURE = 5  # digits; so many do not agree by chance


def has_other_figures(scan: NoRun) -> bool:
    ours, theirs = (_LONG_NUMBER.findall(" ".join(side.texts)) for side in (scan.listing, scan.printout))
    known = set(ours)
    return sum(number not in known for number in theirs) >= _LEGIBLE_NUMBERS


def column_offset(scan: Scan) -> str | None:
    return possible_offset(scan) if scan.offset and scan.offset.sure else None


def possible_offset(scan: Scan) -> str | None:
    return scan.offset and f"{scan.offset.amount.normalize():+f}, from our {scan.offset.example.text} on"


def column_scale(scan: Scan) -> str | None:
    power = common_power(scan.numbers, scan.sizes, map(scan.matches.__getitem__, scan.flawed))
    return str(Decimal(10) ** power) if power else None


def _differing_figures(scan: Scan) -> str:
    """Name an example from the family that has most figures unlike a misreading."""
    unlike = [figure for figure in scan.flawed if scan.odds[figure] > UNLIKE]
    if not scan.listing.labelled or not unlike:
        return "misreading"
    family = Counter(figure.family for figure in unlike).most_common(1)[0][0]
    example = next(figure for figure in unlike if figure.family == family)
    return f"misreading, such as {example.label} of {example.run}"


def high_odds(scan: Scan) -> str | None:
    return _differing_figures(scan) if scan.log_odds > log(_ODDS_FOR_DIFFERENT) else None


def raised_odds(scan: Scan) -> str | None:
    return _differing_figures(scan) if scan.log_odds > log(_ODDS_FOR_SAME) else None


def _is_legible(scan: Scan) -> bool:
    """Tell whether the captions are well read, or else half of the long figures are."""
    long = [number.firm for number in scan.numbers.values() if len(number.firm) >= LONG_FIGURE]
    faultless = sum(all(ours == theirs for ours, theirs in digits) for digits in long)
    return (
        scan.wording.rate < _LEGIBLE_RATE
        or faultless >= max(_FAULTLESS, len(long) / 2)
        or len(scan.unexplained) >= max(_CLEAN, len(long) / 2)
    )


def other_results(scan: Scan) -> bool:
    """Most results are not ours; or, in a flawless text, more than one has several other digits."""
    if not scan.has_noise and sum(scan.numbers[f].reading.slips >= SEVERAL for f in scan.contradicting) > 1:
        return True
    against = len(scan.contradicting) + len(scan.unexplained)
    return against >= max(SEVERAL, _OUTVOTED * scan.confirmations) and _is_legible(scan)


def exponents_turned(scan: Scan) -> str | None:
    """Many figures have our digits, but E-03 for our E+03. Another unit would move all by the same power.

    A reader that writes such well-formed wrong numbers, as a language model may, leaves no measurable noise.
    """
    kept, turned = 0, []
    for figure, number in scan.numbers.items():
        start = number.reading.digits[:LONG_FIGURE]
        ours, theirs = (_EXPONENT.search(text) for text in (figure.text, scan.matches[figure].text))
        if ours and theirs and int(ours[0]) and all(a == b for a, b in start):
            kept += int(ours[0]) == int(theirs[0])
            turned += [ours[0]] if int(ours[0]) == -int(theirs[0]) else []
    is_common = len(set(turned)) >= SEVERAL and len(turned) > _TURNED_SHARE * (kept + len(turned))
    return str(len(turned)) if is_common else None


def _is_nearly_ours(digits: tuple[tuple[str, str], ...]) -> bool:
    if len(digits) <= LONG_FIGURE or any(theirs not in (ours, BLOT) for ours, theirs in digits[:-1]):
        return False
    ours, theirs = digits[-1]
    return ours.isdigit() and theirs.isdigit() and 0 < abs(int(ours) - int(theirs)) <= 2


def last_digits(scan: Scan) -> bool:
    """Round-off moves the last digit by a unit or two. OCR prefers neither that digit nor that amount."""
    results = [scan.numbers[f] for f in scan.flawed if f in scan.numbers and f.kind == "result"]
    slipped = {n.firm for n in results if n.reading.slips and not n.whole and not n.reading.ragged}
    return sum(map(_is_nearly_ours, slipped)) >= max(SEVERAL, len(slipped) / 2)


def rows_moved(scan: Scan) -> str | None:
    return next((figure.label for figure in moved_rows(scan.listing, scan.matches.values())), None)


def has_misreadings(scan: Scan) -> bool:
    return bool(scan.flawed or scan.merged)
