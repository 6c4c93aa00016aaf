"""Our side of a comparison: a deck's listing, which knows its figures, or a listing kept as a file."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache, reduce
from typing import Any, NamedTuple, TypeAlias, TypeVar

from mrca.compare.printout import Line, PrintedGroup, Printout, groups_in, is_fault_message, lines_of
from mrca.foundation.diagnostics import Place
from mrca.numerals import numbers
from mrca.numerals.glyphs import plain, squeezed
from mrca.printer.carriage import Carriage, as_text, overprints
from mrca.printer.listing import Block, Figure, Kind, Listing, Part
from mrca.programs.contract import Program
from mrca.programs.registry import PROGRAMS

# A figure's run, its label, and its number among the figures that share those two. A key finds the same
# figure in the listing of a slightly different deck.
Key: TypeAlias = tuple[str, str, int]
_AS_ZEROS = str.maketrans("123456789", "000000000")
_LINES_SAMPLED = 400  # so many lines of a listing are searched for a program's captions
_LONG_LITERAL = 12  # characters; a shorter text may be part of any line
_CAPTIONS_OF_ANOTHER = 3  # with this many of its captions, a printout is taken for another program's
_SHORTEST_WORDING = 4  # letters; a shorter caption, such as a column's X, tells no program
_TELLING_CAPTIONS = 5  # another program's listing may have fewer of a program's captions by chance


class OurFigure(NamedTuple):
    """A `Figure` in plain text, placed by its index in `OurListing.lines` and its start in that line."""

    text: str
    label: str
    run: str
    kind: Kind
    source: Place | None
    worded: bool
    line_index: int
    start: int

    @property
    def family(self) -> tuple[str, str]:
        """The run and the label without subscripts, which all residuals of one run share, for example."""
        return self.run, _without_subscripts(self.label)


@lru_cache(maxsize=4096)
def _without_subscripts(label: str) -> str:
    return re.sub(r"(?<!X)(?<!X\()(?<!#)[0-9,]+", "", label)  # a variable's number is no subscript


_AnyFigure = TypeVar("_AnyFigure", Figure, OurFigure)


def keyed(figures: Iterable[_AnyFigure]) -> Iterator[tuple[Key, _AnyFigure]]:
    turns: dict[tuple[str, str], int] = {}
    for figure in figures:
        if figure.kind != "furniture":
            run, label = name = figure.run, figure.label
            turn = turns[name] = turns.get(name, 0) + 1
            yield (run, label, turn), figure


class OurListing(Printout, ABC):
    labelled: bool  # whether its figures have a deck's labels and runs, which a listing file lacks
    deck = ""  # the name of the deck that printed it, if that is known
    literals: Sequence[str] = ()  # the texts in the FORMATs of the job's own FORTRAN, printed or not

    def __init__(self, lines: Sequence[Line], name: str) -> None:
        super().__init__(lines)
        self.name = name

    @property
    @abstractmethod
    def program(self) -> Program[Any, Any]: ...

    @abstractmethod
    def figures_on(self, index: int) -> Sequence[OurFigure]: ...

    def compared_on(self, index: int) -> list[OurFigure]:
        """Return a line's figures without its furniture, such as a clock or a page number."""
        return [figure for figure in self.figures_on(index) if figure.kind != "furniture"]

    def numbers_on(self, index: int) -> list[OurFigure]:
        """Return a line's figures without its furniture, titles and messages."""
        return [f for f in self.figures_on(index) if not f.worded and f.kind != "furniture"]

    @abstractmethod
    def count(self) -> int:
        """Count the figures that are not furniture."""

    @abstractmethod
    def is_caption(self, index: int) -> bool:
        """Tell whether the words between this line's figures are a report's caption, read off a poor scan."""

    @abstractmethod
    def is_own(self, index: int) -> bool:
        """Tell whether the job itself wrote this line, by a FORMAT or a fault. Its wording is then exact."""

    def is_another_caption(self, index: int, theirs: str) -> bool:
        """Tell whether their line is not ours reworded, but another of the program's captions."""
        wording = _wording(theirs)
        return bool(wording) and wording != _wording(self.texts[index]) and wording in self._program_captions

    def could_print(self, line: str) -> bool:
        """Tell whether a line is ours with other numbers, reports a fault, or has a text of our FORMATs."""
        if numbers.form_of(line) in self._forms or is_fault_message(line):
            return True
        key = squeezed(line)
        if key in self._flags:
            return True
        found = [literal for literal in self._literal_keys if literal in key]
        if not found or "FORMAT(" in key:  # a compiler's listing has those texts too
            return False
        rest = reduce(lambda text, literal: text.replace(literal, " "), found, key)
        return len(found[0]) >= _LONG_LITERAL or not numbers.has_words(rest)

    @cached_property
    def _program_captions(self) -> set[str]:
        return set(map(_wording, self.program.profile.captions))

    @cached_property
    def _forms(self) -> set[str]:
        return set(self.forms)

    @cached_property
    def _literal_keys(self) -> list[str]:
        """The literals that have words, longest first, without blanks and without a carriage control."""
        keys = {squeezed(plain(literal)).lstrip("01+") for literal in self.literals}
        return sorted(filter(numbers.has_words, keys), key=len, reverse=True)

    @cached_property
    def _flags(self) -> set[str]:
        """All the literals. One without words, such as a row of asterisks, counts only as a whole line."""
        return {squeezed(plain(literal)).lstrip("01+") for literal in self.literals}

    @cached_property
    def namelists(self) -> list[PrintedGroup]:
        return list(groups_in(self)) if any(key.startswith("$") for key in self.keys) else []

    @cached_property
    def namelist_lines(self) -> set[int]:
        return {index for group in self.namelists for index in group.lines}

    @cached_property
    def blank_echoes(self) -> set[int]:
        """The numbers of the lines, blank ones too, that echo a title or a name which the deck leaves out."""
        return set()


