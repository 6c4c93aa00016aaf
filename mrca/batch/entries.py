"""Find the decks of a batch, name their outputs, and say what the files are that are not decks.

A tape, an archive or a file of several jobs counts as a folder of decks.
"""

import glob
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import NamedTuple

from mrca.batch import pool
from mrca.batch.output_folder import JOURNAL, LOCK, OUTPUT_SUFFIXES
from mrca.cards.control_cards import Role, plays
from mrca.cards.deck import Deck, Holding
from mrca.cards.files import chosen_deck
from mrca.cards.options import Options
from mrca.execution.contents import file_contents, is_container
from mrca.execution.detection import TABLE_SUFFIXES, is_printout, is_table
from mrca.foundation.diagnostics import DeckError, Place, Progress
from mrca.foundation.files import DECK_SUFFIXES, is_named_as_cards
from mrca.media.containers import members
from mrca.media.encodings import read_bytes
from mrca.media.member import rank
from mrca.numerals.glyphs import squeezed
from mrca.numerals.spelling import CELL
from mrca.paper.files import is_paper

# The files that a batch is given.

_STORED_DATA = ".crrel"


def walk(folder: str, skipped: Sequence[str]) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise DeckError(Place(error.filename), f"cannot be read: {error.strerror}")

    seen = set(skipped)
    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        seen.add(os.path.realpath(parent))
        folders[:] = sorted(
            f for f in folders if f[0] != "." and os.path.realpath(os.path.join(parent, f)) not in seen
        )
        yield from (os.path.join(parent, name) for name in sorted(files) if name[0] != ".")


def split_suffix(name: str) -> tuple[str, str]:
    """Split a name as it was before any compression: `job.lst.gz` gives `job` and `.lst`."""
    return os.path.splitext(re.sub(r"\.(?:gz|bz2|xz)\Z", "", name))


def without_suffix(name: str) -> str:
    return split_suffix(name)[0]


def _is_earlier_output(path: str, outputs: dict[str, bool]) -> bool:
    """Tell whether an earlier batch wrote this file. `outputs` caches the answer for each folder."""

    def is_in_output(folder: str) -> bool:
        if folder not in outputs:
            parent = os.path.dirname(folder)
            has_journal = os.path.exists(os.path.join(folder, JOURNAL))
            outputs[folder] = has_journal or (parent != folder and is_in_output(parent))
        return outputs[folder]

    return path.endswith(OUTPUT_SUFFIXES) and is_in_output(os.path.dirname(os.path.abspath(path)))


def input_files(patterns: Sequence[str], skipped: Sequence[str]) -> tuple[list[str], str]:
    """Return the files, and the root of their tree. The first folder of `skipped` is the output folder."""
    files: dict[str, str] = {}
    outputs: dict[str, bool] = {}
    roots = []
    for pattern in patterns:
        literal = os.path.lexists(pattern)
        matches = [pattern] if literal else sorted(glob.glob(pattern, recursive=True))
        if not matches:
            raise DeckError(Place(pattern), "there is no such file or folder")
        for match in matches:
            if not literal and any(
                (os.path.realpath(match) + os.sep).startswith(s + os.sep) for s in skipped
            ):
                continue
            is_folder = os.path.isdir(match)
            if is_folder and os.path.realpath(match) == skipped[0]:
                raise DeckError(Place(match), "is the output folder too; choose another with -o")
            roots.append(os.path.abspath(match if is_folder else os.path.dirname(match)))
            for path in walk(match, skipped) if is_folder else [match]:
                if not path.endswith(_STORED_DATA) and not _is_earlier_output(path, outputs):
                    files.setdefault(os.path.abspath(path), path)
    if not files:
        raise DeckError(Place(" ".join(patterns)), "there are no decks here")
    return [files[path] for path in sorted(files)], os.path.commonpath(roots)


# The decks in those files.

# A member's name has lost any leading point, and so these have too.
_BOOKKEEPING = (JOURNAL[1:], LOCK[1:])


class Inner(NamedTuple):
    """A member of a container. If it is undamaged but no deck, `other` says what it is instead."""

    name: str
    digest: str
    other: str
    is_unread: bool


class Entry(NamedTuple):
    """One deck. `name` is its path in the input tree, and `stem` its outputs' path, without a suffix.

    `named` has the files of the printout that bears the deck's name. `matching` has those of another
    printout that agrees with more of its listing. `gatherings` says which of the pictures among those
    files were read together.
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
            # These may be left from a tape's earlier use. They are listed, but do not fail the batch.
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
    for path, inners in zip(paths, inside, strict=True):
        name = os.path.relpath(path, root)
        if inners:
            found += [Entry(path, os.path.join(name, inner.name), "", inner) for inner in inners]
        else:
            found.append(Entry(path, name, ""))
    stems = _stems([_clear_of_files(entry.name, output) if entry.inner else entry.name for entry in found])
    return [entry._replace(stem=stem) for entry, stem in zip(found, stems, strict=True)]


# Tell the notes, tables and printouts of an archive from its damaged decks. None of them fits a program.

# A *MRCA card, the start of a NAMELIST group, or a statement that nearly every program has.
_DECK_CARD = re.compile(r"\*MRCA| ?[$&][A-Z]+|[ 0-9]{6} *(?:END *$|FORMAT *\(|DIMENSION )")


def _is_a_note(lines: list[str]) -> bool:
    """A note is mostly letters, and has neither source statements nor three cards of numbers in a row."""
    is_numeric = [all(map(CELL.fullmatch, line.replace(",", " ").split())) for line in lines]
    if any(all(is_numeric[k : k + 3]) for k in range(len(lines) - 2)):
        return False
    if any(_DECK_CARD.match(line) or plays(line, Role.NOT_PROSE) for line in lines):
        return False
    text = squeezed("".join(lines))
    return 3 * sum(map(str.isalpha, text)) > len(text)


def _lines(entry: Entry, options: Options) -> list[str]:
    """Return the file's cards; or, if its lines are too long to be cards, those lines if they are text."""
    try:
        return deck_of(entry, options).lines
    except DeckError:
        with suppress(DeckError, UnicodeError):
            text = read_bytes(entry.path).decode() if os.path.isfile(entry.path) and not entry.inner else ""
            return text.splitlines() if squeezed(text).isprintable() else []
        return []


def other_than_a_deck(entry: Entry, options: Options) -> str:
    """Return what a file that fits no program is, or "" if it may be a damaged deck."""
    lines = [line for line in _lines(entry, options) if line.strip()]
    if not lines or entry.name.lower().endswith(DECK_SUFFIXES):
        return ""
    if is_printout(lines):
        return "a printout; --against FOLDER compares the decks with the printouts in a folder"
    if entry.name.lower().endswith(TABLE_SUFFIXES) or is_table(lines):
        return "a table"
    return "a note" if _is_a_note(lines) else ""


def why_not_text(entry: Entry) -> str:
    """Say what a file is that is not text at all. Return "" for one that may be a damaged deck or tape."""
    if entry.inner or is_named_as_cards(entry.name) or not os.path.isfile(entry.path):
        return ""
    try:
        data = read_bytes(entry.path)
        member, *others = members(data, entry.path)
    except DeckError:
        return ""
    if is_paper(data):
        return "this is a PDF or a picture"
    if not (others or member.is_damaged):
        try:
            member.printed_text()
        except DeckError as refusal:
            return refusal.diagnostic.message
    return ""
