"""The commands as Python functions. docs/python.md has examples.

Each checks its arguments, calls the function that the command line calls, and wraps the result in a class
whose fields stay the same from release to release.
"""

import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, TypedDict, Unpack, get_args

import numpy as np

from mrca.auditing import report as audit_text
from mrca.auditing import reviews, tables
from mrca.auditing.tables import TableName
from mrca.cards.deck import Deck
from mrca.cards.options import DEVICES, MACHINES, Options
from mrca.compare import diff as comparing
from mrca.compare.archived import Archived, archived_bytes, archived_pages, read_archived, read_paper
from mrca.compare.findings import Suspect, Tolerance
from mrca.execution.contents import deck_in, open_deck
from mrca.execution.pipeline import Execution, prepare
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place, Report, no_progress
from mrca.foundation.limits import SMALLEST_ALPHA, USUAL_ALPHA
from mrca.output import transcripts
from mrca.output.documents import deck_document
from mrca.output.exports import Row
from mrca.output.forms import listing_text
from mrca.paper.pages import Page
from mrca.programs.registry import PROGRAMS
from mrca.programs.review import Verdict
from mrca.recovery import recovering

Path: TypeAlias = str | os.PathLike[str]
DeckSource: TypeAlias = Deck | Path | bytes
_PRINTOUT_IN_MEMORY = "<printout>"
_LEAST_SECONDS = 0.001


class Settings(TypedDict, total=False):
    """The flags that the commands share."""

    program: str | None
    machine: Literal["original", "ieee", "precise", "ibm-7030", "cdc-6400", "univac-1108", "ibm-360"] | None
    units: Mapping[int, Path] | None
    devices: Mapping[int, Literal["reader", "printer", "scratch"]] | None
    equations: Mapping[int, str] | None
    no_limits: bool
    data_dir: Path | None
    member: str | None
    record_length: int | None


class _UnknownProgramError(DeckError, ValueError):
    """A wrong argument, so a `ValueError`; also a `DeckError`, since release 1.0.0 raised that."""


# Checking the arguments. A wrong one raises a TypeError or ValueError that names it.


