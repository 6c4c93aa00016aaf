"""Notice that what was given as a printout is a deck, as when two arguments are exchanged, or a table."""

from mrca.cards.options import Options
from mrca.compare.archived import Archived
from mrca.compare.comparison import Comparison
from mrca.foundation.diagnostics import DeckError, Place, WrongFileError
from mrca.foundation.files import is_named_as_cards

LISTING_SUFFIXES = (".lst", ".asa", ".prt")
ORDER_OF_DIFF = "The deck comes first, and the printout second: mrca diff DECK PRINTOUT"
ORDER_OF_RECOVER = (
    "The printout comes first, and a damaged deck after --deck: mrca recover PRINTOUT --deck DECK"
)


def _may_be_another_file(archived: Archived) -> bool:
    """A deck or a table is one text without pages, and is not named as a listing."""
    lines = archived.printout.lines
    if not lines or archived.paper or archived.files[1:] or archived.name.endswith(LISTING_SUFFIXES):
        return False
    return archived.printout.on_one_page(0, -1)


def refuse_a_deck(archived: Archived, options: Options, advice: str) -> None:
    if not _may_be_another_file(archived):
        return
    # Imported late, since two listings need neither the programs nor numpy.
    from mrca.execution.contents import deck_in
    from mrca.execution.detection import is_recognised, reads_cleanly
    from mrca.execution.wrong_files import is_printout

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
    from mrca.execution.wrong_files import FOR_A_TABLE, delimiter_of_data, is_printout, is_row_of_data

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
