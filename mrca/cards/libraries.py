"""The named members of a library that is kept as cards: IEBUPDTE's input, or EXEC 8 elements."""

import re
from itertools import groupby
from typing import NamedTuple

from mrca.cards import wrappers
from mrca.cards.directives import is_directive
from mrca.foundation.patterns import pattern

# How the control cards start.
_IEBUPDTE, _EXEC_8, _JCL = ("./",), ("@",), ("//", "/*")
CONTROL_CARDS = _IEBUPDTE + _EXEC_8 + _JCL
_ADD = pattern(r"\./\S* +(?:ADD|REPL) +(?:\S*?\b(?:NAME|MEMBER)=(?P<name>[^ ,]+))?", re.IGNORECASE)
_ELEMENT = pattern(r"@(?:ELT|DATA)(?:,\S*)? +(?P<name>[^ ,]+)", re.IGNORECASE)
_BEFORE_ELEMENTS = pattern(r"@(?:ELT|DATA|CAT|USE|DELETE|HDG)\b", re.IGNORECASE)
_ABOUT_THE_MEMBER = pattern(r"\./\S* +(?:NUMBER|ALIAS)\b", re.IGNORECASE)
# The first line of a CDC record may be its name.
RECORD_NAME = pattern(r"[A-Z][A-Z0-9]{0,6}\Z")


class Part(NamedTuple):
    """The cards of one member, without the control cards around them."""

    name: str
    span: range


def _cards_after(control: int, lines: list[str], stop: int, ends: tuple[str, ...]) -> range:
    start = next((k for k in range(control + 1, stop) if not _ABOUT_THE_MEMBER.match(lines[k])), stop)
    return range(start, next((k for k in range(start, stop) if lines[k].startswith(ends)), stop))


def parts(lines: list[str], within: range, in_job: bool = False) -> list[Part]:
    """Return the members that start `within` these lines. In a job, JCL ends a member too."""
    found, stop = [], within.stop
    for k in (k for k in within if lines[k].startswith(_IEBUPDTE + _EXEC_8)):
        if add := _ADD.match(lines[k]):
            ends = _IEBUPDTE + _JCL if in_job else _IEBUPDTE
            found.append(Part(add["name"] or "unnamed", _cards_after(k, lines, stop, ends)))
        elif element := _ELEMENT.match(lines[k]):
            found.append(Part(element["name"].rstrip("."), _cards_after(k, lines, stop, _EXEC_8)))
    return found


def with_loose_cards(lines: list[str], members: list[Part], controls: tuple[str, ...]) -> list[Part]:
    """Add the cards that are in no member: `start` before the first one, and `rest` anywhere later."""
    taken = {k for member in members for k in member.span}
    loose = []
    for is_taken, run in groupby(range(len(lines)), lambda k: k in taken or lines[k].startswith(controls)):
        cards = list(run)
        if not is_taken and any(lines[k] for k in cards):
            name = "start" if cards[0] < members[0].span.start else "rest"
            loose.append(Part(name, range(cards[0], cards[-1] + 1)))
    return sorted(members + loose, key=lambda part: part.span.start)


def opens_with_elements(lines: list[str]) -> bool:
    """Tell whether EXEC 8 cards open with an element, or with making its file, rather than with a job."""
    return bool(_BEFORE_ELEMENTS.match(wrappers.first_card(lines)))


def iebupdte_members(lines: list[str]) -> list[Part]:
    """Return the members of IEBUPDTE's input, or none if a job or a *MRCA card stands before them."""
    adds = [(k, add) for k, line in enumerate(lines) if line.startswith("./") and (add := _ADD.match(line))]
    if not adds:
        return []
    heading = lines[: adds[0][0]]
    if any(heading) and (
        not adds[0][1]["name"]
        or is_directive(wrappers.first_card(heading))
        or wrappers.contents(lines) is not None
    ):
        return []
    members = [
        Part(add["name"] or "unnamed", _cards_after(k, lines, len(lines), _IEBUPDTE)) for k, add in adds
    ]
    return with_loose_cards(lines, members, _IEBUPDTE)
