"""DA-MRCA's report: the echo of the input, then each run, then the closing tables."""

from collections.abc import Iterable, Sequence

from mrca.foundation.decimals import Array, Number
from mrca.printer import tables
from mrca.printer.listing import (
    Block,
    Item,
    Meaning,
    Parts,
    Printable,
    Section,
    echo,
    echo_of,
    furniture,
    result,
)
from mrca.programs.damrca import formats
from mrca.programs.damrca.job import CONTROL_NAMES, Control, Job, Ranking, Result, Run, Statistics
from mrca.programs.damrca.reader import FACTORS, TERMS_PER_CARD
from mrca.programs.damrca.run_pages import Headings, LeftOvers, RunPages, cells_of, numbered_row

_NO_DATA_PRINTING = 2  # from this value of NDPO on, the data are not printed


def blocks(results: Iterable[Result]) -> Parts:
    left_overs = LeftOvers()
    for number, problem in enumerate(results, 1):
        headings = Headings(problem.job, number)
        yield headings.problem
        yield from _problem(problem, headings, left_overs)


def _problem(problem: Result, headings: Headings, left_overs: LeftOvers) -> Parts:
    job = problem.job
    yield formats.BANNER()
    yield headings.page
    if job.control is None:
        return
    yield from _control_cards(job, job.control)
    if job.refusal == "control card":
        yield formats.BAD_CONTROL()
    if problem.data is None:
        return
    yield headings.page
    if job.control.data_printing < _NO_DATA_PRINTING:
        yield from _data_points(job, job.control, problem.data)
    yield headings.page
    if job.refusal == "number of points":
        yield formats.BAD_POINTS()
    if problem.sums is None:
        return
    yield formats.SUMS_HEADING()
    yield tables.matrix(formats.MATRIX, cells_of(problem.sums), lambda i, j: Meaning(f"summation {i},{j}"))
    yield from _runs(problem, headings, RunPages(job, job.control, headings, problem.all_runs, left_overs))


