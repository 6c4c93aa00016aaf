"""Weighing a cell's residuals and the model's opinion of it, on a scale that the document itself sets.

A cell's lead is the logarithm of its second residual over its best. Leads thin out towards zero, and the rate
at which they do tells how many lie beyond zero, where the wrong character wins. So no transcription is
needed to know what a lead is worth: if a tenth as many cells have a lead smaller by `s`, then a cell with
the lead `s` is wrong about once in a hundred.
"""

import string
from typing import NamedTuple

import numpy as np

from mrca.paper.lessons import Lesson
from mrca.paper.marks import Numbers
from mrca.paper.recogniser import ALPHABET, indices_of, readings_of
from mrca.paper.typeface import FEWEST_EXAMPLES, LARGE_SPECK, SPECK, Outlines, Typeface
from mrca.paper.words import UNKNOWN, Candidate

# Neighbours count too: a shape between two digits is more likely 0 than O. The characters of a word form a
# Markov chain, which starts from how listings are usually written, and learns from the document which kinds
# of character follow one another, and which letters. So hexadecimal numbers come to be expected where they
# are common. All digits are always equally likely: no digit has a say in the value of another.

_KINDS = (
    " ",
    string.digits,
    ".",
    ",",
    "+-",
    "DE",
    "ABCF",
    string.ascii_uppercase,
    string.ascii_lowercase,
    ALPHABET,
)
_KIND_OF = np.array([next(k for k, kind in enumerate(_KINDS) if character in kind) for character in ALPHABET])
_IS_KIND = (_KIND_OF[:, None] == np.arange(len(_KINDS))).astype(float)
_IS_FORTRAN = np.isin([*ALPHABET], [*"()=*/"])  # the commonest of the other signs
_BLANK, _DIGIT = 0, 1
_LETTERS = np.ix_(*[[k for k, character in enumerate(ALPHABET) if character.isalpha()]] * 2)
_UNSEEN_PAIRS = 15  # the weight, in pairs of letters, that is kept for those that the document has not shown

# How often each kind (a column) follows another (a row), as if from a hundred characters of each.
_USUAL = np.array(
    [
        # blank digit  .  ,  sign  DE  ABCF  capital small other
        [30, 35, 8, 0.05, 8, 2, 9, 27, 4, 5],
        [20, 62, 12, 1, 1.5, 1.5, 1.5, 0.5, 0.1, 2],
        [10, 80, 1, 0.5, 0.5, 1, 1, 4, 0.5, 1.5],
        [35, 30, 1, 0.5, 2, 2, 6, 19, 1, 3],
        [8, 50, 25, 0.05, 4, 1, 2, 7, 1, 2],
        [20, 4, 1, 1, 15, 3, 14, 38, 1, 3],
        [16, 6, 1, 1, 1, 10, 11, 48, 2, 4],
        [16, 1.5, 1, 1, 1, 10, 14, 49, 2, 4],
        [17, 0.3, 1.5, 1.5, 0.5, 0.1, 0.1, 0.4, 76, 2],
        [28, 20, 3, 2, 3, 2, 7, 21, 2, 12],
    ]
)


def transitions_of(texts: list[tuple[Numbers, Numbers]]) -> Numbers:
    """The chance of each character after each other, from texts given as labels and where words start."""
    pairs = np.zeros((len(ALPHABET), len(ALPHABET)))
    for labels, starts in texts:
        np.add.at(pairs, (np.where(starts, _BLANK, np.roll(labels, 1)), labels), 1)
        pairs[:, _BLANK] += np.bincount(labels[np.roll(starts, -1)], minlength=len(ALPHABET))
    kinds = _USUAL + _IS_KIND.T @ pairs @ _IS_KIND
    # The texts do not show how often a blank follows a blank, so that keeps its usual share.
    kinds[_BLANK, _BLANK] = _USUAL[_BLANK, _BLANK] * kinds[_BLANK].sum() / _USUAL[_BLANK].sum()
    counts = np.where(_KIND_OF == _DIGIT, 1, pairs.sum(axis=0) + np.where(_IS_FORTRAN, 10, 1) * 3)
    shares = counts / (counts @ _IS_KIND)[_KIND_OF]
    follows = (kinds / kinds.sum(axis=1, keepdims=True))[np.ix_(_KIND_OF, _KIND_OF)] * shares
    # A pair that was seen once may be the very misreading that is to be judged.
    letters = follows[_LETTERS].sum(axis=1, keepdims=True)
    seen = (pairs[_LETTERS] - 1).clip(min=0) + _UNSEEN_PAIRS * follows[_LETTERS] / letters
    follows[_LETTERS] = letters * seen / seen.sum(axis=1, keepdims=True)
    return np.asarray(follows)


