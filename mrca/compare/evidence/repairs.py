"""Give a scanned line the benefit of the doubt: put our character wherever the ink could be ours.

What still differs afterwards was read surely, and is judged like a faithful copy. No repair moves a column.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import takewhile
from typing import NamedTuple

from mrca.compare.listings import OurFigure
from mrca.numerals.glyphs import TWINS, cheapest_steps, folded, plain
from mrca.numerals.numbers import by_value, value_of
from mrca.paper.words import UNKNOWN, Character

_WORD = re.compile(r"\S+(?:(?<=[0-9][ED]) [0-9]{2}\b)?")  # an exponent's sign may be a blank
_POSSIBLE = 1e-3  # the least chance at which ink could be a character
_LARGEST_STRETCH = 3000  # our characters times theirs; a stretch that differs so widely is another text
_LONGEST_STRAY, _STRAY_DISTANCE = 2, 6  # characters of a mark such as a sprocket hole; blanks around it
# What a letter is read as once one of its strokes has faded, and what a parenthesis is taken for.
_WORN_TO = {"B": "EFPR", "E": "FL", "R": "PF", "P": "F", "G": "C", "O": "CU"}
_LIKE_PARENTHESES = "CI1"
_SHORTEST_WORD = 4  # letters; in a shorter word, such as a variable's name, another letter may be meant

# The costs of taking their character for ours, when two stretches of a line are aligned.
_DOUBTFUL, _CAPTION_LETTER, _CONTRADICTION, _LOST_OR_ADDED = 1, 3, 10, 12


class Repair(NamedTuple):
    column: int  # of their line
    text: str  # a blank if their character is taken for dirt


class Repaired(NamedTuple):
    repairs: list[Repair]
    questions: list[Repair]  # the repairs that the ink refused, in words that hardly differ otherwise
    confirmed: list[int]  # the columns of their words that are ours as read


class ScannedLine(NamedTuple):
    text: str  # plain
    cells: Mapping[int, Character]  # by column
    cleared: Collection[tuple[int, str]]  # the columns and characters that a second look allows

    def could_be(self, column: int, ours: str) -> bool:
        cell = self.cells[column]
        if (column, ours) in self.cleared or {plain(cell.text), ours} in TWINS:
            return True
        is_at_the_edge = cell.left <= 0 or cell.right >= 1  # and so perhaps half there
        if cell.text == UNKNOWN or not cell.on_grid or is_at_the_edge:
            return True
        unlisted = 1 - sum(reading.certainty for reading in cell.readings)
        listed = sum(chance for text, chance in cell.readings if plain(text) in (ours, UNKNOWN))
        return max(listed, unlisted / 5) >= _POSSIBLE

    def could_be_dirt(self, column: int) -> bool:
        """Dirt may be an unsure sign, a word with nothing sure in it, or a short mark that stands apart.

        So may a point at either end of a number that has its point already, or one alone in the margin.
        """
        cell = self.cells[column]
        if not cell.is_sure and not cell.text.isalnum():
            return True
        start, stop = self.text.rfind(" ", 0, column) + 1, f"{self.text} ".index(" ", column)
        rest = self.text[start:column] + self.text[column + 1 : stop]
        if cell.text == "." and column in (start, stop - 1) and "." in rest and value_of(rest) is not None:
            return True
        if not self.text[:column].strip() and self.text.startswith(".   ", column):
            return True
        if not any(self.cells[k].is_sure for k in range(start, stop)):
            return True
        around = self.text[max(0, start - _STRAY_DISTANCE) : start] + self.text[stop : stop + _STRAY_DISTANCE]
        return stop - start <= _LONGEST_STRAY and not around.strip() and not self.text[start:stop].isdigit()


class OurLine(NamedTuple):
    text: str
    figures: Sequence[OurFigure]
    is_caption: bool  # its words outside the figures are the same for every deck

    def figure_at(self, place: int) -> OurFigure | None:
        return next((f for f in self.figures if f.start <= place < f.start + len(f.text)), None)

    def may_wear_to(self, place: int, theirs: str) -> bool:
        word = next(word[0] for word in _WORD.finditer(self.text) if word.end() > place)
        return theirs in _WORN_TO.get(self.text[place], "") and sum(map(str.isalpha, word)) >= _SHORTEST_WORD


def repaired(ours: OurLine, theirs: ScannedLine) -> Repaired:
    found = Repaired([], [], [])
    our_words, their_words = (list(_WORD.finditer(line.text)) for line in (ours, theirs))
    # A number that is ours in another notation needs no repair.
    our_values, their_values = ([by_value(word[0]) for word in words] for words in (our_words, their_words))
    matcher = SequenceMatcher(None, our_values, their_values, autojunk=False)
    for step, i, next_i, j, next_j in matcher.get_opcodes():
        if step == "equal":
            found.confirmed.extend(k for word in their_words[j:next_j] for k in range(*word.span()))
            continue
        # Dirt beside a word may be its sign or its point, so a stretch reaches to the words around it.
        edges = [
            their_words[j - 1].end() if j else 0,
            their_words[next_j].start() if their_words[next_j:] else 10**6,
        ]
        groups = [our_words[i:next_i]]
        if next_i - i == next_j - j and _are_alike(our_words[i:next_i], their_words[j:next_j]):
            edges[1:1] = [word.end() for word in their_words[j : next_j - 1]]
            groups = [[word] for word in our_words[i:next_i]]
        for words, start, stop in zip(groups, edges, edges[1:], strict=False):
            places = [k for word in words for k in range(*word.span()) if ours.text[k] != " "]
            _repair_stretch(ours, theirs, places, _columns(theirs, start, stop), found)
    return found


def _are_alike(ours: list[re.Match[str]], theirs: list[re.Match[str]]) -> bool:
    return all(abs(len(a[0]) - len(b[0])) <= 1 for a, b in zip(ours, theirs, strict=True))


def _columns(line: ScannedLine, start: int, stop: int) -> list[int]:
    """Return the columns with ink, and the single blanks between them, where a character may have faded."""
    inked = {column for column in line.cells if start <= column < stop}
    return sorted(inked | {column + 1 for column in inked if column + 2 in inked})


def _cost(ours: OurLine, theirs: ScannedLine, place: int, column: int) -> int:
    """Return the cost of taking what they have in this column for our character."""
    character, cell = ours.text[place], theirs.cells.get(column)
    if cell and plain(cell.text) == character:
        return 0
    if cell and theirs.could_be(column, character):
        return _DOUBTFUL
    figure = ours.figure_at(place)
    if cell is None:
        is_inside = figure is not None and not figure.worded and place > figure.start
        return _DOUBTFUL if is_inside else 2 * _LOST_OR_ADDED
    if figure and not figure.worded and character.isdigit() and folded(plain(cell.text)) == character:
        return _DOUBTFUL  # no deck can print a letter in a digit's place, as C for a worn 0
    if figure is None and character in "()" and plain(cell.text) in _LIKE_PARENTHESES:
        return _DOUBTFUL
    # No deck can change one letter of a caption or of a message.
    is_message = figure is not None and figure.worded and figure.kind == "result" and character.isalpha()
    if is_message or (figure is None and ours.is_caption and (character.isalpha() or not cell.is_sure)):
        return _CAPTION_LETTER
    # A job's own wording is exact, but nobody rewords it by putting 8 for B, nor a title by a worn letter.
    is_alike = figure is None and folded(character) == folded(cell.text)
    is_worn = (figure is None or figure.worded) and ours.may_wear_to(place, plain(cell.text))
    return _CAPTION_LETTER if is_alike or is_worn else _CONTRADICTION


def _cost_of_leaving_out(theirs: ScannedLine, column: int) -> int:
    if not theirs.text[column : column + 1].strip():
        return 0
    return _DOUBTFUL if theirs.could_be_dirt(column) else _LOST_OR_ADDED


def _repair_stretch(
    ours: OurLine, theirs: ScannedLine, places: list[int], columns: list[int], found: Repaired
) -> None:
    if len(places) * len(columns) > _LARGEST_STRETCH:
        places, columns = _without_equal_ends(ours, theirs, places, columns)
    if len(places) * len(columns) > _LARGEST_STRETCH or _is_plainly_another(ours, theirs, places, columns):
        return
    skips = [_cost_of_leaving_out(theirs, column) for column in columns]
    costs = [[_cost(ours, theirs, place, column) for column in columns] for place in places]
    steps: dict[int, list[Repair]] = {}  # by their cost
    for i, j, cost in cheapest_steps(costs, [_LOST_OR_ADDED] * len(places), skips):
        if j is not None:  # a character that they lack has no column to be put in
            steps.setdefault(cost, []).append(Repair(columns[j], " " if i is None else ours.text[places[i]]))
    found.repairs.extend(steps.get(_DOUBTFUL, []))
    few = max(1, len(places) // 4)
    if len(steps.get(_CAPTION_LETTER, [])) <= few:  # with more, it is another caption
        found.repairs.extend(steps.get(_CAPTION_LETTER, []))
    if len(steps.get(_CONTRADICTION, [])) <= min(few, 3):
        found.questions.extend(steps.get(_CONTRADICTION, []))


def _without_equal_ends(
    ours: OurLine, theirs: ScannedLine, places: list[int], columns: list[int]
) -> tuple[list[int], list[int]]:
    """Narrow a long stretch, such as a rule across the page, to the part that differs."""

    def alike_at_start(places: list[int], columns: list[int]) -> int:
        pairs = zip(places, columns, strict=False)
        return len(list(takewhile(lambda pair: theirs.text.startswith(ours.text[pair[0]], pair[1]), pairs)))

    head = alike_at_start(places, columns)
    tail = alike_at_start(places[head:][::-1], columns[head:][::-1])
    return places[head : len(places) - tail], columns[head : len(columns) - tail]


def _is_plainly_another(ours: OurLine, theirs: ScannedLine, places: list[int], columns: list[int]) -> bool:
    """Tell whether a number was read surely and differs in many digits, so that no repair could help."""
    text = "".join(theirs.text[column : column + 1] for column in columns)
    if " " in text or not all(theirs.cells[column].is_sure for column in columns) or len(text) < len(columns):
        return False
    differing = sum(ours.text[place] != other for place, other in zip(places, text, strict=False))
    return differing > 3 and text.count(".") <= 1 and not any(map(str.isalpha, text.replace("E", "")))
