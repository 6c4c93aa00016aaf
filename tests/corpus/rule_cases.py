"""For each rule of `diff`, a deck and a printout that it decides."""

import random
import re
from decimal import Decimal
from unittest.mock import patch

from mrca.machines.elementary import FUNCTIONS
from tests.compare.ocr_noise import by_columns, misread
from tests.corpus.cases import FOLDER, Case, scan
from tests.corpus.ink_cases import INK_CASES
from tests.harness import cards, damrca_deck, example, fields, run
from tests.random_decks import deck_of, near_misses, study, with_value
from tests.real_data import real_study

FIRST, SECOND, THIRD = (deck_of(study("lstsqr", seed)) for seed in (1, 2, 3))
ANOVA, VIRGINIA, CROSS = map(example, ("da-mrca-anova", "lstsqr-virginia", "regres-cross"))
NEARLY_SINGULAR = cards(
    "DEG 3",
    "IND 1 2  1",
    "NEW",
    *(fields(f"{30 + k}.", f"{k * k % 7 + k}.5", width=13) for k in range(9)),
    "END",
)

ROWS = [[f"{k * k % 7 + k}.25", k, k * k % 5, k**3 % 11] for k in range(1, 10)]


def listing(deck, *flags):
    return run(deck, *flags).out


def altered(deck, old, new):
    """Return the deck's listing with the first match of a pattern replaced."""
    text, count = re.subn(old, new, listing(deck), count=1)
    assert count
    return text


def missed(program, seed, kind):
    return near_misses(study(program, seed))[kind]


def read(name, kind=None):
    """Return the case of one of tesseract's readings, with the true deck or a near miss."""
    program, seed, *_ = name.rsplit("-", 3)
    deck = missed(program, int(seed), kind) if kind else deck_of(study(program, int(seed)))
    return scan(deck, (FOLDER / "studies" / f"{name}.txt").read_text())


def stray_page():
    deck = deck_of(study("da-mrca", 3))
    pages, others = (listing(one).split("\f") for one in (deck, missed("da-mrca", 3, "last digit of a y")))
    return scan(deck, "\f".join([others[4], "Some prose of the report.\n" * 200, *pages[:4]]))


def excerpt_behind_another_run():
    deck = deck_of(study("da-mrca", 2))
    return scan(
        deck, "\f".join([listing(missed("da-mrca", 2, "last digit of a y")), *listing(deck).split("\f")[3:5]])
    )


def y_from_another_zero():
    true = study("lstsqr", 8)._replace(option=-1)
    shifted = true._replace(rows=[[y + Decimal("0.1"), *xs] for y, *xs in true.rows])
    return scan(deck_of(true), misread(listing(deck_of(shifted)), 0.02))


def two_digits_of_another_machine():
    deck = deck_of(study("lstsqr", 4000))
    return scan(deck, misread(listing(deck, "--machine", "ieee"), 0.02, 4000))


def unfitted_x_from_another_zero():
    true = study("nwc", 0)
    ours, theirs = (
        deck_of(true._replace(rows=[[y, u, v + shift] for y, u, v in true.rows])) for shift in (10, 20)
    )
    return scan(ours, misread(listing(theirs), 0.02))


def some_last_digits_raised():
    generator = random.Random(3)

    def raised(match):
        return match[1] + str(int(match[2]) + (generator.random() < 0.12))

    text = re.sub(r"(?<=\.[0-9]{4})([0-9]*)([1-8])(?=[ \nE+])", raised, listing(THIRD))
    return scan(THIRD, misread(text, 0.005, 3))


def with_another_table():
    table = cards(*(fields(*(f"{(k + 3) ** 0.37 * n:.8f}" for n in (3, 7, 11)), width=16) for k in range(6)))
    return scan(ANOVA, misread(altered(ANOVA, "(?=SUMMATION MATRIX)", table), 0.02))


def initial_estimate_off():
    deck = deck_of(study("nwc", 4))
    return scan(deck.replace("        .7", "    .70001"), misread(listing(deck), 0.04, 4))


def two_y_exchanged():
    true = study("regres", 1)
    first, second = true.rows[0][0], true.rows[1][0]
    return Case(deck_of(with_value(with_value(true, 0, 0, second), 1, 0, first)), listing(deck_of(true)))


def datum_hidden_by_a_lost_function():
    """EXP(x/100) is nearly a straight line, so a unit in EXP moves the fit as much as a wrong y does."""
    true = real_study("crrel", "trees")
    ours, theirs = (
        deck_of(with_value(true, 4, 0, Decimal(y))).replace('"X(A,2)^2"', '"EXP(X(A,2)/100)"')
        for y in ("18.801", "18.802")
    )
    return Case(ours, listing(theirs))


def with_a_tiny_determinant():
    """The original's determinant underflows to zero, so it rejects the run."""
    deck = damrca_deck([[y, *(f"{x}.E-60" for x in xs)] for y, *xs in ROWS])
    printout = listing(deck)
    return Case(deck, printout[: printout.index("DETERMINANT=")] + "MATRIX FAILED TO INVERT.\n")


