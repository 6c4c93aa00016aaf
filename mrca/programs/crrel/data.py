"""CRREL's observations, in named subfiles: in memory, and stored as files in the data folder."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate, count
from typing import NamedTuple

from mrca.cards.reading import RefusedError, number
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place
from mrca.foundation.files import make_folder, write_whole
from mrca.media.encodings import decode, read_bytes


class Observation(NamedTuple):
    """`sources` has where each value was keyed or stored, or None for one that + repeated."""

    values: tuple[Decimal, ...]
    place: Place
    sources: tuple[Place | None, ...]

    def changed(self, index: int, value: Decimal, source: Place) -> "Observation":
        values, sources = list(self.values), list(self.sources)
        values[index], sources[index] = value, source
        return Observation(tuple(values), self.place, tuple(sources))


def fields(reply: str, count: int) -> list[str]:
    found = reply.split(",")
    if len(found) != count:
        raise RefusedError(f"{count} values separated by commas are needed, not {len(found) if reply else 0}")
    return found


def read_observation(
    line: str, place: Place, variables: int, above: Observation | None = None
) -> Observation:
    """Read the values in a stripped line, with commas between them. A + repeats the value `above`."""
    values: list[Decimal] = []
    sources: list[Place | None] = []
    column = 1 + len(place.text) - len(place.text.lstrip())
    for k, text in enumerate(fields(line, variables)):
        if above and text.strip() == "+":
            values.append(above.values[k])
            sources.append(None)
        else:
            values.append(number(text))
            sources.append(place.at(column, column + len(text) - 1))
        column += len(text) + 1
    return Observation(tuple(values), place.named("observation"), tuple(sources))


class Subfile(NamedTuple):
    """`source` is where the name was keyed or stored."""

    name: str
    observations: list[Observation]
    source: Place


@dataclass
class Data:
    """Each subfile owns its observations, so no edit can move one across a boundary."""

    variables: int
    subfiles: list[Subfile] = field(default_factory=list)

    def __len__(self) -> int:
        return sum(len(subfile.observations) for subfile in self.subfiles)

    def locate(self, absolute: int) -> tuple[Subfile, int]:
        """Return an observation's subfile and its index there. `absolute` counts from 1, through them all."""
        for subfile in self.subfiles:
            if absolute <= len(subfile.observations):
                break
            absolute -= len(subfile.observations)
        return subfile, absolute - 1

    def chosen(self, numbers: Iterable[int]) -> list[tuple[int, Observation]]:
        """Return the observations of these subfiles, each with its absolute number."""
        firsts = list(accumulate((len(subfile.observations) for subfile in self.subfiles), initial=1))
        return [pair for k in numbers for pair in enumerate(self.subfiles[k - 1].observations, firsts[k - 1])]


# Stored data: plain-text files in one folder, never overwritten. See docs/reference/crrel-dialogue.md.

_SUFFIX = ".crrel"
_HEADING, _VERSION = "mrca crrel data", 1
# A name may end in an HP mass storage specifier such as :T15, which means nothing here.
_NAME = re.compile(r"([^\W_][\w +#$.-]{0,63}?)(?:\.crrel)?(?::[A-Z][0-9,]{0,8})?", re.IGNORECASE)


def _as_text(data: Data) -> str:
    lines = [f"{_HEADING} {_VERSION}", f"variables {data.variables}"]
    for name, observations, _ in data.subfiles:
        lines.append(f"subfile {len(observations)} {name}".rstrip())
        lines += [",".join(map(str, observation.values)) for observation in observations]
    return "\n".join([*lines, "end", ""])


