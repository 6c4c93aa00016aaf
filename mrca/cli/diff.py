import os
import sys

import click

from mrca.cards.options import Options
from mrca.cli.comparison_options import comparison_options
from mrca.cli.deck_options import deck_options
from mrca.cli.output_options import check_output, output_options
from mrca.cli.terminal import emit, terminal, wrong_file_as_usage
from mrca.compare.findings import Tolerance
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
def command(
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
    from mrca.compare.archived import read_archived
    from mrca.compare.exchanged import ORDER_OF_DIFF, refuse_a_deck, refuse_a_table
    from mrca.compare.ours import compare_bytes
    from mrca.media.encodings import read_bytes

    if [ours, *archived].count("-") > 1:
        raise click.UsageError("only one of DECK and PRINTOUT can be standard input")
    check_output(output)
    with terminal() as screen, wrong_file_as_usage():
        theirs = read_archived(archived, screen.report, screen.progress)
        refuse_overwriting(output, [ours, *options.units.values(), *theirs.files])
        refuse_a_deck(theirs, options, ORDER_OF_DIFF)
        comparison = compare_bytes(read_bytes(ours), ours, options, theirs, scan, tolerance, screen.report)
        refuse_a_table(theirs, comparison)
    status = screen.report.status or int(comparison.verdict != "same")
    if form == "json":
        from mrca.compare.report.json import as_json

        emit(as_json(comparison, theirs, everything), output, status)
    elif form == "html":
        from mrca.compare.report.html import as_html

        emit(as_html(comparison, theirs), output, status)
    else:
        from mrca.compare.report.text import as_text

        colour = sys.stdout.isatty() and not output and not os.environ.get("NO_COLOR")
        emit(as_text(comparison, theirs, everything, colour), output, status)
    sys.exit(status)
