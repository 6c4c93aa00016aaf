"""Tell which program a deck was punched for."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mrca.cards.deck import Deck
from mrca.cards.groups import Fit
from mrca.cards.options import Options
from mrca.cards.reading import Reading
from mrca.execution.wrong_files import in_case_of_a_printout
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place, Report
from mrca.media.encodings import CARD_COLUMNS
from mrca.programs.contract import Program
from mrca.programs.registry import BUILT_IN, FORTRAN, PROGRAMS


class MisfitError(DeckError):
    """The deck fits no program."""

    def __init__(self, nearest: str, stop: Diagnostic, card: int) -> None:
        super().__init__(
            stop.place,
            f"this deck fits no program. The nearest guess is {nearest}, which stops fitting at card {card}: "
            f"{stop.message}. --program overrides the guess{in_case_of_a_printout(stop.place.file)}",
        )
        self.nearest, self.card = nearest, card


class _StopReadingError(Exception):
    pass


def _read_to_an_error(deck: Deck, program: Program[Any, Any], options: Options) -> Report:
    def stop_at_error(diagnostic: Diagnostic) -> None:
        if diagnostic.severity == "error":
            raise _StopReadingError

    report = Report(stop_at_error)
    with suppress(_StopReadingError):
        for _ in program.read(Reading(deck, replace(options, program=program.name), report, rehearsal=True)):
            pass
    return report


def fit_of(deck: Deck, options: Options) -> Fit:
    try:
        report = _read_to_an_error(deck, choose_program(deck, options), options)
    except DeckError:
        return Fit(0)
    first_error = next((error.place.card or 0 for error in report.of("error")), math.inf)
    return Fit(first_error, -len(report.of("warning")))


def reads_cleanly(deck: Deck, options: Options) -> bool:
    return fit_of(deck, options.over(deck.options)).first_error == math.inf


def is_recognised(deck: Deck) -> bool:
    return any(entry.recognises(deck) for entry in PROGRAMS.values())


def choose_program(deck: Deck, options: Options) -> Program[Any, Any]:
    if options.program:
        if options.program not in PROGRAMS:
            raise DeckError(
                Place(deck.name), f'"{options.program}" is not a program: choose from {", ".join(PROGRAMS)}'
            )
        return PROGRAMS[options.program].load()
    if not deck.has_fortran:
        return _by_the_data(deck, options)
    from mrca.execution.sources import name_in_source, reads_or_prints

    if name := name_in_source(deck):
        return PROGRAMS[name].load()
    try:
        return _by_the_data(deck, options) if any(deck.cards) else PROGRAMS[FORTRAN].load()
    except MisfitError:
        if not reads_or_prints(deck):
            raise
    return PROGRAMS[FORTRAN].load()


def _by_the_data(deck: Deck, options: Options) -> Program[Any, Any]:
    for entry in BUILT_IN.values():
        if entry.recognises(deck):
            return entry.load()
    misfits = []
    for entry in BUILT_IN.values():
        program = entry.load()
        misfit = _read_to_an_error(deck, program, options).first_error
        if misfit is None:
            return program
        misfits.append((program, misfit))
    # A tie goes against the first program, DA-MRCA, whose title card fits anything.
    nearest, misfit = max([*misfits[1:], misfits[0]], key=lambda pair: pair[1].place.card or 0)
    card = misfit.place.card or deck.first_line
    if any(len(line) > CARD_COLUMNS for line in deck.cards[: card - deck.first_line + 1]):
        advice = "; lines run past column 80, and --record-length cuts them into cards"
        misfit = replace(misfit, message=misfit.message + advice)
    raise MisfitError(nearest.name, misfit, card)
