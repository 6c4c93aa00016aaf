"""Compare a faithful copy, in which everything that the deck decides must agree."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from heapq import nlargest
from math import inf

from mrca.compare.align.alignment import Alignment, FigureMatch, LinePair
from mrca.compare.evidence.continuity import lines_never_printed
from mrca.compare.evidence.figures import Allowances, EchoedField, Figures, echoed_fields
from mrca.compare.evidence.wording import (
    added_failure,
    fills_a_blank,
    is_other_sign,
    is_same_wording,
    lines_with_moved_points,
)
from mrca.compare.findings import Finding, Verdict
from mrca.compare.listings import OurFigure
from mrca.foundation.diagnostics import Place, counted
from mrca.numerals.glyphs import count_digits, edit_distance, folded, squeezed
from mrca.numerals.numbers import (
    bare,
    count_numbers,
    has_words,
    in_notation_of,
    letters_of,
    value_of,
    without_furniture,
)
from mrca.numerals.spelling import has_real

_TYPISTS_PAGE_NUMBER = re.compile(r"-[0-9]{1,3}-")  # without its blanks
_PAGE_NUMBER = re.compile(r"\bPAGE +[0-9]+\b")
_SHORTEST_LISTING = 8  # characters; a shorter one could be in another job's printout by chance
_SIGNIFICANT = re.compile(r"[-A-Z0-9*/^]")  # outside a caption, a change in these is no matter of wording


def _agrees(match: FigureMatch, allowances: Allowances) -> bool:
    ours, theirs = match.figure.text, match.text
    if match.figure.worded:
        return match.is_verbatim
    if not ours.strip("*"):
        return bool(theirs) and not theirs.strip("*")
    return allowances.cover(match.figure, theirs)


def _lacks_zeros(match: FigureMatch) -> bool:
    ours, theirs = match.figure.text, match.text
    return "." in theirs and ours != theirs and ours.rstrip("0") == theirs.rstrip("0")


def _is_rewording(ours: str, theirs: str) -> bool:
    """Tell whether a caption is only worded otherwise, and has not gained a number, a sign or asterisks."""
    theirs = without_furniture(theirs)
    if folded(squeezed(ours)) == folded(squeezed(theirs)):
        return True
    if has_words(ours) and not is_other_sign(ours, theirs):
        return count_numbers(theirs) <= count_numbers(ours) and "***" not in theirs.replace(ours.strip(), "")
    return _SIGNIFICANT.findall(ours) == _SIGNIFICANT.findall(theirs)


def _spaced(text: str) -> str:
    return " ".join(text.split())


class Copy(Figures):
    is_scan = False

    def __init__(self, alignment: Alignment, allowances: Allowances) -> None:
        super().__init__(alignment, allowances)
        self.findings: list[Finding] = []
        self.rewordings: dict[str, None] = {}  # notes on captions, each once
        self.differing: list[FigureMatch] = []
        self.cut: dict[FigureMatch, None] = {}  # the differing figures of which only the start is there
        self._absent_captions: dict[str, None] = {}
        self.allowed_figures: set[OurFigure] = set()
        self._shorter = 0
        if alignment.pairs:
            self.compared = self.listing.count()
            self._compare()
        self.doubtful, self.allowed = self.differing, len(self.allowed_figures)
        self.agreeing = self.compared - sum(bool(match.text) for match in self.differing) + len(self.cut)

    @property
    def is_proof(self) -> bool:
        """All of our listing must be there. If it is very short, the printout must have nothing else.

        A deck's allowances are tested by running it again. A listing file needs a figure that agrees exactly.
        """
        if self.findings or not self.alignment.pairs:
            return False
        is_alone = len(self.alignment.pairs) == len(self.printout.lines)
        is_telling = is_alone or sum(map(len, self.listing.keys)) >= _SHORTEST_LISTING
        exact = (m.figure for m in self.shown if m.figure not in self.allowed_figures)
        is_trusted = not self.allowed or self.listing.labelled or any(self.allowances.tolerance)
        return is_telling and (is_trusted or any("." in figure.text for figure in exact))

    def report(self, verdict: Verdict) -> tuple[list[Finding], list[str]]:
        notes = [*self.rewordings, *self._absent_captions]
        if self._shorter:
            figures = counted(self._shorter, "agreeing figure")
            notes.insert(0, f"the printout has fewer digits than ours in {figures}")
        return self.findings, notes

    def _compare(self) -> None:
        partners = dict(self.alignment.pairs)
        taken, missing = set(partners.values()), []
        for ours, theirs in self._unequal_stretches():
            our_text = "".join(self.listing.keys[ours.start : ours.stop])
            their_text = "".join(self.printout.keys[theirs.start : theirs.stop])
            if len(ours) != len(theirs) and our_text == their_text:
                continue  # the same text, broken into lines elsewhere
            for i in ours:
                if i in partners:
                    self._compare_pair(self.alignment.line_pair(i, partners[i]))
                else:
                    missing.append(i)
            is_own = self.listing.is_own(max(0, ours.start - 1))
            extra = (j for j in theirs if j not in taken and not self._is_layout(j, our_text, is_own))
            self.findings += (Finding("not found", None, self.printout.spot(j)) for j in extra)
        self._note_missing(missing, set(partners))
        self.findings += (self._other_line(*pair) for pair in lines_with_moved_points(self.alignment))

    def _other_line(self, i: int, j: int) -> Finding:
        return Finding("different", self.listing.spot(i), self.printout.spot(j))

    def _is_identical(self, i: int, j: int) -> bool:
        """Blanks may come and go, but not so that `1 23` passes for `12 3`."""
        ours, theirs = self.listing.texts[i], self.printout.texts[j]
        return ours == theirs or ours.split() == theirs.split()

    def _unequal_stretches(self) -> Iterator[tuple[range, range]]:
        """Yield the lines of each side between one pair of identical lines and the next."""
        pairs = self.alignment.pairs
        i, j = -1, pairs[0][1] - 1
        identical = [pair for pair in pairs if self._is_identical(*pair)]
        for next_i, next_j in [*identical, (len(self.listing.keys), pairs[-1][1] + 1)]:
            if next_i - i > 1 or next_j - j > 1:
                yield range(i + 1, next_i), range(j + 1, next_j)
            i, j = next_i, next_j

    def _compare_pair(self, pair: LinePair) -> None:
        for match in pair.matches:
            ours, theirs = match.figure.text, match.text
            if ours == theirs:
                continue
            if self._is_cut(match):
                self.findings.append(self.alignment.missing(match.figure))
                self.differing.append(match)
                self.cut[match] = None
                self.compared -= 1
            elif not _agrees(match, self.allowances):
                self.findings.append(self.alignment.finding("different", match))
                self.differing.append(match)
                self.compared -= not theirs
            elif not match.figure.worded and value_of(ours) != value_of(theirs):
                self.allowed_figures.add(match.figure)
                self._shorter += count_digits(theirs.lstrip("-0")) < count_digits(ours.lstrip("-0"))
        changed = [(a, b) for a, b in pair.captions if a != b and not is_same_wording(a, b)]
        if not changed:
            return
        failure = added_failure(self.listing.texts[pair.ours], self.printout.texts[pair.theirs])
        if (
            failure
            or not all(_is_rewording(*texts) for texts in changed)
            or not self.listing.is_caption(pair.ours)
            or fills_a_blank(self.listing, pair)
            or self.listing.is_another_caption(pair.ours, self.printout.texts[pair.theirs])
        ):
            self.findings.append(self._other_line(pair.ours, pair.theirs))
            return
        for ours, theirs in changed:
            if squeezed(ours) != squeezed(theirs):
                self.rewordings[f'our caption "{_spaced(ours)}" is worded "{_spaced(theirs)}"'] = None

    def _is_cut(self, match: FigureMatch) -> bool:
        """Tell whether the file, or the width to which its lines were cut, ends inside this figure."""
        figure, text, j, start = match
        theirs = self.printout.texts[j]
        if not (text and text != figure.text and figure.text.startswith(text)) or theirs[start + len(text) :]:
            return False
        if value_of(text) == value_of(figure.text) and self._drops_zeros:
            return False
        is_same_so_far = self.listing.texts[figure.line_index].lstrip().startswith(theirs.lstrip())
        is_at_the_end = j == len(self.printout.texts) - 1 and self.printout.may_end_midline
        return is_at_the_end or (is_same_so_far and len(theirs) >= self._width)

    @cached_property
    def _drops_zeros(self) -> bool:
        """Whether the copy lacks final zeros also where nothing can have cut them off."""
        inside = (m for m in self.shown if m.start + len(m.text) < len(self.printout.texts[m.line_index]))
        ends = {len(self.printout.texts[m.line_index]) for m in self.shown if _lacks_zeros(m)}
        return len(ends) > 1 or any(map(_lacks_zeros, inside))

    @cached_property
    def _width(self) -> float:
        """The length to which lines may have been cut: that of the longest, if there are several.

        A page's first line is left out, since its form feed may count.
        """
        lines = (j for _, j in self.alignment.pairs if j not in self.printout.page_tops)
        longest = nlargest(2, (len(self.printout.texts[j]) for j in lines))
        return longest[0] if len(longest) == 2 and longest[0] == longest[1] else inf

    @cached_property
    def echoed_otherwise(self) -> list[EchoedField]:
        innocent = self._fields_of_absent_runs() if self.differing and self.listing.labelled else set()
        matches = [m for m in self.differing if m.figure.source not in innocent and m not in self.cut]
        return echoed_fields(self.alignment, self._never_as_ours(matches), has_noise=False)

    def _fields_of_absent_runs(self) -> set[Place | None]:
        """Return the fields that are first echoed in a run which the printout lacks, such as a rerun's card.

        A line or two of such a run may be paired with another run's, which is no echo of these fields.
        """
        paired, first_runs = {i for i, _ in self.alignment.pairs}, dict[Place | None, str]()
        is_paired = defaultdict(list)
        for i in range(len(self.listing.lines)):
            for figure in self.listing.figures_on(i):
                first_runs.setdefault(figure.source, figure.run)
                is_paired[figure.run].append(i in paired)
        absent = {run for run, figures in is_paired.items() if 4 * sum(figures) < len(figures)}
        return {field for field, run in first_runs.items() if run in absent}

    def _note_missing(self, lines: list[int], paired: set[int]) -> None:
        """Report our lines that the printout lacks, apart from page headings that it shows elsewhere."""
        if not lines:
            return
        headings = {} if self.listing.page_tops.isdisjoint(lines) else self._headings
        shown = {heading for i, heading in headings.items() if i in paired}
        moved = {self.printout.keys[j] for _, theirs in self.alignment.gaps() for j in theirs}
        for i in lines:
            figures = self.listing.compared_on(i)
            self.compared -= len(figures)
            if headings.get(i) in shown and not self.listing.is_own(i):
                continue
            if figures:
                self.findings += map(self.alignment.missing, figures)
            elif not self.listing.is_caption(i):
                self.findings.append(Finding("only in ours", self.listing.spot(i), None))
            elif self.listing.keys[i] not in moved:
                self._absent_captions[f'our caption "{_spaced(self.listing.texts[i])}" is not there'] = None

    @cached_property
    def _headings(self) -> dict[int, str]:
        """Our running headings by line: those with a page number, and titles above pages of several kinds.

        A line that merely starts each fit, such as CRREL's equation, always has the same words below it.
        """
        listing = self.listing
        tops = {i: bare(listing.texts[i]) for i in listing.page_tops if i + 1 < len(listing.texts)}
        below = defaultdict(set)
        for i, top in tops.items():
            below[top].add(letters_of(listing.texts[i + 1]))

        def is_title(i: int) -> bool:
            if listing.labelled:
                return all(figure.worded for figure in listing.figures_on(i))
            return not (has_real(tops[i]) or "=" in tops[i])

        return {
            i: top
            for i, top in tops.items()
            if _PAGE_NUMBER.search(listing.texts[i]) or (len(below[top]) > 1 and is_title(i))
        }

    @cached_property
    def _repeatable(self) -> set[str]:
        """Our headings and captions, which another length of page would repeat elsewhere."""
        listing = self.listing
        worded = {text: i for i, text in enumerate(listing.texts) if has_words(text) and not has_real(text)}
        captions = (text for text, i in worded.items() if not listing.figures_on(i) and listing.is_caption(i))
        return {*map(bare, captions), *self._headings.values()}

    def _is_layout(self, j: int, ours_around: str, is_own: bool) -> bool:
        """Tell whether a line that we lack is only dashes, a page heading or a wrapped caption's end.

        Among a job's own lines it can only be the heading that a site put on every page, or an underline.
        """
        key = bare(self.printout.texts[j])
        starts_page = j in self.printout.page_tops or bool(_PAGE_NUMBER.search(self.printout.texts[j]))
        sites_heading = starts_page and key != self.printout.keys[j] and not has_real(key)
        if _TYPISTS_PAGE_NUMBER.fullmatch(key):
            return not (is_own and self.listing.could_print(self.printout.texts[j]))
        if is_own:
            is_underline = not key.strip("_")
            return is_underline or (sites_heading and not self.listing.could_print(self.printout.texts[j]))
        wrapped_caption = has_words(key) and key in ours_around and not count_numbers(key)
        return not any(map(str.isalnum, key)) or sites_heading or wrapped_caption or key in self._repeatable


# The conditions that `compare.rules` checks on a faithful copy.

_SIGNS_OF_OCR = 3  # with this many garbled figures and captions, the text was probably read by OCR
_SHARE_OF_SLIPS = 0.1  # a typist spoils no more than this share of the figures


def nothing_in_common(copy: Copy) -> bool:
    """Listing files that differ must share a line with a real number, as whole ones agree by chance."""
    paired = (copy.listing.keys[i] for i, _ in copy.alignment.pairs)
    if not copy.alignment.pairs or (copy.listing.count() and not copy.compared):
        return True
    return bool(copy.findings) and not (
        copy.listing.labelled or copy.listing.is_own(0) or any(map(has_real, paired))
    )


def text_differs(copy: Copy) -> str | None:
    """Say whether figures or words differ. The lines that differ outside their figures count as words."""
    differences = sum(finding.kind == "different" for finding in copy.findings)
    figures = sum(bool(m.text) and not m.figure.worded and m not in copy.cut for m in copy.differing)
    if not differences:
        return None
    if figures == differences:
        return "figures differ"
    return "words and figures differ" if figures else "words differ"


def may_be_misread(copy: Copy) -> bool:
    """Tell whether a typist or OCR may have made the differences: garbled text, or a few lone slips."""
    numbers = [match for match in copy.differing if not match.figure.worded]
    garbled = sum(bool(m.text.strip("*")) and value_of(m.text) is None for m in numbers)
    slips = sum(
        edit_distance(m.figure.text, in_notation_of(m.figure.text, m.text)) <= 2 for m in copy.differing
    )
    are_slips = len(copy.findings) == slips and 0 < slips <= _SHARE_OF_SLIPS * copy.compared
    return are_slips or garbled + len(copy.rewordings) >= _SIGNS_OF_OCR


def extra_lines(copy: Copy) -> bool:
    return any(finding.kind == "not found" for finding in copy.findings)


def missing_lines(copy: Copy) -> str | None:
    """Say what is missing. An excerpt is suggested only where the printout may be one."""
    missing = [finding for finding in copy.findings if finding.kind == "only in ours"]
    if not missing:
        return None
    if copy.cut:
        return f"the printout is cut off inside our figure {next(iter(copy.cut)).figure.text}"
    if lines_never_printed(copy.alignment):
        where = f" ({missing[0].run})" if missing[0].run else ""
        return f"the printout runs on without a part of our listing{where}"
    return "the printout lacks a part of our listing; for an excerpt, use --scan"
