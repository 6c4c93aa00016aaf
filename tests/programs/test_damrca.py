import math
import re

import numpy as np
import pytest
from scipy import stats

from tests.benchmarks import large_decks
from tests.harness import cards, case, command, damrca_deck, edited, example, results, run
from tests.oracles import fit_of

DUNCAN = example("da-mrca-duncan")
NOISY = large_decks.table(40, 5).tolist()


def digits_and_f(runs):
    return [(r["digits"], round(r["statistics"]["deletion_f"], 3)) for r in runs]


def test_the_printed_selections_and_f_values():
    """DA-MRCA's sample printout, final comprehensive table."""
    (result,) = results(DUNCAN)
    assert digits_and_f(result["runs"][1:]) == [("0011011101", 11.211)]
    assert digits_and_f(result["ivor"]["steps"]) == [
        *[("0101111111", 4.122), ("0001111111", 3.384), ("0001110111", 1.837), ("0001110110", 1.471)]
    ]
    assert digits_and_f(result["bivor"]["steps"]) == [
        *[("0000000010", 0.270), ("0000000110", 0.503), ("0000001110", 1.182), ("0000001111", 1.764)],
        *[("0000101111", 1.783), ("0000111111", 2.038), ("0001111111", 3.384), ("0101111111", 4.122)],
    ]


@pytest.mark.parametrize("machine", ["original", "ieee", "precise"])
def test_rankings_against_exhaustive_refitting(machine):
    (result,) = results(damrca_deck(NOISY, ivor=[2, 3], bivor=[2, 3]), machine=machine)

    def error(model):
        return fit_of(NOISY, model).error_sum_of_squares

    model, expected = [], []
    for group in ([1, 2], [1, 2], [3, 4, 5], [3, 4, 5]):
        model = min((sorted([*model, k]) for k in group if k not in model), key=error)
        expected.append(model)
    assert [step["variables"] for step in result["ivor"]["steps"]] == expected
    model, expected = [1, 2, 3, 4, 5], []
    for group in ([3, 4, 5], [3, 4, 5], [3, 4, 5], [1, 2]):
        model = min(([j for j in model if j != k] for k in group if k in model), key=error)
        expected.append(model)
    assert [step["variables"] for step in result["bivor"]["steps"]] == expected
    for step in result["bivor"]["steps"]:
        assert step["coefficients"] == pytest.approx(fit_of(NOISY, step["variables"]).coefficients, rel=1e-10)


def test_unbalanced_analysis_of_variance():
    rows = [list(map(float, line.split())) for line in example("da-mrca-anova").splitlines()[3:19]]
    rows = [[*row, row[1] * row[2], row[1] * row[3]] for row in rows]
    (result,) = results(example("da-mrca-anova"))
    within = fit_of(rows, range(1, 6)).error_sum_of_squares
    for rerun, kept in zip(result["runs"][1:], ([1, 2, 3], [2, 3], [1]), strict=True):
        f = (fit_of(rows, kept).error_sum_of_squares - within) / (5 - len(kept)) / (within / 10)
        assert rerun["statistics"]["deletion_f"] == pytest.approx(f, rel=1e-9)


def test_chi_square_with_merged_intervals():
    rows = large_decks.table(200, 1)
    residuals = results(damrca_deck(rows.tolist()))[0]["runs"][0]["residuals"]
    errors = rows[:, 0] - np.polyval(np.polyfit(rows[:, 1], rows[:, 0], 1), rows[:, 1])
    counts, edges = np.histogram(errors, 30)
    assert residuals["frequencies"] == counts.tolist()
    ends = [0, *(group["last_interval"] for group in residuals["groups"])]
    cumulative = [0, *stats.norm.cdf(edges[ends[1:-1]], scale=math.sqrt(errors @ errors / 198)), 1]
    expected, observed = 200 * np.diff(cumulative), np.add.reduceat(counts, ends[:-1])
    assert expected.min() > 5
    assert len(expected) < 30
    assert residuals["chi_square"] == pytest.approx(stats.chisquare(observed, expected).statistic)
    assert residuals["degrees_of_freedom"] == len(expected) - 4


