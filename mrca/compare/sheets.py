"""Our side of a comparison: a deck's listing, which knows its figures, or a listing kept as a file."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property
from typing import TypeAlias

from mrca.compare.findings import Spot
from mrca.compare.glyphs import plain
from mrca.compare.numbers import (
    FURNITURE,
    count_numbers,
    letters_of,
    may_have_furniture,
    numbers_in,
    without_furniture,
)
from mrca.compare.printout import Line, Printout, lines_of
from mrca.printer.carriage import as_text
from mrca.printer.listing import Figure, Listing

# What finds a figure again in the listing of a slightly different deck: its run, its label, and its turn.
Key: TypeAlias = tuple[str, str, int]


class Sheet(Printout, ABC):
    """Here a figure's text is plain, its `line` indexes `lines`, and its `column` indexes that line."""

    labelled: bool

    def __init__(self, lines: Sequence[Line], name: str) -> None:
        super().__init__(lines)
        self.name = name

    @abstractmethod
    def figures_on(self, index: int) -> Sequence[Figure]: ...

    @abstractmethod
    def count(self) -> int:
        """Of all figures but the furniture."""

    @abstractmethod
    def is_caption(self, index: int) -> bool:
        """Whether the words of this line that belong to no figure are the same for every deck."""

    @cached_property
    def drops_zeros(self) -> bool:
        """The programs in BASIC print no zeros at a number's end. A line of each gives them away."""
        return any(text.startswith(("FX=", "F-RATIO =")) for text in map(str.lstrip, self.texts))

    def spot_of(self, figure: Figure) -> Spot:
        return self.spot(figure.line, figure.column, len(figure.text))


class LabelledSheet(Sheet):
    labelled = True

    def __init__(self, listing: Listing, name: str) -> None:
        listing = listing.kept()
        super().__init__(list(lines_of("".join(as_text(listing.chunks())), name, may_be_asa=False)), name)
        indices = {line.number: k for k, line in enumerate(self.lines)}
        self._figures: list[list[Figure]] = [[] for _ in self.lines]
        for figure in listing.figures():
            if (index := indices.get(figure.line)) is not None:
                text, column = plain(figure.text), figure.column - 1
                if not self.texts[index].startswith(text, column):
                    column += 1  # after a form feed
                self._figures[index].append(figure._replace(text=text, line=index, column=column))

    def figures_on(self, index: int) -> Sequence[Figure]:
        return self._figures[index]

    @cached_property
    def by_key(self) -> dict[Key, Figure]:
        seen: Counter[tuple[str, str]] = Counter()
        figures = {}
        for figure in (figure for line in self._figures for figure in line if figure.kind != "furniture"):
            seen[figure.run, figure.label] += 1
            figures[figure.run, figure.label, seen[figure.run, figure.label]] = figure
        return figures

    def count(self) -> int:
        return len(self.by_key)

    def is_caption(self, index: int) -> bool:
        return True


@cache
def _known_captions() -> set[str]:
    """The lines of the bundled examples that have no words which a deck decides."""
    from mrca.execution.examples import example_listings

    captions = set()
    for listing in example_listings():
        sheet = LabelledSheet(listing, "")
        for index, text in enumerate(sheet.texts):
            if not any(figure.worded and figure.kind != "furniture" for figure in sheet.figures_on(index)):
                captions.add(letters_of(text))
    return captions


class TextSheet(Sheet):
    """Every number counts as a result, labelled by its caption and position; a page stands in for a run."""

    labelled = False

    def figures_on(self, index: int) -> Sequence[Figure]:
        text, page = self.texts[index], self.lines[index].page
        run, caption = f"page {page}", self.spot(index).caption
        figures = [
            Figure(
                number, f"{caption} {chr(ord('a') + k % 26)}", run, "result", None, False, page, index, start
            )
            for k, (number, start) in enumerate(numbers_in(without_furniture(text)))
        ]
        if may_have_furniture(text):
            figures += [
                Figure(
                    match[0].strip(),
                    "",
                    run,
                    "furniture",
                    None,
                    True,
                    page,
                    index,
                    text.index(match[0].strip(), match.start()),
                )
                for match in FURNITURE.finditer(text)
                if match[0].strip()
            ]
        return sorted(figures, key=lambda figure: figure.column)

    def count(self) -> int:
        return count_numbers("\n".join(map(without_furniture, self.texts)))

    def is_caption(self, index: int) -> bool:
        return letters_of(self.texts[index]) in _known_captions()
