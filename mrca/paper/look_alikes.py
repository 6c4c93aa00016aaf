"""Keeping two characters from being learnt under one label.

The OCR model reads a worn bracket as I, or a broken nought as C, and is often sure of it. A label that is
taught so holds two shapes, and every later cell of the second shape fits it well. Three kinds of evidence
tell them apart: what the model says of cells that look the same, the form of a decimal number, and the place
of an exponent's letter. Where a letter often loses the stroke that marks it, what is left is not called sure.
"""

import re

import numpy as np

from mrca.paper.grid import Cells
from mrca.paper.marks import Numbers
from mrca.paper.recogniser import ALPHABET, indices_of
from mrca.paper.typeface import Examples, Typeface, nearest_shapes

# Each character, and what the model takes it for in worn print. A 1 is left out: it may well look like a
# bracket, and a wrong digit does far more harm than a wrong bracket.
_TAKEN_FOR = {"(": "IlC", ")": "Il", "$": "S", "%": "8", "F": "ET"}
_NEIGHBOURS = 8  # the cells most like a cell, which have a say in what it is

# Each digit, and the letters that it looks like when it is broken or clogged.
_LETTERS_FOR = {"0": "COQU", "1": "Il", "2": "Z", "5": "S", "6": "G", "8": "B"}
_DIGIT = f"[0-9{''.join(_LETTERS_FOR.values())}]"
_DECIMAL = re.compile(rf"(?<![\w.])(?=[\w.]*\d){_DIGIT}*\.{_DIGIT}{{2,}}(?=[DE][-+ ]|[^\w.]|$)")

# Each letter, and what is left of it when a stroke is not printed.
_REMAINS = {"E": "FL", "O": "UC", "D": "UO", "B": "R", "R": "P", "P": "F", "T": "I"}

_BEFORE_AN_EXPONENT = re.compile(r"\.\d{2,}(0)[-+ ]\d\d\b")
NOUGHT, LETTER_D = indices_of("0D")


def pooled(opinions: Numbers, pictures: Numbers) -> tuple[Numbers, Numbers]:
    """The model's opinions of some cells, pooled with those of the cells most like each; and which agree.

    The model seldom sees a bracket in an I. So if it sees one in several cells of a shape, it has probably
    overlooked it in the others.
    """
    if len(opinions) <= _NEIGHBOURS:
        return opinions, np.zeros(len(opinions), bool)
    nearest = nearest_shapes(pictures, _NEIGHBOURS)
    votes = opinions[nearest]
    shares = (votes.sum(axis=1) - votes.max(axis=1)) / (_NEIGHBOURS - 1)  # one vote may be a slip
    heard = opinions.copy()
    for character, mistakes in _TAKEN_FOR.items():
        true, said = ALPHABET.index(character), indices_of(mistakes)
        moved = opinions[:, said] * np.minimum(1, shares[:, [true]] * (1 if character.isalnum() else 3))
        heard[:, true] += moved.sum(axis=1)
        heard[:, said] -= moved
    said = heard.argmax(axis=1)
    # The model takes every fat point for a comma, so its agreeing on those proves nothing.
    agreeing = (said[nearest[:, : _NEIGHBOURS // 2]] == said[:, None]).mean(axis=1)
    return heard.clip(min=0), (agreeing > 0.5) & ~np.isin(said, indices_of(" .,"))


def is_for_context(labels: Numbers, said: Numbers) -> Numbers:
    """Whether each cell's label and the model's answer are two that only its neighbours can tell apart."""
    pairs = np.zeros((len(ALPHABET) + 1, len(ALPHABET)), bool)
    for digit, letters in _LETTERS_FOR.items():
        pairs[ALPHABET.index(digit), indices_of(letters)] = True
    pairs[indices_of("OIl"), indices_of("011")] = True
    return np.asarray(pairs[labels, said])


def _spelled(cells: Cells, labels: Numbers) -> tuple[str, Numbers]:
    """A grid as one line of text, and each cell's place in it."""
    places = np.cumsum(
        np.where(np.diff(cells.rows, prepend=-1), 3, np.diff(cells.columns, prepend=0).clip(1, 3))
    )
    text = np.full(places[-1] + 1, " ")
    text[places] = np.array([*ALPHABET, "?"])[labels]
    return "".join(text), places


def with_broken_digits(evidence: Numbers, cells: Cells, labels: Numbers) -> Numbers:
    """Let a letter's evidence count for its digit, if it is read inside decimal numbers.

    `C.37C82` can only be a number. Its letters show how often this printer's 0 looks like C, and any other C
    may be a 0 as often.
    """
    text, places = _spelled(cells, labels)
    is_inside = np.zeros(len(text), bool)
    for number in _DECIMAL.finditer(text):
        is_inside[number.start() : number.end()] = True
    is_inside = is_inside[places]
    counts = np.bincount(labels[is_inside], minlength=len(ALPHABET))
    mended = evidence.copy()
    for character, letters in _LETTERS_FOR.items():
        digit = ALPHABET.index(character)
        for letter in indices_of(letters):
            rate = counts[letter] / max(1, counts[letter] + counts[digit])
            mended[:, digit] += np.where(is_inside & (labels == letter), 1, rate) * evidence[:, letter]
    return mended


def with_lost_strokes(evidence: Numbers, labels: Numbers, opinions: Numbers) -> Numbers:
    """Let the evidence for F count for E, as far as the model sees an F in this printer's E; and so on.

    `labels` and `opinions` are of the cells that the model has been shown.
    """
    mended = evidence.copy()
    for letter, remains in _REMAINS.items():
        whole, parts = ALPHABET.index(letter), indices_of(remains)
        of_whole = opinions[labels == whole]
        # The model errs far more often than the stroke is quite gone.
        rates = (of_whole[:, parts].sum(axis=0) / (len(of_whole) + 1)) ** 1.5
        mended[:, whole] += evidence[:, parts] @ rates
    return mended


def exponent_letters(cells: Cells, labels: Numbers) -> Numbers:
    """The indices of the cells that are read as 0, and are the D of a number such as 4.0289506D-01.

    Among digits the model nearly always reads that letter as 0. But some machines do print a digit just
    before the exponent, so the noughts there are taken for D only if they look unlike the other noughts.
    """
    text, places = _spelled(cells, labels)
    noughts = np.flatnonzero(labels == NOUGHT)
    is_suspect = np.isin(places[noughts], [match.start(1) for match in _BEFORE_AN_EXPONENT.finditer(text)])
    if is_suspect.any():
        labelled = np.where(is_suspect, LETTER_D, NOUGHT)
        examples = Examples(cells.pictures[noughts], labelled, noughts, np.zeros(len(noughts)))
        if Typeface(examples).tells_apart([LETTER_D, NOUGHT]):
            return np.asarray(noughts[is_suspect])
    return noughts[:0]
