"""What OCR is known to do and not to do, whatever the noise of a scan's other figures."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import permutations

from mrca.compare.collation import Sighting
from mrca.compare.glyphs import DIGITS
from mrca.compare.readings import BLOT

_ENOUGH = 30  # of our digit, to show a habit
_LONG = 6  # digits
_OFTEN = 0.4  # of them


def is_one_slip(ours: str, theirs: str) -> bool:
    """A speck before it, a digit lost or gained, or a zero misread. It may change the sign or the size."""
    if theirs.split()[1:] == [ours]:
        return True
    short, long = sorted((ours, theirs), key=len)
    if len(short) < len(long):
        return any(long[:k] + long[k + 1 :] == short for k, digit in enumerate(long) if digit in DIGITS)
    return [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b] in ([("0", b)] for b in "689")


def is_nearly_ours(digits: Sequence[tuple[str, str]]) -> bool:
    """Only the last of many digits differs, and by a unit or two. `digits` pairs ours with theirs."""
    if len(digits) < _LONG or any(theirs not in (ours, BLOT) for ours, theirs in digits[:-1]):
        return False
    ours, theirs = digits[-1]
    return ours.isdigit() and theirs.isdigit() and 0 < abs(int(ours) - int(theirs)) <= 2


def merged_digits(sightings: Iterable[Sighting]) -> dict[int, str]:
    """A translation that makes one digit of two, if the scan mostly has the second for the first.

    A slashed zero may always be read as a 6, in exponents too. The two then tell nothing apart.
    """
    ours, theirs = Counter[str](), Counter[str]()
    for figure, text, *_ in sightings:
        if not figure.worded:
            ours.update(figure.text)
            theirs.update(text)
    for digit, other in permutations(DIGITS, 2):
        lost, gained = ours[digit] - theirs[digit], theirs[other] - ours[other]
        if ours[digit] >= _ENOUGH and lost > _OFTEN * ours[digit] and gained > 0.7 * lost:
            return {ord(other): digit}
    return {}
