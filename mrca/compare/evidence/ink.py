"""Judge a scan by its ink: each figure agrees, contradicts, is unsettled, or was not seen.

Wherever a character could be ours, `repairs` puts ours, and the figure is unsettled. A few characters that
were read surely and yet differ get a second look. The rest is compared as a faithful copy.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from math import exp, factorial

from mrca.compare.align.alignment import Alignment, FigureMatch
from mrca.compare.evidence import continuity
from mrca.compare.evidence.copies import Copy
from mrca.compare.evidence.figures import ENOUGH_DIGITS, Allowances, EchoedField, Figures, echoed_fields
from mrca.compare.evidence.repairs import OurLine, Repair, Repaired, ScannedLine, repaired
from mrca.compare.findings import Finding, Verdict
from mrca.compare.listings import OurFigure
from mrca.compare.printout import Line, Paper, Printout
from mrca.foundation.diagnostics import counted
from mrca.numerals.glyphs import edit_distance, squeezed, visible_distance
from mrca.numerals.numbers import count_numbers, mantissa_digits

# The ink can be the judge only if this share of the characters lies on the printer's grid, and if no more
# than this share of the digits is unsure.
_ON_GRID, _MOST_UNSURE = 0.9, 0.15
_WORTH_A_LOOK = 12  # the most contradictions, plus one in a hundred figures, that a second look could clear


def unsure_share(alignment: Alignment) -> float | None:
    """Return the share of the run's characters that are unsure, or None if the ink cannot be the judge."""
    printout = alignment.printout
    if not alignment.pairs:
        return None
    length = sum(len(printout.keys[j]) for _, j in alignment.pairs)
    cells = [cell for _, j in alignment.pairs for cell in printout.cells(j).values() if cell.text != " "]
    digits = [cell for cell in cells if cell.text.isdigit()]
    on_grid, unsure_digits = sum(cell.on_grid for cell in cells), sum(not cell.is_sure for cell in digits)
    if on_grid < _ON_GRID * length or unsure_digits > _MOST_UNSURE * len(digits):
        return None
    return sum(not cell.is_sure for cell in cells) / length


