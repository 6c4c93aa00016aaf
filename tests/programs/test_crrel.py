import math

import pytest

from tests.harness import cards, command, example, results, run
from tests.oracles import least_squares

ROWS = [(1, 2.5), (2, 3.9), (3, 7.1), (4, 7.6), (5, 12)]
ENTRY = ["Y", "N", "2", "A", "1,2.5", "2,3.9", "3,7.1", "K0", "Y", "B", "4,7.6", "5,12", "K0", "N", "N"]
PLOT = "Y 1 Y 0,6 0,15 X Y 0 Y N N"
STORED = cards(
    "mrca crrel data 1", "variables 2", "subfile 2 OLD ONE", "0.1234567890123456789,1E+30", "-7,8.50", "end"
)


def keys(replies, entry=ENTRY):
    return cards(*entry, *replies.split())


def coefficients(replies):
    return [result["coefficients"] for result in results(keys(replies)) if result["kind"] == "regression"]


def exact(*terms, rows=ROWS):
    return pytest.approx(
        least_squares([[term(x) for term in terms] for x, _ in rows], [y for _, y in rows]).coefficients,
        rel=1e-7,
    )


def test_table_1_against_an_exact_fit():
    lines = [
        line.split(",")
        for line in example("crrel-table1").splitlines()
        if line.count(",") == 2 and '"' not in line
    ]
    rows = [(int(x), int(y), k // 10 + 1) for k, (x, y, _) in enumerate(lines)]
    fit = least_squares([[math.log(x), x**3, x * x * z, 1] for x, _, z in rows], [y for _, y, _ in rows])
    regression, lines_plot, points_plot = results(example("crrel-table1"))
    assert regression["coefficients"] == pytest.approx(fit.coefficients, rel=1e-7)
    assert lines_plot["goodness_of_fit"] == pytest.approx(fit.error_sum_of_squares / 100)
    a, b, c, d = fit.coefficients
    assert [line["y"][-1] for line in lines_plot["lines"]] == pytest.approx(
        [a * math.log(10.5) + b * 10.5**3 + c * 10.5**2 * z + d for z in (1, 5, 10)]
    )
    assert len(points_plot["predicted"]) == 10


def test_keeping_the_equation_terms_and_user_terms():
    found = coefficients(
        'K1 Y 1 "N1=X(A,1)^2" 2 2 "N1" "1" Y N  K1 Y N 1 1 N  K1 N Y 1 1 Y 1 1 2 "N2=SQR(N1)" 2 2 "N2" Y N'
    )
    assert found == [
        exact(lambda x: x * x, lambda x: 1),
        exact(lambda x: x * x, lambda x: 1, rows=ROWS[:3]),
        exact(lambda x: x * x, float),
    ]


def test_terms_are_pasted_without_parentheses():
    torn = sum(x + y for x, y in ROWS) / sum(x + x + 1 for x, _ in ROWS)  # X+1*Y over X+1*X+1
    assert coefficients("K1 N 1 2 X(A,1)+1 Y N") == [pytest.approx([torn])]
    assert "without parentheses" in run(keys("K1 N 1 2 X(A,1)+1 Y N")).err
    assert coefficients("K1 N 1 2 (X(A,1)+1) Y N") == [exact(lambda x: x + 1)]
    assert run(keys("K1 N 1 2 (X(A,1)+1) Y N")).err == ""


@pytest.mark.parametrize(("user_terms", "angle"), [("N", math.radians), ("Y 1 RAD", float)])
def test_plots_works_in_degrees_unless_a_user_term_says_otherwise(user_terms, angle):
    text = keys(f"K1 {user_terms} 1 2 SIN(X(A,1)) Y {PLOT}")
    regression, plot = results(text)
    assert regression["coefficients"] == exact(math.sin)
    assert plot["predicted"] == pytest.approx(
        [regression["coefficients"][0] * math.sin(angle(x)) for x, _ in ROWS]
    )
    assert ("degrees" in run(text).err) == (angle is math.radians)


@pytest.mark.parametrize(
    ("edits", "subfiles"),
    [
        ("1 0 2 1 1 40 Y 2 1 50 N Y 1 1 1 10 N N", [[10, 2, 3], [40, 50]]),
        ("1 1 4 1 40 Y 3 1 30 N", [[1, 2, 30], [40, 5]]),
        ("2 2 2 50,0 N", [[1, 2, 3], [4, 50]]),
        ("3 2 C 6 0 7 0 Y 1 D 8 0 N", [[1, 2, 3], [4, 5], [6, 7], [8]]),
        ("4 Y 1 4 9 0 Y 3 8 0 N", [[1, 2, 8, 3], [9, 4, 5]]),
        ("4 Y 0 1 4 9 0 N Y 2 1 8 0 N N", [[1, 2, 3, 9], [8, 4, 5]]),
        ("5 Y 0 3 Y Y 1 N Y 4 Y N", [[1, 2], [4]]),
        ("5 Y 1 1 3 Y N Y 2 2 Y Y 1 Y N N", [[1, 2], []]),
        ("6 OLD", [[1, 2, 3], [4, 5], [0.1234567890123456789, -7]]),
    ],
)
def test_each_edit_leaves_the_other_observations_in_their_subfiles(edits, subfiles, tmp_path):
    (tmp_path / "OLD.crrel").write_text(STORED)
    (listed,) = results(keys(f"K3 {edits} 7 K5 Y H K6"), data_dir=tmp_path)
    assert [[row[0] for row in subfile["observations"]] for subfile in listed["subfiles"]] == subfiles


def test_list_names_the_chosen_subfile():
    listing = run(keys("K5 N H 1 2 K6")).out
    assert listing.split() == [
        "SUBFILE:",
        "B",
        "VAR#1",
        "VAR#2",
        "OBS",
        "#",
        "1",
        "4.0000",
        "7.6000",
        "2",
        "5.0000",
        "12.0000",
    ]


def test_format_version_1_opens_and_keeps_every_digit(tmp_path):
    (tmp_path / "OLD.crrel").write_text(STORED)
    assert run(cards("Y", "Y", "old", "K4", "NEW:T15", "K6"), "--data-dir", tmp_path).status == 0
    assert (tmp_path / "NEW.crrel").read_text() == STORED


def test_stored_data_are_never_overwritten(tmp_path):
    (tmp_path / "OLD.crrel").write_text(STORED)
    ran = run(keys("K4 OLD K6"), "--data-dir", tmp_path)
    assert (ran.status, "already exists" in ran.err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == [STORED]


@pytest.mark.parametrize("name", ["../OUT", "/tmp/OUT", "A/B", "A\\B", "..", ".HIDDEN", "LINK"])
def test_a_file_name_cannot_escape(name, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "LINK.crrel").symlink_to(tmp_path / "OUT.crrel")
    assert run(keys(f"K4 {name} K6"), "--data-dir", tmp_path / "data").status == 2
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["LINK.crrel", "data"]


def test_check_and_audit_store_nothing(tmp_path):
    for action in ("check", "audit"):
        assert command(action, "-", "--data-dir", tmp_path, stdin=keys("K4 NEW K3 6 NEW 7 K6")).status == 0
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("data 1", "data 2", "version is 2"),
        ("-7,8.50\n", "", "out of place"),
        ("end\n", "", "cut short"),
        ("-7,", "", "2 values separated by commas are needed, not 1"),
    ],
)
def test_damaged_stored_data(old, new, cause, tmp_path):
    (tmp_path / "OLD.crrel").write_text(STORED.replace(old, new))
    ran = run(cards("Y", "Y", "OLD", "K6"), "--data-dir", tmp_path)
    assert (ran.status, cause in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("replies", "line", "said"),
    [
        ("K2", 16, "AFTER REGRESSION"),
        ("K1 MAYBE", 17, '"DO YOU WANT ANY USER DEFINED TERMS?"'),
        ("K1 N 21", 18, "--no-limits"),
        ("K1 N 1 2 X(A,2)", 20, "DEPENDENT VARIABLE"),
        ("K1 N 1 2 X(A,3)", 20, "from 1 to 2"),
        ("K1 N 1 2 N1", 20, "earlier user-defined term"),
        ("K1 N 1 2 X(A,1)>2", 20, "in parentheses"),
        ("K1 N 1 2", 19, "the file ends"),
        ("K1 N 1 2 LOG(X(A,1)-2) Y N", 5, "logarithm of a negative number"),
        ("K1 N 2 2 1 2 Y N", 22, "singular"),
    ],
)
def test_a_refused_reply_names_its_line(replies, line, said):
    ran = run(keys(replies))
    assert (ran.status, ran.err.startswith(f"<stdin>:{line}:"), said in ran.err) == (2, True, True)


@pytest.mark.parametrize("row", ["+,1", "1", "1,2,3", "1,O"])
def test_a_bad_first_observation(row):
    assert run(keys("", [*ENTRY[:4], row, *ENTRY[5:]])).err.startswith("<stdin>:5:1: ")
