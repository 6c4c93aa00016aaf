"""The programs that mrca knows. Each is recognised cheaply, and imported only when a deck needs it."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, NamedTuple

from mrca.cards.deck import Deck
from mrca.programs.contract import Program
from mrca.programs.crrel import recognition as crrel
from mrca.programs.damrca import recognition as damrca
from mrca.programs.lstsqr import recognition as lstsqr
from mrca.programs.nwc import recognition as nwc
from mrca.programs.regres import recognition as regres

if TYPE_CHECKING:  # a plain deck must not import the FORTRAN interpreter
    from mrca.programs.source_runs import Original


class KnownProgram(NamedTuple):
    """How to recognise a program's decks, and where its parts are, as `module:NAME` in this package.

    Only a program that was written in FORTRAN has an `Original`, which says what is known of its source.
    """

    recognises: Callable[[Deck], bool]
    program_at: str
    original_at: str = ""

    def load(self) -> Program[Any, Any]:
        """Import the program. The deck chooses it at run time, so its job and result types are open."""
        program: Program[Any, Any] = resolve_name(f"mrca.programs.{self.program_at}")
        return program

    def original(self) -> "Original":
        original: Original = resolve_name(f"mrca.programs.{self.original_at}")
        return original


BUILT_IN = {
    "da-mrca": KnownProgram(damrca.recognises, "damrca.program:DA_MRCA", "damrca.original:ORIGINAL"),
    "regres": KnownProgram(regres.recognises_plain, "regres.program:REGRES", "regres.original:ORIGINAL"),
    "regres-cross": KnownProgram(
        regres.recognises_cross, "regres.program:REGRES_CROSS", "regres.original:ORIGINAL"
    ),
    "nwc": KnownProgram(nwc.recognises_cards, "nwc.program:NWC", "nwc.funct:ORIGINAL"),
    "nwc-basic": KnownProgram(nwc.recognises_replies, "nwc.program:NWC_BASIC"),
    "crrel": KnownProgram(crrel.recognises, "crrel.program:CRREL"),
    # Last to be recognised, since another program's name or title may be a word such as OLD.
    "lstsqr": KnownProgram(lstsqr.recognises, "lstsqr.program:LSTSQR", "lstsqr.original:ORIGINAL"),
}
FORTRAN = "fortran"
PROGRAMS = {**BUILT_IN, FORTRAN: KnownProgram(lambda deck: False, "fortran:FORTRAN")}
