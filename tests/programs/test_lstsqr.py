import math
import re

import numpy as np
import pytest

from tests.harness import cards, edited, example, fields, results, run
from tests.oracles import least_squares

POINTS = [(0.6, 2.1), (0.8, 2.9), (0.9, 3.3), (1.1, 4.6), (1.25, 5.0), (1.4, 6.8), (1.5, 7.1)]
DATA = [fields(x, y, width=13) for x, y in POINTS]
FUNCTIONS = [
    float,
    math.log,
    math.log10,
    math.exp,
    lambda v: math.exp(-v),
    math.sin,
    math.cos,
    math.sinh,
    math.cosh,
]


def deck(*commands, data=DATA):
    return cards(*commands, "NEW", *data, "END")


@pytest.mark.parametrize("power", [-9, -1, 2, 9])
@pytest.mark.parametrize("number", range(1, 10))
def test_transformations(number, power):
    fit = results(deck(f"DEP 1 {number} {power:2d}", "IND 2 1  1"))[0]["fit"]
    y = [FUNCTIONS[number - 1](x**power) for x, _ in POINTS]
    assert fit["dependent"] == pytest.approx(y, rel=1e-10, abs=1e-300)
    assert fit["coefficients"] == pytest.approx(
        least_squares([[1, v] for _, v in POINTS], y).coefficients, rel=1e-8
    )


@pytest.mark.parametrize("machine", ["original", "ieee", "precise"])
def test_statistics_against_numpy(machine):
    fit, (x, y) = results(deck("DEG 2"), machine=machine)[0]["fit"], np.array(POINTS).T
    coefficients, inverse = np.polyfit(x, y, 2, cov="unscaled")
    variance = np.sum((y - np.polyval(coefficients, x)) ** 2) / 4
    assert np.array(fit["inverse"]) == pytest.approx(inverse[::-1, ::-1])
    assert [s["variance"] for s in fit["coefficient_spreads"]] == pytest.approx(
        variance * inverse.diagonal()[::-1]
    )
    assert fit["r_squared"] == pytest.approx(1 - 4 * variance / (6 * y.var(ddof=1)))
    assert fit["independent_spread"]["standard_deviation"] == pytest.approx(x.std(ddof=1))


def test_through_the_origin():
    text, exact = (
        deck("DEG 2", "ZRO        T"),
        least_squares([[x, x * x] for x, _ in POINTS], [y for _, y in POINTS]),
    )
    fit = results(text)[0]["fit"]
    assert fit["coefficients"] == pytest.approx([0, *exact.coefficients])
    assert fit["error"]["variance"] == pytest.approx(exact.error_sum_of_squares / 4)  # the original's count
    assert "WITH A(0) = 0" in run(text).out
    assert "INDEX OF" not in run(text).out


def test_options_carry_over_and_values_out_of_range_keep_the_previous():
    text = deck("DEG 2", "IND 1 2  1") + cards("DEG 0", "IND 3 0 10", "OLD")
    first, second = results(text)
    assert first == second
    assert len(re.findall("warning.*so it stays", run(text).err)) == 4


def test_auxiliary_files_keep_their_position(tmp_path):
    (tmp_path / "tape").write_text(cards(*DATA[:4], "END", *DATA))
    found = results(cards("NEW 9", "NEW 9", "NEW 12"), units={9: tmp_path / "tape", 12: tmp_path / "tape"})
    assert [result["points"] for result in found] == [4, 7, 4]


def test_a_label_may_start_like_a_keyword():
    text = deck(f"{'FMT':40}(3X,F10.0,F13.0)", data=["NEW" + card[3:] for card in DATA])
    assert results(text)[0]["fit"] == results(deck())[0]["fit"]


def test_page_numbers_of_a_long_table():
    listing = run(deck(data=[fields(k, k * k, width=13) for k in range(100)])).out
    assert [page.split("\n")[0][-7:] for page in listing.split("\f")[:-1]] == [
        " PAGE 1",
        "PAGE  2",
        "PAGE  3",
        "PAGE  4",
    ]
    assert len(re.findall(r"^ {28}[ 0-9]", listing.split("\f")[0].partition("ERROR")[2], re.MULTILINE)) == 37


def test_the_heading_is_overprinted():
    assert re.search(
        r"\n +VAR1\*\* 1\n\+ +LOGE\(VAR2\*\* 2\)\n", run(deck("DEP 2 2  2"), "--format", "asa").out
    )


@pytest.mark.parametrize(
    ("text", "status", "printed", "said"),
    [
        (deck(data=DATA[:2]), 0, "ONLY 2 DATA POINTS WERE APPLIED", "too few points"),
        (deck(data=[fields(2, y, width=13) for y in range(4)]), 0, "FOUND TO BE SINGULAR", "singular"),
        (deck("DEG 1", "DGE 2"), 2, "INVALID KEY WORD ** DGE **", ":2:1: command card"),
        (
            deck("DEP 2 2  1", data=[*DATA, fields(2, -1, width=13)]),
            2,
            "",
            "data point 8: the logarithm of a negative",
        ),
        (deck("DEP 2 4  9"), 2, "", "data point 1: overflow"),
        (cards("NEW", *DATA), 2, "7 DATA POINTS", "END card is missing"),
        (cards("NEW 9"), 2, "", "--unit 9=FILE"),
        (cards("OLD"), 2, "", "no data from an earlier NEW"),
    ],
)
def test_trouble_is_named_and_later_data_sets_run(text, status, printed, said):
    ran = run(text + cards("DEP 2 1  1") + example("lstsqr-virginia"))
    assert (ran.status, printed in ran.out, said in ran.err) == (status, True, True)
    assert ran.out.endswith(run(example("lstsqr-virginia")).out)


@pytest.mark.parametrize(("form", "points"), [("(F13.0,F13.0)", 6), ("(F13.0/13X,F13.0)", 3)])
def test_a_point_on_two_cards_gets_a_warning(form, points):
    ran = run(deck(f"{'FMT':40}{form}", data=DATA[:6]))
    assert (ran.status, f"{points} DATA POINTS" in ran.out) == (0, True)
    assert ("the original counted each card" in ran.err) == (points == 3)


def test_a_bad_option_is_not_carried_over_silently():
    ran = run(edited("lstsqr-virginia", "DEG 2", "DEG X"))
    assert ran.out.count("DATA POINTS WERE USED") == 2
    assert "not run, because of card 20" in ran.err


def test_a_deck_that_ends_inside_its_data():
    ran = run(cards("DEG 1", "NEW", *DATA))
    assert (ran.status, "END card should follow" in ran.err, "7 DATA POINTS" in ran.out) == (2, True, True)
