"""The pages of NWC's FORTRAN program, and the labels that it shares with `basic_listing`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial

from mrca.foundation.decimals import Array, Number
from mrca.printer.editing import fixed, widening_integer
from mrca.printer.listing import Block, Meaning, Parts, Section, echo_of, result
from mrca.printer.records import Record
from mrca.programs.nwc.job import Evaluation, Job, Note, Result, Statistics

# The sections and labels by which `diff` names a figure in either program's listing.


def sections(results: Iterable[Result]) -> Iterator[tuple[Section, Result]]:
    """Give each fit its section. If an equation is fitted to a set again, the name counts the fits."""
    fits: Counter[str] = Counter()
    for fit in results:
        name = f"set {fit.data_set}, equation {fit.equation}"
        fits[name] += 1
        yield Section(name if fits[name] == 1 else f"{name}, fit {fits[name]}"), fit


def steps(section: Section, fit: Result) -> Iterator[tuple[Section, Evaluation | Statistics | Note]]:
    """Give each entry of the full print-out its section: one for each iteration, and each point tried."""
    iteration = trial = 0
    for entry in fit.full_print:
        if isinstance(entry, Statistics) or not fit.job.data.full_print:
            iteration, trial = iteration + 1, 0
        name = f"iteration {iteration}" if iteration else "start"
        if isinstance(entry, Evaluation) and iteration:
            trial += 1
            name += f", trial {trial}"
        yield Section(f"{section.run}, {name}"), entry


def note_of(entry: Note, position: int, parameters: int) -> str:
    """Return the label of one of a note's values. `position` counts from 1."""
    if entry.name != "AS":
        return entry.name
    row, column = divmod(position - 1, parameters)
    return f"AS({row + 1},{column + 1})"


def observation(job: Job, row: int) -> list[Meaning]:
    """Label an observation's variables, and then its y."""
    names = [*(f"X({k + 1})" for k in range(job.data.variables)), "Y"]
    field_of = job.data.observations.field_of
    return [echo_of(f"{name} of observation {row + 1}", field_of(row, k)) for k, name in enumerate(names)]


def fitted(job: Job, row: int) -> list[Meaning]:
    """Label the observation's number, its y, and its estimate."""
    return [Meaning("item number"), observation(job, row)[-1], Meaning(f"y-hat {row + 1}")]


def equation(job: Job) -> Meaning:
    return echo_of("equation", job.sources["NEQUAT"])


def variable_numbers(job: Job) -> list[tuple[int, Meaning]]:
    return [
        (number, echo_of(f"J{k}", job.sources[f"J{k}"])) for k, number in enumerate(job.variable_numbers, 1)
    ]


def initial_estimate(job: Job) -> list[Meaning]:
    return [echo_of(f"initial theta {k + 1}", job.sources[f"THETA({k + 1})"]) for k in range(len(job.start))]


def estimates(job: Job) -> list[Meaning]:
    return [Meaning(f"theta {k + 1}") for k in range(len(job.start))]


# The FORTRAN program's pages.

_record = partial(Record, editing={"I": widening_integer, "F": fixed})

_EQUATION = _record("('1'/'1EQUATION',I5//' OBSERVATIONS'/' NO. ',9X,999A15)")
_OBSERVATION = _record("(1X,I2,1X,8F15.5,:/(4X,8F15.5))")
_VARIABLE_NUMBERS = _record("('0'/' NUMBER(S) OF THE INDEPENDENT VARIABLE(S) FITTED=',7I2)")
_INITIAL = _record("('0'/' INITIAL ESTIMATES OF THETA')")
_FINAL = _record("('1'/' FINAL ESTIMATES OF THETA')")
_THETA = _record("(' THETA(',I1,')=',F20.10)")
_FITTED_HEADING = _record("('0'/'0NO.',9X,'Y',14X,'Y-HAT')")
_FITTED = _record("(1X,I2,1X,2F15.5)")
_VARIANCES = _record(
    "('0'/15X,'DEGREES OF FREEDOM',11X,'SUM OF SQUARES',14X,'MEAN SQUARE',8X,'F-RATIO'/"
    "' TOTAL',T24,I5,11X,F20.5/' REGRESSION',T24,I5,11X,F20.5)"
)
_NO_ERROR = _record("(' ERROR SUMS OF SQUARES ARE NEGATIVE')", message="outcome")
_ERROR = _record(
    "('+',63X,F20.5,5X,F10.3/' ERROR',T24,I5,11X,F20.5,5X,F20.5/"
    "'0'/' COEFFICIENT OF DETERMINATION (R-SQUARE) =',F10.5/' STANDARD ERROR OF THE ESTIMATE =',4X,F15.5)"
)

