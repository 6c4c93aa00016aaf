"""The programs that mrca knows. Each is recognised cheaply, and imported only when a deck needs it."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, NamedTuple

from mrca.cards.deck import Deck
from mrca.programs import recognition
from mrca.programs.contract import Program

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
    "da-mrca": KnownProgram(recognition.is_da_mrca, "damrca.program:DA_MRCA", "damrca.original:ORIGINAL"),
    "regres": KnownProgram(recognition.is_regres, "regres.program:REGRES", "regres.original:ORIGINAL"),
    "regres-cross": KnownProgram(
        recognition.is_regres_cross, "regres.program:REGRES_CROSS", "regres.original:ORIGINAL"
    ),
    "nwc": KnownProgram(recognition.is_nwc, "nwc.program:NWC", "nwc.funct:ORIGINAL"),
    "nwc-basic": KnownProgram(recognition.is_nwc_basic, "nwc.program:NWC_BASIC"),
    "crrel": KnownProgram(recognition.is_crrel, "crrel.program:CRREL"),
    # Last to be recognised, since another program's name or title may be a word such as OLD.
    "lstsqr": KnownProgram(recognition.is_lstsqr, "lstsqr.program:LSTSQR", "lstsqr.original:ORIGINAL"),
}
FORTRAN = "fortran"
PROGRAMS = {**BUILT_IN, FORTRAN: KnownProgram(lambda deck: False, "fortran:FORTRAN")}
