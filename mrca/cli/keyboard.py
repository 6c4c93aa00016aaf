"""Replies from the console. Prompts go to standard error, so that the printer's output can be redirected."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from mrca.cards.reading import RefusedError, Replies
from mrca.cli.terminal import Terminal
from mrca.foundation import limits
from mrca.foundation.diagnostics import Place, printable

T = TypeVar("T")
NAME = "<console>"
_HOW_TO_LEAVE = "Ctrl-D or Ctrl-C leaves at any prompt."
_WAKING_SECONDS = 0.2


@contextmanager
def _output_on_the_screen() -> Iterator[None]:
    """Point standard output at the screen, since `input` prompts there, and edits only on a terminal."""
    sys.stdout.flush()
    output = sys.stdout.fileno()
    paper = os.dup(output)
    try:
        os.dup2(sys.stderr.fileno(), output)
        yield
    finally:
        sys.stdout.flush()
        os.dup2(paper, output)
        os.close(paper)


@contextmanager
def _waking() -> Iterator[None]:
    """Send a signal now and then, since a Ctrl-C just before a blocking read is unnoticed until the next."""
    if sys.platform == "win32":
        yield
        return
    handler = signal.signal(signal.SIGALRM, lambda *_: None)
    signal.setitimer(signal.ITIMER_REAL, _WAKING_SECONDS, _WAKING_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)


def _edited_line(prompt: str) -> str:
    """Read a line, with editing and history wherever Python has readline. Raises `EOFError` at Ctrl-D."""
    with _output_on_the_screen(), _waking():
        with suppress(ImportError):
            import readline  # noqa: F401 - importing it is what gives `input` its editing
        try:
            return input(prompt)
        except UnicodeDecodeError as error:
            return error.object.decode(errors="replace")


class Keyboard(Replies):
    interactive = True

    def __init__(self, screen: Terminal) -> None:
        self._screen = screen
        self.attended = sys.stdin.isatty()
        self.accepted: list[str] = []
        self.place = Place(NAME)
        self.on_preview: Callable[[object], None] | None = None

    def greet(self) -> None:
        self.show(f"Type ? for instructions. {_HOW_TO_LEAVE}")

    def _reply(self, prompt: str) -> str:
        shown = f"{printable(prompt)} "
        try:
            if self.attended:
                return _edited_line(shown)[: limits.LINE_LENGTH].strip()
            print(shown, end="", file=sys.stderr, flush=True)
            if not (line := sys.stdin.buffer.readline(limits.LINE_LENGTH)):
                raise EOFError
        except EOFError:
            self._screen.say("")
            raise
        reply = line.decode(errors="replace").strip()
        self._screen.say(printable(reply))
        return reply

    def ask(self, prompt: str, understand: Callable[[str], T]) -> T:
        while True:
            reply = self._reply(prompt)
            if reply == "?":
                self.show(f"{self.instructions}\n{_HOW_TO_LEAVE}")
                continue
            self.place = Place(NAME, len(self.accepted) + 1)
            try:
                if not reply.isprintable():
                    raise RefusedError("the reply has a control character")
                understood = understand(reply)
            except RefusedError as refusal:
                self.show(f"*** {refusal} - TRY AGAIN ***")
            else:
                self.accepted.append(reply)
                return understood

    def confirm(self, warning: str) -> bool:
        """Piped replies were written without this question, so they only get the warning."""
        self.show(warning)
        return not self.attended or self._reply("GO ON ALL THE SAME? (Y/N)").upper() in ("Y", "YES")

    def pass_over(self, reply: str) -> None:
        self.accepted.append(reply)

    def preview(self, job: object) -> None:
        if self.on_preview:
            self.on_preview(job)

    def upcoming(self, count: int) -> None:
        return None

    def show(self, text: str) -> None:
        self._screen.say("\n".join(map(printable, text.split("\n"))))
