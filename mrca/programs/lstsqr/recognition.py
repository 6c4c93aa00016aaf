"""What marks a deck as this program's, without reading it."""

import re

from mrca.cards.deck import Deck

_COMMAND = re.compile(
    r"(?:DEG|IND|DEP|NEW|OLD)(?: [-+ 0-9]{0,8}(?: {29}.*)?)?\Z"
    r"|(?:ZRO|LST) +[TF]|(?:TLE|ONE|TWO|FMT)(?: {20}|\Z)",
    re.IGNORECASE,
)


def is_command(card: str) -> bool:
    return bool(_COMMAND.match(card))


def recognises(deck: Deck) -> bool:
    return any(map(is_command, deck.cards[:3]))