# The full print-out
_NOTES = {
    "AS": _record("('1'/' AS=',F20.5)"),
    "N": _record("(' N=',I2,' N LESS THAN L OR K')", message="complaint of POSIT"),
    "AMXD": _record("(' AMXD=',F20.10)"),
    "TMIN": _record("(' TMIN=',F15.5)"),
}
_OTHER_NOTE = _record("(1X,A,'=',F20.5)")
_VECTOR_NOTE = _record("(1X,A,'(',I2,')=',F20.5)")


class _Variances:
    """Prints the analysis of variance tables, and remembers the F and the standard error last printed.

    For an exact fit, an iteration's table repeats those two, and the final table has a message instead.
    """

    def __init__(self) -> None:
        self._f: Number | None = 0.0
        self._standard_error: Number | None = 0.0

    def table(self, statistics: Statistics, is_final: bool) -> Parts:
        yield _VARIANCES(
            result("total degrees of freedom", statistics.total_degrees_of_freedom),
            result("total SS", statistics.total_sum_of_squares),
            result("regression degrees of freedom", statistics.regression_degrees_of_freedom),
            result("regression SS", statistics.regression_sum_of_squares),
        )
        if statistics.error_sum_of_squares:
            self._f, self._standard_error = statistics.f, statistics.standard_error
        elif is_final:
            yield _NO_ERROR()
            return
        yield _ERROR(
            result("regression mean square", statistics.regression_mean_square),
            result("F", self._f),
            result("error degrees of freedom", statistics.error_degrees_of_freedom),
            result("error SS", statistics.error_sum_of_squares),
            result("error mean square", statistics.error_mean_square),
            result("R-square", statistics.r_squared),
            result("standard error", self._standard_error),
        )


def blocks(results: Iterable[Result]) -> Parts:
    variances = _Variances()
    for section, fit in sections(results):
        if fit.observations is not None and fit.start is not None:
            yield from _fit(section, fit, fit.observations, fit.start, variances)


def _fit(section: Section, fit: Result, observations: Array, start: Array, variances: _Variances) -> Parts:
    job = fit.job
    names = [*(f"X({k})" for k in range(1, observations.shape[1])), "Y"]
    yield section
    yield _EQUATION((fit.equation, equation(job)), *(result("column", name) for name in names))
    yield _OBSERVATION.table(
        ([number, *row] for number, row in enumerate(observations.tolist(), 1)),
        lambda row: [Meaning("item number"), *observation(job, row)],
    )
    yield _VARIABLE_NUMBERS(*variable_numbers(job))
    yield _INITIAL()
    yield _estimates(start, initial_estimate(job))
    for step, entry in steps(section, fit):
        yield step
        if isinstance(entry, Note):
            yield from _note(entry, len(start))
        elif isinstance(entry, Statistics):
            yield from variances.table(entry, is_final=False)
        else:
            yield from _evaluation(job, entry, observations)
    if fit.final and fit.statistics:
        yield section
        yield _FINAL()
        yield from _evaluation(job, fit.final, observations)
        yield from variances.table(fit.statistics, is_final=True)


def _estimates(theta: Array, meanings: list[Meaning]) -> Block:
    return _THETA.table(enumerate(theta.tolist(), 1), lambda k: [Meaning("parameter number"), meanings[k]])


def _evaluation(job: Job, evaluation: Evaluation, observations: Array) -> Parts:
    rows = zip(range(1, len(observations) + 1), observations[:, -1], evaluation.predicted, strict=True)
    yield _estimates(evaluation.coefficients, estimates(job))
    yield _FITTED_HEADING()
    yield _FITTED.table(rows, partial(fitted, job))


def _note(note: Note, parameters: int) -> Parts:
    name = result("name", note.name)
    for k, value in enumerate(note.values, 1):
        if note.name in _NOTES:
            yield _NOTES[note.name](result(note_of(note, k, parameters), value))
        elif note.is_vector:
            yield _VECTOR_NOTE(name, result("parameter number", k), result(f"{note.name}({k})", value))
        else:
            yield _OTHER_NOTE(name, result(note.name, value))
