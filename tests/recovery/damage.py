"""Seeded damage to a deck, of each kind that `recover` is to mend; and listings in other notations."""

import random
import re

from tests.random_decks import deck_of, with_digit_changed, with_value

ECHOING = ("da-mrca", "lstsqr", "nwc", "nwc-basic")
IN_COLUMNS = ("da-mrca", "lstsqr", "nwc")
FITTING_ONE_X = ("lstsqr", "nwc", "nwc-basic")

_FIXED = re.compile(r"(?<!\S)(-?[0-9]*)\.([0-9]{3,})(?!\S)")
_WITH_EXPONENT = re.compile(r"(?<!\S)(-?)0?\.([0-9]{6,})E?([-+])([0-9]{2})(?!\S)")


def _without_zeros(listing, point):
    def shortened(number):
        whole, decimals = number[1], number[2].rstrip("0")
        return f"{whole}.{decimals}" if decimals else (whole if whole.strip("-") else "0") + point

    return re.sub(" +", " ", _FIXED.sub(shortened, listing))


def _as_on_a_360(number):
    sign, digits, exponents_sign, exponent = number.groups()
    return f"{sign}0.{digits}E{exponents_sign.replace('+', ' ')}{exponent}"


# Each changes how the figures are written, and none of their values.
NOTATIONS = {
    "no final zeros": lambda listing: _without_zeros(listing, "."),
    "no final zeros or points": lambda listing: _without_zeros(listing, ""),
    "0.23339E 04": lambda listing: _WITH_EXPONENT.sub(_as_on_a_360, listing),
    ".23339+04": lambda listing: _WITH_EXPONENT.sub(r"\1.\2\3\4", listing),
}


def first_rows(study, count):
    """A search takes time in proportion to the square of the number of points."""
    return study._replace(rows=study.rows[:count])


def _card_of(lines, value):
    return next(
        k for k, line in enumerate(lines) if re.search(rf"(?<![0-9.]){re.escape(str(value))}(?![0-9])", line)
    )


def damaged_decks(study, seed):
    """By kind, a damaged deck and the flags under which the study's own deck made the printout."""
    generator = random.Random(seed)
    rows, program = study.rows, study.program

    def spot():
        return generator.randrange(1, len(rows) - 1), generator.randrange(
            2 if program in FITTING_ONE_X else 3
        )

    def wrong_digit(of):
        row, column = spot()
        return with_digit_changed(of, row, column, generator.randrange(3), generator.randrange(1, 9))

    row, column = spot()
    value, lines = rows[row][column], deck_of(study).splitlines()
    text, card = str(value), _card_of(lines, value)
    decks = {
        "a wrong digit": deck_of(wrong_digit(study)),
        "two digits swapped": deck_of(
            with_value(study, row, column, type(value)(text[:-2] + text[-1] + text[-2]))
        ),
        "a lost sign": deck_of(with_value(study, row, column, -value)),
        "a wrong option": deck_of(study._replace(option=1 - study.option)),
    }
    edited = {
        "a doubled card": [*lines[: card + 1], *lines[card:]],
        "cards out of order": [*lines[:card], lines[card + 1], lines[card], *lines[card + 2 :]],
    }
    if program in IN_COLUMNS:
        edited["a shifted field"] = [*lines[:card], " " + lines[card], *lines[card + 1 :]]
    else:
        decks["a shifted field"] = deck_of(with_value(study, row, column, value.scaleb(1)))
    if program in ECHOING:
        edited["a lost card"] = lines[:card] + lines[card + 1 :]
        decks["three wrong digits"] = deck_of(wrong_digit(wrong_digit(wrong_digit(study))))
    decks |= {kind: "".join(f"{line}\n" for line in cards) for kind, cards in edited.items()}
    found = {kind: (deck, []) for kind, deck in decks.items() if deck != deck_of(study)}
    return found | {"another machine": (deck_of(study), ["--machine", "ieee"])}
