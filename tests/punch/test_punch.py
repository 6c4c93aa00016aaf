import math

import pytest

from tests.harness import cards, command, results, run
from tests.oracles import fit_of

ROWS = [
    (0.15, 2, 3.25),
    (0.25, 1, 4),
    (0.3, 7, 5.123456789012345),
    (0.4, 3, 9),
    (0.5, 9, 10),
    (0.6, 4, -1.2e-11),
    (0.7, 2, 3),
    (0.8, 1, 4),
]
CSV = cards("heat,time,yield", *(",".join(map(str, row)) for row in ROWS))


def punch(program, *flags, table=CSV):
    return command("punch", "-", "--program", program, "--y", "yield", *flags, stdin=table)


def data(*flags, table=CSV):
    ran = punch("da-mrca", "--x", "heat", "--x", "time", *flags, table=table)
    assert ran.status == 0, ran.err
    return [tuple(row) for row in results(ran.out, machine="precise")[0]["data"]]


@pytest.mark.parametrize(
    "table",
    [
        CSV,
        CSV.encode("utf-8-sig"),
        CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CSV.replace(",", ";").replace(".", ","),
        "sep=;\n" + CSV.replace(",", ";"),
        "Trials, spring 1966,\n,,\n" + CSV.replace("\n0.4", "\n\n,,\n0.4") + ",,\n",
        cards(
            *(
                ",".join(f'"{cell.replace(".", ",")}"' for cell in line.split(","))
                for line in CSV.upper().splitlines()
            )
        ),
    ],
)
def test_csv_as_spreadsheets_save_it_keeps_every_digit(table):
    assert data(table=table) == ROWS


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (",7,", ",,", 'row 4, column "time": the value is missing'),
        (",7,", ',"1,234",', "thousands separator"),
        ("time", "hours", 'no column "time"'),
        ("yield\n", "yield,time\n", "two columns"),
    ],
)
def test_bad_tables(old, new, said):
    ran = punch("da-mrca", "--x", "heat", "time", table=CSV.replace(old, new))
    assert (ran.status, ran.out, said in ran.err) == (2, "", True)


@pytest.mark.parametrize(
    ("setting", "function"),
    [
        ("log:1", lambda x: math.log(1 + x)),
        ("loglog:2,3", lambda x: math.log(2 + math.log(3 + x))),
        ("sqrt", math.sqrt),
        ("reciprocal:-2", lambda x: 1 / (x - 2)),
        ("asin", math.asin),
        ("asin-sqrt", lambda x: 2 * math.asin(math.sqrt(x))),
        ("sin", math.sin),
        ("cos", math.cos),
        ("scale:8", lambda x: x / 8),
        ("code", lambda x: (x - 3.7 / 8) / 0.65),
    ],
)
def test_mtrans_transformations(setting, function):
    assert [row[0] for row in data("--transform", f"heat={setting}")] == pytest.approx(
        [function(row[0]) for row in ROWS], rel=1e-14
    )


def test_a_transformation_names_the_row_it_cannot_take():
    assert (
        "row 7: the logarithm of a negative number"
        in punch("lstsqr", "--x", "heat", "--transform", "yield=log").err
    )


def test_da_mrca_terms_and_rankings():
    flags = ["--degree", 2, "--product", "heat*time^2", "--ivor", "--bivor"]
    assert data(*flags)[0] == (0.15, 2, 0.0225, 4, 0.6, 3.25)
    (result,) = results(punch("da-mrca", "--x", "heat", "time", *flags).out)
    assert len(result["ivor"]["steps"]) == len(result["bivor"]["steps"]) == 4


def test_powers_past_the_tenth():
    deck = punch("da-mrca", "--x", "heat", "time", "--degree", 12).out
    assert results(deck)[0]["data"][0][-3:-1] == pytest.approx([0.15**12, 2**12])


