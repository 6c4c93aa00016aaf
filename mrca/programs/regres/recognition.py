"""What marks a deck as this program's, without reading it."""

import re

from mrca.cards.deck import Deck
from mrca.foundation.patterns import pattern

_OPENER = pattern(r" *[$&]NAM", re.IGNORECASE)
_CROSS_PRODUCT_NAMES = pattern(r"\b(?:ZZBAR|BHAT|A COEFFICIENTS)\b|WITH CROSS", re.IGNORECASE)
_PLAIN_NAMES = pattern(r"\b(?:AO|SVHAT|ZBAR)\b|WITHOUT CROSS", re.IGNORECASE)


def program_in_source(deck: Deck) -> str | None:
    if any(map(_CROSS_PRODUCT_NAMES.search, deck.source)):
        return "regres-cross"
    return "regres" if any(map(_PLAIN_NAMES.search, deck.source)) else None


def _opens_a_group(deck: Deck) -> bool:
    return any(map(_OPENER.match, deck.cards[:5]))


def recognises_plain(deck: Deck) -> bool:
    return _opens_a_group(deck) and program_in_source(deck) != "regres-cross"


def recognises_cross(deck: Deck) -> bool:
    return _opens_a_group(deck) and program_in_source(deck) == "regres-cross"
