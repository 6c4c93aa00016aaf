"""Take the fingerprints of a batch's decks and printouts, in the worker processes.

Recognising a page takes seconds, and the pages of one folder teach one another their type. So pictures are
read only when they are wanted, and then in a gathering with their neighbours. The reader's cache keeps each
gathering, and whoever needs one of its pages later asks for the same gathering again.
"""

import os
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import Any

from mrca.batch import pool
from mrca.batch.entries import Entry, deck_of
from mrca.batch.fingerprints import Fingerprint, fingerprint
from mrca.cards.options import Options
from mrca.compare.archived import paper_in, read_archived, read_paper
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Report
from mrca.foundation.progress import Progress, no_progress
from mrca.paper.pages import GATHERING, Page
from mrca.printer.carriage import as_text


def _of_deck(entry: Entry, options: Options) -> Fingerprint:
    try:
        execution = prepare(deck_of(entry, options), options, Report(), rehearsal=True)
        return fingerprint("".join(as_text(execution.listing(execution.results()).chunks())).split("\n"))
    except DeckError:
        return Fingerprint()


def _of_file(path: str, pages: list[Page]) -> Fingerprint:
    return fingerprint(
        [line.text for line in read_archived([path], Report(), no_progress, pages).printout.lines]
    )


def _of_text(path: str) -> Fingerprint | int:
    """Return a text file's fingerprint. A PDF or picture is not read yet, and gives its number of pages."""
    try:
        pages = 0
        for file in paper_in(path):
            with file.naming(), closing(file.open()) as opened:
                pages += opened.count
        return pages or _of_file(path, [])
    except DeckError:
        return Fingerprint()


def _of_gathering(paths: tuple[str, ...]) -> list[Fingerprint] | None:
    try:
        pages = read_paper(paths, Report(), no_progress)[1]
        return [_of_file(path, pages)._replace(is_sparse=False) for path in paths]
    except DeckError:
        return None


def _gatherings(pages: dict[str, int]) -> Iterator[tuple[str, ...]]:
    """Divide one folder's files, given with their numbers of pages, into groups of about equal length."""
    short = [path for path, count in pages.items() if 2 * count <= GATHERING]
    yield from ((path,) for path in pages if 2 * pages[path] > GATHERING)
    total, so_far, groups = sum(pages[path] for path in short), 0, defaultdict(list)
    for path in short:
        groups[so_far * -(-total // GATHERING) // total].append(path)
        so_far += pages[path]
    yield from map(tuple, groups.values())


class Survey:
    """`printouts` has the fingerprint of each file that has been read. That of an unreadable one is empty."""

    def __init__(self, processes: int, progress: Progress) -> None:
        self._processes, self._progress = processes, progress
        self.printouts: dict[str, Fingerprint] = {}
        self._pages: dict[str, int] = {}
        self._gathering_of: dict[str, tuple[str, ...]] = {}

    def _each(self, stage: str, take: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]) -> list[Any]:
        return pool.all_results(take, tasks, self._processes, partial(self._progress, stage))

    def decks(self, entries: Sequence[Entry], options: Options) -> list[Fingerprint]:
        found = self._each("listings", _of_deck, [(entry, options) for entry in entries])
        return [listing or Fingerprint() for listing in found]

    def read_texts(self, paths: Sequence[str]) -> None:
        for path, found in zip(
            paths, self._each("printouts", _of_text, [(path,) for path in paths]), strict=True
        ):
            if isinstance(found, int):
                self._pages[path] = found
            else:
                self.printouts[path] = found or Fingerprint()

    def gather(self, paths: Iterable[str]) -> None:
        """Settle which of these files are read together. They come in page order."""
        folders: dict[str, dict[str, int]] = defaultdict(dict)
        for path in paths:
            if path in self._pages:
                folders[os.path.dirname(path)][path] = self._pages[path]
        groups = (group for pages in folders.values() for group in _gatherings(pages))
        self._gathering_of = {path: group for group in groups for path in group}

    def gatherings(self, paths: Iterable[str]) -> tuple[tuple[str, ...], ...]:
        return tuple(dict.fromkeys(self._gathering_of[path] for path in paths if path in self._gathering_of))

    def read_pictures(self, paths: Collection[str]) -> None:
        """Recognise these files, each in its gathering. If a bad file spoils that, they are read singly."""
        while groups := self.gatherings(path for path in paths if path not in self.printouts):
            for group, found in zip(
                groups, self._each("pages", _of_gathering, [(g,) for g in groups]), strict=True
            ):
                if found:
                    self.printouts.update(zip(group, found, strict=True))
                elif group[1:]:
                    self._gathering_of.update({path: (path,) for path in group})
                else:
                    self.printouts[group[0]] = Fingerprint()
                    del self._gathering_of[group[0]]
