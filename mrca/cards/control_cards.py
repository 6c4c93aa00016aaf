"""Find the jobs in a hopper, and the data cards inside each, as handed in at a CDC, UNIVAC or IBM site."""

import re
from itertools import groupby, pairwise
from typing import NamedTuple

from mrca.cards.options import is_directive
from mrca.media.member import CDC_JOB_CARD, OBJECT_CARD

# Where a program's cards end, when no control card parts them from its data.

_COMMENT = re.compile(r"[Cc*]|\s*!|\s*\Z")
_STATEMENT = re.compile(r"(?:[ 0-9]{5}[ 0]|[ 0-9]{0,5}\t)\s*[A-Z]", re.IGNORECASE)
_CONTINUATION = re.compile(r" {5}[^ 0]|\t[1-9]")
_END = re.compile(r"[ 0-9]{0,5}\s+E *N *D\s*\Z", re.IGNORECASE)
_BEFORE_DATA = re.compile(r"(?:\$ENTRY|\$DATA|\* *DATA|/\*) *\Z")


def is_fortran(cards: list[str]) -> bool:
    """A damaged program has a few cards that are no statements. Data have few that look like one."""
    others = [card for card in cards if not (_COMMENT.match(card) or _CONTINUATION.match(card))]
    statements = sum(bool(_STATEMENT.match(card)) for card in others)
    return bool(others) and 3 * statements >= 2 * len(others)


def source_and_data(lines: list[str]) -> tuple[int, int] | None:
    """Return the index after the last END card and that of the first data card, if there is source."""
    cards, end = [line[:72] for line in lines], 0
    for k, card in enumerate(cards):
        if _END.match(card):
            if not is_fortran(cards[end : k + 1]):
                break
            end = k + 1
    if not end:
        return (len(cards), len(cards)) if is_fortran(cards) else None
    return end, end + bool(cards[end:] and _BEFORE_DATA.match(cards[end]))


_CDC_MARK = re.compile(r"~\Z|(?:[~/*]EO[RFI]|7/8/9|6/7/8/9)(?:[ ,].*)?\Z", re.IGNORECASE)
_CDC_CONTROL = re.compile(
    r"(?:LGO|FTN\d?|UPDATE|RUN|ATTACH|USER|ACCOUNT|REWIND|LOAD|EXECUTE)[.,(]", re.IGNORECASE
)
_UNIVAC_CONTROL = re.compile(
    r"@(?:RUN|XQT|FOR|FTN|ASG|MAP|FIN|EOF|ELT|DATA|CAT|USE|DELETE|HDG)\b", re.IGNORECASE
)
_IBM_CONTROL = re.compile(r"//\S* +(?:JOB|EXEC|DD)\b|/\*(?:PRIORITY|JOBPARM|ROUTE|SETUP)\b", re.IGNORECASE)
_IBM_INLINE = re.compile(r"//(\S*) +DD +(?:\*|DATA\b)", re.IGNORECASE)
_STRETCH_CONTROL = re.compile(r"T +SUBTYPE,|B +(?:\w+ *)?(?:IOD|REEL|JOB|TYPE),|B {3,}END\b", re.IGNORECASE)
_MONITOR_CONTROL = re.compile(r"\$(?:JOB|IBJOB|IBFTC|EXECUTE|ENTRY|DATA)\b")
_SOURCE = re.compile(
    r"(?:[ \d]{5} |\d{0,5}\t) *"
    r"(?:PROGRAM \w|SUBROUTINE \w|DIMENSION \w|NAMELIST */|CALL \w|FORMAT *\(|END *\Z|STOP *\Z)",
    re.IGNORECASE,
)
COMPILES = re.compile(r"@(?:FOR|FTN)\b|//FORT\w*\.SYSIN +DD +(?:\*|DATA)|T +SUBTYPE,FORT", re.IGNORECASE)
_STORES = re.compile(r"@ELT\b|\./ +ADD\b", re.IGNORECASE)
_UPDATE = re.compile(
    r"\*(?:COMPILE|IDENT|ID|DECK|DK|COMDECK|INSERT|DELETE|BEFORE|YANK|PURGE|ADDFILE)[ ,]+\w"
    r"|\*[CID][ ,]\w+(?:\.\d|\Z)|\./ +(?:ADD|CHANGE|REPL)\b",
    re.IGNORECASE,
)
_JOB_END = re.compile(r"~\Z|(?:[~/*]EOI|6/7/8/9|@FIN)(?:[ ,].*)?\Z", re.IGNORECASE)
_JOB_START = re.compile(r"@RUN\b|//\S* +JOB\b", re.IGNORECASE)
_ANY_MARK = re.compile(r"[~@]|[./]/|[/*]EO|7/8/9|6/7/8/9|T +SUBTYPE,", re.IGNORECASE)
_SAMPLE = 500
FORTRAN = "FORTRAN source"


