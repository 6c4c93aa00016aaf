"""The Python API gives what the commands give, and names a bad argument."""

import csv
from pathlib import Path

import pytest

import mrca
from tests.harness import EXAMPLES, command, edited, example, run

DUNCAN = EXAMPLES["da-mrca-duncan"]
MISPUNCHED = edited("lstsqr-virginia", "62.00", "62.09")


@pytest.fixture
def printout(tmp_path):
    (tmp_path / "old.lst").write_text(run(example("lstsqr-virginia")).out)
    return tmp_path / "old.lst"


def test_the_public_names():
    classes = "Audit Comparison Deck DeckError Outcome Recovery Transcript"
    assert (
        sorted(mrca.__all__) == f"{classes} __version__ audit diff export read read_deck recover run".split()
    )
    assert all(callable(getattr(mrca, name)) for name in mrca.__all__ if name != "__version__")


@pytest.mark.parametrize("form", [str, Path, Path.read_bytes, mrca.read_deck])
def test_run(form):
    outcome = mrca.run(form(DUNCAN), machine="ieee")
    assert (outcome.program, outcome.machine, outcome.status, outcome.diagnostics) == (
        "da-mrca",
        "ieee",
        0,
        (),
    )
    assert outcome.listing == command("run", DUNCAN, "--machine", "ieee").out
    assert outcome.results[0]["runs"][0]["coefficients"][0] == pytest.approx(1282170.41, rel=1e-4)


def test_the_documents_are_the_commands(printout):
    assert mrca.run(DUNCAN).json == command("run", DUNCAN, "--format", "json").out
    audit = mrca.audit(DUNCAN, alpha=0.01)
    assert (audit.verdict, len(audit.reviews)) == ("sound", 1)
    assert audit.text == command("audit", DUNCAN, "--alpha", 0.01).out
    assert audit.json == command("audit", DUNCAN, "--alpha", 0.01, "--format", "json").out
    deck = EXAMPLES["lstsqr-virginia"]
    assert mrca.diff(deck, printout).json == command("diff", deck, printout, "--format", "json").out
    assert mrca.diff(printout, [printout]).verdict == "same"


def test_diff_names_the_card_that_recover_mends(printout):
    comparison = mrca.diff(MISPUNCHED.encode(), printout)
    assert (comparison.verdict, comparison.suspects[0].card) == ("different", 10)
    recovery = mrca.recover(printout, deck=MISPUNCHED.encode())
    assert (recovery.proved, recovery.deck) == (True, example("lstsqr-virginia"))
    assert "62.09 becomes 62.00" in recovery.remarks[0]


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("deck", 5, TypeError),
        ("deck", None, TypeError),
        ("program", "spss", ValueError),
        ("program", ["nwc"], TypeError),
        ("machine", "cray", ValueError),
        ("machine", 7030, TypeError),
        ("units", ["tape"], TypeError),
        ("units", {"9": "tape"}, TypeError),
        ("units", {9: 9}, TypeError),
        ("equations", {6: None}, TypeError),
        ("no_limits", "no", TypeError),
        ("data_dir", 1, TypeError),
        ("member", 1.5, TypeError),
        ("record_length", 0, ValueError),
        ("record_length", "80", TypeError),
        ("colour", True, TypeError),
    ],
)
def test_a_bad_setting_is_named(printout, name, value, error):
    given = {"deck": DUNCAN, name: value}
    for call in (mrca.run, mrca.audit, lambda **more: mrca.diff(printout=printout, **more)):
        with pytest.raises(error, match=name):
            call(**given)


@pytest.mark.parametrize(
    ("function", "name", "value", "error"),
    [
        ("diff", "printout", 1, TypeError),
        ("diff", "printout", [], ValueError),
        ("diff", "ulps", -1, ValueError),
        ("diff", "rtol", float("nan"), ValueError),
        ("diff", "scan", "yes", TypeError),
        ("recover", "printout", [1], TypeError),
        ("recover", "seconds", 0, ValueError),
        ("export", "table", "fits", ValueError),
        ("audit", "alpha", 1, ValueError),
        ("audit", "alpha", "0.05", TypeError),
    ],
)
def test_another_bad_argument_is_named(printout, function, name, value, error):
    given = (
        {"deck": DUNCAN} | ({} if function in ("audit", "export") else {"printout": printout}) | {name: value}
    )
    with pytest.raises(error, match=name):
        getattr(mrca, function)(**given)


def test_one_functions_deck_or_listing_goes_into_the_next():
    listing = mrca.run(example("lstsqr-virginia")).listing
    mended = mrca.recover(listing, deck=MISPUNCHED, seconds=1e6).deck
    assert (mrca.run(mended).listing, mrca.audit(mended).verdict) == (listing, "sound")
    firsts = (mended, mrca.read_deck(mended), listing, MISPUNCHED)
    assert [mrca.diff(first, listing).verdict for first in firsts] == ["same", "same", "same", "different"]
    assert mrca.diff(listing.encode(), listing.encode()).verdict == "same"
    with pytest.raises(mrca.DeckError, match="this is a deck, not a printout"):
        mrca.diff(listing, mended)


def test_a_transcript_is_a_printout(tmp_path):
    command("run", EXAMPLES["lstsqr-virginia"], "--format", "pdf", "-o", tmp_path / "old.pdf")
    transcript = mrca.read(tmp_path / "old.pdf")
    for printout in (transcript, transcript.text, (tmp_path / "old.pdf").read_bytes()):
        assert mrca.diff(example("lstsqr-virginia"), printout).verdict == "same"
        assert mrca.diff(MISPUNCHED, printout).suspects[0].card == 10


@pytest.mark.parametrize("table", ["observations", "coefficients", "residuals", "audit"])
def test_export_gives_the_commands_rows(table):
    deck, flags = EXAMPLES["lstsqr-virginia"], [f"--{table}"] * (table != "observations")
    rows = mrca.export(deck, table)
    for row, written in zip(
        rows, csv.DictReader(command("export", deck, *flags).out.splitlines()), strict=True
    ):
        assert row == {name: type(row[name])(cell) if cell else None for name, cell in written.items()}
    assert {type(cell) for row in rows for cell in row.values()} <= {int, float, str, type(None)}
    assert (rows == mrca.audit(deck).rows) == (table == "audit")


def test_export_never_leaves_rows_out_silently():
    with pytest.raises(mrca.DeckError, match="is not a digit"):
        mrca.export(edited("lstsqr-virginia", "62.00", "62.O0"))


def test_a_missing_file_is_bad_input():
    with pytest.raises(mrca.DeckError, match="cannot be read"):
        mrca.run("no such deck")
