import csv
import gzip
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from mrca.batch import pool, runner, worker
from tests.harness import PROCESS, cards, command, edited, example, hear_interrupts, run
from tests.media import writers
from tests.random_decks import deck_of, study

DECKS = {
    "a/job.deck": example("da-mrca-anova").encode(),
    "a/job.keys": example("crrel-edit").encode(),
    "b/job.deck.gz": gzip.compress(example("regres-cross").encode("cp037")),
    "b/tape.deck": cards("*MRCA --unit 9=tape.dat", "NEW 9").encode(),
    "b/tape.dat": cards(*(f"{k:13}{k * k:13}" for k in range(5))).encode(),
}


@pytest.fixture(autouse=True)
def archive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in DECKS.items():
        write(f"in/{name}", content)


def write(name, content):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def summary(column):
    with open("out/summary.csv") as file:
        return {row["deck"]: row[column] for row in csv.DictReader(file)}


def tree(folder):
    return {
        str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()
    }


def test_the_output_mirrors_the_tree_for_any_number_of_processes():
    assert [
        command("batch", "in", "-o", folder, "-j", j).status for folder, j in (("out", 1), ("other", 3))
    ] == [0, 0]
    assert tree("out") == tree("other")
    assert summary("listing")["a/job.keys"] == "a/job.keys.lst"
    assert Path("out/b/job.lst").read_text() == run(example("regres-cross")).out
    assert list(summary("program").values()) == ["da-mrca", "crrel", "regres-cross", "", "lstsqr"]
    assert summary("outcome")["b/tape.dat"] == "not a deck"


def test_globs():
    command("batch", "in/*/*.deck", "-o", "out")
    assert list(summary("outcome")) == ["a/job.deck", "b/tape.deck"]


def test_a_bad_deck_costs_that_deck_only():
    write("in/=bad.deck", edited("da-mrca-anova", "13.4", "13.O"))
    write("in/binary.deck", bytes(range(256)))
    assert command("batch", "in", "-o", "out").status == 1
    assert [deck for deck, outcome in summary("outcome").items() if outcome == "failed"] == [
        "'=bad.deck",
        "binary.deck",
    ]
    assert '"O" is not a digit' in Path("out/=bad.log").read_text()


NOT_TEXT = {
    "photo.jpg": b"\xff\xd8\xff\xe0\0\x10JFIF\0" + bytes(range(256)),
    "white.bmp": b"BM" + b"\0" * 12 + b"(\0\0\0" + b"\xff" * 999,
    "report.pdf": b"%PDF-1.4\n1 0 obj\n<<>>\nendobj\n",
    "Thumbs.db": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504),
    "letter.docx": writers.zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "unknown": bytes(range(256)),
}


def test_a_file_that_is_not_text_is_named_but_fails_nothing():
    for name, content in NOT_TEXT.items():
        write(f"in/{name}", content)
    ran = command("batch", "in", "-o", "out")
    assert (ran.status, {summary("outcome")[name] for name in NOT_TEXT}) == (0, {"not a deck"})
    assert set(re.findall("(.*): not read: ", ran.out)) == set(NOT_TEXT)


def test_a_damaged_file_that_may_be_a_deck_fails():
    write("in/cut.gz", gzip.compress(example("da-mrca-duncan").encode())[:20])
    write("in/nul.txt", edited("da-mrca-anova", "13.4", "13\0004"))
    assert command("batch", "in", "-o", "out").status == 1
    assert (summary("outcome")["cut.gz"], summary("outcome")["nul.txt"]) == ("failed", "failed")


def test_only_what_a_batch_wrote_is_deleted():
    theirs = dict.fromkeys(("sub/.thesis.2019.part", "b/.thesis.lst.7.part", "b/.job.7.part"), b"mine")
    for name in [*theirs, "summary.csv", "b/.job.lst.7.part", ".index.html.7.part"]:
        write(f"out/{name}", "mine")
    for _ in range(2):
        command("batch", "in", "-o", "out")
    kept = {name: content for name, content in tree("out").items() if content == b"mine"}
    assert (kept, Path("out/summary-2.csv").exists()) == (theirs | {"summary-1.csv": b"mine"}, False)


