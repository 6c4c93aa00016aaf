"""One deck of a batch: its listing, its messages, its comparison and its audit."""

import hashlib
import os
from collections.abc import Callable, Collection, Iterable
from contextlib import nullcontext, suppress
from dataclasses import replace
from typing import NamedTuple

from mrca import __version__
from mrca.auditing.report import as_html, as_text
from mrca.auditing.reviews import audit
from mrca.batch.entries import Entry, deck_of, other_than_a_deck, why_not_text
from mrca.batch.output_folder import keeping
from mrca.batch.summary import NOT_A_DECK, Row, files_named
from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.compare.archived import Archived, read_archived, read_paper
from mrca.compare.comparison import Comparison
from mrca.compare.diff import diff, written
from mrca.compare.findings import Tolerance
from mrca.compare.report import accusation
from mrca.compare.runnable import RunnableDeck
from mrca.execution.detection import MisfitError
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Report, no_progress
from mrca.foundation.files import make_folder, refuse_overwriting, write_whole
from mrca.media.member import file_and_member
from mrca.output.forms import SUFFIX_OF_FORM, rendered


class _Compared(NamedTuple):
    files: tuple[str, ...]
    archived: Archived
    comparison: Comparison
    report: Report


def _fits_better(other: Comparison, named: Comparison) -> bool:
    """Tell whether the other printout should count. A few pages that agree do not outweigh a whole run."""
    if other.verdict == "same":
        return other.tally.agreeing >= named.tally.agreeing
    return named.verdict == "different" and other.tally.agreeing > 2 * named.tally.agreeing


def _better_printout(entry: Entry, against: Callable[[tuple[str, ...]], _Compared]) -> tuple[_Compared, str]:
    """Choose between the printout that bears the deck's name and another that has more of its listing.

    Return the comparison that counts, and a sentence to say why if it is the other's.
    """
    if not (entry.named and entry.matching):
        return against(entry.printouts), ""
    by_name, by_content = files_named(entry.named), files_named(entry.matching)
    try:
        named = against(entry.named)
    except DeckError:
        sentence = f"its name is on {by_name}, which is unreadable; {by_content} has its figures"
        return against(entry.matching), sentence
    if named.comparison.verdict == "same":
        return named, ""
    other = against(entry.matching)
    if not _fits_better(other.comparison, named.comparison):
        return named, ""
    if (named.comparison.verdict, other.comparison.verdict) == ("different", "same"):
        return other, f"this deck made {by_content}, although its name is on {by_name}"
    return other, f"this deck fits {by_content} better, although its name is on {by_name}"


class BatchSettings(NamedTuple):
    output: str
    options: Options
    form: str
    comparing: bool
    scan: bool
    tolerance: Tolerance
    auditing: bool
    alpha: float


def _digest(path: str) -> str:
    if not os.path.isfile(path):
        return "missing"
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:24]
    except OSError:
        return "unreadable"


def process(settings: BatchSettings, entry: Entry, earlier: Row | None) -> Row | None:
    """Run one deck and write its outputs. Return None if nothing has changed since the `earlier` row."""
    key = hashlib.sha256(ascii((__version__, settings[1:], entry)).encode()).hexdigest()[:24]

    def located(name: str) -> str:
        # Outputs are named within their folder, so that the journal does not depend on where that is.
        return os.path.join(settings.output, name[1:]) if name.startswith(">") else name[1:]

    if (
        earlier
        and earlier.settings == key
        and all(_digest(located(f)) == d for f, d in earlier.files.items())
    ):
        return None
    if entry.inner and entry.inner.other:
        loss = f"{entry.name}: not read: {entry.inner.other}" if entry.inner.is_unread else ""
        return Row(entry.name, outcome=NOT_A_DECK, message=entry.inner.other, loss=loss, settings=key)
    # A member's own digest is part of the key, so the rest of its container may change.
    inputs = {
        path: _digest(path) for path in (entry.printouts if entry.inner else (entry.path, *entry.printouts))
    }
    work = _Work(settings, entry, earlier.files if earlier else ())
    row = work.run()
    consulted = {file_and_member(path)[0] for path in work.consulted}
    inputs |= {path: _digest(path) for path in sorted(consulted - set(inputs))}
    files = {f"<{path}": digest for path, digest in inputs.items()}
    files |= {f">{name}": _digest(located(f">{name}")) for name in work.written}
    return replace(row, settings=key if work.reusable else "", files=files)


