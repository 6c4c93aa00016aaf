"""Run a deck on trial, and hold the figures of two such runs against each other.

A source may print a line in other fields than the built-in program does, or copy it through a scratch file as
text. So the figures are taken from the printed lines.
"""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.cards.reading import Reading
from mrca.foundation.diagnostics import DeckError, Diagnostic, Report
from mrca.machines.catalogue import machine_named
from mrca.numerals.numbers import last_place, value_of
from mrca.printer.blocks import Block
from mrca.programs.context import Context
from mrca.programs.contract import Program

_REAL = re.compile(r"-?[0-9]*\.[0-9]+(?:E?[-+][0-9]{2,3}(?![0-9.]))?|-?[0-9]+\.(?![0-9.])|\*{4,}")
_SUBSCRIPT = re.compile(r"\([0-9]\)")  # in a caption, which one program marks as a message and the other not
_WORD = re.compile(r"[A-Z]{2,}")


class Trial(NamedTuple):
    """`reals` has the numbers that were printed with a point, and `digits` those of the counts and names.

    A run that `has_results` has printed a real number that is neither zero nor one of its data. `lines`
    has all that it printed, with figures or without.
    """

    reals: list[str]
    digits: str
    has_results: bool
    error: Diagnostic | None
    lines: list[str]

    def line_with_new_word(self, other: "Trial") -> str | None:
        """Return the first line that has a word which the other run never prints."""
        known = set(_WORD.findall("\n".join(other.lines)))
        return next((line for line in self.lines if not known.issuperset(_WORD.findall(line))), None)

    def first_difference(self, other: "Trial") -> tuple[str, str] | None:
        """Compare as many reals as both have."""
        pairs = zip(self.reals, other.reals, strict=False)
        return next((pair for pair in pairs if not _is_same(*pair)), None)

    def is_start_of(self, other: "Trial") -> bool:
        return len(self.reals) <= len(other.reals) and not self.first_difference(other)

    def agrees_with(self, other: "Trial") -> bool:
        return len(self.reals) == len(other.reals) and self.is_start_of(other) and self.digits == other.digits


def _is_same(ours: str, theirs: str) -> bool:
    """Two spellings of one number differ by no more than the rounding of the shorter. Asterisks are any."""
    if ours == theirs or "*" in ours + theirs:
        return True
    a, b = value_of(ours), value_of(theirs)
    return a is not None and b is not None and 2 * abs(a - b) <= max(last_place(a), last_place(b))


def first_error(program: Program[Any, Any], deck: Deck, options: Options) -> Diagnostic | None:
    """Read the deck as `check` does."""
    report = Report()
    for _ in program.read(Reading(deck, replace(options, program=program.name), report, trace=[])):
        pass
    return report.first_error


def tried(program: Program[Any, Any], deck: Deck, options: Options) -> Trial:
    report, blocks = Report(), list[Block]()
    context = Context(machine_named(options.machine_or(program.machine)), report)
    jobs = program.read(Reading(deck, replace(options, program=program.name), report))
    try:
        with context.machine.running():
            parts = program.listing(program.solve(job, context) for job in jobs)
            blocks.extend(part for part in parts if isinstance(part, Block))
    except DeckError as error:
        report.add(error.diagnostic)
    lines, with_figures, results = [], [], []
    for block in blocks:
        texts, marks = block.text.split("\n"), list(block.marks())
        lines += [text[1:] for text in texts]
        with_figures += [texts[row][1:] for row in sorted({mark.row for mark in marks})]
        results += [texts[m.row][m.start : m.start + m.width] for m in marks if m.meaning.kind == "result"]
    text = "\n".join(with_figures)
    digits = "".join(filter(str.isdigit, _SUBSCRIPT.sub("", _REAL.sub("", text))))
    has_results = any(map(value_of, _REAL.findall(" ".join(results))))
    return Trial(_REAL.findall(text), digits, has_results, report.first_error, lines)
