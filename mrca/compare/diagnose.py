"""Gather the evidence that takes further comparisons: other page orders, machines, and values of fields.

Each step looks at the verdict so far only to see whether its work is needed. It adds what it finds to the
evidence, from which the rules decide.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from mrca.compare.align.data_rows import paired_by_data
from mrca.compare.align.page_order import in_our_order as in_our_order  # recovery needs it too
from mrca.compare.align.wrapped_lines import rejoined
from mrca.compare.comparison import Comparison, compare, compare_aligned
from mrca.compare.evidence.ink import Ink
from mrca.compare.evidence.lost_functions import allowances_for_functions, first_vague_run
from mrca.compare.evidence.scans import Scan
from mrca.compare.evidence.trials import Rival, Trial, favoured_machines, tried_fields, unpaired_cards
from mrca.compare.findings import Tolerance
from mrca.compare.repeated_runs import best_run
from mrca.compare.text.listings import OurListing
from mrca.compare.text.printout import Printout
from mrca.foundation.diagnostics import counted

if TYPE_CHECKING:
    from mrca.compare.runnable import RunnableDeck

_NOISY = 0.01  # a scan that misreads a greater share of its digits spoils many echoes by chance


def allowing_for_lost_functions(deck: "RunnableDeck", strict: Comparison, tolerance: Tolerance) -> Comparison:
    allowances = (
        allowances_for_functions(deck) if strict.verdict != "same" and strict.figures.differing else {}
    )
    if not allowances:
        return strict
    lenient = compare_aligned(strict.alignment, strict.scan, tolerance, allowances)
    names = " or ".join(name.upper() for name in sorted(deck.functions))
    if not (allowed := lenient.figures.agreeing - strict.figures.agreeing):
        return lenient
    remark = (
        f"the original's {names} is lost, and ours may be a unit off; "
        f"what nudging it changes is allowed for in {counted(allowed, 'figure')}"
    )
    vague_run = first_vague_run(allowances, (match.figure.run for match in strict.figures.doubtful))
    return lenient.adding(remark, lost_functions=names, vague_run=vague_run)


def _agrees(rival: Rival, ours: Comparison, tolerance: Tolerance, leniently: bool) -> bool:
    found = compare(rival.deck.listing, ours.alignment.printout, ours.scan, tolerance)
    return (
        allowing_for_lost_functions(rival.deck, found, tolerance) if leniently else found
    ).verdict == "same"


def _is_misread(trial: Trial, comparison: Comparison) -> bool:
    """Tell whether the results refute an echo, or nothing speaks for it and it is a usual slip of OCR."""
    scan, field = comparison.figures, trial.field
    if not isinstance(scan, Scan) or trial.confirmed:
        return False
    if trial.refuted or (comparison.verdict == "same" and field.punched is None and not field.worded):
        return True  # a number with nothing to punch is a function of a datum, which other results bear out
    if any(match.figure.source == field.place for match in scan.doubtful):
        return False
    return field.worded or (comparison.verdict == "different" and scan.noise.rate > _NOISY)


def _with_suspects(deck: "RunnableDeck", comparison: Comparison, tolerance: Tolerance) -> Comparison:
    trials = [trial for trial in tried_fields(deck, comparison.figures) if not _is_misread(trial, comparison)]
    suspects = [trial.suspect() for trial in trials]
    if comparison.verdict != "same":
        confirmed = sum(trial.confirmed for trial in trials)
        suspects[confirmed:confirmed] = unpaired_cards(comparison.figures)
    if trials:
        rival = trials[0].rival
        # Ink that was read surely is seldom misread, so one result that sides with the echo is enough.
        is_sure = isinstance(comparison.figures, Ink) and rival is not None and rival.is_favoured
        agrees = (
            rival is not None
            and (rival.has_won or is_sure)
            and _agrees(rival, comparison, tolerance, leniently=True)
        )
        comparison = comparison.adding(trials=trials, first_trial_agrees=agrees)
        if comparison.verdict == "same":
            comparison = comparison.adding(
                "this scan often misreads, and no result can tell whether it misread the suspects"
            )
    return replace(comparison, suspects=suspects) if suspects else comparison


def _with_reruns(deck: "RunnableDeck", printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    strict = best_run(deck.listing, printout, scan, tolerance)
    if strict.evidence.agreeing_excerpt:
        return strict
    if strict.verdict == "different" and (by_data := paired_by_data(strict.alignment, scan)):
        clearer = compare_aligned(by_data, scan, tolerance, {})
        strict = clearer if clearer.verdict == "different" else strict
    comparison = allowing_for_lost_functions(deck, strict, tolerance)
    agrees = comparison.verdict == "same"
    for rival in favoured_machines(deck, strict.figures):
        if (rival.has_won or agrees) and _agrees(rival, strict, tolerance, leniently=not agrees):
            return strict.adding(machine=rival)
    comparison = _with_suspects(deck, comparison, tolerance)
    if deck.sound:
        return comparison
    remark = "" if comparison.verdict == "same" else "the deck has errors, so our listing is not whole"
    return comparison.adding(remark, deck_has_errors=True)


def _in_any_page_order(
    ours: OurListing, theirs: Printout, scan: bool, judge: Callable[[Printout, bool], Comparison]
) -> Comparison:
    if not scan:
        return judge(rejoined(ours, theirs), scan)
    ordered = in_our_order(ours, theirs)
    comparison = judge(ordered, scan)
    if ordered is theirs:
        return comparison
    if comparison.verdict == "different" and judge(theirs, scan).verdict == "same":
        return comparison.adding(agrees_unordered=True)
    return comparison.adding(
        "some pages are out of order, and were compared in the order of ours", pages_reordered=True
    )


def diagnose(deck: "RunnableDeck", printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    return _in_any_page_order(deck.listing, printout, scan, partial(_with_reruns, deck, tolerance=tolerance))


def diagnose_listing(listing: OurListing, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    """A listing file cannot be run again, so it yields no suspects, machine or lost functions."""
    return _in_any_page_order(listing, printout, scan, partial(best_run, listing, tolerance=tolerance))
