"""How well a scan keeps words. The fixed captions show that, and titles and messages are held against it."""

import re

from mrca.compare.alarms import added_alarm, is_other_sign
from mrca.compare.collation import Collation, Cut, Sighting
from mrca.compare.glyphs import edit_distance, folded, squeezed
from mrca.compare.numbers import is_whole, without_furniture

_SENTENCE = re.compile(r"(?:[A-Z-]+,? +){2,}[A-Z]+\.?")
_REAL = re.compile(r"[0-9]\.[0-9]|\.[0-9]{2}")
_LONGEST_SLIP = 2  # characters
_SHORTEST_CAPTION = 8
_RUINED_SHARE = 0.25  # of a caption's characters


def _distance(ours: str, theirs: str) -> int:
    return edit_distance(folded(squeezed(ours)), folded(squeezed(theirs)))


def _is_message(collation: Collation, line: int) -> bool:
    """A sentence in capitals, away from a page's edges, where its heading and its foot are."""
    printout = collation.printout
    at_an_edge = not printout.page_tops.isdisjoint(range(line - 1, line + 3))
    is_ours = printout.keys[line] in collation.sheet.keys
    return bool(_SENTENCE.fullmatch(printout.lines[line].text.strip())) and not at_an_edge and not is_ours


def _is_a_figure(added: str, cut: Cut) -> bool:
    """And no speck. A whole number is one only at the end of a list of them."""
    in_a_list = bool(cut.sightings) and is_whole(cut.sightings[-1].figure.text)
    return bool(_REAL.search(added)) or (in_a_list and cut.captions[-1][1].strip().isdigit())


class Wording:
    def __init__(self, collation: Collation) -> None:
        self.errors = 0
        self.added_numbers: list[int] = []
        self.other_words: dict[int, int] = {}  # where a listing as ours has words that its deck decided
        self.alarms: list[tuple[str, int]] = []  # each with its line in the printout
        self.other_signs: list[int] = []
        characters = captions = ruined = 0
        for cut in collation.cuts:
            if collation.sheet.keys[cut.ours] != collation.printout.keys[cut.theirs]:
                if word := added_alarm(collation.sheet.texts[cut.ours], collation.printout.texts[cut.theirs]):
                    self.alarms.append((word, cut.theirs))
                self.other_signs += [cut.theirs for pair in cut.captions if is_other_sign(*pair)]
            ours, theirs = (" ".join(side) for side in zip(*cut.captions, strict=True))
            ours, theirs = without_furniture(ours), without_furniture(theirs)
            length = len(squeezed(ours))
            if squeezed(theirs).startswith(squeezed(ours)) and _is_a_figure(squeezed(theirs)[length:], cut):
                self.added_numbers.append(cut.theirs)
                continue
            distance = min(edit_distance(squeezed(ours), squeezed(theirs)), max(1, length))
            self.errors += distance
            if distance and not collation.sheet.is_caption(cut.ours) and _distance(ours, theirs):
                self.other_words[cut.theirs] = distance
            if length >= _SHORTEST_CAPTION:
                captions += 1
                ruined += distance > _RUINED_SHARE * length
            characters += length
        self.added_messages = [
            j for ours, theirs in collation.gaps() if not ours for j in theirs if _is_message(collation, j)
        ]
        self.alarms += [
            (word, j) for j in self.added_messages if (word := added_alarm("", collation.printout.texts[j]))
        ]
        self.rate = min(0.2, self.errors / (characters + 50))
        self._ruin = (ruined + 0.05) / (captions + 2) + self.rate

    def odds(self, sighting: Sighting) -> float:
        """That these are other words than ours, and not ours misread."""
        ours = sighting.figure.text
        added = max(0, len(squeezed(sighting.text)) - len(squeezed(ours)))  # specks, or a reader's notes
        distance = _distance(ours, sighting.text) - added
        if distance <= max(_LONGEST_SLIP, self.rate * 3 * len(ours)):
            return 0.1 if distance == 0 else 1.0
        return 1 / self._ruin
