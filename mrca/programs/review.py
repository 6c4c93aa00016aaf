"""One job's audit: the `Auditor` that a program's `errata.review` is given, and the `Review` it returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeAlias, TypeVar

from mrca.cards.deck import Deck
from mrca.foundation.decimals import Number
from mrca.foundation.diagnostics import Report
from mrca.foundation.internal import INTERNAL
from mrca.machines.machine import Machine
from mrca.machines.modern import PRECISE
from mrca.programs.context import Context
from mrca.regression.true_fit import RunReview, TrueFit

Job = TypeVar("Job")
Result = TypeVar("Result")
Verdict: TypeAlias = Literal["wrong", "doubtful", "sound"]


class Defect(NamedTuple):
    """A mistake in the original program, with a figure that it spoils, as printed and as corrected."""

    description: str
    printed: Number | None = None
    corrected: Number | None = None
    changes_a_figure: bool = True
    in_every_run: bool = False


class Cause(NamedTuple):
    """What a defect does when there is no round-off, so that the audit can tell the two apart.

    `figures` has, by name, what the original would print with this defect and those listed before it.
    `decisions` has those of the review's changed decisions that would then change too.
    """

    summary: str
    figures: Mapping[str, Number | None]
    decisions: Sequence[str] = ()
    in_every_run: bool = False


class Parts(NamedTuple):
    """The verdict's three parts, and the correct digits of the worst coefficient, if any was compared."""

    coefficients: Verdict = "doubtful"
    coefficient_digits: int | None = None
    statistics: Verdict = "doubtful"
    decisions: Verdict = "doubtful"


@dataclass
class Review:
    """A review has what the audit found for one job.

    `decisions` has each decision that the true figures would reverse, such as that a term is significant.
    `doubts` has whatever keeps the audit from reaching a verdict.

    `terms` says what a coefficient's or a variable's name stands for. `run_names` has what `mrca export`
    calls the runs, unless that is the `title`. The audit fills in the verdict, its parts and the `data_set`.
    """

    title: str
    runs: list[RunReview] = field(default_factory=list)
    decisions: list[str] = field(default_factory=list)
    defects: list[Defect] = field(default_factory=list)
    conclusions: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    terms: dict[str, str] = field(default_factory=dict)
    verdict: Verdict = "doubtful"
    reason: str = ""
    parts: Parts = field(default_factory=Parts)
    causes: list[Cause] = field(default_factory=list, metadata=INTERNAL)
    run_names: list[str] = field(default_factory=list, metadata=INTERNAL)
    data_set: int | None = field(default=None, metadata=INTERNAL)
    right_rejections: int = field(default=0, metadata=INTERNAL)

    def note_right_rejection(self, run: str, cause: str) -> None:
        self.conclusions.append(f"the original rejected {run} ({cause}), and rightly")
        self.right_rejections += 1

    def note_solution(self, original_solved: bool, fit: TrueFit | None, faults: list[str]) -> None:
        """Record whether the original was right to give a fit, or to give none."""
        cause = "; ".join(faults) or "it found the matrix singular"
        if original_solved and fit is None:
            self.decisions.append("the matrix is exactly singular, but the original printed a fit")
        elif fit and not original_solved:
            self.decisions.append(f"the original gave no fit ({cause}), but one exists")
        elif not original_solved:
            self.conclusions.append(f"the original gave no fit ({cause}), and none exists")
        self.conclusions += remarks_on(fit)


def remarks_on(fit: TrueFit | None) -> list[str]:
    if fit is None:
        return ["the terms depend on one another exactly, so there are no true coefficients"]
    if fit.error_sum_of_squares:
        return []
    cause = "the fit is exact" if fit.degrees else "the fit is exact, with as many coefficients as points"
    return [f"{cause}, so any printed residual, standard deviation or F is round-off alone"]


@dataclass(frozen=True)
class Auditor(Generic[Job, Result]):
    """Solves a job again for a review. An error that stops the solution is returned, and not reported."""

    solve: Callable[[Job, Context], Result]
    context: Context
    alpha: float
    deck: Deck

    def _attempt(self, job: Job, machine: Machine) -> tuple[Result, list[str]]:
        own = Report()
        result = self.solve(job, self.context._replace(machine=machine, report=own))
        return result, [diagnostic.message for diagnostic in own.of("error")]

    def original(self, job: Job) -> tuple[Result, list[str]]:
        """Solve the job on the audited machine. Return the result, and the message of each error."""
        return self._attempt(job, self.context.machine)

    def precise(self, job: Job) -> tuple[Result, list[str]]:
        return self._attempt(job, PRECISE)
