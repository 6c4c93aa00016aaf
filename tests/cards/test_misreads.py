"""Cards that could be misread without a word are read rightly, or draw a warning."""

import statistics

import pytest

from tests.harness import cards, command, edited, example, fields, results, run

X, Y = [1, 2, 3, 4, 5, 6, 7, 9], [31, 45, 52, 70, 77, 95, 99, 141]
TEXT = " " * 37
POINTS = [fields(f"{x}.", f"{y}.") for x, y in zip(X, Y, strict=True)]
NAMES = ["da-mrca-anova", "da-mrca-uncoded", "lstsqr-options", "regres-plain", "nwc-full-print", "crrel-edit"]


def lstsqr(points, format="(2F10.0)"):
    return cards(f"FMT{TEXT}{format}", "NEW", *points, "END")


def damrca(points, format="2F10.0", title="DOSE"):
    return cards(title, f" 1 0  0  0  001000 20     .1E-3    .1E-3{format}", *points, " 1")


def marked(text, mark):
    return cards(*(f"{line:72}{mark.format(k)}" for k, line in enumerate(text.splitlines(), 1)))


@pytest.mark.parametrize("spelling", ["{:8}", "{:08}"])
def test_data_in_columns_73_to_80(spelling):
    rows = [f"{y:12}{'':60}{spelling.format(x)}" for x, y in zip(X, Y, strict=True)]
    slope, intercept = statistics.linear_regression(X, Y)
    for deck in (damrca(rows, "F10.0,60X,F8.0"), lstsqr(rows, "(T73,F8.0,T1,F12.0)")):
        (result,) = results(deck)
        fit = result["runs"][0] if "runs" in result else result["fit"]
        assert (fit["coefficients"], run(deck).err) == (pytest.approx([intercept, slope]), "")


def test_nwcs_eighth_field_is_data():
    rows = [fields(x, *[1] * 6, y) for y, x in zip(X, Y, strict=True)]
    deck = cards("    0", "    1", "    8    7 .001", *rows, "    1", "    1", fields(0.01, 1.3), "    0")
    assert [row[-1] for row in results(deck)[0]["observations"]] == X


def test_a_format_that_reads_the_sequence_numbers_gets_them_with_a_warning():
    deck = marked(lstsqr(POINTS, "(T73,F8.0,T11,F10.0)"), "{:08}")
    assert "VAR1=3 " in command("check", "-", stdin=deck).out
    assert ":3:73: warning" in run(deck).err


@pytest.mark.parametrize("mark", ["KLN{:03}", "KILN1976", "A", "{:03}", "{:8}", "RUN {:4}", "76KLN{:03}"])
@pytest.mark.parametrize("name", NAMES)
def test_names_and_short_numbers(name, mark):
    text = cards(*(line[:72] for line in example(name).splitlines()))
    ran = run(marked(text, mark))
    assert (ran.status, ran.out) == (0, run(text).out)


@pytest.mark.parametrize("mark", ["00000020", "FORMAT", "KLN2"])
def test_a_mark_on_one_card_breaks_no_format_or_namelist(mark):
    for deck in (damrca(["  " + point for point in POINTS]), example("regres-plain")):
        first, second, *rest = deck.splitlines()
        assert run(cards(first, f"{second:72}{mark}", *rest)).out == run(deck).out != ""


def test_text_and_namelist_values_may_reach_column_80():
    title = "A TITLE THAT ENDS IN THE YEAR".ljust(76, ".") + "1976"
    assert title in run(cards(title) + marked(damrca(POINTS, "F8.0,F10.0"), "K{:03}").partition("\n")[2]).out
    deck = cards(" $NAM1 N=1, IP=1, LN=4, YO=2,3,7,8, Z=", *(f"{k:80}" for k in range(1, 5)), " $END")
    assert run(deck).out == run(" $NAM1 N=1, IP=1, LN=4, YO=2,3,7,8, Z=1,2,3,4 $END\n").out != ""


