"""Find each deck's printout: by its name (`names`), and by its content where no name fits (`content`).

Recognising a page takes seconds, and the pages of one folder teach one another their type. So pictures are
read only when they are wanted, and then together with their neighbours, as a "gathering". The reader's cache
keeps each gathering, and whoever needs one of its pages later asks for the same gathering again.
"""

import os
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import Any

from mrca.batch import pool
from mrca.batch.content import NEARLY_ALL, Archive, Fingerprint, fingerprint, share_of, shared, united
from mrca.batch.entries import Entry, deck_of
from mrca.batch.names import by_name, in_best_form, stem_of
from mrca.batch.summary import Row
from mrca.cards.options import Options
from mrca.compare.archived import paper_in, read_archived, read_paper
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Progress, Report, no_progress
from mrca.foundation.files import DECK_SUFFIXES
from mrca.output.forms import listing_text
from mrca.paper.pages import GATHERING, Page

# These functions take fingerprints, and run in the worker processes.


def _of_deck(entry: Entry, options: Options) -> Fingerprint:
    try:
        execution = prepare(deck_of(entry, options), options, Report(), rehearsal=True)
        return fingerprint("".join(listing_text(execution, execution.results())).split("\n"))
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


class _Survey:
    """Takes fingerprints. `printouts` has one for each file read so far, which is empty if that failed."""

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


def _is_a_note(printout: Fingerprint | None, listings: Iterable[Fingerprint]) -> bool:
    """A note has hardly a figure, and no phrase of any listing."""
    if printout is None or not printout.is_sparse:
        return False
    return not any(len(shared(printout.phrases, listing.phrases)) for listing in listings)


def _without_decks(files: list[str], entries: list[Entry]) -> list[str]:
    decks = {os.path.abspath(e.path) for e in entries if e.path.endswith(DECK_SUFFIXES) or e.printouts}
    return [path for path in files if os.path.abspath(path) not in decks]


def _better_matches(
    entries: list[Entry], listings: dict[int, Fingerprint], files: list[str], survey: _Survey
) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Yield each deck with the files that show more of its listing than any with its name do."""
    printouts = survey.printouts

    def shown(k: int, paths: Iterable[str]) -> float:
        return share_of(
            listings[k].phrases, united(printouts[path].phrases for path in paths if path in printouts)
        )

    by_named = {k: shown(k, entries[k].named) for k in listings}
    waiting = [k for k in listings if by_named[k] < 1]
    if not waiting:
        return
    if min(by_named.values()) < NEARLY_ALL:
        survey.read_pictures(files)
    # A file that fits one deck by name and by content is not offered to others, unless it has more runs.
    taken = {
        path
        for k in listings.keys() - waiting
        for path in entries[k].named
        if path in printouts and share_of(printouts[path].phrases, listings[k].phrases) >= NEARLY_ALL
    }
    archive = Archive(
        listings, {path: printouts[path] for path in files if path in printouts and path not in taken}
    )
    for k in waiting:
        matching = archive.printout_of(k)
        if shown(k, matching) > by_named[k]:
            yield k, matching


def paired(
    entries: list[Entry], against: str, files: list[str], options: Options, processes: int, progress: Progress
) -> list[Entry]:
    """Return the entries with their printouts. `files` are those in `against`, or that one file."""
    survey = _Survey(processes, progress)
    runnable = [k for k, entry in enumerate(entries) if not (entry.inner and entry.inner.other)]
    found = zip(runnable, survey.decks([entries[k] for k in runnable], options), strict=True)
    listings = {k: listing for k, listing in found if len(listing.phrases)}
    survey.read_texts(files)
    files = [path for path in files if not _is_a_note(survey.printouts.get(path), listings.values())]
    entries = by_name(entries, against if os.path.isdir(against) else os.path.dirname(against) or ".", files)
    files = list(in_best_form(_without_decks(files, entries)))
    survey.gather(files)
    survey.read_pictures([path for k in listings for path in entries[k].named])

    for k, matching in _better_matches(entries, listings, files, survey):
        entries[k] = entries[k]._replace(matching=matching)
    return [entry._replace(gatherings=survey.gatherings(entry.printouts)) for entry in entries]


def unclaimed(entries: list[Entry], rows: list[Row], files: list[str]) -> list[str]:
    """Return the files that were compared with no deck, in any of their forms."""
    # A deck that could not be run keeps the printout of its name.
    kept = (row.printouts or entry.named for entry, row in zip(entries, rows, strict=True))
    claimed = {stem_of(path) for paths in kept for path in paths}
    return [path for path in _without_decks(files, entries) if stem_of(path) not in claimed]
