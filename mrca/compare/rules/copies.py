"""The tests of the rules for a faithful copy."""

from mrca.compare.evidence.continuity import lines_never_printed
from mrca.compare.evidence.copies import REAL, Copy
from mrca.numerals.numbers import value_of

_SIGNS_OF_OCR = 3  # with this many garbled figures and captions, the text was probably read by OCR


def nothing_in_common(copy: Copy) -> bool:
    """Two listing files must share a line with a decimal number, since whole numbers agree by chance."""
    paired = (copy.listing.keys[i] for i, _ in copy.alignment.pairs)
    return not copy.compared or not (copy.listing.labelled or any(map(REAL.search, paired)))


def text_differs(copy: Copy) -> str | None:
    if not any(finding.kind == "different" for finding in copy.findings):
        return None
    numbers = (match.text for match in copy.differing if not match.figure.worded)
    garbled = sum(bool(text.strip("*")) and value_of(text) is None for text in numbers) + len(copy.rewordings)
    hint = "; if this text was read by OCR, use --scan" if garbled >= _SIGNS_OF_OCR else ""
    return ("figures differ" if copy.differing else "the words differ") + hint


def extra_lines(copy: Copy) -> bool:
    return any(finding.kind == "not found" for finding in copy.findings)


def missing_lines(copy: Copy) -> str | None:
    """Say what is missing. An excerpt is suggested only where the printout may be one."""
    missing = [finding for finding in copy.findings if finding.kind == "only in ours"]
    if not missing:
        return None
    if copy.cut:
        return f"the printout is cut off inside our figure {next(iter(copy.cut)).figure.text}"
    if lines_never_printed(copy.alignment):
        where = f" ({missing[0].run})" if missing[0].run else ""
        return f"the printout runs on without a part of our listing{where}"
    return "the printout lacks a part of our listing; for an excerpt, use --scan"
