"""The folder that a batch writes to, which it has to itself for as long as it runs."""

import errno
import filecmp
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count

from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.foundation.files import cannot_write, make_folder, partial_stem
from mrca.output.forms import SUFFIX_OF_FORM
from mrca.output.html import SIGNATURE

JOURNAL, SUMMARY, INDEX = ".mrca-journal", "summary.csv", "index.html"
OUTPUT_SUFFIXES = (*SUFFIX_OF_FORM.values(), ".log", ".diff", ".audit", ".html", SUMMARY)
LOCK = ".mrca-lock"
_DECKS_SUFFIXES = (*SUFFIX_OF_FORM.values(), ".log", ".diff", ".diff.html", ".audit", ".audit.html")
_SIGNATURES = {SUMMARY: "deck,program,outcome,verdict,", INDEX: SIGNATURE}  # what shows that a batch wrote it
_HEAD = 1000  # bytes, within which a signature stands
_PARTIAL = re.compile(r"(.*)\.[0-9]+\.part", re.DOTALL)  # as `write_whole` names a file until it is whole


def _take(descriptor: int) -> None:
    """Take the system's own lock, which ends with the process that holds it, and which no child inherits."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(folder: str) -> Iterator[None]:
    make_folder(folder)
    path = os.path.join(folder, LOCK)
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise cannot_write(path, error) from None
    try:
        try:
            _take(descriptor)
        except OSError as error:
            # Any other failure is of a file system without locks, where a batch must still be able to run.
            if error.errno in (errno.EACCES, errno.EAGAIN, errno.EDEADLK):
                message = "another batch is writing to this folder; wait for it, or choose another with -o"
                raise DeckError(Place(folder), message) from None
        yield
    finally:
        os.close(descriptor)


def _set_aside(path: str, suffix: str) -> str:
    """Rename `job.lst` to `job-1.lst`, or the next such name that is free. Return the new path."""
    names = (f"{path.removesuffix(suffix)}-{number}{suffix}" for number in count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    os.rename(path, kept)
    return kept


@contextmanager
def keeping(path: str, suffix: str, report: Report) -> Iterator[None]:
    """Save a file that may be the user's own, such as a printout, from the output that takes its name.

    It gets its name back if that output fails, or has the same bytes.
    """
    try:
        kept = _set_aside(path, suffix)
        try:
            yield
        finally:
            if os.path.exists(path) and not filecmp.cmp(kept, path, shallow=False):
                message = f"no batch is known to have written this file, so it is kept as {kept}"
                report.warn(Place(path), message)
            else:
                os.replace(kept, path)
    except OSError as error:
        raise cannot_write(path, error) from None


def withdraw_summaries(folder: str) -> None:
    """Delete the earlier batch's summary and index, which the first new listing would put out of date.

    A file of such a name that no batch wrote is renamed instead.
    """
    for name, signature in _SIGNATURES.items():
        path = os.path.join(folder, name)
        if not os.path.isfile(path):
            continue
        try:
            with open(path, "rb") as file:
                is_ours = signature.encode() in file.read(_HEAD)
            if is_ours:
                os.unlink(os.path.realpath(path))
            else:
                _set_aside(path, os.path.splitext(name)[1])
        except OSError as error:
            raise cannot_write(path, error) from None


def remove_leftovers(folder: str, stems: Iterable[str]) -> None:
    """Delete the partial files that a killed batch left of its summary, and of the outputs of these stems."""
    outputs = [JOURNAL, SUMMARY, INDEX, *(stem + suffix for stem in stems for suffix in _DECKS_SUFFIXES)]
    starts = {partial_stem(os.path.join(folder, output)) for output in outputs}
    for parent in set(map(os.path.dirname, starts)):
        with suppress(OSError):
            for name in os.listdir(parent):
                if (match := _PARTIAL.fullmatch(name)) and os.path.join(parent, match[1]) in starts:
                    os.unlink(os.path.join(parent, name))
