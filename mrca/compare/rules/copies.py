"""The tests of the rules for a faithful copy."""

from mrca.compare.evidence.continuity import lines_never_printed
from mrca.compare.evidence.copies import REAL, Copy
from mrca.numerals.glyphs import edit_distance
from mrca.numerals.numbers import in_notation_of, value_of

_SIGNS_OF_OCR = 3  # with this many garbled figures and captions, the text was probably read by OCR
_SHARE_OF_SLIPS = 0.1  # of the figures; a typist spoils fewer


def nothing_in_common(copy: Copy) -> bool:
    """Listing files that differ must share a line with a real number, as whole ones agree by chance."""
    paired = (copy.listing.keys[i] for i, _ in copy.alignment.pairs)
    if not copy.alignment.pairs or (copy.listing.count() and not copy.compared):
        return True
    return bool(copy.findings) and not (
        copy.listing.labelled or copy.listing.is_own(0) or any(map(REAL.search, paired))
    )


def text_differs(copy: Copy) -> str | None:
    """Say whether figures or words differ. The lines that differ outside their figures count as words."""
    differences = sum(finding.kind == "different" for finding in copy.findings)
    figures = sum(bool(m.text) and not m.figure.worded and m not in copy.cut for m in copy.differing)
    if not differences:
        return None
    return (
        "figures differ"
        if figures == differences
        else "words and figures differ"
        if figures
        else "words differ"
    )


def may_be_misread(copy: Copy) -> bool:
    """Tell whether a typist or OCR may have made the differences: garbled text, or a few lone slips."""
    numbers = [match for match in copy.differing if not match.figure.worded]
    garbled = sum(bool(m.text.strip("*")) and value_of(m.text) is None for m in numbers) + len(
        copy.rewordings
    )
    slips = sum(
        edit_distance(m.figure.text, in_notation_of(m.figure.text, m.text)) <= 2 for m in copy.differing
    )
    are_slips = len(copy.findings) == slips and 0 < slips <= _SHARE_OF_SLIPS * copy.compared
    return are_slips or garbled >= _SIGNS_OF_OCR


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
