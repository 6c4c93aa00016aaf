"""Changing a deck: observations are taken out, repeated and reordered, and last digits moved."""

from decimal import Decimal

import pytest

from mrca.cards.files import parse_deck
from mrca.cards.options import Options
from mrca.compare.runnable import Draft, moved_by, punched_value, rearranged, runnable
from mrca.foundation.diagnostics import Place
from tests.harness import cards
from tests.random_decks import deck_of
from tests.real_data import real_study


def values(table):
    return [list(map(punched_value, row)) for row in table]


@pytest.mark.parametrize(
    "start", [[1, 2], [0, 2], [0, 0, 1, 2], [0, 1, 1, 2], [2, 0, 1], [2, 0], [2, 1, 0, 2]], ids=str
)
@pytest.mark.parametrize(
    ("program", "data"), [("da-mrca", "insects"), ("lstsqr", "cars"), ("regres", "cars"), ("nwc", "npk")]
)
def test_one_of_the_drafts_is_read_with_its_observations_in_the_order_asked(program, data, start):
    deck = runnable(parse_deck(deck_of(real_study(program, data)).encode(), "deck"), Options())
    table = next(deck.data_sets())
    order = [*start, *range(3, len(table))]
    drafts = rearranged(Draft.of(deck.deck, deck.program.fixed_columns), table, order)
    runs = [runnable(draft.deck(), deck.options) for draft in drafts]
    read = [values(next(run.data_sets())) for run in runs if run and run.sound]
    assert values(table[k] for k in order) in read


@pytest.mark.parametrize(
    ("text", "units", "unit", "moved"),
    [
        ("1.99", 1, None, "2.00"),
        (".50", -1, None, ".49"),
        ("12.", 1, None, "13."),
        ("1.5E2", 1, None, "1.6E2"),
        ("1.5", 1, Decimal("0.01"), "1.51"),
        ("   ", 1, None, "1"),
        ("ABC", 1, None, None),
    ],
)
def test_a_last_digit_is_moved_in_the_style_of_its_field(text, units, unit, moved):
    assert moved_by(Place("deck", 1, "", text, (1, len(text))), units, unit) == moved


def test_figures_after_a_form_feed_keep_their_columns_though_they_are_alike():
    job = cards("      WRITE(6,1) 2,7,7,7", "    1 FORMAT(I2/1H1,3I1)", "      END")
    listing = runnable(parse_deck(job.encode(), "deck"), Options()).listing
    assert [figure.start for figure in listing.figures_on(1)] == [1, 2, 3]
