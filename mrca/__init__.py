"""Run the card decks of five regression programs of 1966-1983, round-off included.

The public names are below, and are defined in `api`. The command line starts in `__main__` and `cli`.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mrca.api import (
        Audit,
        Comparison,
        Outcome,
        Recovery,
        Transcript,
        audit,
        diff,
        export,
        read,
        read_deck,
        recover,
        run,
    )
    from mrca.cards.deck import Deck
    from mrca.foundation.diagnostics import DeckError

__version__ = "1.3.0"
__all__ = [
    "Audit",
    "Comparison",
    "Deck",
    "DeckError",
    "Outcome",
    "Recovery",
    "Transcript",
    "__version__",
    "audit",
    "diff",
    "export",
    "read",
    "read_deck",
    "recover",
    "run",
]


def __getattr__(name: str) -> Any:
    # The API is imported at first use. It loads every command, and numpy, whose threads `__main__` must
    # limit beforehand.
    if name in __all__:
        from mrca import api

        return getattr(api, name)
    raise AttributeError(f"module 'mrca' has no attribute '{name}'")
