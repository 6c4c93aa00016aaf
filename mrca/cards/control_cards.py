"""The control cards of the sites' operating systems, in the one table by which all of mrca knows them.

To teach mrca another card, add a row to `CARDS` with the roles that the card plays. Other modules ask `plays`
or `matcher` about a role, and `cards.jobs` takes jobs apart that way.

CDC's marks for the end of a record or file are the exception. The readers in `media` write them as cards that
start with ~, which `lines`, `files` and `jobs` know too. A new spelling of a mark also goes into
`lines._LATER_JOB`, which looks for them in undecoded bytes.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, Flag, auto
from functools import cache
from itertools import filterfalse

from mrca.media.member import CDC_JOB_CARD


class System(Enum):
    """Whose control card it is."""

    CDC = auto()  # SCOPE, KRONOS and NOS, with their library editor UPDATE
    EXEC_8 = auto()  # UNIVAC's
    DOS = (
        auto()
    )  # IBM's DOS, TOS and BOS, with the spooler POWER. It precedes JCL, whose rows fit its cards too
    JCL = auto()  # IBM's OS, on the 360
    IEBUPDTE = auto()  # IBM's library editor
    STRETCH = auto()  # the IBM 7030's
    MONITOR = auto()  # IBSYS, FMS and WATFIV, which run FORTRAN jobs in batches


_MACHINES = {
    System.CDC: "cdc-6400",
    System.EXEC_8: "univac-1108",
    System.DOS: "ibm-360",
    System.JCL: "ibm-360",
    System.STRETCH: "ibm-7030",
}
# The units that a system assigns without any card, besides the 5 and 6 that every job has.
_STANDARD_DEVICES = {System.DOS: {1: "reader", 3: "printer"}}


class Role(Flag):
    """What a card says about itself, or about the cards around it."""

    DIVIDES = auto()  # it is neither source nor data, and ends the section of cards before it
    WRAPS = auto()  # a file without any such card is a plain deck, and is not searched for jobs
    SHOWS_SYSTEM = auto()  # a job that opens with it was punched for this card's system
    IN_CONTROL_RECORD = auto()  # a job's first record is its control record if it has such a card
    NOT_PROSE = auto()  # a file that has it is not a note that someone wrote
    COMMENTS = auto()  # among control cards it is a comment, though it may be data elsewhere
    CONTINUED = auto()  # its operand is the start of a statement that goes on in the next card
    CONTINUES = auto()  # it may be that next card
    STARTS_JOB = auto()
    STARTS_INNER_JOB = auto()  # one job of another system may hold several of these
    ENDS_JOB = auto()
    COMPILES = auto()  # FORTRAN source follows
    ASSEMBLES = auto()  # assembler source follows, or starts with this card
    LINKS = auto()  # directives for the linker follow
    FEEDS_A_TOOL = auto()  # the cards that follow are for a compiler or linker, and so are not data
    EXECUTES = auto()  # no data come before the first such card
    STARTS_DATA = auto()  # it may stand between a program's last END card and its data
    NAMES_READER = auto()  # its operand is the card reader's unit
    NAMES_PRINTER = auto()  # its operand is the printer's unit
    NAMES_INPUT = auto()  # its operand is the unit that reads the cards that follow
    STORES = auto()  # the cards that follow are filed in a library
    OPENS_LIBRARY = auto()  # a file that opens with it is a library, not a job
    STARTS_MEMBER = auto()  # its operand is the name of the library member that follows
    DESCRIBES_MEMBER = auto()  # it may stand between that card and the member's own cards
    BETWEEN_MEMBERS = auto()  # in a library, it belongs to no member
    OPENS_EDITS = auto()  # cards that open with it are directives for a library editor
    CORRECTS = auto()  # it changes source that the job does not contain


_COMMENT = r"(?:[ ,].*)?\Z"
_INLINE = r" +DD +(?:\*|DATA\b)"
_UNIT_DD = r"//(?:\w+\.)?FT([0-9]{2})F001"
_DOS_TOOL = r"(?:[FD]?FORTRAN|ASSEMBLY|LNKEDT|MAINT)\b"

# Each row has a system, a pattern and roles. A pattern is matched from column 1, and ignores case except
# inside (?-i:...). Its group, if any, is the card's operand. A card has the roles of every row it fits.
CARDS: list[tuple[System, str, Role]] = [
    (System.CDC, rf"(?:[~/*]EO[RF]|7/8/9){_COMMENT}", Role.DIVIDES | Role.WRAPS),
    (System.CDC, rf"~\Z|(?:[~/*]EOI|6/7/8/9){_COMMENT}", Role.DIVIDES | Role.WRAPS | Role.ENDS_JOB),
    (System.CDC, r"~", Role.WRAPS),  # any special card image, such as one of an object deck
    (System.CDC, r"(?:LGO|FTN\d?|UPDATE|RUN|ATTACH|USER|ACCOUNT)[.,(]", Role.IN_CONTROL_RECORD),
    (System.CDC, r"(?:REWIND|LOAD|EXECUTE)[.,(]", Role.IN_CONTROL_RECORD),
    (System.CDC, r" +IDENT +\w+ *\Z", Role.ASSEMBLES),
    (System.CDC, r"\*(?:COMPILE|IDENT|ID|DECK|DK|COMDECK|ADDFILE)[ ,]+\w", Role.OPENS_EDITS),
    (System.CDC, r"\*(?:INSERT|DELETE|BEFORE|YANK|PURGE)[ ,]+\w", Role.OPENS_EDITS),
    (System.CDC, r"\*[CID][ ,]\w+(?:\.\d|\Z)", Role.OPENS_EDITS),
    (System.CDC, r"\*(?:[DIB]|DELETE|INSERT|BEFORE)[ ,]+\w+\.[0-9]", Role.CORRECTS),
    (System.CDC, r"\*(?:CALL|YANK|PURGE) +\w+ *\Z", Role.CORRECTS),
    (System.EXEC_8, r"@", Role.DIVIDES | Role.WRAPS | Role.BETWEEN_MEMBERS),
    (System.EXEC_8, r"@RUN\b", Role.SHOWS_SYSTEM | Role.STARTS_JOB),
    (System.EXEC_8, r"@(?:ASG|EOF|FIN)\b", Role.SHOWS_SYSTEM),
    (System.EXEC_8, r"@(?:FOR|FTN)\b", Role.SHOWS_SYSTEM | Role.COMPILES),
    (System.EXEC_8, r"@M?ASM\b", Role.ASSEMBLES),
    (System.EXEC_8, r"@MAP\b", Role.SHOWS_SYSTEM | Role.LINKS),
    (System.EXEC_8, r"@XQT\b", Role.SHOWS_SYSTEM),
    (System.EXEC_8, r"@XQT", Role.EXECUTES),
    (System.EXEC_8, rf"@FIN{_COMMENT}", Role.ENDS_JOB),
    (System.EXEC_8, r"@(?:ELT|DATA|CAT|USE|DELETE|HDG)\b", Role.SHOWS_SYSTEM | Role.OPENS_LIBRARY),
    (System.EXEC_8, r"@ELT\b", Role.STORES),
    (System.EXEC_8, r"@(?:ELT|DATA)(?:,\S*)? +([^ ,]+?)\.*(?![^ ,])", Role.STARTS_MEMBER),
    (System.EXEC_8, r"-[0-9]+(?:,[0-9]+)? *\Z", Role.CORRECTS),
    (System.DOS, r"//|/\*|/&|\* \$\$", Role.DIVIDES),
    (System.DOS, r"// +(?:JOB|OPTION|ASSGN)\b|\* \$\$", Role.SHOWS_SYSTEM),
    (System.DOS, r"\*(?: (?!\$\$)|\Z)", Role.COMMENTS),
    (System.DOS, r"// +JOB\b", Role.STARTS_JOB),
    (System.DOS, r"/&|\* \$\$ *EOJ\b", Role.ENDS_JOB),
    (System.DOS, r"// +(?:EXEC +[FD]?FORTRAN|FTC)\b", Role.COMPILES | Role.FEEDS_A_TOOL),
    (System.DOS, r"// +EXEC +ASSEMBLY\b", Role.ASSEMBLES | Role.FEEDS_A_TOOL),
    (System.DOS, r"// +(?:OPTION|EXEC +(?:LNKEDT|MAINT))\b", Role.LINKS | Role.FEEDS_A_TOOL),
    (System.DOS, rf"// +EXEC\b(?! +{_DOS_TOOL})", Role.EXECUTES),
    (System.JCL, r"//", Role.DIVIDES | Role.WRAPS | Role.BETWEEN_MEMBERS),
    (System.JCL, r"/\*", Role.DIVIDES | Role.BETWEEN_MEMBERS),
    (System.JCL, r"/\* *\Z", Role.STARTS_DATA),
    (System.JCL, r"//(?-i:[A-Z])", Role.NOT_PROSE),
    (System.JCL, r"//\S* +JOB\b", Role.SHOWS_SYSTEM | Role.STARTS_JOB),
    (System.JCL, r"//\S* +(?:EXEC|DD)\b|/\*(?:PRIORITY|JOBPARM|ROUTE|SETUP)\b", Role.SHOWS_SYSTEM),
    (System.JCL, r"//FORT\w*\.SYSIN +DD +(?:\*|DATA)", Role.COMPILES),
    (System.JCL, rf"//(?:FORT|LKED|COMP)\w*\.\S*{_INLINE}", Role.FEEDS_A_TOOL),
    (System.JCL, r"//ASM\w*\.\w+ +DD|(?!C )\w* +(?:CSECT|START +0)\b", Role.ASSEMBLES),
    (System.JCL, r"//LKED\.", Role.LINKS),
    (System.JCL, r"(//\S* +DD +\S*,)(?!\S)", Role.CONTINUED),
    (System.JCL, r"// +(?!DD |EXEC\b)\S", Role.CONTINUES),
    (System.JCL, rf"{_UNIT_DD}{_INLINE}", Role.NAMES_INPUT),
    (System.JCL, rf"{_UNIT_DD} +DD +(?:\S*,)?DDNAME=SYSIN\b", Role.NAMES_READER),
    (System.JCL, rf"{_UNIT_DD} +DD +(?:\S*,)?SYSOUT=(?!\(?B)", Role.NAMES_PRINTER),  # class B is the punch
    (System.IEBUPDTE, r"\./", Role.WRAPS | Role.BETWEEN_MEMBERS),
    (System.IEBUPDTE, r"\./ (?-i:ADD|ENDUP)", Role.DIVIDES),
    (System.IEBUPDTE, r"\./ +ADD\b", Role.STORES),
    (System.IEBUPDTE, r"\./\S* +(?:ADD|REPL) +(?:\S*?\b(?:NAME|MEMBER)=([^ ,]+))?", Role.STARTS_MEMBER),
    (System.IEBUPDTE, r"\./\S* +(?:NUMBER|ALIAS)\b", Role.DESCRIBES_MEMBER),
    (System.IEBUPDTE, r"\./ +(?:ADD|CHANGE|REPL)\b", Role.OPENS_EDITS),
    (System.IEBUPDTE, r"\./ +(?:CHANGE|DELETE)\b", Role.CORRECTS),
    (System.STRETCH, r"T +SUBTYPE,", Role.DIVIDES | Role.WRAPS | Role.SHOWS_SYSTEM),
    (System.STRETCH, r"T +SUBTYPE,FORT", Role.COMPILES),
    (System.STRETCH, r"B +(?:\w+ *)?(?:IOD|REEL|JOB|TYPE),|B {3,}END\b", Role.DIVIDES | Role.SHOWS_SYSTEM),
    (System.STRETCH, r"B +([0-9]{1,2}) *IOD,\$READER", Role.NAMES_READER),
    (System.STRETCH, r"B +([0-9]{1,2}) *IOD,\$PRINTER", Role.NAMES_PRINTER),
    (System.MONITOR, r"\$(?-i:JOB|IBJOB|IBFTC|EXECUTE|ENTRY|DATA|STOP|IBSYS)\b", Role.DIVIDES),
    (System.MONITOR, r"\$(?-i:JOB)\b", Role.WRAPS | Role.STARTS_INNER_JOB),
    (System.MONITOR, r"\$(?-i:ENTRY)\b", Role.WRAPS | Role.EXECUTES),
    (System.MONITOR, r"(?-i:\$ENTRY|\$DATA|\* *DATA) *\Z", Role.STARTS_DATA),
]


@cache
def matcher(role: Role, *systems: System) -> Callable[[str], re.Match[str] | None]:
    """Return a test for the cards that have any of these roles, in the given systems or else in all."""
    patterns = [text for system, text, roles in CARDS if roles & role and (system in systems or not systems)]
    return re.compile("|".join(patterns) or "(?!)", re.IGNORECASE).match


def plays(card: str, role: Role, *systems: System) -> bool:
    return bool(matcher(role, *systems)(card))


def operand(card: str, role: Role) -> str:
    """Return the name or number that the card gives in this role, or "" if it gives none."""
    found = matcher(role)(card)
    return "".join(found.groups("")) if found else ""


def system_of(card: str, role: Role) -> System | None:
    """Return the system in which the card plays this role."""
    if not plays(card, role):
        return None
    return next(system for system in System if plays(card, role, system))


def first_card(lines: Iterable[str]) -> str:
    """Return the first card that is not blank."""
    return next(filter(None, lines), "")


def is_control_record(cards: list[str]) -> bool:
    """Tell whether the first record of a CDC file holds a job's control statements, rather than data.

    A CDC job card is only a name and a full stop, so it counts on the first card alone.
    """
    return bool(CDC_JOB_CARD.match(first_card(cards))) or any(map(matcher(Role.IN_CONTROL_RECORD), cards))


def shown_system(lines: list[str]) -> System | None:
    """Return the system that a job's opening card shows."""
    return system_of(first_card(filterfalse(matcher(Role.COMMENTS), lines)), Role.SHOWS_SYSTEM)


