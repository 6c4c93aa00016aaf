"""The tests of the rules about words, and about lines that only one side has."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from mrca.compare.evidence.adjacent_output import Adjacent
from mrca.compare.evidence.blanks import lines_in_blanks
from mrca.compare.evidence.columns import lines_with_moved_points
from mrca.compare.evidence.continuity import pages_never_printed
from mrca.compare.evidence.figures import Figures
from mrca.compare.evidence.scans import DOUBTFUL, SEVERAL, Scan
from mrca.compare.evidence.wording import added_failure
from mrca.compare.rules.scans import LONG_FIGURE
from mrca.numerals.glyphs import count_digits, squeezed, visible_distance
from mrca.numerals.numbers import count_numbers, has_words, without_furniture

_SENTENCE = re.compile(r"(?:[A-Z-]+,? +){2,}[A-Z]+\.?")
_SHORTEST_WORDS = 8  # characters; OCR makes anything of a short bar
_SMALLEST_TABLE = 8  # long figures


def other_words(scan: Scan) -> str | None:
    """A title or a message is never shown as ours, and is doubtful or read alike on several pages."""
    readings = defaultdict(list)
    for figure, match in scan.matches.items():
        if figure.worded and len(figure.text) >= _SHORTEST_WORDS:
            readings[figure.source or figure.run, figure.text].append(match)
    for (_, ours), matches in readings.items():
        figure, texts = matches[0].figure, {squeezed(match.text) for match in matches}
        repeats = figure.kind == "echo" and len(matches) > 1 and len(texts) == 1
        is_doubtful = all(scan.odds[match.figure] > DOUBTFUL for match in matches)
        if is_doubtful or (repeats and visible_distance(ours, texts.pop())):
            return f"other words for our {figure.label or ours}"
    for j in scan.wording.reworded_lines():
        return f"other words in line {scan.printout.lines[j].number}"
    return next(chain(_own_lines_of_one_side(scan), _other_plots(scan)), None)


def _other_plots(scan: Scan) -> Iterator[str]:
    """Describe points that stand in other columns, and a plotting symbol that is nowhere ours."""
    for _, j in lines_with_moved_points(scan.alignment):
        yield f"a plotted point in another column in line {scan.printout.lines[j].number}"
    symbols = defaultdict(list)
    for figure, match in scan.matches.items():
        if figure.worded and len(figure.text) == 1 and scan.listing.is_own(figure.line_index):
            symbols[figure.text].append(match.text)
    for ours, theirs in symbols.items():
        if len(theirs) >= SEVERAL and ours not in theirs:
            yield f"{theirs[0]} wherever we print {ours}"


def _own_lines_of_one_side(scan: Scan) -> Iterator[str]:
    """Describe each line of the job's own FORMATs that only one side has, where the text has no other gap."""
    listing, printout = scan.listing, scan.printout
    rest = range(scan.alignment.pairs[-1][0] + 1, len(listing.lines))
    if rest and all(
        listing.is_own(i) and not listing.compared_on(i) for i in rest
    ):  # no excerpt ends just so
        yield from (f'no "{" ".join(listing.texts[i].split())}"' for i in rest if has_words(listing.texts[i]))
    for ours, theirs in scan.alignment.gaps():
        if not listing.is_own(ours.start - 1) or (ours and theirs):
            continue
        if printout.on_one_page(theirs.start - 1, theirs.stop):
            messages = (i for i in ours if has_words(listing.texts[i]) and not listing.numbers_on(i))
            yield from (f'no "{" ".join(listing.texts[i].split())}"' for i in messages)
        is_unbroken = printout.on_one_page(theirs.start - 1, theirs.stop)
        with_figures = [
            j for j in theirs if is_unbroken and count_numbers(without_furniture(printout.texts[j]))
        ]
        if len(with_figures) > scan.has_noise:  # OCR may make one such line of specks
            yield f"figures that our listing lacks in line {printout.lines[with_figures[0]].number}"
        further = (j for j in theirs if listing.could_print(printout.texts[j]))
        yield from (f"a further line of this job's, line {printout.lines[j].number}" for j in further)


def _added_sentences(scan: Scan) -> Iterator[int]:
    """Yield the lines amid the run that only the printout has, if they are sentences in capitals."""
    printout = scan.printout
    for j in (j for ours, theirs in scan.alignment.gaps() if not ours for j in theirs):
        is_heading_or_foot = not printout.page_tops.isdisjoint(range(j - 1, j + 3))
        is_sentence = _SENTENCE.fullmatch(printout.lines[j].text.strip())
        if is_sentence and not is_heading_or_foot and printout.keys[j] not in scan.listing.keys:
            yield j


