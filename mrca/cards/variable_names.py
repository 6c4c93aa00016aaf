"""The variables' names, which `punch` keeps in a deck where its program does not read.

They stand as `NAMES:y,x1,x2;` after the end of a NAMELIST group, or in pieces down columns 74-80 of the data.
"""

import re
from collections.abc import Sequence

from mrca.cards.deck import Deck
from mrca.cards.hopper import Rows
from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.media.encodings import CARD_COLUMNS

NAMES_MARK = "NAMES:"
_MARGIN = TEXT_COLUMNS + 1  # column 73 stays blank, to keep the names apart from a field that ends in 72
_PIECE = CARD_COLUMNS - _MARGIN
_LONGEST_NAME = 40


def names_text(names: Sequence[str], room: int) -> str:
    """Spell the names in `room` columns, shortened as needed. Return "" if two would then be the same."""
    plain = [" ".join(re.sub(r"[,;]", " ", name).split()) for name in names]
    for length in range(_LONGEST_NAME, 0, -1):
        cut = [name[:length].rstrip() for name in plain]
        if len(text := f"{NAMES_MARK}{','.join(cut)};") <= room:
            return text if all(cut) and len(set(cut)) == len(cut) else ""
    return ""


def with_names_in_margin(cards: list[str], names: Sequence[str]) -> list[str]:
    if max(map(len, cards)) > TEXT_COLUMNS:
        return cards
    text = names_text(names, _PIECE * len(cards))
    pieces = [text[at : at + _PIECE] for at in range(0, len(text), _PIECE)]
    named = [card.ljust(_MARGIN) + piece for card, piece in zip(cards, pieces, strict=False)]
    return named + cards[len(named) :]


def names_beside(deck: Deck, rows: Rows) -> list[str] | None:
    """Return the names of y and of each x, if the deck has them beside these observations."""
    count, columns = rows.values.digits.shape
    if not count or rows.place_of(0).file != deck.name:
        return None
    places = rows.place_of(0), rows.field_of(count - 1, 0)
    first, last = ((place.card or 0) - deck.first_line for place in places)
    cards = deck.whole_cards
    if first < 0:  # the observations are on no card, because the job's own FORTRAN computed them
        return None
    if cards[first].startswith(NAMES_MARK, _MARGIN):
        following = cards[first : first + columns * _LONGEST_NAME]
        text = "".join(card[_MARGIN:CARD_COLUMNS].ljust(_PIECE) for card in following)
    else:
        text = "".join(card for card in cards[last + 1 : last + 2] if card.startswith(" $"))
    match = re.search(f"{NAMES_MARK}([^;]*);", text)
    names = match[1].split(",") if match else []
    return names if len(names) == columns and all(names) else None
