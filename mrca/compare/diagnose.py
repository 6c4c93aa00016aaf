"""Compare a deck with a printout, and find out why they differ.

`diagnose` puts the printout's pages in our order, and `_explained` then tries each explanation in turn. A
step looks at the verdict so far only to see whether its work is needed. It adds what it finds to the
evidence, from which the rules decide.
"""

from collections.abc import Callable
from functools import partial

from mrca.compare.align.data_rows import paired_by_data
from mrca.compare.align.layout import in_our_order, rejoined, with_our_layout, without_addresses
from mrca.compare.blame import Judge, with_suspects
from mrca.compare.comparison import (
    Comparison,
    allowing_for_lost_functions,
    best_run,
    compare,
    compare_aligned,
)
from mrca.compare.evidence.reruns import (
    Rival,
    any_results,
    favoured_machines,
    other_version,
)
from mrca.compare.findings import Tolerance
from mrca.compare.listings import OurListing, other_program
from mrca.compare.printout import Printout, is_fault_message
from mrca.compare.runnable import RunnableDeck

_FEW_FIGURES = 0.01  # if a smaller share of the figures differs, no other machine can fit far better
_FAR_BETTER = 5  # such a machine has at least this many more figures agreeing, and halves those that differ


def diagnose(deck: RunnableDeck, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    return _in_any_page_order(deck.listing, printout, scan, partial(_explained, deck, tolerance=tolerance))


def diagnose_listing(listing: OurListing, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    """A listing file cannot be run again, so it yields no suspects, machine or lost functions."""
    return _in_any_page_order(listing, printout, scan, partial(best_run, listing, tolerance=tolerance))


def _in_any_page_order(
    ours: OurListing, theirs: Printout, scan: bool, judge: Callable[[Printout, bool], Comparison]
) -> Comparison:
    """Undo what copying did to the printout's layout and to the order of its pages, and then `judge` it."""
    theirs = theirs.read_to_fit(ours)
    theirs = without_addresses(ours, theirs if scan else rejoined(ours, theirs))
    theirs = with_our_layout(ours, ours.namelists, theirs)
    if not scan:
        return judge(theirs, scan)
    ordered = in_our_order(ours, theirs)
    comparison = judge(ordered, scan)
    if ordered is theirs:
        return comparison
    if comparison.verdict == "different" and judge(theirs, scan).verdict == "same":
        return comparison.adding(agrees_unordered=True)
    return comparison.adding(
        "some pages are out of order, and were compared in the order of ours", pages_reordered=True
    )


def _explained(deck: RunnableDeck, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    """Try as the cause of the differences: a lost function, another program, another machine, wrong cards.

    Before those comes a stop of the original's, and after them any other departure from it.
    """

    def strictly(other: RunnableDeck) -> Comparison:
        start = other.shared_start if line_for_line.evidence.stop else None
        listing = start.listing if start and start.stopped else other.listing
        return _paired_best(compare(listing, printout, scan, tolerance), tolerance)

    def leniently(other: RunnableDeck) -> Comparison:
        return allowing_for_lost_functions(other, strictly(other), tolerance)

    line_for_line = _as_far_as_printed(deck, printout, scan, tolerance)
    if line_for_line.evidence.agreeing_excerpt:
        return line_for_line
    strict = _paired_best(line_for_line, tolerance)
    comparison = allowing_for_lost_functions(deck, strict, tolerance).adding(stop=line_for_line.evidence.stop)
    agrees = comparison.verdict == "same"
    if not agrees and (version := _other_version(deck, comparison, leniently)):
        return strict.adding(other_version=version)
    rivals = favoured_machines(deck, strict.figures) if _may_be_arithmetic(deck, strict, tolerance) else []
    if machine := _other_machine(rivals, agrees, strictly if agrees else leniently):
        return strict.adding(machine=machine)
    if not agrees and (nearer := _nearer_machine(rivals, comparison, strictly)):
        return comparison.adding(nearer_machine=nearer, deck_has_errors=not deck.sound)
    comparison = with_suspects(deck, comparison, leniently)
    if strict is not line_for_line:
        comparison = _or_by_fields(deck, comparison, line_for_line, leniently)
    if comparison.verdict == "different" and (departure := _departure(deck, comparison)):
        comparison = comparison.adding(departure=departure)
    return comparison if deck.sound else _with_deck_errors(comparison)


def _as_far_as_printed(
    deck: RunnableDeck, printout: Printout, scan: bool, tolerance: Tolerance
) -> Comparison:
    """Where the original stopped, compare only up to there, unless the printout has more of our figures."""
    whole, start = best_run(deck.listing, printout, scan, tolerance), deck.shared_start
    if not (start and start.stopped):
        return whole
    cut = best_run(start.listing, printout, scan, tolerance)
    return cut.adding(stop=start.what) if cut.figures.agreeing >= whole.figures.agreeing else whole


def _departure(deck: RunnableDeck, comparison: Comparison) -> str:
    """Say why the original of a built-in program may have gone another way at the first difference."""
    if not (deck.program.review and comparison.figures.agreeing):
        return ""
    lines, start = [found.ours.line for found in comparison.differences if found.ours], deck.shared_start
    if start and not start.stopped and all(line > start.listing.lines[-1].number for line in lines):
        return start.what
    first = next(iter(comparison.differences), None)
    ours, theirs = (spot.text if spot else "" for spot in (first and first.ours, first and first.archived))
    if is_fault_message(theirs) or (theirs and set(ours) == {"*"}):
        return "the original went on after a fault of arithmetic, and mrca does not print what it then did"
    if not deck.sound and not (ours and theirs):
        return "the deck has errors, and after an error mrca does not print what the original did"
    return ""


def _paired_best(strict: Comparison, tolerance: Tolerance) -> Comparison:
    """Where the run differs, pair the rows of its tables again by their data."""
    if strict.verdict == "different" and (by_data := paired_by_data(strict.alignment, strict.scan)):
        clearer = compare_aligned(by_data, strict.scan, tolerance, {})
        return clearer if clearer.verdict == "different" else strict
    return strict


def _other_version(deck: RunnableDeck, ours: Comparison, judge: Judge) -> str:
    """Say which other program or version made the printout, if one did.

    A version that reads the same decks must agree, or else be the only one to have the printout's lines.
    """
    if version := other_version(deck):
        theirs, name = judge(version), version.program.name
        if theirs.verdict == "same":
            return f"it agrees under --program {name}"
        has_its_lines = not any(theirs.alignment.gaps()) and theirs.figures.compared > ours.figures.compared
        if has_its_lines and any(ours.alignment.gaps()) and not ours.scan:
            return f"it has the lines of --program {name}, and differs from that too"
    if 2 * ours.figures.agreeing > deck.listing.count() or not deck.program.review:
        return ""
    name = other_program(deck.program, ours.alignment.printout)
    return name and f"it has the captions of {name}"


def _may_be_arithmetic(deck: RunnableDeck, strict: Comparison, tolerance: Tolerance) -> bool:
    """Tell whether another machine could fit far better, or else remove every difference that matters."""
    figures = strict.figures
    if strict.verdict == "same" or len(figures.differing) >= _FEW_FIGURES * figures.compared:
        return True
    return compare_aligned(strict.alignment, strict.scan, tolerance, any_results(deck)).verdict == "same"


def _nearer_machine(rivals: list[Rival], ours: Comparison, judge: Judge) -> tuple[str, int] | None:
    """Return the likeliest machine if it fits far better, with the number of figures that agree on it."""
    if not (rivals and rivals[0].has_won):
        return None
    theirs = judge(rivals[0].deck)
    gain = theirs.figures.agreeing - ours.figures.agreeing
    is_far = gain >= _FAR_BETTER and 2 * len(theirs.figures.differing) <= len(ours.figures.differing)
    return (rivals[0].deck.machine, theirs.tally.agreeing) if is_far else None


def _other_machine(rivals: list[Rival], agrees: bool, judge: Judge) -> Rival | None:
    """Return a machine on which the deck agrees. It needs a clear lead, unless ours `agrees` nearly too."""
    for rival in rivals:
        if (rival.has_won or agrees) and judge(rival.deck).verdict == "same":
            return rival
    return None


def _or_by_fields(
    deck: RunnableDeck, by_rows: Comparison, line_for_line: Comparison, judge: Judge
) -> Comparison:
    """What looked like one row lost and another gained may be only wrong values in both. Try that too."""
    is_explained = by_rows.evidence.row_agrees or by_rows.evidence.trials_agree
    if is_explained or any(line_for_line.alignment.gaps()):
        return by_rows
    by_fields = with_suspects(deck, line_for_line, judge)
    return by_fields if by_fields.evidence.trials_agree else by_rows


def _with_deck_errors(comparison: Comparison) -> Comparison:
    remark = "" if comparison.verdict == "same" else "the deck has errors, so our listing is not whole"
    return comparison.adding(remark, deck_has_errors=True)
