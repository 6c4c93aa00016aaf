"""Take the control cards and source off one member's lines, and leave its decks. Start at `decks_in`.

Cards alone cannot always tell a title from a control card, or a record's name from data. Where they cannot,
the programs are asked, through `Programs`, which way reads better.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, Protocol

from mrca.cards import jobs
from mrca.cards.control_cards import Role, matcher
from mrca.cards.deck import Deck, Holding
from mrca.cards.lines import Lines, as_punched, lines_of
from mrca.cards.options import READER, Options, is_directive, read_directive
from mrca.cards.sequence_numbers import without_sequence_numbers
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place
from mrca.media.compression import Budget
from mrca.media.encodings import mended
from mrca.media.member import Member, NewForm, joined, label


class Cleanness(NamedTuple):
    """How well cards read as a deck; greater is better. `first_error` is infinite if there is none."""

    first_error: float
    minus_warnings: int = 0


class _DataGroup(NamedTuple):
    """A run of data cards in a job. If it `is_stored`, the job files it in a library and does not read it."""

    span: range
    name: str = ""
    is_stored: bool = False


def _groups_in(
    lines: list[str], job: range, sections: list[range], is_deck: Callable[[range], bool]
) -> list[_DataGroup]:
    """Return the job's `sections`, and then the decks that it stores.

    If the job has no data of its own, every stored member that could be data counts as a deck.
    """
    parts = jobs.parts_in(lines, job, in_job=True)
    names = {part.span.start: part.name for part in parts}
    own = [_DataGroup(section, names.get(section.start, "")) for section in sections]
    taken = {section.start for section in sections}

    def is_stored_deck(span: range) -> bool:
        cards = lines[span.start : span.stop]
        is_data = span.start not in taken and any(cards) and not jobs.other_than_data(cards)
        return is_data and (not sections or is_deck(span))

    return own + [_DataGroup(span, name, is_stored=True) for name, span in parts if is_stored_deck(span)]


def _with_record_name(group: _DataGroup, lines: list[str], fit: Callable[[range], Cleanness]) -> _DataGroup:
    """Take a CDC record's first line as its name, if the deck reads better without that line."""
    first, rest = lines[group.span.start], group.span[1:]
    if rest and jobs.RECORD_NAME.match(first) and fit(rest) > fit(group.span):
        return group._replace(span=rest, name=first)
    return group


class Programs(Protocol):
    """What the layer that knows the programs can tell about a deck."""

    def recognise(self, deck: Deck) -> bool: ...

    def fit(self, deck: Deck) -> Cleanness: ...

    def refuse_junk(self, opening: Deck) -> None:
        """Raise `DeckError` if no cards that follow these could make a deck of them."""


def _after_directives(lines: list[str], span: range, deck: Deck) -> tuple[range, Deck]:
    while span and is_directive(lines[span.start]):
        place = Place(deck.name, span.start + 1, "*MRCA card", lines[span.start])
        span, deck = span[1:], replace(deck, options=read_directive(place, deck.folder, deck.options))
    return span, deck


def _filled(deck: Deck, span: range, job: range) -> Deck:
    """Return `deck` with the cards of `span`, and without the warnings that belong to other jobs."""
    span, deck = _after_directives(deck.lines, span, deck)
    whole, remarks = as_punched(deck.lines[span.start : span.stop], span.start + 1, deck.name)
    cards = without_sequence_numbers(whole)
    if not any(cards) and not deck.has_fortran:
        raise DeckError(Place(deck.name), "the file has no data cards")
    own = [
        replace(warning, place=replace(warning.place, file=deck.name))
        for warning in deck.warnings
        if not warning.place.card or job.start < warning.place.card <= job.stop + 1
    ]
    numbered = None if cards is whole else whole
    return replace(
        deck, cards=cards, first_line=span.start + 1, warnings=(*own, *remarks), numbered_cards=numbered
    )


def _with_bare_source(deck: Deck, span: range, job: range) -> Deck | None:
    """Take the cards as a program, with any data after its last END card."""
    span, deck = _after_directives(deck.lines, span, deck)
    if not (split := jobs.source_and_data(deck.lines[span.start : span.stop])):
        return None
    source = span[: split[0]]
    deck = replace(deck, source=mended(deck.lines[source.start : source.stop]), job=source)
    return _filled(deck, range(span.start + split[1], span.stop), job)


