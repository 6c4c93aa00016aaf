"""The commands that take a printout: `diff`, `recover` and `read`."""

import math
import os
import sys

import click

from mrca.cards.options import Options
from mrca.cli.options import check_output, comparison_options, deck_options, output_options
from mrca.cli.terminal import INTERRUPTED, emit, terminal, wrong_file_as_usage
from mrca.compare.findings import Tolerance
from mrca.execution.contents import open_deck
from mrca.foundation.diagnostics import printable
from mrca.foundation.files import refuse_overwriting


@click.command("diff", short_help="Tell whether a deck made an old printout.")
@click.argument("ours", metavar="DECK")
@click.argument("archived", metavar="PRINTOUT...", nargs=-1, required=True)
@comparison_options
@click.option(
    "--all", "everything", is_flag=True, help="List every difference, and the lines outside the run."
)
@output_options("text", "json", "html")
@deck_options("clock")
def diff_command(
    ours: str,
    archived: tuple[str, ...],
    scan: bool,
    tolerance: Tolerance,
    everything: bool,
    form: str,
    output: str | None,
    options: Options,
) -> None:
    """Tell whether a deck made an old printout, and if not, which card to look at.

    PRINTOUT is text, a print tape, a PDF, pictures of pages, or a folder of pages. A listing may be given
    in place of DECK. The exit status is 0 if the printout shows the same run, and 1 if not.

    \b
    Example:
      mrca diff job.deck scan.pdf --format html -o job.html
      mrca diff job.deck ocr.txt --scan
      mrca diff report.lst archived.lst --ulps 1
    """
    # Imported here, so that `mrca run` starts without it.
    from mrca.compare.archived import read_archived
    from mrca.compare.diff import diff, written

    if [ours, *archived].count("-") > 1:
        raise click.UsageError("only one of DECK and PRINTOUT can be standard input")
    check_output(output)
    with terminal() as screen, wrong_file_as_usage():
        theirs = read_archived(archived, screen.report, screen.progress)
        refuse_overwriting(output, [ours, *options.units.values(), *theirs.files])
        comparison = diff(ours, theirs, options, scan, tolerance, screen.report, progress=screen.progress)
    status = screen.report.status or int(comparison.verdict != "same")
    colour = sys.stdout.isatty() and not output and not os.environ.get("NO_COLOR")
    emit(written(comparison, theirs, form, everything, colour), output, status)
    sys.exit(status)


def _positive(ctx: click.Context, param: click.Parameter, seconds: float) -> float:
    if not 0 < seconds < math.inf:
        raise click.BadParameter("it must be a number above zero")
    return seconds


@click.command("recover", short_help="Mend or rebuild the deck that made a printout.")
@click.argument("printouts", nargs=-1, required=True, metavar="PRINTOUT...")
@click.option(
    "--deck", "damaged", metavar="DAMAGED", help="What is left of the deck. It is never overwritten."
)
@output_options()
@click.option(
    "--seconds", default=60.0, show_default=True, callback=_positive, help="Then give the best so far."
)
@click.option(
    "--tries", type=click.IntRange(1), metavar="N", help="Stop after N decks, however fast the machine is."
)
@click.option(
    "--verbose", is_flag=True, help="Name the pass that made each change, and the check behind each remark."
)
@comparison_options
@deck_options("clock")
def recover_command(
    printouts: tuple[str, ...],
    damaged: str | None,
    output: str | None,
    seconds: float,
    tries: int | None,
    verbose: bool,
    scan: bool,
    tolerance: Tolerance,
    options: Options,
) -> None:
    """Write the deck that made a printout: mend a damaged one, or rebuild it from the echoed data.

    PRINTOUT is whatever diff takes. The exit status is 0 if the printout's results prove the deck, and 1 if
    it is only the best that was found.

    \b
    Example:
      mrca recover scan.pdf --deck torn.deck -o job.deck
      mrca recover ocr.txt --scan > job.deck
    """
    # Imported here, so that `mrca run` starts without it.
    from mrca.compare.archived import read_archived
    from mrca.recovery.recovering import recover

    if [damaged, *printouts].count("-") > 1:
        raise click.UsageError("only one of PRINTOUT and DAMAGED can be standard input")
    check_output(output)
    with terminal() as screen, wrong_file_as_usage():
        deck = open_deck(damaged, options) if damaged is not None else None
        archived = read_archived(printouts, screen.report, screen.progress)
        refuse_overwriting(output, [*options.units.values(), *archived.files])
        if damaged and deck:
            refuse_overwriting(output, [damaged, *deck.options.units.values()])
        found = recover(archived, deck, options, scan, tolerance, seconds, screen.progress, tries, verbose)
        screen.clear()
        status = INTERRUPTED if found.interrupted else int(not found.proved)
        emit([found.deck], output, status)
        for remark in found.remarks:
            screen.say(remark.headline)
        screen.say(printable(f"{'recovered' if found.proved else 'not proved'}: {found.reason}"))
    sys.exit(status)


@click.command("read", short_help="Read scanned printouts into text.")
@click.argument("paths", metavar="PAGES...", nargs=-1, required=True)
@click.option(
    "--corrected", metavar="TEXT", help="One page's text, as you have corrected it. It teaches the rest."
)
@output_options(
    "text",
    "json",
    "html",
    help="json has each character's place and alternatives; html is a page for proofreading.",
)
def read_command(paths: tuple[str, ...], corrected: str | None, form: str, output: str | None) -> None:
    """Read scanned printouts into text, in its columns.

    PAGES are PDFs, pictures, or folders or archives of them, from any line printer or teletype. Give all
    the pages of a printout at once: they teach one another their type.

    \b
    Example:
      mrca read scan.pdf -o printout.txt
      mrca read scan.pdf --format html -o proofread.html
      mrca read scan.pdf --corrected page1.txt -o printout.txt
    """
    # Imported here, so that `mrca run` starts without it.
    from mrca.compare.archived import read_paper
    from mrca.output import transcripts

    check_output(output)
    refuse_overwriting(output, [*paths, corrected] if corrected else paths)
    with terminal() as screen:
        files, pages = read_paper(paths, screen.report, screen.progress, corrected)
    refuse_overwriting(output, files)
    if form == "html":
        chunks = transcripts.as_html(pages, f"{paths[0]} and others" if paths[1:] else paths[0])
    else:
        chunks = transcripts.as_json(pages) if form == "json" else transcripts.as_text(pages)
    emit(chunks, output, screen.report.status)
    screen.say(f"mrca: {transcripts.summary(pages)}")
    sys.exit(screen.report.status)
