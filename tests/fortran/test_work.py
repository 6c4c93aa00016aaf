"""The limits on a program's work, made small."""

import pytest

from mrca.cards.files import parse_deck
from mrca.cards.options import Options
from mrca.cli.terminal import Terminal
from mrca.compare.runnable import RunnableDeck
from mrca.execution.pipeline import prepare
from mrca.fortran.runtime import process
from mrca.foundation import limits
from mrca.foundation.diagnostics import Report
from tests.fortran.programs import source
from tests.harness import cards, command, run


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    monkeypatch.setattr(process, "_SLICE", 700)
    for name, limit in {
        "OPERATIONS": 10**6,
        "BRIEF_OPERATIONS": 5000,
        "LEAST_RERUN_OPERATIONS": 2000,
    }.items():
        monkeypatch.setattr(limits, name, limit)


def counting(last):
    """A job that counts up to the number on its card, which takes for ever if that is negative."""
    loop = "2 K=K+1", "IF(K.NE.N) GO TO 2"
    return source("1 FORMAT(I9)", "READ 1,N", "K=0", *loop, "PRINT 1,K", "END") + cards(f"{last:9}")


def first_run(last):
    return RunnableDeck(parse_deck(counting(last).encode(), "job"), Options(), Report())


def with_last(first, last):
    ((field,),) = next(first.data_sets())
    return first.with_fields({field.at(1, 9): str(last)})


def test_an_endless_loop_ends_at_the_limit():
    assert "the limit of 1,000,000 operations" in run(counting(-1)).err


def test_only_a_long_run_reports_progress():
    def reports(last):
        heard = []
        deck = parse_deck(counting(last).encode(), "job")
        execution = prepare(deck, Options(), Report(), lambda *step: heard.append(step))
        assert [result.ending for result in execution.results()] == ["finished"]
        return len(heard)

    assert reports(2) == 0 < reports(1000) < reports(2000)


@pytest.mark.parametrize("name", ["run", "diff"])
def test_the_terminal_is_told_of_the_progress(name, tmp_path, monkeypatch):
    tasks = set()
    monkeypatch.setattr(Terminal, "progress", lambda _, task, *counts: tasks.add(task))
    (printout := tmp_path / "old.lst").write_text("    1000\n")
    command(name, "-", *([printout] if name == "diff" else []), stdin=counting(1000))
    assert any("operations" in task for task in tasks)


def test_a_batch_has_a_lower_limit_and_goes_on(tmp_path):
    (decks := tmp_path / "decks").mkdir()
    for name, last in {"long": 2000, "short": 2}.items():
        (decks / f"{name}.deck").write_text(counting(last))
    assert command("run", decks / "long.deck").status == 0
    assert command("batch", decks, "-o", tmp_path / "out", "--jobs", 1).status == 1
    assert "5,000 operations; if it is no endless loop, `mrca run`" in (tmp_path / "out/long.log").read_text()
    assert (tmp_path / "out/short.lst").read_text().split() == ["2"]
    assert command("batch", decks, "-o", tmp_path / "out", "--jobs", 1, "--no-limits").status == 0


def test_a_further_run_may_do_a_multiple_of_the_first_runs_work():
    first = first_run(500)
    assert [with_last(first, last).sound for last in (4000, 6000)] == [True, False]
    assert not with_last(with_last(first, 4000), 6000).sound


def test_an_endless_first_run_is_not_repeated_at_length():
    first = first_run(-1)
    assert [with_last(first, last).sound for last in (10, 1000)] == [True, False]
