"""Open a file: list what it holds (`holdings`), or read it as the data of a FORTRAN unit (`load_unit`)."""

import os
import posixpath
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from mrca.cards.control_cards import Role, first_card, plays
from mrca.cards.deck import MOST_NAMED, Deck, Holding, chosen
from mrca.cards.jobs import RECORD_NAME, Part, parts_in, with_loose_cards
from mrca.cards.lines import Lines, as_punched, lines_of, opening_of
from mrca.cards.unwrapping import Programs, decks_in, refuse_junk
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place
from mrca.media.compression import Budget, BudgetError
from mrca.media.containers import members
from mrca.media.encodings import name_of, read_bytes
from mrca.media.member import (
    END_OF_FILE,
    END_OF_INFORMATION,
    END_OF_RECORD,
    Member,
    MemberNames,
    NewForm,
    file_and_member,
    in_numbered_order,
    joined,
    label,
    matching,
    preferred,
)

# Unit files: the tapes and other data that a deck reads by unit number. A container may hold them.


class _UnitFile(NamedTuple):
    """A member, or one part of a member that is a library. `lines` is the error if it cannot be read."""

    name: str
    member: Member
    lines: Lines | DeckError
    span: range = range(0)

    @property
    def second_choice(self) -> str:
        return self.member.second_choice

    @property
    def new_form(self) -> NewForm | None:
        return self.member.new_form


def _named_records(lines: list[str]) -> list[Part]:
    """Split CDC records at their names. One without a name continues the last, as for a FORTRAN READ."""
    starts = [0, *(k + 1 for k, line in enumerate(lines[:-1]) if line in (END_OF_RECORD, END_OF_FILE))]
    is_name = RECORD_NAME.match
    named = [k for k in starts if is_name(lines[k]) and not is_name(lines[k + 1])]
    ends = [*named, len(lines)]
    unnamed = [Part("", range(ends[0]))] if ends[0] else []
    return unnamed + [Part(lines[k], range(k + 1, end)) for k, end in zip(named, ends[1:], strict=True)]


def _unit_files(member: Member, record_length: int | None) -> list[_UnitFile]:
    try:
        lines = lines_of(member, record_length, is_deck=False)
    except DeckError as error:
        return [_UnitFile(member.name, member, error)]
    texts = lines.texts
    whole = range(len(texts) - (texts[-1:] in (["~"], [END_OF_FILE], [END_OF_INFORMATION])))
    files = [_UnitFile(member.name, member, lines, whole)]
    if member.has_cdc_records:
        files, parts = [], _named_records(texts)
    elif (parts := parts_in(texts, whole)) and plays(first_card(texts), Role.BETWEEN_MEMBERS):
        files, parts = [], with_loose_cards(texts[: whole.stop], parts)
        member = replace(member, new_form=member.new_form or NewForm())
    else:
        member = replace(member, second_choice="the file opens with data of its own")
    return files + [_UnitFile(joined(member.name, name), member, lines, span) for name, span in parts]


def _unit(file: _UnitFile) -> Deck:
    """Make a deck of a unit file. Columns 73-80 are kept, since its FORMAT decides which columns count."""
    lines, name, first_line = file.lines, label(file.member.file, file.name), file.span.start + 1
    if isinstance(lines, DeckError):
        raise lines
    texts = lines.texts[file.span.start : file.span.stop]
    if file.member.has_cdc_records:
        texts = [text for text in texts if text not in (END_OF_RECORD, END_OF_FILE)]
    cards, remarks = as_punched(texts, first_line, name)
    return Deck(
        name,
        cards,
        first_line,
        warnings=(*lines.diagnostics, *remarks),
        lines=lines.texts,
        length_guessed=lines.guessed,
        as_written=lines.as_written,
    )


def _only(files: list[_UnitFile], file: str, wanted: str | None) -> Deck:
    names = [found.name for found in files]
    named = [files[k] for k in matching(wanted, names)] if wanted else files
    filled = [k for k, found in enumerate(named) if not found.member.is_empty]
    best = [named[k] for k in preferred(named, filled)] or named
    if len(best) != 1:
        problem = f'has no single member "{wanted}"' if wanted else "holds several files"
        listed, example = ", ".join(filter(None, names[:MOST_NAMED])), label(file, names[-1])
        raise DeckError(Place(file), f"this file {problem}; name one of {listed}, as in '{example}'")
    deck = _unit(best[0])
    if others := [found.name for found in named if found is not best[0]]:
        message = (
            f"{best[0].name or 'everything'} is read; the file also holds {', '.join(others[:MOST_NAMED])}"
        )
        return replace(
            deck, warnings=(Diagnostic("warning", Place(file), message, is_loss=True), *deck.warnings)
        )
    return deck


