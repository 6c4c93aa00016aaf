"""The groups of data cards in one job, with the names that a library or a CDC record gives them."""

from collections.abc import Callable
from typing import NamedTuple

from mrca.cards import libraries, wrappers


class Fit(NamedTuple):
    """How well cards read as a deck; greater is better. `first_error` is infinite if there is none."""

    first_error: float
    minus_warnings: int = 0


class Group(NamedTuple):
    """A group that `is_stored` is a library member that the job files away, but does not run."""

    span: range
    name: str = ""
    is_stored: bool = False


def groups_in(
    lines: list[str], job: range, sections: list[range], is_deck: Callable[[range], bool]
) -> list[Group]:
    """Return the job's `sections`, and then the decks that it stores.

    If the job has no data of its own, every stored member that could be data counts as a deck.
    """
    parts = libraries.parts(lines, job, in_job=True)
    names = {part.span.start: part.name for part in parts}
    own = [Group(section, names.get(section.start, "")) for section in sections]
    taken = {section.start for section in sections}

    def is_stored_deck(span: range) -> bool:
        cards = lines[span.start : span.stop]
        is_data = span.start not in taken and any(cards) and not wrappers.other_than_data(cards)
        return is_data and (not sections or is_deck(span))

    return own + [Group(span, name, is_stored=True) for name, span in parts if is_stored_deck(span)]


def with_record_name(group: Group, lines: list[str], fit: Callable[[range], Fit]) -> Group:
    """Take a CDC record's first line as its name, if the deck reads better without that line."""
    first, rest = lines[group.span.start], group.span[1:]
    if rest and libraries.RECORD_NAME.match(first) and fit(rest) > fit(group.span):
        return group._replace(span=rest, name=first)
    return group