class Contents(NamedTuple):
    """Ranges of lines that hold data, and the FORTRAN source that came with them."""

    sections: list[range]
    source: list[str]


def first_card(lines: list[str]) -> str:
    """Return the first card that is not blank."""
    return next(filter(None, lines), "")


def _between(marks: list[int], end: int) -> list[range]:
    return [range(after + 1, before) for after, before in zip([-1, *marks], [*marks, end], strict=True)]


def _cdc_sections(lines: list[str]) -> list[range] | None:
    marks = [i for i, line in enumerate(lines) if line[:1] in "~/*76" and _CDC_MARK.match(line)]
    if not marks:
        return [range(len(lines))] if lines and lines[0].startswith(OBJECT_CARD) else None
    control, *records = _between(marks, len(lines))
    cards = [line for line in lines[: control.stop] if line]
    is_job = cards and (CDC_JOB_CARD.match(cards[0]) or any(map(_CDC_CONTROL.match, cards)))
    return records if is_job and any(lines[control.stop + 1 :]) else [control, *records]


def _univac_sections(lines: list[str]) -> list[range]:
    marks = [i for i, line in enumerate(lines) if line.startswith("@")]
    sections = _between(marks, len(lines))[1:]
    started = [lines[section.start - 1][:4].upper() == "@XQT" for section in sections]
    return sections[started.index(True) :] if any(started) else sections


def _ibm_sections(lines: list[str]) -> list[range]:
    marks = [i for i, line in enumerate(lines) if line.startswith(("//", "/*"))]
    sections = _between(marks, len(lines))[1:]

    def is_data(section: range) -> bool:
        inline = _IBM_INLINE.match(lines[section.start - 1])
        return not inline or not re.match(r"(?:FORT|LKED|COMP)\w*\.", inline[1], re.IGNORECASE)

    return list(filter(is_data, sections))


def _stretch_sections(lines: list[str]) -> list[range]:
    return _between([i for i, line in enumerate(lines) if _STRETCH_CONTROL.match(line)], len(lines))[1:]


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


def other_than_data(lines: list[str]) -> str | None:
    """Say what the cards are, if they are plainly not data."""
    sample = [line[:72].rstrip() for line in lines[:_SAMPLE] if line]
    if 2 * sum(line.startswith(OBJECT_CARD) for line in sample) > len(sample):
        return "an object deck"
    if sample and _UPDATE.match(sample[0]):
        return "UPDATE directives"
    # A title may read like a statement, but a program has more of them.
    if any(map(_SOURCE.match, sample[1:] or sample)):
        return FORTRAN
    # A long program may open with nothing but comments and assignments.
    may_be_source = is_fortran(sample) or all(line[:1] in "Cc*" for line in sample)
    return FORTRAN if may_be_source and has_fortran(lines[1:]) else None


def has_fortran(lines: list[str]) -> bool:
    return any(_SOURCE.match(line[:72].rstrip()) or COMPILES.match(line) for line in lines)


def only_stores(lines: list[str]) -> bool:
    """Tell a job that files its cards in a library from one that also compiles them."""
    return any(map(_STORES.match, lines)) and not any(map(COMPILES.match, lines))


def is_control(line: str) -> bool:
    marks = (_CDC_MARK, _STRETCH_CONTROL, _MONITOR_CONTROL)
    return line.startswith(("@", "//", "/*", "./ ADD", "./ ENDUP")) or any(mark.match(line) for mark in marks)


