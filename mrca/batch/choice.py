"""Choose between the printout that bears a deck's name and another that has more of its listing."""

from collections.abc import Callable
from typing import NamedTuple

from mrca.batch.entries import Entry
from mrca.batch.rows import files_named
from mrca.compare.archived import Archived
from mrca.compare.comparison import Comparison
from mrca.foundation.diagnostics import DeckError, Report


class Compared(NamedTuple):
    files: tuple[str, ...]
    archived: Archived
    comparison: Comparison
    report: Report


def _fits_better(other: Comparison, named: Comparison) -> bool:
    """Tell whether the other printout should count. A few pages that agree do not outweigh a whole run."""
    if other.verdict == "same":
        return other.tally.agreeing >= named.tally.agreeing
    return named.verdict == "different" and other.tally.agreeing > 2 * named.tally.agreeing


def better_printout(entry: Entry, against: Callable[[tuple[str, ...]], Compared]) -> tuple[Compared, str]:
    """Return the comparison that counts, and a sentence if it is not the one that the name promised."""
    if not (entry.named and entry.matching):
        return against(entry.printouts), ""
    by_name, by_content = files_named(entry.named), files_named(entry.matching)
    try:
        named = against(entry.named)
    except DeckError:
        sentence = f"its name is on {by_name}, which is unreadable; {by_content} has its figures"
        return against(entry.matching), sentence
    if named.comparison.verdict == "same":
        return named, ""
    other = against(entry.matching)
    if not _fits_better(other.comparison, named.comparison):
        return named, ""
    if (named.comparison.verdict, other.comparison.verdict) == ("different", "same"):
        return other, f"this deck made {by_content}, although its name is on {by_name}"
    return other, f"this deck fits {by_content} better, although its name is on {by_name}"
