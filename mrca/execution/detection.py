"""Tell what the user has given: a deck for which program (`choose_program`), or else a table or a printout.

For a file that is not a deck, the error names the command that does take it.
"""

import csv
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, TypeAlias

from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.cards.reading import Reading
from mrca.cards.unwrapping import Cleanness
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place, Report, WrongFileError
from mrca.foundation.files import is_named_as_cards
from mrca.media.containers import members
from mrca.media.encodings import CARD_COLUMNS
from mrca.numerals.spelling import CELL
from mrca.paper.files import is_paper
from mrca.programs.contract import Program
from mrca.programs.registry import BUILT_IN, FORTRAN, PROGRAMS

# Files that are not decks.

Kind: TypeAlias = Literal["table", "printout", "paper", "folder"]

_FOR_A_PRINTOUT = (
    "`mrca diff DECK PRINTOUT` compares it with a deck, "
    "and `mrca recover PRINTOUT` finds the deck that made it"
)
FOR_A_TABLE = "`mrca punch DATA.csv --program da-mrca --y COLUMN --x COLUMN...` makes a deck of it"
_ADVICE: dict[Kind, str] = {
    "table": f"this looks like a table of data, not a deck. {FOR_A_TABLE}",
    "printout": f"this is a printout, not a deck. {_FOR_A_PRINTOUT}",
    "paper": f"this is a PDF or a picture, not a deck. If it shows a printout, {_FOR_A_PRINTOUT}",
    "folder": "this is a folder, not a deck. `mrca batch FOLDER -o OUT` runs a folder of decks. "
    f"If it has the pages of a printout, {_FOR_A_PRINTOUT}",
}
TABLE_SUFFIXES = (".csv", ".tsv")
_FEWEST_ROWS, _SAMPLE_ROWS, _MOST_TITLE_ROWS, _LONGEST_ROW = 3, 1000, 3, 100_000
_PRINTED_LINES = 5000  # a program prints one of its own phrases by then, unless its data are very long
_QUOTED = re.compile(r"""[0-9]H|['"]|FORMAT""")  # a caption after one of these is in a program's source
# Two numbers with blanks between them. Such a line is from a printout, not a CSV file, even if it has commas,
# since OCR often reads a decimal point as a comma.
_COLUMNS = re.compile(r"[0-9] +[-+.,]*[0-9]")


class NotADeckError(WrongFileError):
    def __init__(self, name: str, kind: Kind) -> None:
        super().__init__(Place(name), _ADVICE[kind])
        self.kind = kind


def in_case_of_a_printout(name: str) -> str:
    """Return the end of a message about cards that fit no program, unless the file's name says it is a deck.

    A FORTRAN job may print anything, so its printout cannot be told from a damaged deck. `recover` is not
    offered, since it takes only the printouts of the regression programs.
    """
    if is_named_as_cards(name):
        return ""
    return ". If this is a printout, `mrca diff DECK PRINTOUT` compares it with a deck"


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line[:_LONGEST_ROW]], delimiter=delimiter))