def _runs(problem: Result, headings: Headings, pages: RunPages) -> Parts:
    for run in problem.runs:
        yield from pages.run(run)
        if run.selection == "main" and problem.averages is not None:
            names = [*(f"X{k}" for k in run.variables), "Y"]
            yield formats.AVERAGES_HEADING()
            yield from numbered_row(cells_of(problem.averages), [f"average of {name}" for name in names])
        yield from pages.predictions(run)
        yield formats.RUN_TIME(result("run number", run.number), furniture("time", run.seconds))
    for name, ranking in problem.rankings:
        yield from _ranking(name, ranking, pages, Section(f"{headings.problem.run}, {name}"))
    yield from _closing_tables(problem, headings)
    if problem.complete:
        minutes, seconds = divmod(round(problem.seconds), 60)
        yield headings.problem
        yield formats.COMPREHENSIVE_TIME(furniture("time", 0.0))
        yield formats.TOTAL_TIME(furniture("time", f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"))


def _ranking(name: str, ranking: Ranking, pages: RunPages, section: Section) -> Parts:
    yield section
    yield formats.BEGIN_RANKING(result("ranking", " ".join(name)))
    for step in ranking.steps:
        if isinstance(step, Run):
            yield from pages.run(step)
            yield section
        else:
            yield from pages.refusal(step)
    if ranking.ending == "perfect fit":
        yield formats.PERFECT_FIT(result("selection", ranking.runs[-1].digits))
    if ranking.ending == "no valid candidate":
        yield formats.NO_CANDIDATE()
    if ranking.ending != "fault":
        yield formats.RANKING_TIME(result("ranking", name), furniture("time", ranking.seconds))


# The echo of the input.


def _control_cards(job: Job, control: Control) -> Parts:
    def field(name: str, value: Printable) -> Item:
        return echo(name, value, job.sources[name])

    def array(name: str, values: tuple[int, ...]) -> list[Item]:
        return [field(f"{name}({k})", value) for k, value in enumerate(values, 1)]

    values: tuple[Printable, ...] = control
    yield formats.CONTROL(*map(field, CONTROL_NAMES, values))
    if job.products:
        yield from _products(job, control.original_variables + 1)
    if groups := job.forward:
        yield formats.FORWARD_GROUPS(
            field("IQ", groups.steps), field("MI", len(groups.sizes)), *array("NJ", groups.sizes)
        )
    if groups := job.backward:
        yield formats.BACKWARD_GROUPS(field("MB", len(groups.sizes)), *array("LOT", groups.sizes))
    if job.selected:
        yield formats.SELECTED(*array("IKEEPR", job.selected))


def _products(job: Job, first_term: int) -> Parts:
    cards = [job.products[k : k + TERMS_PER_CARD] for k in range(0, len(job.products), TERMS_PER_CARD)]

    def meanings(card: int) -> list[Meaning]:
        found = []
        for position in range(len(cards[card])):
            name = f"X{first_term + card * TERMS_PER_CARD + position}"
            for k in range(FACTORS):
                column = 1 + 2 * (position * FACTORS + k)
                found.append(echo_of(f"factor {k + 1} of {name}", job.sources[name].at(column, column + 1)))
        return found

    yield formats.PRODUCTS_HEADING()
    yield formats.PRODUCTS.table(([factor for term in card for factor in term] for card in cards), meanings)


def _data_points(job: Job, control: Control, data: Array) -> Parts:
    """`data` has the original variables, the product terms, and y."""
    observations = job.observations
    assert observations

    def meaning(row: int, column: int) -> Meaning:
        if column == control.variables:
            return echo_of(f"Y of point {row + 1}", observations.field_of(row, 0))
        source = observations.field_of(row, column + 1) if column < control.original_variables else None
        return echo_of(f"X{column + 1} of point {row + 1}", source)

    in_e_format, number_width = bool(control.data_printing), max(4, len(str(len(data))))
    record = formats.data(number_width, in_e_format)
    for first, rows in tables.batches(data):
        edited = tables.scientific(rows, 17, 8) if in_e_format else tables.fixed(rows, 13, 6)
        yield from tables.numbered(record, edited, meaning, number_width, first=first)


# The analysis of variance and final comprehensive tables, which the original saved on tape for the end.


def _closing_tables(problem: Result, headings: Headings) -> Parts:
    yield from _variance_tables(problem.runs, headings, problem.stand_in_f)
    for name, ranking in problem.rankings:
        yield headings.problem
        yield formats.BEGIN_TABLES(result("ranking", " ".join(name)))
        yield from _variance_tables(ranking.runs, headings, problem.stand_in_f)
    if problem.runs:
        yield from _comprehensive(problem, headings)


def _with_statistics(runs: Sequence[Run]) -> list[tuple[Run, Statistics]]:
    return [(run, run.statistics) for run in runs if run.statistics]


def _variance_tables(runs: Sequence[Run], headings: Headings, stand_in_f: Number) -> Parts:
    """Yield the runs' analysis of variance tables, two to a page."""
    for k, (run, statistics) in enumerate(_with_statistics(runs)):
        yield headings.section(run)
        if k % 2 == 0:
            yield headings.page
            yield formats.BLANK_LINE()
        else:
            yield formats.BETWEEN_TABLES()
        if run.selection == "main":
            yield formats.MAIN_RUN()
        else:
            yield headings.selection(run, closing=True)
            yield formats.BLANK_LINE()
        yield _variance_table(run, statistics, stand_in_f)
        yield _equation(run)


def _variance_table(run: Run, statistics: Statistics, stand_in_f: Number) -> Block:
    return formats.VARIANCE_TABLE(
        result("regression degrees of freedom", len(run.variables)),
        result("regression sum of squares", statistics.regression_sum_of_squares),
        result("regression mean square", statistics.regression_mean_square),
        result("F", stand_in_f if statistics.f is None else statistics.f),
        result("error degrees of freedom", statistics.error_degrees_of_freedom),
        result("error sum of squares", statistics.error_sum_of_squares),
        result("error mean square", statistics.error_mean_square),
        result("correlation", statistics.correlation),
    )


def _equation(run: Run) -> Block:
    assert run.coefficients is not None
    constant, *slopes = run.coefficients.tolist()
    items = [result("equation b0", constant)]
    for variable, slope in zip(run.variables, slopes, strict=True):
        items += [result(f"equation b{variable}", slope), result("variable number", variable)]
    return formats.EQUATION(*items)


def _comprehensive(problem: Result, headings: Headings) -> Parts:
    main, *hand_runs = problem.runs
    yield headings.section(main)
    if main.statistics is None:
        if _with_statistics(problem.all_runs):
            yield headings.page
            yield formats.NO_COMPREHENSIVE()
        return
    yield headings.page
    yield formats.COMPREHENSIVE(
        result("degrees of freedom of error variance", main.statistics.error_degrees_of_freedom),
        result("R squared", main.statistics.r_squared),
    )
    yield from _deletions(problem, hand_runs, headings)
    for name, ranking in problem.rankings:
        if main.failure is None:
            yield headings.problem
            yield formats.RANKING_COMPREHENSIVE[name]()
        yield from _deletions(problem, ranking.runs, headings)


def _deletions(problem: Result, runs: list[Run], headings: Headings) -> Parts:
    main = problem.runs[0]
    for run, statistics in _with_statistics(runs):
        f = problem.stand_in_deletion_f if statistics.deletion_f is None else statistics.deletion_f
        yield headings.section(run)
        yield formats.DELETION(
            result("R squared", statistics.r_squared),
            result("deleted variables", len(main.variables) - len(run.variables)),
            result("F of deleted variables", f),
            headings.digits(run, closing=True),
        )