def with_another_library(deck, function, unit):
    """Return the deck, and its listing under a function that is up to a unit off."""
    ours, precise = FUNCTIONS[function]

    def theirs(x, *more):
        return ours(x, *more) * (1 + unit * 0.7 * (int(x * 1000) % 3 - 1))

    with patch.dict(FUNCTIONS, {function: (theirs, precise)}):
        return Case(deck, listing(deck))


RULE_CASES = {
    "stray-page": stray_page,
    "excerpt-agrees": excerpt_behind_another_run,
    "nothing-printed": lambda: scan("      X = (\n      END\n", listing(CROSS)),
    "other-version": lambda: Case(CROSS.replace("regres-cross", "regres"), listing(CROSS)),
    "other-machine": lambda: Case(CROSS, listing(CROSS, "--machine", "ieee")),
    "machine-favoured": two_digits_of_another_machine,
    "one-field": lambda: scan(
        missed("lstsqr", 721, "first digit of a y"), by_columns(listing(deck_of(study("lstsqr", 721))))
    ),
    "one-row": lambda: Case(missed("lstsqr", 6, "a point twice"), listing(deck_of(study("lstsqr", 6)))),
    "several-fields": two_y_exchanged,
    "departure": with_a_tiny_determinant,
    "nothing-in-common": lambda: Case(CROSS, "Dear Sir,\n"),
    "text-differs": lambda: Case(ANOVA, altered(ANOVA, "RUN ACCEPTED", "RUN REJECTED")),
    "extra-lines": lambda: Case(
        ANOVA, altered(ANOVA, "CHECK ERROR", "MATRIX FAILED TO INVERT.\nCHECK ERROR")
    ),
    "missing-lines": lambda: Case(ANOVA, altered(ANOVA, "CHISQUARE COULD NOT BE COMPUTED\n", "")),
    "copy-goes-on": lambda: Case(FIRST + SECOND, listing(FIRST + SECOND + THIRD)),
    **INK_CASES,
    "run-absent": lambda: scan(CROSS, re.sub("[A-Z]{2,}", "", listing(example("nwc-cost")))),
    "exponents-turned": lambda: scan(ANOVA, listing(ANOVA).replace("E+", "E-")),
    "pages-run-on": lambda: scan(FIRST + SECOND, listing(FIRST)),
    "column-offset": y_from_another_zero,
    "column-scale": lambda: scan(
        missed("lstsqr", 408, "every y times ten"), misread(listing(deck_of(study("lstsqr", 408))), 0.15)
    ),
    "high-odds": lambda: read("regres-700-good-blocks", "two points exchanged"),
    "other-results": lambda: scan(
        missed("crrel", 1, "last digit of a y"), misread(listing(deck_of(study("crrel", 1))), 0.02)
    ),
    "signs-gained": lambda: read("regres-cross-700-good-blocks", "every y negated"),
    "data-positive": lambda: read("da-mrca-700-good-blocks", "the other x negated"),
    "possible-offset": unfitted_x_from_another_zero,
    "sizes-unseen": lambda: scan(THIRD, re.sub(r"E[-+][0-9]+|\.", "", listing(THIRD))),
    "signs-unseen": lambda: scan(THIRD, re.sub(r"(?<![E0-9])-", " ", listing(THIRD))),
    "lone-coefficient": lambda: read("regres-cross-703-worn-blocks", "the other x negated"),
    "raised-odds": lambda: read("da-mrca-700-good-blocks"),
    "last-digits": some_last_digits_raised,
    "other-words": lambda: read("lstsqr-702-poor-lines"),
    "failure-message": lambda: scan(ANOVA, altered(ANOVA, "SUMMATION MATRIX", "SUMMATION FAILED")),
    "stray-figures": with_another_table,
    "rows-moved": lambda: scan(
        missed("nwc", 2, "two points exchanged"), by_columns(listing(deck_of(study("nwc", 2))))
    ),
    "flawless-text-differs": lambda: scan(VIRGINIA, altered(VIRGINIA, "21.6905373386", "21.6905873386")),
    "job-goes-on": lambda: scan(FIRST + SECOND, misread(listing(FIRST + SECOND + THIRD), 0.01)),
    "job-began-earlier": lambda: Case(SECOND + THIRD, listing(FIRST + SECOND + THIRD)),
    "function-too-vague": lambda: with_another_library(NEARLY_SINGULAR, "log", 2.0**-46),
    "allowance-too-wide": datum_hidden_by_a_lost_function,
    "field-favoured": initial_estimate_off,
    "echo-differs": lambda: read("nwc-701-worn-lines", "last digit of the other x"),
    "deck-errors": lambda: Case(CROSS + " $NAM1 LN = X $\n", listing(CROSS)),
    "function-allowed": lambda: with_another_library(
        VIRGINIA.replace("NEW", "IND 1 2  1\nNEW", 1), "log", 2.0**-46
    ),
    "copy-agrees": lambda: Case(CROSS, listing(CROSS)),
    "hidden-minus": lambda: scan(
        example("regres-plain"), altered(example("regres-plain"), r"-\.599952072", "-599952072")
    ),
    "only-noise": lambda: scan(CROSS, misread(listing(CROSS), 0.02)),
    "scan-agrees": lambda: scan(CROSS, listing(CROSS)),
    "few-digits": lambda: scan(THIRD, listing(THIRD).partition("DVE")[0]),
}
