"""The programs that mrca knows. Each is recognised cheaply, and imported only when a deck needs it."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from mrca.cards.deck import Deck
from mrca.programs.crrel import recognition as crrel
from mrca.programs.damrca import recognition as damrca
from mrca.programs.lstsqr import recognition as lstsqr
from mrca.programs.nwc import recognition as nwc
from mrca.programs.regres import recognition as regres

if TYPE_CHECKING:
    from mrca.programs.contract import Program
    from mrca.programs.source_runs import Original


class KnownProgram(NamedTuple):
    """A deck picks its program at run time, so here, and only here, the job and result types are open.

    `original` says what is known of the source of a program that was written in FORTRAN.
    """

    recognises: Callable[[Deck], bool]
    load: "Callable[[], Program[Any, Any]]"
    original: "Callable[[], Original] | None" = None


def _original(module: str) -> "Callable[[], Original]":
    return lambda: import_module(f"mrca.programs.{module}").ORIGINAL


def _da_mrca() -> "Program[Any, Any]":
    from mrca.programs.damrca.program import DA_MRCA

    return DA_MRCA


def _regres() -> "Program[Any, Any]":
    from mrca.programs.regres.program import REGRES

    return REGRES


def _regres_cross() -> "Program[Any, Any]":
    from mrca.programs.regres.program import REGRES_CROSS

    return REGRES_CROSS


def _nwc() -> "Program[Any, Any]":
    from mrca.programs.nwc.program import NWC

    return NWC


def _nwc_basic() -> "Program[Any, Any]":
    from mrca.programs.nwc.program import NWC_BASIC

    return NWC_BASIC


def _crrel() -> "Program[Any, Any]":
    from mrca.programs.crrel.program import CRREL

    return CRREL


def _lstsqr() -> "Program[Any, Any]":
    from mrca.programs.lstsqr.program import LSTSQR

    return LSTSQR


def _fortran() -> "Program[Any, Any]":
    from mrca.programs.fortran import FORTRAN

    return FORTRAN


BUILT_IN = {
    "da-mrca": KnownProgram(damrca.recognises, _da_mrca, _original("damrca.original")),
    "regres": KnownProgram(regres.recognises_plain, _regres, _original("regres.original")),
    "regres-cross": KnownProgram(regres.recognises_cross, _regres_cross, _original("regres.original")),
    "nwc": KnownProgram(nwc.recognises_cards, _nwc, _original("nwc.funct")),
    "nwc-basic": KnownProgram(nwc.recognises_replies, _nwc_basic),
    "crrel": KnownProgram(crrel.recognises, _crrel),
    # Last to be recognised, since another program's name or title may be a word such as OLD.
    "lstsqr": KnownProgram(lstsqr.recognises, _lstsqr, _original("lstsqr.original")),
}
FORTRAN = "fortran"
PROGRAMS = {**BUILT_IN, FORTRAN: KnownProgram(lambda deck: False, _fortran)}