def _statements(lines: list[str]) -> Iterator[str]:
    """Yield the cards, with each continued statement joined into one."""
    start = ""
    for line in lines:
        statement = start + line[2:].lstrip() if start and plays(line, Role.DIVIDES) else line
        if not (start := operand(statement, Role.CONTINUED)):
            yield statement


def statement_before(lines: list[str], position: int) -> str:
    """Return the control card before this line, joined to any earlier cards that it continues."""
    first = position - 1
    while first > 0 and plays(lines[first - 1], Role.DIVIDES) and plays(lines[first], Role.CONTINUES):
        first -= 1
    *_, statement = "", *_statements(lines[first:position])
    return statement or lines[position - 1]


def devices_of(lines: list[str]) -> dict[int, str]:
    """Return the units that a job's system and control cards make the "reader" or the "printer"."""
    system = shown_system(lines)
    devices = dict(_STANDARD_DEVICES.get(system, {})) if system else {}
    for statement in _statements(lines):
        for role, device in ((Role.NAMES_READER, "reader"), (Role.NAMES_PRINTER, "printer")):
            if unit := operand(statement, role):
                devices[int(unit)] = device
    return devices


def site_of(lines: list[str]) -> str | None:
    """Name the machine that a job's control cards are for."""
    if system := shown_system(lines):
        return _MACHINES.get(system)
    # A lone ~ ends a file of card images from any site.
    is_cdc = any(plays(line, Role.DIVIDES, System.CDC) for line in lines if line != "~")
    return _MACHINES[System.CDC] if is_cdc else None
