"""What marks a deck as this program's, without reading it."""

import re

from mrca.cards.control_cards import first_card
from mrca.cards.deck import Deck

_COUNT_CARD = re.compile(r"[ 0-9]{0,5}\Z")
_DATA_SET_CARD = re.compile(r" *[0-9]+ +[0-9](?<=.{10})[ 0-9.E-]{0,5}\Z")


def is_data_set_card(card: str) -> bool:
    """Tell whether the card has the counts of observations and variables, and a tolerance."""
    return bool(_DATA_SET_CARD.match(card[:72].rstrip()))


def recognises_cards(deck: Deck) -> bool:
    cards = deck.cards
    return (
        len(cards) > 2
        and all(_COUNT_CARD.match(card[:72].rstrip()) for card in cards[:2])
        and is_data_set_card(cards[2])
    )


def recognises_replies(deck: Deck) -> bool:
    return first_card(deck.cards).strip().upper() == "RUN"
