"""DA-MRCA's report: the echo of the input, then each run, then the closing tables."""

from collections.abc import Iterable

from mrca.printer import tables
from mrca.printer.blocks import Parts, Section
from mrca.printer.meanings import Meaning, furniture, result
from mrca.programs.damrca import closing_tables, formats, input_pages
from mrca.programs.damrca.headings import Headings
from mrca.programs.damrca.results import Ranking, Result, Run
from mrca.programs.damrca.run_pages import LeftOvers, RunPages, cells_of, numbered_row

_NO_DATA_PRINTING = 2  # NDPO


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
    yield from input_pages.control_cards(job, job.control)
    if job.refusal == "control card":
        yield formats.BAD_CONTROL()
    if problem.data is None:
        return
    yield headings.page
    if job.control.data_printing < _NO_DATA_PRINTING:
        yield from input_pages.data_points(job, job.control, problem.data)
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
    yield from closing_tables.blocks(problem, headings)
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
