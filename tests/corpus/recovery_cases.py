"""For each pass of `recover`, a case that needs it; and for each check, a case on which it remarks."""

import random

from tests.compare.ocr_noise import misread
from tests.corpus.cases import FOLDER, Case, scan
from tests.corpus.rule_cases import (
    FIRST,
    SECOND,
    listing,
    missed,
    read,
)
from tests.harness import cards, example
from tests.random_decks import deck_of, study
from tests.recovery.damage import damaged_decks

FIT = deck_of(study("lstsqr", 30))
TWO_FITS = FIT + cards("DEG 3", "OLD")
LOGARITHMS = FIT.replace("NEW", "IND 1 2  1\nDEP 2 2  1\nNEW")
IMPLIED = cards(
    f"{'FMT':40}(F5.2,F6.2)",
    "NEW",
    *(f"{k * 137 % 800 + 100:5}{k * 2711 % 7000 + 1000:6}" for k in range(9)),
    "END",
)
ONE_RUN = deck_of(study("da-mrca", 30))
WITH_A_RERUN = ONE_RUN.replace(" 2 1  0", " 2 1  1", 1) + "0001\n"
SYNTHETIC_POINTS = cards(*(f"{u:22}{v:10}" for u, v in ((2.4, 3.5), (2.5, 4.1), (2.6, 4.5))))
WITH_PREDICTIONS = ONE_RUN.replace(" 2 1  0  0", " 2 1  0  3").replace(" 1 2\n", " 1 2\n" + SYNTHETIC_POINTS)
NAMELIST, PLAIN = map(example, ("regres-namelist", "regres-plain"))


def without(deck, card):
    lines = deck.splitlines()
    del lines[card if isinstance(card, int) else lines.index(card)]
    return cards(*lines)


def smudged(deck, card):
    lines = deck.splitlines()
    lines[card] = lines[card][:-3] + "???"
    return cards(*lines)


def exchanged(deck, a, b):
    lines = deck.splitlines()
    lines[a], lines[b] = lines[b], lines[a]
    return cards(*lines)


def dropped(deck, first, last):
    """Return the case of a numbered deck whose cards from `first` to `last` have been shuffled."""
    lines = [f"{card:72}JOB{10 * k:05d}" for k, card in enumerate(deck.splitlines(), 1)]
    lines[first:last] = random.Random(1).sample(lines[first:last], len(lines[first:last]))
    return Case(cards(*lines), listing(deck))


def one_fault(true, deck):
    return Case(deck, listing(true), mended=true)


def replaced(deck, old, new):
    assert old in deck
    return Case(deck.replace(old, new), listing(deck))


def damaged(program, seed, kind, noise=0):
    true = study(program, seed)
    deck, flags = damaged_decks(true, seed)[kind]
    text = listing(deck_of(true), *flags)
    return scan(deck, misread(text, noise, seed)) if noise else Case(deck, text)


def sound(deck):
    return Case(deck, listing(deck))


def line_fit(ys, terms):
    rows = (f"{y},{x}" for y, x in zip(ys, (2, 4, 5, 7, 8, 10), strict=True))
    return cards("Y", "N", 2, "A", *rows, "K0", "N", "N", "K1", "N", len(terms), 1, *terms, "Y", "N", "K6")


LINE = line_fit([4, 9, 6, 15, 17, 21], ['"X(A,2)"'])


def two_data_misread():
    true = study("nwc", 24)
    text = listing(deck_of(true))
    for row, column in ((2, 0), (6, 1)):
        digits = str(true.rows[row][column])
        assert digits in text
        text = text.replace(digits, digits[:-1] + str((int(digits[-1]) + 5) % 10), 1)
    return scan(None, misread(text, 0.005))


def two_signs_lost():
    """A negative x cannot be raised to a power, so the run fails after it has echoed the data."""
    true = study("nwc", 11)
    rows = [[y, -u if k in (2, 5) else u, v] for k, (y, u, v) in enumerate(true.rows)]
    return Case(deck_of(true._replace(rows=rows)), listing(deck_of(true)))


def rendered(program, deck):
    folder = FOLDER / "rendered" / program
    return scan((folder / f"{deck}.deck").read_text(), (folder / "good.txt").read_text())


