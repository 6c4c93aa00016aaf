"""LSTSQR-1's pages."""

from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import Place
from mrca.printer import cells, tables
from mrca.printer.blocks import Block, Parts, Section
from mrca.printer.carriage import trimmed
from mrca.printer.meanings import Meaning, echo, furniture, result
from mrca.programs.lstsqr import formats
from mrca.programs.lstsqr.job import Job, Settings, Variable
from mrca.programs.lstsqr.results import Fit, Result

SPELLINGS = {  # by transformation
    1: "{}",
    2: "LOGE({})",
    3: "LOG10({})",
    4: "EXP({})",
    5: "EXP(-({}))",
    6: "SIN({})",
    7: "COS({})",
    8: "SINH({})",
    9: "COSH({})",
}
_POINTS_ON_FIRST_PAGE, _POINTS_A_PAGE = 37, 47
_SHORTEST_PAGE = 8  # fewer points are kept on the page before
_MOST_DEGREES_PRINTED = 999
_NUMBER_COLUMN = 5
_POINT_LABELS = ("IV", "DV", "estimate", "error")


def blocks(results: Iterable[Result]) -> Parts:
    for number, data_set in enumerate(results, 1):
        yield Section(f"set {number}")
        if data_set.outcome == "invalid keyword":
            job = data_set.job
            yield formats.INVALID_KEYWORD(echo("keyword", job.invalid_keyword, job.place.at(1, 3)))
        elif data_set.outcome != "bad input":
            yield from _data_set(data_set)
    yield formats.LAST_DATA_SET()


def spelling(variable: Variable) -> str:
    return SPELLINGS[variable.transformation].format(f"VAR{variable.number}**{variable.power:2d}")


def _page_headings(job: Job) -> Iterator[Block]:
    title = echo("title", job.settings.title, job.sources.get("TLE"))
    for number in count(1):
        yield (formats.FIRST_PAGE if number == 1 else formats.LATER_PAGE)(title, furniture("page", number))


def _data_set(data_set: Result) -> Parts:
    job, settings, fit = data_set.job, data_set.settings, data_set.fit
    pages = _page_headings(job)
    yield next(pages)
    yield from _problem(job, data_set.points)
    if data_set.outcome == "too few points":
        yield formats.TOO_FEW_POINTS(
            result("points needed", settings.degree + 2), result("points", data_set.points)
        )
        return
    if fit is None:
        yield formats.SINGULAR()
        return
    if settings.list_points:
        yield from _points(job, fit, pages)
    # The page number advances here even when no new page is started.
    page = next(pages)
    if settings.list_points:
        yield page
    yield from _coefficients(fit)
    # The original prints a blank line here if an odd number of these hold.
    if [settings.list_points, settings.through_origin, settings.degree % 2 == 0].count(True) % 2:
        yield formats.BLANK_LINE()
    yield from _statistics(settings, fit)
    if fit.inverse is not None:
        if not settings.list_points and settings.degree > 4:
            yield page
        yield from _covariances(fit.inverse.tolist(), fit.error_degrees_of_freedom)


def _number_field(fields: Place | None) -> Place | None:
    """Return the column of an IND or DEP card that has the variable's number."""
    return fields and fields.at(_NUMBER_COLUMN, _NUMBER_COLUMN)


def _problem(job: Job, points: int) -> Parts:
    settings, source = job.settings, job.sources.get
    x, y = settings.independent, settings.dependent
    names = [
        echo(f"name of VAR{k}", settings.names[k - 1], source("ONE" if k == 1 else "TWO"))
        for k in (x.number, y.number)
    ]
    yield formats.VARIABLES()
    yield formats.INDEPENDENT[x.transformation](echo("independent variable", spelling(x), source("IND")))
    yield formats.DEPENDENT[y.transformation](echo("dependent variable", spelling(y), source("DEP")))
    yield formats.PROBLEM(
        echo("number of the independent variable", x.number, _number_field(source("IND"))),
        echo("number of the dependent variable", y.number, _number_field(source("DEP"))),
        *names,
        result("points", points),
        echo("degree", settings.degree, source("DEG")),
    )
    yield formats.THROUGH_ORIGIN() if settings.through_origin else formats.BLANK_LINE()


def _points(job: Job, fit: Fit, pages: Iterator[Block]) -> Parts:
    total = len(fit.errors)
    starts = [0, *range(_POINTS_ON_FIRST_PAGE, total - _SHORTEST_PAGE + 1, _POINTS_A_PAGE)]
    columns = (fit.independent, fit.dependent, fit.predicted, fit.errors)
    edited = np.concatenate(
        [cells.general(rows, 18, 12) for _, rows in tables.batches(np.column_stack(columns))]
    )
    for start, stop in zip(starts, [*starts[1:], total], strict=True):
        if start:
            yield next(pages)
        yield formats.POINTS_HEADING()
        yield _point_rows(job, edited[start:stop], start)


def _point_rows(job: Job, edited: Array, first: int) -> Block:
    variables = job.settings.independent, job.settings.dependent

    def meaning(k: int, column: int) -> Meaning:
        assert job.points
        label = f"{_POINT_LABELS[column]} {first + k + 1}"
        if column >= len(variables):
            return Meaning(label)
        number, transformation, power = variables[column]
        as_punched = (transformation, power) == (1, 1)
        return Meaning(label, "echo" if as_punched else "result", job.points.field_of(first + k, number - 1))

    table = tables.matrix(formats.POINT, edited, meaning)
    return table._replace(text=trimmed(table.text.split("\n")))


def _coefficients(fit: Fit) -> Parts:
    yield formats.COEFFICIENTS_HEADING()
    for k, coefficient in enumerate(fit.coefficients):
        items = [result("coefficient number", k), result(f"A({k})", coefficient)]
        if fit.coefficient_spreads:
            items += [
                result(f"variance of A({k})", fit.coefficient_spreads[k].variance),
                result(f"standard deviation of A({k})", fit.coefficient_spreads[k].standard_deviation),
                result("degrees of freedom", fit.error_degrees_of_freedom),
            ]
        yield formats.COEFFICIENT(*items)


def _statistics(settings: Settings, fit: Fit) -> Parts:
    items = [
        result("number of the dependent variable", settings.dependent.number),
        result("number of the independent variable", settings.independent.number),
        result("average squared error", fit.average_squared_error),
    ]
    for name, spread in (("DV-DVE", fit.error), ("DV", fit.dependent_spread), ("IV", fit.independent_spread)):
        items += [result(f"STD({name})", spread.standard_deviation), result(f"VAR({name})", spread.variance)]
    yield formats.STATISTICS(*items)
    if not settings.through_origin:
        yield formats.CORRELATION(result("R", fit.correlation), result("R squared", fit.r_squared))


def _covariances(inverse: list[list[Number]], degrees: int) -> Parts:
    size = len(inverse)
    yield formats.MATRIX_HEADING(result("degree", size - 1))
    yield formats.MATRIX_ROWS[size - 1].table(
        inverse, lambda i: [Meaning(f"M({i},{j})") for j in range(size)]
    )
    yield formats.F_DEGREES(
        result("coefficients", size), result("degrees of freedom", min(degrees, _MOST_DEGREES_PRINTED))
    )