def failure_message(scan: Scan) -> str | None:
    listing, printout = scan.listing, scan.printout
    changed = [(listing.texts[i], j) for i, j in scan.alignment.pairs if not scan.alignment.is_verbatim(i, j)]
    for ours, j in (*changed, *(("", j) for j in _added_sentences(scan))):
        if word := added_failure(ours, printout.texts[j]):
            return f"{word} amid the run, in line {printout.lines[j].number}"
    return None


def _added_table(scan: Scan) -> list[str]:
    """Return the long figures that stand where we have none, unless they are of a page scanned twice."""
    unseen, bare_lines = 0, set[int]()
    for ours, theirs in scan.alignment.gaps():
        figures = (f for i in ours for f in scan.listing.figures_on(i) if f not in scan.matches)
        lacking = sum(count_digits(figure.text) >= LONG_FIGURE for figure in figures)
        unseen += lacking
        bare_lines.update(() if lacking else theirs)
    strays = [stray.text for stray in scan.unexplained if stray.line_index in bare_lines]
    if len(strays) < max(_SMALLEST_TABLE, 2 * unseen):
        return []
    known = {word.lstrip("-") for text in scan.listing.texts for word in text.split()}
    foreign = [text for text in strays if squeezed(text).lstrip("-") not in known]
    return foreign if len(foreign) >= max(_SMALLEST_TABLE, len(strays) / 2) else []


def stray_figures(scan: Scan) -> str | None:
    """Figures that are not ours make a table of their own, or are half as many as the results that agree."""
    are_many = 2 * len(scan.unexplained) > scan.confirmations
    strays = [stray.text for stray in scan.unexplained] if are_many else _added_table(scan)
    return strays[0] if strays else None


def _unpaired_output(scan: Scan) -> Iterator[int]:
    """Yield their lines that are not ours, amid the run or where an excerpt ends, unless they are a report's.

    A report's own text has small letters, or stands at the head or foot of a page.
    """
    listing, printout, pairs = scan.listing, scan.printout, scan.alignment.pairs
    amid = [j for _, theirs in scan.alignment.gaps() for j in theirs]
    (first_i, first), (last_i, last) = pairs[0], pairs[-1]
    ends = [(first, first - 1)] * (first_i > 0) + [(last, last + 1)] * (last_i < len(listing.lines) - 1)
    beside = [j for end, j in ends if 0 <= j < len(printout.lines) and printout.on_one_page(end, j)]
    found, ours = {match.line_index for match in scan.displaced}, set(listing.by_value.keys)
    for j in (*amid, *beside):
        text, key = printout.lines[j].text, printout.keys[j]
        if j in found or printout.by_value.keys[j] in ours or key.isdigit() or not key.strip("_"):
            continue
        is_printed = text == text.upper() and (j in beside or printout.page_tops.isdisjoint((j, j + 1)))
        if listing.could_print(printout.texts[j]) or (is_printed and listing.is_own(first_i)):
            yield j


def _differences(scan: Scan) -> Iterator[str]:
    """Describe each difference: of a figure, of a line's words, and of lines that only one side has."""
    listing, printout = scan.listing, scan.printout
    yield from (f"has {match.text} where we have {match.figure.text}" for match in scan.differing)
    yield from (f"lacks our {figure.text}" for figure in scan.lost)
    for j in (*scan.wording.other_lines, *_added_sentences(scan), *lines_in_blanks(scan.alignment)):
        yield f"has other words in line {printout.lines[j].number}"
    yield from (f"has a line that we lack, line {printout.lines[j].number}" for j in _unpaired_output(scan))
    for ours, theirs in scan.alignment.gaps():
        if not theirs and listing.page_tops.isdisjoint(range(ours.start, ours.stop + 1)):
            figures = (f for i in ours for f in listing.compared_on(i))
            yield from (f"lacks our {figure.text}" for figure in figures if figure not in scan.matches)


def flawless_text_differs(scan: Scan) -> str | None:
    return None if scan.has_noise else next(_differences(scan), None)


def skipped_page(scan: Scan) -> int | None:
    return next((scan.listing.lines[ours.start].page for ours in pages_never_printed(scan.alignment)), None)


def job_goes_on(figures: Figures) -> bool:
    return figures.adjacent is Adjacent.LATER_PART


def job_may_go_on(figures: Figures) -> bool:
    return figures.adjacent in (Adjacent.LATER_PART, Adjacent.SEQUEL)


def job_began_earlier(figures: Figures) -> bool:
    return figures.adjacent is Adjacent.EARLIER_PART
