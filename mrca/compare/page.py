"""A comparison as one HTML page: the verdict, the suspects under their cards, and both sides with marks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, zip_longest
from typing import NamedTuple, TypeAlias

from mrca.compare import report
from mrca.compare.archived import Archived
from mrca.compare.comparison import Comparison
from mrca.compare.findings import Finding, Spot, Suspect
from mrca.compare.printout import Line
from mrca.output.html import escaped, image, page, verdict_banner
from mrca.paper.pages import Page

# The part of the HTML page that shows each difference and each unsettled figure beside its own ink.

_MOST_CLIPPINGS = 500  # more pictures of findings would make the page too large for a browser
_AROUND = 2  # a picture shows this many more columns on each side, where a lost sign would be
_WORDS = {"different": "differs", "likely misread": "unsettled", "not found": "not in ours"}


def _with_ink(findings: Sequence[Finding], paper: Mapping[tuple[str, int], Page]) -> list[Finding]:
    """Return the findings that lie on a page's picture: the differences first, and then the unsettled."""
    spotted = [f for f in findings if f.archived and (f.archived.file, f.archived.page) in paper]
    return sorted(spotted, key=lambda finding: finding.kind == "likely misread")


def _link_targets(findings: Sequence[Finding]) -> dict[Finding, str]:
    return {finding: f"ink-{number}" for number, finding in enumerate(findings[:_MOST_CLIPPINGS], 1)}


def _ink_table(findings: Sequence[Finding], paper: Mapping[tuple[str, int], Page]) -> Iterator[str]:
    shown = findings[:_MOST_CLIPPINGS]
    spots = [finding.archived for finding in shown if finding.archived]
    pictures = _clippings(spots, paper)
    yield '<h2>The ink</h2>\n<table class="proof">\n'
    yield "<tr><th>Ink</th><th>Read as, and ours</th><th>What</th><th>Where</th></tr>\n"
    for number, (finding, spot) in enumerate(zip(shown, spots, strict=True), 1):
        tone = "misread" if finding.kind == "likely misread" else "differs"
        steps = (("previous", number - 1), ("next", number + 1))
        links = " ".join(f'<a href="#ink-{k}">{word}</a>' for word, k in steps if 0 < k <= len(shown))
        ours = finding.ours.text if finding.ours else ""
        yield (
            f'<tr id="ink-{number}"><td>{pictures[spot]}</td>'
            f'<td><code><mark class="{tone}">{escaped(spot.text)}</mark>\n{escaped(ours)}</code></td>'
            f"<td><b>{_WORDS.get(finding.kind, finding.kind)}</b> {escaped(finding.label)}<br>{links}</td>"
            f"<td>{escaped(spot.file)}, page {spot.page}, line {spot.line}</td></tr>\n"
        )
    yield "</table>\n"
    if len(findings) > len(shown):
        yield f'<p class="faint">{len(findings) - len(shown)} more are only marked on the pages below.</p>\n'


def _clippings(spots: Sequence[Spot], paper: Mapping[tuple[str, int], Page]) -> dict[Spot, str]:
    by_page = defaultdict(list)
    for spot in spots:
        by_page[spot.file, spot.page].append(spot)
    pictures: dict[Spot, str] = {}
    for key, own in by_page.items():
        pieces = paper[key].clippings([_place(spot, paper[key]) for spot in own])
        pictures |= {spot: image(piece, "png", "the ink") for spot, piece in zip(own, pieces, strict=True)}
    return pictures


def _place(spot: Spot, page: Page) -> tuple[float, float, float, float]:
    start, stop = spot.column - 1, spot.column - 1 + len(spot.text)
    boxes = page.boxes[spot.line - 1]
    boxes = [box for box in boxes if box.first < stop and start < box.last] or boxes
    first, last = boxes[0], boxes[-1]
    pitch, extra = (first.right - first.left) / (first.last - first.first), (first.bottom - first.top) / 8
    left = first.left + (max(0, start - first.first) - _AROUND) * pitch
    right = last.right - (max(0, last.last - stop) - _AROUND) * pitch
    return left, min(first.top, last.top) - extra, right, max(first.bottom, last.bottom) + extra


# The rest of the page.