class _Work:
    """One deck's run. Its row is not `reusable` after a failure that another try might mend.

    `earlier_files` has the files of the deck's last run, as its row names them.
    """

    def __init__(self, settings: BatchSettings, entry: Entry, earlier_files: Collection[str]) -> None:
        self.settings, self.entry, self.earlier_files = settings, entry, earlier_files
        self.report, self.row = Report(), Row(entry.name)
        self.consulted: set[str] = set()
        self.written: list[str] = []
        self.reusable, self.has_cards = True, False

    def write(self, suffix: str, chunks: Iterable[str | bytes]) -> str:
        name = self.entry.stem + suffix
        path = os.path.join(self.settings.output, name)
        try:
            refuse_overwriting(path, (self.entry.path, *self.entry.printouts))
            make_folder(os.path.dirname(path))
            is_foreign = os.path.isfile(path) and f">{name}" not in self.earlier_files
            with keeping(path, suffix, self.report) if is_foreign else nullcontext():
                write_whole(path, chunks)
        except DeckError:
            self.reusable = False
            raise
        self.written.append(name)
        return name

    def run(self) -> Row:
        try:
            self.list_and_compare()
        except DeckError as error:
            if not self.has_cards and (why := why_not_text(self.entry)):
                loss = f"{self.entry.name}: not read: {why}"
                return replace(self.row, outcome=NOT_A_DECK, message=why, loss=loss)
            fits_no_program = isinstance(error, MisfitError) or not self.has_cards
            if fits_no_program and (other := other_than_a_deck(self.entry, self.settings.options)):
                return replace(self.row, outcome=NOT_A_DECK, message=other)
            self.report.add(error.diagnostic)
            if self.row.verdict == "unreadable":
                self.reusable = False  # installing the ocr extra may mend it
        if self.report.diagnostics:
            try:
                log = self.write(".log", (f"{diagnostic}\n" for diagnostic in self.report.diagnostics))
                self.row = replace(self.row, log=log)
            except DeckError as error:
                self.report.add(error.diagnostic)
        errors, warnings = self.report.of("error"), self.report.of("warning")
        message = next((diagnostic.headline for diagnostic in errors + warnings), "")
        losses = [warning.headline for warning in warnings if warning.is_loss]
        loss = losses[0] if losses else ""
        if losses[1:]:
            loss += f" (and {len(losses) - 1} more in {self.row.log})"
        outcome = "failed" if errors else "ran"
        return replace(self.row, outcome=outcome, warnings=len(warnings), message=message, loss=loss)

    def list_and_compare(self) -> None:
        settings, entry = self.settings, self.entry
        deck, self.has_cards = deck_of(entry, settings.options), True
        # A rehearsal stores no data, which would make the results depend on the order of the decks.
        execution = prepare(deck, settings.options, self.report, rehearsal=True)
        self.consulted = execution.reading.files
        self.row = replace(self.row, program=execution.program.name)
        chunks = rendered(execution, execution.results(), settings.form)
        listing = self.write(SUFFIX_OF_FORM[settings.form], chunks)
        self.row = replace(self.row, listing=listing, verdict="no printout" if settings.comparing else "")
        if settings.auditing and execution.program.review:
            self.audit(deck)
        if entry.printouts:
            files = list(entry.named or entry.matching)
            self.row = replace(self.row, printout=files[0], printouts=files, verdict="unreadable")
            self.compare(RunnableDeck(deck, settings.options, Report(), self.row.listing))

    def audit(self, deck: Deck) -> None:
        # The listing has reported the deck's faults already, so this report is dropped.
        found = audit(deck, self.settings.options, self.settings.alpha, Report())
        self.write(".audit", as_text(found, full=False))
        page = self.write(".audit.html", as_html(found, full=False))
        self.row = replace(
            self.row,
            audit=found.verdict,
            audit_reason=found.reason,
            audit_page=page,
            **found.parts._asdict(),
        )

    def compare(self, subject: RunnableDeck) -> None:
        settings, entry = self.settings, self.entry
        pages = [page for group in entry.gatherings for page in read_paper(group, Report(), no_progress)[1]]

        def against(files: tuple[str, ...]) -> _Compared:
            report = Report()
            archived = read_archived(files, report, no_progress, pages)
            # The batch chose this file, so the deck must not fail if it turns out to be no printout.
            comparison = diff(
                subject,
                archived,
                settings.options,
                settings.scan,
                settings.tolerance,
                report,
                refuse_other_files=False,
            )
            return _Compared(files, archived, comparison, report)

        (files, archived, comparison, report), pairing = _better_printout(entry, against)
        for diagnostic in report.diagnostics:
            self.report.add(diagnostic)
        self.write(".diff", written(comparison, archived, "text", everything=True))
        suspects = [f"card {suspect.card}: {accusation(suspect)}" for suspect in comparison.suspects[:1]]
        coverage = comparison.coverage
        self.row = replace(
            self.row,
            verdict=comparison.verdict,
            compared=comparison.figures.compared,
            agreeing=comparison.tally.agreeing,
            unseen=comparison.tally.unseen,
            coverage=("excerpt" if coverage.excerpt else "whole") if coverage else "",
            printout=files[0],
            printouts=list(files),
            paired_by="name" if files == entry.named else "content",
            pairing=pairing,
            reason="; ".join([comparison.reason, *suspects]),
            comparison_page=self.write(".diff.html", written(comparison, archived, "html")),
        )


def remove_outdated(output: str, earlier: Row, row: Row) -> None:
    """Delete the files that the earlier run wrote and this one did not, unless they were edited since."""
    for name, digest in earlier.files.items():
        path = os.path.join(output, name[1:])
        inside = os.path.realpath(path).startswith(os.path.realpath(output) + os.sep)
        if name.startswith(">") and name not in row.files and inside and _digest(path) == digest:
            with suppress(OSError):
                os.unlink(path)