class DeckListing(OurListing):
    labelled = True

    def __init__(
        self,
        parts: Sequence[Part],
        name: str,
        program: Program[Any, Any],
        deck: str,
        literals: Sequence[str] = (),
    ) -> None:
        self.literals = literals
        listing, self._program, self.deck, self._parts = Listing(parts), program, deck, parts
        whole = "".join(as_text(listing.chunks()))
        super().__init__(lines_of(whole, name, is_asa=False), name)
        after_form_feed = {k for k, line in enumerate(whole.split("\n"), 1) if line.startswith("\f")}
        indices = {line.number: k for k, line in enumerate(self.lines)}
        self._figures: list[list[OurFigure]] = [[] for _ in self.lines]
        for figure in listing.figures():
            if (index := indices.get(figure.line)) is not None:
                text, start = plain(figure.text), figure.column - 1 + (figure.line in after_form_feed)
                if not self.texts[index].startswith(text, start):
                    continue  # an overprint hides it
                meaning = figure.label, figure.run, figure.kind, figure.source, figure.worded
                self._figures[index].append(OurFigure(text, *meaning, index, start))
        self._own_lines: set[int] = set()
        for block, lines in self._numbered_blocks():
            if block.is_own or block.is_fault_message:
                self._own_lines.update(lines)
            if overprints(block.text) and (index := indices.get(lines[0])) is not None:
                self._figures[index] = _side_by_side(self._figures[index])

    def _numbered_blocks(self) -> Iterator[tuple[Block, list[int]]]:
        """Yield each block with the numbers of its lines in the listing."""
        carriage = Carriage()
        for part in self._parts:
            if isinstance(part, Block):
                yield part, [line for _, line in carriage.advance(part.text)]

    @property
    def program(self) -> Program[Any, Any]:
        return self._program

    def figures_on(self, index: int) -> Sequence[OurFigure]:
        return self._figures[index]

    @cached_property
    def by_key(self) -> dict[Key, OurFigure]:
        return dict(keyed(figure for line in self._figures for figure in line))

    def count(self) -> int:
        return len(self.by_key)

    def is_caption(self, index: int) -> bool:
        return not self.is_own(index)

    def is_own(self, index: int) -> bool:
        return self.lines[index].number in self._own_lines

    @cached_property
    def blank_echoes(self) -> set[int]:
        found = set()
        for block, lines in self._numbered_blocks():
            texts = block.text.split("\n")
            for row, start, width, worded, meaning in block.marks():
                if worded and meaning.kind == "echo" and not texts[row][start : start + width].strip():
                    found.add(lines[row])
        return found


