"""The audit's verdict, held against exact arithmetic and scipy.

The cases puro, trees, uspop and women have data from R's `datasets` package, which credits their authors.
"""

import math
import random
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from mrca.auditing.verdicts import judge
from mrca.machines.modern import PRECISE
from mrca.programs.review import Review
from mrca.regression.accuracy import Precision
from mrca.regression.true_fit import TrueFit
from tests.harness import EXAMPLES, cards, command, damrca_deck, edited, example, fields, results
from tests.oracles import fit_of

CASES = Path(__file__).parent / "cases"


def document(deck, *flags):
    return command("audit", "-", "--format", "json", *flags, stdin=deck).json()


def prose(case, *flags):
    return " ".join(command("audit", CASES / f"{case}.deck", *flags).out.split())


def test_a_reversed_test_is_a_changed_decision():
    text = prose("flip2")
    assert text.startswith("wrong: error sum of squares has no correct digit")
    assert "the coefficients have 7 correct digits" in text
    assert "a decision changed, owing to the machine's arithmetic" in text
    assert "deleting X2 in IVOR run 1, -6.750, is not significant" in text
    assert "F = 233.9, p = 8.03E-15" in text
    assert "8.03E-15 0.235965 0.0129471 0" in text
    assert "(X1): 0 correct digits at the least" in text
    assert "4999999.9707 5000000.0157" in text
    assert "changed no decision" not in text


def test_noise_has_no_significant_model():
    text = prose("noise")
    assert "no variable is significant" in text
    assert "X3 alone has p = 0.365" in text
    assert "the significant model" not in text


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("rankdef", "the original rejected the main run"),
        ("perfect", "the fit is exact"),
        ("tinyp", "p < 1E-300"),
    ],
)
def test_what_the_audit_must_say(case, words):
    assert words in prose(case)


def expected_verdict(rows):
    """From the listing's own numbers and a fit in fractions."""
    (problem,) = results(damrca_deck(rows))
    run, true = problem["runs"][0], fit_of(rows, [1, 2])
    if run["failure"]:
        return "wrong"
    printed, degrees = run["statistics"], len(rows) - 3
    variance, mean = true.error_sum_of_squares / degrees, sum(float(row[0]) for row in rows) / len(rows)
    total = math.fsum((float(row[0]) - mean) ** 2 for row in rows)
    f = (total - true.error_sum_of_squares) / 2 / variance
    if (stats.f.sf(printed["f"] or math.inf, 2, degrees) <= 0.05) != (stats.f.sf(f, 2, degrees) <= 0.05):
        return "wrong"
    pairs = [*zip(run["coefficients"], true.coefficients, strict=True), (printed["f"] or 0, f)]
    pairs += [
        (printed["error_sum_of_squares"], true.error_sum_of_squares),
        (printed["total_sum_of_squares"], total),
    ]
    worst = max(abs(ours / float(right) - 1) for ours, right in pairs)
    return "wrong" if worst > 0.1 else "doubtful" if worst > 0.001 else "sound"


def test_verdicts_as_an_offset_swamps_the_data():
    found = []
    for power in range(2, 16):
        noise = random.Random(power)
        rows = [
            [f"{3**power + 30 * x + 20 * z + noise.gauss(0, 1):.3f}", x, z]
            for x, z in ((k, k * k % 7) for k in range(12))
        ]
        found.append(document(damrca_deck(rows))["verdict"])
        assert found[-1] == expected_verdict(rows)
    assert set(found) == {"sound", "doubtful", "wrong"}


def test_a_defect_that_changes_a_figure_is_doubtful():
    found = document(example("regres-cross"))
    assert (found["verdict"], "defect" in found["reason"]) == ("doubtful", True)


