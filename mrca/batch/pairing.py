"""Find each deck's printout: by its name, and by its content where no name fits."""

import os
from collections.abc import Iterable, Iterator

from mrca.batch.content import NEARLY_ALL, Archive
from mrca.batch.entries import Entry
from mrca.batch.fingerprints import Fingerprint, share_of, shared, united
from mrca.batch.names import by_name, in_best_form, stem_of
from mrca.batch.rows import Row
from mrca.batch.survey import Survey
from mrca.cards.options import Options
from mrca.foundation.files import DECK_SUFFIXES
from mrca.foundation.progress import Progress


def _is_a_note(printout: Fingerprint | None, listings: Iterable[Fingerprint]) -> bool:
    """A note has hardly a figure, and no phrase of any listing."""
    if printout is None or not printout.is_sparse:
        return False
    return not any(len(shared(printout.phrases, listing.phrases)) for listing in listings)


def _without_decks(files: list[str], entries: list[Entry]) -> list[str]:
    decks = {os.path.abspath(e.path) for e in entries if e.path.endswith(DECK_SUFFIXES) or e.printouts}
    return [path for path in files if os.path.abspath(path) not in decks]


def _better_matches(
    entries: list[Entry], listings: dict[int, Fingerprint], files: list[str], survey: Survey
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
    survey = Survey(processes, progress)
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