def in_context(evidence: Numbers, unknown: Numbers, starts: Numbers, transitions: Numbers) -> Numbers:
    """The chance of each character in each cell, and last of an unknown shape, which may stand anywhere.

    `evidence` and `unknown` say how well those go with each cell taken alone.
    """
    either = evidence + unknown[:, None]
    expected = _expected(either, starts, transitions)
    expected *= _expected(either[::-1], np.roll(starts, -1)[::-1], transitions.T)[::-1]
    chances = np.column_stack([evidence * expected, unknown * expected.sum(axis=1)])
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))


def _expected(evidence: Numbers, starts: Numbers, transitions: Numbers) -> Numbers:
    """How well each character in each cell goes with the cells before it, for all words at once."""
    expected = np.tile(transitions[_BLANK], (len(starts), 1))
    goes_on = ~np.roll(starts, -1)
    cells = np.flatnonzero(starts & goes_on)
    while len(cells):
        believed = expected[cells] * evidence[cells]
        expected[cells + 1] = believed / believed.sum(axis=1, keepdims=True) @ transitions
        cells = cells[goes_on[cells + 1]] + 1
    return expected


# Weighing the shapes against the model

_SHARPNESS = (6.0, 12.0)  # the least and the most that a lead of 1 is worth, as a logarithm of odds
_FEWEST_LEADS = 100  # fewer leads cannot show the rate at which they thin out
_LEAST_USUAL = 0.02  # flawless print fits so well that a shift of half a pixel would look like another shape
_MOST_USUAL = 0.1  # twice that of the most worn real pages; what fits worse is not type
_LIKELY = 0.5  # a cell whose best reading has a smaller chance may be dirt, or unknown

# In usual residuals, as measured on real pages with a character's examples left out:
_FAMILIAR = 1.8  # a character without examples hardly ever fits another's shape better than this
NOVEL = 2.5  # here a new shape is as likely as a worn one
_DAMAGED = 4.0  # a worse fit is seldom wear
_NOVELTY_POWER = 6.0  # the odds of a new shape grow with this power of the residual

# Chances:
_MODEL_ERRS = 1e-3  # that the model misreads a well printed character as a given other one
_MODEL_GUESSES = 0.4  # that it does so between twins, such as 0 and O struck alike
_MODEL_MISSES = 3e-6  # that it gives no chance at all to a character without examples
_SAME_SLUG = 0.3  # that a character without examples looks like its twin
_OTHER_SHAPE = 3e-4  # that a character with many examples has a shape unlike them all
_UNMET = 0.02  # that a character occurs although the model has not met it so far
_UNKNOWN = 2e-6  # that a new shape is no character, although the model is sure of one


class Scale(NamedTuple):
    usual: float  # the median residual of a cell with its own character
    sharpness: float  # what a lead of 1 is worth, as a logarithm of odds


