"""Cards as a keypunch would have had them: no tabs, capitals, and the characters that were meant."""

from mrca.foundation.diagnostics import Diagnostic, Place, counted
from mrca.media.keypunches import mended


def _without_tabs(lines: list[str], first_line: int, name: str) -> tuple[list[str], list[Diagnostic]]:
    if "\t" not in "".join(lines):
        return lines, []
    tabbed = [i for i, line in enumerate(lines) if "\t" in line]
    line = lines[tabbed[0]]
    before = len(line[: line.index("\t")])
    place = Place(name, first_line + tabbed[0], "", line.expandtabs(8), (before + 1, before // 8 * 8 + 8))
    others = f" (and on {counted(len(tabbed) - 1, 'more card')})" if tabbed[1:] else ""
    message = f"a tab was expanded to 8-column stops{others}; the columns may have moved"
    return [line.expandtabs(8).rstrip(" ") for line in lines], [Diagnostic("warning", place, message)]


def _capital(letter: str) -> str:
    return letter.upper() if len(letter.upper()) == 1 else letter


def as_punched(lines: list[str], first_line: int, name: str) -> tuple[list[str], list[Diagnostic]]:
    lines, remarks = _without_tabs(lines, first_line, name)
    cards = mended(lines)
    if cards is not lines and cards != lines:
        first = next(k for k, card in enumerate(cards) if card != lines[k])
        message = (
            "the deck was punched on an 026 and read with the later code; % < # & @ are read as ( ) = + '"
        )
        remarks.append(Diagnostic("note", Place(name, first_line + first), message))
    text = "\n".join(cards)
    if text.islower():
        cards = (text.upper() if text.isascii() else "".join(map(_capital, text))).split("\n")
    return cards, remarks