class Ink(Figures):
    """`differing` has the figures that the ink contradicts."""

    def __init__(self, alignment: Alignment, allowances: Allowances, paper: Paper, unsure: float) -> None:
        super().__init__(alignment, allowances)
        self.unsure_share, self._paper = unsure, paper
        self._judge()
        if self._looked_again():
            self._judge()

    def _judge(self) -> None:
        alignment = self.alignment
        self._repaired = {
            pair: self._repair(*pair) for pair in alignment.pairs if not alignment.is_verbatim(*pair)
        }
        copy = self._copy = Copy(alignment.with_printout(self._repaired_printout()), self.allowances)
        unseen = {
            match.figure for match in copy.differing if self._is_cut_off(match) or self._is_hidden(match)
        }
        outvoted = self._outvoted(copy) - unseen
        excused = unseen | outvoted

        self.shown = [match for match in copy.shown if match.figure not in unseen]
        self.differing = self.doubtful = [match for match in copy.differing if match.figure not in excused]
        self.unsettled_figures = outvoted | (self._repaired_figures() - copy.differing_figures)
        self.compared = len(self.shown)
        self.agreeing = self.compared - sum(bool(match.text) for match in self.differing)
        self.unsettled = len(self.unsettled_figures)
        self.allowed_figures = copy.allowed_figures - self.unsettled_figures
        self.allowed = len(self.allowed_figures)

    @property
    def is_proof(self) -> bool:
        """Enough digits of results must be plainly ours, or else every figure of the run."""
        settled = [match.figure for match in self.shown if match.figure not in self.unsettled_figures]
        results = {figure.text for figure in settled if figure.kind == "result" and not figure.worded}
        is_whole = self.compared == self.listing.count() and all(
            figure.kind == "echo" for figure in self.unsettled_figures
        )
        return is_whole or sum(len(mantissa_digits(text)) for text in results) >= ENOUGH_DIGITS

    @cached_property
    def echoed_otherwise(self) -> list[EchoedField]:
        return echoed_fields(self.alignment, self.differing, has_noise=True)

    def _repair(self, i: int, j: int) -> Repaired:
        listing, printout = self.listing, self.printout
        answers = self._paper.answers(printout.lines[j])
        cleared = {question for question, could_be in answers.items() if could_be}
        ours = OurLine(listing.texts[i], listing.figures_on(i), listing.is_caption(i))
        return repaired(ours, ScannedLine(printout.texts[j], printout.cells(j), cleared))

    def _repaired_printout(self) -> Printout:
        lines = list(self.printout.lines)
        for (_, j), found in self._repaired.items():
            lines[j] = lines[j]._replace(text=_with_repairs(lines[j].text, found.repairs))
        return Printout(lines, self.printout.turns)

    def _repaired_figures(self) -> set[OurFigure]:
        """Return the figures that were first read otherwise, on the lines that have repairs."""
        lines = (self.alignment.line_pair(*pair) for pair, found in self._repaired.items() if found.repairs)
        return {match.figure for line in lines for match in line.matches if not match.is_verbatim}

    @staticmethod
    def _outvoted(copy: Copy) -> set[OurFigure]:
        """Return the titles and messages that have one wrong letter, and are ours on another page."""
        as_ours = {(m.figure.text, m.figure.source) for m in copy.shown if m.figure.worded and m.is_verbatim}
        return {
            figure
            for figure, text, *_ in copy.differing
            if (figure.text, figure.source) in as_ours
            and sum(map(str.isalpha, text)) > 3
            and edit_distance(squeezed(figure.text), squeezed(text)) <= 1
        }

    def _is_by_unread(self, j: int) -> bool:
        return any(cell.by_unread for cell in self.printout.cells(j).values())

    def _is_hidden(self, match: FigureMatch) -> bool:
        """Tell whether a figure that is not all there may lie in ink that was not read."""
        return len(squeezed(match.text)) < len(match.figure.text) and self._is_by_unread(match.line_index)

    def may_be_unseen(self, line: int) -> bool:
        """Tell whether a line of ours would lie in ink that was not read, or between two facing pages."""
        before = max((pair for pair in self.alignment.pairs if pair[0] < line), default=None)
        if before is None:
            return False
        j = before[1]
        if j + 1 < len(self.printout.lines) and self.printout.on_one_page(j, j + 1):
            tops = [cell.top for k in (j, j + 1) for cell in islice(self.printout.cells(k).values(), 1)]
            if tops != sorted(tops):
                return True
        return self._is_by_unread(j)

    def _is_cut_off(self, match: FigureMatch) -> bool:
        """Tell whether a figure that is not all there would reach beyond an edge of the picture."""
        figure, line = match.figure, match.line_index
        cells = [cell for cell in self.printout.cells(line).values() if cell.text != " "]
        if not cells or len(squeezed(match.text)) >= len(figure.text):
            return False
        ours, pitch = self.listing.texts[figure.line_index], cells[0].right - cells[0].left
        if visible_distance(squeezed(ours)[:6], self.printout.keys[line][:6]) <= 1:  # the lines start alike
            indent = len(ours) - len(ours.lstrip())
            return cells[0].left + (figure.start + len(figure.text) - indent) * pitch > 1
        return cells[-1].right - (len(ours) - figure.start) * pitch < 0

    def _looked_again(self) -> bool:
        """Look at the cells in question, if they are few. Return whether any of them could be ours."""
        printout, spots = self.printout, [finding.archived for finding in self._copy.findings]
        lines = {(spot.file, spot.page, spot.line) for spot in spots if spot}
        questions = [
            (printout.lines[j], column, text)
            for (_, j), found in self._repaired.items()
            for column, text in found.questions
            if printout.lines[j][1:] in lines and (column, text) not in self._paper.answers(printout.lines[j])
        ]
        if not questions or len(self.differing) > _WORTH_A_LOOK + self.compared / 100:
            return False
        confirmed: dict[Line, Iterable[int]] = {
            printout.lines[j]: self._repaired[i, j].confirmed
            if (i, j) in self._repaired
            else printout.cells(j)
            for i, j in self.alignment.pairs
        }
        return self._paper.look_again(confirmed, questions)

    @cached_property
    def is_faint(self) -> bool:
        """Whether a point or a sign of ours has faded away somewhere, so that others may have."""
        return any(
            text in ".-" and not self.printout.texts[j][column : column + 1].strip()
            for (_, j), found in self._repaired.items()
            for column, text in found.repairs
        )

    @cached_property
    def digits_read_as(self) -> dict[str, Counter[str]]:
        """For each digit of ours, what the printout has for it in figures of the same length."""
        readings: dict[str, Counter[str]] = defaultdict(Counter)
        for figure, text, *_ in self.shown:
            if not figure.worded and len(text) == len(figure.text):
                for ours, theirs in zip(figure.text, text, strict=True):
                    readings[ours][theirs] += ours.isdigit()
        return readings

    @cached_property
    def absent_lines(self) -> list[range]:
        absent = continuity.lines_never_printed(self.alignment)
        return [lines for lines in absent if not self.may_be_unseen(lines.start)]

    @cached_property
    def added_lines(self) -> list[int]:
        """The printout's lines amid the run that our listing lacks."""
        spots = (finding.archived for finding in self._copy.findings if finding.kind == "not found")
        places = {(spot.file, spot.page, spot.line) for spot in spots if spot}
        candidates = {
            j for _, theirs in self.alignment.gaps() for j in theirs if self.printout.lines[j][1:] in places
        }
        return list(continuity.lines_amid_the_run(self.alignment, candidates))

    @cached_property
    def changed_lines(self) -> list[Finding]:
        """The lines that differ outside their figures, as by a sign between terms or one more number."""
        on_figures = {self._copy.alignment.finding("different", match) for match in self._copy.differing}
        return [f for f in self._copy.findings if f.kind == "different" and f not in on_figures]

    def report(self, verdict: Verdict) -> tuple[list[Finding], list[str]]:
        listing, alignment = self.listing, self.alignment
        first_readings = {match.figure: match for match in alignment.matches}
        findings = [alignment.finding("different", first_readings[m.figure]) for m in self.differing]
        findings += self.changed_lines
        findings += (
            alignment.finding("likely misread", match)._replace(kind="likely misread")
            for figure, match in first_readings.items()
            if figure in self.unsettled_figures
        )
        findings += (Finding("not found", None, self.printout.spot(j)) for j in self.added_lines)
        absent = (i for lines in self.absent_lines for i in lines)
        return [*findings, *(Finding("only in ours", listing.spot(i), None) for i in absent)], []


