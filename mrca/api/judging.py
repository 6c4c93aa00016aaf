"""`diff`, `audit` and `recover`, for Python."""

import json
from dataclasses import dataclass, field
from typing import Any, Literal, Unpack

from mrca.api import arguments
from mrca.api.arguments import DeckSource, Settings
from mrca.api.reading import PrintoutSource, archived_of
from mrca.api.tables import records
from mrca.auditing import reviews
from mrca.auditing import text as audit_text
from mrca.auditing.levels import SMALLEST_ALPHA, USUAL_ALPHA
from mrca.auditing.table import rows_of
from mrca.cards.deck import Deck
from mrca.compare.diagnose import diagnose
from mrca.compare.exchanged import ORDER_OF_DIFF, ORDER_OF_RECOVER, refuse_a_deck, refuse_a_table
from mrca.compare.findings import Suspect, Tolerance
from mrca.compare.ours import compare_bytes
from mrca.compare.report import text as comparison_text
from mrca.compare.report.json import as_json
from mrca.compare.runnable import RunnableDeck
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import Report
from mrca.foundation.progress import no_progress
from mrca.media.encodings import read_bytes
from mrca.output.exports import shortened
from mrca.programs.review import Verdict
from mrca.recovery import recovering

_LEAST_SECONDS = 0.001


@dataclass(frozen=True)
class Comparison:
    """What `diff` returns. `text` and `json` are what the command prints."""

    verdict: Literal["same", "different", "inconclusive"]
    reason: str
    compared: int
    agreeing: int
    suspects: tuple[Suspect, ...]
    diagnostics: tuple[str, ...]
    text: str = field(repr=False)
    json: str = field(repr=False)


@dataclass(frozen=True)
class Audit:
    """What `audit` returns. `text` and `json` are what the command prints.

    The verdict is the worst of `coefficients`, `statistics` and `decisions`. `rows` are those of
    `mrca export --audit`.
    """

    verdict: Verdict
    reason: str
    diagnostics: tuple[str, ...]
    text: str = field(repr=False)
    json: str = field(repr=False)
    coefficients: Verdict = "doubtful"
    coefficient_digits: int | None = None
    statistics: Verdict = "doubtful"
    decisions: Verdict = "doubtful"
    rows: list[dict[str, Any]] = field(default_factory=list, repr=False, compare=False)

    @property
    def reviews(self) -> list[dict[str, Any]]:
        """The document's reviews, as dictionaries, lists and floats."""
        found: list[dict[str, Any]] = json.loads(self.json)["reviews"]
        return found


@dataclass(frozen=True)
class Recovery:
    """What `recover` returns. `deck` is the text of the best deck found, `proved` or not."""

    deck: str = field(repr=False)
    proved: bool
    reason: str
    remarks: tuple[str, ...]


def _tolerance(ulps: float, rtol: float, atol: float) -> Tolerance:
    given = {"ulps": ulps, "rtol": rtol, "atol": atol}
    return Tolerance(*(arguments.number_of(name, value, 0) for name, value in given.items()))


def diff(
    deck: DeckSource,
    printout: PrintoutSource,
    *,
    scan: bool = False,
    ulps: float = 0,
    rtol: float = 0,
    atol: float = 0,
    **settings: Unpack[Settings],
) -> Comparison:
    """Did this deck make that printout? As in the command, the first may also be a listing."""
    options, report = arguments.options_of(settings), Report()
    scan, tolerance = arguments.flag_of("scan", scan), _tolerance(ulps, rtol, atol)
    archived = archived_of(printout, report)
    refuse_a_deck(archived, options, ORDER_OF_DIFF)
    if isinstance(deck, Deck):
        ours = RunnableDeck(deck, options, report)
        found = diagnose(ours, archived.printout, scan or archived.is_scan, tolerance)
    else:
        data = arguments.bytes_of(deck)
        path = arguments.path_of("deck", deck) if data is None else arguments.IN_MEMORY
        data = read_bytes(path) if data is None else data
        found = compare_bytes(data, path, options, archived, scan, tolerance, report)
    refuse_a_table(archived, found)
    return Comparison(
        found.verdict,
        found.reason,
        found.figures.compared,
        found.tally.agreeing,
        tuple(found.suspects),
        tuple(map(str, report.diagnostics)),
        text="".join(comparison_text.as_text(found, archived, everything=False)),
        json="".join(as_json(found, archived)),
    )


def audit(deck: DeckSource, *, alpha: float = USUAL_ALPHA, **settings: Unpack[Settings]) -> Audit:
    """Was the old result right?"""
    options, report = arguments.options_of(settings), Report()
    alpha = arguments.number_of("alpha", alpha, SMALLEST_ALPHA, 1)
    execution = prepare(arguments.deck_of("deck", deck, options), options, report, rehearsal=True)
    found = reviews.audited(execution, alpha)
    return Audit(
        found.verdict,
        found.reason,
        tuple(map(str, report.diagnostics)),
        text="".join(audit_text.as_text(found, full=False)),
        json="".join(reviews.as_json(execution, found)),
        **found.parts._asdict(),
        rows=records(shortened(rows_of(found), execution.context.machine)),
    )


def recover(
    printout: PrintoutSource,
    *,
    deck: DeckSource | None = None,
    scan: bool = False,
    seconds: float = 60,
    ulps: float = 0,
    rtol: float = 0,
    atol: float = 0,
    **settings: Unpack[Settings],
) -> Recovery:
    """Find the deck that made a printout: mend a damaged `deck`, or rebuild one from the echoed data."""
    options, report = arguments.options_of(settings), Report()
    scan, tolerance = arguments.flag_of("scan", scan), _tolerance(ulps, rtol, atol)
    seconds = arguments.number_of("seconds", seconds, _LEAST_SECONDS)
    damaged = None if deck is None else arguments.deck_of("deck", deck, options)
    archived = archived_of(printout, report)
    refuse_a_deck(archived, options, ORDER_OF_RECOVER)
    refuse_a_table(archived)
    found = recovering.recover(archived, damaged, options, scan, tolerance, seconds, no_progress)
    if found.interrupted:
        raise KeyboardInterrupt
    remarks = tuple(remark.headline for remark in (*report.diagnostics, *found.remarks))
    return Recovery(found.deck, found.proved, found.reason, remarks)