def site_of(lines: list[str]) -> str | None:
    """Name the machine that a job's control cards are for."""
    first = first_card(lines)
    sites = {"univac-1108": _UNIVAC_CONTROL, "ibm-360": _IBM_CONTROL, "ibm-7030": _STRETCH_CONTROL}
    is_cdc = any(_CDC_MARK.match(line) for line in lines if line != "~")
    return next((site for site, card in sites.items() if card.match(first)), "cdc-6400" if is_cdc else None)


def has_marks(lines: list[str]) -> bool:
    return any(map(_ANY_MARK.match, lines))


def jobs(lines: list[str]) -> list[range]:
    """Split a hopper into jobs.

    `@FIN` and job cards could be titles, so they count only in a hopper that starts with a job card.
    """
    cuts, opened = [0], False
    for i, line in enumerate(lines):
        if opened and _JOB_START.match(line):
            cuts.append(i)
        elif _JOB_END.match(line) and (opened or line[0] != "@"):
            cuts.append(i + 1)
            opened = False
        elif not opened and _JOB_START.match(line):
            opened = all(
                not earlier or earlier[0] in "*/" for earlier in lines[cuts[-1] : min(i, cuts[-1] + _SAMPLE)]
            )
    spans = (range(start, end) for start, end in pairwise([*cuts, len(lines)]))
    return [span for span in spans if any(lines[i] and not _JOB_END.match(lines[i]) for i in span)]


def contents(lines: list[str]) -> Contents | None:
    """Return a job's data and source, or None if the lines are a deck without control cards."""
    first = first_card(lines)
    if lines[-1:] == ["~"] and (_UNIVAC_CONTROL.match(first) or _IBM_CONTROL.match(first)):
        lines = lines[:-1]
    if _UNIVAC_CONTROL.match(first):
        sections: list[range] | None = _univac_sections(lines)
    elif _IBM_CONTROL.match(first):
        sections = _ibm_sections(lines)
    elif _STRETCH_CONTROL.match(first):
        sections = _stretch_sections(lines)
    else:
        sections = _cdc_sections(lines)
    if sections is None:
        return None
    filled = (_without_object_cards(section, lines) for section in sections)
    data = [s for s in filled if any(lines[i] for i in s) and not other_than_data(lines[s.start : s.stop])]
    data = data or _after_the_source(sections, lines)
    kept = {i for section in data for i in section}
    return Contents(data, [line for i, line in enumerate(lines) if i not in kept])


# The named members of a library that is kept as cards: IEBUPDTE's input, or EXEC 8 elements.

# How the control cards start.
_IEBUPDTE, _EXEC_8, _JCL = ("./",), ("@",), ("//", "/*")
CONTROL_CARDS = _IEBUPDTE + _EXEC_8 + _JCL
_ADD = re.compile(r"\./\S* +(?:ADD|REPL) +(?:\S*?\b(?:NAME|MEMBER)=(?P<name>[^ ,]+))?", re.IGNORECASE)
_ELEMENT = re.compile(r"@(?:ELT|DATA)(?:,\S*)? +(?P<name>[^ ,]+)", re.IGNORECASE)
_BEFORE_ELEMENTS = re.compile(r"@(?:ELT|DATA|CAT|USE|DELETE|HDG)\b", re.IGNORECASE)
_ABOUT_THE_MEMBER = re.compile(r"\./\S* +(?:NUMBER|ALIAS)\b", re.IGNORECASE)
# The first line of a CDC record may be its name.
RECORD_NAME = re.compile(r"[A-Z][A-Z0-9]{0,6}\Z")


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
    return bool(_BEFORE_ELEMENTS.match(first_card(lines)))


def iebupdte_members(lines: list[str]) -> list[Part]:
    """Return the members of IEBUPDTE's input, or none if a job or a *MRCA card stands before them."""
    adds = [(k, add) for k, line in enumerate(lines) if line.startswith("./") and (add := _ADD.match(line))]
    if not adds:
        return []
    heading = lines[: adds[0][0]]
    if any(heading) and (
        not adds[0][1]["name"] or is_directive(first_card(heading)) or contents(lines) is not None
    ):
        return []
    members = [
        Part(add["name"] or "unnamed", _cards_after(k, lines, len(lines), _IEBUPDTE)) for k, add in adds
    ]
    return with_loose_cards(lines, members, _IEBUPDTE)
