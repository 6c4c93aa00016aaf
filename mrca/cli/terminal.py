"""The product goes to standard output; diagnostics and progress go to standard error."""

import os
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click

from mrca.foundation.diagnostics import Diagnostic, Report, WrongFileError, printable
from mrca.foundation.files import cannot_write, write_whole

INTERRUPTED = 130  # the exit status after Ctrl-C
_MOST_SHOWN = 40  # diagnostics of each severity
_BAR_WIDTH = 30


class Terminal:
    def __init__(self) -> None:
        self.report = Report(self._show)
        self._counts: Counter[str] = Counter()
        self._interactive = sys.stderr.isatty()
        self._drawn_at = time.monotonic()
        self._bar_visible = False
        self._task = ""

    def say(self, text: object) -> None:
        self.clear()
        print(text, file=sys.stderr)

    def _show(self, diagnostic: Diagnostic) -> None:
        self._counts[diagnostic.severity] += 1
        if self._counts[diagnostic.severity] <= _MOST_SHOWN:
            self.say(diagnostic)

    def progress(self, task: str, done: int, total: int) -> None:
        is_due = not self._bar_visible or task != self._task or time.monotonic() - self._drawn_at > 0.1
        if self._interactive and is_due:
            self._task = task
            bar = "#" * (_BAR_WIDTH * done // max(1, total))
            sys.stderr.write(f"\r\x1b[K{printable(task)} [{bar:{_BAR_WIDTH}}] {done}/{total}")
            sys.stderr.flush()
            self._drawn_at, self._bar_visible = time.monotonic(), True

    def clear(self) -> None:
        if self._bar_visible:
            sys.stderr.write("\r\x1b[K")
            sys.stderr.flush()
            self._bar_visible = False

    def close(self) -> None:
        self.clear()
        for severity, count in self._counts.items():
            if count > _MOST_SHOWN:
                self.say(
                    f"mrca: {count - _MOST_SHOWN} more {severity}s; `mrca check` shows all about the cards"
                )


@contextmanager
def terminal() -> Iterator[Terminal]:
    opened = Terminal()
    try:
        yield opened
    finally:
        opened.close()


@contextmanager
def wrong_file_as_usage() -> Iterator[None]:
    """Report a deck given for a printout as a usage error, since the usage line shows their order."""
    try:
        yield
    except WrongFileError as error:
        raise click.UsageError(str(error)) from None


def emit(chunks: Iterable[str | bytes], path: str | None = None, status: int = 0) -> None:
    """Write a file whole, or else to standard output. If that is a closed pipe, exit with `status`."""
    if path and path != "-":
        write_whole(path, chunks)
        return
    stream = sys.stdout.buffer
    try:
        for chunk in chunks:
            stream.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        stream.flush()
    except OSError as error:
        # Python would try to flush the rest again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(status)
        raise cannot_write("standard output", error) from None