_TONES = {"same": "good", "different": "bad", "inconclusive": "unsure"}
# These keep the page small enough for a browser.
_MOST_SUSPECTS, _MOST_ROWS, _MOST_OTHER_LINES = 20, 4000, 300
_MOST_PLAIN_PICTURES = 40  # counts only unmarked pages; a page with a mark always has its picture

Row: TypeAlias = tuple[Line | None, Line | None]  # ours and theirs


class _Mark(NamedTuple):
    start: int
    stop: int
    finding: Finding

    def tag(self, style: str = "") -> str:
        finding = self.finding
        sides = [
            f"{name} {spot.text}"
            for name, spot in (("ours", finding.ours), ("archived", finding.archived))
            if spot
        ]
        title = escaped(", ".join(filter(None, [finding.label, finding.kind, *sides])))
        kind = "misread" if finding.kind == "likely misread" else "differs"
        return f'<mark class="{kind}" title="{title}"' + (f' style="{style}">' if style else ">")


class _Marks:
    """The marks that the findings put on one side's lines."""

    def __init__(self, found: Iterator[tuple[Spot | None, Finding]]) -> None:
        self._by_line: dict[tuple[str, int, int], list[_Mark]] = defaultdict(list)
        for spot, finding in found:
            if spot:
                mark = _Mark(spot.column - 1, spot.column - 1 + len(spot.text), finding)
                self._by_line[spot.file, spot.page, spot.line].append(mark)

    def on(self, line: Line | None) -> list[_Mark]:
        return sorted(self._by_line.get(line[1:], []), key=lambda mark: mark[:2]) if line else []

    def text(self, lines: list[Line | None]) -> str:
        margin = min((len(line.text) - len(line.text.lstrip()) for line in lines if line), default=0)
        pieces = []
        for line in lines:
            text, done = line.text if line else "", margin
            for mark in self.on(line):
                if mark.start >= done:
                    before, marked = escaped(text[done : mark.start]), escaped(text[mark.start : mark.stop])
                    pieces.append(f"{before}{mark.tag()}{marked}</mark>")
                    done = mark.stop
            pieces.append(escaped(text[done:]) + "\n")
        columns = max((len(line.text) - margin for line in lines if line), default=1)
        return f'<pre style="--columns:{columns}">\n{"".join(pieces)}</pre>'

    def picture(self, paper: Page, lines: list[Line | None], anchors: Mapping[Finding, str]) -> str:
        pieces = ['<div class="paper">', image(paper.picture(), "jpeg", "The scanned page")]
        for line in filter(None, lines):
            for mark in self.on(line):
                boxes = paper.boxes[line.number - 1]
                for box in (box for box in boxes if box.first < mark.stop and mark.start < box.last):
                    extent = f"width:{box.right - box.left:.2%};height:{box.bottom - box.top:.2%}"
                    tag = mark.tag(f"left:{box.left:.2%};top:{box.top:.2%};{extent}") + "</mark>"
                    anchor = anchors.get(mark.finding)
                    pieces.append(f'<a href="#{anchor}">{tag}</a>' if anchor else tag)
        return "".join(pieces) + "</div>"


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{summary}</summary>{content}</details>\n"


def _suspect(suspect: Suspect, deck: str) -> str:
    (first, last), text = suspect.columns, suspect.card_text.ljust(suspect.columns[1])
    card = f"{escaped(text[: first - 1])}<mark>{escaped(text[first - 1 : last])}</mark>{escaped(text[last:])}"
    where = report.where_punched(suspect, deck)
    accusation = escaped(report.accusation(suspect))
    return f'<pre class="card">{card}</pre>\n<p><b>{escaped(where)}</b>: {accusation}</p>\n'


def _rows(comparison: Comparison) -> Iterator[Row]:
    """Yield paired lines side by side, leaving out the long stretches that an excerpt lacks."""
    alignment = comparison.alignment
    ours, theirs, pairs = alignment.listing.lines, alignment.printout.lines, alignment.pairs
    displaced = [match.line_index for match in comparison.figures.displaced]
    first, last = min([pairs[0][1], *displaced]), max([pairs[-1][1], *displaced])
    i, j = -1, first - 1
    for next_i, next_j in [*pairs, (len(ours), last + 1)]:
        omitted = comparison.scan and next_i - i > 2 * (next_j - j) + 10
        yield from zip_longest(() if omitted else ours[i + 1 : next_i], theirs[j + 1 : next_j])
        if next_i < len(ours):
            yield ours[next_i], theirs[next_j]
        i, j = next_i, next_j


