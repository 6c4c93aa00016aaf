"""Gather the evidence that takes further comparisons: other page orders, machines, and values of fields.

Each step looks at the verdict so far only to see whether its work is needed. It adds what it finds to the
evidence, from which the rules decide.
"""

from collections.abc import Callable
from functools import partial

from mrca.compare.align.data_rows import paired_by_data
from mrca.compare.align.layout import in_our_order, rejoined, with_our_layout
from mrca.compare.blame import Judge, with_suspects
from mrca.compare.comparison import (
    Comparison,
    allowing_for_lost_functions,
    best_run,
    compare,
    compare_aligned,
)
from mrca.compare.evidence.reruns import (
    favoured_machines,
    other_version,
)
from mrca.compare.findings import Tolerance
from mrca.compare.listings import OurListing, other_program
from mrca.compare.printout import Printout
from mrca.compare.runnable import RunnableDeck


def _paired_best(strict: Comparison, tolerance: Tolerance) -> Comparison:
    """Where the run differs, pair the rows of its tables again by their data."""
    if strict.verdict == "different" and (by_data := paired_by_data(strict.alignment, strict.scan)):
        clearer = compare_aligned(by_data, strict.scan, tolerance, {})
        return clearer if clearer.verdict == "different" else strict
    return strict


def _with_reruns(deck: RunnableDeck, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    def strictly(other: RunnableDeck) -> Comparison:
        return _paired_best(compare(other.listing, printout, scan, tolerance), tolerance)

    def leniently(other: RunnableDeck) -> Comparison:
        return allowing_for_lost_functions(other, strictly(other), tolerance)

    strict = best_run(deck.listing, printout, scan, tolerance)
    if strict.evidence.agreeing_excerpt:
        return strict
    line_for_line, strict = strict, _paired_best(strict, tolerance)
    comparison = allowing_for_lost_functions(deck, strict, tolerance)
    agrees = comparison.verdict == "same"
    if not agrees and (version := _other_version(deck, comparison, leniently)):
        return strict.adding(other_version=version)
    judge = strictly if agrees else leniently
    for rival in favoured_machines(deck, strict.figures):
        if (rival.has_won or agrees) and judge(rival.deck).verdict == "same":
            return strict.adding(machine=rival)
    comparison = with_suspects(deck, comparison, leniently)
    is_explained = comparison.evidence.row_agrees or comparison.evidence.trials_agree
    if strict is not line_for_line and not is_explained and not any(line_for_line.alignment.gaps()):
        # What looked like one row lost and another gained may be only wrong values in both.
        by_fields = with_suspects(deck, line_for_line, leniently)
        comparison = by_fields if by_fields.evidence.trials_agree else comparison
    if deck.sound:
        return comparison
    remark = "" if comparison.verdict == "same" else "the deck has errors, so our listing is not whole"
    return comparison.adding(remark, deck_has_errors=True)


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


def _in_any_page_order(
    ours: OurListing, theirs: Printout, scan: bool, judge: Callable[[Printout, bool], Comparison]
) -> Comparison:
    theirs = theirs.read_to_fit(ours)
    if not scan:
        return judge(with_our_layout(ours, ours.namelists, rejoined(ours, theirs)), scan)
    theirs = with_our_layout(ours, ours.namelists, theirs)
    ordered = in_our_order(ours, theirs)
    comparison = judge(ordered, scan)
    if ordered is theirs:
        return comparison
    if comparison.verdict == "different" and judge(theirs, scan).verdict == "same":
        return comparison.adding(agrees_unordered=True)
    return comparison.adding(
        "some pages are out of order, and were compared in the order of ours", pages_reordered=True
    )


def diagnose(deck: RunnableDeck, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    return _in_any_page_order(deck.listing, printout, scan, partial(_with_reruns, deck, tolerance=tolerance))


def diagnose_listing(listing: OurListing, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    """A listing file cannot be run again, so it yields no suspects, machine or lost functions."""
    return _in_any_page_order(listing, printout, scan, partial(best_run, listing, tolerance=tolerance))