@pytest.mark.parametrize(("option", "extra"), [("1", 0), ("0", 1)])
def test_prediction_standard_deviations(option, extra):
    deck = edited("da-mrca-duncan", "211103", f"2{option}1103", "0011011101", "0001111111")
    rows = np.array([line.split() for line in DUNCAN.splitlines()[10:30]], dtype=float)
    design, point = np.column_stack([np.ones(20), rows[:, 1:]]), np.array([1, 0.26, 450])
    variance = fit_of(rows.tolist(), [1, 2]).error_sum_of_squares / 17
    expected = math.sqrt(variance * (extra + point @ np.linalg.solve(design.T @ design, point)))
    assert results(deck)[0]["runs"][1]["predictions"]["standard_deviations"][-1] == pytest.approx(expected)


def test_the_dependency_of_section_vii_2_b():
    """x2 = x1 squared - 2 x1 - 2 at these four values."""
    rows = [
        [y, x1, x2]
        for y, (x1, x2) in zip(
            [3, 1, 4, 1.5, 5, 9, 2, 6], [(-1, 1), (0, -2), (2, -2), (3, 1)] * 2, strict=True
        )
    ]
    (result,) = results(damrca_deck(rows, products=[(1, 1)], bivor=[3]), machine="precise")
    assert result["runs"][0]["failure"] == "not inverted"
    accepted = next(step for step in result["bivor"]["steps"] if "statistics" in step)
    assert accepted["variables"] == [1, 2]
    assert accepted["coefficients"] == pytest.approx(fit_of(rows, [1, 2]).coefficients)


def test_a_perfect_fit_ends_ivor():
    rows = [[1 + 2 * a, a, b, c, d] for _, a, b, c, d in np.round(large_decks.table(12, 4) * 10).tolist()]
    deck = damrca_deck(rows, ivor=[4])
    assert "PERFECT FIT.IVS= 00011" in run(deck, "--machine", "precise").out
    assert results(deck, machine="precise")[0]["runs"][0]["statistics"]["error_sum_of_squares"] == 0


def test_no_error_degrees_of_freedom():
    statistics = results(damrca_deck(NOISY[:6]))[0]["runs"][0]["statistics"]
    assert (statistics["error_degrees_of_freedom"], statistics["residual_standard_deviation"]) == (0, 0)
    assert statistics["f"] is None


MESSAGES = {
    "not inverted": "MATRIX FAILED TO INVERT.",
    "negative r squared": "THE SQUARE OF THE CORRELATION COEFFICIENT IS NEGATIVE.",
    "negative variance": "VARIANCE IS NEGATIVE.",
    "negative diagonal": "AN ELEMENT OF THE MAIN DIAGONAL OF THE INVERSE MATRIX IS NEGATIVE.",
    "identity": ".RUN REJECTED.",
}


def first_failed_test(result):
    """From the printed sums, inverse and solution, in the order of section VI.2."""
    main, sums = result["runs"][0], np.array(result["sums"])
    if main["inverse"] is None:
        return "not inverted"
    error = sums[-1, -1] - np.dot(main["coefficients"], sums[:-1, -1])
    tests = {
        "negative r squared": error > sums[-1, -1] - sums[0, -1] ** 2 / sums[0, 0],
        "negative variance": error < 0,
        "negative diagonal": np.diagonal(main["inverse"]).min() < 0,
        "identity": np.abs(np.einsum("ij,ji->i", main["inverse"], sums[:-1, :-1]) - 1).max() >= 0.015,
    }
    return next((name for name, failed in tests.items() if failed), None)


@pytest.mark.parametrize(
    ("failure", "seed"),
    [
        ("not inverted", 1),
        ("identity", 4),
        ("negative diagonal", 7),
        ("negative variance", 78),
        ("negative r squared", 92),
    ],
)
def test_each_rejection(failure, seed):
    deck = ill_conditioned(seed)
    (result,) = results(deck)
    assert result["runs"][0]["failure"] == first_failed_test(result) == failure
    ran = run(deck)
    assert ran.status == 0
    assert MESSAGES[failure] in ran.out
    assert results(deck, machine="precise")[0]["runs"][0]["failure"] is None


