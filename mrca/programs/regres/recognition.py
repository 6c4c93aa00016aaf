"""What marks a deck as this program's, without reading it."""

import re

from mrca.cards.deck import Deck

_OPENER = re.compile(r" *[$&]NAM", re.IGNORECASE)
# Variables that only one of the report's two subroutines has.
_OWN_NAMES = {"regres-cross": ("ZZBAR", "BHAT"), "regres": ("AO", "SVHAT", "ZBAR")}


def program_in_source(deck: Deck) -> str | None:
    """Tell which SUBROUTINE REGRES the job has, by its variables. Comments and the driver have no say."""
    if not deck.source:
        return None
    from mrca.programs.source_runs import job_program

    if routine := job_program(deck).routines.get("REGRES"):
        for program, names in _OWN_NAMES.items():
            if any(name in routine.scope.arrays or routine.mentions(name) for name in names):
                return program
    return None


def _opens_a_group(deck: Deck) -> bool:
    return any(map(_OPENER.match, deck.cards[:5]))


def recognises_plain(deck: Deck) -> bool:
    return _opens_a_group(deck) and program_in_source(deck) != "regres-cross"


def recognises_cross(deck: Deck) -> bool:
    return _opens_a_group(deck) and program_in_source(deck) == "regres-cross"
