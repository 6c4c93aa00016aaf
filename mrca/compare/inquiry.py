"""A deck against a printout: the comparison, and what running the deck again adds to it."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from functools import partial

from mrca.compare import causes
from mrca.compare.allowances import Allowances
from mrca.compare.collation import Collation
from mrca.compare.comparison import Comparison, judged
from mrca.compare.findings import Tolerance
from mrca.compare.glyphs import count_digits
from mrca.compare.numbers import value_of
from mrca.compare.page_order import in_any_page_order
from mrca.compare.printout import Printout
from mrca.compare.trials import Sensitivity, Subject
from mrca.compare.twins import best_of_twins
from mrca.foundation.diagnostics import counted

_MOST_SUSPECTS = 100
_NOISY = 0.01  # misreadings in a digit
_LOOSE = Decimal("0.01")  # of a result
_UNLIKELY = 0.1  # expected misreadings


def _run_without_firm_digits(strict: Comparison, sensitivity: Sensitivity) -> str | None:
    """One that differs, and most of whose results are allowed so much that other data would pass too."""
    loose: dict[str, list[bool]] = defaultdict(list)
    for figure, allowance in sensitivity.by_figure.items():
        loose[figure.run].append(allowance > _LOOSE * abs(value_of(figure.text) or Decimal(0)))
    runs = (sighting.figure.run for sighting in strict.doubtful)
    return next((run for run in runs if 2 * sum(loose[run]) > len(loose[run])), None)


def allowing_for_lost_functions(subject: Subject, strict: Comparison, tolerance: Tolerance) -> Comparison:
    if strict.judgement.verdict == "same" or not strict.differing:
        return strict
    sensitivity = subject.sensitivity
    if sensitivity is None:
        return strict
    lenient = judged(strict.collation, strict.scan, Allowances(tolerance, sensitivity.by_figure))
    functions = " or ".join(name.upper() for name in sensitivity.functions)
    if allowed := lenient.judgement.agreeing - strict.judgement.agreeing:
        note = (
            f"the original's {functions} is lost, and ours may be a unit off; "
            f"what nudging it changes is allowed for in {counted(allowed, 'figure')}"
        )
        lenient = lenient.noted(note)
        if lenient.judgement.verdict == "same" and (run := _run_without_firm_digits(strict, sensitivity)):
            reason = f"the lost function {functions} leaves too few digits of {run} firm to tell"
            return lenient.concluded("inconclusive", reason)
        if lenient.judgement.verdict == "same":
            return lenient.concluded(
                "same", f"the figures agree, allowing for the lost library function {functions}"
            )
    if sensitivity.reshapes and not any(sighting.figure.kind == "echo" for sighting in lenient.doubtful):
        reason = f"the course of this run turns on the last digit of the lost function {functions}"
        return lenient.concluded("inconclusive", reason)
    return lenient


def _is_the_run(rival: causes.Rival, comparison: Comparison, tolerance: Tolerance, lenient: bool) -> bool:
    collation = Collation(rival.subject.sheet, comparison.collation.printout)
    found = judged(collation, comparison.scan, Allowances(tolerance))
    if lenient:
        found = allowing_for_lost_functions(rival.subject, found, tolerance)
    return found.judgement.verdict == "same"


def _is_misread(trial: causes.Trial, comparison: Comparison) -> bool:
    """The results refute it; or else nothing speaks for it, and it is this scan's usual kind of slip."""
    if trial.confirmed or trial.refuted:
        return trial.refuted
    if comparison.judgement.verdict == "same" and trial.change.punched is None and not trial.change.worded:
        return True  # a function of a datum, which the other results have borne out
    if any(sighting.figure.source == trial.change.place for sighting in comparison.doubtful):
        return False
    return trial.change.worded or (
        comparison.judgement.verdict == "different" and comparison.misreadings > _NOISY
    )


def _misreadings_in_results(comparison: Comparison) -> float:
    """In a digit. Wrong data that were never fitted would pass for noise in the echoes."""
    digits = sum(count_digits(s.figure.text) for s in comparison.sightings if s.figure.kind == "result")
    return (sum(s.figure.kind == "result" for s in comparison.differing) + 1) / (digits + 1)


def _with_suspects(subject: Subject, comparison: Comparison, tolerance: Tolerance) -> Comparison:
    changes = causes.mendings(comparison.collation, comparison.differing, comparison.scan)[:_MOST_SUSPECTS]
    trials = causes.each_tried(subject, changes, comparison.sightings) if changes else []
    if comparison.scan:
        trials = [trial for trial in trials if not _is_misread(trial, comparison)]
    suspects = [trial.suspect() for trial in trials]
    if comparison.judgement.verdict != "same":
        confirmed = sum(trial.confirmed for trial in trials)
        suspects[confirmed:confirmed] = causes.unpaired_cards(comparison.collation)
    comparison = replace(comparison, suspects=suspects)
    if not trials:
        return comparison
    first, card = trials[0], trials[0].change.place.card
    if first.rival and first.confirmed and _is_the_run(first.rival, comparison, tolerance, lenient=True):
        return comparison.concluded("different", f"one field of card {card} accounts for the differences")
    if comparison.judgement.verdict != "same":
        return comparison
    if first.confirmed or (first.rival and first.rival.vote.for_rival and not first.rival.vote.for_ours):
        return comparison.concluded("inconclusive", f"some results agree better with another card {card}")
    # Only a fraction of the echoed digits can be misread without a result's giving it away.
    echoed = sum(len(s.figure.text.strip("0")) for s in comparison.sightings if s.figure.kind == "echo")
    if min(comparison.misreadings, _misreadings_in_results(comparison)) * echoed / 3 < _UNLIKELY * len(
        trials
    ):
        reason = (
            f"the printout seems to echo card {card} otherwise, and no result can tell; look at the paper"
        )
        return comparison.concluded("inconclusive", reason)
    return comparison.noted(
        "this scan often misreads, and no result can tell whether it misread the suspects"
    )


def inquire(subject: Subject, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    compare = partial(_inquiry, subject, scan, tolerance)
    comparison = in_any_page_order(subject.sheet, printout, compare) if scan else compare(printout)
    return replace(comparison, deck=subject.deck.name)


def _inquiry(subject: Subject, scan: bool, tolerance: Tolerance, printout: Printout) -> Comparison:
    strict = best_of_twins(subject.sheet, printout, scan, Allowances(tolerance))
    if strict.contested:
        return strict
    comparison = allowing_for_lost_functions(subject, strict, tolerance)
    if any(sighting.figure.kind == "result" for sighting in strict.differing) and causes.can_try(subject):
        for rival in causes.rival_machines(subject, strict.sightings):
            if not _is_the_run(rival, strict, tolerance, lenient=comparison.judgement.verdict != "same"):
                continue
            flag = f"--machine {rival.subject.machine}"
            if rival.vote.won:
                return strict.concluded(
                    "different", f"the printout had other arithmetic: it agrees under {flag}"
                )
            if comparison.judgement.verdict == "same":
                return strict.concluded("inconclusive", f"a last digit or two agree better under {flag}")
    comparison = _with_suspects(subject, comparison, tolerance)
    if subject.sound:
        return comparison
    if comparison.judgement.verdict == "same":
        return comparison.concluded(
            "inconclusive", "the deck has errors; what it prints in spite of them agrees"
        )
    return comparison.noted("the deck has errors, so our listing is not whole")
