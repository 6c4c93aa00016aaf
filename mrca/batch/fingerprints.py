"""Fingerprints of listings and printouts, which tell without a comparison whether two may belong together."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from mrca.numerals.glyphs import digit_runs, folded, plain
from mrca.numerals.numbers import without_furniture

Marks: TypeAlias = NDArray[np.uint32]  # a set of numbers, sorted; an archive has millions of them
NO_MARKS: Marks = np.zeros(0, np.uint32)
_FEWEST_DECIMALS = 3  # a text with fewer is hardly a printout


class Fingerprint(NamedTuple):
    """`figures` has the first seven digits of each number with as many. Two runs seldom share one.

    `phrases` has a checksum of every three words or numbers in a row, which tell even a page of whole numbers
    from others. `places` has the line at which each first stands. A text `is_sparse` if it has few figures.
    """

    figures: Marks = NO_MARKS
    phrases: Marks = NO_MARKS
    places: Marks = NO_MARKS
    is_sparse: bool = False


def fingerprint(lines: Sequence[str]) -> Fingerprint:
    """Take a text's fingerprint. No phrase spans a form feed, so its pages together have all its phrases."""
    text = "\n".join(without_furniture(plain(line)) for line in lines)
    is_sparse = "=" not in text and len(re.findall(r"\.[0-9]", text)) < _FEWEST_DECIMALS
    text = folded(text)
    figures = [int(digits[:7]) for digits in digit_runs(text, 7) if not digits[:7].endswith("00")]
    by_line = [line.split() for line in text.encode(errors="replace").split(b"\n")]
    words = np.array([crc32(word) for line in by_line for word in line], np.uint32)
    places = np.repeat(np.arange(len(by_line), dtype=np.uint32), list(map(len, by_line)))
    pages = np.cumsum([line.startswith("\f") for line in lines])[places]
    on_one_page = pages[:-2] == pages[2:]
    phrases, firsts = np.unique(
        (words[:-2] * 961 + words[1:-1] * 31 + words[2:])[on_one_page], return_index=True
    )
    return Fingerprint(
        np.unique(np.array(figures, np.uint32)), phrases, places[:-2][on_one_page][firsts], is_sparse
    )


def among(marks: Marks, others: Marks) -> NDArray[np.bool_]:
    """Tell for each mark whether the others have it too."""
    if not len(others):
        return np.zeros(len(marks), np.bool_)
    found: NDArray[np.bool_] = others[np.searchsorted(others[:-1], marks)] == marks
    return found


def shared(one: Marks, other: Marks) -> Marks:
    fewer, more = sorted((one, other), key=len)
    return fewer[among(fewer, more)]


def united(sets: Iterable[Marks]) -> Marks:
    return np.unique(np.concatenate([NO_MARKS, *sets]))


def share_of(marks: Marks, others: Marks) -> float:
    """Return the share of the marks that the others have too."""
    return len(shared(marks, others)) / max(1, len(marks))
