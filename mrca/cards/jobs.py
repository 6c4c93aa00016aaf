"""Find the jobs in a file, the source and data in each job, and the members of a library kept as cards.

Everything here works on plain lines, and knows a control card only by its roles in `control_cards`. FORTRAN
is told from data by its looks, since this is decided for every deck, before any source is parsed.
"""

import re
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from mrca.cards.control_cards import (
    Role,
    System,
    first_card,
    is_control_record,
    matcher,
    operand,
    plays,
    shown_system,
    statement_before,
    system_of,
)
from mrca.cards.options import is_directive
from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.media.member import OBJECT_CARD

FORTRAN = "FORTRAN source"
_HOSTS = (System.JCL, System.DOS)  # the systems under which WATFIV ran
_SAMPLE = 500  # so many cards are enough to judge the rest by

# Telling FORTRAN from data.

_COMMENT = re.compile(r"[Cc*]|\s*!|\s*\Z")
_STATEMENT = re.compile(r"(?:[ 0-9]{5}[ 0]|[ 0-9]{0,5}\t)\s*[A-Z]", re.IGNORECASE)
_CONTINUATION = re.compile(r" {5}[^ 0]|\t[1-9]")
_END = re.compile(r"[ 0-9]{0,5}\s+E *N *D\s*\Z", re.IGNORECASE)
_SOURCE = re.compile(
    r"(?:[ \d]{5} |\d{0,5}\t) *"
    r"(?:PROGRAM \w|SUBROUTINE \w|DIMENSION \w|NAMELIST */|CALL \w|FORMAT *\(|END *\Z|STOP *\Z)",
    re.IGNORECASE,
)


def _is_fortran(cards: list[str]) -> bool:
    """Tell whether two cards in three look like statements. Some need not, since source may be damaged."""
    others = [card for card in cards if not (_COMMENT.match(card) or _CONTINUATION.match(card))]
    statements = sum(bool(_STATEMENT.match(card)) for card in others)
    return bool(others) and 3 * statements >= 2 * len(others)


def source_and_data(lines: list[str]) -> tuple[int, int] | None:
    """Return the index after the last END card and that of the first data card, if there is source."""
    cards, end = [line[:TEXT_COLUMNS] for line in lines], 0
    for k, card in enumerate(cards):
        if _END.match(card):
            if not _is_fortran(cards[end : k + 1]):
                break
            end = k + 1
    if not end:
        return (len(cards), len(cards)) if _is_fortran(cards) else None
    return end, end + bool(cards[end:] and plays(cards[end], Role.STARTS_DATA))


def other_than_data(lines: list[str]) -> str | None:
    """Say what the cards are, if they are plainly not data."""
    sample = [line[:TEXT_COLUMNS].rstrip() for line in lines[:_SAMPLE] if line]
    if 2 * sum(line.startswith(OBJECT_CARD) for line in sample) > len(sample):
        return "an object deck"
    if sample and plays(sample[0], Role.OPENS_EDITS):
        return "UPDATE directives"
    # The first card does not count, since a deck's title may read like a statement.
    if any(map(_SOURCE.match, sample[1:] or sample)):
        return FORTRAN
    # A long program may open with nothing but comments and assignments.
    may_be_source = _is_fortran(sample) or all(line[:1] in "Cc*" for line in sample)
    return FORTRAN if may_be_source and has_fortran(lines[1:]) else None


def has_fortran(lines: list[str]) -> bool:
    compiles = matcher(Role.COMPILES)
    return any(_SOURCE.match(line[:TEXT_COLUMNS].rstrip()) or compiles(line) for line in lines)


def only_stores(lines: list[str]) -> bool:
    """Tell a job that files its cards in a library from one that also compiles them."""
    return any(map(matcher(Role.STORES), lines)) and not any(map(matcher(Role.COMPILES), lines))


# Jobs, and the sections into which their control cards divide them.


class Division(NamedTuple):
    """The ranges of a job's lines that hold data, and all its other lines."""

    sections: list[range]
    source: list[str]


def _sections(lines: list[str], *systems: System) -> list[range]:
    """Return the lines before, between and after these systems' control cards."""
    divides = matcher(Role.DIVIDES, *systems)
    marks = [i for i, line in enumerate(lines) if divides(line)]
    return [range(after + 1, before) for after, before in pairwise([-1, *marks, len(lines)])]


