"""The commands that need only a deck: `run`, `check` and `example`."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any

import click

from mrca.cards.options import Options
from mrca.cli.options import deck_options, output_options
from mrca.cli.terminal import Terminal, emit, terminal
from mrca.execution.contents import DESCRIPTIONS, examples, open_deck
from mrca.execution.pipeline import Execution, prepare
from mrca.foundation.diagnostics import Report, no_progress
from mrca.foundation.files import refuse_overwriting
from mrca.output.forms import SUFFIX_OF_FORM, PlotFolder, rendered
from mrca.programs.registry import FORTRAN


def _results(execution: Execution[Any, Any], screen: Terminal) -> Iterator[Any]:
    """Solve the jobs, and keep the progress bar out of a listing that goes to the same terminal.

    A FORTRAN job is finished before it is listed. The other programs list as they go, so they show no bar.
    """
    context = execution.context
    if execution.program.name != FORTRAN:
        context = context._replace(progress=no_progress)
    screen.clear()
    for job in execution.jobs():
        result = execution.solve(job, context)
        screen.clear()
        yield result


@click.command("run", short_help="Run a deck and print its listing.")
@click.argument("deck")
@deck_options()
@output_options(*SUFFIX_OF_FORM)
@click.option("--green-bars", is_flag=True, help="Shade the PDF like fanfold paper.")
@click.option("--plot", "plot_folder", metavar="DIR", help="Draw the plots into this folder, as PNG and SVG.")
def run_command(
    deck: str, options: Options, form: str, output: str | None, green_bars: bool, plot_folder: str | None
) -> None:
    """Run a deck and print its listing. DECK may be - for standard input.

    \b
    Example:
      mrca run decks/da-mrca-duncan.deck > report.lst
    """

    if green_bars and form != "pdf":
        raise click.UsageError("--green-bars needs --format pdf")
    if form == "pdf" and not output and sys.stdout.isatty():
        raise click.UsageError("a PDF is not written to a terminal; use -o FILE")
    with terminal() as screen:
        execution = prepare(open_deck(deck, options), options, screen.report, screen.progress)
        refuse_overwriting(output, [deck, *execution.reading.files])
        results = _results(execution, screen)
        if plot_folder:
            results = PlotFolder(execution, plot_folder).drawing(results)
        emit(rendered(execution, results, form, green_bars), output)
    sys.exit(screen.report.status)


@click.command("check", short_help="Show how each card is read, and report its errors.")
@click.argument("deck")
@deck_options("clock")
@output_options()
def check_command(deck: str, output: str | None, options: Options) -> None:
    """Show each card with its fields as read, and report every error and suspicious punch.

    Nothing is computed. A tape, an archive or a hopper has its contents listed.

    \b
    Example:
      mrca check decks/da-mrca-duncan.deck
    """
    # Imported here, so that `mrca run` starts without it.
    from mrca.execution.checking import checked_file

    report = Report(lambda diagnostic: print(diagnostic, file=sys.stderr))
    inputs = {deck}
    lines: Iterable[str] = checked_file(deck, options, report, inputs)
    if output:
        lines = list(lines)  # only then are all the inputs known
        refuse_overwriting(output, inputs)
    emit(lines, output)
    sys.exit(report.status)


@click.command("example", short_help="List, describe or print the bundled decks.")
@click.argument("name", required=False)
@click.option("--describe", is_flag=True, help="Say what each example shows, or what this one does.")
@output_options()
def example_command(name: str | None, describe: bool, output: str | None) -> None:
    """List the bundled decks, or print one.

    \b
    Example:
      mrca example --describe
      mrca example da-mrca-duncan | mrca run -
    """
    bundled = examples()
    names = list(bundled) if name is None else [name.removesuffix(".deck").removesuffix(".keys")]
    if names[0] not in bundled:
        raise click.UsageError(f"there is no example {name!r}; choose from {', '.join(bundled)}")
    if describe:
        width = max(map(len, names))
        emit((f"{example:{width}}  {DESCRIPTIONS[example]}\n" for example in names), output)
    elif name is None:
        emit((f"{example}\n" for example in names), output)
    else:
        emit([bundled[names[0]].read_bytes()], output)
