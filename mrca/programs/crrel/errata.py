"""Audit a CRREL regression or plot against what the user meant: terms in parentheses, angles in radians."""

from dataclasses import replace
from decimal import Decimal

from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError
from mrca.machines.modern import PRECISE
from mrca.programs.crrel.engine import precise_design
from mrca.programs.crrel.job import Fit, Graph, Job, Plotted, Regression, Result
from mrca.programs.crrel.listing import equation_text, letter_of
from mrca.programs.crrel.tables import run_name
from mrca.programs.review import Auditor, Cause, Defect, Review, remarks_on
from mrca.regression.accuracy import Precision
from mrca.regression.true_fit import RunReview, TrueFit

_PRINTED = Precision(12, {"goodness of fit": 3})
_TORN = "it pastes a term into the sums without parentheses"


def review(job: Job, audit: Auditor[Job, Result]) -> Review | None:
    if isinstance(job, Regression):
        return _regression(job, audit)
    if isinstance(job, Graph) and job.observations and job.regression.observations:
        return _graph(job, audit)
    return None


def _true_fit(design: Array, y: Array) -> TrueFit | None:
    return TrueFit.of(design, y, centred=any(all(column == column[0]) for column in design.T))


def _regression(job: Regression, audit: Auditor[Job, Result]) -> Review:
    original, faults = audit.original(job)
    assert isinstance(original, Fit)
    if not job.observations:
        raise DeckError(job.place, faults[0])
    design, y = precise_design(job.equation, job.observations)
    true, names = _true_fit(design, y), list(map(letter_of, range(design.shape[1])))
    run = _PRINTED.run_review(equation_text(original), names, original.coefficients, true, {}, audit.alpha)
    labels = [f"observation {number}" for number, _ in job.observations]
    found = Review(run_name(job), [run], terms=dict(zip(names, original.terms, strict=True)))
    torn = job.equation.torn_terms()
    if torn:
        found.conclusions += remarks_on(true)
        unrounded, _ = audit.precise(job)
        if isinstance(unrounded, Fit) and unrounded.coefficients is not None:
            found.causes.append(Cause(_TORN, dict(zip(names, unrounded.coefficients.tolist(), strict=True))))
    else:
        found.note_solution(original.coefficients is not None, true, faults)
    if true:
        found.runs = [replace(run, predictions=true.predictions(labels, design, audit.alpha))]
    for term in torn:
        own = run.coefficients[job.equation.terms.index(term)]
        description = (
            f"{term} is pasted into the sums without parentheses, which spoils every coefficient; see its own"
        )
        found.defects.append(Defect(description, own.printed, own.true))
    return found


def _graph(job: Graph, audit: Auditor[Job, Result]) -> Review:
    equation, (original, _) = job.regression.equation, audit.original(job)
    assert isinstance(original, Plotted)
    true, goodness = _true_fit(*precise_design(equation, job.regression.observations)), None
    if true:
        design, y = precise_design(equation, job.observations)
        residuals = PRECISE.sub(y, design @ true.coefficients)
        goodness = Decimal(residuals @ residuals) / len(y)
    quantity = _PRINTED.compared("goodness of fit", original.goodness_of_fit, goodness)
    found = Review(
        f"plot at line {job.place.card}", [RunReview("goodness of fit", [], [quantity], brief=True)]
    )
    differences = equation.plotting_differences()
    reasons = [*differences, _TORN] if equation.torn_terms() else differences
    if reasons:
        unrounded, _ = audit.precise(job)
        assert isinstance(unrounded, Plotted)
        found.causes.append(Cause(", and ".join(reasons), {quantity.name: unrounded.goodness_of_fit}))
    for reason in differences:
        found.defects.append(
            Defect(f"{reason}, which spoils the plot and its goodness of fit", quantity.printed, goodness)
        )
    if any(job.lines):
        found.defects.append(
            Defect("the original drew each line at the last data point's values, not at the held ones")
        )
    return found
