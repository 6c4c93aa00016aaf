import math
import sys

import click

from mrca.cards.options import Options
from mrca.cli.comparison_options import comparison_options
from mrca.cli.deck_options import deck_options
from mrca.cli.output_options import check_output, output_options
from mrca.cli.terminal import emit, terminal, wrong_file_as_usage
from mrca.compare.findings import Tolerance
from mrca.foundation.diagnostics import printable
from mrca.foundation.files import refuse_overwriting

_INTERRUPTED = 130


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
def command(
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
    from mrca.compare.archived import read_archived
    from mrca.compare.exchanged import ORDER_OF_RECOVER, refuse_a_deck, refuse_a_table
    from mrca.execution.contents import open_deck
    from mrca.recovery.recovering import recover

    if [damaged, *printouts].count("-") > 1:
        raise click.UsageError("only one of PRINTOUT and DAMAGED can be standard input")
    check_output(output)
    with terminal() as screen, wrong_file_as_usage():
        deck = open_deck(damaged, options) if damaged is not None else None
        archived = read_archived(printouts, screen.report, screen.progress)
        refuse_a_deck(archived, options, ORDER_OF_RECOVER)
        refuse_a_table(archived)
        units = [*options.units.values(), *(deck.options.units.values() if deck else ())]
        refuse_overwriting(output, [*filter(None, [damaged]), *units, *archived.files])
        found = recover(archived, deck, options, scan, tolerance, seconds, screen.progress, tries, verbose)
        screen.clear()
        status = _INTERRUPTED if found.interrupted else int(not found.proved)
        emit([found.deck], output, status)
        for remark in found.remarks:
            screen.say(remark.headline)
        screen.say(printable(f"{'recovered' if found.proved else 'not proved'}: {found.reason}"))
    sys.exit(status)
