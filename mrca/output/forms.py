"""Results in the form that was asked for."""

import os
from collections.abc import Iterable, Iterator
from typing import Generic

from mrca.execution.pipeline import Execution
from mrca.foundation.diagnostics import Report
from mrca.printer.carriage import as_asa, as_text
from mrca.programs.contract import Job, Result

# The forms of a listing, with their suffixes. They stand alone so that `--help` need not import numpy.

FORMATS = {"text": ".lst", "asa": ".asa", "json": ".json", "pdf": ".pdf"}


def rendered(
    execution: Execution[Job, Result], results: Iterable[Result], form: str, green_bars: bool = False
) -> Iterable[str | bytes]:
    if form == "json":
        from mrca.output.documents import deck_document

        return deck_document("run", execution, results=results)
    blocks = execution.listing(results).chunks()
    if form == "pdf":
        from mrca.foundation.extras import require

        require("pdf")
        from mrca.printer.pdf import as_pdf

        return [as_pdf(blocks, green_bars)]
    return as_asa(blocks) if form == "asa" else as_text(blocks)


class PlotFolder(Generic[Job, Result]):
    """Numbers the results that have plots, and draws them."""

    def __init__(self, execution: Execution[Job, Result], folder: str) -> None:
        from mrca.foundation.extras import require
        from mrca.foundation.files import make_folder

        require("plot")
        make_folder(folder)
        name = os.path.splitext(os.path.basename(execution.reading.deck.name))[0].strip("<>")
        self._execution, self._stem, self._number = execution, os.path.join(folder, name), 1

    def draw(self, result: Result, draft: bool = False) -> list[str]:
        """Draw the plots, and return their paths without suffixes. The next result replaces a `draft`."""
        from mrca.output.plots import draw

        report = Report() if draft else self._execution.context.report
        plots = [
            (f"{self._stem}-{self._number}-{plot.name}", plot)
            for plot in self._execution.program.plots(result)
        ]
        if plots and not draft:
            self._number += 1
        return [stem for stem, plot in plots if draw(plot, stem, report)]


def with_plots(execution: Execution[Job, Result], results: Iterable[Result], folder: str) -> Iterator[Result]:
    """Return the same results, and draw each one as it passes."""
    plots = PlotFolder(execution, folder)

    def passing() -> Iterator[Result]:
        for result in results:
            plots.draw(result)
            yield result

    return passing()
