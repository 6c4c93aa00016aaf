"""The flags that several commands share, as decorators."""

import math
import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import Any

import click
from click.core import ParameterSource

from mrca.cards.options import MACHINES, Options, device_named, numbered
from mrca.compare.findings import Tolerance
from mrca.foundation import limits
from mrca.foundation.diagnostics import Diagnostic, Place
from mrca.foundation.files import check_writable
from mrca.foundation.limits import SMALLEST_ALPHA, USUAL_ALPHA
from mrca.programs.registry import PROGRAMS

Command = Callable[..., Any]


def _numbered(ctx: click.Context, param: click.Parameter, settings: tuple[str, ...]) -> dict[int, str]:
    try:
        pairs = [numbered(setting) for setting in settings]
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    if len(dict(pairs)) < len(set(pairs)):
        raise click.BadParameter("a number is given twice, with different values")
    return dict(pairs)


def _devices(ctx: click.Context, param: click.Parameter, settings: tuple[str, ...]) -> dict[int, str]:
    try:
        return {unit: device_named(name) for unit, name in _numbered(ctx, param, settings).items()}
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


_FLAGS = {
    "program": click.option(
        "--program",
        type=click.Choice(list(PROGRAMS), case_sensitive=False),
        help="Detected from the deck by default. fortran runs the deck's own source.",
    ),
    "machine": click.option(
        "--machine",
        type=click.Choice(MACHINES, case_sensitive=False),
        help="The arithmetic: the program's own computer (default), IEEE doubles, 50 digits, or for "
        "a FORTRAN program another site's computer.",
    ),
    "units": click.option(
        "--unit",
        "units",
        multiple=True,
        metavar="N=FILE",
        callback=_numbered,
        help="A tape or auxiliary file.",
    ),
    "devices": click.option(
        "--device",
        "devices",
        multiple=True,
        metavar="N=DEVICE",
        callback=_devices,
        help="Make a FORTRAN program's unit the reader, the printer or scratch.",
    ),
    "equations": click.option(
        "--equation",
        "equations",
        multiple=True,
        metavar="N=EXPR",
        callback=_numbered,
        help="NWC's user equation 6 or 7.",
    ),
    "member": click.option(
        "--member", metavar="NAME", help="Which deck of a tape, archive or hopper: its name or number."
    ),
    "record_length": click.option(
        "--record-length",
        type=click.IntRange(1, limits.LINE_LENGTH),
        metavar="N",
        help="Of records that have no line ends between them.",
    ),
    "no_limits": click.option(
        "--no-limits", is_flag=True, help="Lift the original's array bounds, and let FORTRAN work longer."
    ),
    "clock": click.option(
        "--clock", is_flag=True, help="Print real times where the original did, not zeros."
    ),
    "data_dir": click.option(
        "--data-dir", metavar="DIR", help="The folder of CRREL's stored data; by default the deck's."
    ),
}


def deck_options(*left_out: str) -> Callable[[Command], Command]:
    """Adds the flags, and hands them to the command as one `options` argument."""
    names = [name for name in _FLAGS if name not in left_out]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_options(**arguments: Any) -> Any:
            options = Options(**{name: arguments.pop(name) for name in names})
            return command(options=options, **arguments)

        decorated: Command = with_options
        for name in reversed(names):
            decorated = _FLAGS[name](decorated)
        return decorated

    return decorate


# `-o` and `--format`, and the warning that a file's name promises another form than it gets.

_PROMISED = {".htm": "html", ".xls": "xlsx"} | {
    f".{form}": form for form in ("html", "pdf", "json", "asa", "xlsx", "docx", "png", "svg")
}


def _warn_of_suffix(output: str, forms: tuple[str, ...]) -> None:
    context = click.get_current_context()
    promised = _PROMISED.get(os.path.splitext(output)[1].lower())
    if promised and context.get_parameter_source("form") != ParameterSource.COMMANDLINE:
        advice = (
            f"add --format {promised} to get {promised.upper()}"
            if promised in forms
            else f"`mrca {context.info_name}` cannot write {promised.upper()}"
        )
        message = f"this file is written as plain text, whatever its name; {advice}"
        print(Diagnostic("warning", Place(output), message), file=sys.stderr)


def check_output(output: str | None) -> None:
    """Refuse the file of `-o` before the work, if it cannot be written. `-` is standard output."""
    if output and output != "-":
        check_writable(output)


def output_options(*forms: str, help: str | None = None) -> Callable[[Command], Command]:
    """Adds `output` to the command's arguments, and `form` if there are `forms` to choose from."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_warning(**arguments: Any) -> Any:
            _warn_of_suffix(arguments["output"] or "", forms)
            return command(**arguments)

        output = click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
        form = click.option(
            "--format", "form", type=click.Choice(forms), default="text", show_default=True, help=help
        )
        decorated: Command = form(output(with_warning)) if forms else output(with_warning)
        return decorated

    return decorate


# The flags that `diff`, `recover` and `batch` share.

_HELP = {
    "ulps": "Allow this many units of the last printed digit.",
    "rtol": "Allow this relative difference.",
    "atol": "Allow this absolute difference.",
}


def _finite(ctx: click.Context, param: click.Parameter, value: float) -> float:
    if not 0 <= value < math.inf:
        raise click.BadParameter("it must be a number, zero or more")
    return value


def comparison_options(command: Command) -> Command:
    """Adds `scan` and `tolerance` to the command's arguments."""

    @wraps(command)
    def with_tolerance(**arguments: Any) -> Any:
        tolerance = Tolerance(*(arguments.pop(name) for name in _HELP))
        return command(tolerance=tolerance, **arguments)

    decorated: Command = with_tolerance
    for name in reversed(_HELP):
        decorated = click.option(f"--{name}", default=0.0, metavar="N", callback=_finite, help=_HELP[name])(
            decorated
        )
    return click.option("--scan", is_flag=True, help="The printout is OCR text, or an excerpt.")(decorated)


# The flags that `audit` and `batch` share.


def _level(ctx: click.Context, param: click.Parameter, alpha: float) -> float:
    if not SMALLEST_ALPHA <= alpha < 1:
        raise click.BadParameter("it must lie between 0 and 1")
    return alpha


alpha_option = click.option(
    "--alpha", default=USUAL_ALPHA, show_default=True, callback=_level, help="For limits and significance."
)
fail_on_option = click.option(
    "--fail-on",
    type=click.Choice(["wrong", "doubtful"]),
    help="Exit with status 1 if an audit's verdict is this, or worse.",
)
