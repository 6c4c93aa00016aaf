"""Tables as R and spreadsheets write them."""

import pytest

from tests.harness import command
from tests.media.writers import zipped

ROWS = [(4, 2), (7, 4), (8, 16), (9, 10), (12, 24)]


def punch(table, *flags):
    names = ["--y", "dist", "--x", "speed", "--title", "T"]
    return command("punch", "-", "--program", "lstsqr", *names, *flags, stdin=table)


def table(header, row):
    return header + "\n" + "".join(row.format(k, *values) + "\n" for k, values in enumerate(ROWS, 1))


PLAIN = table("speed,dist", "{1},{2}")
NAMED = table("run,speed,dist", "{0},{1},{2}")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ('"speed"\t"dist"', '"{0}"\t{1}\t{2}'),
        ('"speed" "dist"', '"{0}" {1} {2}'),
        ('"speed","dist"', '"{0}",{1},{2}'),
        ("  speed dist", "{0} {1:5} {2:4}"),
        ("speed,dist", "car {0},{1},{2}"),
        ("speed\tdist", "{1}\t{2}\t"),
        ("dist against speed\nspeed   dist\n-----   ----", "  {1}\t {2}  "),
        ("sep=|\nspeed|dist", "{1}|{2}"),
        ("| speed | dist |\n|---|---|", "| {1} | {2} |"),
    ],
)
def test_the_same_deck(header, row):
    assert punch(table(header, row))[:2] == (0, punch(PLAIN).out)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (table("speed\tdist", "{1}\t{2}").replace("7\t", "7\t7\t"), "row 3: the row has 3 cells"),
        (table("speed,dist", "{0},{2},5"), "row 2: the row has 3 cells"),
        (table("speed;dist", "{1}.5;{2};1"), "row 2: the row has 3 cells"),
        (table("run speed dist age", "{0} {1} {2} 1").replace(" 7 ", " "), "row 3: the row has 3 cells"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "save the sheet as CSV"),
    ],
)
def test_refusals(text, said):
    ran = punch(text)
    assert (ran.status, ran.out, said in ran.err) == (2, "", True)


@pytest.mark.parametrize("fence", ["```", "~~~~"])
def test_a_fence_is_neither_title_nor_row(fence):
    flags = ["punch", "-", "--program", "lstsqr", "--y", "dist", "--x", "speed"]
    assert command(*flags, stdin=f"{fence}csv\n{PLAIN}{fence}\n") == command(*flags, stdin=PLAIN)


@pytest.mark.parametrize("units", [",-,-", ",mph,ft", "no.,(km/h),[m2]"])
def test_a_row_of_units_is_left_out_and_named(units):
    ran = punch(NAMED.replace("\n", f"\n{units}\n", 1))
    assert (ran.out, "warning: row 2: this row has no number" in ran.err) == (punch(PLAIN).out, True)


@pytest.mark.parametrize("row", ["0,NA,NA", ",4x,ft"])
def test_a_first_row_with_a_digit_is_data(row):
    assert punch(NAMED.replace("\n", f"\n{row}\n", 1))[:2] == (2, "")


@pytest.mark.parametrize("foot", ["Total,40,56", "Grand total:,40,56", "Mean,8,11.2", ",Total,56"])
def test_a_total_row_is_left_out(foot):
    ran = punch(NAMED + foot)
    assert (ran.out, "warning: row 7" in ran.err) == (punch(PLAIN).out, True)


def test_subtotals_are_left_out():
    ran = punch(NAMED.replace("3,8,", "A total,11,6\n3,8,") + "B total,29,50\nTotal,40,56\n")
    assert (ran.out, ran.err.count("left out")) == (punch(PLAIN).out, 3)


@pytest.mark.parametrize("foot", [",40,56", "Total,41,56"])
def test_a_doubtful_total_is_fitted_with_a_warning(foot):
    ran = punch(NAMED + foot)
    assert ("56." in ran.out, "warning: row 7" in ran.err) == (True, True)


def test_an_ambiguous_comma():
    assert 'row 3: the comma in "1,200" is ambiguous' in punch("speed;dist\n7;950\n4;1,200\n8;2,400\n").err
    assert punch("speed;dist\n7;9,5\n4;1,200\n8;2,400\n").err == ""


def test_missing_values():
    text = PLAIN.replace("7,4\n", "7,4\n3,NA\n,5\n")
    assert (
        'row 4, column "dist": "NA" is not a number, but a missing value; --drop-missing' in punch(text).err
    )
    ran = punch(text, "--drop-missing")
    assert (ran.out, "2 rows of 7 (4, 5)" in ran.err) == (punch(PLAIN).out, True)
    assert punch("speed,dist\n1,NA\n", "--drop-missing").status == 2
