"""How a reading compares with a transcription of the same page."""

import re
from collections import Counter
from difflib import SequenceMatcher

_FIGURE = re.compile(r"[-+]?(?:\d*\.\d+|\d+\.|\d{3,})(?:[ED][-+ ]?\d+|[-+]\d\d\b)?")


def figures(text):
    """Numbers with a point, or with three digits or more. A minus that stands apart belongs to its number."""
    return _FIGURE.findall(re.sub(r"(?<= )- {1,3}(?=\d+\.)", "-", text))


def figures_read(truth, text):
    """How many figures of the truth the text has exactly, in their order, and how many there are."""
    expected = figures(truth)
    matcher = SequenceMatcher(None, expected, figures(text), autojunk=False)
    return sum(block.size for block in matcher.get_matching_blocks()), len(expected)


def transcribed_part(truth, page):
    """The text and the characters of those lines of a page that are most like the truth's, in their order."""
    found = ["".join(line.split()) for line in page["lines"]]
    best = [(0, ())] * (len(found) + 1)  # the score and the chosen lines, among the first so many of the page
    for expected in ("".join(line.split()) for line in truth.splitlines() if line.strip()):
        matcher, row = SequenceMatcher(None, "", expected, autojunk=False), [best[0]]
        for number, line in enumerate(found, 1):
            matcher.set_seq1(line)
            likeness = matcher.ratio() if matcher.quick_ratio() > 0.4 else 0
            score, chosen = best[number - 1]
            paired = score + (likeness - 0.4) * len(expected), (*chosen, number)
            row.append(max(row[-1], best[number], paired, key=lambda choice: choice[0]))
        best = row
    chosen = best[-1][1]
    text = "\n".join(page["lines"][number - 1] for number in chosen)
    return text, [character for character in page["characters"] if character["line"] in chosen]


def characters_read(truth, characters):
    """Count the characters of the JSON that are right, wrong and lost, and which of them were called sure.

    A `?` in the truth is illegible. What the transcription leaves out before and after is not counted.
    """
    printed = [character for character in characters if character["text"] != " "]
    expected, found = "".join(truth.split()), "".join(character["text"] for character in printed)
    steps = SequenceMatcher(None, expected, found, autojunk=False).get_opcodes()
    counts, slips = Counter(), []
    for step, start, end, first, last in steps:
        if step == "insert" and start in (0, len(expected)):
            continue
        counts["lost"] += max(0, (end - start) - (last - first))
        for k, character in enumerate(printed[first:last]):
            is_wrong = step != "equal" and "?" not in expected[start:end]
            is_wrong &= expected[start:end][k : k + 1] != character["text"]
            counts.update(all=1, unsure=not character["sure"], wrong=is_wrong)
            counts["wrong and sure"] += is_wrong and character["sure"]
        if step != "equal":
            slips.append(
                (expected[start:end], found[first:last], [c["certainty"] for c in printed[first:last]])
            )
    return counts, slips
