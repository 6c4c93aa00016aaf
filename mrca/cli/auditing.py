"""The commands that examine a deck's results: `audit`, `subsets` and `export`."""

import os
import sys

import click

from mrca.cards.options import Options
from mrca.cli.options import alpha_option, check_output, deck_options, fail_on_option, output_options
from mrca.cli.terminal import emit, terminal
from mrca.execution.contents import open_deck
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Place
from mrca.foundation.files import check_writable, refuse_overwriting
from mrca.output.documents import deck_document


@click.command("audit", short_help="Tell whether the old result was sound, doubtful or wrong.")
@click.argument("deck")
@deck_options("clock")
@alpha_option
@fail_on_option
@click.option("--full", is_flag=True, help="Show every ranking step, figure and point in full.")
@output_options("text", "json", "html")
def audit_command(
    deck: str, options: Options, alpha: float, fail_on: str | None, full: bool, form: str, output: str | None
) -> None:
    """Tell whether the old result was sound, doubtful or wrong: printed against true values.

    \b
    Example:
      mrca audit job.deck --alpha 0.01
      mrca audit job.deck --format html -o audit.html --fail-on wrong
    """
    # Imported here, so that `mrca run` starts without it.
    from mrca.auditing.report import as_html, as_text
    from mrca.auditing.reviews import as_json, audit
    from mrca.auditing.verdicts import is_as_bad

    check_output(output)
    with terminal() as screen:
        found = audit(open_deck(deck, options), options, alpha, screen.report, screen.progress)
        refuse_overwriting(output, [deck, *found.execution.reading.files])
    status = screen.report.status or int(is_as_bad(found.verdict, fail_on))
    if form == "json":
        emit(as_json(found), output, status)
    else:
        emit(as_html(found, full) if form == "html" else as_text(found, full), output, status)
    sys.exit(status)


@click.command("subsets", short_help="Find a DA-MRCA deck's best subset of each size.")
@click.argument("deck", required=False, metavar="DECK")
@deck_options("equations", "clock", "data_dir")
@click.option(
    "--punch", is_flag=False, flag_value="-", metavar="[FILE]", help="Write the subsets as rerun cards."
)
@output_options("text", "json")
def subsets_command(
    deck: str | None, options: Options, punch: str | None, form: str, output: str | None
) -> None:
    """Find a DA-MRCA deck's best subset of each size, beside IVOR's and BIVOR's.

    --punch without a file prints the cards in place of the table. --machine is that of the two rankings.

    \b
    Example:
      mrca subsets decks/da-mrca-duncan.deck --punch reruns.cards
    """
    # Imported here, so that `mrca run` starts without it.
    from mrca import subsets

    if deck is None:
        if punch in (None, "-"):
            raise click.UsageError("Missing argument 'DECK'.")
        deck, punch = str(punch), "-"  # in `--punch DECK` the deck looks like the flag's file
    files = [file for file in (punch, output) if file and file != "-"]
    if len(set(map(os.path.realpath, files))) < len(files):
        raise click.UsageError("--punch and -o name the same file")
    with terminal() as screen:
        execution = prepare(open_deck(deck, options), options, screen.report, screen.progress)
        if execution.program.name != "da-mrca":
            raise DeckError(
                Place(deck), f"subsets takes a da-mrca deck, and this one is for {execution.program.name}"
            )
        for file in files:
            check_writable(file)
            refuse_overwriting(file, [deck, *execution.reading.files])
        problems = list(subsets.problems(execution))
    if punch:
        emit(
            (card for problem in problems for card in subsets.as_rerun_cards(problem)),
            output if punch == "-" else punch,
        )
    if punch != "-":
        table = (line for problem in problems for line in subsets.as_text(problem))
        emit(deck_document("subsets", execution, problems=problems) if form == "json" else table, output)
    sys.exit(screen.report.status)


@click.command("export", short_help="Write a deck's data, results or audit as CSV.")
@click.argument("deck")
@click.option("--coefficients", is_flag=True, help="A row for each coefficient of each run.")
@click.option("--residuals", is_flag=True, help="A row for each observation of each run.")
@click.option("--predictions", is_flag=True, help="A row for each point at which a DA-MRCA run predicts.")
@click.option("--audit", is_flag=True, help="A row for each printed figure, beside its true value.")
@output_options()
@deck_options("clock")
def export_command(
    deck: str,
    coefficients: bool,
    residuals: bool,
    predictions: bool,
    audit: bool,
    output: str | None,
    options: Options,
) -> None:
    """Write a deck's observations as CSV, exactly as they were read; or one of the tables below.

    --coefficients has what the program finds, even where its search stops short of the optimum. --audit
    has the true values too.

    \b
    Example:
      mrca export job.deck -o data.csv
      mrca export job.deck --coefficients --machine precise
      mrca export job.deck --audit -o audit.csv
    """
    # Imported here, so that `mrca run` starts without it.
    from mrca.auditing.tables import TableName, export
    from mrca.output.exports import csv_lines

    flags: dict[TableName, bool] = {
        "coefficients": coefficients,
        "residuals": residuals,
        "predictions": predictions,
        "audit": audit,
    }
    tables = [name for name, is_asked in flags.items() if is_asked]
    if tables[1:]:
        raise click.UsageError(f"--{tables[0]} and --{tables[1]} are two tables; ask for one at a time")
    check_output(output)
    with terminal() as screen:
        cards, table = open_deck(deck, options), tables[0] if tables else "observations"
        rows, files = export(cards, options, table, screen.report, screen.progress)
        refuse_overwriting(output, [deck, *files])
        if not rows[1:]:
            screen.report.warn(Place(cards.name), "the deck gives no row for this table")
    emit(csv_lines(rows), output)
    sys.exit(screen.report.status)
