"""Tell the notes, tables and printouts of an archive from its damaged decks. None of them fits a program."""

import os
import re
from contextlib import suppress

from mrca.batch.entries import Entry, deck_of
from mrca.cards.options import Options
from mrca.execution.wrong_files import NUMBER, TABLE_SUFFIXES, is_printout, is_table
from mrca.foundation.diagnostics import DeckError
from mrca.foundation.files import DECK_SUFFIXES
from mrca.media.encodings import read_bytes
from mrca.numerals.glyphs import squeezed

_JOB_CARD = re.compile(r"\*MRCA|//[A-Z]| ?[$&][A-Z]+|[ 0-9]{6} *(?:END *$|FORMAT *\(|DIMENSION )")


def _is_a_note(lines: list[str]) -> bool:
    """A note is mostly letters, and has neither source statements nor three cards of numbers in a row."""
    is_numeric = [all(map(NUMBER.fullmatch, line.replace(",", " ").split())) for line in lines]
    if any(all(is_numeric[k : k + 3]) for k in range(len(lines) - 2)) or any(map(_JOB_CARD.match, lines)):
        return False
    text = squeezed("".join(lines))
    return 3 * sum(map(str.isalpha, text)) > len(text)


def _lines(entry: Entry, options: Options) -> list[str]:
    """Return the file's cards; or, if its lines are too long to be cards, those lines if they are text."""
    try:
        return deck_of(entry, options).lines
    except DeckError:
        with suppress(DeckError, UnicodeError):
            text = read_bytes(entry.path).decode() if os.path.isfile(entry.path) and not entry.inner else ""
            return text.splitlines() if squeezed(text).isprintable() else []
        return []


def other_than_a_deck(entry: Entry, options: Options) -> str:
    """Return what a file that fits no program is, or "" if it may be a damaged deck."""
    lines = [line for line in _lines(entry, options) if line.strip()]
    if not lines or entry.name.lower().endswith(DECK_SUFFIXES):
        return ""
    if is_printout(lines):
        return "a printout; --against FOLDER compares the decks with the printouts in a folder"
    if entry.name.lower().endswith(TABLE_SUFFIXES) or is_table(lines):
        return "a table"
    return "a note" if _is_a_note(lines) else ""
