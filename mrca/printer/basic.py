"""Lines as BASIC's PRINT made them: one piece after another."""

from collections.abc import Iterator
from typing import NamedTuple

from mrca.printer.blocks import Block, Mark
from mrca.printer.meanings import Meaning


class Piece(NamedTuple):
    """A number that has been edited already, or words that the deck decides."""

    text: str
    meaning: Meaning
    worded: bool = False


def printed(*pieces: str | Piece, control: str = " ") -> Block:
    """Return one line of a PRINT. A bare string is a fixed caption."""
    texts = [piece if isinstance(piece, str) else piece.text for piece in pieces]

    def marks() -> Iterator[Mark]:
        start = 1
        for piece, text in zip(pieces, texts, strict=True):
            if isinstance(piece, Piece):
                yield Mark(0, start, len(text), piece.worded, piece.meaning)
            start += len(text)

    return Block(control + "".join(texts).rstrip(" "), marks)


def blank(lines: int = 1) -> Block:
    return Block("\n".join([" "] * lines))
