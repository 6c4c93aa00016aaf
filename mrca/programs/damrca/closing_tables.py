"""The analysis of variance and final comprehensive tables, which the original saved on tape for the end."""

from collections.abc import Sequence

from mrca.foundation.decimals import Number
from mrca.printer.blocks import Block, Parts
from mrca.printer.meanings import result
from mrca.programs.damrca import formats
from mrca.programs.damrca.headings import Headings
from mrca.programs.damrca.results import Result, Run, Statistics


def blocks(problem: Result, headings: Headings) -> Parts:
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
