"""The last step of `run`: its results as text, ASA, JSON or PDF, and as plots in a folder."""

import os
from collections.abc import Iterable, Iterator
from typing import Generic

from mrca.execution.pipeline import Execution
from mrca.foundation.diagnostics import Report
from mrca.foundation.extras import require
from mrca.foundation.files import make_folder
from mrca.output.documents import deck_document
from mrca.printer.carriage import as_asa, as_text
from mrca.programs.contract import Job, Result

SUFFIX_OF_FORM = {"text": ".lst", "asa": ".asa", "json": ".json", "pdf": ".pdf"}


def listing_text(execution: Execution[Job, Result], results: Iterable[Result]) -> Iterable[str]:
    return as_text(execution.listing(results).chunks())


def rendered(
    execution: Execution[Job, Result], results: Iterable[Result], form: str, green_bars: bool = False
) -> Iterable[str | bytes]:
    if form == "json":
        return deck_document("run", execution, results=results)
    if form == "asa":
        return as_asa(execution.listing(results).chunks())
    if form == "pdf":
        require("pdf")
        from mrca.printer.pdf import as_pdf  # needs the pdf extra

        return [as_pdf(execution.listing(results).chunks(), green_bars)]
    return listing_text(execution, results)


class PlotFolder(Generic[Job, Result]):
    """Numbers the results that have plots, and draws them."""

    def __init__(self, execution: Execution[Job, Result], folder: str) -> None:

        require("plot")
        make_folder(folder)
        name = os.path.splitext(os.path.basename(execution.reading.deck.name))[0].strip("<>")
        self._execution, self._stem, self._number = execution, os.path.join(folder, name), 1

    def draw(self, result: Result, draft: bool = False) -> list[str]:
        """Draw the plots, and return their paths without suffixes. The next result replaces a `draft`."""
        from mrca.output.plots import draw  # needs the plot extra

        report = Report() if draft else self._execution.context.report
        plots = [
            (f"{self._stem}-{self._number}-{plot.name}", plot)
            for plot in self._execution.program.plots(result, self._execution.reading.deck)
        ]
        if plots and not draft:
            self._number += 1
        return [stem for stem, plot in plots if draw(plot, stem, report)]

    def drawing(self, results: Iterable[Result]) -> Iterator[Result]:
        """Yield the same results, and draw each one as it passes."""
        for result in results:
            self.draw(result)
            yield result
