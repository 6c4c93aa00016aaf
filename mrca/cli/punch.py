"""The `punch` command."""

import os
import sys
from typing import Any

import click

from mrca.cli.options import output_options
from mrca.cli.terminal import emit, terminal
from mrca.execution.detection import TABLE_SUFFIXES
from mrca.foundation.files import refuse_overwriting
from mrca.programs.punching import Request, RequestError
from mrca.programs.registry import BUILT_IN


def _file_and_more_x(words: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
    """Click gives --x one name, and leaves the others with the file, which may come first or last."""

    def likeness_to_a_file(word: str) -> tuple[bool, ...]:
        exists = word == "-" or (os.path.exists(word) and not os.path.isdir(word))
        return exists, word.lower().endswith(TABLE_SUFFIXES), "." in word

    if likeness_to_a_file(words[-1]) > likeness_to_a_file(words[0]):
        return words[-1], words[:-1]
    return words[0], words[1:]


@click.command("punch", short_help="Make a deck from a CSV file.")
@click.argument("data", metavar="DATA.csv")
@click.argument("more_x", nargs=-1, metavar="")
@click.option("--program", required=True, type=click.Choice([name for name in BUILT_IN if name != "crrel"]))
@click.option("--y", required=True, metavar="NAME", help="The column of the dependent variable.")
@click.option("--x", required=True, multiple=True, metavar="NAME...", help="The independent variables.")
@click.option("--transform", multiple=True, metavar="NAME=KIND", help="One of MTRAN's; see above.")
@click.option("--drop-missing", is_flag=True, help="Leave out the rows that lack a value.")
@click.option("--title", help="By default the title row, or the file's name.")
@click.option(
    "--degree", type=click.IntRange(1, 99), help="da-mrca, lstsqr, regres: the highest power of each x."
)
@click.option("--product", multiple=True, metavar="A*B", help="da-mrca: a product term, such as a^2*b.")
@click.option("--ivor", is_flag=True, help="da-mrca: rank by adding variables.")
@click.option("--bivor", is_flag=True, help="da-mrca: rank by deleting variables.")
@click.option("--rerun", multiple=True, metavar="A,B,...", help="da-mrca: fit again with only these terms.")
@click.option("--predict", multiple=True, metavar="A=1,B=2,...", help="da-mrca: predict at this new point.")
@click.option(
    "--predict-observation",
    multiple=True,
    type=click.IntRange(1, 9999),
    metavar="N",
    help="da-mrca: predict at the Nth observation.",
)
@click.option("--through-origin", is_flag=True, help="lstsqr: no constant.")
@click.option("--equation", metavar="N|EXPR", help="nwc: 1 to 5, or your own, such as Vm*conc/(K+conc).")
@click.option("--start", metavar="A,B,...", help="nwc: the initial estimates, as 200,.1 or Vm=200,K=.1.")
@click.option("--tolerance", metavar="T", help="nwc: for convergence; .001 by default.")
@output_options()
def punch_command(
    data: str,
    more_x: tuple[str, ...],
    program: str,
    y: str,
    x: tuple[str, ...],
    transform: tuple[str, ...],
    drop_missing: bool,
    title: str | None,
    output: str | None,
    **flags: Any,
) -> None:
    """Make a deck from a spreadsheet's CSV file, which may be - for standard input.

    \b
    The transformations are log[:A] for ln(A+x), loglog[:B,C] for ln(B+ln(C+x)),
    sqrt, reciprocal[:D] for 1/(D+x), asin, asin-sqrt for 2 asin(sqrt(x)), sin, cos,
    scale:E for x/E, and code for (x-mean)/range. Without NAME=, every x is meant.

    \b
    Example:
      mrca punch data.csv --program da-mrca --y yield --x heat time --degree 2 --ivor --transform code
      mrca punch data.csv --program da-mrca --y yield --x heat time --rerun heat --predict heat=3,time=4
    """
    # Imported here, so that `mrca run` starts without it.
    from mrca.punch import proofread, read_table, transformed, with_new_points

    data, more_x = _file_and_more_x((data, *more_x))
    if more_x and len(x) > 1:
        raise click.UsageError("give the variables after one --x, or each after its own")
    names, keypunch = [*x, *more_x], BUILT_IN[program].load().keypunch
    assert keypunch  # --program offers only the programs that have one
    if len({y, *names}) <= len(names):
        raise click.UsageError("a column is named twice in --y and --x")
    for flag, value in flags.items():
        if value and flag not in keypunch.FLAGS:
            raise click.UsageError(f"{program} has no use for --{flag.replace('_', '-')}")
    refuse_overwriting(output, [data])
    with terminal() as screen:
        table = read_table(data, y, names, screen.report, drop_missing)
        table = table._replace(title=title or table.title or os.path.splitext(os.path.basename(data))[0])
        request = Request(program, screen.report, **flags)
        try:
            table = with_new_points(table, request.predict)
            for setting in transform:
                table = transformed(table, setting, screen.report)
            deck = "".join(f"{card.rstrip()}\n" for card in keypunch.cards(table, request))
        except RequestError as error:
            raise click.UsageError(str(error)) from None
        proofread(deck, program, screen.report)
    if not screen.report.errors:
        emit([deck], output)
    sys.exit(screen.report.status)
