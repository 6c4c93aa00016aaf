"""A deck's observations and results in one layout for all programs, and tables as CSV."""

import csv
import io
import sys
from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Context, Decimal
from typing import Generic

from mrca.execution.pipeline import Execution
from mrca.foundation.decimals import spelled
from mrca.foundation.diagnostics import DeckError, printable
from mrca.machines.machine import Machine
from mrca.programs.contract import Fitted, Job, Observations, Result

Row = Sequence[object]
_KEYS = ("data_set", "observation")
_DOUBLES_DIGITS = Context(prec=17)


def _distinct(names: Iterable[str], keys: Sequence[str]) -> list[str]:
    found: list[str] = []
    for name in names:
        while name in (*keys, *found):
            name += "_"
        found.append(name)
    return found


def _as_a_double(cell: object) -> object:
    if not isinstance(cell, Decimal):
        return cell
    if sys.float_info.min <= abs(double := float(cell)) <= sys.float_info.max:
        return Decimal(repr(double))
    return _DOUBLES_DIGITS.plus(cell)


def shortened(rows: Iterable[Row], machine: Machine) -> Iterable[Row]:
    """Give results no more digits than a double needs. Only the precise machine has use for more."""
    return rows if machine.exact else (list(map(_as_a_double, row)) for row in rows)


class Export(Generic[Job, Result]):
    """A deck's tables. Data that several fits use are one data set, with the same number in every table."""

    def __init__(self, execution: Execution[Job, Result]) -> None:
        self._execution, self._deck = execution, execution.reading.deck
        if execution.program.tables is None:
            raise execution.no_regression("export")
        self._tables = execution.program.tables
        self._numbers: dict[Hashable, int] = {}

    def _number(self, data: Observations) -> int:
        key = data.place.file, data.place.card, tuple(data.numbers), tuple(data.values.ravel())
        return self._numbers.setdefault(key, len(self._numbers) + 1)

    def numbered_jobs(self) -> Iterator[tuple[int | None, Job]]:
        """Yield every job, with the number of its data set if it has one."""
        for job in self._execution.jobs():
            data = self._tables.observations(job, self._deck)
            yield self._number(data) if data else None, job

    def _jobs(self) -> Iterator[tuple[int, Observations, Job]]:
        for job in self._execution.jobs():
            if data := self._tables.observations(job, self._deck):
                yield self._number(data), data, job

    def _fits(self) -> Iterator[tuple[int, Observations, Fitted]]:
        for number, data, job in self._jobs():
            try:
                fits = list(self._tables.fits(self._execution.solve(job), self._deck))
            except DeckError as error:
                self._execution.context.report.add(error.diagnostic)
            else:
                yield from ((number, data, fit) for fit in fits)

    def observations(self) -> Iterator[Row]:
        """Yield the observations, with a column for each name that any data set has."""
        data_sets: dict[int, Observations] = {}
        for number, data, _ in self._jobs():
            data_sets.setdefault(number, data._replace(names=_distinct(data.names, _KEYS)))
        columns = list(dict.fromkeys(name for data in data_sets.values() for name in data.names))
        yield *_KEYS, *columns
        for number, data in data_sets.items():
            for observation, values in zip(data.numbers, data.values, strict=True):
                by_name = dict(zip(data.names, values, strict=True))
                yield number, observation, *map(by_name.get, columns)

    def coefficients(self) -> Iterator[Row]:
        yield "data_set", "run", "coefficient", "term", "estimate", "standard_deviation"
        for number, _, fit in self._fits():
            deviations = fit.deviations or [None] * len(fit.terms)
            for term, estimate, deviation in zip(
                fit.terms.items(), fit.coefficients, deviations, strict=True
            ):
                yield number, fit.run, *term, estimate, deviation

    def residuals(self) -> Iterator[Row]:
        yield "data_set", "run", "observation", "observed", "predicted", "residual"
        for number, data, fit in self._fits():
            if fit.residuals:
                for row in zip(data.numbers, *(column.tolist() for column in fit.residuals), strict=True):
                    yield number, fit.run, *row

    def predictions(self) -> Iterator[Row]:
        """Yield the predictions that the deck asks for, with a last column for each variable."""
        keys = "data_set", "run", "point", "predicted", "standard_deviation", "deviation_of"
        found = [(number, fit.run, one) for number, _, fit in self._fits() for one in fit.predictions]
        names = list(dict.fromkeys(name for *_, one in found for name in one.at))
        yield *keys, *_distinct(names, keys)
        for number, run, one in found:
            yield number, run, one.point, one.value, one.deviation, one.deviation_of, *map(one.at.get, names)


# CSV files in which no text can become a spreadsheet's formula.


def _cell(value: object) -> str:
    if isinstance(value, Decimal):
        return spelled(value) if value else "0"
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def csv_lines(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Numbers keep every digit, and None is an empty cell."""
    for row in rows:
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(map(_cell, row))
        yield line.getvalue()
