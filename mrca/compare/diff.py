"""The `diff` command, as the command line, the API and `batch` call it. `diagnose` does the comparing."""

from collections.abc import Iterable

from mrca.cards.deck import Deck
from mrca.cards.files import file_and_folder
from mrca.cards.options import Options
from mrca.compare.archived import Archived
from mrca.compare.comparison import Comparison
from mrca.compare.diagnose import diagnose, diagnose_listing
from mrca.compare.findings import Tolerance
from mrca.compare.listings import TextListing
from mrca.compare.page import as_html
from mrca.compare.printout import Printout, TextFile
from mrca.compare.report import as_json, as_text
from mrca.compare.runnable import RunnableDeck
from mrca.execution.contents import deck_in
from mrca.execution.detection import (
    FOR_A_TABLE,
    NotADeckError,
    delimiter_of_data,
    is_printout,
    is_recognised,
    is_row_of_data,
    reads_cleanly,
)
from mrca.foundation.diagnostics import DeckError, Place, Progress, Report, WrongFileError, no_progress
from mrca.foundation.files import DECK_SUFFIXES, is_named_as_cards
from mrca.media.containers import printout_members
from mrca.media.encodings import read_bytes
from mrca.paper.files import is_paper

__all__ = [
    "DECK_IN_MEMORY",
    "diagnose",
    "diagnose_listing",
    "diff",
    "refuse_a_deck",
    "refuse_a_table",
    "written",
]

_LISTING_SUFFIXES = (".lst", ".asa", ".prt")
_PAGES_OF_A_LISTING = 3  # a file with this many form feeds is no deck
_ORDER_OF_ARGUMENTS = "The deck comes first, and the printout second: mrca diff DECK PRINTOUT"
DECK_IN_MEMORY = "<deck>"  # what messages call a deck that was given as bytes


def diff(
    ours: str | bytes | Deck | RunnableDeck,
    archived: Archived,
    options: Options,
    scan: bool,
    tolerance: Tolerance,
    report: Report,
    refuse_other_files: bool = True,
    progress: Progress = no_progress,
) -> Comparison:
    """Tell whether our deck made the archived printout. A path or bytes may also hold a listing.

    With `refuse_other_files`, a printout that is really a deck or a table raises `WrongFileError`.
    """
    if refuse_other_files:
        refuse_a_deck(archived, options, _ORDER_OF_ARGUMENTS)
    if isinstance(ours, Deck):
        ours = RunnableDeck(ours, options, report, progress=progress)
    subject = (
        ours
        if isinstance(ours, RunnableDeck)
        else _deck_or_listing(ours, archived, options, report, progress)
    )
    scan = scan or archived.is_scan
    if isinstance(subject, RunnableDeck):
        comparison = diagnose(subject, archived.printout, scan, tolerance)
    else:
        comparison = diagnose_listing(subject, archived.printout, scan, tolerance)
    if refuse_other_files:
        refuse_a_table(archived, comparison)
    return comparison


def written(
    comparison: Comparison, archived: Archived, form: str, everything: bool = False, colour: bool = False
) -> Iterable[str]:
    """Return the comparison as text, json or html. `everything` lists every difference."""
    if form == "json":
        return as_json(comparison, archived, everything)
    if form == "html":
        return as_html(comparison, archived)
    return as_text(comparison, archived, everything, colour)


def _deck_or_listing(
    file: str | bytes, archived: Archived, options: Options, report: Report, progress: Progress
) -> RunnableDeck | TextListing:
    """Run the file as a deck. Take it as a listing if it looks like one, or if no program can run it."""
    path, data = (DECK_IN_MEMORY, file) if isinstance(file, bytes) else (file, read_bytes(file))
    surely_deck = options != Options() or path.endswith(DECK_SUFFIXES)
    if surely_deck or not (path.endswith(_LISTING_SUFFIXES) or data.count(b"\f") >= _PAGES_OF_A_LISTING):
        try:
            deck = deck_in(data, *file_and_folder(path), options)
            return RunnableDeck(deck, options, report, progress=progress)
        except DeckError as error:
            is_table = isinstance(error, NotADeckError) and error.kind == "table"
            if surely_deck or is_table or len(printout_members(data, path, None, Report())) > 1:
                raise
    return _listing(data, path, archived.printout, report)


def _listing(data: bytes, path: str, theirs: Printout, report: Report) -> TextListing:
    if is_paper(data):
        raise DeckError(
            Place(path), "is a scan, but the deck or our listing comes first, and the scan second"
        )
    files = [TextFile(member) for member in printout_members(data, path, None, report)]
    as_given = Printout([line for file in files for line in next(file.versions())], files=files)
    return TextListing(as_given.read_to_fit(theirs.read_to_fit(as_given)).lines, path)


# Refusing a printout that is really a table, or a deck, as when two arguments are exchanged.


def _may_be_another_file(archived: Archived) -> bool:
    """A deck or a table is one text without pages, and is not named as a listing."""
    lines = archived.printout.lines
    if not lines or archived.paper or archived.files[1:] or archived.name.endswith(_LISTING_SUFFIXES):
        return False
    return archived.printout.on_one_page(0, -1)


def refuse_a_deck(archived: Archived, options: Options, advice: str) -> None:
    if not _may_be_another_file(archived):
        return

    lines = archived.printout.lines
    by_number = {line.number: line.text for line in lines}
    cards = [by_number.get(number, "") for number in range(1, lines[-1].number + 1)]
    try:
        deck = deck_in("\n".join([*cards, ""]).encode(errors="replace"), archived.name, ".", Options())
    except DeckError:
        return
    # Source proves nothing, since a printout may begin by listing its job's.
    looks_like_one = is_recognised(deck) or (not deck.source and reads_cleanly(deck, options))
    if (looks_like_one or is_named_as_cards(archived.name)) and not is_printout(cards):
        raise WrongFileError(Place(lines[0].file), f"this is a deck, not a printout. {advice}")


def refuse_a_table(archived: Archived, comparison: Comparison | None = None) -> None:
    """A FORTRAN job may itself print such a table, so `diff` asks only once it has its `comparison`."""
    if not _may_be_another_file(archived) or (comparison and comparison.verdict == "same"):
        return

    file = archived.printout.lines[0].file
    if not (delimiter := delimiter_of_data(archived.printout.texts, file)):
        return
    ours = comparison.figures.listing.texts if comparison else []
    if is_printout(ours) or not any(is_row_of_data(line, delimiter) for line in ours):
        raise WrongFileError(
            Place(file),
            "this is a table of data, not a printout. Give the listing that the old program printed, as text "
            f"or a scan. If you have only the table, {FOR_A_TABLE}",
        )
