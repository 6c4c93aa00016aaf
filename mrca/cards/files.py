"""Open a file: list the decks that it holds, or take its only one."""

import os
from dataclasses import replace

from mrca.cards.deck import Deck
from mrca.cards.holdings import Holding, chosen
from mrca.cards.lines import lines_of, opening_of
from mrca.cards.units import Neighbours
from mrca.cards.unwrapping import Programs, decks_in, refuse_junk
from mrca.foundation.diagnostics import DeckError
from mrca.media.budget import Budget, LimitError
from mrca.media.containers import members
from mrca.media.encodings import name_of
from mrca.media.member import Member
from mrca.media.names import Names
from mrca.media.precedence import NewForm, in_numbered_order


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
    neighbours = Neighbours(inside, record_length)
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
                    holding = replace(holding, content=neighbours.with_units(holding.content, member))
                    for unit in holding.content.units.values() if holding.content else ():
                        budget.spend_lines(len(unit.cards))
                found.append(_marked(holding, member))
        except LimitError:
            raise
        except DeckError as error:
            found.append(_marked(_refused(member, error), member))
    names = Names()  # a member may be called what a job of another member is
    return [replace(h, name=names.new(h.name)) if h.name else h for h in in_numbered_order(found)]


def chosen_deck(found: list[Holding[Deck]], name: str, member: str | None = None) -> Deck:
    deck, remarks = chosen(found, name, member)
    return replace(deck, warnings=(*remarks, *deck.warnings))


def file_and_folder(path: str) -> tuple[str, str]:
    return name_of(path), os.path.dirname(path) or "."


def parse_deck(data: bytes, name: str, folder: str = ".") -> Deck:
    """Return the file's only cards. To pass over other text, use `execution.contents`."""
    return chosen_deck(holdings(data, name, folder), name)
