"""Compare a deck with a printout, and find out why they differ.

`diagnose` puts the printout's pages in our order, and `_explained` then tries each explanation in turn. A
step looks at the verdict so far only to see whether its work is needed. It adds what it finds to the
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
    Rival,
    favoured_machines,
    other_version,
)
from mrca.compare.findings import Tolerance
from mrca.compare.listings import OurListing, other_program
from mrca.compare.printout import Printout
from mrca.compare.runnable import RunnableDeck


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


def _explained(deck: RunnableDeck, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    """Try as the cause of the differences: a lost function, another program, another machine, wrong cards."""

    def strictly(other: RunnableDeck) -> Comparison:
        return _paired_best(compare(other.listing, printout, scan, tolerance), tolerance)

    def leniently(other: RunnableDeck) -> Comparison:
        return allowing_for_lost_functions(other, strictly(other), tolerance)

    line_for_line = best_run(deck.listing, printout, scan, tolerance)
    if line_for_line.evidence.agreeing_excerpt:
        return line_for_line
    strict = _paired_best(line_for_line, tolerance)
    comparison = allowing_for_lost_functions(deck, strict, tolerance)
    agrees = comparison.verdict == "same"
    if not agrees and (version := _other_version(deck, comparison, leniently)):
        return strict.adding(other_version=version)
    if machine := _other_machine(deck, strict, agrees, strictly if agrees else leniently):
        return strict.adding(machine=machine)
    comparison = with_suspects(deck, comparison, leniently)
    if strict is not line_for_line:
        comparison = _or_by_fields(deck, comparison, line_for_line, leniently)
    return comparison if deck.sound else _with_deck_errors(comparison)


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


def _other_machine(deck: RunnableDeck, strict: Comparison, agrees: bool, judge: Judge) -> Rival | None:
    """Return a machine on which the deck agrees. It needs a clear lead, unless ours `agrees` nearly too."""
    for rival in favoured_machines(deck, strict.figures):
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
