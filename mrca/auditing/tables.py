"""The `export` command. It is in this package because one of its tables is an audit."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias

from mrca.auditing.reviews import Audited, audited
from mrca.auditing.verdicts import has_digits
from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import Progress, Report, no_progress
from mrca.foundation.limits import USUAL_ALPHA
from mrca.output.exports import Export, Row, shortened
from mrca.programs.review import Review
from mrca.regression.true_fit import Coefficient, Quantity, RunReview

_COLUMNS = "data_set run kind name term printed true correct_digits standard_error p_value".split()

TableName: TypeAlias = Literal["observations", "coefficients", "residuals", "predictions", "audit"]


class Exported(NamedTuple):
    """The first of the `rows` has the headings. `files` are the other files that the deck read."""

    rows: list[Row]
    files: set[str]


def export(
    deck: Deck, options: Options, table: TableName, report: Report, progress: Progress = no_progress
) -> Exported:
    execution = prepare(deck, options, report, progress, rehearsal=True)
    tables = Export(execution)
    rows: Iterable[Row]
    if table == "observations":
        rows = tables.observations()  # with every digit that was punched
    elif table == "audit":
        rows = audit_rows(audited(execution, USUAL_ALPHA))
    else:
        results = {
            "coefficients": tables.coefficients,
            "residuals": tables.residuals,
            "predictions": tables.predictions,
        }
        rows = shortened(results[table](), execution.context.machine)
    return Exported(list(rows), execution.reading.files)


def _figures(run: RunReview) -> Iterator[tuple[str, Coefficient]]:
    """Yield every figure with its kind. Each is made a `Coefficient`, which has all the columns."""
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
            digits = figure.correct_digits if has_digits(figure) else None
            key = review.data_set, run_name, kind, figure.name, review.terms.get(figure.name)
            yield *key, figure.printed, figure.true, digits, figure.standard_error, figure.p_value


def audit_rows(audit: Audited) -> Iterator[Row]:
    yield _COLUMNS
    for review in audit.reviews:
        for run, name in zip(review.runs, review.run_names or [review.title], strict=False):
            yield from shortened(_rows(review, run, name), audit.execution.context.machine)