def _cdc_sections(lines: list[str]) -> list[range] | None:
    """Return the records that may hold data. A CDC job has all its control statements in its first."""
    first, *records = _sections(lines, System.CDC)
    if not records:
        return [first] if lines and lines[0].startswith(OBJECT_CARD) else None
    is_job = is_control_record(lines[: first.stop]) and any(lines[first.stop + 1 :])
    return records if is_job else [first, *records]


def _data_sections(lines: list[str], *systems: System) -> list[range]:
    """Return the sections that may hold data, as judged by the control card before each."""
    executes, feeds_a_tool = matcher(Role.EXECUTES, *systems), matcher(Role.FEEDS_A_TOOL, *systems)
    is_comment, names_input = matcher(Role.COMMENTS, *systems), matcher(Role.NAMES_INPUT, *systems)
    found, sections = [], _sections(lines, *systems)[1:]
    start = next((one.start for one in sections if executes(lines[one.start - 1])), 0)
    for section in sections:
        # An empty section may lie in the middle of a continued statement.
        control = statement_before(lines, section.start) if section else lines[section.start - 1]
        is_due = section.start >= start or names_input(control)
        has_cards = executes(control) or any(lines[k] and not is_comment(lines[k]) for k in section)
        if is_due and has_cards and not feeds_a_tool(control):
            found.append(section)
    return found


def _possible_data(lines: list[str], system: System | None) -> list[range] | None:
    """Return the sections that may hold data. A monitor's cards may stand alone, or inside a job."""
    has_monitor = any(map(matcher(Role.WRAPS, System.MONITOR), lines))
    if system in _HOSTS and has_monitor:
        return _data_sections(lines, system, System.MONITOR)
    if system:
        return _data_sections(lines, system)
    records = _cdc_sections(lines)
    if records is None and has_monitor:  # the last of several inner jobs ends with its host's JCL
        return _data_sections(lines, System.MONITOR, System.JCL)
    return records


def _after_the_source(sections: list[range], lines: list[str]) -> list[range]:
    """Return the data that follow a program's last END card with no control card between them."""
    for section in reversed(sections):
        if split := source_and_data(lines[section.start : section.stop]):
            data = section[split[1] :]
            return [data] if any(lines[i][:1] not in "Cc*" for i in data if lines[i]) else []
    return []


def _without_object_cards(section: range, lines: list[str]) -> range:
    """Skip the object deck at the start of a section, since data may follow it with no mark between them."""
    return range(
        next((i for i in section if not lines[i].startswith(OBJECT_CARD)), section.stop), section.stop
    )


def jobs_in(lines: list[str]) -> list[range]:
    """Split a file into jobs.

    A deck's title could look like `@FIN` or a job card, so those count only in a job that opens with a job
    card, or with comments and then a job card. CDC's end-of-information mark always counts. The first of
    the inner jobs, such as WATFIV's, stays with the control cards before it.
    """
    starts_job, ends_job = matcher(Role.STARTS_JOB), matcher(Role.ENDS_JOB)
    starts_inner_job, inner = matcher(Role.STARTS_INNER_JOB), -1
    cuts, opened = [0], False
    for i, line in enumerate(lines):
        if starts_inner_job(line):
            if inner >= cuts[-1]:
                cuts.append(i)
            inner, opened = i, True
        elif opened and starts_job(line):
            cuts.append(i)
        elif ends_job(line) and (opened or plays(line, Role.ENDS_JOB, System.CDC)):
            cuts.append(i + 1)
            opened = False
        elif not opened and starts_job(line):
            before = lines[cuts[-1] : min(i, cuts[-1] + _SAMPLE)]
            opened = all(not earlier or earlier[0] in "*/" for earlier in before)
    spans = (range(start, end) for start, end in pairwise([*cuts, len(lines)]))
    return [span for span in spans if any(lines[i] and not ends_job(lines[i]) for i in span)]


def with_outer_cards(lines: list[str], job: range) -> list[str]:
    """Return a job's lines. An inner job also gets the opening cards of the job that holds it."""
    starts_inner_job, own = matcher(Role.STARTS_INNER_JOB), lines[job.start : job.stop]
    if not starts_inner_job(first_card(own)):
        return own
    outer = next((k for k in reversed(range(job.start)) if plays(lines[k], Role.STARTS_JOB)), 0)
    return [*takewhile(lambda line: not starts_inner_job(line), lines[outer : job.start]), *own]


