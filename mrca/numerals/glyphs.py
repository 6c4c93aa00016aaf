"""Characters that stand for others, and the distance between texts that may have them.

Each table of look-alikes is for one source of confusion: the 026 keypunch, a word processor, a typist, or
OCR. They differ because each source confuses other characters.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from string import ascii_lowercase, ascii_uppercase

DIGITS = "0123456789"

# The 026 keypunch had five of FORTRAN's characters on the holes that the later 029 code gives to others. This
# is what the 029's characters then mean.
MEANT_ON_026 = {"%": "(", "<": ")", "#": "=", "&": "+", "@": "'"}
# Its closing parenthesis may also show as a bracket, or as one of four spellings of the lozenge.
CLOSING_ON_026 = "<[\u00a4\u2311\u25ca\u25a1"
FROM_026 = str.maketrans(MEANT_ON_026 | dict.fromkeys(CLOSING_ON_026, ")"))

# What a word processor puts for a blank, a minus and a line end; and its byte order mark, which is dropped.
FROM_WORD_PROCESSOR = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-")
    | dict.fromkeys("\u0085\u2028", "\n")
    | {"\ufeff": None}
)

# The letters that a typist strikes for digits.
TYPED_FOR_DIGIT = {"O": "0", "o": "0", "I": "1", "l": "1", "S": "5", "B": "8"}
# The pairs that neither a printer's type nor a keypunch operator tells apart, in text that is in capitals.
TWINS = ({"0", "O"}, {"1", "I"}, {"1", "L"})

# What may stand for a sign, a point or a digit in the text of any OCR engine, once it is in capitals.
DASHES = "-~\u2013\u2014\u2212"
POINTS = ".,:;·•«»°"
MARKS = DASHES + POINTS + "+*_'`\"\u2018\u2019\u201c\u201d"  # what a sign or a point may come out as
LIKE_PLUS = "+4T"
_LIKE_DIGITS = {"0": "OQDUC©Ø®", "1": "IL|!]", "2": "Z", "5": "S$§", "6": "G€", "7": "T?/", "8": "B"}
# The pairs of digits that OCR often takes for each other.
CONFUSED_DIGITS = set(map(frozenset, "08 06 09 05 03 38 39 35 89 68 56 58 17 27 79 49 23 14 59".split()))

# The groups of characters that mrca's own OCR model hardly tells apart in old type.
ALIKE_IN_OLD_TYPE = ("0OoQD", "1Il|", ".,", "-=_~", ":;", "'`", *(c + c.lower() for c in "CPSUVWXZ"))
# That model also knows characters that no line printer had. This is the printer's character for each.
PRINTED_FOR_UNICODE = (
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}", "-")
    | dict.fromkeys("Øø\N{EMPTY SET}", "0")
    | dict.fromkeys("\N{MIDDLE DOT}\N{BULLET}", ".")
    | {"\N{ASTERISK OPERATOR}": "*", "\N{FULLWIDTH COMMA}": ",", "\N{FULLWIDTH COLON}": ":"}
    | {"\N{FULLWIDTH LEFT PARENTHESIS}": "(", "\N{FULLWIDTH RIGHT PARENTHESIS}": ")"}
)

_PLAIN = FROM_026 | str.maketrans(dict(zip(ascii_lowercase + "\t\f", ascii_uppercase + "  ", strict=True)))
_FOLDED = str.maketrans(
    {glyph: digit for digit, glyphs in _LIKE_DIGITS.items() for glyph in glyphs}
    | dict.fromkeys(DASHES, "-")
    | dict.fromkeys(POINTS, ".")
    | {"F": "E"}
)
_NO_DIGITS = str.maketrans("", "", DIGITS)


def plain(text: str) -> str:
    """Return the text in capitals, with the 026's characters as they were meant. No column moves."""
    return text.translate(_PLAIN)


def squeezed(text: str) -> str:
    """Return the text without its blanks."""
    return "".join(text.split())


def folded(text: str) -> str:
    """Replace each look-alike in plain text by the character that it resembles, as O by 0."""
    return text.translate(_FOLDED)


def count_digits(text: str) -> int:
    return len(text) - len(text.translate(_NO_DIGITS))


def is_mostly_digits(text: str) -> bool:
    return 2 * count_digits(text) >= len(squeezed(text))


def significant_digits(text: str) -> str:
    """Return the digits from the first that is not zero. Look-alikes count: `-.0l50` gives `150`."""
    return re.sub("[^0-9]", "", folded(text)).lstrip("0")


def digit_runs(text: str, least: int) -> list[str]:
    """Return the significant digits of each number in a text that has at least `least` of them."""
    return re.findall(rf"[1-9][0-9]{{{least - 1},}}", text.replace(".", ""))


def grams(text: str, length: int) -> set[str]:
    """Return every piece of this length, with look-alikes folded. Similar texts share most of theirs."""
    text = folded(text)
    return {text[k : k + length] for k in range(len(text) - length + 1)}


def visible_distance(ours: str, theirs: str) -> int:
    """Return the edit distance that remains when blanks and look-alikes are ignored."""
    return edit_distance(folded(squeezed(ours)), folded(squeezed(theirs)))


def edit_distance(ours: str, theirs: str) -> int:
    """Count the characters that must be changed, added or removed, by Myers's bit-parallel method."""
    if ours == theirs or not ours:
        return abs(len(ours) - len(theirs))
    places: dict[str, int] = {}
    for k, character in enumerate(ours):
        places[character] = places.get(character, 0) | 1 << k
    every, last = (1 << len(ours)) - 1, 1 << (len(ours) - 1)
    rises, falls, distance = every, 0, len(ours)
    for character in theirs:
        equal = places.get(character, 0)
        level = (((equal & rises) + rises) ^ rises) | equal | falls
        rises_across, falls_across = falls | ~(level | rises), rises & level
        distance += bool(rises_across & last) - bool(falls_across & last)
        rises_across = rises_across << 1 | 1
        rises, falls = (falls_across << 1 | ~(level | rises_across)) & every, rises_across & level & every
    return distance


def cheapest_steps(
    costs: Sequence[Sequence[int]], row_gaps: Sequence[int], column_gaps: Sequence[int]
) -> Iterator[tuple[int | None, int | None, int]]:
    """Align two short texts at the least cost, and yield each step's row, column and cost, from the last.

    `costs` has the cost of pairing each character of one text, a row, with each of the other, a column. The
    gaps are the costs of leaving a character without a partner, which is then None.
    """
    totals = [list(accumulate(column_gaps, initial=0))]
    for row, gap in zip(costs, row_gaps, strict=True):
        above, here = totals[-1], [totals[-1][0] + gap]
        for j, cost in enumerate(row):
            here.append(min(above[j] + cost, above[j + 1] + gap, here[j] + column_gaps[j]))
        totals.append(here)
    i, j = len(row_gaps), len(column_gaps)
    while i or j:
        if i and j and totals[i][j] == totals[i - 1][j - 1] + costs[i - 1][j - 1]:
            i, j = i - 1, j - 1
            yield i, j, costs[i][j]
        elif j and totals[i][j] == totals[i][j - 1] + column_gaps[j - 1]:
            j -= 1
            yield None, j, column_gaps[j]
        else:
            i -= 1
            yield i, None, row_gaps[i]
