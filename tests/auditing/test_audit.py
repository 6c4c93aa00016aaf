import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mrca
from mrca.regression.true_fit import critical_value, upper_tail
from tests.benchmarks import large_decks
from tests.harness import cards, command, damrca_deck, edited, example, fields
from tests.oracles import fit_of, least_squares


def reviews(deck, *flags):
    ran = command("audit", "-", "--format", "json", *flags, stdin=deck)
    assert ran.status == 0, ran.err
    return ran.json()["reviews"]


def defect(review, words):
    (found,) = [defect for defect in review["defects"] if words in defect["description"]]
    return found["printed"], found["corrected"]


@given(st.floats(1e-6, 1e4), st.integers(1, 60), st.integers(1, 7000), st.floats(1e-6, 0.9))
def test_distributions_against_scipy(f, numerator, denominator, alpha):
    assert upper_tail(f, numerator, denominator) == pytest.approx(
        stats.f.sf(f, numerator, denominator), rel=1e-8, abs=1e-250
    )
    assert stats.f.sf(critical_value(alpha, numerator, denominator), numerator, denominator) == pytest.approx(
        alpha, rel=1e-8
    )


def test_the_da_mrca_example():
    """The significant models are those that the report's prose derives."""
    (review,) = reviews(example("da-mrca-duncan"))
    rows = [list(map(float, line.split())) for line in example("da-mrca-duncan").splitlines()[10:30]]
    constant = review["runs"][0]["coefficients"][0]
    assert (constant["printed"], round(constant["true"], 2), constant["correct_digits"]) == (
        1282138.588569,
        1282170.41,
        4,
    )
    assert [c["true"] for c in review["runs"][3]["coefficients"]] == pytest.approx(
        fit_of(rows, [1, 2]).coefficients, rel=1e-14
    )
    assert review["decisions"] == []
    assert [text.split(" is ")[1] for text in review["conclusions"]] == [
        "X1 X2 X6, with R squared 0.7604",
        "X1-X3, with R squared 0.7467",
    ]
    assert len(command("audit", "-", stdin=example("da-mrca-duncan")).out.splitlines()) <= 60


def test_rejections_by_round_off():
    assert (
        len(
            [
                text
                for text in reviews(example("da-mrca-uncoded"))[0]["decisions"]
                if "but it has a solution" in text
            ]
        )
        == 4
    )


def test_a_ranking_changed_by_round_off():
    """X2 is the better variable, but its offset hides its variation from 48 bits."""
    rows = [[y, round(y + 0.3 * (-1) ** y, 1), f"{10**8 + y}."] for y in range(8)]
    assert any(
        "IVOR has X1 at step 1, where it should have X2" in text
        for text in reviews(damrca_deck(rows, ivor=[2]))[0]["decisions"]
    )


def test_each_pair_of_limits_stands_under_its_name():
    deck = example("lstsqr-virginia")
    lines = command("audit", "-", stdin=deck).out.splitlines()
    top = next(k for k, line in enumerate(lines) if "predicted" in line)
    names, cells = (re.split("  +", line.strip())[2:] for line in lines[top : top + 2])
    assert names == ["confidence limits", "prediction limits", "confidence band"]
    point = reviews(deck)[0]["runs"][0]["predictions"][0]
    for cell, name in zip(cells, ("confidence_limits", "prediction_limits", "band"), strict=True):
        assert list(map(float, cell.split(" to "))) == pytest.approx(point[name], rel=1e-5)


def test_limits_against_scipy():
    run = reviews(example("lstsqr-virginia"), "--alpha", 0.1)[0]["runs"][0]
    x, y = np.array(
        [line.split()[:2] for line in example("lstsqr-virginia").splitlines()[6:15]], dtype=float
    ).T
    line, t = stats.linregress(x, y), stats.t.ppf(0.95, 7)
    slope, point = run["coefficients"][1], run["predictions"][0]
    assert [slope["standard_error"], slope["p_value"]] == pytest.approx([line.stderr, line.pvalue])
    assert slope["limits"] == pytest.approx([line.slope - t * line.stderr, line.slope + t * line.stderr])
    deviation, leverage = line.stderr * 60**0.5, 1 / 9 + 16 / 60
    reaches = {"confidence_limits": t * leverage**0.5, "prediction_limits": t * (1 + leverage) ** 0.5}
    reaches["band"] = (2 * stats.f.ppf(0.9, 2, 7) * leverage) ** 0.5
    for name, reach in reaches.items():
        assert point[name] == pytest.approx(
            line.intercept + 65 * line.slope + deviation * reach * np.array([-1, 1])
        )
    assert run["condition_number"] == pytest.approx(np.linalg.cond(np.vander(x, 2)) ** 2, rel=1e-3)