def scale_of(residuals: Numbers) -> Scale:
    best = residuals.min(axis=1)
    second = np.where(residuals > best[:, None], residuals, np.inf).min(axis=1)  # not that of the best's twin
    if not np.isfinite(best).any():
        return Scale(_LEAST_USUAL, _SHARPNESS[0])
    usual = float(np.clip(np.median(best[np.isfinite(best)]), _LEAST_USUAL, _MOST_USUAL))
    known = np.isfinite(second) & (best < NOVEL * usual)
    if known.sum() < _FEWEST_LEADS:
        return Scale(usual, _SHARPNESS[0])
    hundredth, tenth = np.quantile(np.log(second[known] / best[known]), [0.01, 0.1])
    return Scale(usual, float(np.clip(2 * np.log(10) / max(tenth - hundredth, 1e-6), *_SHARPNESS)))


def evidence_of(
    lesson: Lesson, said: Numbers, residuals: Numbers, typeface: Typeface, scale: Scale
) -> tuple[Numbers, Numbers]:
    """How well each cell goes with each character, and with an unknown shape.

    `said` has the model's opinions. A cell may be a character in a shape that was learnt, or in a new one.
    """
    ratios = (residuals / scale.usual).astype(float).clip(max=1e3)
    best = ratios.min(axis=1, keepdims=True)
    opinions = np.where(lesson.shown[:, None], said, np.where(typeface.counts > 0, 1, _UNMET))
    guesses = opinions.copy()
    for pair in typeface.twins:
        if typeface.counts[pair].all() or not typeface.counts.any():
            guesses[:, pair] = np.maximum(guesses[:, pair], _MODEL_GUESSES * opinions[:, pair[::-1]])
    if not typeface.counts.any():
        opinions = guesses

    errs = np.minimum(_MODEL_ERRS * best**3, 0.1)  # the more damage, the less reliable the model
    learnt = (best / ratios) ** scale.sharpness * np.isfinite(residuals) * (guesses + errs)
    learnt[:, typeface.counts == 0] *= _SAME_SLUG

    novelty = (best / NOVEL) ** _NOVELTY_POWER / (1 + (_FAMILIAR / best) ** _NOVELTY_POWER)
    unlearnt = novelty * _unseen_shapes(lesson, best[:, 0], typeface.counts) * (opinions + _MODEL_MISSES)

    hesitation = (1 - opinions[:, 1:].max(axis=1)).clip(min=0) * np.minimum(best[:, 0] / _DAMAGED, 5) ** 4
    return learnt + unlearnt, _UNKNOWN * novelty[:, 0] * (1 + hesitation)


def _unseen_shapes(lesson: Lesson, best: Numbers, counts: Numbers) -> Numbers:
    """For each cell and character, the chance that the character may look there as no example does."""
    ink = lesson.outlines.ink
    unseen = np.tile(np.maximum(np.exp(-np.square(counts / FEWEST_EXAMPLES)), _OTHER_SHAPE), (len(best), 1))
    # A point or a dash has so little ink that what is left of it may have any shape.
    unseen[np.flatnonzero(ink < SPECK)[:, None], indices_of("-.")] = 1
    is_in_other_type = np.bincount(lesson.words, best <= _DAMAGED) == 0  # such as a heading
    unseen[is_in_other_type[lesson.words] & (ink > LARGE_SPECK)] = 1
    return np.asarray(unseen * lesson.outlines.fits)


def decided(chances: Numbers, outlines: Outlines) -> list[list[Candidate]]:
    """Each cell's readings. Where no character is likely, a little ink is dirt, and more is unknown."""
    readings = readings_of(chances, ALPHABET + UNKNOWN)
    for cell in np.flatnonzero(chances.max(axis=1) < _LIKELY).tolist():
        if outlines.ink[cell] < LARGE_SPECK and np.sort(chances[cell, 1:-1])[-2:].sum() < 1.5 * _LIKELY:
            first = Candidate(" ", float(chances[cell, 0]))
        elif chances[cell].max() < _LIKELY / 2:
            first = Candidate(UNKNOWN, float(chances[cell, -1]))
        else:
            continue
        readings[cell] = [first, *(reading for reading in readings[cell] if reading.text != first.text)]
    return readings
