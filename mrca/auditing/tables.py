"""An audit as one tidy table, with a row for each figure of each run."""

from collections.abc import Iterable, Iterator
from typing import Literal, TypeAlias

from mrca.auditing.reviews import Audited
from mrca.auditing.verdicts import counts
from mrca.execution.pipeline import Execution
from mrca.output.exports import Export, Row, shortened
from mrca.programs.contract import Job, Result
from mrca.programs.review import Review
from mrca.regression.true_fit import Coefficient, Quantity, RunReview

_COLUMNS = "data_set run kind name term printed true correct_digits standard_error p_value".split()


def _figures(run: RunReview) -> Iterator[tuple[str, Coefficient]]:
    """Every figure with its kind, in a coefficient's shape."""
    tests = {"F": run.regression_test, "F of deleted variables": run.deletion_test}

    def shaped(figure: Quantity) -> Coefficient:
        test = tests.get(figure.name)
        return Coefficient.of(figure)._replace(p_value=test.p_value if test else None)

    yield from (("coefficient", coefficient) for coefficient in run.coefficients)
    yield from (("standard error", shaped(deviation)) for deviation in run.deviations)
    yield from (("statistic", shaped(statistic)) for statistic in run.statistics)
    for figure in run.other_figures:
        yield "intermediate" if figure.largest_entry is None else "table", shaped(figure)


def _rows(review: Review, run: RunReview, run_name: str) -> Iterator[Row]:
    for kind, figure in _figures(run):
        if run.converged is False:  # the best point found is not the truth
            figure = Coefficient(figure.name, figure.printed, None, None)
        if figure.printed is not None or figure.true is not None:
            digits = figure.correct_digits if counts(figure) else None
            key = review.data_set, run_name, kind, figure.name, review.terms.get(figure.name)
            yield *key, figure.printed, figure.true, digits, figure.standard_error, figure.p_value


def rows_of(audit: Audited) -> Iterator[Row]:
    yield _COLUMNS
    for review in audit.reviews:
        for run, name in zip(review.runs, review.run_names or [review.title], strict=False):
            yield from _rows(review, run, name)


# The tables that `mrca export` writes, by name. They are chosen here because one of them is an audit.

TableName: TypeAlias = Literal["observations", "coefficients", "residuals", "audit"]


def exported(execution: Execution[Job, Result], table: TableName) -> Iterable[Row]:
    """The first row has the headings."""
    export = Export(execution)
    if table == "observations":
        return export.observations()
    if table == "audit":
        from mrca.auditing.reviews import USUAL_ALPHA, audited

        rows = rows_of(audited(execution, USUAL_ALPHA))
    else:
        rows = export.coefficients() if table == "coefficients" else export.residuals()
    return shortened(rows, execution.context.machine)