def _side_by_side(figures: list[OurFigure]) -> list[OurFigure]:
    """Put an overprinted line's figures in order. Of those struck on one place, keep the first."""
    kept: list[OurFigure] = []
    for figure in sorted(figures, key=lambda figure: figure.start):
        if not kept or figure.start >= kept[-1].start + len(kept[-1].text):
            kept.append(figure)
    return kept


@lru_cache(maxsize=1024)
def _wording(line: str) -> str:
    """Return a line's letters with no letter doubled, so that `X(1) + X(2)` is worded like `X(1)`."""
    return re.sub(r"(.)\1+", r"\1", numbers.letters_of(plain(line)))


@cache
def _captions() -> dict[Program[Any, Any], set[str]]:
    programs = (entry.load() for entry in PROGRAMS.values())
    return {program: {"", *map(_wording, program.profile.captions)} for program in programs}


def other_program(ours: Program[Any, Any], theirs: Printout) -> str:
    """Name another program, if the printout has several captions of it alone, and none of ours alone."""
    sample, own = map(_wording, theirs.texts[:_LINES_SAMPLED]), _captions()[ours]
    wordings = {wording for wording in sample if len(wording) >= _SHORTEST_WORDING}
    other = max(_captions(), key=lambda program: len(wordings & _captions()[program]))
    theirs_alone, ours_alone = wordings & (_captions()[other] - own), wordings & (own - _captions()[other])
    return other.name if len(theirs_alone) >= _CAPTIONS_OF_ANOTHER and not ours_alone else ""


class TextListing(OurListing):
    """A listing file. Every number counts as a result, labelled by its caption; a page stands for a run."""

    labelled = False

    @cached_property
    def _wordings(self) -> set[str]:
        return set(map(_wording, self.texts[:_LINES_SAMPLED]))

    @cached_property
    def program(self) -> Program[Any, Any]:
        """The program with most captions in the listing."""
        return max(_captions(), key=lambda program: len(_captions()[program] & self._wordings))

    @cached_property
    def _is_built_in(self) -> bool:
        """Whether one of the regression programs printed the listing. Otherwise a job's own FORTRAN did."""
        text = " ".join(" ".join(self.texts[:_LINES_SAMPLED]).split())
        captions = {wording for wording in _captions()[self.program] & self._wordings if wording}
        return len(captions) >= _TELLING_CAPTIONS or any(
            phrase in text for program in _captions() for phrase in program.profile.signatures
        )

    def figures_on(self, index: int) -> Sequence[OurFigure]:
        text, run, caption = self.texts[index], f"page {self.lines[index].page}", self.spot(index).caption
        figures = [
            OurFigure(number, f"{caption} {chr(ord('a') + k % 26)}", run, "result", None, False, index, start)
            for k, (number, start) in enumerate(numbers.numbers_in(numbers.without_furniture(text)))
        ]
        if numbers.may_have_furniture(text):
            for match in numbers.FURNITURE.finditer(text):
                if words := match[0].strip():
                    start = text.index(words, match.start())
                    figures.append(OurFigure(words, "", run, "furniture", None, True, index, start))
        return sorted(figures, key=lambda figure: figure.start)

    def count(self) -> int:
        return self._count

    @cached_property
    def _count(self) -> int:
        # For speed, count once for all the lines that are the same apart from their digits and signs.
        text = "\n".join(self.texts).translate(_AS_ZEROS)
        forms = Counter(text.replace("-.", " .").replace("E-", "E+").split("\n"))
        return sum(n * numbers.count_numbers(numbers.without_furniture(form)) for form, n in forms.items())

    def is_caption(self, index: int) -> bool:
        wording = _wording(self.texts[index])
        return self._is_built_in and any(wording in captions for captions in _captions().values())

    def is_own(self, index: int) -> bool:
        return not self._is_built_in
