"""A deck, the FORTRAN that came with it, and the choice of one deck from all that a file holds.

A deck is the data cards of a file, with everything that merely surrounded them taken off.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

from mrca.cards.control_cards import Role, devices_of, plays, site_of
from mrca.cards.jobs import FORTRAN, has_fortran, only_stores, unit_reading, with_outer_cards
from mrca.cards.options import Options
from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place
from mrca.media.encodings import mended
from mrca.media.member import NewForm, matching, preferred


@dataclass(frozen=True)
class Deck:
    """The cards of one file. Only `name` and `cards` are public.

    `cards` lack the deck's sequence numbers, which `whole_cards` keep. `lines` are the whole member as it
    was decoded, so card number n is `lines[n - 1]`. If the deck came in a job, `job` is the range of that
    job's lines, and `source` has those of them that are not data. `units` has, by path, the files that
    *MRCA cards name and the same container holds, and the cards that DD cards give to units other than the
    reader. `as_written` has the file's own spelling of each line that has a character of several bytes.
    """

    name: str
    cards: list[str] = field(repr=False)
    first_line: int = 1
    folder: str = "."
    options: Options = field(default_factory=Options)
    source: list[str] = field(default_factory=list, repr=False)
    warnings: tuple[Diagnostic, ...] = ()
    numbered_cards: list[str] | None = field(default=None, repr=False)
    lines: list[str] = field(default_factory=list, repr=False)
    length_guessed: bool = False
    job: range = field(default=range(0), repr=False)
    units: Mapping[str, "Deck"] = field(default_factory=dict, repr=False)
    as_written: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def whole_cards(self) -> list[str]:
        return self.numbered_cards or self.cards

    @property
    def has_fortran(self) -> bool:
        return bool(self.source) and has_fortran(self.source) and not only_stores(self.source)

    def place(self, index: int, role: str = "") -> Place:
        return Place(self.name, self.first_line + index, role, self.whole_cards[index])

    def digest(self) -> str:
        """Return a digest of all that a run takes from the deck, without the rest of its container."""
        units = {path: unit.digest() for path, unit in self.units.items()}
        digest = hashlib.sha256(ascii((self.first_line, self.options, self.warnings, units)).encode())
        for lines in (self.whole_cards, self.source):
            digest.update("\n".join(lines).encode(errors="replace") + b"\0")
        return digest.hexdigest()


# The FORTRAN that came with a job, apart from its control cards, and the site that those cards show.


class JobSource(NamedTuple):
    """Each of the `compilations` is one run of FORTRAN cards. `site` names the job's machine, if it shows.

    `assembler` and `corrections` are warnings about the cards that mrca cannot follow.
    `devices` has the units that the control cards make the "reader" or the "printer".
    """

    compilations: list[list[Place]]
    assembler: list[Diagnostic]
    corrections: list[Diagnostic]
    site: str | None
    devices: dict[int, str]


def _data(deck: Deck) -> range:
    return range(deck.first_line - 1, deck.first_line - 1 + len(deck.cards))


def _sections(deck: Deck) -> Iterator[tuple[str, list[Place]]]:
    """Yield each run of cards that are neither data nor control cards, with the control card before it."""
    data = _data(deck)
    indices = [k for k in deck.job if k not in data]
    texts = mended([deck.lines[k] for k in indices])
    cards = {k: Place(deck.name, k + 1, FORTRAN, text) for k, text in zip(indices, texts, strict=True)}
    control = ""
    for is_control, group in groupby(indices, lambda k: plays(deck.lines[k], Role.DIVIDES)):
        run = list(group)
        section = [cards[k] for k in run]
        if is_control:
            control = deck.lines[run[-1]]
        elif any(card.text for card in section):
            yield control, section


def job_source(deck: Deck) -> JobSource:
    compilations, assembler, corrections = [], [], []
    for control, cards in _sections(deck):
        texts = [card.text[:TEXT_COLUMNS].rstrip() for card in cards]
        if plays(control, Role.NAMES_INPUT):
            continue
        if correcting := [k for k, text in enumerate(texts) if plays(text, Role.CORRECTS)]:
            message = "correction cards are not applied, so the result may not be the job's"
            corrections.append(Diagnostic("warning", cards[correcting[0]].named(""), message))
        elif plays(control, Role.ASSEMBLES) or plays(texts[0], Role.ASSEMBLES):
            assembler.append(Diagnostic("warning", cards[0].named(""), "this assembler routine is not run"))
        elif plays(control, Role.COMPILES) or (has_fortran(texts) and not plays(control, Role.LINKS)):
            compilations.append(cards)
    lines = with_outer_cards(deck.lines, deck.job)
    devices = devices_of(lines)
    if deck.cards and (unit := unit_reading(deck.lines, _data(deck))) is not None:
        devices[unit] = "reader"
    return JobSource(compilations, assembler, corrections, site_of(lines), devices)


# What a file holds, and the choice of one deck from it.

Content = TypeVar("Content")
MOST_NAMED = 20  # a message lists no more members than this


@dataclass(frozen=True)
class Holding(Generic[Content]):
    """One thing that a file holds: a member, or one job of it. It has a `content` or an `error`, never both.

    `name` is a safe relative path, and is empty for a plain file. `alias` is its name in a library, and
    `--member` finds it by either. `other` says what it is, if it is not a data deck. `program` is filled in
    by `execution.contents`, which knows the programs.

    Without `--member`, other decks are preferred to one that has a `second_choice` (the reason, in words),
    and to one in a `new_form`, which an earlier release could not read and so never chose.

    `damage` has the warnings that some of the member may be lost. `is_damaged` says that a fault of the
    medium caused at least one of them. `is_unread` says that the member has bytes, but gave no cards.
    """

    name: str
    form: str
    other: str
    content: Content | None
    error: Diagnostic | None
    damage: tuple[Diagnostic, ...]
    program: str = ""
    alias: str = ""
    second_choice: str = ""
    new_form: NewForm | None = None
    is_damaged: bool = False
    is_unread: bool = False


def _listed(found: Sequence[Holding[Content]], indices: Sequence[int]) -> str:
    def entry(k: int) -> str:
        holding = found[k]
        what = "; ".join(
            filter(None, [holding.alias, holding.other or holding.program, holding.second_choice])
        )
        return f"{k + 1} = {holding.name or 'the file'}" + (f" ({what})" if what else "")

    more = f"; and {len(indices) - MOST_NAMED} more" if indices[MOST_NAMED:] else ""
    return "; ".join(map(entry, indices[:MOST_NAMED])) + more


def _named(found: Sequence[Holding[Content]], member: str | None) -> list[int]:
    if not member:
        return list(range(len(found)))
    return matching(member, [h.name for h in found]) or matching(member, [h.alias for h in found])


def _decks(found: Sequence[Holding[Content]], member: str | None) -> list[int]:
    """Return the indices of the data decks among the holdings that `member` names."""
    named = _named(found, member)
    if len(named) == 1:
        return named
    decks = [k for k in named if not found[k].other]
    return [k for k in decks if found[k].program] or decks


def candidates(found: Sequence[Holding[Content]], member: str | None = None) -> list[int]:
    """Return the decks that could be meant."""
    return preferred(found, _decks(found, member))


def chosen(
    found: Sequence[Holding[Content]], file: str, member: str | None
) -> tuple[Content, list[Diagnostic]]:
    """Return the one deck that is meant, with remarks on what was passed over and on any damage there."""
    indices, place = candidates(found, member), Place(file)
    if not indices:
        problem = f'there is no data deck "{member}"' if member else "there is no data deck"
        raise DeckError(place, f"{problem} in this file, which holds: {_listed(found, range(len(found)))}")
    if indices[1:]:
        decks = _decks(found, member)
        raise DeckError(
            place,
            f"there are {len(decks)} data decks here; choose one with --member: {_listed(found, decks)}",
        )
    holding = found[indices[0]]
    if holding.error:
        causes = [d.message for d in holding.damage[:3] if d.message != holding.error.message]
        raise DeckError(holding.error.place, "; ".join([holding.error.message, *causes]))
    assert holding.content is not None
    return holding.content, _passed_over(found, indices[0], place, member)


def _passed_over(
    found: Sequence[Holding[Content]], taken: int, place: Place, member: str | None
) -> list[Diagnostic]:
    holding, remarks = found[taken], []
    others = [] if member else [k for k in range(len(found)) if k != taken]
    if rivals := [k for k in _decks(found, member) if k != taken]:
        message = f"{holding.name} is read; choose another data deck with --member: {_listed(found, rivals)}"
        remarks.append(Diagnostic("warning", place, message))
    elif others:
        message = f"{holding.name} is the only data deck; beside it: {_listed(found, others)}"
        is_unexpected = any(found[k].second_choice for k in others)
        remarks.append(Diagnostic("warning" if is_unexpected else "note", place, message))
    return remarks + [d for k in others for d in found[k].damage[:1] if d not in holding.damage]
