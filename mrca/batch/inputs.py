"""The files that a batch is given."""

import glob
import os
import re
from collections.abc import Iterator, Sequence

from mrca.batch.output_folder import JOURNAL, OUTPUT_SUFFIXES
from mrca.foundation.diagnostics import DeckError, Place

_STORED_DATA = ".crrel"


def walk(folder: str, skipped: Sequence[str]) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise DeckError(Place(error.filename), f"cannot be read: {error.strerror}")

    seen = set(skipped)
    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        seen.add(os.path.realpath(parent))
        folders[:] = sorted(
            f for f in folders if f[0] != "." and os.path.realpath(os.path.join(parent, f)) not in seen
        )
        yield from (os.path.join(parent, name) for name in sorted(files) if name[0] != ".")


def split_suffix(name: str) -> tuple[str, str]:
    """Split a name as it was before any compression: `job.lst.gz` gives `job` and `.lst`."""
    return os.path.splitext(re.sub(r"\.(?:gz|bz2|xz)\Z", "", name))


def without_suffix(name: str) -> str:
    return split_suffix(name)[0]


def _is_earlier_output(path: str, outputs: dict[str, bool]) -> bool:
    """Tell whether an earlier batch wrote this file. `outputs` caches the answer for each folder."""

    def is_in_output(folder: str) -> bool:
        if folder not in outputs:
            parent = os.path.dirname(folder)
            has_journal = os.path.exists(os.path.join(folder, JOURNAL))
            outputs[folder] = has_journal or (parent != folder and is_in_output(parent))
        return outputs[folder]

    return path.endswith(OUTPUT_SUFFIXES) and is_in_output(os.path.dirname(os.path.abspath(path)))


def input_files(patterns: Sequence[str], skipped: Sequence[str]) -> tuple[list[str], str]:
    """Return the files, and the root of their tree. The first folder of `skipped` is the output folder."""
    files: dict[str, str] = {}
    outputs: dict[str, bool] = {}
    roots = []
    for pattern in patterns:
        literal = os.path.lexists(pattern)
        matches = [pattern] if literal else sorted(glob.glob(pattern, recursive=True))
        if not matches:
            raise DeckError(Place(pattern), "there is no such file or folder")
        for match in matches:
            if not literal and any(
                (os.path.realpath(match) + os.sep).startswith(s + os.sep) for s in skipped
            ):
                continue
            is_folder = os.path.isdir(match)
            if is_folder and os.path.realpath(match) == skipped[0]:
                raise DeckError(Place(match), "is the output folder too; choose another with -o")
            roots.append(os.path.abspath(match if is_folder else os.path.dirname(match)))
            for path in walk(match, skipped) if is_folder else [match]:
                if not path.endswith(_STORED_DATA) and not _is_earlier_output(path, outputs):
                    files.setdefault(os.path.abspath(path), path)
    if not files:
        raise DeckError(Place(" ".join(patterns)), "there are no decks here")
    return [files[path] for path in sorted(files)], os.path.commonpath(roots)
