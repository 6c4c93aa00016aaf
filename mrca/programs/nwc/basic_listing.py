"""What the HP 9830A printed: a narrow roll without pages."""

from collections.abc import Iterable

from mrca.foundation.decimals import Array, Number
from mrca.printer.editing import fixed_9830, standard_9830
from mrca.printer.listing import Block, Flush, Meaning, Parts, Piece, Section, blank, printed
from mrca.programs.nwc import listing
from mrca.programs.nwc.job import Evaluation, Job, Note, Result, Statistics

_VARIABLES_A_LINE = 4
_INDENT = " " * 14  # of an observation's further lines
_EQUATION = "EQUATION "
_OBSERVATIONS = "OBSERVATIONS"
_VARIABLES = "NUMBER(S) OF THE INDEPENDENT VARIABLE(S) FITTED ="
_INITIAL = "INITIAL ESTIMATES OF THETA"
_FINAL = "FINAL ESTIMATES OF THETA"
_THETA = "THETA("
_FITTED = " NO.          Y            Y-HAT"
_DERIVATIVE = "DERIVATIVE( "
_STATISTICS = {
    "total degrees of freedom": "TOTAL DEGREES OF FREEDOM      =",
    "regression degrees of freedom": "REGRESSION DEGREES OF FREEDOM =",
    "error degrees of freedom": "ERROR DEGREES OF FREEDOM      =",
    "total SS": "TOTAL SUM OF SQUARES      =",
    "regression SS": "REGRESSION SUM OF SQUARES =",
    "error SS": "ERROR SUM OF SQUARES      =",
    "regression mean square": "REGRESSION MEAN SQUARE =",
    "error mean square": "ERROR MEAN SQUARE      =",
    "F": "F-RATIO =",
    "R-square": "COEFFICIENT OF DETERMINATION (R-SQUARE) =",
    "standard error": "STANDARD ERROR OF THE ESTIMATE =",
}
CAPTIONS = (
    _EQUATION,
    _OBSERVATIONS,
    _VARIABLES,
    _INITIAL,
    _FINAL,
    _THETA,
    _FITTED,
    _DERIVATIVE,
    *_STATISTICS.values(),
)


def blocks(results: Iterable[Result]) -> Parts:
    for section, fit in listing.sections(results):
        if fit.observations is not None and fit.start is not None:
            yield from _fit(section, fit, fit.observations, fit.start)
            yield Flush()


def _fit(section: Section, fit: Result, observations: Array, start: Array) -> Parts:
    job = fit.job
    yield section
    yield blank(3)
    yield printed(_EQUATION, Piece(str(fit.equation), listing.equation(job)))
    yield blank()
    yield printed(_OBSERVATIONS)
    yield from _observations(job, observations)
    numbers = (Piece(f"{number:2d}", meaning) for number, meaning in listing.variable_numbers(job))
    yield blank()
    yield printed(_VARIABLES, *numbers)
    yield blank()
    yield printed(_INITIAL)
    yield from _estimates(start, listing.initial_estimate(job))
    for step, entry in listing.steps(section, fit):
        yield step
        if isinstance(entry, Note):
            yield from _note(entry, len(start))
        elif isinstance(entry, Statistics):
            yield from _statistics(entry)
        else:
            yield blank()
            yield from _evaluation(job, entry, observations)
    if fit.final and fit.statistics:
        yield section
        yield blank(2)
        yield printed(_FINAL)
        yield from _evaluation(job, fit.final, observations)
        yield from _statistics(fit.statistics)


def _standard(label: str, value: Number | None) -> Piece:
    return Piece(standard_9830(value), Meaning(label))


def _statistic(label: str, value: Number | None) -> Block:
    return printed(_STATISTICS[label], _standard(label, value))


def _parameter(number: int, width: int = 1) -> Piece:
    return Piece(str(number).rjust(width), Meaning("parameter number"))


def _wrapped(lead: list[str | Piece], cells: list[Piece]) -> Parts:
    yield printed(*lead, *cells[:_VARIABLES_A_LINE])
    for first in range(_VARIABLES_A_LINE, len(cells), _VARIABLES_A_LINE):
        yield printed(_INDENT, *cells[first : first + _VARIABLES_A_LINE])


def _observations(job: Job, observations: Array) -> Parts:
    names = [f"X({k:2d})".rjust(10) for k in range(1, observations.shape[1])]
    yield from _wrapped([" NO.      Y   "], [Piece(name, Meaning("column"), worded=True) for name in names])
    for row, (*variables, y) in enumerate(observations.tolist()):
        meanings = listing.observation(job, row)
        yield from _wrapped(
            [Piece(f"{row + 1:3d}", Meaning("item number")), Piece(fixed_9830(y, 11, 3), meanings[-1])],
            [Piece(fixed_9830(x, 10, 3), meaning) for x, meaning in zip(variables, meanings, strict=False)],
        )


def _estimates(theta: Array, meanings: list[Meaning]) -> Parts:
    for k, (value, meaning) in enumerate(zip(theta.tolist(), meanings, strict=True), 1):
        yield printed(_THETA, _parameter(k, 2), ") =", Piece(fixed_9830(value, 20, 10), meaning))


def _evaluation(job: Job, evaluation: Evaluation, observations: Array) -> Parts:
    yield from _estimates(evaluation.coefficients, listing.estimates(job))
    yield blank()
    yield printed(_FITTED)
    for row, (y, predicted) in enumerate(zip(observations[:, -1], evaluation.predicted, strict=True)):
        texts = f"{row + 1:3d} ", fixed_9830(y, 15, 5), fixed_9830(predicted, 15, 5)
        yield printed(*map(Piece, texts, listing.fitted(job, row)))
        if job.data.full_print:
            for k, slope in enumerate(evaluation.derivatives[row], 1):
                yield printed(
                    _DERIVATIVE, _parameter(k), " ) =", _standard(f"derivative {row + 1},{k}", slope)
                )


def _note(note: Note, parameters: int) -> Parts:
    name = Piece("E" if note.name == "D" else note.name, Meaning("name"), worded=True)
    for k, value in enumerate(note.values, 1):
        if note.is_vector:
            yield printed(name, "( ", _parameter(k), " )=", _standard(f"{name.text}({k})", value))
        elif note.name == "N":
            complaint = Piece(" N < L OR K", Meaning("complaint of POSIT"), worded=True)
            yield printed("N = ", _standard("N", value), complaint)
        else:
            yield printed(name, " =", _standard(listing.note_of(note, k, parameters), value))


def _statistics(statistics: Statistics) -> Parts:
    yield blank()
    yield _statistic("total degrees of freedom", statistics.total_degrees_of_freedom)
    yield _statistic("regression degrees of freedom", statistics.regression_degrees_of_freedom)
    yield _statistic("error degrees of freedom", statistics.error_degrees_of_freedom)
    yield blank()
    yield _statistic("total SS", statistics.total_sum_of_squares)
    yield _statistic("regression SS", statistics.regression_sum_of_squares)
    if statistics.error_sum_of_squares:
        yield from _error_statistics(statistics)
    yield blank(4)


def _error_statistics(statistics: Statistics) -> Parts:
    yield _statistic("error SS", statistics.error_sum_of_squares)
    yield blank()
    yield _statistic("regression mean square", statistics.regression_mean_square)
    yield _statistic("error mean square", statistics.error_mean_square)
    yield blank()
    yield _statistic("F", statistics.f)
    yield blank()
    yield _statistic("R-square", statistics.r_squared)
    yield blank()
    yield _statistic("standard error", statistics.standard_error)