@pytest.mark.parametrize(
    ("name", "card"),
    [
        ("da-mrca-anova", 1),
        ("da-mrca-anova", 12),
        ("lstsqr-virginia", 8),
        ("lstsqr-virginia", 16),
        ("nwc-cost", 5),
    ],
)
def test_a_lost_line_end(name, card):
    lines = example(name).splitlines()
    deck = cards(*lines[: card - 1], lines[card - 1].ljust(80) + lines[card], *lines[card + 1 :])
    assert "--record-length" in run(deck).err
    assert run(deck, "--record-length", 80) == run(example(name))


def test_a_lost_line_end_between_short_lines():
    ran = run(lstsqr([*POINTS[:2], POINTS[2] + POINTS[3], *POINTS[4:]]))
    assert ':5:29: warning: data point 3, columns 29-40: "4. 70." is not read' in ran.err


@pytest.mark.parametrize(
    ("content", "length"),
    [
        (cards(*("".join(point.ljust(80) for point in POINTS[k : k + 4]) for k in (0, 4))), 80),
        ("".join(point.ljust(40) for point in POINTS), 40),
        ("".join(point.ljust(20) for point in POINTS), 20),
        ("".join(point.ljust(50) for point in POINTS), 50),
        ("".join(point.ljust(33) for point in POINTS), 33),
    ],
)
def test_a_units_record_length(content, length, tmp_path):
    (tmp_path / "unit").write_bytes(content.encode("cp037"))
    deck, unit = cards(f"FMT{TEXT}(2F10.0)", "NEW 9"), ["--unit", f"9={tmp_path / 'unit'}"]
    said = run(deck, *unit).err
    assert f"--record-length {length}" in said or f"seems to be {length}" in said
    flat_deck = "".join(line.ljust(80) for line in deck.splitlines())
    assert run(deck, *unit, "--record-length", length) == run(lstsqr(POINTS))
    assert run(flat_deck, *unit, "--record-length", length) == run(lstsqr(POINTS))


def test_blocks_kept_as_lines_and_84_column_records_are_recognised():
    lines = example("lstsqr-virginia").splitlines()[:20]
    blocks = cards(*("".join(line.ljust(80) for line in lines[k : k + 8]) for k in (0, 8, 16)))
    flat = "".join(line.ljust(84) for line in lines)  # also 21 records of 80
    assert run(blocks).out == run(flat).out == run(cards(*lines)).out != ""


@pytest.mark.parametrize("copies", [1, 30])
@pytest.mark.parametrize(
    ("field", "status", "said"),
    [
        ("125-", 0, "is read as 1.25; is it a trailing or overpunched sign?"),
        ("12E", 0, "is read as 0.12; is it an overpunched sign, for +125?"),
        ("12N", 2, "an overpunched sign, for -125?"),
        ("12}", 2, "an overpunched sign, for -120?"),
        ("A25", 2, "an overpunched sign, for +125?"),
        ("12O", 2, "a zero, or an overpunched sign, for -126?"),
    ],
)
def test_trailing_and_overpunched_signs(field, status, said, copies):
    ran = run(lstsqr([*POINTS * copies, fields("8.", field)], "(2F10.2)"))
    assert (ran.status, said in ran.err) == (status, True)


@pytest.mark.parametrize("closing", "<[\u00a4\u2311)")
@pytest.mark.parametrize("name", ["lstsqr-virginia", "regres-plain"])
def test_026_characters_are_mended(name, closing):
    ran = run(example(name).translate(str.maketrans("()=+", f"%{closing}#&")))
    assert (ran.out, "note: the deck was punched on an 026" in ran.err) == (run(example(name)).out, True)


def test_026_plus_signs_among_the_data():
    assert (
        run(lstsqr([*POINTS, fields("&8.", "1.2E&02")])).out == run(lstsqr([*POINTS, fields(8.0, 120.0)])).out
    )


def test_a_namelist_that_opens_with_an_ampersand_is_not_from_an_026():
    assert "026" not in run(edited("regres-plain", "$NAM", "&NAM")).err


@pytest.mark.parametrize("copies", [1, 30])
def test_a_trailing_minus_just_outside_its_field(copies):
    ran = run(lstsqr([*POINTS * copies, fields("8.", "1234567.89") + "-"]))
    assert "the trailing minus sign in column 21 is outside this field" in ran.err
