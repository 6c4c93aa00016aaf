"""Run a batch: find the decks and their printouts, process each deck, and write the summary and the index."""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import NamedTuple

from mrca.batch import index, pairing, pool, summary
from mrca.batch.entries import Entry, entries, input_files, walk
from mrca.batch.output_folder import INDEX, JOURNAL, SUMMARY, locked, remove_leftovers, withdraw_summaries
from mrca.batch.summary import NOT_A_DECK, Row
from mrca.batch.worker import BatchSettings, process, remove_outdated
from mrca.execution.detection import NotADeckError, refuse_file
from mrca.foundation.diagnostics import DeckError, Place, Progress, WrongFileError
from mrca.foundation.files import cannot_write, write_whole
from mrca.media.encodings import read_bytes

_MOST_NAMED = 3  # with more inputs, the index is titled by their common folder


def _line(row: Row) -> str:
    return json.dumps(vars(row)) + "\n"


class _Journal:
    """A JSON line for each finished deck, kept in the output folder so that a batch can be resumed.

    It is only a cache: a line that cannot be understood makes its deck run again.
    """

    def __init__(self, folder: str) -> None:
        self._path = os.path.join(folder, JOURNAL)
        self.rows: dict[str, Row] = {}
        with suppress(OSError), open(self._path, "rb") as file:
            for line in file:
                with suppress(ValueError, TypeError, RecursionError):
                    row = Row(**json.loads(line))
                    if (
                        isinstance(row.deck, str)
                        and isinstance(row.files, dict)
                        and isinstance(row.printouts, list)
                    ):
                        self.rows[row.deck] = row
        self.rewrite([])

    def add(self, row: Row) -> None:
        try:
            with open(self._path, "a") as file:
                file.write(_line(row))
        except OSError as error:
            raise cannot_write(self._path, error) from None

    def rewrite(self, rows: Iterable[Row]) -> None:
        """Write the journal anew with these rows added, sorted, and without any line that was cut short."""
        self.rows |= {row.deck: row for row in rows}
        write_whole(self._path, (_line(self.rows[deck]) for deck in sorted(self.rows)))


class Finished(NamedTuple):
    """`unchanged` counts the decks that were not run again. `unclaimed` has the printouts of no deck."""

    rows: list[Row]
    unchanged: int
    unclaimed: list[str]


def _rows(
    found: list[Entry], settings: BatchSettings, processes: int, progress: Progress
) -> tuple[list[Row], int]:
    journal = _Journal(settings.output)
    tasks = [(entry, journal.rows.get(entry.name)) for entry in found]
    rows: dict[int, Row] = {}
    unchanged = 0
    progress("decks", 0, len(tasks))
    with closing(pool.results(partial(process, settings), tasks, processes)) as results:
        for position, row in results:
            entry, earlier = tasks[position]
            if isinstance(row, pool.Lost):
                row = Row(entry.name, message=row.cause)
            if row is None and earlier:
                row = earlier
                unchanged += row.outcome != NOT_A_DECK
            else:
                if earlier:
                    remove_outdated(settings.output, earlier, row)
                journal.add(row)
            rows[position] = row
            progress("decks", len(rows), len(tasks))
    journal.rewrite(rows.values())
    return [rows[position] for position in range(len(tasks))], unchanged


def _refuse_printouts(paths: Sequence[str]) -> None:
    """Raise if an input is a printout, since the user may then have exchanged decks and printouts."""
    for path in filter(os.path.isfile, paths):
        try:
            refuse_file(read_bytes(path), path)
        except DeckError as error:
            if isinstance(error, NotADeckError) and error.kind != "table":
                advice = "The decks come first: mrca batch DECKS -o OUT --against PRINTOUTS"
                message = f"this is a printout, and no input is a deck. {advice}"
                raise WrongFileError(Place(path), message) from None


def run(
    patterns: Sequence[str], against: str | None, settings: BatchSettings, processes: int, progress: Progress
) -> Finished:
    skipped = [os.path.realpath(folder) for folder in (settings.output, against) if folder]
    if against and skipped[0] == skipped[1]:
        raise DeckError(
            Place(against), "holds the printouts, which the listings would overwrite; choose another with -o"
        )
    paths, root = input_files(patterns, skipped)
    with locked(settings.output):
        found = entries(paths, root, settings.output, settings.options, processes, progress)
        files: list[str] = []
        if against:
            files = list(walk(against, skipped[:1])) if os.path.isdir(against) else [against]
            found = pairing.paired(found, against, files, settings.options, processes, progress)
        withdraw_summaries(settings.output)
        rows, unchanged = _rows(found, settings, processes, progress)
        if against and not any(row.program for row in rows):
            _refuse_printouts(paths)
        rows = summary.without_companions(found, rows)
        unclaimed = pairing.unclaimed(found, rows, files)
        remove_leftovers(settings.output, (entry.stem for entry in found))
        write_whole(
            os.path.join(settings.output, SUMMARY),
            summary.as_csv(rows, settings.comparing, settings.auditing),
        )
        title = f"mrca batch: {', '.join(patterns) if len(patterns) <= _MOST_NAMED else root}"
        page = index.as_html(title, rows, unclaimed, settings.comparing, settings.auditing)
        write_whole(os.path.join(settings.output, INDEX), page)
    return Finished(rows, unchanged, unclaimed)
