"""The command line. Each command checks its flags, calls the function that does its work, and writes.

Start at `running.run_command`. `options` has the shared flags, and `terminal` the writing. This module
gathers the commands, and turns their errors into messages and exit statuses.
"""

import sys
from difflib import get_close_matches
from typing import Any

import click

from mrca import __version__
from mrca.cli.auditing import audit_command, export_command, subsets_command
from mrca.cli.batch import batch_command
from mrca.cli.comparing import diff_command, read_command, recover_command
from mrca.cli.console import console_command
from mrca.cli.punch import punch_command
from mrca.cli.running import check_command, example_command, run_command
from mrca.cli.terminal import INTERRUPTED
from mrca.foundation.diagnostics import DeckError


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # in the order of a user's work, not of the alphabet

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        # Only the newest releases of click suggest a command themselves.
        near = get_close_matches(args[0].lower(), self.commands, n=1)
        if near and args[0] not in self.commands and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}. Did you mean {near[0]!r}?")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except DeckError as error:
            print(error, file=sys.stderr)
            ctx.exit(2)
        except MemoryError:
            print("mrca: out of memory", file=sys.stderr)
            ctx.exit(2)
        except KeyboardInterrupt:
            print("\nmrca: interrupted", file=sys.stderr)
            ctx.exit(INTERRUPTED)


@click.group(
    cls=_Commands,
    commands=[
        run_command,
        check_command,
        read_command,
        diff_command,
        recover_command,
        batch_command,
        audit_command,
        subsets_command,
        export_command,
        punch_command,
        console_command,
        example_command,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="mrca %(version)s")
def cli() -> None:
    """Run the card decks of five regression programs of 1966-1983, and print what they printed.

    \b
    Example:
      mrca example da-mrca-duncan > job.deck
      mrca run job.deck > report.lst
    """
