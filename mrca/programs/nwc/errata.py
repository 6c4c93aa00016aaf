"""Audit an NWC fit against the true optimum, and name the programs' defects.

The last section checks the derivatives that a user wrote into the job's own subroutine FUNCT.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import DeckError, Report
from mrca.machines.modern import IEEE, PRECISE
from mrca.programs.nwc import optimum
from mrca.programs.nwc.engine import Model
from mrca.programs.nwc.equations import ASIDE, OwnEquation, beside, estimates_text, with_true_derivatives
from mrca.programs.nwc.job import Job, Result, Statistics
from mrca.programs.nwc.tables import run_name, variables_of
from mrca.programs.review import Auditor, Cause, Defect, Review, remarks_on
from mrca.regression.accuracy import Precision, f_test, reversed_f
from mrca.regression.true_fit import Quantity, TrueFit

_FIVE_DECIMALS = (
    *("error sum of squares", "total sum of squares", "regression sum of squares", "standard deviation"),
    *("error mean square", "regression mean square", "R squared", "predicted values"),
)
_IN_FORTRAN = Precision(10, dict.fromkeys(_FIVE_DECIMALS, 5) | {"F": 3})
_IN_BASIC = Precision(10, {"R squared": 9, "predicted values": 5})
_THETA_DECIMALS = 10
_LEFTOVER = Decimal("1E-42")  # less than this share of the largest y is the search's own error
_FEW_OBSERVATIONS = 200  # up to this many, the search on the precise machine is quick enough
_ENDINGS = {
    "converged": "converges in iteration {}",
    "iteration limit": "stops unconverged at its limit of {} iterations",
    "zero step": "stops unconverged in iteration {}, on a step of zero",
    "fault": "breaks down in iteration {}",
}


def _ending(result: Result) -> str:
    return _ENDINGS[result.ending].format(max(1, result.iterations))


def _without_round_off(job: Job, audit: Auditor[Job, Result], original: Result) -> Result:
    """Return the search as it goes without round-off.

    With many observations a search in doubles is far quicker. It is used if it ends as the original does,
    and none of its decisions was close.
    """
    if len(job.data.observations.values) > _FEW_OBSERVATIONS:
        logged = replace(job, data=job.data._replace(full_print=True))
        in_doubles = audit.solve(logged, audit.context._replace(machine=IEEE, report=Report()))
        if _ending(in_doubles) == _ending(original) and optimum.all_clear(in_doubles):
            return in_doubles
    return audit.precise(job)[0]


def review(job: Job, audit: Auditor[Job, Result]) -> Review | None:
    if not job.sound:
        return None
    job = replace(job, data=job.data._replace(full_print=False))
    if cause := _why_no_derivatives(job):
        return Review(job.place.role, doubts=[f"the true derivatives and optimum cannot be found: {cause}"])
    original, faults = audit.original(job)
    unrounded = _without_round_off(job, audit, original)
    theta, values, y, converged = optimum.find(job, [original.final.coefficients] if original.final else [])
    theta, values = _without_leftovers(theta, values, y)
    residuals = PRECISE.sub(y, values[0])
    true = TrueFit.of(values[1:].T, y, centred=True)
    if true:
        true = true._replace(coefficients=theta, error_sum_of_squares=residuals @ residuals)
    precision, statistics = _IN_BASIC if job.data.basic else _IN_FORTRAN, original.statistics
    names = [f"THETA({k + 1})" for k in range(len(theta))]
    if not job.data.basic:
        precision = replace(
            precision, decimals={**precision.decimals, **dict.fromkeys(names, _THETA_DECIMALS)}
        )
    run = precision.run_review(
        job.equation.text, names, _printed_estimates(original), true, _printed(statistics), audit.alpha
    )
    labels = [f"observation {k + 1}" for k in range(len(y))]
    predictions = true.predictions(labels, values[1:].T, audit.alpha, values[0]) if true and converged else []
    # A nonlinear equation need not contain the mean, so the audit offers no F test of its own. The search
    # corrects its own round-off, so no condition number foretells the digits of its estimates.
    run = replace(
        run,
        regression_test=None,
        coefficient_condition_number=None,
        predictions=predictions,
        converged=converged and true is not None,
    )
    found = Review(job.place.role, [run], terms=variables_of(job, audit.deck), run_names=[run_name(original)])
    _note_endings(found, original, unrounded, faults)
    reversal: list[str] = []
    if not (true and run.converged):
        found.doubts.append(
            "the search for the true optimum has not converged; it may not exist or not be unique"
        )
    elif statistics and original.final:
        run.statistics.extend(_against_the_mean(precision, statistics, true))
        run.other_figures.extend(precision.fitted_values(original.final.predicted, None, y, values[0]))
        run.other_figures.append(
            precision.compared("error mean square", statistics.error_mean_square, true.variance)
        )
        reversal = _reversal(statistics.f, true, audit.alpha)
        found.decisions += reversal
        found.conclusions += remarks_on(true)
    if true and run.converged and true.error_sum_of_squares > true.total_sum_of_squares:
        found.doubts.append("the nearest optimum fits worse than the mean of y; a better one may exist")
    found.defects += map(Defect, wrong_derivatives(job))
    if true:
        found.causes += _causes(unrounded, true, names, reversal, audit.alpha)
    found.defects += _defects(original, true if run.converged else None)
    return found


def _reversal(f: Number | None, true: TrueFit, alpha: float) -> list[str]:
    parameters = len(true.coefficients)
    test = f_test(f, parameters, true.degrees - 1)
    return list(reversed_f("the regression", test, true.regression_sum_of_squares, parameters, true, alpha))


def _causes(
    unrounded: Result, true: TrueFit, names: list[str], reversal: list[str], alpha: float
) -> Iterator[Cause]:
    def cause(summary: str, figures: dict[str, Number | None], in_every_run: bool = False) -> Cause:
        return Cause(
            summary, figures, reversal if _reversal(figures.get("F"), true, alpha) else [], in_every_run
        )

    if true.degrees > 1 and (variance := true.error_sum_of_squares / (true.degrees - 1)):
        f = true.regression_sum_of_squares / len(names) / variance
        yield cause("it miscounts degrees of freedom", {"standard deviation": variance.sqrt(), "F": f}, True)
    if unrounded.final is None:
        return
    figures = _printed(unrounded.statistics) | dict(
        zip(names, unrounded.final.coefficients.tolist(), strict=True)
    )
    if statistics := unrounded.statistics:
        figures |= {"F": statistics.f, "regression mean square": statistics.regression_mean_square}
    yield cause("its search stops short of the optimum", figures)
    estimates = dict(zip(names, _printed_estimates(unrounded) or [], strict=True))
    yield Cause(f"it prints only {_THETA_DECIMALS} decimals", estimates)


def _without_leftovers(theta: Array, values: Array, y: Array) -> tuple[Array, Array]:
    """Clear the search's last tiny errors, which would hide an exact fit, or an estimate of zero."""
    negligible = _LEFTOVER * np.abs(y).max()
    effects = np.abs(theta) * np.abs(values[1:]).max(axis=1)
    if np.abs(y - values[0]).max() <= negligible:
        values = np.vstack([y, values[1:]])
    return np.where(effects <= negligible, PRECISE.zero, theta), values


