"""What the commands share: output, failure, help. Also check, plots and the Python API."""

import os
import resource
import subprocess
import sys
from importlib.util import find_spec
from xml.etree import ElementTree

import pytest

from tests.benchmarks import large_decks
from tests.harness import ALL_EXAMPLES, EXAMPLES, PROCESS, command, edited, example, run
from tests.manual import RULER

DUNCAN = EXAMPLES["da-mrca-duncan"]
COMMANDS = ["run", "check", "diff", "batch", "audit", "subsets", "punch", "console", "example"]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_has_an_example(name):
    assert f"    mrca {name} " in command(name, "--help").out


def test_examples_are_listed_and_printed():
    assert command("example").out.split() == list(ALL_EXAMPLES)
    assert command("example", "nwc-cost").out == example("nwc-cost")
    assert command("example", "../README").status == 2


def test_a_closed_pipe_ends_quietly():
    process = subprocess.Popen([*PROCESS, "run", DUNCAN], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_closed_pipe_keeps_the_verdicts_status(tmp_path):
    (tmp_path / "old.lst").write_text(command("run", DUNCAN, "--machine", "ieee").out)
    process = subprocess.Popen([*PROCESS, "diff", DUNCAN, tmp_path / "old.lst"], stdout=subprocess.PIPE)
    process.stdout.close()
    assert process.wait() == 1


def test_a_file_on_standard_input_is_not_overwritten(tmp_path):
    (tmp_path / "job.deck").write_text(example("nwc-cost"))
    ran = subprocess.run(f"{' '.join(PROCESS)} run - -o job.deck <job.deck", shell=True, cwd=tmp_path)
    assert (ran.returncode, (tmp_path / "job.deck").read_text()) == (2, example("nwc-cost"))


@pytest.mark.parametrize("tail", ["run - <&-", "--help >/dev/full", f"run {DUNCAN} >/dev/full"])
def test_standard_streams_that_fail_give_one_line(tail):
    ran = subprocess.run(f"{' '.join(PROCESS)} {tail}", shell=True, capture_output=True, text=True)
    assert (ran.returncode, ran.stderr.count("\n")) == (2, 1)


def test_a_full_disk_gives_one_line_and_leaves_the_old_file(tmp_path):
    (tmp_path / "out.lst").write_text("old")
    ran = subprocess.run(
        [*PROCESS, "run", DUNCAN, "-o", tmp_path / "out.lst"],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
    )
    assert (ran.returncode, ran.stderr.count("\n"), "cannot be written" in ran.stderr) == (2, 1, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_outputs_that_cannot_or_must_not_be_written(tmp_path):
    (tmp_path / "job.deck").write_text(example("nwc-full-print"))
    for flags in (
        ["-o", tmp_path / "no" / "out"],
        ["-o", tmp_path],
        ["-o", tmp_path / "job.deck"],
        ["--plot", tmp_path / "job.deck"],
    ):
        ran = command("run", tmp_path / "job.deck", *flags)
        assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert [path.read_text() for path in tmp_path.iterdir()] == [example("nwc-full-print")]


def imported_by_a_run(deck):
    script = (
        "import sys; from mrca.__main__ import main\n"
        "try: main()\n"
        "finally: print(*sys.modules, file=sys.stderr)"
    )
    ran = subprocess.run(
        [sys.executable, "-c", script, "run", deck], capture_output=True, text=True, check=True
    )
    return set(ran.stderr.split())


@pytest.mark.parametrize(
    "name", ["da-mrca-duncan", "regres-cross", "lstsqr-virginia", "nwc-full-print", "crrel-snow"]
)
def test_a_plain_run_imports_no_interpreter_reader_extra_or_other_command(name):
    readers = "media.archives media.card_images media.tapes paper.pages"
    commands = "api auditing batch compare.diff punch recovery subsets"
    unneeded = {f"mrca.{module}" for module in f"fortran {readers} {commands}".split()}
    assert all(map(find_spec, unneeded))  # or a renamed module would pass unseen
    imported = imported_by_a_run(EXAMPLES[name])
    assert imported & {*unneeded, "matplotlib", "pydyf", "PIL", "cv2", "onnxruntime", "pypdfium2"} == set()
    assert len([module for module in imported if module.endswith(".program")]) == 1


def test_the_thread_count_changes_nothing(tmp_path):
    (tmp_path / "job.deck").write_text(large_decks.deck(400, 12, npe=1, ndpo=1))
    outputs = {
        subprocess.check_output(
            [*PROCESS, "run", tmp_path / "job.deck"], env=os.environ | {"OPENBLAS_NUM_THREADS": threads}
        )
        for threads in "14"
    }
    assert len(outputs) == 1


def test_check_shows_fields_and_reports_everything_at_once():
    deck = edited(
        "da-mrca-duncan",
        "       317",
        "     317  ",
        ".258       321",
        ".25O       321",
        "  1028      .259",
        "    1028    .259",
        ".234",
        ".2E4X",
    )
    ran = command("check", "-", stdin=deck)
    assert ran.status == 2
    assert f"card type 8 (data point 1)\n{'':9}{RULER}\n    11 |" in ran.out
    assert "Y=927  X1=0.253  X2=31700" in ran.out
    for said in (
        ":11:23: warning",
        "read as 31700",
        ":12:13:",
        "(a zero?)",
        ":13:13: warning",
        "straddle",
        ":30:",
    ):
        assert said in ran.err


@pytest.mark.parametrize("name", EXAMPLES)
def test_check_shows_every_card_of_a_clean_deck(name):
    ran = command("check", EXAMPLES[name])
    assert (ran.status, ran.out.splitlines()[-1]) == (0, "0 errors, 0 warnings")
    assert all(
        f"| {card}\n" in ran.out for card in example(name).splitlines() if not card.startswith("*MRCA")
    )


@pytest.mark.parametrize(
    ("name", "plots", "label"),
    [
        ("da-mrca-duncan", ["1-fit", "1-rankings", "1-residuals"], "BIVOR (deleting)"),
        ("regres-plain", ["1-fit"], "POINT INTERVALS"),
        ("nwc-full-print", ["1-fit", "1-residuals"], "Y-HAT"),
        ("crrel-table1", ["1-plot", "2-plot"], "X(A,3)=5"),
        ("lstsqr-options", [f"{k}-{plot}" for k in (1, 2, 3) for plot in ("fit", "residuals")], "degree 5"),
    ],
)
def test_plots(name, plots, label, tmp_path):
    assert command("run", EXAMPLES[name], "--plot", tmp_path).out == run(example(name)).out
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        f"{name}-{plot}.{form}" for plot in plots for form in ("png", "svg")
    ]
    assert any(f">{label}<" in path.read_text() for path in tmp_path.glob("*.svg"))


def test_a_label_stays_text_in_a_plot(tmp_path):
    label = r"$\frac{ <b>&</b> $"
    assert run(edited("crrel-table1", "\nX\n", f"\n{label}\n"), "--plot", tmp_path).status == 0
    assert label in [element.text for element in ElementTree.parse(tmp_path / "stdin-1-plot.svg").iter()]


@pytest.mark.parametrize("module", ["click", "numpy", "mrca.punch"])
def test_ctrl_c_while_a_module_loads(module):
    script = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(lambda event, it: event == "import" and it[0] == "{module}" and signal.raise_signal(2))
from mrca.__main__ import main
main()
"""
    arguments = "punch - --program lstsqr --y y --x x".split()
    ran = subprocess.run([sys.executable, "-c", script, *arguments], input=b"", capture_output=True)
    assert (ran.returncode, ran.stderr.strip()) == (130, b"mrca: interrupted")


@pytest.mark.parametrize(("typed", "meant"), [("audti", "audit"), ("RUN", "run")])
def test_a_misspelt_command_gets_a_suggestion(typed, meant):
    ran = command(typed)
    assert (ran.status, f"Did you mean '{meant}'?" in ran.err) == (2, True)