def _by_page(comparison: Comparison) -> Iterator[tuple[tuple[str, int], list[Row]]]:
    first = comparison.alignment.printout.lines[comparison.alignment.pairs[0][1]]
    current, keyed = (first.file, first.page), []
    for ours, theirs in _rows(comparison):
        current = (theirs.file, theirs.page) if theirs else current
        keyed.append((current, (ours, theirs)))
    return ((key, [row for _, row in rows]) for key, rows in groupby(keyed, key=lambda entry: entry[0]))


def _sides(comparison: Comparison, archived: Archived, anchors: Mapping[Finding, str]) -> Iterator[str]:
    findings = comparison.findings
    our_marks = _Marks((finding.ours, finding) for finding in findings)
    their_marks = _Marks((finding.archived, finding) for finding in findings)
    pages = list(_by_page(comparison))
    too_long = sum(len(rows) for _, rows in pages) > _MOST_ROWS
    rows_left, pictures_left, left_out = _MOST_ROWS, _MOST_PLAIN_PICTURES, 0
    yield '<h2>Our listing, and the printout</h2>\n<p class="faint"><mark>A difference</mark> &nbsp; '
    yield '<mark class="misread">Unsettled</mark> &nbsp; Point at a mark to see both values.</p>\n'
    for key, rows in pages:
        marked = [row for row in rows if our_marks.on(row[0]) or their_marks.on(row[1])]
        rows = rows if len(rows) <= rows_left else marked[:rows_left]
        if not rows or (too_long and not marked):
            left_out += 1
            continue
        rows_left -= len(rows)
        ours, theirs = ([row[side] for row in rows] for side in (0, 1))
        right = their_marks.text(theirs)
        if key in archived.paper and (marked or pictures_left):
            pictures_left -= not marked
            picture = their_marks.picture(archived.paper[key], theirs, anchors)
            right = f"<div>{picture}{_folded('As it was read', right)}</div>"
        elif key in archived.paper:
            right = f'<div><p class="faint">Nothing differs here; the picture is left out.</p>{right}</div>'
        yield f'<div class="sides"><div><h3>Our listing</h3>{our_marks.text(ours)}</div>'
        yield f"<div><h3>{escaped(key[0])}, page {key[1]}</h3>{right}</div></div>\n"
    if left_out:
        yield f'<p class="faint">{left_out} of the {len(pages)} pages are left out, to save room.</p>\n'


def _body(comparison: Comparison, archived: Archived) -> Iterator[str]:
    coverage = comparison.coverage
    yield verdict_banner(comparison.verdict, comparison.reason, _TONES[comparison.verdict])
    if comparison.suspects:
        yield "<h2>Cards to look at</h2>\n"
        deck = comparison.figures.listing.deck
        yield from (_suspect(suspect, deck) for suspect in comparison.suspects[:_MOST_SUSPECTS])
    if inked := _with_ink(comparison.findings, archived.paper):
        yield from _ink_table(inked, archived.paper)
    facts = list(report.coverage_sentences(coverage, bool(archived.paper))) if coverage else []
    facts += [f"{report.counts(comparison)}.", *(f"Note: {note}." for note in comparison.notes)]
    yield (
        "<h2>What was compared</h2>\n<ul>\n"
        + "".join(f"<li>{escaped(fact)}</li>\n" for fact in facts)
        + "</ul>\n"
    )
    if coverage:
        yield from _sides(comparison, archived, _link_targets(inked))
    if others := comparison.other_lines:
        shown = "\n".join(
            escaped(comparison.alignment.printout.lines[j].text) for j in others[:_MOST_OTHER_LINES]
        )
        more = "\n..." if others[_MOST_OTHER_LINES:] else ""
        yield _folded("The lines that are something else", f"<pre>\n{shown}{more}</pre>")


def as_html(comparison: Comparison, archived: Archived) -> Iterator[str]:
    ours = comparison.figures.listing.deck or comparison.figures.listing.name
    return page(f"{ours} against {archived.name}", _body(comparison, archived))