def test_reruns_keep_the_terms_that_they_name():
    flags = ["--degree", 2, "--product", "heat*time", "--rerun", "TIME", "--rerun", "time*heat, heat^2,heat"]
    (result,) = results(punch("da-mrca", "--x", "heat", "time", *flags).out)
    assert [run["variables"] for run in result["runs"]] == [[1, 2, 3, 4, 5], [2], [1, 3, 5]]


def test_a_rerun_of_more_terms_than_a_card_holds():
    flags = ["--degree", 41, "--transform", "code", "--rerun", "heat,time^41"]
    (result,) = results(punch("da-mrca", "--x", "heat", "time", *flags).out)
    assert result["runs"][1]["variables"] == [1, 82]


def test_a_name_may_hold_a_comma():
    flags = ["--x", "heat, C", "time", "--rerun", "heat, C", "--predict", "time=2,heat, C=1"]
    (result,) = results(punch("da-mrca", *flags, table=CSV.replace("heat", '"heat, C"')).out)
    assert result["runs"][1]["predictions"]["coordinates"] == [[1]]


@pytest.mark.parametrize("transform", [[], ["--transform", "code"]])
def test_predictions_are_at_the_points_given_however_the_columns_are_coded(transform):
    flags = ["--predict", "time=12.0625,heat=.9", "--predict-observation", 4, "--predict-observation", 2]
    deck = punch("da-mrca", "--x", "heat", "time", *flags, *transform).out
    constant, a, b = fit_of([[str(y), str(heat), time] for heat, time, y in ROWS], [1, 2]).coefficients
    assert results(deck, machine="precise")[0]["runs"][0]["predictions"]["values"] == pytest.approx(
        [constant + a * heat + b * time for heat, time in [(0.25, 1), (0.4, 3), (0.9, 12.0625)]], rel=1e-12
    )


@pytest.mark.parametrize("program", ["nwc", "nwc-basic"])
@pytest.mark.parametrize(
    ("heading", "equation", "start"),
    [
        ("conc", "Vm*conc/(K+conc)*exp(1E-9)", "9,.5"),
        ("conc", "6 = yield = Vm * CONC / (K + CONC) * exp(1E-9)", "K=.5, Vm=9"),
        ("k", "b1*k/(K+k)*exp(1E-9)", "9,.5"),
        ("t", "THETA(1)*t/(THETA(2)+t)*exp(1E-9)", "9,.5"),
        ("x", "THETA(1)*X(I,1)/(THETA(2)+x)*exp(1E-9)", "9,.5"),
        ("e", "a*e/(b+e)*exp(1E-9)", "9,.5"),
        ("Größe (m.2)", "a*Größe (m.2)/(b+Größe (m.2))*exp(1E-9)", "9,.5"),
    ],
)
def test_names_in_an_equation(program, heading, equation, start):
    def deck(equation, start):
        flags = ["--x", heading, "--equation", equation, "--start", start]
        return punch(program, *flags, table=CSV.replace("heat", heading))[:2]

    status, numbered = deck("THETA(1)*X(I,1)/(THETA(2)+X(I,1))*exp(1E-9)", "9,.5")
    assert (status, deck(equation, start)) == (0, (0, numbered))


def test_the_file_may_follow_the_columns(tmp_path):
    (tmp_path / "stdin").write_text(CSV)
    flags = ["punch", "--program", "da-mrca", "--title", "T", "--y", "yield", "--x", "heat", "time"]
    expected = punch("da-mrca", "--title", "T", "--x", "heat", "time")
    assert command(*flags, tmp_path / "stdin") == command(*flags, "-", stdin=CSV) == expected
    assert "lost.csv: cannot be read" in command(*flags, "lost.csv").err


def test_the_linear_programs_give_one_fit():
    fits = {
        program: results(punch(program, "--x", "heat", "--degree", 2).out, machine="precise")[0]
        for program in ("da-mrca", "lstsqr", "regres-cross")
    }
    regres = fits["regres-cross"]["fit"]
    assert (
        fits["da-mrca"]["runs"][0]["coefficients"]
        == fits["lstsqr"]["fit"]["coefficients"]
        == [regres["intercept"], *regres["coefficients"]]
    )


