"""`read_deck` and `run`, for Python."""

import json
from functools import cached_property
from typing import Any, Unpack

from mrca.api.arguments import DeckSource, Path, Settings, deck_of, options_of
from mrca.cards.deck import Deck
from mrca.execution.pipeline import Execution, prepare
from mrca.foundation.diagnostics import Report
from mrca.output.documents import deck_document
from mrca.printer.carriage import as_text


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
        return "".join(as_text(self._execution.listing(self._results).chunks()))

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
    return deck_of("source", source, options_of({"member": member, "record_length": record_length}))


def run(deck: DeckSource, **settings: Unpack[Settings]) -> Outcome:
    """The keywords are the flags of `mrca run`. Raises `DeckError` if the deck fits no program, or its
    program does not run on the machine.
    """
    options = options_of(settings)
    return Outcome(prepare(deck_of("deck", deck, options), options, Report()))