def _unreadable(member: Member, name: str, error: DeckError) -> Holding[Deck]:
    return Holding(name, member.form, error.diagnostic.message, None, error.diagnostic, member.damage)


def _holding(member: Member, name: str, empty: Deck, span: range, job: range) -> Holding[Deck]:
    try:
        empty = replace(empty, name=label(member.file, name))
        deck = _filled(empty, span, job)
        if (other := jobs.other_than_data(deck.cards) or "") == jobs.FORTRAN:
            deck = _with_bare_source(empty, span, job) or deck
    except DeckError as error:
        return _unreadable(member, name, error)
    return Holding(name, member.form, other, deck, None, member.damage)


def _groups(
    member: Member, empty: Deck, job: range, sections: list[range], programs: Programs | None
) -> list[_DataGroup]:
    def deck_of(span: range) -> Deck | None:
        return _holding(member, member.name, empty, span, job).content

    def is_deck(span: range) -> bool:
        return bool(programs and (deck := deck_of(span)) and programs.recognise(deck))

    def fit(span: range) -> Cleanness:
        return programs.fit(deck) if programs and (deck := deck_of(span)) else Cleanness(0)

    groups = _groups_in(empty.lines, job, [job[s.start : s.stop] for s in sections], is_deck)
    return (
        [_with_record_name(group, empty.lines, fit) for group in groups] if member.has_cdc_records else groups
    )


def _of_several(
    member: Member, name: str, empty: Deck, job: range, groups: list[_DataGroup]
) -> Iterator[Holding[Deck]]:
    """Yield a holding for each group: a job's own go by number, and those of a library by name.

    A group without a name may be part of another's deck, so both draw a warning.
    """
    read = [group for group in groups if not group.is_stored]
    is_library = member.has_cdc_records or jobs.opens_with_elements(empty.lines)
    for number, group in enumerate(groups, 1):
        if group.name and (is_library or group.is_stored):
            own_name, alias = joined(name, group.name), ""
        elif name and len(read) == 1 and not is_library:
            own_name, alias = name, group.name
        else:
            own_name, alias = joined(name, f"data-{number}"), group.name
        holding = _holding(member, own_name, empty, group.span, job)
        others = (other for other in read if other is not group and not (other.name and group.name))
        if holding.content and not group.is_stored and (other := next(others, None)):
            message = "another group of data cards starts here, and is not read with this one"
            warning = Diagnostic("warning", Place(holding.content.name, other.span.start + 1), message)
            deck = replace(holding.content, warnings=(*holding.content.warnings, warning))
            holding = replace(holding, content=deck)
        second_choice = "the job only stores it" if group.is_stored and read else ""
        yield replace(holding, alias=alias, second_choice=second_choice)


def _with_unit_files(empty: Deck, groups: list[_DataGroup]) -> tuple[Deck, list[_DataGroup]]:
    """Make files of the groups that DD cards give to units, and return the one that is left for the reader.

    That needs a program to read them, and a different unit for each. Otherwise every group is a deck.
    """
    by_unit = {jobs.unit_reading(empty.lines, group.span) or READER: group for group in groups}
    if len(by_unit) < len(groups) or not empty.has_fortran:
        return empty, groups
    data = by_unit.pop(READER if READER in by_unit else next(iter(by_unit)))
    paths, files = {}, {}
    for unit, (span, *_) in by_unit.items():
        cards, remarks = as_punched(empty.lines[span.start : span.stop], span.start + 1, empty.name)
        paths[unit] = f"the cards of unit {unit}"
        files[paths[unit]] = Deck(
            empty.name, cards, span.start + 1, warnings=tuple(remarks), lines=empty.lines
        )
    return replace(empty, options=empty.options.over(Options(units=paths)), units=files), [data]


def _without_data(member: Member, name: str, empty: Deck, job: range) -> Holding[Deck]:
    """Describe a job without data cards. Its FORTRAN may still run, unless a CDC tape only stores it."""
    other = jobs.other_than_data(empty.source) if member.has_cdc_records else None
    if empty.has_fortran:
        return replace(_holding(member, name, empty, range(job.stop, job.stop), job), other=other or "")
    lack = Diagnostic("error", Place(label(member.file, name)), "the job has control cards but no data cards")
    return Holding(name, member.form, other or "a job with no data cards", None, lack, member.damage)


