"""Audit an LSTSQR-1 data set against its true values, with the confidence band that its manual describes."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.machines.modern import PRECISE
from mrca.programs.lstsqr.engine import transformed
from mrca.programs.lstsqr.job import Job, Polynomial, Result
from mrca.programs.lstsqr.tables import run_name, terms_of, variable_text
from mrca.programs.review import Auditor, Cause, Defect, Review
from mrca.regression.accuracy import Precision, reversed_ts
from mrca.regression.true_fit import Quantity, RunReview, TrueFit

_PRINTED = Precision(12, {"R": 4, "R squared": 4})


def review(job: Job, audit: Auditor[Job, Result]) -> Review | None:
    if job.points is None:
        return None
    settings, (original, faults) = job.settings, audit.original(job)
    x = transformed(PRECISE, job.points, settings.independent, "independent")
    y = transformed(PRECISE, job.points, settings.dependent, "dependent")
    found = Review(f"{run_name(job)}: {settings.title.strip()}", run_names=[run_name(job)])
    if original.outcome == "too few points":
        found.note_right_rejection("the run", f"{len(x)} points are too few for degree {settings.degree}")
        return found
    terms = terms_of(settings)
    found.terms = {"DV": variable_text(settings, settings.dependent)} | terms
    powers = range(settings.through_origin, settings.degree + 1)
    design = np.array([PRECISE.whole_power(x, power) for power in powers]).T
    true, fit = TrueFit.of(design, y, centred=not settings.through_origin), original.fit
    coefficients = fit.coefficients[powers[0] :] if fit else None
    run = _PRINTED.run_review(
        f"degree {settings.degree}", list(terms), coefficients, true, _printed(fit), audit.alpha
    )
    found.note_solution(fit is not None, true, faults)
    if true:
        order = np.argsort(x, kind="stable")
        labels = [f"IV = {x[k]:.8g}" for k in order]
        run = replace(run, predictions=true.predictions(labels, design[order], audit.alpha))
    if true and fit:
        run = _with_the_rest(run, fit, true, x, y, design)
        found.decisions += reversed_ts(run, fit.error_degrees_of_freedom, {}, audit.alpha)
    found.runs.append(run)
    if fit:
        found.defects += _defects(fit, true, settings.through_origin)
    if fit and settings.through_origin:
        unrounded = _printed(audit.precise(job)[0].fit)
        found.causes.append(Cause("through the origin it miscounts degrees of freedom", unrounded))
    return found


def _printed(fit: Polynomial | None) -> dict[str, Number | None]:
    if fit is None:
        return {}
    return {
        "standard deviation": fit.error.standard_deviation,
        "R squared": fit.r_squared,
        "R": fit.correlation,
    }


def _spreads(fit: Polynomial, x: Array, y: Array) -> Iterator[Quantity]:
    for name, spread, values in (("DV", fit.dependent_spread, y), ("IV", fit.independent_spread, x)):
        variance = PRECISE.sub(values @ values, values.sum() ** 2 / len(values)) / (len(values) - 1)
        yield _PRINTED.compared(f"STD({name})", spread.standard_deviation, variance.sqrt())
        yield _PRINTED.compared(f"VAR({name})", spread.variance, variance)


def _with_the_rest(
    run: RunReview, fit: Polynomial, true: TrueFit, x: Array, y: Array, design: Array
) -> RunReview:
    average = true.error_sum_of_squares / true.points
    statistics = [
        *run.statistics,
        _PRINTED.compared("average squared error", fit.average_squared_error, average),
        *_spreads(fit, x, y),
    ]
    predicted, errors = np.asarray(fit.predicted), np.asarray(fit.errors)
    others = _PRINTED.fitted_values(predicted, errors, y, design @ true.coefficients)
    others.append(_PRINTED.compared("error mean square", fit.error.variance, true.variance))
    if fit.coefficient_spreads is None or fit.inverse is None or true.variance is None:
        return replace(run, statistics=statistics, other_figures=others)
    # A negative variance has no standard deviation to compare.
    statistics += [
        _PRINTED.compared(f"variance of A({k})", spread.variance, true.variance * true.inverse[k, k])
        for k, spread in enumerate(fit.coefficient_spreads)
        if spread.standard_deviation is None
    ]
    return replace(
        run,
        statistics=statistics,
        deviations=_PRINTED.deviations(
            run, [spread.standard_deviation for spread in fit.coefficient_spreads]
        ),
        other_figures=[*others, _PRINTED.worst_of("covariance matrix", fit.inverse, true.inverse)],
    )


def _defects(fit: Polynomial, true: TrueFit | None, through_origin: bool) -> Iterator[Defect]:
    if true and through_origin:
        miscount = (
            f"through the origin it counts {true.degrees - 1} error degrees of freedom, not {true.degrees}"
        )
        yield Defect(f"{miscount}, which inflates STD(DV-DVE)", fit.error.standard_deviation, true.deviation)
    if fit.r_squared is not None and Decimal(fit.r_squared) < 0:
        corrected = true.correlation if true else None
        shows = _PRINTED.compared("R", fit.correlation, corrected).correct_digits is not None
        yield Defect("R**2 is negative, and R is the root of its size", fit.correlation, corrected, shows)
