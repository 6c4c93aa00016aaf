"""The `check` command: show a deck as its program reads it, without computing anything."""

import math
import textwrap
from collections.abc import Iterator
from dataclasses import replace

from mrca.cards.deck import Deck, Holding, candidates
from mrca.cards.files import file_and_folder
from mrca.cards.hopper import Trace
from mrca.cards.options import Options
from mrca.execution.contents import contents, deck_among, is_container
from mrca.execution.detection import MisfitError, in_case_of_a_printout
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import Place, Report, counted, printable
from mrca.media.encodings import CARD_COLUMNS, read_bytes

_MARGIN = " " * 9


def checked_file(path: str, options: Options, report: Report, consulted: set[str]) -> Iterator[str]:
    """Yield a container's table of contents, and then the deck's cards, if only one deck can be meant.

    The other files that the deck reads are added to `consulted`.
    """
    data, (name, folder) = read_bytes(path), file_and_folder(path)
    found = contents(data, name, folder, options)
    if is_container(found) and not options.member:
        yield from _table_of_contents(found, name)
        if len(candidates(found)) > 1:
            for damage in (damage for holding in found for damage in holding.damage):
                report.add(damage)
            yield "--member NAME or --member NUMBER checks one of them\n"
            return
    yield from _checked(deck_among(found, data, name, options), options, report, consulted)


def _table_of_contents(found: list[Holding[Deck]], name: str) -> Iterator[str]:
    yield printable(f"{name}: {counted(len(found), 'member')}") + "\n"
    width = max(len(holding.name) for holding in found)
    for number, holding in enumerate(found, 1):
        facts = [
            holding.other or (f"{holding.program} deck" if holding.program else "cards that fit no program")
        ]
        if holding.content:
            facts.append(counted(len(holding.content.cards or holding.content.source), "card"))
        doubt = "may be incomplete" if holding.damage and holding.content else ""
        facts += [
            holding.alias,
            holding.form,
            holding.second_choice,
            "DAMAGED" if holding.is_damaged else doubt,
        ]
        yield printable(f"{number:6}  {holding.name:{width}}  {'; '.join(filter(None, facts))}") + "\n"


def _checked(deck: Deck, options: Options, report: Report, consulted: set[str]) -> Iterator[str]:
    trace: Trace = []
    try:
        execution = prepare(deck, options, report, rehearsal=True, trace=trace)
    except MisfitError as error:
        report.note(
            Place(deck.name),
            f"this deck fits no program; it is read as {error.nearest}, the nearest guess"
            + in_case_of_a_printout(deck.name),
        )
        execution = prepare(
            deck, replace(options, program=error.nearest), report, rehearsal=True, trace=trace
        )
    for _ in execution.jobs():
        pass
    consulted.update(execution.reading.files)
    yield printable(f"{deck.name}: {execution.program.name}") + "\n"
    faulty = {(fault.place.file, fault.place.card) for fault in report.of("error") + report.of("warning")}
    role, file = "", deck.name
    for place, fields in _with_other_cards(deck, trace, execution.reading.cards.end):
        if (place.role, place.file) != (role, file):
            role, file = place.role, place.file
            yield printable(role if file == deck.name else f"{role}, in {file}") + "\n"
        if (place.file, place.card) in faulty:
            yield f"{_MARGIN}{_ruler(len(place.text))}\n"
        yield printable(f"{place.card:6} | {place.text}").rstrip() + "\n"
        for line in textwrap.wrap("  ".join(map(printable, fields)), 110, break_long_words=False):
            yield f"{_MARGIN}{line}\n"
    errors, warnings = len(report.of("error")), len(report.of("warning"))
    yield f"{counted(errors, 'error')}, {counted(warnings, 'warning')}\n"


def _ruler(columns: int) -> str:
    """Mark every fifth column, and number every tenth, across a whole card or a longer line."""
    return "".join(
        f"....+....{tens % 10}" for tens in range(1, 1 + math.ceil(max(columns, CARD_COLUMNS) / 10))
    )


def _with_other_cards(deck: Deck, trace: Trace, end: int) -> Iterator[tuple[Place, list[str]]]:
    """Yield the traced cards, and between them those from which no value was taken."""
    traced = {place.card for place, _ in trace if place.file == deck.name}
    shown = 0

    def others(until: int) -> Iterator[tuple[Place, list[str]]]:
        indices = (k for k in range(shown, min(until, end)) if deck.first_line + k not in traced)
        return ((deck.place(k, "no values read"), []) for k in indices)

    for place, fields in trace:
        if place.file == deck.name and place.card is not None:
            yield from others(place.card - deck.first_line)
            shown = max(shown, place.card - deck.first_line)
        yield place, fields
    yield from others(end)
