"""The page of each REGRES program."""

from collections.abc import Iterable
from functools import partial

from mrca.printer.editing import integer, scientific
from mrca.printer.listing import Meaning, Parts, Section, echo, echo_of, result
from mrca.printer.records import Record
from mrca.programs.regres.job import Job, Regression, Result

# The UNIVAC 1108 printed an exponent without its letter.
_record = partial(Record, editing={"I": integer, "E": partial(scientific, letter="")})

_COUNTS = _record("('1N=',I4,3X,'P=',I4,3X,'LN=',I4)")
_STATISTICS = _record(
    "('0STANDARD DEVIATION=',E16.9,4X,'MULTIPLE CORRELATION COEFFICIENT=',E16.9,4X,'F RATIO=',E16.9/"
    "'0B COEFFICIENTS')"
)
_POINTS_HEADING = _record("('0',12X,'OBSERVED',12X,'COMPUTED',12X,'RESIDUAL')")
_PERCENT_ERRORS = _record("('0MAXIMUM PERCENT ERROR=',E16.9,6X,'AVERAGE PERCENT ERROR=',E16.9)")
_COEFFICIENTS_A_LINE = 5

# Without cross products
_AO = _record("('0AO=',E16.9)")
_PLAIN_COEFFICIENTS = _record("('0',5E21.9//)")
_PLAIN_HEADING = _record("('0',16X,'YO',16X,'YC',15X,'YO-YC')")
_PLAIN_POINT = _record("('0',3E21.9)")

# With cross products
_BHAT = _record("('0BHAT=',E16.9)")
_CROSS_COEFFICIENTS = _record("(1X,5E21.9/)")
_A_HEADING = _record("('0A COEFFICIENTS')")
_A_COEFFICIENT = _record("(1X,E21.9)")
_CROSS_POINT = _record("(1X,3E21.9/)")


def blocks(results: Iterable[Result]) -> Parts:
    for number, problem in enumerate(results, 1):
        counts = {"N": problem.variables, "IP": problem.degree, "LN": problem.points}
        yield Section(f"problem {number}")
        yield from problem.job.printed_before
        yield _COUNTS(*(echo(name, count, problem.job.sources.get(name)) for name, count in counts.items()))
        if problem.fit:
            yield from _fit(problem.job, problem.fit)
        yield from problem.job.printed_after


def _fit(job: Job, fit: Regression) -> Parts:
    yield (_BHAT if job.cross_products else _AO)(result("intercept", fit.intercept))
    yield _STATISTICS(
        result("standard deviation", fit.standard_deviation), result("R", fit.correlation), result("F", fit.f)
    )
    values = [*fit.coefficients.tolist(), *fit.cross_coefficients.tolist()]
    items = [result(f"coefficient {k}", value) for k, value in enumerate(values, 1)]
    powers, pairs = items[: len(fit.coefficients)], items[len(fit.coefficients) :]
    line = _CROSS_COEFFICIENTS if job.cross_products else _PLAIN_COEFFICIENTS
    for first in range(0, len(powers), _COEFFICIENTS_A_LINE):
        yield line(*powers[first : first + _COEFFICIENTS_A_LINE])
    if job.cross_products:
        yield _A_HEADING()
        yield from map(_A_COEFFICIENT, pairs)
    else:
        yield _PLAIN_HEADING()

    def meanings(row: int) -> list[Meaning]:
        observed = echo_of(f"observed {row + 1}", job.punched(row, 0))
        return [observed, Meaning(f"computed {row + 1}"), Meaning(f"residual {row + 1}")]

    points = zip(fit.observed.tolist(), fit.predicted.tolist(), fit.errors.tolist(), strict=True)
    yield _POINTS_HEADING()
    yield (_CROSS_POINT if job.cross_products else _PLAIN_POINT).table(points, meanings)
    yield _PERCENT_ERRORS(
        result("maximum percent error", fit.maximum_percent_error),
        result("average percent error", fit.average_percent_error),
    )