def _wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def _text_of(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise _wrong_type(name, "a str", value)
    return value


def _path_of(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise _wrong_type(name, "a path", value)
    return os.fsdecode(value)


def _bytes_of(value: object) -> bytes | None:
    """Return a file's contents, if they were passed in place of its path: bytes, or a str of lines."""
    if isinstance(value, str) and "\n" in value and not os.path.exists(value):
        return value.encode(errors="replace")
    return value if isinstance(value, bytes) else None


def _flag_of(name: str, value: object) -> bool:
    if not isinstance(value, int | np.bool_ | None):
        raise _wrong_type(name, "a bool", value)
    return bool(value)


def _number_of(name: str, value: object, least: float, below: float = math.inf) -> float:
    if not isinstance(value, Real) or isinstance(value, bool):
        raise _wrong_type(name, "a number", value)
    if value < least or not value < min(below, sys.float_info.max):
        raise ValueError(f"{name} must be at least {least:g} and below {below:g}, not {value}")
    return float(value)


def _whole_number(name: str, value: object) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise _wrong_type(name, "an int", value)
    return int(value)


def _device_of(name: str, value: object) -> str:
    if (device := _text_of(name, value)) not in DEVICES:
        raise ValueError(f"{name} must be one of {', '.join(DEVICES)}, not {device!r}")
    return device


def _by_number(name: str, value: object, convert: Callable[[str, object], str]) -> dict[int, str]:
    if not isinstance(value, Mapping):
        raise _wrong_type(name, "a mapping from numbers", value)
    return {_whole_number(f"a key of {name}", k): convert(f"{name}[{k}]", item) for k, item in value.items()}


def _options_of(settings: Settings) -> Options:
    if unknown := sorted(set(settings) - set(Settings.__annotations__)):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    given = {name: value for name, value in settings.items() if value is not None}
    program, machine, member = (
        _text_of(name, given[name]) if name in given else None for name in ("program", "machine", "member")
    )
    if program not in (None, *PROGRAMS):
        message = f"{program!r} is not a program: choose from {', '.join(PROGRAMS)}"
        raise _UnknownProgramError(Place("program"), message)
    if machine not in (None, *MACHINES):
        raise ValueError(f"{machine!r} is not a machine: choose from {', '.join(MACHINES)}")
    length = _whole_number("record_length", given["record_length"]) if "record_length" in given else None
    if length is not None and not 1 <= length <= limits.LINE_LENGTH:
        raise ValueError(f"record_length must be from 1 to {limits.LINE_LENGTH}, not {length}")
    return Options(
        program,
        machine,
        units=_by_number("units", given.get("units", {}), _path_of),
        devices=_by_number("devices", given.get("devices", {}), _device_of),
        equations=_by_number("equations", given.get("equations", {}), _text_of),
        no_limits=_flag_of("no_limits", given.get("no_limits")),
        data_dir=_path_of("data_dir", given["data_dir"]) if "data_dir" in given else None,
        member=member,
        record_length=length,
    )


def _deck_of(name: str, source: object, options: Options) -> Deck:
    if isinstance(source, Deck):
        return source
    if (data := _bytes_of(source)) is not None:
        return deck_in(data, comparing.DECK_IN_MEMORY, ".", options)
    if not isinstance(source, str | os.PathLike):
        raise _wrong_type(name, "a path, a file's text or bytes, or a Deck", source)
    return open_deck(_path_of(name, source), options)


def _printout_paths(printout: object) -> list[str]:
    if isinstance(printout, str | os.PathLike):
        return [_path_of("printout", printout)]
    if not isinstance(printout, Sequence) or isinstance(printout, bytes):
        raise _wrong_type("printout", "a path or a list of paths", printout)
    if not printout:
        raise ValueError("printout must name at least one file")
    return [_path_of(f"printout[{k}]", page) for k, page in enumerate(printout)]


def _tolerance(ulps: float, rtol: float, atol: float) -> Tolerance:
    given = {"ulps": ulps, "rtol": rtol, "atol": atol}
    return Tolerance(*(_number_of(name, value, 0) for name, value in given.items()))


# The commands, each after the class of its result.


class Outcome:
    """What `run` returns. `status` is the command's exit status: 0, or 2 if a problem had bad input."""

    def __init__(self, execution: Execution[Any, Any]) -> None:
        self._execution, self._results = execution, list(execution.results())
        self.program: str = execution.program.name
        self.machine: str = execution.machine
        self.status: int = execution.context.report.status
        self.diagnostics: tuple[str, ...] = tuple(map(str, execution.context.report.diagnostics))

    @cached_property
    def listing(self) -> str:
        """The text that `mrca run` prints."""
        return "".join(listing_text(self._execution, self._results))

    @cached_property
    def json(self) -> str:
        """The document that `mrca run --format json` prints, with every digit."""
        return "".join(deck_document("run", self._execution, results=self._results))

    @cached_property
    def results(self) -> list[dict[str, Any]]:
        """That document's results, as dictionaries, lists and floats."""
        results: list[dict[str, Any]] = json.loads(self.json)["results"]
        return results


def read_deck(source: Path | bytes, *, member: str | None = None, record_length: int | None = None) -> Deck:
    """Read a deck from a path, or from a file's text or bytes.

    Raises `DeckError` unless the file has exactly one deck, or `member` names one.
    """
    return _deck_of("source", source, _options_of({"member": member, "record_length": record_length}))


def run(deck: DeckSource, **settings: Unpack[Settings]) -> Outcome:
    """The keywords are the flags of `mrca run`. Raises `DeckError` if the deck fits no program, or its
    program does not run on the machine.
    """
    options = _options_of(settings)
    return Outcome(prepare(_deck_of("deck", deck, options), options, Report()))


class Transcript:
    """What `read` returns. `text` is what `mrca read` prints, and `unsure` counts characters."""

    def __init__(self, pages: list[Page], report: Report) -> None:
        self._pages = pages
        self.text: str = "".join(transcripts.as_text(pages))
        self.unsure: int = transcripts.count_unsure(pages)
        self.diagnostics: tuple[str, ...] = tuple(map(str, report.diagnostics))

    @cached_property
    def json(self) -> str:
        """The document that `mrca read --format json` prints."""
        return "".join(transcripts.as_json(self._pages))

    @cached_property
    def pages(self) -> list[dict[str, Any]]:
        """That document's pages, with each character's place, certainty and alternatives."""
        pages: list[dict[str, Any]] = json.loads(self.json)["pages"]
        return pages


PrintoutSource: TypeAlias = Path | Sequence[Path] | bytes | Transcript


def _archived_of(printout: PrintoutSource, report: Report) -> Archived:
    if isinstance(printout, Transcript):
        return archived_pages(printout._pages, _PRINTOUT_IN_MEMORY, no_progress)
    if (data := _bytes_of(printout)) is not None:
        return archived_bytes(data, _PRINTOUT_IN_MEMORY, report, no_progress)
    return read_archived(_printout_paths(printout), report, no_progress)


def read(printout: Path | Sequence[Path]) -> Transcript:
    """Read PDFs, pictures, or folders of them. Raises `DeckError` if one cannot be read. Safe in threads."""
    report = Report()
    return Transcript(read_paper(_printout_paths(printout), report, no_progress)[1], report)


def _records(table: Iterable[Row]) -> list[dict[str, Any]]:
    """Make a dictionary of each row after the headings, with floats for decimals."""
    headings, *rows = table
    return [
        {
            str(heading): float(cell) if isinstance(cell, Decimal | float) else None if cell == "" else cell
            for heading, cell in zip(headings, row, strict=True)
        }
        for row in rows
    ]


def export(
    deck: DeckSource, table: TableName = "observations", **settings: Unpack[Settings]
) -> list[dict[str, Any]]:
    """Return the rows of `mrca export`, ready for a data frame. Any bad input raises `DeckError`."""
    if _text_of("table", table) not in get_args(TableName):
        raise ValueError(f"{table!r} is not a table: choose from {', '.join(get_args(TableName))}")
    options, report = _options_of(settings), Report()
    rows = _records(tables.export(_deck_of("deck", deck, options), options, table, report).rows)
    if error := report.first_error:
        raise DeckError(error.place, error.message)
    return rows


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
    options, report = _options_of(settings), Report()
    scan, tolerance = _flag_of("scan", scan), _tolerance(ulps, rtol, atol)
    archived = _archived_of(printout, report)
    ours = deck if isinstance(deck, Deck) else _bytes_of(deck)
    found = comparing.diff(
        _path_of("deck", deck) if ours is None else ours, archived, options, scan, tolerance, report
    )
    return Comparison(
        found.verdict,
        found.reason,
        found.figures.compared,
        found.tally.agreeing,
        tuple(found.suspects),
        tuple(map(str, report.diagnostics)),
        text="".join(comparing.written(found, archived, "text")),
        json="".join(comparing.written(found, archived, "json")),
    )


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


def audit(deck: DeckSource, *, alpha: float = USUAL_ALPHA, **settings: Unpack[Settings]) -> Audit:
    """Was the old result right?"""
    options, report = _options_of(settings), Report()
    alpha = _number_of("alpha", alpha, SMALLEST_ALPHA, 1)
    found = reviews.audit(_deck_of("deck", deck, options), options, alpha, report)
    return Audit(
        found.verdict,
        found.reason,
        tuple(map(str, report.diagnostics)),
        text="".join(audit_text.as_text(found, full=False)),
        json="".join(reviews.as_json(found)),
        **found.parts._asdict(),
        rows=_records(tables.audit_rows(found)),
    )


@dataclass(frozen=True)
class Recovery:
    """What `recover` returns. `deck` is the text of the best deck found, `proved` or not."""

    deck: str = field(repr=False)
    proved: bool
    reason: str
    remarks: tuple[str, ...]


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
    options, report = _options_of(settings), Report()
    scan, tolerance = _flag_of("scan", scan), _tolerance(ulps, rtol, atol)
    seconds = _number_of("seconds", seconds, _LEAST_SECONDS)
    damaged = None if deck is None else _deck_of("deck", deck, options)
    archived = _archived_of(printout, report)
    found = recovering.recover(archived, damaged, options, scan, tolerance, seconds, no_progress)
    if found.interrupted:
        raise KeyboardInterrupt
    remarks = tuple(remark.headline for remark in (*report.diagnostics, *found.remarks))
    return Recovery(found.deck, found.proved, found.reason, remarks)
