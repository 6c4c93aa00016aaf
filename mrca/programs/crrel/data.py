"""The observations in memory, in named subfiles."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from mrca.cards.replies import RefusedError, number
from mrca.foundation.diagnostics import Place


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
    """Read values with commas between them, where + repeats the value `above`. `line` comes stripped."""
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
        return [
            numbered
            for number in numbers
            for numbered in enumerate(
                self.subfiles[number - 1].observations,
                1 + sum(len(subfile.observations) for subfile in self.subfiles[: number - 1]),
            )
        ]