@pytest.mark.parametrize("suffix", [".lst", ".audit", ".audit.html"])
def test_a_file_that_no_batch_wrote_is_kept_from_an_output_of_its_name(suffix):
    write("one/job.deck", edited("da-mrca-anova"))
    write(f"out/job{suffix}", "mine")
    command("batch", "one", "-o", "out", "--audit")
    assert f"job-1{suffix}" in Path("out/job.log").read_text()
    write("one/job.deck", edited("da-mrca-anova", "13.4", "13.5"))
    command("batch", "one", "-o", "out", "--audit")
    Path("out/.mrca-journal").unlink()
    command("batch", "one", "-o", "out", "--audit")
    assert {name: text for name, text in tree("out").items() if "-" in name[1:] and "job" in name} == {
        f"job-1{suffix}": b"mine"
    }


@pytest.mark.parametrize(("stop", "status"), [(KeyboardInterrupt, 130), (MemoryError, 2)])
def test_a_batch_that_stops_leaves_no_summary_of_the_last(stop, status, monkeypatch):
    def stopped(*_):
        raise stop

    command("batch", "in", "-o", "out")
    write("in/a/job.deck", edited("da-mrca-anova", "13.4", "13.5"))
    monkeypatch.setattr(runner, "remove_outdated", stopped)  # called once the new listing is written
    assert command("batch", "in", "-o", "out").status == status
    assert {"summary.csv", "index.html"}.isdisjoint(tree("out"))


def test_verdicts_against_printouts():
    write("old/a/job.deck.txt", run(example("da-mrca-anova"), "--format", "asa").out)
    write("old/b/job.lst", run(example("regres-cross"), "--machine", "ieee").out)
    for flags in ([], ["--scan"]):
        assert command("batch", "in", "-o", "out", "--against", "old", *flags).status == 1
        assert list(summary("verdict").values()) == ["same", "no printout", "different", "", "no printout"]
    assert "--machine ieee" in Path("out/b/job.diff").read_text()


def rerun_decks(*flags):
    listings = list(Path("out").rglob("*.lst"))
    for path in listings:
        os.utime(path, (1, 1))
    command("batch", "in", "-o", "out", *flags)
    return sorted(str(path) for path in Path("out").rglob("*.lst") if path.stat().st_mtime > 1)


def test_only_what_changed_runs_again(monkeypatch):
    everything = rerun_decks()
    assert (len(everything), rerun_decks()) == (4, [])
    write("in/a/job.deck", edited("da-mrca-anova", "13.4", "13.5"))
    write("in/b/tape.dat", DECKS["b/tape.dat"][27:])
    Path("out/b/job.lst").unlink()
    assert rerun_decks() == ["out/a/job.deck.lst", "out/b/job.lst", "out/b/tape.deck.lst"]
    assert rerun_decks("--machine", "ieee") == everything
    monkeypatch.setattr(worker, "__version__", "99")
    assert rerun_decks("--machine", "ieee") == everything


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_finishes_after_an_interrupt(how):
    for k in range(40):
        write(f"in/many/{k}.deck", example("da-mrca-duncan"))
    process = subprocess.Popen(
        [*PROCESS, "batch", "in", "-o", "out", "-j", "1"],
        start_new_session=True,
        preexec_fn=hear_interrupts,
        stderr=subprocess.PIPE,
    )
    while process.poll() is None and not Path("out/many/10.lst").exists():
        time.sleep(0.002)
    os.killpg(process.pid, how)
    assert b"Traceback" not in process.communicate()[1]
    assert "unchanged since the last time" in command("batch", "in", "-o", "out").out
    command("batch", "in", "-o", "whole")
    assert tree("out") == tree("whole")


def square_or_die(number):
    if number == 2:
        os.kill(os.getpid(), signal.SIGKILL)
    return number * number


@pytest.mark.parametrize("size", [1, 2])
def test_a_killed_worker_costs_its_task_only(size):
    found = dict(pool.results(square_or_die, [(k,) for k in range(5)], size))
    assert found == {0: 0, 1: 1, 2: pool.Lost("its worker process was killed"), 3: 9, 4: 16}


@pytest.mark.parametrize("arguments", ["nowhere -o out", "in -o in", "in -o in/a --against in/a"])
def test_refusals_change_nothing(arguments):
    before = tree(".")
    assert (command("batch", *arguments.split()).status, tree(".")) == (2, before)


