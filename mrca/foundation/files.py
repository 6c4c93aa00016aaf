"""Write output whole or not at all, and know a deck by its name."""

import os
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress

from mrca.foundation.diagnostics import DeckError, Place

DECK_SUFFIXES = (".deck", ".keys")


def is_named_as_cards(name: str) -> bool:
    """Tell whether a file's suffix is that of a deck, or of a whole job."""
    return name.lower().endswith((*DECK_SUFFIXES, ".job"))


def cannot_write(path: str, error: OSError) -> DeckError:
    return DeckError(Place(path), f"cannot be written: {error.strerror or error}")


def _fill(path: str, mode: str, chunks: Iterable[str | bytes]) -> None:
    with open(path, mode) as file:
        for chunk in chunks:
            file.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)


def partial_stem(path: str) -> str:
    """Return how the path of the hidden file begins, in which `write_whole` puts this one together."""
    folder, name = os.path.split(path)
    return os.path.join(folder, f".{name[:100]}")


def write_whole(path: str, chunks: Iterable[str | bytes], overwrite: bool = True) -> None:
    """Write through a temporary file beside the target, so that a failure leaves the target as it was."""
    target = os.path.realpath(path) if os.path.islink(path) and overwrite else path
    temporary = f"{partial_stem(target)}.{os.getpid()}.part"
    try:
        mode = os.stat(path).st_mode if overwrite and os.path.exists(path) else None
        if mode is not None and not stat.S_ISREG(mode):
            _fill(path, "wb", chunks)  # a device or a pipe cannot be replaced
            return
        if mode is not None:
            os.close(os.open(path, os.O_WRONLY))  # replacing would get around a read-only file
        try:
            _fill(temporary, "wb", chunks)
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            (os.replace if overwrite else _link)(temporary, target)
        finally:
            with suppress(OSError):
                os.unlink(temporary)
    except OSError as error:
        raise cannot_write(path, error) from None


def _link(temporary: str, target: str) -> None:
    """Give the file its name, or fail if that exists, with no moment for another writer to slip in."""
    try:
        os.link(temporary, target)
    except FileExistsError:
        raise
    except OSError:  # a file system without hard links
        open(target, "xb").close()
        os.replace(temporary, target)


def check_writable(path: str) -> None:
    """Raise now if the file cannot be written, so that no work is done in vain."""
    folder = os.path.dirname(path) or "."
    if os.path.isdir(path) or not os.path.isdir(folder) or not os.access(folder, os.W_OK):
        raise DeckError(
            Place(path), "cannot be written: it is a folder, or its folder is missing or read-only"
        )


def make_folder(path: str) -> None:
    try:
        os.makedirs(path or ".", exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None


def refuse_overwriting(output: str | None, inputs: Iterable[str]) -> None:
    for source in inputs:
        with suppress(OSError, ValueError):
            found = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
            if output and os.path.isfile(output) and os.path.samestat(os.stat(output), found):
                raise DeckError(Place(output), "is an input of this command, and is not overwritten")
