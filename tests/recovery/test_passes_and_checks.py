import re
from types import SimpleNamespace

import pytest

from mrca.cards.files import parse_deck
from mrca.cards.options import Options
from mrca.compare.findings import Tolerance
from mrca.compare.printout import Printout, lines_of
from mrca.compare.runnable import Draft
from mrca.foundation.diagnostics import no_progress
from mrca.recovery.answer import Answer
from mrca.recovery.checks import BLIND_SPOTS, DOUBTS
from mrca.recovery.evaluator import Evaluator
from mrca.recovery.passes import PASSES
from mrca.recovery.passes.finishing import restate
from tests.corpus import outcomes
from tests.corpus.recovery_cases import CHECK_CASES, LINE, NAMELIST, PASS_CASES, damaged, one_fault, replaced
from tests.harness import ROOT, run
from tests.random_decks import deck_of, study, with_digit_changed

PASS_NAMES = [name for stage in PASSES for name in stage]


@pytest.mark.parametrize("name", PASS_NAMES)
def test_each_pass_helps_to_a_deck_that_agrees(name):
    case = PASS_CASES[name]()
    ran = outcomes.recover(case, "--verbose")
    assert name in outcomes.passes_in(ran)
    if case.mended:
        assert (ran.status, ran.out, ran.err.count("agreeing figures")) == (0, case.mended, 1)
    else:
        assert outcomes.diff(case._replace(ours=ran.out))["verdict"] == "same"


@pytest.mark.parametrize("name", CHECK_CASES)
def test_each_check_remarks_on_its_case(name):
    ran = outcomes.recover(CHECK_CASES[name](), "--verbose")
    assert (f"[check {name}]" in ran.err, ran.status) == (True, int(name in DOUBTS))


def test_the_echo_is_followed_afresh():
    case = one_fault(NAMELIST, NAMELIST.replace("3.05, 2.24", "2.24, 3.05"))
    ran = outcomes.recover(case, "--verbose")
    assert (ran.status, ran.out, "afresh" in outcomes.passes_in(ran)) == (0, NAMELIST, True)


def test_an_illegible_value_that_another_slip_could_stand_for_is_doubted():
    ran = outcomes.recover(replaced(LINE, "\n15,7", "\n1?,7"), "--verbose")
    assert (ran.status, "[check other-slip]" in ran.err) == (1, True)


def test_a_rebuilt_option_that_contradicts_its_echo_is_doubted():
    """The search mends such an option where it can, so the check is given the deck directly."""
    deck = deck_of(study("nwc", 4))
    printout = run(deck.replace("        .7", "        .9")).out

    def doubts(cards):
        evaluator = evaluator_of(printout)
        attempt = evaluator.attempt(draft_of(cards))
        return [message for _, message in DOUBTS["option-echo"](Answer(evaluator, attempt, is_rebuilt=True))]

    assert doubts(deck) == ["the printout seems to echo .9 here"]
    assert doubts(deck.replace("        .7", "        .9")) == []


def evaluator_of(text):
    return Evaluator(
        Printout(list(lines_of(text, "scan"))), True, Tolerance(), Options(), 1e6, None, no_progress
    )


def draft_of(deck):
    return Draft.of(parse_deck(deck.encode(), "deck"), True)


def test_no_draft_is_tried_after_one_that_agrees_exactly():
    true = study("lstsqr", 30)
    wrong, right, later = (draft_of(deck_of(true._replace(rows=true.rows[k:]))) for k in (1, 0, 2))
    evaluator = evaluator_of(run(deck_of(true)).out)
    assert evaluator.best(evaluator.attempt(wrong), [right, later]).draft == right
    assert evaluator.tried == 2


def test_a_card_taken_out_and_another_put_in_its_place_are_restated_as_one_edit():
    true = study("lstsqr", 30)
    deck, damaged_draft = deck_of(true), draft_of(deck_of(with_digit_changed(true, 2, 0, -1)))
    edited = draft_of(deck).slots
    exchanged = [new if new in damaged_draft.slots else new._replace(origin=None) for new in edited]
    evaluator = evaluator_of(run(deck).out)
    answer = evaluator.attempt(damaged_draft.with_slots(exchanged))
    assert restate(SimpleNamespace(evaluator=evaluator), answer).draft.slots == edited != answer.draft.slots


def test_every_pass_and_check_has_one_name_and_a_case():
    assert list(PASS_CASES) == PASS_NAMES
    assert sorted(CHECK_CASES) == sorted([*DOUBTS, *BLIND_SPOTS])


def test_the_manual_lists_the_passes_and_the_checks_in_their_order():
    names = re.findall(
        r"(?m)^\|[^|`]*\| `([a-z-]+)` \| \S", (ROOT / "docs/reference/recovery.md").read_text()
    )
    assert names == [*PASS_NAMES, *DOUBTS, *BLIND_SPOTS]


def test_only_verbose_names_the_pass_of_each_change():
    case = damaged("lstsqr", 720, "a wrong digit")
    both = case._replace(ours="*MRCA --machine ibm-360\n" + case.ours)
    assert re.findall(r"after \[pass (.*)\]", outcomes.recover(both, "--verbose").err) == ["machine", "echo"]
    assert "pass" not in outcomes.recover(case).err


def test_the_tries_limit_a_search():
    ran = outcomes.recover(PASS_CASES["every-slip"](), "--verbose", "--tries", 25)
    assert (ran.status, "; 25 decks tried" in ran.err, "the 25 tries ran out" in ran.err) == (1, True, True)