def _with_repairs(text: str, repairs: list[Repair]) -> str:
    characters = list(text.ljust(max((repair.column + 1 for repair in repairs), default=0)))
    for column, character in repairs:
        characters[column] = character
    return "".join(characters).rstrip() or text


# The conditions that `compare.rules` checks on a scan that is judged by its ink.

# After a second look, about one character is sure and yet wrong for every so many that are unsure.
_UNSURE_PER_MISREADING = 300
_BY_CHANCE = 0.005  # if misreading explains the contradictions with a lower chance, the deck differs
_COMMON_DIGIT = 10  # times that a digit must occur, to show how it is read
_MOST_UNSETTLED = 0.15  # of the figures


def misnamed_digit(ink: Ink) -> str | None:
    """OCR has learnt a digit's shape under another name. No deck changes one digit everywhere."""
    for ours, readings in ink.digits_read_as.items():
        (theirs, count), total = readings.most_common(1)[0], readings.total()
        if theirs != ours and count >= max(_COMMON_DIGIT, 0.8 * total):
            return f"{theirs} nearly wherever we have {ours}"
    return None


def _is_strong(ink: Ink, match: FigureMatch) -> bool:
    """Tell whether a contradiction counts. In faint print a sign, a first point or a figure may fade."""
    ours, theirs = squeezed(match.figure.text), squeezed(match.text)
    return not (ink.is_faint and theirs in ("", ours.removeprefix("-"), ours.lstrip("-.")))


def several_contradictions(ink: Ink) -> str | None:
    """More characters contradict us than misreading would explain. At most three count in one figure."""
    strong = [match for match in ink.differing if _is_strong(ink, match)]
    count = sum(
        min(3, edit_distance(squeezed(m.figure.text), squeezed(m.text)) + (not m.text)) for m in strong
    )
    expected = ink.unsure_share * sum(len(match.text) for match in ink.shown) / _UNSURE_PER_MISREADING
    by_chance = 1 - sum(exp(-expected) * expected**k / factorial(k) for k in range(min(count, 100)))
    return counted(len(strong), "figure") if count > 1 and by_chance < _BY_CHANCE else None


def repeated_contradiction(ink: Ink) -> str | None:
    """The same text stands for the same figure of ours twice, and ours is never there."""
    strong = (match for match in ink.differing if _is_strong(ink, match))
    counts = Counter((match.figure.text, squeezed(match.text)) for match in strong)
    shown = Counter(match.figure.text for match in ink.shown)
    repeated = ((ours, theirs) for (ours, theirs), count in counts.items() if 1 < count == shown[ours])
    return next((f"{theirs} wherever we have {ours}" for ours, theirs in repeated), None)


def _named(ink: Ink, index: int) -> str:
    return " ".join(ink.listing.lines[index].text.split())[:60]


def absent_lines(ink: Ink) -> str | None:
    return _named(ink, ink.absent_lines[0].start) if ink.absent_lines else None


def _place(ink: Ink, index: int) -> str:
    line = ink.printout.lines[index]
    return f"line {line.number} of {line.file}, page {line.page}"


def added_figures(ink: Ink) -> str | None:
    numbers = sum(count_numbers(ink.printout.texts[j]) for j in ink.added_lines)
    return _place(ink, ink.added_lines[0]) if numbers > 1 else None


def lone_contradiction(ink: Ink) -> str | None:
    """Name the first thing that the ink contradicts: a figure, a line's other text, or a line of its own."""
    for figure, text, *_ in ink.differing:
        return f"{text or 'nothing'} where we have {figure.text}"
    for finding in ink.changed_lines:
        return f"other text in line {finding.archived.line if finding.archived else ''}"
    return next((f"a line that we lack, {_place(ink, j)}" for j in ink.added_lines), None)


def blank_paper(ink: Ink) -> str | None:
    missing = continuity.lines_on_blank_paper(ink.alignment)
    return next((_named(ink, i) for i in missing if not ink.may_be_unseen(i)), None)


def mostly_unsettled(ink: Ink) -> bool:
    return ink.unsettled > max(2, _MOST_UNSETTLED * ink.compared)