def test_a_container_is_a_folder_and_resumes_within():
    source = cards("      PROGRAM FIT", "      DIMENSION X(9)", "      STOP", "      END")
    members = {"one.deck": example("regres-plain"), "../two.deck": example("nwc-cost"), "fit.f": source}
    write("in/reel.zip", writers.zipped(members))
    assert "out/reel.zip/two.lst" in rerun_decks()
    assert Path("out/reel.zip/one.lst").read_text() == run(example("regres-plain")).out
    assert summary("outcome")["reel.zip/fit.f"] == "not a deck"
    write("in/reel.zip", writers.zipped(members | {"one.deck": edited("regres-plain", "7.569", "7.568")}))
    assert rerun_decks() == ["out/reel.zip/one.lst"]


def test_a_tape_cut_short_runs_what_it_has_and_reports_the_rest():
    files = (writers.fixed(example(name).splitlines()) for name in ("da-mrca-anova", "nwc-cost"))
    write("reel.tap", writers.simh(writers.unlabelled(*files))[:-3000])
    assert command("batch", "reel.tap", "-o", "out").status == 1
    assert list(summary("outcome").values()) == ["ran", "failed"]


def test_an_earlier_batchs_output_is_never_taken_for_decks():
    command("batch", "in", "-o", "in/first")
    for paths in ("in", "in/**/*"):
        assert command("batch", paths, "-o", "out").status == 0
        assert list(summary("outcome")) == sorted(DECKS)


def test_a_second_batch_is_refused_until_the_first_has_died():
    hold = "from mrca.batch.output_folder import locked\nwith locked('out'): print(); input()"
    with subprocess.Popen(
        [sys.executable, "-uc", hold], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as first:
        first.stdout.readline()
        ran = command("batch", "in", "-o", "out")
        assert (ran.status, "another batch" in ran.err, Path("out/summary.csv").exists()) == (2, True, False)
        first.kill()
    assert command("batch", "in", "-o", "out").status == 0


@pytest.mark.parametrize(
    "name", ["old/anova-p{}.txt", "old/anova_{:02d}.txt", "old/anova/{}.txt", "old/scan{:03d}.txt"]
)
def test_a_decks_numbered_pages_are_joined(name):
    write("one/anova.deck", example("da-mrca-anova"))
    pages = run(example("da-mrca-anova")).out.split("\f")
    for number, page in enumerate(pages, 1):
        write(name.format(number), page)
    ran = command("batch", "one", "-o", "out", "--against", "old")
    assert (ran.status, "no deck claims" in ran.out, "excerpt" in Path("out/anova.diff").read_text()) == (
        0,
        False,
        False,
    )
    write(name.format(len(pages) - 1), run(edited("da-mrca-anova", "13.4", "13.5")).out.split("\f")[-2])
    assert command("batch", "one", "-o", "out", "--against", "old").status == 1


def test_printouts_are_paired_by_content_and_the_rest_are_listed():
    write("in/twin.deck", edited("da-mrca-anova", "13.4", "13.5"))
    write("old/box7.txt", run(example("da-mrca-anova")).out + "\f" + run(example("regres-cross")).out)
    write("old/stray.txt", run(example("nwc-cost")).out)
    ran = command("batch", "in", "-o", "out", "--against", "old")
    assert {
        deck: verdict for deck, verdict in summary("verdict").items() if verdict not in ("", "no printout")
    } == {
        "a/job.deck": "same",
        "b/job.deck.gz": "same",
    }
    assert (ran.status, re.findall("(.*): no deck claims", ran.out)) == (0, ["old/stray.txt"])


def test_a_note_or_another_decks_printout_is_no_page():
    decks = {name: deck_of(study("lstsqr", seed)) for seed, name in enumerate("wxyz")}
    for name, deck in decks.items():
        write(f"four/{name}.deck", deck)
    listings = {name: run(deck).out for name, deck in decks.items()}
    write("old/w.txt", "Found in the attic; accession 19740312.\n")
    write("old/w.log", listings["w"])
    write("old/x.lst", listings["x"])
    write("old/x-2.lst", listings["y"])
    write("old/box-1.txt", listings["z"].replace("HAS 3 AND", "HAS 8 AND"))
    write("old/box-2.txt", "The rest of this box is empty.\n")
    ran = command("batch", "four", "-o", "out", "--against", "old")
    assert list(summary("verdict").values()) == ["same", "same", "same", "different"]
    assert re.findall("(.*): no deck claims", ran.out) == ["old/box-2.txt"]
