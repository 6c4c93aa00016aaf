"""Everyday mistakes get the right advice, and every command can write to a file."""

from pathlib import Path

import click
import pytest

import mrca
from mrca.cli import cli
from tests.harness import ALL_EXAMPLES, EXAMPLES, ROOT, cards, command, damrca_deck, edited, example, run

VIRGINIA, HILBERT = EXAMPLES["lstsqr-virginia"], ALL_EXAMPLES["fortran-hilbert"]
ONE_OF_EACH = "crrel-snow da-mrca-anova lstsqr-virginia nwc-cost nwc-basic-cost regres-plain".split()


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusal(*arguments, **more):
    ran = command(*arguments, **more)
    assert (ran.status, ran.out) == (2, "")
    return ran.err


@pytest.mark.parametrize(
    "table",
    [
        '"","y","x"\n"1",1,2\n"2",2,3\n"3",3,5\n',
        "1,2\n2,3\n3,5\n",
        "Crop trial\n\ny;x\n1,5;2\n2;3\n3;5\n4;4\n",
        "y\tx\n1\t2\n2\t3\n",
        "height weight\n58 115\n59 117\n",
    ],
)
def test_a_table_points_to_punch(table):
    Path("old.lst").write_text(run(VIRGINIA.read_text()).out)
    for arguments in (["run"], ["check"], ["audit", "--program", "lstsqr"], ["export"]):
        assert "`mrca punch " in refusal(*arguments, "-", stdin=table)
    assert "`mrca punch " in refusal("diff", "-", "old.lst", stdin=table)


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_a_printout_is_no_deck_and_a_deck_no_printout(name):
    Path("paper").write_text(run(example(name)).out)
    Path("cards").write_text(example(name))
    advice = refusal("run", "paper")
    assert ("`mrca diff " in advice, "`mrca recover " in advice) == (True, True)
    assert "mrca diff DECK PRINTOUT" in refusal("diff", "paper", "cards")
    assert refusal("recover", "cards", "--deck", "paper").startswith("Usage:")
    assert "mrca recover PRINTOUT --deck DECK" in refusal("recover", "cards")


@pytest.mark.parametrize(
    ("name", "spell"),
    [
        ("data.csv", str),
        ("DATA.CSV", lambda text: text.partition("\n")[2] + "total\n"),
        ("data.tsv", lambda text: text.replace(",", "\t")),
        ("data", str),
        ("data.psv", lambda text: text.replace(",", "|")),
        ("dated.csv", lambda text: "when," + text.rstrip().replace("\n", "\n1976-05-01 10:01,")),
        ("from-r.txt", lambda text: '"x" "y"\n' + cards(*(f'"{k}" {k}.5 {k * k}' for k in range(1, 9)))),
        ("data.txt", lambda text: text.replace(",", ";").replace(".", ",")),
    ],
)
def test_a_table_is_no_printout(name, spell):
    Path(name).write_text(spell(command("export", VIRGINIA).out))
    for arguments in (
        ["diff", VIRGINIA],
        ["diff", "--scan", VIRGINIA],
        ["recover"],
        ["recover", "--deck", VIRGINIA],
    ):
        assert f"{name}: this is a table of data, not a printout" in refusal(*arguments, name)


def test_python_refuses_a_table_as_a_printout():
    table = command("export", VIRGINIA).out
    for call in (lambda: mrca.diff(VIRGINIA, table), lambda: mrca.recover(table)):
        with pytest.raises(mrca.DeckError, match="a table of data, not a printout"):
            call()


@pytest.mark.parametrize("name", ["page.txt", "page.csv"])
@pytest.mark.parametrize("point", ".,")
@pytest.mark.parametrize("heading", ["IV DV DVE DV-DVE", "IV, DV, DVE, DV-DVE"])
def test_a_page_of_columns_is_no_table(name, point, heading):
    rows = [line for line in run(VIRGINIA.read_text()).out.splitlines() if len(line.split()) == 4]
    page = cards(heading, *(row for row in rows if row.count(".") == 4))
    assert page.count("\n") > 5
    Path(name).write_text(page.replace(".", point))
    assert command("diff", VIRGINIA, name, "--scan").status < 2
    assert "table of data" not in command("recover", name, "--scan").err


