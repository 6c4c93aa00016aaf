"""The `batch` command."""

import os
import sys
from dataclasses import replace

import click

from mrca.cards.options import Options
from mrca.cli.options import alpha_option, comparison_options, deck_options, fail_on_option
from mrca.cli.terminal import emit, terminal, wrong_file_as_usage
from mrca.compare.findings import Tolerance
from mrca.foundation.diagnostics import printable
from mrca.foundation.extras import require
from mrca.output.forms import SUFFIX_OF_FORM


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@click.command("batch", short_help="Run, compare and audit a whole archive of decks.")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="DIR",
    help="Mirrors the input tree; gets index.html and summary.csv.",
)
@click.option(
    "-j", "--jobs", type=click.IntRange(1, 512), metavar="N", help="Processes; by default one a processor."
)
@click.option(
    "--against", type=click.Path(exists=True), help="The folder of the old printouts, or one file of them."
)
@comparison_options
@click.option("--audit", is_flag=True, help="Also tell of each deck whether its old result was right.")
@alpha_option
@fail_on_option
@click.option("--format", "form", type=click.Choice(list(SUFFIX_OF_FORM)), default="text", show_default=True)
@deck_options("clock", "member")
def batch_command(
    paths: tuple[str, ...],
    output: str,
    jobs: int | None,
    against: str | None,
    scan: bool,
    tolerance: Tolerance,
    audit: bool,
    alpha: float,
    fail_on: str | None,
    form: str,
    options: Options,
) -> None:
    """Run every deck in these files, folders, tapes, archives or globs, and compare each with its printout.

    After an interruption, the same command does the rest. The exit status is 1 if a deck failed, or did
    not give its printout.

    \b
    Example:
      mrca batch decks/ -o out/ --against printouts/ --scan --audit
    """
    # Imported here, so that `mrca run` starts without it.
    from mrca.auditing.verdicts import is_as_bad
    from mrca.batch import runner, summary
    from mrca.batch.worker import BatchSettings

    if (scan or any(tolerance)) and not against:
        raise click.UsageError("--scan and the tolerances need --against")
    if fail_on and not audit:
        raise click.UsageError("--fail-on needs --audit")
    if form == "pdf":
        require("pdf")
    options = replace(options, in_batch=True)
    settings = BatchSettings(output, options, form, bool(against), scan, tolerance, audit, alpha)
    with terminal() as screen, wrong_file_as_usage():
        rows, unchanged, unclaimed = runner.run(
            paths, against, settings, jobs or _processors(), screen.progress
        )
    nothing_compared = bool(against) and not any(row.printout for row in rows)
    fails_audit = any(is_as_bad(row.audit, fail_on) for row in rows)
    status = int(nothing_compared or fails_audit or bool(summary.troubled(rows)))
    lines = summary.closing_lines(rows, unchanged, unclaimed, output)
    emit((f"{printable(line)}\n" for line in lines), status=status)
    if nothing_compared:
        print(
            printable(f"{against}: no printout here has the name or the figures of a deck that ran"),
            file=sys.stderr,
        )
    sys.exit(status)