def _printed_estimates(original: Result) -> list[Decimal] | None:
    """Return the estimates as printed. The FORTRAN program's fixed decimals cost a small one its digits."""
    if original.final is None:
        return None
    estimates = list(map(Decimal, original.final.coefficients.tolist()))
    return estimates if original.job.data.basic else [Decimal(f"{e:.{_THETA_DECIMALS}f}") for e in estimates]


def _printed(statistics: Statistics | None) -> dict[str, Number | None]:
    if statistics is None:
        return {}
    return {
        "error sum of squares": statistics.error_sum_of_squares,
        "standard deviation": statistics.standard_error,
        "R squared": statistics.r_squared,
        "total sum of squares": statistics.total_sum_of_squares,
        "regression sum of squares": statistics.regression_sum_of_squares,
    }


def _against_the_mean(precision: Precision, statistics: Statistics, true: TrueFit) -> list[Quantity]:
    """Compare the mean square and F. As in the program, every parameter counts as a degree of freedom."""
    mean_square = true.regression_sum_of_squares / len(true.coefficients)
    return [
        precision.compared("regression mean square", statistics.regression_mean_square, mean_square),
        precision.compared("F", statistics.f, mean_square / true.variance if true.variance else None),
    ]


def _note_endings(found: Review, original: Result, unrounded: Result, faults: list[str]) -> None:
    if _ending(original) != _ending(unrounded):
        contrast = f"the original {_ending(original)}; without round-off it {_ending(unrounded)}"
        if original.ending == unrounded.ending:  # an iteration more or fewer is no changed decision
            found.conclusions.append(contrast)
        else:
            found.decisions.append(contrast)
    found.doubts += [f"the original {_ending(original)}: {fault}" for fault in faults]