def test_nwc_says_what_its_ten_columns_lose():
    ran = punch("nwc", "--x", "heat", "--equation", 1, "--start", "3,.5")
    assert "row 4: 1 value loses digits" in ran.err
    assert [row[1] for row in results(ran.out, machine="precise")[0]["observations"]] == [
        3.25,
        4,
        5.12345679,
        9,
        10,
        -1.2e-11,
        3,
        4,
    ]


@pytest.mark.parametrize("title", ["*MRCA --machine ieee", "@RUN X", "//A JOB", "~eor", "$NAM1", "a\x1b[2Jb"])
def test_a_title_stays_a_title(title):
    assert data("--title", title) == ROWS


@pytest.mark.parametrize(
    "arguments",
    [
        "lstsqr --x heat time",
        "lstsqr --x heat --ivor",
        "regres --x heat time --degree 4",
        "nwc --x heat --equation 3 --start 1,1",
        "nwc --x heat --equation 1 --start 0,1",
        "nwc --x heat --equation T(1)* --start 1",
        "da-mrca --x heat --product heat*cold",
        "da-mrca --x heat --transform heat=scale",
        "da-mrca --x heat time --rerun heat*time",
        "da-mrca --x heat time --rerun cold",
        "da-mrca --x heat time --rerun ,",
        "da-mrca --x heat time --predict heat=1",
        "da-mrca --x heat time --predict heat=1,heat=2",
        "da-mrca --x heat time --predict heat=1,time=2,5",
        "da-mrca --x heat --predict 1",
        "da-mrca --x heat --predict heat=-1 --transform log",
        "da-mrca --x heat --predict-observation 9",
        "lstsqr --x heat --predict heat=1",
        "nwc --x heat --equation a*haet --start 1",
        "nwc --x heat --equation a*heat+b*yield --start 1,1",
        "nwc --x heat --equation T(1)*haet+T(2) --start 1,1",
        "nwc --x heat --equation a*heat+b --start a=1,c=1",
    ],
)
def test_no_invalid_deck_is_handed_over(arguments):
    assert punch(*arguments.split())[:2] == (2, "")


def keyed(y, *x, table=CSV):
    equation = "+".join(f"THETA({k})*X(I,{k})" for k in range(1, len(x) + 1))
    flags = ["--equation", equation, "--start", ",".join("1" * len(x))]
    ran = command("punch", "-", "--program", "nwc-basic", "--y", y, "--x", *x, *flags, stdin=table)
    assert ran.status == 0, ran.err
    return ran.out


def exported_names(deck):
    ran = command("export", "-", stdin=deck)
    assert (ran.status, ran.err) == (0, "")
    return ran.out.splitlines()[0].split(",")[2:]


def test_nwc_basic_keeps_the_names_after_its_last_reply():
    names = [
        "Heat of the oven in degrees Réaumur",
        "Time in the oven (hours of the clock)",
        "Yield in bushels",
    ]
    deck = keyed(names[2], *names[:2], table=CSV.replace("heat,time,yield", ",".join(names)))
    assert exported_names(deck) == names
    assert names[1] in command("audit", "-", "--format", "json", stdin=deck).out
    bare = deck.partition("NAMES:")[0]
    assert exported_names(bare) == ["X1", "X2", "Y"]
    assert run(deck) == run(bare)


def test_nwc_basics_names_belong_to_one_data_set():
    directive, _, named = keyed("yield", "heat").partition("\n")
    deck = directive + "\n" + named.partition("NAMES:")[0] + named + named.replace("heat", "time")
    assert exported_names(deck) == ["X1", "Y", "heat", "yield", "time"]
    assert exported_names(deck.replace("NAMES:yield,", "names: yield, ")) == exported_names(deck)
