"""The `console` command: a keyboard program's dialogue at the terminal, and its recording."""

import os
import shlex
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

import click

from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.cli.keyboard import NAME, Keyboard
from mrca.cli.options import deck_options, output_options
from mrca.cli.terminal import INTERRUPTED, emit, terminal
from mrca.execution.pipeline import Execution, prepare
from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.foundation.files import check_writable, refuse_overwriting, write_whole
from mrca.media.encodings import read_bytes
from mrca.output.forms import PlotFolder, listing_text


def _save_recording(
    path: str, options: Options, replies: list[str], stored_data: Iterable[str], report: Report
) -> None:
    """Save a dialogue so that `mrca run` repeats it, from whatever folder."""
    write_whole(path, (f"{line}\n" for line in (*_directives(options), *replies)))
    for original in sorted(stored_data):
        try:
            _copy_beside(path, original, report)
        except DeckError as error:
            hint = f"replay the recording with --data-dir {shlex.quote(os.path.dirname(original))}"
            report.warn(error.diagnostic.place, f"{error.diagnostic.message}; {hint}")


def _directives(options: Options) -> Iterator[str]:
    words = [f"--machine {options.machine}"] if options.machine else []
    if options.no_limits:
        words.append("--no-limits")
    words += [f"--equation {shlex.quote(f'{number}={text}')}" for number, text in options.equations.items()]
    return (f"*MRCA {word}" for word in words)


def _copy_beside(recording: str, original: str, report: Report) -> None:
    """A deck may name only files in its own folder, so that is where its stored data must be."""
    copy, data = os.path.join(os.path.dirname(recording), os.path.basename(original)), read_bytes(original)
    if not os.path.lexists(copy):
        write_whole(copy, [data], overwrite=False)
        report.note(Place(copy), "these stored data are copied here, for the recording to find")
    elif read_bytes(copy) != data:
        raise DeckError(Place(copy), "this file has other data than the dialogue used, and is left alone")


def _until_input_ends(jobs: Iterable[Any], interrupted: list[bool]) -> Iterator[Any]:
    try:
        with suppress(EOFError):
            yield from jobs
    except KeyboardInterrupt:
        interrupted.append(True)


class _Display:
    """What the terminal shows beside the paper: the program's screen, and where its plots are drawn."""

    def __init__(
        self, execution: Execution[Any, Any], keyboard: Keyboard, plots: PlotFolder[Any, Any] | None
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
            # The draft's warnings are dropped, since the finished job gives them again.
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
@deck_options("program", "units", "devices", "clock", "member", "record_length")
@click.option("--record", metavar="FILE", help="Save the accepted replies, for `mrca run` to replay.")
@click.option("--plot", "plot_folder", metavar="DIR", help="Draw the plots into this folder, as PNG and SVG.")
@output_options()
def console_command(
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
                for text in listing_text(execution, printed):
                    if output:
                        paper.append(text)
                    else:
                        emit([text])
        finally:
            if record and keyboard.accepted:
                _save_recording(record, options, keyboard.accepted, execution.reading.loaded, screen.report)
    if output:
        refuse_overwriting(output, execution.reading.files)
        emit(paper, output)
    sys.exit(INTERRUPTED if interrupted else screen.report.status)
