"""IVOR prints the same whether or not every candidate is emulated."""

import numpy as np
import pytest

from mrca.machines.catalogue import machine_named
from mrca.programs.damrca.engine import Foresight
from tests.benchmarks import large_decks
from tests.harness import damrca_deck, run

NOISY = large_decks.table(40, 6)


def tables():
    yield "noisy", NOISY
    yield "unrelated", large_decks.table(40, 6, signal=False)
    yield "exact", np.column_stack([NOISY[:, 1] + NOISY[:, 2], NOISY[:, 1:]]).round(4)
    yield "tied", np.vstack([NOISY, NOISY[:, [0, 2, 1, 4, 3, 6, 5]]])
    yield "collinear", np.column_stack([NOISY, NOISY[:, 1] + 1e-6 * NOISY[::-1, 2]]).round(10)


TABLES = dict(tables())


@pytest.mark.parametrize("machine", ["original", "ieee", "cdc-6400", "univac-1108", "ibm-360"])
@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_the_results_are_those_of_trying_every_candidate(monkeypatch, table, machine):
    deck = damrca_deck(table.tolist(), ivor=[table.shape[1] - 1])
    foreseen = run(deck, "--machine", machine)
    monkeypatch.setattr(Foresight, "contenders", lambda self, model, candidates: candidates)
    assert "IVOR" in foreseen.out
    assert foreseen.out == run(deck, "--machine", machine).out


@pytest.mark.parametrize(("name", "count"), [("noisy", 1), ("tied", 6), ("collinear", 6)])
def test_only_a_clear_lead_in_good_equations_spares_the_others(name, count):
    y, *variables = TABLES[name].T
    data = np.array([np.ones(len(y)), *variables, y])
    foresight = Foresight(machine_named("ibm-7030"), data @ data.T)
    assert len(foresight.contenders((), [1, 2, 3, 4, 5, 6])) == count
