"""The `audit` command: have a deck's program review each of its jobs, and judge what it finds."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from mrca.auditing.verdicts import judge
from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.execution.pipeline import Execution, prepare
from mrca.foundation.decimals import rounded_text
from mrca.foundation.diagnostics import DeckError, Progress, Report, no_progress
from mrca.machines.elementary import cause_of
from mrca.machines.modern import PRECISE
from mrca.output.documents import deck_document
from mrca.output.exports import Export
from mrca.programs.contract import Job, Result
from mrca.programs.review import Auditor, Defect, Parts, Review, Verdict

DEFECT_DIGITS = 8  # to which a defect's printed and corrected figures are shown and compared


class Audited(NamedTuple):
    subject: str
    alpha: float
    verdict: Verdict
    reason: str
    parts: Parts
    reviews: list[Review]
    execution: Execution[Any, Any]


def audit(
    deck: Deck, options: Options, alpha: float, report: Report, progress: Progress = no_progress
) -> Audited:
    return audited(prepare(deck, options, report, progress, rehearsal=True), alpha)


def _as_reported(defect: Defect) -> Defect:
    """A defect changes a figure only if the change shows in the digits that the report gives."""
    if defect.corrected is None:
        return defect
    corrected = PRECISE.plain(Decimal(defect.corrected))
    if defect.printed is not None:
        differs = rounded_text(defect.printed, DEFECT_DIGITS) != rounded_text(corrected, DEFECT_DIGITS)
        defect = defect._replace(changes_a_figure=defect.changes_a_figure and differs)
    return defect._replace(corrected=corrected)


def _reviews(execution: Execution[Job, Result], alpha: float) -> Iterator[Review]:
    auditor = Auditor(execution.solve, execution.context, alpha, execution.reading.deck)
    report = execution.context.report
    if execution.program.review is None:
        raise execution.no_regression("audit")
    for data_set, job in Export(execution).numbered_jobs():
        review = None
        try:
            with PRECISE.running():
                review = execution.program.review(job, auditor)
        except DeckError as error:
            report.add(error.diagnostic)
        except ArithmeticError as fault:
            report.error(job.place, f"{cause_of(fault)}, even with 50 digits")
        if review:
            review.defects = [_as_reported(defect) for defect in review.defects]
            review.verdict, review.reason, review.parts = judge([review])
            review.data_set = data_set
            yield review


def audited(execution: Execution[Job, Result], alpha: float) -> Audited:
    reviews = list(_reviews(execution, alpha))
    subject = f"{execution.reading.deck.name}: {execution.program.name} on the {execution.machine_title}"
    if execution.machine != "original":
        subject += " machine"
    return Audited(subject, alpha, *judge(reviews, bool(execution.context.report.errors)), reviews, execution)


def as_json(audit: Audited) -> Iterator[str]:
    return deck_document(
        "audit",
        audit.execution,
        alpha=audit.alpha,
        verdict=audit.verdict,
        reason=audit.reason,
        parts=audit.parts,
        reviews=audit.reviews,
    )
