"""Only the guilty card is blamed: also at a page break, among equal rows, and where rows are numbered."""

import re
from difflib import SequenceMatcher

import pytest

from mrca.compare.evidence.figures import EchoedField
from mrca.compare.evidence.reruns import Trial
from mrca.foundation.diagnostics import Place
from tests.corpus.cases import Case
from tests.corpus.outcomes import diff
from tests.harness import command, run
from tests.random_decks import deck_of
from tests.real_data import real_study

STUDIES = [
    ("da-mrca", "insects"),
    ("lstsqr", "cars"),
    ("lstsqr", "insects"),
    ("regres", "cars"),
    ("nwc", "npk"),
    ("nwc-basic", "npk"),
]


def deck_with(study, rows, data_option=0):
    """`deck_of` would choose DA-MRCA's form of printing the data by their number."""
    return re.sub("(?<=  011).(?=00 30)", str(data_option), deck_of(study._replace(rows=rows)))


def suspects(deck, true_deck, *flags):
    found = diff(Case(deck, run(true_deck).out, flags))
    assert found["verdict"] == "different"
    return found["suspects"]


def unpaired(deck, true_deck, counts, *flags):
    """Leave out the field that counts the points, which is guilty too."""
    return [
        s for s in suspects(deck, true_deck, *flags) if {s["deck"], s["archived"]} != set(map(str, counts))
    ]


@pytest.mark.parametrize("turn", [0, 16, -1])
@pytest.mark.parametrize(("program", "data"), STUDIES)
def test_a_card_that_one_side_lacks(program, data, turn):
    study = real_study(program, data)
    rows, k = study.rows, turn % len(study.rows)
    counts = len(rows), len(rows) - 1
    longer, shorter = deck_with(study, rows), deck_with(study, rows[:k] + rows[k + 1 :])
    (surplus,) = unpaired(longer, shorter, counts)
    assert surplus["archived"] is None
    assert {str(rows[k][0]), str(rows[k][1])} & set(re.findall("[0-9.]+", surplus["card_text"]))
    (lost,) = unpaired(shorter, longer, counts)
    assert lost["deck"] is None
    if program in ("da-mrca", "lstsqr"):
        changes = SequenceMatcher(None, longer.split("\n"), shorter.split("\n"), False).get_opcodes()
        card = next(change[1] + 1 for change in changes if change[0] == "delete")
        assert surplus["card_text"] == longer.split("\n")[card - 1]
        assert abs(lost["card"] - card) <= 1


@pytest.mark.parametrize("flags", [(), ("--scan",)])
@pytest.mark.parametrize(("program", "data", "card"), [("lstsqr", "cars", 15), ("da-mrca", "insects", 14)])
def test_the_rows_that_change_their_page_or_number_are_innocent(program, data, card, flags):
    study = real_study(program, data)
    true_deck = deck_with(study, study.rows[:10] + study.rows[11:])
    assert [s["card"] for s in suspects(deck_with(study, study.rows), true_deck, *flags)] == [card]


def test_results_choose_between_rows_that_echo_the_same_y():
    study = real_study("regres", "cars")
    rows = [[study.rows[0][0], *row[1:]] if k in (5, 6) else row for k, row in enumerate(study.rows)]
    deck = deck_with(study, rows)
    cards = [unpaired(deck, deck_with(study, rows[:k] + rows[k + 1 :]), (49, 50))[0]["card"] for k in (5, 6)]
    assert cards[1] == cards[0] + 1


def test_two_lost_cards_and_a_wrong_digit_are_three_suspects():
    study = real_study("lstsqr", "cars")
    rows = [[y + (k == 40), *xs] for k, (y, *xs) in enumerate(study.rows)]
    found = suspects(deck_with(study, rows), deck_with(study, study.rows[:3] + study.rows[5:]))
    assert sorted(suspect["card"] for suspect in found) == [8, 9, 45]


def test_data_in_another_format_blame_only_the_option():
    study = real_study("da-mrca", "npk")
    found = suspects(deck_with(study, study.rows, 1), deck_with(study, study.rows, 0))
    assert [suspect["label"] for suspect in found] == ["NDPO"]


def test_a_lost_row_of_zeros_is_named_though_it_has_fewer_digits_than_its_neighbours():
    study = real_study("lstsqr", "cars")
    rows = [*study.rows[:5], [0 * value for value in study.rows[0]], *study.rows[5:]]
    (lost,) = unpaired(deck_with(study, study.rows), deck_with(study, rows), (50, 51))
    assert lost["archived"].startswith("0. 0. ")


def test_the_report_names_five_suspects_and_counts_the_rest(tmp_path):
    study = real_study("lstsqr", "cars")
    rows = [[y + (k % 7 == 1), *xs] for k, (y, *xs) in enumerate(study.rows)]  # seven of the fifty
    (printout := tmp_path / "printout.lst").write_text(run(deck_with(study, study.rows)).out)
    report = command("diff", "-", printout, stdin=deck_with(study, rows)).out
    assert len(re.findall(r"(?m)^  card \d+", report)) == 5
    assert "\n  2 more suspects; --all lists them\n" in report


@pytest.mark.parametrize(("text", "columns"), [("DEG 3", (1, 5)), ("", (1, 1))])
def test_a_suspect_without_a_field_is_the_whole_card(text, columns):
    field = EchoedField(Place("deck", 4, "", text), "degree", text, "DEG 2", None)
    assert Trial(field, None).suspect().columns == columns
