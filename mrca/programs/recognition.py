"""Tell from its first few cards which program a deck was punched for.

These tests stand apart from the programs, so that a deck can be recognised without loading any of them.
"""

import re

from mrca.cards.control_cards import first_card
from mrca.cards.deck import Deck
from mrca.cards.sequence_numbers import TEXT_COLUMNS

_DA_MRCA_CONTROL_CARD = re.compile(
    r"(?:[ 0-9][1-9]|[1-9][ 0])[ 0-9]{19} .{0,57}?(?:[0-9 ]\.[0-9]|[0-9.][EF]|[0-9]-[0-9])"
)
_REGRES_GROUP = re.compile(r" *[$&]NAM", re.IGNORECASE)
# The variables that only one of the two subroutines in REGRES's report has.
_REGRES_VARIABLES = {"regres-cross": ("ZZBAR", "BHAT"), "regres": ("AO", "SVHAT", "ZBAR")}
_NWC_COUNT_CARD = re.compile(r"[ 0-9]{0,5}\Z")
_NWC_DATA_SET_CARD = re.compile(r" *[0-9]+ +[0-9](?<=.{10})[ 0-9.E-]{0,5}\Z")
_YES_OR_NO = re.compile(r' *"?(?:Y|YES|N|NO)"?\Z', re.IGNORECASE)
_LSTSQR_COMMAND = re.compile(
    r"(?:DEG|IND|DEP|NEW|OLD)(?: [-+ 0-9]{0,8}(?: {29}.*)?)?\Z"
    r"|(?:ZRO|LST) +[TF]|(?:TLE|ONE|TWO|FMT)(?: {20}|\Z)",
    re.IGNORECASE,
)


def is_control_card(card: str) -> bool:
    """Tell DA-MRCA's control card, which alone has counts in columns 1-21 and then a tolerance or FORMAT."""
    return bool(_DA_MRCA_CONTROL_CARD.match(card))


def is_da_mrca(deck: Deck) -> bool:
    """Look for a control card after the title.

    Two letters among its counts are let pass, since such a slip spoils only the deck's first problem.
    """
    if len(deck.cards) < 2 or deck.cards[0].startswith("$NAM"):
        return False
    return is_control_card(re.sub("[A-Za-z]", "1", deck.cards[1][:21], count=2) + deck.cards[1][21:])


def program_in_source(deck: Deck) -> str | None:
    """Tell which SUBROUTINE REGRES the job has, by the variables in that routine's parse tree."""
    if not deck.source:
        return None
    from mrca.programs.source_runs import job_program  # a plain deck does not load the interpreter

    if routine := job_program(deck).routines.get("REGRES"):
        for program, names in _REGRES_VARIABLES.items():
            if any(name in routine.scope.arrays or routine.mentions(name) for name in names):
                return program
    return None


def _opens_a_group(deck: Deck) -> bool:
    return any(map(_REGRES_GROUP.match, deck.cards[:5]))


def is_regres(deck: Deck) -> bool:
    return _opens_a_group(deck) and program_in_source(deck) != "regres-cross"


def is_regres_cross(deck: Deck) -> bool:
    return _opens_a_group(deck) and program_in_source(deck) == "regres-cross"


def is_data_set_card(card: str) -> bool:
    """Tell NWC's card that has the counts of observations and variables, and a tolerance."""
    return bool(_NWC_DATA_SET_CARD.match(card[:TEXT_COLUMNS].rstrip()))


def is_nwc(deck: Deck) -> bool:
    has_counts = all(_NWC_COUNT_CARD.match(card[:TEXT_COLUMNS].rstrip()) for card in deck.cards[:2])
    return len(deck.cards) > 2 and has_counts and is_data_set_card(deck.cards[2])


def is_nwc_basic(deck: Deck) -> bool:
    return first_card(deck.cards).strip().upper() == "RUN"


def is_crrel(deck: Deck) -> bool:
    return len(deck.cards) > 1 and all(map(_YES_OR_NO.match, deck.cards[:2]))


def is_command(card: str) -> bool:
    """Tell one of LSTSQR-1's command cards."""
    return bool(_LSTSQR_COMMAND.match(card))


def is_lstsqr(deck: Deck) -> bool:
    return any(map(is_command, deck.cards[:3]))
