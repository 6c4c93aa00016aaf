"""The folder that a batch writes to, which it has to itself for as long as it runs."""

import errno
import glob
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count

from mrca.foundation.diagnostics import DeckError, Place
from mrca.foundation.files import cannot_write, make_folder
from mrca.output.forms import FORMATS
from mrca.output.html import SIGNATURE

JOURNAL, SUMMARY, INDEX = ".mrca-journal", "summary.csv", "index.html"
OUTPUT_SUFFIXES = (*FORMATS.values(), ".log", ".diff", ".audit", ".html", SUMMARY)
LOCK = ".mrca-lock"
_HEAD = 1000  # bytes of an HTML page, within which our signature stands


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


def set_aside_foreign_index(folder: str) -> None:
    """Rename an index.html that mrca did not write, so that it is not overwritten."""
    path = os.path.join(folder, INDEX)
    try:
        with open(path, "rb") as file:
            if SIGNATURE.encode() in file.read(_HEAD):
                return
        names = (os.path.join(folder, f"index-{number}.html") for number in count(1))
        os.rename(path, next(name for name in names if not os.path.lexists(name)))
    except FileNotFoundError:
        return
    except OSError as error:
        raise cannot_write(path, error) from None


def remove_leftovers(folder: str) -> None:
    """Delete the partial files of workers that were killed while they wrote."""
    for leftover in glob.glob(os.path.join(glob.escape(folder), "**", ".*.[0-9]*.part"), recursive=True):
        with suppress(OSError):
            os.unlink(leftover)