def _from_text(text: str, name: str) -> Data:
    lines, position = text.rstrip().split("\n"), 0

    def take(pattern: str, wanted: str) -> re.Match[str]:
        nonlocal position
        position += 1
        match = re.fullmatch(pattern, lines[position - 1].strip()) if position <= len(lines) else None
        if not match:
            found = "the file is cut short" if position > len(lines) else "this line is out of place"
            raise DeckError(Place(name, min(position, len(lines))), f"{found}; {wanted} should follow")
        return match

    version = int(take(rf"{_HEADING} ([0-9]{{1,9}})", f'"{_HEADING} {_VERSION}"')[1])
    if version != _VERSION:
        raise DeckError(
            Place(name, 1), f"the format version is {version}, but this mrca reads version {_VERSION}"
        )
    data = Data(int(take(r"variables ([1-9][0-9]{0,2})", "the number of variables")[1]))
    while (heading := take(r"end|subfile ([0-9]{1,9})(?: (.*))?", '"subfile" or "end"'))[1]:
        title, line = heading[2] or "", lines[position - 1].rstrip()
        source = Place(name, position, "subfile", line).at(len(line) - len(title) + 1, len(line))
        data.subfiles.append(Subfile(title, [], source))
        for _ in range(int(heading[1])):
            values = take(r"(?!end$|subfile ).+", "an observation")[0]
            place = Place(name, position, "observation", lines[position - 1])
            try:
                data.subfiles[-1].observations.append(read_observation(values, place, data.variables))
            except RefusedError as refusal:
                raise DeckError(place, str(refusal)) from None
    if position < len(lines) or not data.subfiles:
        raise DeckError(Place(name, position), '"end" must be the last line, and follow a subfile')
    return data


class Folder:
    """The data folder. In a `rehearsal`, what would be written is only remembered.

    `consulted` gains each path that a reply names, and `loaded` each one that is read.
    """

    def __init__(self, path: str, rehearsal: bool, consulted: set[str], loaded: set[str]) -> None:
        self._path, self._rehearsal, self._consulted = path, rehearsal, consulted
        self._loaded = loaded
        self._remembered: dict[str, str] = {}

    def path_of(self, name: str) -> str:
        match = _NAME.fullmatch(name)
        if not match or ".." in name:
            raise RefusedError(
                "a file name starts with a letter or digit, has at most 64, and names no folder"
            )
        entry = match[1] + _SUFFIX
        if os.path.isdir(self._path) and not os.path.lexists(os.path.join(self._path, entry)):
            # The same replies must mean the same file where file names ignore case.
            entry = next(
                (twin for twin in sorted(os.listdir(self._path)) if twin.lower() == entry.lower()), entry
            )
        path = os.path.join(self._path, entry)
        if os.path.dirname(os.path.realpath(path)) != os.path.realpath(self._path):
            raise RefusedError(f"{path} is a link that leads out of the data folder")
        self._consulted.add(path)
        return path

    def _text_of(self, path: str) -> str | None:
        if path not in self._remembered and os.path.isfile(path):
            return decode(read_bytes(path), path)
        return self._remembered.get(path)

    def load(self, name: str) -> Data:
        path = self.path_of(name)
        try:
            text = self._text_of(path)
            if text is None:
                raise RefusedError(
                    f"FILE NAME DOES NOT EXIST: there is no {path}; --data-dir names the folder"
                )
            data = _from_text(text, path)
        except DeckError as error:
            raise RefusedError(error.diagnostic.headline) from None
        if data.variables > limits.TERMS:
            raise RefusedError(f"{path} has more than the limit of {limits.TERMS} variables")
        self._loaded.add(path)
        return data

    def store(self, name: str, data: Data) -> bool:
        """Return False if the file is there already with these very data, as when replies are run again."""
        path, text = self.path_of(name), _as_text(data)
        exists = RefusedError(f"{path} already exists, and is never overwritten")
        try:
            if path in self._remembered or os.path.lexists(path):
                if self._text_of(path) != text:
                    raise exists
                return False
            if self._rehearsal:
                self._remembered[path] = text
            else:
                make_folder(self._path)
                write_whole(path, [text], overwrite=False)
        except DeckError as error:
            raise (exists if os.path.lexists(path) else RefusedError(error.diagnostic.headline)) from None
        return True

    def unused_name(self, stem: str) -> str:
        names = (stem if k == 1 else f"{stem}{k}" for k in count(1))
        return next(name for name in names if not os.path.lexists(os.path.join(self._path, name + _SUFFIX)))
