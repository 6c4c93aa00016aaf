"""Find the jobs in a hopper, and the data cards inside each, as handed in at a CDC, UNIVAC or IBM site."""

import re
from itertools import pairwise
from typing import NamedTuple

from mrca.cards.bare_source import is_fortran, source_and_data
from mrca.foundation.patterns import pattern
from mrca.media.marks import CDC_JOB_CARD, OBJECT_CARD

_CDC_MARK = pattern(r"~\Z|(?:[~/*]EO[RFI]|7/8/9|6/7/8/9)(?:[ ,].*)?\Z", re.IGNORECASE)
_CDC_CONTROL = pattern(
    r"(?:LGO|FTN\d?|UPDATE|RUN|ATTACH|USER|ACCOUNT|REWIND|LOAD|EXECUTE)[.,(]", re.IGNORECASE
)
_UNIVAC_CONTROL = pattern(
    r"@(?:RUN|XQT|FOR|FTN|ASG|MAP|FIN|EOF|ELT|DATA|CAT|USE|DELETE|HDG)\b", re.IGNORECASE
)
_IBM_CONTROL = pattern(r"//\S* +(?:JOB|EXEC|DD)\b|/\*(?:PRIORITY|JOBPARM|ROUTE|SETUP)\b", re.IGNORECASE)
_IBM_INLINE = pattern(r"//(\S*) +DD +(?:\*|DATA\b)", re.IGNORECASE)
_STRETCH_CONTROL = pattern(r"T +SUBTYPE,|B +(?:\w+ *)?(?:IOD|REEL|JOB|TYPE),|B {3,}END\b", re.IGNORECASE)
_MONITOR_CONTROL = pattern(r"\$(?:JOB|IBJOB|IBFTC|EXECUTE|ENTRY|DATA)\b")
_SOURCE = pattern(
    r"(?:[ \d]{5} |\d{0,5}\t) *"
    r"(?:PROGRAM \w|SUBROUTINE \w|DIMENSION \w|NAMELIST */|CALL \w|FORMAT *\(|END *\Z|STOP *\Z)",
    re.IGNORECASE,
)
COMPILES = pattern(r"@(?:FOR|FTN)\b|//FORT\w*\.SYSIN +DD +(?:\*|DATA)|T +SUBTYPE,FORT", re.IGNORECASE)
_STORES = pattern(r"@ELT\b|\./ +ADD\b", re.IGNORECASE)
_UPDATE = pattern(
    r"\*(?:COMPILE|IDENT|ID|DECK|DK|COMDECK|INSERT|DELETE|BEFORE|YANK|PURGE|ADDFILE)[ ,]+\w"
    r"|\*[CID][ ,]\w+(?:\.\d|\Z)|\./ +(?:ADD|CHANGE|REPL)\b",
    re.IGNORECASE,
)
_JOB_END = pattern(r"~\Z|(?:[~/*]EOI|6/7/8/9|@FIN)(?:[ ,].*)?\Z", re.IGNORECASE)
_JOB_START = pattern(r"@RUN\b|//\S* +JOB\b", re.IGNORECASE)
_ANY_MARK = pattern(r"[~@]|[./]/|[/*]EO|7/8/9|6/7/8/9|T +SUBTYPE,", re.IGNORECASE)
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
