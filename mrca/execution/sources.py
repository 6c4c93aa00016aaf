"""Decide who answers for a job that has FORTRAN: a built-in program, or the job's own source.

mrca has no copy of the reports' programs, so it cannot read whether a job's is unchanged. It runs both, and
compares their figures. A source may print a line in other fields than the built-in program does, or copy it
through a scratch file as text, so the figures are taken from the printed lines.

This asks less than `diff` does. Both sides are our own, so there is no noise to measure and no line to pair:
the numbers are only read off in order. It is also part of `run`, which lies below `compare`.
"""

import re
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.cards.reading import Reading
from mrca.fortran.syntax.routines import MAIN, Routine
from mrca.fortran.syntax.tree import Transfer
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place, Progress, Report, no_progress, printable
from mrca.machines.catalogue import machine_named
from mrca.numerals.numbers import last_place, value_of
from mrca.numerals.spelling import REAL_OR_STARS
from mrca.printer.listing import Block
from mrca.programs.context import Context
from mrca.programs.contract import Program
from mrca.programs.fortran import for_job
from mrca.programs.registry import BUILT_IN, FORTRAN
from mrca.programs.source_runs import JobProgram, Original, job_program, with_consequence

# A subscript in a caption is ignored, since only one of the two runs may mark that line as having a figure.
_SUBSCRIPT = re.compile(r"\([0-9]\)")
_WORD = re.compile(r"[A-Z]{2,}")


class _Printed(NamedTuple):
    """What a trial run printed.

    `reals` has the numbers with a decimal point, and `digits` has the digits of the counts and names.
    A run that `has_results` has printed a real number that is neither zero nor one of its data. `lines`
    has all that it printed, with figures or without.
    """

    reals: list[str]
    digits: str
    has_results: bool
    error: Diagnostic | None
    lines: list[str]

    def line_with_new_word(self, other: "_Printed") -> str | None:
        """Return the first line that has a word which the other run never prints."""
        known = set(_WORD.findall("\n".join(other.lines)))
        return next((line for line in self.lines if not known.issuperset(_WORD.findall(line))), None)

    def first_difference(self, other: "_Printed") -> tuple[str, str] | None:
        """Return the first pair of reals that differ, among as many as both runs have."""
        pairs = zip(self.reals, other.reals, strict=False)
        return next((pair for pair in pairs if not _is_same(*pair)), None)

    def is_start_of(self, other: "_Printed") -> bool:
        return len(self.reals) <= len(other.reals) and not self.first_difference(other)

    def agrees_with(self, other: "_Printed") -> bool:
        return len(self.reals) == len(other.reals) and self.is_start_of(other) and self.digits == other.digits


def _is_same(ours: str, theirs: str) -> bool:
    """Allow for the rounding of the shorter spelling. A field of asterisks matches any number."""
    if ours == theirs or "*" in ours + theirs:
        return True
    a, b = value_of(ours), value_of(theirs)
    return a is not None and b is not None and 2 * abs(a - b) <= max(last_place(a), last_place(b))


def _first_error(program: Program[Any, Any], deck: Deck, options: Options) -> Diagnostic | None:
    """Read the deck as `check` does."""
    report = Report()
    for _ in program.read(Reading(deck, replace(options, program=program.name), report, trace=[])):
        pass
    return report.first_error


def _printed_by(program: Program[Any, Any], deck: Deck, options: Options, progress: Progress) -> _Printed:
    report, blocks = Report(), list[Block]()
    context = Context(machine_named(options.machine_or(program.machine)), report, progress=progress)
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
    digits = "".join(filter(str.isdigit, _SUBSCRIPT.sub("", REAL_OR_STARS.sub("", text))))
    has_results = any(map(value_of, REAL_OR_STARS.findall(" ".join(results))))
    return _Printed(REAL_OR_STARS.findall(text), digits, has_results, report.first_error, lines)


Answerer: TypeAlias = tuple[Program[Any, Any], Options]


def _originals(program: JobProgram) -> dict[str, Original]:
    """Return the built-in programs of whose source the job has all or part."""
    known = {name: entry.original() for name, entry in BUILT_IN.items() if entry.original_at}
    return {name: original for name, original in known.items() if original.is_in(program)}


def name_in_source(deck: Deck) -> str | None:
    """Name the built-in program whose source the job has.

    A job without data cards counts only if that program's users wrote the main program, which sets the data.
    """
    for name, original in _originals(job_program(deck)).items():
        if any(deck.cards) or original.users_part == MAIN:
            return original.variant_in(deck) or name
    return None


def _prints(routines: list[Routine]) -> bool:
    """Tell whether the source may print anything. One with errors may, for all that is known."""
    return any(routine.writes or routine.report.errors for routine in routines)


def reads_or_prints(deck: Deck) -> bool:
    routines = job_program(deck).called_by(MAIN)
    return _prints(routines) or any(isinstance(node, Transfer) for one in routines for node in one.actions())