def ill_conditioned(seed):
    random = np.random.default_rng(seed)
    rows = np.round(random.random((9, 2)) + np.array([0, 10 ** (1 + seed % 3)]), 2).tolist()
    return damrca_deck(rows, products=[(1,) * power for power in range(2, 4 + seed % 4)])


def test_a_product_of_earlier_products():
    assert results(damrca_deck([row[:2] for row in NOISY], products=[(1, 1), (2, 2, 1)]))[0]["data"][0][
        2
    ] == pytest.approx(NOISY[0][1] ** 5)


def test_ibid_ends_the_identity_checks():
    listings = [run(damrca_deck(NOISY, bivor=[5], ibid=ibid)).out for ibid in (0, 1)]
    assert [listing.count("DEVIATIONS OF ALL ELEMENTS") for listing in listings] == [5, 2]
    assert "NO IDENTITY MATRIX CHECKS WILL BE MADE" in listings[1]


def test_data_on_tape(tmp_path):
    lines = DUNCAN.replace("211103", "211113").splitlines()
    (tmp_path / "tape").write_text(cards(*lines[10:31]))
    deck = cards(*lines[:10], lines[31])
    assert results(deck, units={5: tmp_path / "tape"}) == results(DUNCAN)
    assert "--unit 5=FILE" in run(deck).err


def test_the_array_bounds_and_no_limits():
    for deck, message in (
        (large_decks.deck(60, 51), "CARD TYPE 2 IS INCORRECT"),
        (large_decks.deck(7001, 2), "TOO MANY DATA POINTS"),
    ):
        ran = run(deck)
        assert (ran.status, message in ran.out, "--no-limits" in ran.err) == (2, True, True)
        assert run(deck, "--no-limits").status == 0


def test_times_are_zero_without_the_clock():
    times = [set(re.findall(r"TOOK +(\S+)", run(DUNCAN, *flags).out)) for flags in ([], ["--clock"])]
    assert times[0] == {"0.00000000"} != times[1]


def test_the_caret_error():
    assert run(edited("da-mrca-duncan", ".256", ".25O")).err == cards(
        '<stdin>:15:13: card type 8 (data point 5), columns 13-22: "O" is not a digit (a zero?); '
        "see column 22",
        "            1159      .25O       352",
        "                ^^^^^^^^^^",
    )


@pytest.mark.parametrize(
    ("old", "new", "card", "cause"),
    [
        (" 2 7  1", " 2 X  1", 2, "not a digit"),
        ("3F10.0", "3Q10.0", 2, "bad FORMAT"),
        (" 1 2 2 ", " 1 8 2 ", 4, "X7 names X8"),
        (" 4  2  2  7", " 4  2  2  8", 5, "groups hold 10 variables"),
        ("   4  13", "  13   4", 7, "out of order"),
        ("   4  13", "   4  21", 7, "out of range"),
        ("0011011101", "1011011101", 32, "constant cannot be deleted"),
        ("       321", "   9.9E200", 12, "overflow"),
        ("99\n0011011101\n", "", 31, "card type 9 has not ended"),
    ],
)
def test_bad_input_costs_its_own_problem_only(old, new, card, cause):
    ran = run(edited("da-mrca-duncan", old, new) + example("da-mrca-anova"))
    assert ran.status == 2
    assert re.search(rf"<stdin>:{card}:.*{cause}", ran.err)
    assert ran.out.startswith("DA-MRCA ...")
    assert ran.out.endswith(run(example("da-mrca-anova")).out)


@pytest.mark.parametrize("kept", range(2, 32, 3))
def test_a_deck_cut_short(kept):
    ran = command("run", "-", stdin=cards(*DUNCAN.splitlines()[:kept]))
    assert ran.status == 2
    assert f":{kept}: the file ends after this card" in ran.err