def _defects(original: Result, true: TrueFit | None) -> Iterator[Defect]:
    statistics = original.statistics
    if statistics is None:
        return
    degrees, squares = statistics.error_degrees_of_freedom, Decimal(statistics.error_sum_of_squares)
    yield Defect(
        f"it counts n-p-1 = {degrees} error degrees of freedom, not n-p = {degrees + 1}, which inflates the "
        "standard error and shrinks F",
        statistics.standard_error,
        true.deviation if true else (squares / (degrees + 1)).sqrt(),
        in_every_run=True,
    )
    if original.stale_steps:
        yield Defect(
            f"after {original.stale_steps} of its steps it goes on with stale derivatives and Y-HAT, "
            "those of a point that it had refused"
        )
    if true and squares > true.error_sum_of_squares:
        reason = (
            "with its last correction unapplied" if original.ending == "converged" else "without converging"
        )
        yield Defect(
            f"it stops short of the optimum, {reason}; see the error sum of squares",
            squares,
            true.error_sum_of_squares,
        )


# The user's own derivatives.

_TOLERANCE = 1e-4  # this relative error is allowed, so that a short constant such as .4343 passes
_ROUND_OFF = 1e-10  # and so is this share of the derivative's largest value


def wrong_derivatives(job: Job) -> Iterator[str]:
    """Yield a sentence for each derivative in the job's source that differs from the true one.

    Both are worked out at the initial estimates, and at a point beside them, since a round estimate such as 1
    can hide a missing factor.
    """
    if not (job.sound and isinstance(job.equation, OwnEquation)):
        return
    start = np.array(job.start, dtype=float)
    true_job = replace(job, equation=with_true_derivatives(job.equation))
    sentences: dict[int, str] = {}
    for theta in (start, beside(start)):
        with suppress(DeckError, ArithmeticError), PRECISE.running():
            point = PRECISE.each(PRECISE.number, theta.astype(object))
            written, true = (Model(one, PRECISE).at(point).astype(float) for one in (job, true_job))
            for k in range(1, len(true)):
                sizes = np.abs(true[k])
                excess = np.abs(written[k] - true[k]) - _TOLERANCE * sizes - _ROUND_OFF * sizes.max()
                if excess[worst := int(excess.argmax())] > 0 and k not in sentences:
                    sentences[k] = (
                        f"DFZ(I,{k}) in the job's source is not the derivative with respect to THETA({k}): "
                        f"for observation {worst + 1} at {estimates_text(theta)} it gives "
                        f"{written[k, worst]:.6g}, where the derivative is {true[k, worst]:.6g}"
                    )
    yield from (sentences[k] for k in sorted(sentences))


def _why_no_derivatives(job: Job) -> str | None:
    """Say why differences cannot give the true derivatives. FUNCT must depend on THETA and X alone."""
    if not isinstance(job.equation, OwnEquation):
        return None
    with suppress(DeckError, ArithmeticError), IEEE.running():
        start, funct = np.array(job.start, dtype=float), job.equation.bind(IEEE, Model(job, IEEE).table)
        first = funct.at(start)[0]
        funct.at(start * (1 + ASIDE))
        if funct.changed:
            return f"FUNCT changes {funct.changed[0]}"
        if not np.array_equal(first, funct.at(start)[0]):
            return "FUNCT's values depend on its earlier calls"
    return None