def follow_source(
    deck: Deck, options: Options, chosen: Program[Any, Any], report: Report, may_run: bool, progress: Progress
) -> Answerer:
    """Return the program that answers, with its options. `chosen` is the one that the cards point to."""
    if chosen.name == FORTRAN:
        program = job_program(deck)
        return for_job(program.cards.site, next(iter(_originals(program).values()), None)), options
    if not any(deck.cards) and name_in_source(deck) is None:
        raise DeckError(Place(deck.name), f"the job has FORTRAN source, but no data cards for {chosen.name}")
    if options.settled:
        return chosen, options
    choice = _Choice(deck, options, chosen, report)
    if obstacle := choice.obstacle():
        return choice.without_source(obstacle)
    return choice.by_running_both(progress) if may_run else choice.without_running()


class _Choice:
    """The choice between a built-in program and the job's source.

    `original` is None if the data fit the built-in program, but the source is some other program's.
    """

    def __init__(self, deck: Deck, options: Options, built_in: Program[Any, Any], report: Report) -> None:
        self.deck, self.options, self.built_in, self.report = deck, options, built_in, report
        self.program = job_program(deck)
        self.original = _originals(self.program).get(built_in.name)
        self.own = for_job(self.program.cards.site, self.original)
        self.as_whole = replace(options, settled=True, whole_source=True)

    def obstacle(self) -> str | None:
        """Say why the source is not worth running, if that shows without a run."""
        name = self.original.core if self.original else MAIN
        core = self.program.routines.get(name)
        if MAIN not in self.program.routines:
            return "the job has no main program"
        if not (
            core
            and (core.writes or core.called or core.report.errors)
            and _prints(self.program.called_by(MAIN))
        ):
            return f"{name} is not whole"
        variant = self.original.variant_in(self.deck) if self.original else "another program"
        if self.options.program and variant not in (None, self.built_in.name):
            return f"the source is that of {variant}, but --program names {self.built_in.name}"
        return "--equation takes the place of part of the source" if self.options.equations else None

    def without_source(self, reason: Diagnostic | str) -> Answerer:
        """Choose the built-in program, and warn of the routines that it does not follow."""
        for remark in (*self.program.cards.assembler, *self.program.remarks):
            self.report.add(remark)
        original = self.original
        followed = self.program.without(original.core).called_by(original.users_part) if original else []
        if others := [
            one for one in self.program.routines.values() if not one.is_empty and one not in followed
        ]:
            cause = reason if isinstance(reason, Diagnostic) else Diagnostic("error", others[0].place, reason)
            names = ", ".join(routine.name for routine in others)
            instead = (
                f"the built-in {self.built_in.name} runs instead, and any change to {names} is not followed"
            )
            self.report.add(with_consequence(cause, instead))
        return self.built_in, replace(self.options, settled=True)

    def without_running(self) -> Answerer:
        """For `check`, which shows the data as the built-in program reads them if the source is its own."""
        error = _first_error(self.own, self.deck, self.options)
        if error and (self.original or not _first_error(self.built_in, self.deck, self.options)):
            return self.without_source(error)
        if not self.original:
            return self.own, self.options
        message = (
            f"the data are read as {self.built_in.name} does; only a run shows if the source was changed"
        )
        self.report.note(Place(self.deck.name), message)
        return self._with_source()

    def _with_source(self) -> Answerer:
        """Choose the built-in program. The source agrees with it, and so did not need its assembler code."""
        for remark in self.program.remarks:
            self.report.add(remark)
        return self.built_in, self.as_whole

    def by_running_both(self, progress: Progress) -> Answerer:
        ours = _printed_by(self.built_in, self.deck, self.as_whole, no_progress)
        if ours.error and not ours.reals and not self.original:
            return self.own, self.options
        theirs = _printed_by(self.own, self.deck, self.options, progress)
        if theirs.error and (theirs.is_start_of(ours) or not theirs.has_results):
            return self.without_source(theirs.error)
        if theirs.reals and theirs.agrees_with(ours):
            self._warn_of_lost_text(ours, theirs)
            return self._with_source()
        if self.original and ours.reals and not theirs.has_results:
            return self.without_source("the source prints no results")
        if self.original:
            self.report.note(Place(self.deck.name), self._difference(ours, theirs))
        return self.own, self.options

    def _warn_of_lost_text(self, ours: _Printed, theirs: _Printed) -> None:
        if line := theirs.line_with_new_word(ours):
            message = (
                f"the built-in {self.built_in.name} has the source's figures, but not its line "
                f'"{printable(" ".join(line.split()))}"; --program fortran prints the source\'s own listing'
            )
            self.report.warn(Place(self.deck.name), message)

    def _difference(self, ours: _Printed, theirs: _Printed) -> str:
        built_in, consequence = f"the built-in {self.built_in.name}", "so this is the source's own listing"
        if ours.error:
            stop = f"{built_in} stops at card {ours.error.place.card} ({ours.error.message})"
            return f"{stop}, {consequence}; the program may have been changed"
        pair = ours.first_difference(theirs)
        detail = f"prints {pair[0]} where it has {pair[1]}" if pair else "prints other lines"
        return f"the program was changed, {consequence}; {built_in} {detail}"
