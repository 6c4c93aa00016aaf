"""LSTSQR-1's pages, and the FORMATs that print them."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import count

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import Place
from mrca.printer import editing, tables
from mrca.printer.carriage import trimmed
from mrca.printer.listing import Block, Meaning, Parts, Section, echo, furniture, result
from mrca.printer.records import Record
from mrca.programs.lstsqr.job import Job, Polynomial, Result, Settings, Variable

# The FORMATs. The first character of a line moves the carriage.

_record = partial(Record, editing=editing.EDITING_6400)

_INVALID_KEYWORD = _record(
    "('1THE INVALID KEY WORD ** ',A3,' ** WAS FOUND. PROGRAM WILL RESUME PROCESSING WITH THE DATA SET ',"
    "'FOLLOWING THE NEXT *END* ON FILE 5.'/' CAUTION.....THIS ACTION MAY CAUSE ERRORS IF THIS JOB CONTAINS ',"
    "'DATA ON FILES OTHER THAN FIVE (5).')",
    message="outcome",
)
_LAST_DATA_SET = _record("('1THE LAST DATA SET HAS BEEN PROCESSED. END OF PROGRAM LSTSQR-1.')")
_BLANK_LINE = _record("(' ')")

_PAGE = "('1',T6,'LSTSQR -- VERSION1, JANUARY 1976',T47,A40,T109,'PAGE ',{})"
_FIRST_PAGE, _LATER_PAGE = _record(_PAGE.format("I1")), _record(_PAGE.format("I2"))
_VARIABLES = _record("(/T6,'THE INDEPENDENT VARIABLE, IV, IS',T97,'THE DEPENDENT VARIABLE, DV, IS')")
# The print position of the independent variable, by its transformation. The dependent one's is 90 further.
_POSITIONS = {1: 18, 2: 15, 3: 15, 4: 16, 5: 14, 6: 16, 7: 16, 8: 15, 9: 15}
_INDEPENDENT = {k: _record(f"(T{position},A)") for k, position in _POSITIONS.items()}
_DEPENDENT = {k: _record(f"('+',T{position + 90},A)") for k, position in _POSITIONS.items()}
_PROBLEM = _record(
    "(T15,'WHERE VAR',I1,' IS',T105,'WHERE VAR',I1,' IS'/T2,A40,T92,A40//"
    "T41,I6,' DATA POINTS WERE USED TO FIT THE EQUATION'//T52,'DV = SUM(A(I)*IV**I), I = 0, ',I1)"
)
_THROUGH_ORIGIN = _record("(T60,'WITH A(0) = 0')", message="constant")
_TOO_FEW_POINTS = _record(
    "(T34,'A MINIMUM OF ',I1,' DATA POINTS ARE REQUIRED TO PERFORM THIS REGRESSION.'/T24,'ONLY ',I1,"
    "' DATA POINTS WERE APPLIED. PROGRAM WILL CONTINUE PROCESSING WITH THE NEXT DATA SET.')",
    message="outcome",
)
_SINGULAR = _record(
    "(T10,'THE LEAST SQUARES MATRIX FOR THIS PROBLEM WAS FOUND TO BE SINGULAR, OR NEARLY SO.'/"
    "T10,'PROGRAM WILL CONTINUE PROCESSING WITH NEXT DATA SET.')",
    message="outcome",
)

_POINTS_HEADING = _record(
    "(/T36,'IV',T56,'DV',T76,'DVE',T94,'DV-DVE'/"
    "T32,'INDEPENDENT',T53,'DEPENDENT',T72,'REGRESSION',T92,'REGRESSION'/"
    "T33,'VARIABLE',T53,'VARIABLE',T73,'ESTIMATE',T94,'ERROR'/)"
)
_POINT = _record("(T30,4(G18.12,2X))")
_COEFFICIENTS_HEADING = _record(
    "(//T22,'COEFFICIENT',T37,3('ESTIMATED',11X),T97,'DEGREES OF'/"
    "T25,'NAME',T39,'VALUE',T58,'VARIANCE',T73,'STANDARD DEVIATION',T99,'FREEDOM'/)"
)
_COEFFICIENT = _record("(T25,'A(',I1,')',T34,3(G18.12,2X),T97,I6)")
_STATISTICS = _record(
    "(//T52,'*** REGRESSION STATISTICS ***'/"
    "T29,'*** THE FOLLOWING STATISTICS ARE BASED ON DV AND IV, NOT VAR',I1,' AND VAR',I1,' ***'////"
    "T29,'AVERAGE SQUARED REGRESSION ERROR',T89,G18.12//"
    "T29,'STANDARD (DEVIATION OF) ERROR OF ESTIMATE, STD(DV-DVE)',T89,G18.12//"
    "T29,'VARIANCE OF ERROR OF ESTIMATE, VAR(DV-DVE)',T89,G18.12//"
    "T29,'STANDARD DEVIATION OF DEPENDENT VARIABLE, STD(DV)',T89,G18.12//"
    "T29,'VARIANCE OF DEPENDENT VARIABLE, VAR(DV)',T89,G18.12//"
    "T29,'STANDARD DEVIATION OF INDEPENDENT VARIABLE, STD(IV)',T89,G18.12//"
    "T29,'VARIANCE OF INDEPENDENT VARIABLE, VAR(IV)',T89,G18.12)"
)
_CORRELATION = _record(
    "(/T29,'INDEX OF CORRELATION, R',T89,F6.4//T29,'INDEX OF DETERMINATION, R**2',T89,F6.4)"
)
_MATRIX_HEADING = _record("(/T43,'REGRESSION COVARIANCE MATRIX, M(I,J), I,J = 0, ',I1/)")
_MATRIX_ROWS = {  # by degree
    **{degree: _record(f"(T{60 - 9 * degree},7(G16.10,2X))") for degree in range(1, 7)},
    7: _record("(T3,8(G14.8,2X))"),
    8: _record("(T5,9(G12.6,2X))"),
    9: _record("(T2,10(G12.6,1X))"),
}
_F_DEGREES = _record("(/T34,'THE ASSOCIATED F STATISTIC HAS ',I1,' AND',I3,' DEGREES OF FREEDOM.')")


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
_SHORTEST_PAGE = 8  # fewer points than this stay on the page before
_MOST_DEGREES_PRINTED = 999
_NUMBER_COLUMN = 5
_POINT_LABELS = ("IV", "DV", "estimate", "error")


def blocks(results: Iterable[Result]) -> Parts:
    for number, data_set in enumerate(results, 1):
        yield Section(f"set {number}")
        if data_set.outcome == "invalid keyword":
            job = data_set.job
            yield _INVALID_KEYWORD(echo("keyword", job.invalid_keyword, job.place.at(1, 3)))
        elif data_set.outcome != "bad input":
            yield from _data_set(data_set)
    yield _LAST_DATA_SET()


def printed_variable(variable: Variable) -> str:
    return SPELLINGS[variable.transformation].format(f"VAR{variable.number}**{variable.power:2d}")


def _page_headings(job: Job) -> Iterator[Block]:
    title = echo("title", job.settings.title, job.sources.get("TLE"))
    for number in count(1):
        yield (_FIRST_PAGE if number == 1 else _LATER_PAGE)(title, furniture("page", number))


def _data_set(data_set: Result) -> Parts:
    job, settings, fit = data_set.job, data_set.settings, data_set.fit
    pages = _page_headings(job)
    yield next(pages)
    yield from _problem(job, data_set.points)
    if data_set.outcome == "too few points":
        yield _TOO_FEW_POINTS(result("points needed", settings.degree + 2), result("points", data_set.points))
        return
    if fit is None:
        yield _SINGULAR()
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
        yield _BLANK_LINE()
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
    yield _VARIABLES()
    yield _INDEPENDENT[x.transformation](echo("independent variable", printed_variable(x), source("IND")))
    yield _DEPENDENT[y.transformation](echo("dependent variable", printed_variable(y), source("DEP")))
    yield _PROBLEM(
        echo("number of the independent variable", x.number, _number_field(source("IND"))),
        echo("number of the dependent variable", y.number, _number_field(source("DEP"))),
        *names,
        result("points", points),
        echo("degree", settings.degree, source("DEG")),
    )
    yield _THROUGH_ORIGIN() if settings.through_origin else _BLANK_LINE()


def _points(job: Job, fit: Polynomial, pages: Iterator[Block]) -> Parts:
    total = len(fit.errors)
    starts = [0, *range(_POINTS_ON_FIRST_PAGE, total - _SHORTEST_PAGE + 1, _POINTS_A_PAGE)]
    columns = (fit.independent, fit.dependent, fit.predicted, fit.errors)
    edited = np.concatenate(
        [tables.general(rows, 18, 12) for _, rows in tables.batches(np.column_stack(columns))]
    )
    for start, stop in zip(starts, [*starts[1:], total], strict=True):
        if start:
            yield next(pages)
        yield _POINTS_HEADING()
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

    table = tables.matrix(_POINT, edited, meaning)
    return table._replace(text=trimmed(table.text.split("\n")))


def _coefficients(fit: Polynomial) -> Parts:
    yield _COEFFICIENTS_HEADING()
    for k, coefficient in enumerate(fit.coefficients):
        items = [result("coefficient number", k), result(f"A({k})", coefficient)]
        if fit.coefficient_spreads:
            items += [
                result(f"variance of A({k})", fit.coefficient_spreads[k].variance),
                result(f"standard deviation of A({k})", fit.coefficient_spreads[k].standard_deviation),
                result("degrees of freedom", fit.error_degrees_of_freedom),
            ]
        yield _COEFFICIENT(*items)


def _statistics(settings: Settings, fit: Polynomial) -> Parts:
    items = [
        result("number of the dependent variable", settings.dependent.number),
        result("number of the independent variable", settings.independent.number),
        result("average squared error", fit.average_squared_error),
    ]
    for name, spread in (("DV-DVE", fit.error), ("DV", fit.dependent_spread), ("IV", fit.independent_spread)):
        items += [result(f"STD({name})", spread.standard_deviation), result(f"VAR({name})", spread.variance)]
    yield _STATISTICS(*items)
    if not settings.through_origin:
        yield _CORRELATION(result("R", fit.correlation), result("R squared", fit.r_squared))


def _covariances(inverse: list[list[Number]], degrees: int) -> Parts:
    size = len(inverse)
    yield _MATRIX_HEADING(result("degree", size - 1))
    yield _MATRIX_ROWS[size - 1].table(inverse, lambda i: [Meaning(f"M({i},{j})") for j in range(size)])
    yield _F_DEGREES(
        result("coefficients", size), result("degrees of freedom", min(degrees, _MOST_DEGREES_PRINTED))
    )
