"""Where a program's cards end, when no control card parts them from its data."""

import re

from mrca.foundation.patterns import pattern

_COMMENT = pattern(r"[Cc*]|\s*!|\s*\Z")
_STATEMENT = pattern(r"(?:[ 0-9]{5}[ 0]|[ 0-9]{0,5}\t)\s*[A-Z]", re.IGNORECASE)
_CONTINUATION = pattern(r" {5}[^ 0]|\t[1-9]")
_END = pattern(r"[ 0-9]{0,5}\s+E *N *D\s*\Z", re.IGNORECASE)
_BEFORE_DATA = pattern(r"(?:\$ENTRY|\$DATA|\* *DATA|/\*) *\Z")


def is_fortran(cards: list[str]) -> bool:
    """A damaged program has a few cards that are no statements. Data have few that look like one."""
    others = [card for card in cards if not (_COMMENT.match(card) or _CONTINUATION.match(card))]
    statements = sum(bool(_STATEMENT.match(card)) for card in others)
    return bool(others) and 3 * statements >= 2 * len(others)


def source_and_data(lines: list[str]) -> tuple[int, int] | None:
    """Return the index after the last END card and that of the first data card, if there is source."""
    cards, end = [line[:72] for line in lines], 0
    for k, card in enumerate(cards):
        if _END.match(card):
            if not is_fortran(cards[end : k + 1]):
                break
            end = k + 1
    if not end:
        return (len(cards), len(cards)) if is_fortran(cards) else None
    return end, end + bool(cards[end:] and _BEFORE_DATA.match(cards[end]))