def test_constant_y():
    ran = run(damrca_deck([[3, x] for x in range(5)]))
    assert (ran.status, "y is constant" in ran.err, "SUMMATION MATRIX" in ran.out) == (2, True, True)


def test_constant_y_is_fitted_where_round_off_gives_it_a_sum_of_squares():
    ran = run(damrca_deck([[21.4, x] for x in range(9)]))
    assert (ran.status, "y is constant, so any slope" in ran.err) == (0, True)
    assert "MATRIX INVERSION" in ran.out


def test_the_constant_alone_has_the_mean_as_every_predicted_value():
    deck = damrca_deck([[1, 1], [2, 4], [6, 5]], reruns=["01"])
    assert results(deck)[0]["runs"][1]["residuals"]["predicted"] == pytest.approx([3, 3, 3])
    assert run(deck).out.count("ITEM NUMBER PREDICTED VALUE") == 2


# Each point has a twin with the first two variables exchanged, so those two explain exactly as much.
_HALF = [[9, 4, 3, 1], [2, 1, 0, 2], [13, 6, 4, 2], [5, 0, 3, 1], [8, 2, 5, 4], [1, 1, 1, 3]]
TIED = [row for y, a, b, c in _HALF for row in ([y, a, b, c], [y, b, a, c])]


def test_ivor_gives_a_tie_to_the_later_variable():
    assert results(damrca_deck(TIED, ivor=[3]))[0]["ivor"]["steps"][0]["digits"] == "0101"


def test_an_exact_ranking_refuses_a_constant_variable():
    rows = [[y, a, b, 1947] for y, a, b, _ in np.round(large_decks.table(12, 3), 3).tolist()]
    steps = results(damrca_deck(rows, ivor=[3]), machine="precise")[0]["ivor"]["steps"]
    assert [step["failure"] for step in steps] == ["not inverted", None] * 2


def test_a_rerun_of_product_terms_alone_prints_left_over_coordinates():
    """The first rerun leaves its last point behind, and has two variables; the second has one."""
    lines = damrca_deck(TIED, products=[(1, 2)], reruns=["00011", "01110"]).splitlines()
    lines[1] = lines[1][:10] + "  2" + lines[1][13:]
    listing = run(cards(*lines[:3], "   1   5", *lines[3:])).out
    points = [[float(x) for x in rest.split()] for rest in re.findall(r"^\(  [12]\)(.*)", listing, re.M)]
    assert points[2:] == [[4, 3], [6, 4], [6, 4, 0], [6, 4]]


@pytest.mark.parametrize(
    ("machine", "nines"),
    [
        ("original", {"9999999999.999900000", "99999999.999"}),
        ("ibm-360", {"9999998976.000000000", "99999984.000"}),
    ],
)
def test_an_f_without_a_divisor_is_all_nines_as_the_machine_holds_it(machine, nines):
    deck = damrca_deck([[1, 0, 0], [3, 1, 0], [4, 0, 1]], reruns=["001"])
    assert nines <= set(run(deck, "--machine", machine).out.split())


def test_bivor_and_a_rerun_may_leave_the_constant_alone():
    deck = case("damrca-n1-bivor.deck")
    y = [float(card.split()[0]) for card in deck.splitlines()[3:-1]]
    by_hand = case("damrca-n1-bivor.deck", " 1 0  0", " 1 0  1", "99\n", "99\n01\n")
    for run_alone in (results(deck)[0]["bivor"]["steps"][0], results(by_hand)[0]["runs"][1]):
        assert run_alone["coefficients"] == pytest.approx([np.mean(y)])
        assert run_alone["statistics"]["standard_deviations"] == pytest.approx([np.std(y, ddof=1) / 12**0.5])


def test_a_tolerance_without_a_point_is_read_as_the_listing_does_with_a_warning():
    ran = run(case("damrca-n1-bivor.deck", ".15E-1", "    15"))
    assert ran.out == run(case("damrca-n1-bivor.deck")).out
    assert "TOLI2 is 0.015 by the listing's E9.3, and 0.00015 by the report's E9.5" in ran.err
