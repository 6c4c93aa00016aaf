"""The ink behind a scan's lines: each character as it was read, and a second look at it on request."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from mrca.paper.characters import Character
    from mrca.paper.pages import Page

Line: TypeAlias = tuple[str, str, int, int]  # a printout's line: its text, file, page and number


class Paper:
    """A scan's pages. Second looks are remembered, since many listings may be compared with one scan."""

    def __init__(self, pages: "Iterable[Page]") -> None:
        self._pages = list(pages)
        self._indices = {(page.file, page.number): k for k, page in enumerate(self._pages)}
        self._cells: dict[int, dict[int, dict[int, Character]]] = {}  # by page, line and column
        self._answers: dict[Line, dict[tuple[int, str], bool]] = defaultdict(dict)

    def cells(self, line: Line) -> "dict[int, Character]":
        """Return a line's characters by column, with the dirt beside them; none if it is not on paper."""
        page = self._indices.get(line[1:3])
        if page is None:
            return {}
        if page not in self._cells:
            self._cells[page] = defaultdict(dict)
            for cell in self._pages[page].characters:
                self._cells[page][cell.line + 1][cell.column] = cell
        return self._cells[page][line[3]]

    def answers(self, line: Line) -> Mapping[tuple[int, str], bool]:
        """Return what second looks have found: whether the ink in a column could be a given character."""
        return self._answers[line]

    def look_again(
        self, confirmed: Mapping[Line, Iterable[int]], questions: Sequence[tuple[Line, int, str]]
    ) -> bool:
        """Ask of each line and column whether it could be that character. Return whether any could."""
        from mrca.paper import second_look  # late, since it loads the libraries of the ocr extra

        examples = defaultdict(list)
        for line, columns in confirmed.items():
            cells = (self.cells(line).get(column) for column in columns)
            for cell in (cell for cell in cells if cell and cell.on_grid and cell.text != " "):
                examples[self._indices[line[1:3]]].append(cell)
        asked = [
            second_look.Question(self._indices[line[1:3]], self.cells(line)[column], text)
            for line, column, text in questions
        ]
        answers = second_look.look_again(self._pages, examples, asked)
        for (line, column, text), could_be in zip(questions, answers, strict=True):
            self._answers[line][column, text] = could_be
        return any(answers)