def _is_delimited(lines: list[str], delimiter: str) -> bool:
    """Tell whether all rows have the same number of cells.

    A title and headings may differ, if every row below has a number and no "=", which NAMELIST input has.
    """
    rows = [_cells(line, delimiter) for line in lines]
    below = min(_MOST_TITLE_ROWS, len(rows) // 2)
    widths = {len(row) for row in rows[below:]}
    has_numbers = all(re.search("[0-9]", line) and "=" not in line for line in lines[below:])
    return len(widths) == 1 and 1 not in widths and (has_numbers or len(set(map(len, rows))) == 1)


def is_table(lines: Sequence[str]) -> bool:
    """Tell a table of data. If only blanks divide it, it needs a header, or it could be a deck's cards."""
    sample = [line.replace("\r", "") for line in lines[:_SAMPLE_ROWS] if line.strip()]
    if len(sample) < _FEWEST_ROWS:
        return False
    if any(_is_delimited(sample, delimiter) for delimiter in ",;\t|"):
        return True
    header, *rows = (line.split() for line in sample)
    is_regular = {len(row) for row in rows} in ({len(header)}, {len(header) + 1})  # R adds a name to each row
    return len(header) > 1 and is_regular and not any(map(CELL.fullmatch, header))


def is_row_of_data(line: str, delimiter: str) -> bool:
    """Tell whether at least two cells are numbers."""
    return sum(bool(CELL.fullmatch(cell.strip().replace(",", "."))) for cell in _cells(line, delimiter)) > 1


def _is_quoted(lines: Sequence[str]) -> bool:
    """Tell whether the header is in quotes, as R writes it."""
    return lines[0].startswith('"')


def _has_header(lines: Sequence[str], delimiter: str) -> bool:
    """Tell whether the first line names the cells of every other."""
    header, *rows = (_cells(line, delimiter) for line in lines)
    extra = {len(row) - len(header) for row in rows}
    has_row_names = extra == {1} and _is_quoted(lines)
    return (extra == {0} or has_row_names) and header[-1].strip()[:1].isalpha()


def delimiter_of_data(lines: Sequence[str], name: str) -> str | None:
    """Return what divides the cells, if these lines of a supposed printout are surely a table of data.

    `is_table` is not enough here, since a page of a printout may have nothing but headings and columns. The
    lines' tabs have become blanks, so blanks divide cells only in a .tsv file or under R's quoted header.
    """
    sample, name = lines[:_SAMPLE_ROWS], name.lower()
    has_blanks_for_commas = name.endswith(".tsv") or _is_quoted(sample)
    for delimiter in ",;|" + " " * has_blanks_for_commas:
        has_header = _has_header(sample, delimiter)
        if not (has_header or name.endswith(TABLE_SUFFIXES)):
            continue
        rows = [line for line in sample if is_row_of_data(line, delimiter)]
        if not has_header and delimiter != " ":
            rows = [row for row in rows if not _COLUMNS.search(row)]
        if 2 * len(rows) > len(sample) and not is_printout(lines):
            return delimiter
    return None


def is_printout(lines: Sequence[str]) -> bool:
    """Tell whether a line has one of the phrases that a program always prints."""
    phrases = {phrase for entry in PROGRAMS.values() for phrase in entry.load().profile.signatures}
    signature = re.compile("|".join(re.escape(phrase.replace(" ", "")) for phrase in phrases))
    squeezed = (line.replace(" ", "").upper() for line in lines[:_PRINTED_LINES])
    return any(
        (found := signature.search(line)) and not _QUOTED.search(line, 0, found.start()) for line in squeezed
    )


def refuse_lines(lines: Sequence[str], name: str) -> None:
    """Raise `NotADeckError` if it is plain what these lines are, which did not read as a deck."""
    if is_printout(lines):
        raise NotADeckError(name, "printout")
    if name.lower().endswith(TABLE_SUFFIXES) or is_table(lines):
        raise NotADeckError(name, "table")


def refuse_file(data: bytes, name: str) -> None:
    """Raise `NotADeckError` if it is plain what this file is, which gave no cards at all."""
    if is_paper(data):
        raise NotADeckError(name, "paper")
    try:
        inside = members(data, name)
        lines = inside[0].printed_text().splitlines() if len(inside) == 1 else []
    except DeckError:
        return
    refuse_lines(lines, name)


# The choice of a program.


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


def fit_of(deck: Deck, options: Options) -> Cleanness:
    """Return how well the deck reads as one for its likeliest program."""
    try:
        report = _read_to_an_error(deck, choose_program(deck, options), options)
    except DeckError:
        return Cleanness(0)
    first_error = next((error.place.card or 0 for error in report.of("error")), math.inf)
    return Cleanness(first_error, -len(report.of("warning")))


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
    from mrca.execution.sources import name_in_source, reads_or_prints  # loads the interpreter

    if name := name_in_source(deck):
        return PROGRAMS[name].load()
    try:
        return _by_the_data(deck, options) if any(deck.cards) else PROGRAMS[FORTRAN].load()
    except MisfitError:
        if not reads_or_prints(deck):
            raise
    return PROGRAMS[FORTRAN].load()


def _by_the_data(deck: Deck, options: Options) -> Program[Any, Any]:
    """Choose the program that recognises the deck, or else the first that reads it without an error."""
    for entry in BUILT_IN.values():
        if entry.recognises(deck):
            return entry.load()
    failures = []
    for entry in BUILT_IN.values():
        program = entry.load()
        error = _read_to_an_error(deck, program, options).first_error
        if error is None:
            return program
        failures.append((program, error))
    # A tie goes against the first program, DA-MRCA, whose title card fits anything.
    nearest, error = max([*failures[1:], failures[0]], key=lambda pair: pair[1].place.card or 0)
    card = error.place.card or deck.first_line
    if any(len(line) > CARD_COLUMNS for line in deck.cards[: card - deck.first_line + 1]):
        advice = "; lines run past column 80, and --record-length cuts them into cards"
        error = replace(error, message=error.message + advice)
    raise MisfitError(nearest.name, error, card)
