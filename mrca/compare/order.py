"""Whether a scan has our data points in another order. That changes few digits, and may change no result."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from mrca.compare.collation import Sighting
from mrca.compare.evidence import family_of
from mrca.compare.glyphs import MARKS, edit_distance, folded, squeezed
from mrca.compare.loose import Stray
from mrca.compare.sheets import Sheet
from mrca.printer.listing import Figure

_TELLING_FRACTION = 7  # digits
_MOST_PAIRED = 60  # differing figures of a family that are tried against one another


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, folded(squeezed(text)))).strip("0")[:6]


def _exchanged(family: list[Sighting]) -> Iterator[Figure]:
    """Two figures, each of which stands in the other's place."""
    odd = [(s.figure, _digits(s.figure.text), _digits(s.text)) for s in family]
    odd = [entry for entry in odd if edit_distance(entry[1], entry[2][: len(entry[1])]) > 0][:_MOST_PAIRED]

    def shows(ours: str, theirs: str) -> bool:
        return len(ours) > 2 and edit_distance(ours, theirs[: len(ours)]) <= len(ours) // 5

    for figure, ours, theirs in odd:
        if any(f.line != figure.line and shows(ours, b) and shows(a, theirs) for f, a, b in odd):
            yield figure


def _displaced(family: list[Sighting]) -> Iterator[Figure]:
    """Those that are found, but not in their turn: what the longest rising sequence of places leaves out."""
    repeats = Counter(_digits(sighting.figure.text) for sighting in family)
    distinct = [sighting for sighting in family if repeats[_digits(sighting.figure.text)] == 1]
    ends: list[tuple[int, int]] = []
    lengths = []
    for sighting in distinct:
        place = sighting.line, sighting.start
        lengths.append(bisect_left(ends, place))
        ends[lengths[-1] : lengths[-1] + 1] = [place]
    wanted = len(ends) - 1
    for sighting, length in reversed(list(zip(distinct, lengths, strict=True))):
        if length == wanted:
            wanted -= 1
        else:
            yield sighting.figure


def moved_rows(sheet: Sheet, sightings: Iterable[Sighting]) -> list[Figure]:
    """An echo from each row of data of which two figures or more stand elsewhere."""
    families = defaultdict(list)
    for sighting in sorted(sightings, key=lambda sighting: (sighting.figure.line, sighting.figure.column)):
        if not sighting.figure.worded and "." in sighting.figure.text:
            families[family_of(sighting.figure)].append(sighting)
    moved = {figure for family in families.values() for figure in (*_exchanged(family), *_displaced(family))}
    rows = sorted(line for line, count in Counter(figure.line for figure in moved).items() if count > 1)
    echoes = ([figure for figure in sheet.figures_on(row) if figure.kind == "echo"] for row in rows)
    return [figures[0] for figures in echoes if figures]


def moved_fractions(sheet: Sheet, strays: Sequence[Stray]) -> Figure | None:
    """Where OCR has cut a column at its points, the fractions still show the order of the rows."""
    figures = defaultdict(list)
    for figure in (
        (figure for i in range(len(sheet.lines)) for figure in sheet.figures_on(i)) if strays else ()
    ):
        figures[figure.text.partition(".")[2]].append(figure)
    columns = defaultdict(list)
    for stray in strays:
        fraction = squeezed(stray.text).lstrip(MARKS)
        if len(fraction) >= _TELLING_FRACTION and len(found := figures.get(fraction, [])) == 1:
            columns[family_of(found[0]), found[0].column + len(found[0].text)].append(found[0])
    moved = (b for column in columns.values() for a, b in pairwise(column) if b.line < a.line)
    return next(moved, None)
