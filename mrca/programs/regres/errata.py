"""Audit a REGRES problem against its true values, and name the programs' wrong formulas."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.machines.modern import PRECISE
from mrca.programs.regres.engine import terms_and_data
from mrca.programs.regres.job import Job, Regression, Result
from mrca.programs.regres.tables import run_name, terms_of
from mrca.programs.review import Auditor, Cause, Defect, Review
from mrca.regression.accuracy import Precision, f_test, reversed_regression
from mrca.regression.true_fit import TrueFit, condition_number

_PRINTED = Precision(9)


def review(job: Job, audit: Auditor[Job, Result]) -> Review:
    original, faults = audit.original(job)
    terms, data = terms_and_data(PRECISE, job)
    count, fit = original.points, original.fit
    design = np.column_stack([PRECISE.full(count, PRECISE.one), terms.T])
    true = TrueFit.of(design, data[0], centred=True)
    terms_by_name = terms_of(job, audit.deck)
    coefficients = [fit.intercept, *fit.coefficients, *fit.cross_coefficients] if fit else None
    printed = {"standard deviation": fit.standard_deviation, "R": fit.correlation, "F": fit.f} if fit else {}
    name = f"N={job.variables} P={job.degree} LN={count}"
    run = _PRINTED.run_review(name, list(terms_by_name), coefficients, true, printed, audit.alpha)
    found = Review(run_name(job), [run], terms=terms_by_name)
    found.note_solution(fit is not None, true, faults)
    if true is None:
        found.causes.append(Cause("it never tests whether its matrix could be inverted", {}, found.decisions))
        return found
    centred = true.matrix[1:, 1:] - np.outer(true.matrix[0, 1:], true.matrix[0, 1:]) / count
    predicted = design @ true.coefficients
    found.runs = [
        replace(
            run,
            condition_number=condition_number(centred, true.inverse[1:, 1:]),
            coefficient_condition_number=true.coefficient_condition_number(about_means=True),
            predictions=true.predictions([f"observation {k + 1}" for k in range(count)], design, audit.alpha),
        )
    ]
    if fit:
        found.runs[0].other_figures.extend(
            _PRINTED.fitted_values(fit.predicted, fit.errors, data[0], predicted)
        )
        found.decisions += _reversal(name, fit.f, true, audit.alpha)
        found.causes += _causes(job, found, true, audit.alpha)
        defects = _defects(job, fit, true, data[0], PRECISE.sub(data[0], predicted))
        found.defects += (defect._replace(in_every_run=True) for defect in defects)
    return found


def _reversal(run: str, f: Number | None, true: TrueFit, alpha: float) -> list[str]:
    as_the_report_counts = f_test(f, len(true.coefficients) - 2, true.degrees + 1)
    return list(reversed_regression(run, as_the_report_counts, true, alpha))


def _causes(job: Job, found: Review, true: TrueFit, alpha: float) -> Iterator[Cause]:
    terms, variance = len(true.coefficients) - 1, true.error_sum_of_squares / (true.degrees + 1)
    f = true.regression_sum_of_squares / (terms - 1) / variance if terms > 1 and variance else None
    figures = {"F": f, "standard deviation": None if job.cross_products else variance.sqrt()}
    decisions = found.decisions if _reversal("", f, true, alpha) else []
    yield Cause("it miscounts degrees of freedom", figures, decisions, in_every_run=True)
    if job.cross_products:
        yield Cause("it prints R squared as R", {"R": true.r_squared}, in_every_run=True)


def _defects(job: Job, fit: Regression, true: TrueFit, y: Array, residuals: Array) -> Iterator[Defect]:
    terms, degrees = len(true.coefficients) - 1, true.degrees
    if not job.cross_products:
        miscount = f"the standard deviation counts {degrees + 1} degrees of freedom, not {degrees}"
        yield Defect(miscount, fit.standard_deviation, true.deviation)
    yield Defect(
        f"F counts {terms - 1} and {degrees + 1} degrees of freedom, not {terms} and {degrees}", fit.f, true.f
    )
    if job.cross_products:
        yield Defect(
            "what is printed as the correlation coefficient R is R squared", fit.correlation, true.correlation
        )
    largest = average = None
    if all(y):
        percents = np.abs(residuals / y) * 100
        largest, average = percents.max(), percents.sum() / len(y)
    description = "percent error divides by the computed value, not the observed one"
    yield Defect(f"the maximum {description}", fit.maximum_percent_error, largest)
    yield Defect(f"the average {description}", fit.average_percent_error, average)