def test_a_miscounted_f_can_reverse_a_test():
    x, y = range(1, 9), [1.0, 3.4, 1.6, 4.8, 2.7, 5.6, 3.9, 5.7]
    deck = f" $NAM1 N=1,IP=2,LN=8,\n Z={','.join(map(str, x))},\n YO={','.join(map(str, y))} $\n"
    printed = results(deck, program="regres")[0]["fit"]["f"]
    assert stats.f.sf(printed, 1, 6) < 0.05 < stats.f.sf(printed * 5 / 6 / 2, 2, 5)
    found = document(deck, "--program", "regres")
    (decision,) = found["reviews"][0]["decisions"]
    assert "a decision changed, owing to a defect that every run of this program has" in found["reason"]
    assert "is significant at alpha = 0.05, but in truth it is not" in decision


def test_a_tie_between_two_models_changes_no_decision():
    rows = [
        [round(0.1 * (a + b) + 0.3 * (a == b), 1), a / 10, b / 10] for a in range(1, 5) for b in range(1, 5)
    ]
    assert document(damrca_deck(rows, ivor=[2], bivor=[2]))["verdict"] == "sound"


def test_an_estimate_that_fixed_decimals_wipe_out_is_wrong():
    points = [fields(f"{k}.E+13", f"{k + 0.1 * (-1) ** k:.1f}") for k in range(1, 26)]
    deck = cards(
        "    0", "    1", "   25    1 .001", *points, "    6", "    1", "    1", fields("1.E-13"), "    0"
    )
    found = document(deck, "--equation", "6=THETA(1)*X(I,J1)")
    assert (found["verdict"], found["parts"]["coefficients"]) == ("wrong", "wrong")
    assert "owing to a defect (it prints only 10 decimals);" in found["reason"]


def test_bad_input_is_never_sound():
    deck = example("lstsqr-virginia")
    assert document(deck)["verdict"] == "sound"
    assert document(edited("lstsqr-virginia", "62.00", "62.O0"))["verdict"] == "doubtful"


@pytest.mark.parametrize(
    ("deck", "statuses"),
    [
        (CASES / "flip2.deck", [0, 1, 1]),
        (EXAMPLES["regres-cross"], [0, 0, 1]),
        (CASES / "noise.deck", [0, 0, 0]),
    ],
)
def test_fail_on(deck, statuses):
    flags = [(), ("--fail-on", "wrong"), ("--fail-on", "doubtful")]
    assert [command("audit", deck, *more).status for more in flags] == statuses


@pytest.mark.parametrize("deck", [*EXAMPLES.values(), *sorted(CASES.iterdir())], ids=lambda path: path.stem)
def test_it_opens_with_the_verdict_and_fits_100_columns(deck):
    lines = command("audit", deck, "--full").out.splitlines()
    assert lines[0].split(":")[0] in ("wrong", "doubtful", "sound")
    assert max(map(len, lines)) <= 100


def test_product_terms_are_spelled_out():
    assert "X6 = X1^2*X2" in command("audit", EXAMPLES["da-mrca-duncan"]).out


def test_the_machine_of_an_mrca_card_is_judged():
    found = document("*MRCA --machine ibm-360\n" + example("lstsqr-virginia"))
    assert (found["machine"], found["verdict"]) == ("ibm-360", "wrong")


def test_the_page_escapes_the_title_and_never_replaces_the_deck(tmp_path):
    deck = tmp_path / "job.deck"
    deck.write_text(edited("da-mrca-duncan", "EXAMPLE", "<script>"))
    assert command("audit", deck, "--format", "html", "-o", tmp_path / "a.html").status == 0
    page = (tmp_path / "a.html").read_text()
    assert ("<script>" in page, "&lt;script&gt;" in page, "<b>sound</b>" in page) == (False, True, True)
    assert command("audit", deck, "-o", deck).status == 2
    assert "<script>" in deck.read_text()


