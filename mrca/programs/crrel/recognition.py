"""What marks a deck as this program's, without reading it."""

import re

from mrca.cards.deck import Deck

_YES_OR_NO = re.compile(r' *"?(?:Y|YES|N|NO)"?\Z', re.IGNORECASE)


def recognises(deck: Deck) -> bool:
    return len(deck.cards) > 1 and all(map(_YES_OR_NO.match, deck.cards[:2]))