PASS_CASES = {
    "stand-in": lambda: one_fault(FIT, smudged(FIT, 7)),
    "missing-values": lambda: one_fault(PLAIN, without(PLAIN, 7)),
    "echo-before-error": two_signs_lost,
    "restart-sorted": lambda: dropped(deck_of(study("nwc", 4)), 3, None),
    "restart-lost-card": lambda: damaged("nwc", 720, "a lost card"),
    "variant": lambda: Case(
        deck_of(study("regres", 15)), listing(deck_of(study("regres", 15)), "--program", "regres-cross")
    ),
    "sequence": lambda: dropped(without(deck_of(study("regres", 15)), 0), 3, 10),
    "format": lambda: one_fault(IMPLIED, IMPLIED.replace("F6.2", "F6.1")),
    "rows": lambda: damaged("lstsqr", 720, "a lost card"),
    "shifted-card": lambda: damaged("lstsqr", 720, "a shifted field"),
    "echo": lambda: damaged("lstsqr", 720, "three wrong digits"),
    "longer-echo": lambda: scan(
        deck_of(study("nwc", 4)),
        misread(listing(deck_of(study("nwc", 4)).replace("        .7", "      .735")), 0.02),
    ),
    "inverse-function": lambda: one_fault(LOGARITHMS, without(LOGARITHMS, 9)),
    "guesses": lambda: Case(None, listing(deck_of(study("nwc", 23)).replace(" .001", "   .1"))),
    "machine": lambda: damaged("lstsqr", 720, "another machine"),
    "whole-variable": lambda: Case(
        missed("crrel", 13, "every y times ten"), listing(deck_of(study("crrel", 13)))
    ),
    "afresh": lambda: damaged("regres", 1002, "another machine", 0.02),
    "surplus-cards": lambda: Case(WITH_A_RERUN, listing(ONE_RUN)),
    "spare-card": lambda: one_fault(FIT, without(FIT, "NEW")),
    "likeliest-data": lambda: replaced(LINE, "\n6,5", "\n8,5"),
    "newton": lambda: read("nwc-701-worn-lines")._replace(ours=None),
    "whole-errors": two_data_misread,
    "every-slip": lambda: damaged("crrel", 11, "a shifted field"),
    "every-slip-unmended": lambda: Case(
        exchanged(deck_of(study("nwc", 4)), 1, 2), listing(deck_of(study("nwc", 4)))
    ),
    "row-order": lambda: damaged("nwc", 720, "cards out of order", 0.02),
    "shortest-data": lambda: Case(None, listing(deck_of(study("lstsqr", 28)), "--machine", "univac-1108")),
    "usual-decimals": lambda: damaged("nwc-basic", 3000, "cards out of order", 0.02),
    "restate": lambda: damaged("regres", 720, "cards out of order"),
    "move-new-card": lambda: one_fault(WITH_PREDICTIONS, without(WITH_PREDICTIONS, 4)),
    "undo": lambda: damaged("nwc-basic", 720, "a lost card", 0.02),
    "renumber": lambda: Case(without(dropped(without(FIT, 0), 0, 0).ours, 6), listing(without(FIT, 0))),
}
CHECK_CASES = {
    "other-deck": lambda: Case(FIRST, listing(SECOND)),
    "echo-only": lambda: Case(
        missed("nwc", 16, "last digit of the other x"), listing(deck_of(study("nwc", 16)))
    ),
    "other-order": lambda: Case(exchanged(LINE, 3, 4), listing(LINE)),
    "neighbouring-value": lambda: replaced(
        line_fit([4, 9, "6.12345678", 15, 17, 21], ['"X(A,2)"']), "678", "671"
    ),
    "wide-allowance": lambda: replaced(LINE, "\n6,5", "\n8,5")._replace(flags=("--rtol", 0.1)),
    "other-slip": lambda: replaced(LINE, "\n6,5", "\n8,5"),
    "other-sign": lambda: rendered("regres", "sign"),
    "option-echo": lambda: scan(WITH_A_RERUN, misread(listing(ONE_RUN), 0.01)),
    "further-runs": lambda: Case(PLAIN, listing(PLAIN) + "\f" + listing(NAMELIST)),
    "faint-sign": lambda: damaged("regres", 720, "a wrong digit", 0.02),
    "unfitted-change": lambda: damaged("nwc", 720, "a lost card"),
    "unechoed-change": lambda: Case(without(FIT, "NEW"), listing(FIT)),
    "variables": lambda: sound(deck_of(study("nwc", 4))),
    "unechoed-order": lambda: sound(LINE),
    "idle-cards": lambda: sound(LINE),
    "repeat-count": lambda: sound(NAMELIST),
    "scanned-words": lambda: scan(None, listing(FIRST)),
    "absent-runs": lambda: scan(
        example("da-mrca-anova"), "\f".join(listing(example("da-mrca-anova")).split("\f")[:5])
    ),
}
