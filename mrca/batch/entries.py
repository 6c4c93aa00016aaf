"""The decks of a batch. A tape, an archive or a hopper of jobs counts as a folder of them."""

import os
from collections import Counter
from functools import partial
from itertools import count
from typing import NamedTuple

from mrca.batch import pool
from mrca.batch.inputs import without_suffix
from mrca.batch.output_folder import JOURNAL, LOCK, OUTPUT_SUFFIXES
from mrca.cards.deck import Deck
from mrca.cards.files import chosen_deck
from mrca.cards.holdings import Holding
from mrca.cards.options import Options
from mrca.execution.contents import file_contents, is_container
from mrca.foundation.diagnostics import DeckError, Place
from mrca.foundation.progress import Progress
from mrca.media.precedence import rank

_BOOKKEEPING = (JOURNAL[1:], LOCK[1:])


class Inner(NamedTuple):
    """A member of a container. If it is undamaged but no deck, `other` says what it is instead."""

    name: str
    digest: str
    other: str
    is_unread: bool


class Entry(NamedTuple):
    """One deck. `name` is its path in the input tree, and `stem` its outputs' path, without a suffix.

    `named` has the files of the printout that bears its name, and `matching` those of another that has more
    of its listing. `gatherings` has the groups in which the pictures among them were read.
    """

    path: str
    name: str
    stem: str
    inner: Inner | None = None
    named: tuple[str, ...] = ()
    matching: tuple[str, ...] = ()
    gatherings: tuple[tuple[str, ...], ...] = ()

    @property
    def printouts(self) -> tuple[str, ...]:
        return (*self.named, *self.matching)


class _Expanded:
    """The last container that this worker opened, kept because its members come one after another."""

    def __init__(self) -> None:
        self._path = ""
        self._holdings: dict[str, Holding[Deck]] = {}

    def holding(self, path: str, member: str, options: Options) -> Holding[Deck]:
        if path != self._path:
            self._holdings = {holding.name: holding for holding in file_contents(path, options)}
            self._path = path
        if member not in self._holdings:
            raise DeckError(Place(path), "has changed while the batch was running")
        return self._holdings[member]


_EXPANDED = _Expanded()


def deck_of(entry: Entry, options: Options) -> Deck:
    if os.path.exists(entry.path) and not os.path.isfile(entry.path):
        raise DeckError(Place(entry.path), "is not a regular file")
    if entry.inner:
        return chosen_deck([_EXPANDED.holding(entry.path, entry.inner.name, options)], entry.path)
    return chosen_deck(file_contents(entry.path, options), entry.path)


def _members(path: str, options: Options) -> list[Inner]:
    """List a container's members. A plain file has none; nor has an unreadable one, which fails when run."""
    try:
        found = file_contents(path, options) if os.path.isfile(path) else []
    except DeckError:
        return []
    if not found or not is_container(found):
        return []
    units = {unit.name for holding in found if holding.content for unit in holding.content.units.values()}
    # Folders with a journal are earlier outputs. In a member's name the journal has lost its leading point.
    outputs = tuple(h.name.removesuffix(JOURNAL[1:]) for h in found if h.name.endswith(JOURNAL[1:]))

    def other(holding: Holding[Deck]) -> str:
        if holding.name.startswith(outputs) and holding.name.endswith((*OUTPUT_SUFFIXES, *_BOOKKEEPING)):
            return "an earlier batch's output"
        if holding.damage:
            return ""  # it may be a deck that only looks like something else because of the damage
        if holding.content and holding.content.name in units and not holding.program:
            return "another deck's unit file"
        return holding.other

    has_a_deck = any(holding.program for holding in found)

    def inner(holding: Holding[Deck]) -> Inner:
        digest = holding.content.digest() if holding.content else ascii(holding.error)
        if has_a_deck and rank(holding) and not (holding.program or other(holding)):
            # Such as the remains of a tape's earlier use: they are shown, but do not fail the batch.
            return Inner(holding.name, digest, holding.other or "cards that fit no program", is_unread=True)
        return Inner(holding.name, digest, other(holding), holding.is_unread)

    return list(map(inner, found))


def _clear_of_files(name: str, output: str) -> str:
    """Add `-members` to each folder of a member's path that would collide with an output or a file."""
    *folders, last = name.split(os.sep)
    for k, folder in enumerate(folders):
        if folder.endswith(OUTPUT_SUFFIXES) or os.path.isfile(os.path.join(output, *folders[: k + 1])):
            folders[k] += "-members"
    return os.path.join(*folders, last)


def _stems(names: list[str]) -> list[str]:
    """Give each deck an output name that is unique in any case, without its suffix if that is enough."""
    uses = Counter(without_suffix(name).lower() for name in names)
    taken, stems = set(), []
    for name in names:
        base = without_suffix(name) if uses[without_suffix(name).lower()] == 1 else name
        stems.append(
            next(s for s in (base if k == 1 else f"{base}-{k}" for k in count(1)) if s.lower() not in taken)
        )
        taken.add(stems[-1].lower())
    return stems


def entries(
    paths: list[str], root: str, output: str, options: Options, processes: int, progress: Progress
) -> list[Entry]:
    inside = pool.all_results(
        _members, [(path, options) for path in paths], processes, partial(progress, "files")
    )
    found = []
    for path, members in zip(paths, inside, strict=True):
        name = os.path.relpath(path, root)
        if members:
            found += [Entry(path, os.path.join(name, inner.name), "", inner) for inner in members]
        else:
            found.append(Entry(path, name, ""))
    stems = _stems([_clear_of_files(entry.name, output) if entry.inner else entry.name for entry in found])
    return [entry._replace(stem=stem) for entry, stem in zip(found, stems, strict=True)]
