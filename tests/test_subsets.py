import shutil
import subprocess
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from tests.benchmarks import large_decks
from tests.harness import EXAMPLES, command, damrca_deck, edited, example, results
from tests.oracles import fit_of


def sizes(deck):
    return command("subsets", "-", "--format", "json", stdin=deck).json()["problems"][0]["sizes"]


@pytest.mark.parametrize(
    ("seed", "variables"), [(1, 1), (2, 2), (3, 3), *((seed, 9) for seed in range(4, 16))]
)
def test_against_brute_force(seed, variables):
    random = np.random.default_rng(seed)
    rows = large_decks.table(14, variables, seed, signal=seed % 2)
    rows[:, 1:] = np.round(rows[:, 1:] @ random.normal(size=(variables, variables)), 3)

    def error(model):
        return np.linalg.lstsq(np.column_stack([np.ones(14), rows[:, model]]), rows[:, 0], rcond=None)[1][0]

    expected = [
        list(min(combinations(range(1, variables + 1), size), key=error)) for size in range(1, variables + 1)
    ]
    assert [size["best"]["variables"] for size in sizes(damrca_deck(rows.tolist()))] == expected


def test_powers_too_ill_conditioned_for_doubles():
    rows = [line.split() for line in example("da-mrca-uncoded").splitlines()[4:13]]
    rows = [[y, *(Fraction(x) ** power for power in range(1, 9))] for y, x in rows]
    for size in sizes(example("da-mrca-uncoded"))[1::2]:
        best = min(
            combinations(range(1, 9), size["size"]),
            key=lambda model: fit_of(rows, model).error_sum_of_squares,
        )
        assert size["best"]["variables"] == list(best)
        assert size["best"]["error_sum_of_squares"] == pytest.approx(fit_of(rows, best).error_sum_of_squares)


def test_dependent_variables_end_the_table_at_the_rank():
    rows = [[y, a, b, round(a + b, 4), 7] for y, a, b in large_decks.table(10, 2).tolist()]
    found = sizes(damrca_deck(rows))
    assert len(found) == 2
    assert found[1]["best"]["error_sum_of_squares"] == pytest.approx(
        fit_of(rows, [1, 2]).error_sum_of_squares
    )


def test_the_rankings_stand_beside_the_best():
    third = sizes(example("da-mrca-duncan"))[2]
    assert (third["ivor"]["variables"], third["bivor"]["variables"]) == ([1, 2, 6], [1, 2, 3])
    assert third["best"]["r_squared"] > third["ivor"]["r_squared"]


def test_punched_cards_run_as_reruns(tmp_path):
    punched = command("subsets", "--punch", EXAMPLES["da-mrca-duncan"]).out
    deck = edited("da-mrca-duncan", " 2 7  1", " 2 7  9", "0011011101\n", punched)
    assert [run["variables"] for run in results(deck)[0]["runs"][1:]] == [
        size["best"]["variables"] for size in sizes(deck)
    ]
    assert "best subset" in command("subsets", EXAMPLES["da-mrca-duncan"], "--punch", tmp_path / "cards").out
    assert (tmp_path / "cards").read_text() == punched


def test_another_programs_deck_is_refused():
    assert "takes a da-mrca deck" in command("subsets", EXAMPLES["nwc-cost"]).err


LEAPS = """
d <- read.csv(file("stdin")); s <- summary(leaps::regsubsets(as.matrix(d[-1]), d[[1]], nvmax = 9))
cat(format(rbind(s$adjr2, s$cp, s$bic), digits = 15))
"""


@pytest.mark.parametrize("seed", [1, 2])
def test_the_criteria_against_leaps(seed):
    if not shutil.which("Rscript") or subprocess.run(["Rscript", "-e", "library(leaps)"]).returncode:
        pytest.skip("R with leaps is not installed")
    rows = large_decks.table(20, 5, seed).tolist()
    data = "y,a,b,c,d,e\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    leaps = subprocess.run(["Rscript", "-e", LEAPS], input=data, capture_output=True, text=True, check=True)
    ours = [
        size["best"][name]
        for size in sizes(damrca_deck(rows))
        for name in ("adjusted_r_squared", "cp", "bic")
    ]
    assert ours == pytest.approx(list(map(float, leaps.stdout.split())), rel=1e-8)


def test_an_exact_fit_has_no_cp_or_bic():
    best = sizes(damrca_deck([[2 * a + b, a, b] for a, b in ((1, 5), (2, 3), (3, 8), (4, 1), (5, 2))]))[1][
        "best"
    ]
    assert (best["adjusted_r_squared"], best["cp"], best["bic"]) == (1, None, None)
