"""What callers may pass. Anything else raises a TypeError or ValueError that names the argument."""

import math
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from numbers import Integral, Real
from typing import Literal, TypeAlias, TypedDict

import numpy as np

from mrca.cards.deck import Deck
from mrca.cards.options import MACHINES, Options
from mrca.execution.contents import deck_in, open_deck
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place
from mrca.programs.registry import PROGRAMS

Path: TypeAlias = str | os.PathLike[str]
DeckSource: TypeAlias = Deck | Path | bytes
IN_MEMORY = "<deck>"


class Settings(TypedDict, total=False):
    """The flags that the commands share."""

    program: str | None
    machine: Literal["original", "ieee", "precise", "ibm-7030", "cdc-6400", "univac-1108", "ibm-360"] | None
    units: Mapping[int, Path] | None
    equations: Mapping[int, str] | None
    no_limits: bool
    data_dir: Path | None
    member: str | None
    record_length: int | None


class _UnknownProgramError(DeckError, ValueError):
    """Callers of release 1.0.0 catch it as a `DeckError`."""


def _wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def text_of(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise _wrong_type(name, "a str", value)
    return value


def path_of(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise _wrong_type(name, "a path", value)
    return os.fsdecode(value)


def bytes_of(value: object) -> bytes | None:
    """Return a file's contents, if they were passed in place of its path: bytes, or a str of lines."""
    if isinstance(value, str) and "\n" in value and not os.path.exists(value):
        return value.encode(errors="replace")
    return value if isinstance(value, bytes) else None


def flag_of(name: str, value: object) -> bool:
    if not isinstance(value, int | np.bool_ | None):
        raise _wrong_type(name, "a bool", value)
    return bool(value)


def number_of(name: str, value: object, least: float, below: float = math.inf) -> float:
    if not isinstance(value, Real) or isinstance(value, bool):
        raise _wrong_type(name, "a number", value)
    if value < least or not value < min(below, sys.float_info.max):
        raise ValueError(f"{name} must be at least {least:g} and below {below:g}, not {value}")
    return float(value)


def _whole_number(name: str, value: object) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise _wrong_type(name, "an int", value)
    return int(value)


def _by_number(name: str, value: object, convert: Callable[[str, object], str]) -> dict[int, str]:
    if not isinstance(value, Mapping):
        raise _wrong_type(name, "a mapping from numbers", value)
    return {_whole_number(f"a key of {name}", k): convert(f"{name}[{k}]", item) for k, item in value.items()}


def options_of(settings: Settings) -> Options:
    if unknown := sorted(set(settings) - set(Settings.__annotations__)):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    given = {name: value for name, value in settings.items() if value is not None}
    program, machine, member = (
        text_of(name, given[name]) if name in given else None for name in ("program", "machine", "member")
    )
    if program not in (None, *PROGRAMS):
        message = f"{program!r} is not a program: choose from {', '.join(PROGRAMS)}"
        raise _UnknownProgramError(Place("program"), message)
    if machine not in (None, *MACHINES):
        raise ValueError(f"{machine!r} is not a machine: choose from {', '.join(MACHINES)}")
    length = _whole_number("record_length", given["record_length"]) if "record_length" in given else None
    if length is not None and not 1 <= length <= limits.LINE_LENGTH:
        raise ValueError(f"record_length must be from 1 to {limits.LINE_LENGTH}, not {length}")
    return Options(
        program,
        machine,
        units=_by_number("units", given.get("units", {}), path_of),
        equations=_by_number("equations", given.get("equations", {}), text_of),
        no_limits=flag_of("no_limits", given.get("no_limits")),
        data_dir=path_of("data_dir", given["data_dir"]) if "data_dir" in given else None,
        member=member,
        record_length=length,
    )


def deck_of(name: str, source: object, options: Options) -> Deck:
    if isinstance(source, Deck):
        return source
    if (data := bytes_of(source)) is not None:
        return deck_in(data, IN_MEMORY, ".", options)
    if not isinstance(source, str | os.PathLike):
        raise _wrong_type(name, "a path, a file's text or bytes, or a Deck", source)
    return open_deck(path_of(name, source), options)


def printout_paths(printout: object) -> list[str]:
    if isinstance(printout, str | os.PathLike):
        return [path_of("printout", printout)]
    if not isinstance(printout, Sequence) or isinstance(printout, bytes):
        raise _wrong_type("printout", "a path or a list of paths", printout)
    if not printout:
        raise ValueError("printout must name at least one file")
    return [path_of(f"printout[{k}]", page) for k, page in enumerate(printout)]