class _Neighbours:
    """The members of a container, among which a deck's *MRCA cards may name its unit files."""

    def __init__(self, inside: list[Member], record_length: int | None) -> None:
        self._members = {member.name.casefold(): member for member in inside}
        self._files = cache(lambda name: _unit_files(self._members[name], record_length))

    def _unit(self, relative: str, own: str) -> Deck | None:
        """Find a unit file beside the deck's `own` member, or else within it, since it may be a library."""
        beside = posixpath.join(posixpath.dirname(own), relative)
        if beside in self._members:
            return _only(self._files(beside), self._members[beside].file, None)
        within = joined(own, relative)
        return next((_unit(file) for file in self._files(own) if file.name.casefold() == within), None)

    def with_units(self, deck: Deck, own: Member) -> Deck:
        units = dict(deck.units)
        for path in deck.options.units.values():
            relative = os.path.relpath(path, deck.folder).replace(os.sep, "/")
            if unit := self._unit(relative.casefold(), own.name.casefold()):
                units[path] = unit
        return replace(deck, units=units)


def load_unit(path: str, record_length: int | None) -> Deck:
    file, wanted = file_and_member(path)
    inside = members(read_bytes(file), file, record_length)
    files = in_numbered_order(found for member in inside for found in _unit_files(member, record_length))
    return _only(files, file, wanted)


# The decks of a file.


def _refused(member: Member, error: DeckError) -> Holding[Deck]:
    may_hide_a_deck = member.refusal and member.refused_for != "binary"
    lost = (replace(error.diagnostic, severity="warning", is_loss=True),) if may_hide_a_deck else ()
    other, damage = error.diagnostic.message, member.damage + lost
    return Holding(
        member.name, member.form, other, None, error.diagnostic, damage, is_unread=not member.is_empty
    )


def _marked(holding: Holding[Deck], member: Member) -> Holding[Deck]:
    return replace(
        holding,
        second_choice=holding.second_choice or member.second_choice,
        new_form=member.new_form or holding.new_form,
        is_damaged=member.is_damaged,
    )


def holdings(
    data: bytes,
    name: str,
    folder: str = ".",
    record_length: int | None = None,
    programs: Programs | None = None,
) -> list[Holding[Deck]]:
    """Return every member and job of a file."""
    inside, budget = members(data, name, record_length), Budget(name)
    neighbours = _Neighbours(inside, record_length)
    found = []
    for member in inside:
        try:
            if programs and (opening := opening_of(member)):
                refuse_junk(opening, record_length, programs)
            lines = lines_of(member, record_length)
            budget.spend_lines(len(lines.texts) - 1)
            if lines.was_double_spaced and not member.new_form:
                member = replace(member, new_form=NewForm())
            for holding in decks_in(member, lines, folder, programs, budget):
                if holding.content and holding.content.options.units:
                    deck = neighbours.with_units(holding.content, member)
                    budget.spend_lines(sum(len(unit.cards) for unit in deck.units.values()))
                    holding = replace(holding, content=deck)
                found.append(_marked(holding, member))
        except BudgetError:
            raise
        except DeckError as error:
            found.append(_marked(_refused(member, error), member))
    names = MemberNames()  # a member may have the same name as a job inside another member
    return [replace(h, name=names.new(h.name)) if h.name else h for h in in_numbered_order(found)]


def chosen_deck(found: list[Holding[Deck]], name: str, member: str | None = None) -> Deck:
    deck, remarks = chosen(found, name, member)
    return replace(deck, warnings=(*remarks, *deck.warnings))


def file_and_folder(path: str) -> tuple[str, str]:
    return name_of(path), os.path.dirname(path) or "."


def parse_deck(data: bytes, name: str, folder: str = ".") -> Deck:
    """Return the file's only cards. To pass over other text, use `execution.contents`."""
    return chosen_deck(holdings(data, name, folder), name)
