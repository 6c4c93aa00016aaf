"""What marks a deck as this program's, without reading it."""

import re

from mrca.cards.deck import Deck

_CONTROL_CARD = re.compile(
    r"(?:[ 0-9][1-9]|[1-9][ 0])[ 0-9]{19} .{0,57}?(?:[0-9 ]\.[0-9]|[0-9.][EF]|[0-9]-[0-9])"
)


def is_control_card(card: str) -> bool:
    """Look for counts in columns 1-21, and then a tolerance or a FORMAT. No other card type has both."""
    return bool(_CONTROL_CARD.match(card))


def recognises(deck: Deck) -> bool:
    """Look for a control card. Up to two letters among its counts fail only the first problem."""
    if len(deck.cards) < 2 or deck.cards[0].startswith("$NAM"):
        return False
    return is_control_card(re.sub("[A-Za-z]", "1", deck.cards[1][:21], count=2) + deck.cards[1][21:])