@pytest.mark.parametrize("program", ["regres", "regres-cross"])
def test_regres_defects(program):
    rows = large_decks.table(12, 1)
    y, x = rows.T
    deck = f" $NAM1 N=1,IP=2,LN=12,\n Z={','.join(map(str, x))},\n YO={','.join(map(str, y))} $\n"
    (review,) = reviews(deck, "--program", program)
    errors = y - np.polyval(np.polyfit(x, y, 2), x)
    r_squared = 1 - errors.var() / y.var()
    assert defect(review, "F counts")[1] == pytest.approx(r_squared / 2 / ((1 - r_squared) / 9))
    assert defect(review, "maximum percent")[1] == pytest.approx(100 * np.abs(errors / y).max())
    if program == "regres":
        assert defect(review, "standard deviation") == pytest.approx(
            np.sqrt(errors @ errors / np.array([10, 9]))
        )
    else:
        assert defect(review, "R squared") == pytest.approx([r_squared, r_squared**0.5], rel=1e-5)


def test_nwc_defects():
    first, second, *_ = reviews(example("nwc-cost"))
    printed, optimum = defect(first, "stops short")
    assert optimum < printed
    assert defect(first, "n-p-1")[1] == pytest.approx((optimum / 4) ** 0.5)
    assert defect(second, "stale derivatives") == (None, None)
    assert not any("stale" in found["description"] for found in first["defects"])


def test_an_optimum_that_does_not_exist_is_not_claimed():
    """A straight line is this equation's limit as its parameters run away."""
    data = [fields(x, 2 * x) for x in range(1, 7)]
    deck = cards(
        "    0", "    1", "    6    1 .001", *data, "    6", "    2", "    1", fields(10, 0.5), "    0"
    )
    audit = mrca.audit(deck, equations={6: "T(1)*(1-EXP(-T(2)*X(I,J1)))"})
    assert audit.reviews[0]["runs"][0]["converged"] is False
    assert "NOT CONVERGED" in audit.text
    assert (audit.coefficients, {row["true"] for row in audit.rows}) == ("doubtful", {None})


def test_lstsqr_through_the_origin():
    printed, corrected = defect(reviews(example("lstsqr-options"))[1], "through the origin")
    assert corrected == pytest.approx(printed * (5 / 6) ** 0.5)


def test_crrel_true_values_have_each_term_whole():
    (review,) = reviews(cards(*"Y N 2 A 1,2 2,5 3,7 K0 N N K1 N 1 2 X(A,1)+1 Y N".split()))
    assert defect(review, "parentheses")[1] == pytest.approx(
        least_squares([[2], [3], [4]], [2, 5, 7]).coefficients[0]
    )


def test_bad_input_is_still_an_error():
    ran = command("audit", "-", stdin=edited("lstsqr-options", " 7.90", "-7.90"))
    assert (ran.status, "logarithm of a negative" in ran.err, "degree 2" in ran.out) == (2, True, True)


def test_limits_stand_beside_their_estimate():
    lines = command("audit", "-", stdin=example("da-mrca-duncan")).out.splitlines()
    at = next(k for k, line in enumerate(lines) if line.split()[:3] == ["true", "estimate", "lower"])
    assert lines[at].endswith("digits")  # the table is not folded
    for line in lines[at + 1 : at + 11]:
        estimate, lower, upper = map(float, line.split()[1:4])
        assert estimate == pytest.approx((lower + upper) / 2, abs=1e-5 * (upper - lower))