def divided(lines: list[str]) -> Division | None:
    """Return a job's data and source, or None if the lines are a deck without control cards."""
    system = shown_system(lines)
    if system and lines[-1] == "~":  # this ends a file of card images from any site
        lines = lines[:-1]
    sections = _possible_data(lines, system)
    if sections is None:
        return None
    filled = (_without_object_cards(section, lines) for section in sections)
    data = [s for s in filled if any(lines[i] for i in s) and not other_than_data(lines[s.start : s.stop])]
    data = data or _after_the_source(sections, lines)
    kept = {i for section in data for i in section}
    return Division(data, [line for i, line in enumerate(lines) if i not in kept])


def unit_reading(lines: list[str], section: range) -> int | None:
    """Return the unit to which the control card before this section gives its cards, if it names one."""
    unit = operand(statement_before(lines, section.start), Role.NAMES_INPUT) if section.start else ""
    return int(unit) if unit else None


# The named members of a library that is kept as cards: IEBUPDTE's input, or EXEC 8 elements.

# The first line of a CDC record may be its name.
RECORD_NAME = re.compile(r"[A-Z][A-Z0-9]{0,6}\Z")


class Part(NamedTuple):
    """The cards of one member, without the control cards around them."""

    name: str
    span: range


def _member(control: int, lines: list[str], stop: int, *ended_by: System) -> Part:
    """Return the member that this control card starts. It runs up to the next card of those systems."""
    ends = matcher(Role.BETWEEN_MEMBERS, *ended_by)
    start = next((k for k in range(control + 1, stop) if not plays(lines[k], Role.DESCRIBES_MEMBER)), stop)
    end = next((k for k in range(start, stop) if ends(lines[k])), stop)
    return Part(operand(lines[control], Role.STARTS_MEMBER) or "unnamed", range(start, end))


def parts_in(lines: list[str], within: range, in_job: bool = False) -> list[Part]:
    """Return the members that start `within` these lines. In a job, JCL ends IEBUPDTE's input too."""
    found, starts_member = [], matcher(Role.STARTS_MEMBER)
    for k in within:
        if starts_member(lines[k]) and (system := system_of(lines[k], Role.STARTS_MEMBER)):
            ended_by = [system, System.JCL] if in_job and system is System.IEBUPDTE else [system]
            found.append(_member(k, lines, within.stop, *ended_by))
    return found


def with_loose_cards(lines: list[str], members: list[Part], *systems: System) -> list[Part]:
    """Add the cards that are in no member: `start` before the first one, and `rest` anywhere later."""
    taken = {k for member in members for k in member.span}
    loose, is_control = [], matcher(Role.BETWEEN_MEMBERS, *systems)
    for is_taken, run in groupby(range(len(lines)), lambda k: k in taken or bool(is_control(lines[k]))):
        cards = list(run)
        if not is_taken and any(lines[k] for k in cards):
            name = "start" if cards[0] < members[0].span.start else "rest"
            loose.append(Part(name, range(cards[0], cards[-1] + 1)))
    return sorted(members + loose, key=lambda part: part.span.start)


def opens_with_elements(lines: list[str]) -> bool:
    """Tell whether EXEC 8 cards open with an element, or with making its file, rather than with a job."""
    return plays(first_card(lines), Role.OPENS_LIBRARY)


def iebupdte_members(lines: list[str]) -> list[Part]:
    """Return the members of IEBUPDTE's input, or none if a job or a *MRCA card stands before them."""
    starts_member = matcher(Role.STARTS_MEMBER, System.IEBUPDTE)
    starts = [k for k, line in enumerate(lines) if starts_member(line)]
    if not starts:
        return []
    heading, is_named = lines[: starts[0]], operand(lines[starts[0]], Role.STARTS_MEMBER)
    if any(heading) and (not is_named or is_directive(first_card(heading)) or divided(lines) is not None):
        return []
    members = [_member(k, lines, len(lines), System.IEBUPDTE) for k in starts]
    return with_loose_cards(lines, members, System.IEBUPDTE)