def test_a_fortran_job_may_print_a_table():
    statements = ["WRITE(6,1) (I,I*I,I=1,5)", "STOP", "END"]
    job = cards("    1 FORMAT(4H N,Q/(I3,1H,,I3))", *(" " * 6 + statement for statement in statements))
    Path("job.deck").write_text(job)
    Path("same.csv").write_text(run(job).out)
    Path("other.csv").write_text(run(job).out.replace("16", "17"))
    assert [command("diff", "job.deck", name).status for name in ("same.csv", "other.csv")] == [0, 1]
    assert "a table of data" in refusal("diff", HILBERT, "same.csv")


@pytest.mark.parametrize("form", ["text", "asa"])
def test_a_fortran_jobs_printout_points_to_diff_alone(form):
    command("run", HILBERT, "--format", form, "-o", "x.lst")
    for name in ("run", "check", "audit", "export"):
        advice = command(name, "x.lst").err
        assert ("If this is a printout, `mrca diff " in advice, "recover" in advice) == (
            True,
            False,
        )
    assert command("diff", HILBERT, "x.lst").status == 0
    Path("x.lst").rename("x.deck")
    assert "printout" not in refusal("run", "x.deck")


def test_a_printout_may_begin_by_listing_its_deck():
    Path("paper").write_text(example("regres-plain") + run(example("regres-plain")).out.replace("\f", ""))
    assert command("diff", EXAMPLES["regres-plain"], "paper").status == 0


def test_scans_and_folders_are_no_decks():
    scan = ROOT / "docs" / "samples" / "rut-depth.pdf"
    assert "`mrca recover " in refusal("audit", scan)
    assert refusal("diff", scan, VIRGINIA).startswith("Usage:")
    assert "`mrca batch " in refusal("run", ".")


def test_a_damaged_deck_keeps_its_own_errors():
    deck = edited("da-mrca-duncan", "EXAMPLE PROBLEM", "RESIDUAL OR ERROR SUM OF SQUARES", ".256", ".25O")
    assert '"O" is not a digit' in run(deck).err
    assert "not a deck" not in run("TITLE\nNO CONTROL CARD HERE\n  1.0  2.0\n99\n").err


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("audit -o page.html", "add --format html"),
        ("run -o REPORT.PDF", "add --format pdf"),
        ("run -o page.html", "cannot write HTML"),
        ("export -o data.xlsx", "cannot write XLSX"),
        ("audit -o page.html --format text", ""),
        ("run -o report.lst", ""),
    ],
)
def test_a_name_that_promises_another_form(arguments, advice):
    ran = command(*arguments.split(), VIRGINIA)
    assert (ran.status, advice in ran.err, "written as plain text" in ran.err) == (0, True, bool(advice))


def test_every_command_has_o_and_a_whole_summary():
    context, lines = click.Context(cli), command("--help").out.partition("Commands:\n")[2].splitlines()
    for name, line in zip(cli.list_commands(context), lines, strict=True):
        assert any("-o" in parameter.opts for parameter in cli.get_command(context, name).params)
        assert (line.endswith("."), line.endswith("...")) == (True, False)


@pytest.mark.parametrize(
    "arguments",
    [
        ["check", VIRGINIA],
        ["example", "nwc-cost"],
        ["subsets", EXAMPLES["da-mrca-anova"]],
        ["subsets", EXAMPLES["da-mrca-anova"], "--punch"],
        ["console", "nwc-basic"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_o_gets_what_standard_output_would(arguments):
    replies = example("nwc-basic-cost")
    printed = command(*arguments, stdin=replies).out
    assert command(*arguments, "-o", "out.txt", stdin=replies).out == ""
    assert Path("out.txt").read_text() == printed != ""


@pytest.mark.parametrize("name", ["check", "subsets"])
def test_o_never_replaces_the_deck(name):
    Path("job.deck").write_text(example("da-mrca-anova"))
    assert "is not overwritten" in refusal(name, "job.deck", "-o", "job.deck")


def test_every_example_is_described():
    lines = command("example", "--describe").out.splitlines()
    assert [line.split()[0] for line in lines if line.split()[3:]] == list(ALL_EXAMPLES)
    assert command("example", "nwc-cost", "--describe").out.startswith("nwc-cost  The report's example")


def test_the_tolerances_that_the_warning_offers_work():
    rows = [[k * k % 7, k] for k in range(8)]
    warning = run(damrca_deck(rows, tolerances=("", ""))).err
    assert ".1E-3 in columns 23-31 and .15E-1 in columns 32-40" in warning
    assert "RUN ACCEPTED" in run(damrca_deck(rows, tolerances=(".1E-3", ".15E-1"))).out
