"""Run mrca as its users do."""

import json
import signal
import sys
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from click.testing import CliRunner

import mrca
from mrca.cards.files import parse_deck
from mrca.cards.options import Options
from mrca.cli import cli
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import Report

ROOT = Path(__file__).parent.parent
DECKS = ROOT / "decks"
ALL_EXAMPLES = {path.stem: path for path in sorted(DECKS.iterdir())}
# Those of the regression programs, which every command takes.
EXAMPLES = {name: path for name, path in ALL_EXAMPLES.items() if not name.startswith("fortran")}
PROCESS = [sys.executable, "-m", "mrca"]
NO_CLOCK = ["--seconds", "1e6"]  # a test limits `recover` by --tries, so that a busy machine cannot fail it


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    def json(self, exact=False):
        return json.loads(self.out, parse_float=Decimal if exact else float)


def command(*arguments, stdin=None):
    result = CliRunner().invoke(cli, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    return Ran(result.exit_code, result.stdout_bytes.decode(errors="replace"), result.stderr)


def hear_interrupts():
    """For a child process. A test run started in the background ignores SIGINT, and children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def example(name):
    return ALL_EXAMPLES[name].read_text()


def case(name, *replacements):
    """A deck of tests/programs/cases, with each old text replaced everywhere by the next argument."""
    text = (ROOT / "tests" / "programs" / "cases" / name).read_text()
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text


def edited(name, *replacements):
    """An example with each old text, which must be there, replaced once by the next argument."""
    text = example(name)
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new, 1)
    return text


def run(deck, *flags):
    return command("run", "-", *flags, stdin=deck)


def results(deck, **options):
    return mrca.run(mrca.read_deck(deck.encode()), **options).results


def execution_of(deck, **options):
    return prepare(parse_deck(deck.encode(), "deck"), Options(**options), Report(), rehearsal=True)


def listing_of(deck, **options):
    execution = execution_of(deck, **options)
    return execution.listing(execution.results()).kept()


def cards(*lines):
    return "".join(f"{line}\n" for line in lines)


def fields(*values, width=10):
    return "".join(f"{value:>{width}}" for value in values)


def damrca_deck(rows, products=(), reruns=(), ivor=None, bivor=None, tolerances=(".1E-3", ".15E-1"), ibid=0):
    """Each row is y and the variables. `ivor` and `bivor` are group sizes."""
    rankings = bool(ivor) + 2 * bool(bivor)
    counts = f"{len(rows[0]) - 1:2d}{len(products):2d}{len(reruns):3d}  0  00110{rankings} 4{ibid}"
    terms = ["".join(f"{factor:2d}" for factor in term).ljust(20) for term in products]
    return cards(
        "TEST",
        f"{counts} {fields(*tolerances, width=9)}4F17.0",
        *("".join(terms[k : k + 4]) for k in range(0, len(terms), 4)),
        *([" 0" + fields(len(ivor), *ivor, width=3)] if ivor else []),
        *([f"{len(bivor):2d}" + fields(*bivor, width=3)] if bivor else []),
        *("  " + fields(*row[k : k + 4], width=17) for row in rows for k in range(0, len(row), 4)),
        "99",
        *reruns,
    )
