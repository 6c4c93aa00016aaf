"""Open a file's deck (`open_deck`), list all its decks with their programs, or find a bundled example."""

import os
from dataclasses import replace
from pathlib import Path

from mrca.cards.deck import Deck, Holding
from mrca.cards.files import chosen_deck, file_and_folder, holdings
from mrca.cards.options import Options
from mrca.cards.unwrapping import Cleanness
from mrca.execution.detection import (
    MisfitError,
    NotADeckError,
    choose_program,
    fit_of,
    is_recognised,
    reads_cleanly,
    refuse_file,
    refuse_lines,
)
from mrca.foundation.diagnostics import DeckError
from mrca.foundation.files import DECK_SUFFIXES
from mrca.media.encodings import CARD_COLUMNS, read_bytes
from mrca.programs.registry import FORTRAN

_PRINTOUT_LINES = 50


class _Programs:
    """What `cards.unwrapping` needs to ask of the programs, which it may not import."""

    def __init__(self, options: Options) -> None:
        self._options = options

    def recognise(self, deck: Deck) -> bool:
        return is_recognised(deck)

    def fit(self, deck: Deck) -> Cleanness:
        return fit_of(deck, self._options.over(deck.options))

    def refuse_junk(self, opening: Deck) -> None:
        try:
            choose_program(opening, self._options)
        except MisfitError as misfit:
            if misfit.card < len(opening.cards) // 2:  # a later error may only be due to the cut
                raise


def _identified(holding: Holding[Deck], program: str | None) -> Holding[Deck]:
    """Fill in the holding's program. Source without a job counts only if `fortran` is asked for by name."""
    deck = holding.content
    if deck and (program or deck.options.program) == FORTRAN:
        other = "" if deck.has_fortran else holding.other or "cards without FORTRAN source"
        return replace(holding, other=other, program="" if other else FORTRAN)
    if deck is None or (holding.other and not is_recognised(deck)):
        return holding
    try:
        name = choose_program(deck, deck.options).name
        second_choice = "it is no regression" if name == FORTRAN else holding.second_choice
        return replace(holding, other="", program=name, second_choice=second_choice)
    except DeckError:
        is_printout = any(len(card) > CARD_COLUMNS for card in deck.cards[:_PRINTOUT_LINES])
        return replace(holding, other="a printout, or other long lines") if is_printout else holding


def is_container(found: list[Holding[Deck]]) -> bool:
    return bool(found[0].name)


def contents(data: bytes, name: str, folder: str, options: Options) -> list[Holding[Deck]]:
    """Return everything in the file. A plain file is one holding, with no name and no `program`.

    In a container, a data deck has its `program`; cards that fit none have neither that nor `other`.
    """
    length = options.record_length
    if options.units and length not in (None, CARD_COLUMNS):
        # The length is meant for the unit files, unless the deck cannot be read without it.
        found = contents(data, name, folder, replace(options, record_length=None))
        if any(holding.content for holding in found):
            return found
    found = holdings(data, name, folder, length, _Programs(options))
    return [_identified(holding, options.program) for holding in found] if is_container(found) else found


def file_contents(path: str, options: Options) -> list[Holding[Deck]]:
    return contents(read_bytes(path), *file_and_folder(path), options)


def deck_among(found: list[Holding[Deck]], data: bytes, name: str, options: Options) -> Deck:
    """Return the only data deck in a file's `contents`, or the one that `--member` names."""
    try:
        deck = chosen_deck(found, name, options.member)
    except DeckError:
        refuse_file(data, name)
        raise
    # A trial reading takes time, so it comes last.
    if not (deck.source or is_recognised(deck) or reads_cleanly(deck, options)):
        refuse_lines(deck.lines if not found[1:] else deck.cards, deck.name)
    return deck


def deck_in(data: bytes, name: str, folder: str, options: Options) -> Deck:
    return deck_among(contents(data, name, folder, options), data, name, options)


def open_deck(path: str, options: Options) -> Deck:
    if path != "-" and os.path.isdir(path):
        raise NotADeckError(path, "folder")
    return deck_in(read_bytes(path), *file_and_folder(path), options)


# The bundled decks.

DESCRIPTIONS = {
    "crrel-edit": "Keying in data, then correcting and listing them",
    "crrel-snow": "The report's example: four fits of force to sinkage in snow",
    "crrel-table1": "The report's Table 1, fitted and plotted at three values of z",
    "da-mrca-anova": "An unbalanced two-way analysis of variance, by reruns",
    "da-mrca-coded": "The report's round-off example, with x centred and scaled",
    "da-mrca-duncan": "The report's main example, with both rankings of variables",
    "da-mrca-uncoded": "The report's round-off example: raw powers of x fail",
    "fortran-hilbert": "A job with its own FORTRAN, which shows each machine's round-off",
    "lstsqr-options": "Transformed variables, and a fit through the origin",
    "lstsqr-virginia": "The report's example: speeds and accidents in Virginia",
    "nwc-basic-cost": "The cost data of nwc-cost, keyed into the BASIC version",
    "nwc-basic-full-print": "Every iteration of the BASIC version, on a user's equation",
    "nwc-cost": "The report's example: nonlinear fits to four sets of cost data",
    "nwc-equations": "Built-in equations 1, 4 and 5, and a user's own as number 6",
    "nwc-full-print": "Every iteration of the search, printed in full",
    "regres-cross": "The report's sample of a polynomial with cross products",
    "regres-namelist": "Other spellings of NAMELIST input, and two problems in a deck",
    "regres-plain": "The report's sample of a polynomial in several variables",
}


def examples() -> dict[str, Path]:
    package = Path(__file__).parent.parent
    # A wheel carries the decks inside the package; a checkout has them beside it.
    folder = package / "decks" if (package / "decks").is_dir() else package.parent / "decks"
    return {path.stem: path for path in sorted(folder.iterdir()) if path.suffix in DECK_SUFFIXES}
