import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from mrca.cards.options import Options
from mrca.cli.deck_options import deck_options
from mrca.cli.output_options import output_options
from mrca.cli.terminal import emit, terminal
from mrca.foundation.diagnostics import Report
from mrca.foundation.files import check_writable, refuse_overwriting

if TYPE_CHECKING:
    from mrca.cli.keyboard import Keyboard
    from mrca.execution.pipeline import Execution
    from mrca.output.forms import PlotFolder


def _until_input_ends(jobs: Iterable[Any], interrupted: list[bool]) -> Iterator[Any]:
    try:
        with suppress(EOFError):
            yield from jobs
    except KeyboardInterrupt:
        interrupted.append(True)


class _Display:
    """What the terminal shows beside the paper: the program's screen, and where its plots are drawn."""

    def __init__(
        self, execution: "Execution[Any, Any]", keyboard: "Keyboard", plots: "PlotFolder[Any, Any] | None"
    ) -> None:
        self._execution, self._keyboard, self._plots = execution, keyboard, plots
        self._named: set[str] = set()

    def _announce(self, stems: list[str]) -> None:
        for stem in stems:
            if stem not in self._named:
                self._keyboard.show(f"The plot is drawn in {stem}.png and {stem}.svg.")
        self._named.update(stems)

    def preview(self, job: Any) -> None:
        if self._plots:
            # Its warnings are given once, with the finished job.
            draft = self._execution.solve(job, self._execution.context._replace(report=Report()))
            self._named.clear()
            self._announce(self._plots.draw(draft, draft=True))
        else:
            self._keyboard.show("No plot is drawn, since the console was started without --plot DIR.")

    def watched(self, results: Iterable[Any], paper_is_screen: bool) -> Iterator[Any]:
        on_screen = self._execution.program.screen
        for result in results:
            if self._plots:
                self._announce(self._plots.draw(result))
            lines = on_screen(result) if on_screen else []
            if lines:
                self._keyboard.show("\n".join(lines))
            if not (lines and paper_is_screen):
                yield result


@click.command("console", short_help="Answer a keyboard program's prompts at the terminal.")
@click.argument("program", type=click.Choice(["crrel", "nwc-basic"], case_sensitive=False))
@deck_options("program", "units", "clock", "member", "record_length")
@click.option("--record", metavar="FILE", help="Save the accepted replies, for `mrca run` to replay.")
@click.option("--plot", "plot_folder", metavar="DIR", help="Draw the plots into this folder, as PNG and SVG.")
@output_options()
def command(
    program: str, options: Options, record: str | None, plot_folder: str | None, output: str | None
) -> None:
    """Answer a keyboard program's prompts at the terminal.

    What the program printed on paper goes to standard output, or to the file of -o. ? explains a prompt.
    Ctrl-C or Ctrl-D ends the dialogue, and keeps CRREL's unsaved data in the data folder, by default the
    current one.

    \b
    Example:
      mrca console crrel --record snow.keys --plot plots
    """
    from mrca.cards.deck import Deck
    from mrca.cli.keyboard import NAME, Keyboard
    from mrca.cli.recording import save_recording
    from mrca.execution.pipeline import prepare
    from mrca.output.forms import PlotFolder
    from mrca.printer.carriage import as_text

    output = None if output == "-" else output
    if output and record and os.path.realpath(output) == os.path.realpath(record):
        raise click.UsageError("--record and -o name the same file")
    for file in filter(None, (record, output)):
        check_writable(file)
    paper: list[str] = []
    interrupted: list[bool] = []
    with terminal() as screen:
        keyboard = Keyboard(screen)
        execution = prepare(
            Deck(NAME, []), replace(options, program=program), screen.report, keyboard=keyboard
        )
        display = _Display(execution, keyboard, PlotFolder(execution, plot_folder) if plot_folder else None)
        keyboard.on_preview = display.preview
        keyboard.greet()
        try:
            with closing(execution.jobs()) as jobs:
                results = map(execution.solve, _until_input_ends(jobs, interrupted))
                printed = display.watched(results, sys.stdout.isatty() and not output)
                for text in as_text(execution.listing(printed).chunks()):
                    if output:
                        paper.append(text)
                    else:
                        emit([text])
        finally:
            if record and keyboard.accepted:
                save_recording(record, options, keyboard.accepted, execution.reading.loaded, screen.report)
    if output:
        refuse_overwriting(output, execution.reading.files)
        emit(paper, output)
    sys.exit(130 if interrupted else screen.report.status)
