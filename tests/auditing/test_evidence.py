"""Properties of the audit, over seeded jobs of every regression program, against fits in exact fractions."""

import math
import random
import re
import statistics
from dataclasses import replace
from decimal import Context, Decimal
from itertools import combinations

import pytest

from tests.harness import command
from tests.oracles import exact, least_squares
from tests.properties import jobs
from tests.properties.seeds import seeds

LONG = Context(prec=60)
# The significant digits of a coefficient in each listing. NWC's FORTRAN program has ten decimals at most.
DIGITS = {
    "da-mrca": 14,
    "regres": 9,
    "regres-cross": 9,
    "lstsqr": 12,
    "crrel": 12,
    "nwc": 10,
    "nwc-basic": 10,
}
# A small statistic with few decimals is right if those are.
DECIMALS = {"da-mrca": {"R squared": 7}, "lstsqr": {"R squared": 4}, "nwc-basic": {"R squared": 9}}
DECIMALS["nwc"] = dict.fromkeys(["R squared", "standard deviation", "error sum of squares"], 5)
CRREL_TERMS = {
    "1": lambda *_: 1,
    "X(A,2)": lambda x, *_: x,
    "X(A,2)^2": lambda x, *_: x * x,
    "LOG(X(A,2))": lambda x, *_: LONG.ln(x),
    "EXP(-X(A,2)/100)": lambda x, *_: LONG.exp(-x / 100),
    "SQR(X(A,2))": lambda x, *_: LONG.sqrt(x),
    "X(A,3)": lambda _, z: z,
    "X(A,2)*X(A,3)": lambda x, z: x * z,
}


def linear_job(seed, programs=jobs.REGRESSIONS):
    """A job whose model is linear in its coefficients, on any machine that can run it."""
    job = jobs.job(seed, programs)
    job = job.with_settings(**{"equations": [6], "x function": 1, "y function": 1})
    if job.program != "da-mrca":
        job = job.with_settings(runs=1)
    others = ["ieee"] if job.program in ("crrel", "nwc-basic") else ["ibm-360", "univac-1108"]
    return replace(job, machine=random.Random(seed).choice(["original", "original", "precise", *others]))


def terms(job, names, xs):
    """One point's terms, in the order of the coefficients that have these names."""
    s = job.settings
    if job.program == "da-mrca":
        variables = [*xs, *(math.prod(xs[k - 1] for k in product) for product in s["products"])]
        return [1, *(variables[int(name[1:]) - 1] for name in names[1:])]
    if job.program.startswith("regres"):
        products = [a * b for a, b in combinations(xs, 2)] * (job.program == "regres-cross")
        return [1, *(x**power for x in xs for power in range(1, s["degree"] + 1)), *products]
    if job.program == "lstsqr":
        return [exact(xs[0]) ** power for power in range(s["origin"] == "T", s["degree"] + 1)]
    if job.program == "crrel":
        return [CRREL_TERMS[term](*xs) for term in s["terms"] + ["1"] * s["constant"]]
    return [1, LONG.sqrt(xs[0])]


def true_figures(job, run):
    """The exact coefficients and chief statistics by name, or None if there is no fit."""
    names, y = [c["name"] for c in run["coefficients"]], [row[0] for row in job.rows]
    design = [terms(job, names, row[1:]) for row in job.rows]
    try:
        fit = least_squares(design, y)
    except ZeroDivisionError:
        return None
    figures = dict(zip(names, fit.coefficients, strict=True))
    figures["error sum of squares"] = fit.error_sum_of_squares
    if len(y) > len(names):
        figures["standard deviation"] = math.sqrt(fit.error_sum_of_squares / (len(y) - len(names)))
    if job.settings.get("origin") != "T" and (total := least_squares([[1]] * len(y), y).error_sum_of_squares):
        figures["R squared"] = 1 - fit.error_sum_of_squares / total
    return figures


def audit_of(job):
    return command("audit", "-", "--format", "json", *job.flags, stdin=job.deck).json()


def comparisons(job, audit, kinds=("coefficients", "statistics")):
    """Each printed figure that has an exact value, with that value."""
    for run in (run for review in audit["reviews"] for run in review["runs"]):
        true = (run["coefficients"] and true_figures(job, run)) or {}
        figures = (figure for kind in kinds for figure in run[kind])
        yield from ((f, true[f["name"]]) for f in figures if f["printed"] is not None and f["name"] in true)


