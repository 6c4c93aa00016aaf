"""`mrca punch`: from a spreadsheet to a new deck.

Start with `spreadsheet.read_table`, which reads the chosen columns; `transformations` may then change them.
Each program's own `punch` module lays out the cards, and `proofread` checks the deck.
"""

from mrca.cards.files import parse_deck
from mrca.cards.options import Options
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import Report


def proofread(deck: str, program: str, report: Report) -> None:
    """Put a new deck through its program's own reader, which knows every rule, and report what that finds."""
    for _ in prepare(parse_deck(deck.encode(), "the new deck"), Options(program), report).jobs():
        pass