@pytest.mark.parametrize(
    ("equation", "y"), [("T(1)*X(I,J1)+T(2)", "3 6 9 12 15 18"), ("T(1)*X(I,J1)**T(2)", "2 8 18 32 50 72")]
)
def test_an_exact_nonlinear_fit_is_exact_in_truth(equation, y):
    points = [fields(f"{x}.", f"{value}.") for x, value in enumerate(y.split(), 1)]
    deck = cards(
        "    0", "    1", "    6    1 .001", *points, "    6", "    2", "    1", fields(2.5, 1.5), "    0"
    )
    (review,) = document(deck, "--equation", f"6={equation}")["reviews"]
    assert [c["true"] for c in review["runs"][0]["coefficients"]] in ([3, 0], [2, 2])
    assert (review["verdict"] != "wrong", "the fit is exact" in review["conclusions"][-1]) == (True, True)


def test_names_that_look_like_other_numbers():
    table = cards(
        "y,X1,X3,X2", *(f"{5 * (k * k % 7) + k % 2 / 10},{k},{k * k % 7},{k % 3}" for k in range(12))
    )
    deck = command("punch", "-", *"--program da-mrca --y y --x X1 X3 X2 --ivor".split(), stdin=table).out
    assert " is X3, with" in document(deck)["reviews"][0]["conclusions"][-1]


def test_a_rightly_rejected_run_leaves_nothing_to_compare():
    found = document(cards("DEG 2", "NEW", fields(1.0, 2.0, width=13), fields(2.0, 3.0, width=13), "END"))
    assert found["verdict"] == "doubtful"
    assert found["reason"] == "nothing could be compared, since the original rightly rejected 1 run"


def test_no_more_digits_are_credited_than_were_printed():
    statistics = document(example("lstsqr-virginia"))["reviews"][0]["runs"][0]["statistics"]
    assert [(q["printed"], q["correct_digits"]) for q in statistics if q["name"] == "R"] == [(0.9825, 4)]


@pytest.mark.parametrize(
    ("constant", "verdict"),
    [(0.00099, "sound"), (0.00101, "doubtful"), (0.099, "doubtful"), (0.101, "wrong")],
)
def test_a_constant_that_should_be_zero_is_held_against_the_variation_of_y(constant, verdict):
    x = [Decimal(99), Decimal(101)] * 2  # y = x varies by 1 about its mean
    with PRECISE.running():
        fit = TrueFit.of(np.array([[Decimal(1), value] for value in x]), np.array(x), centred=True)
        run = Precision(12).run_review("run", ["a", "b"], [constant, 1.0], fit, {}, 0.05)
        judged = judge([Review("problem", [run])])
    assert judged.verdict == verdict
    assert "should be zero" in judged.reason.split(";")[0]


@pytest.mark.parametrize(("exponent", "digits"), [(0, 14), (-4, 10)])
def test_da_mrca_prints_ten_digits_where_it_needs_an_exponent(exponent, digits):
    ys = [1, 3, 2, 7, 5, 9, 8]
    rows = [[y * 10.0**exponent, k, k * k % 5] for k, y in enumerate(ys)]
    deck = damrca_deck(rows)
    (run, *_) = document(deck, "--program", "da-mrca", "--machine", "precise")["reviews"][0]["runs"]
    squares = run["statistics"][0]
    assert (squares["correct_digits"], squares["right_as_printed"]) == (digits, True)


@pytest.mark.parametrize(("start", "verdict"), [(("200.", ".1"), "sound"), (("26.", "-.49"), "doubtful")])
def test_an_optimum_that_fits_worse_than_the_mean_is_not_called_sound(start, verdict):
    """The treated cells of R's `Puromycin`, whose optimum is at 212.7 and 0.064."""
    concentrations = [".02", ".06", ".11", ".22", ".56", "1.1"]
    rates = [76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200]
    deck = cards(
        "*MRCA --equation '6=THETA(1)*X(I,1)/(THETA(2)+X(I,1))'",
        *("    0", "    1", "   12    11.E-5"),
        *(fields(concentrations[k // 2], f"{rate}.") for k, rate in enumerate(rates)),
        *("    6", "    2", "    1", fields(*start), "    0"),
    )
    assert f"Coefficients: {verdict}" in command("audit", "-", stdin=deck).out
