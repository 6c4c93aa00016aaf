"""Names and sequence numbers in columns 73-80.

Whether those columns count depends on what reads the card. A FORMAT for data always gets the whole card.
Titles, replies and a program's control cards lose those columns only if the names or numbers there form a
series that runs through the deck. The text of a FORMAT and a NAMELIST group have a syntax, so each of their
cards also loses anything there that stands apart and does not fit that syntax.
"""

import re
from collections import Counter, defaultdict
from itertools import pairwise
from string import digits

from mrca.media.encodings import CARD_COLUMNS
from mrca.numerals.spelling import END_WITH_EXPONENT

TEXT_COLUMNS = 72
_NAME = re.compile(r"[^,=()]*[A-Z][^,=()]*\Z", re.IGNORECASE)
_NO_FORMAT = re.compile(r"(?!.*[FEDG] *[0-9]+\.)[^,()]*\Z", re.IGNORECASE)
_NO_NAMELIST = re.compile(r" *(?:[A-Z][^,=($&/]*|0[0-9]{3,}|[0-9]+[A-CF-Z][A-Z0-9 ]*)\Z", re.IGNORECASE)


def _in_order(numbers: dict[int, str], lines: list[str], first: int) -> list[int]:
    """Return the cards whose bare digits form a series, which starts on the first card or is zero-padded."""
    if first not in numbers:
        numbers = {i: n for i, n in numbers.items() if n[0] == "0" and lines[i][TEXT_COLUMNS - 1] == " "}
    pairs = list(pairwise(numbers))
    steps = [(int(numbers[j]) - int(numbers[i])) / (j - i) for i, j in pairs]
    if not steps or sum(step >= 0 for step in steps) < 0.8 * len(steps):
        return []
    usual = Counter(steps).most_common(1)[0][0]
    regular = {i for pair, step in zip(pairs, steps, strict=True) if step == usual for i in pair}
    padded = {len(numbers[i]) for i in regular if numbers[i][0] == "0" and numbers[i][1:]}
    return [
        i for i, number in numbers.items() if i in regular or (number[0] == "0" and len(number) in padded)
    ]


def without_sequence_numbers(lines: list[str]) -> list[str]:
    """Return the cards without their series of names or numbers, or the very same list if there is none."""
    if max(map(len, lines), default=0) <= TEXT_COLUMNS:
        return lines
    punched = [i for i, line in enumerate(lines) if line]
    if not any(TEXT_COLUMNS < len(lines[i]) <= CARD_COLUMNS for i in punched[:3] + punched[-3:]):
        return lines
    series: dict[str, dict[int, str]] = defaultdict(dict)
    for i in punched:
        line = lines[i]
        if not TEXT_COLUMNS < len(line) <= CARD_COLUMNS:
            continue
        name = line[TEXT_COLUMNS:].rstrip(digits)
        number, name = line[TEXT_COLUMNS + len(name) :], name.strip(" ")
        if not name or (_NAME.match(name) and not END_WITH_EXPONENT.match(line, TEXT_COLUMNS - 2)):
            series[name.upper()][i] = number
    marked = _in_order(series.pop("", {}), lines, punched[0])
    marked += [i for cards in series.values() if len(cards) > 1 for i in cards]
    if len(marked) < len(punched) / 2:
        return lines
    # In such a deck, a card with a name of its own is marked too, if the name stands well apart.
    marked += [i for cards in series.values() for i in cards if lines[i][:TEXT_COLUMNS].endswith(" " * 4)]
    stripped = list(lines)
    for i in marked:
        stripped[i] = lines[i][:TEXT_COLUMNS].rstrip(" ")
    return stripped


def _stands_apart(card: str, separators: str) -> bool:
    return TEXT_COLUMNS < len(card) <= CARD_COLUMNS and (
        card[TEXT_COLUMNS - 1] in separators or card[TEXT_COLUMNS] == " "
    )


def format_card(card: str) -> str:
    """Return a card of a FORMAT's text without its name or number."""
    is_marked = _stands_apart(card, " )") and _NO_FORMAT.match(card, TEXT_COLUMNS)
    return card[:TEXT_COLUMNS].rstrip(" ") if is_marked else card


def namelist_cards(cards: list[str]) -> list[str]:
    """Return NAMELIST cards without their names. A name before "=" or "(" is a variable, and stays."""

    def is_marked(k: int) -> bool:
        if not (_stands_apart(cards[k], " ,") and _NO_NAMELIST.match(cards[k], TEXT_COLUMNS)):
            return False
        return not "".join(cards[k + 1 : k + 2]).lstrip().startswith(("=", "("))

    return [card[:TEXT_COLUMNS].rstrip(" ") if is_marked(k) else card for k, card in enumerate(cards)]
