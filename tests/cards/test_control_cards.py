"""The table of control cards is all that needs to know a site's card."""

import pytest

from mrca.cards import control_cards
from mrca.cards.control_cards import Role, System, matcher, operand, site_of
from mrca.cards.deck import job_source
from mrca.cards.files import holdings, parse_deck
from mrca.media.member import OBJECT_CARD


@pytest.fixture
def add_row(monkeypatch):
    def add(*row):
        monkeypatch.setattr(control_cards, "CARDS", [*control_cards.CARDS, row])
        matcher.cache_clear()

    yield add
    matcher.cache_clear()


def _file(*cards):
    return "".join(f"{card}\n" for card in cards).encode()


def test_a_new_row_is_enough_to_end_a_job(add_row):
    data = _file("//A JOB", "//GO.SYSIN DD *", "1 2", "$HALT", "3 4")
    assert [found.content.cards for found in holdings(data, "jobs")] == [["1 2", "$HALT", "3 4"]]
    add_row(System.JCL, r"\$HALT\b", Role.DIVIDES | Role.ENDS_JOB)
    assert [found.content.cards for found in holdings(data, "jobs")] == [["1 2"], ["3 4"]]


def test_a_new_row_is_enough_to_mark_a_tools_input(add_row):
    data = _file("// JOB A", "// EXEC BINDER", " PHASE A", "// EXEC", "1 2")
    assert len(holdings(data, "job")) == 2
    add_row(System.DOS, r"// +EXEC +BINDER\b", Role.FEEDS_A_TOOL)
    assert parse_deck(data, "job").cards == ["1 2"]


@pytest.mark.parametrize(
    ("control", "site"),
    [("@XQT", "univac-1108"), ("//GO.SYSIN DD *", "ibm-360"), ("T        SUBTYPE,BIN", "ibm-7030")],
)
def test_the_end_of_the_card_images_is_no_data_card_at_any_site(control, site):
    deck = parse_deck(_file(control, "1 2", "~"), "job")
    assert (deck.cards, job_source(deck).site) == (["1 2"], site)


def test_an_object_deck_is_taken_off_without_any_other_control_card():
    assert parse_deck(_file(OBJECT_CARD, "1 2", "3 4"), "job").cards == ["1 2", "3 4"]


def test_a_plain_deck_shows_no_site():
    assert site_of(["A TITLE", "1 2", "~"]) is None


@pytest.mark.parametrize(
    ("card", "name"),
    [
        ("@ELT,I FILE.DATA", "FILE.DATA"),
        ("@DATA,I FILE.", "FILE"),
        ("./ ADD NAME=A,LIST=ALL", "A"),
        ("./ ADD X", ""),
    ],
)
def test_a_members_name_is_its_cards_operand(card, name):
    assert operand(card, Role.STARTS_MEMBER) == name


def test_every_role_has_a_card():
    assert all(any(role & roles for _, _, roles in control_cards.CARDS) for role in Role)