@pytest.mark.parametrize("seed", seeds(70))
def test_sound_means_that_figures_were_compared_and_are_right(seed):
    job = linear_job(seed)
    audit = audit_of(job)
    for run in (run for review in audit["reviews"] for run in review["runs"]):
        is_printed = run["coefficients"] and run["coefficients"][0]["printed"] is not None
        if is_printed and not run["rejection"] and true_figures(job, run) is None:
            assert audit["verdict"] != "sound"
            assert audit["parts"]["coefficients"] != "sound"
    if audit["verdict"] != "sound":
        assert not re.match(r"the \w+ (are right|have ([3-9]|\d\d))|no decision", audit["reason"])
        return
    compared = list(comparisons(job, audit))
    assert compared
    for figure, true in compared:
        decimals = DECIMALS.get(job.program, {}).get(figure["name"], 300)
        if abs(true) > 1e-30:
            assert figure["printed"] == pytest.approx(true, rel=1.001e-3, abs=10.0**-decimals)


def is_right_as_printed(job, printed, true):
    place = 10.0 ** (Decimal(repr(printed)).adjusted() + 1 - DIGITS[job.program])
    return abs(printed - true) < 0.49 * max(place, 1e-10 * (job.program == "nwc"))


@pytest.mark.parametrize("seed", seeds(70))
def test_the_count_of_digits_is_that_of_a_coefficient_with_a_wrong_one(seed):
    job = linear_job(seed)
    audit = audit_of(job)
    if audit["parts"]["coefficients"] != "sound":
        return
    pairs = [
        (f["printed"], true) for f, true in comparisons(job, audit, ["coefficients"]) if abs(true) > 1e-30
    ]
    faulty = [
        abs(printed / true - 1) for printed, true in pairs if not is_right_as_printed(job, printed, true)
    ]
    if not faulty:
        assert "the coefficients have" not in audit["reason"]
    elif "the coefficients have" in audit["reason"]:
        # The audit counts from the value before it was rounded for print, so it may be one digit off.
        assert abs(audit["parts"]["coefficient_digits"] - int(-math.log10(max(faulty)))) <= 1
    else:
        assert max(faulty) < 10.0 ** (1 - DIGITS[job.program]) or job.program == "nwc"


@pytest.mark.parametrize("seed", seeds(21))
def test_without_round_off_or_a_defect_no_count_is_lowered(seed):
    job = replace(
        linear_job(seed, ("da-mrca", "lstsqr", "crrel")).with_settings(origin="F"), machine="precise"
    )
    assert " have " not in audit_of(job)["reason"]


def job_with_zeros(seed):
    """y is exactly a multiple of x, so the other coefficients are zero. An x far from 0 spoils them."""
    job, draw = linear_job(seed, ("da-mrca", "regres", "lstsqr", "crrel")), random.Random(seed)
    job = job.with_settings(terms=["X(A,2)", "X(A,2)^2"], constant=True, origin="F", degree=2)
    start, slope = draw.choice([1, 30, 300, 1000]), Decimal(draw.randint(11, 99)) / 10
    xs = [start + Decimal(tenths) / 10 for tenths in draw.sample(range(len(job.rows) + 30), len(job.rows))]
    return replace(job, rows=[[slope * x, x, *row[2:]] for x, row in zip(xs, job.rows, strict=True)])


def false_zeros(job, audit, kind):
    return [f for f, true in comparisons(job, audit, [kind]) if f["printed"] and abs(true) < 1e-30]


@pytest.mark.parametrize("seed", seeds(60))
def test_what_should_be_zero_is_judged_by_its_size_and_given_no_digits(seed):
    job = job_with_zeros(seed)
    audit = audit_of(job)
    for kind in ("coefficients", "statistics"):
        counts = [c for c in audit["reason"].split("; ") if re.match(f"the {kind} (have|are right)", c)]
        if false_zeros(job, audit, kind):
            assert all("should be zero" in clause for clause in counts)
    spread, shares = statistics.pstdev(float(row[0]) for row in job.rows), [0]
    zeros = false_zeros(job, audit, "coefficients")
    for run in (run for review in audit["reviews"] for run in review["runs"]):
        names = [c["name"] for c in run["coefficients"]]
        columns = zip(*(terms(job, names, row[1:]) for row in job.rows), strict=True)
        for figure, column in zip(run["coefficients"], columns, strict=False):
            if figure in zeros:
                size = math.sqrt(statistics.fmean(float(value) ** 2 for value in column))
                shares.append(abs(figure["printed"]) * size / spread)
    if max(shares) > 0.1001:
        assert audit["parts"]["coefficients"] == "wrong"
    elif max(shares) > 0.001001:
        assert audit["parts"]["coefficients"] != "sound"
    elif max(shares) < 0.000999:
        assert "its term is" not in audit["reason"]
