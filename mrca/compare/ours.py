"""Tell whether `diff`'s first file is a deck or a listing, and compare it accordingly."""

from mrca.cards.options import Options
from mrca.compare.archived import Archived
from mrca.compare.comparison import Comparison
from mrca.compare.diagnose import diagnose, diagnose_listing
from mrca.compare.exchanged import LISTING_SUFFIXES
from mrca.compare.findings import Tolerance
from mrca.compare.text.listings import TextListing
from mrca.compare.text.printout import Printout, TextFile
from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.foundation.files import DECK_SUFFIXES
from mrca.media.containers import printout_members
from mrca.paper.files import is_paper

_PAGES_OF_A_LISTING = 3  # a file with this many form feeds is no deck


def _listing(data: bytes, path: str, theirs: Printout, report: Report) -> TextListing:
    if is_paper(data):
        raise DeckError(
            Place(path), "is a scan, but the deck or our listing comes first, and the scan second"
        )
    files = [TextFile(member) for member in printout_members(data, path, None, report)]
    as_given = Printout([line for file in files for line in next(file.versions())], files=files)
    return TextListing(as_given.read_to_fit(theirs.read_to_fit(as_given)).lines, path)


def compare_bytes(
    data: bytes,
    path: str,
    options: Options,
    archived: Archived,
    scan: bool,
    tolerance: Tolerance,
    report: Report,
) -> Comparison:
    """`data` is what the file at `path` holds."""
    scan, surely_deck = scan or archived.is_scan, options != Options() or path.endswith(DECK_SUFFIXES)
    if surely_deck or not (path.endswith(LISTING_SUFFIXES) or data.count(b"\f") >= _PAGES_OF_A_LISTING):
        # Imported late, since two listings need neither the programs nor numpy.
        from mrca.cards.files import file_and_folder
        from mrca.compare.runnable import RunnableDeck
        from mrca.execution.contents import deck_in
        from mrca.execution.wrong_files import NotADeckError

        try:
            ours = RunnableDeck(deck_in(data, *file_and_folder(path), options), options, report)
        except DeckError as error:
            is_table = isinstance(error, NotADeckError) and error.kind == "table"
            if surely_deck or is_table or len(printout_members(data, path, None, Report())) > 1:
                raise
        else:
            return diagnose(ours, archived.printout, scan, tolerance)
    return diagnose_listing(
        _listing(data, path, archived.printout, report), archived.printout, scan, tolerance
    )