def _in_job(
    member: Member, name: str, empty: Deck, job: range, programs: Programs | None
) -> Iterator[Holding[Deck]]:
    try:
        span, empty = _after_directives(empty.lines, job, empty)
    except DeckError as error:
        yield _unreadable(member, name, error)
        return
    found = jobs.divided(empty.lines[span.start : span.stop])
    if found is None:
        yield _holding(member, name, empty, span, job)
        return
    groups = _groups(member, empty, span, found.sections, programs)
    stored = {empty.lines[k] for group in groups if group.is_stored for k in group.span}
    empty = replace(empty, source=mended([line for line in found.source if line not in stored]), job=span)
    if not groups:
        yield _without_data(member, name, empty, job)
        return
    empty, groups = _with_unit_files(replace(empty, name=label(member.file, name)), groups)
    new_form = None if found.sections else NewForm()  # the job has nothing but the decks that it stores
    if groups[1:]:
        yield from (replace(h, new_form=new_form) for h in _of_several(member, name, empty, job, groups))
    else:
        only = _holding(member, name, empty, groups[0].span, job)
        yield replace(only, alias=groups[0].name, new_form=new_form)


def _jobs(lines: list[str], name: str, parts: list[jobs.Part]) -> Iterator[tuple[str, range]]:
    """Yield each job with its name. A member of an IEBUPDTE library may itself be a job, or several."""
    for part, span in parts or [jobs.Part("", range(len(lines)))]:
        found = jobs.jobs_in(lines[span.start : span.stop]) or [range(len(span))]
        for number, job in enumerate(found, 1):
            yield joined(joined(name, part), f"job-{number}" if found[1:] else ""), span[job.start : job.stop]


def _first_preferred(found: list[Holding[Deck]], programs: Programs) -> list[Holding[Deck]]:
    first = next(h for h in found if h.content and programs.recognise(h.content))
    return [h if h is first else replace(h, second_choice="it is not the first deck") for h in found]


def decks_in(
    member: Member, lines: Lines, folder: str, programs: Programs | None, budget: Budget
) -> list[Holding[Deck]]:
    """Return a holding for each deck in the member, and for each job or library member that has none."""
    empty = Deck(
        member.place.file,
        [],
        1,
        folder,
        warnings=lines.diagnostics,
        lines=lines.texts,
        length_guessed=lines.guessed,
        as_written=lines.as_written,
    )
    everything = range(len(lines.texts))
    if not any(map(matcher(Role.WRAPS), lines.texts)):
        return [_holding(member, member.name, empty, everything, everything)]
    found, parts = [], jobs.iebupdte_members(lines.texts)
    for name, job in _jobs(lines.texts, member.name, parts):
        for holding in _in_job(member, name, empty, job, programs):
            budget.spend_members(1)
            found.append(holding)
    decks = [holding.content for holding in found if holding.content]
    has_a_deck = programs and any(map(programs.recognise, decks))
    is_library = parts or jobs.opens_with_elements(lines.texts)
    if not programs or ((has_a_deck or any(deck.has_fortran for deck in decks)) and not is_library):
        return found
    bare = _holding(member, member.name, empty, everything, everything)
    if bare.content and programs.recognise(bare.content):
        if not has_a_deck:
            return [bare]  # what looked like job control is a title
        # REGRES skips control cards, so release 1.1.0 ran such a file as one deck. To keep it running
        # without --member, its first deck is preferred.
        if programs.fit(bare.content).first_error == math.inf:
            return _first_preferred(found, programs)
    new_form = NewForm()
    return [replace(holding, new_form=new_form) for holding in found] if is_library else found


def refuse_junk(opening: Member, record_length: int | None, programs: Programs) -> None:
    """Raise `DeckError` if the opening of a long file shows that it is no deck, to save reading the rest."""
    lines = lines_of(opening, record_length).texts
    is_wrapped = jobs.divided(lines) is not None or jobs.iebupdte_members(lines)
    if any(lines) and not is_directive(lines[0]) and not is_wrapped:
        everything = range(len(lines))
        programs.refuse_junk(_filled(Deck(opening.place.file, [], lines=lines), everything, everything))
