"""Name the cards to look at. A card is named only if the deck agrees better once that card is mended.

The printout suggests the mends: a field that it echoes with another value, and a row of data that only one
side has. Each is tried by running the deck with it. Two slips may hide each other's effect, so fields are
also tried in pairs, and all at once.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice
from typing import NamedTuple

from mrca.compare.align.data_rows import data_echoed
from mrca.compare.align.lines import likeness
from mrca.compare.comparison import Comparison
from mrca.compare.evidence.figures import Figures
from mrca.compare.evidence.ink import Ink
from mrca.compare.evidence.reruns import MOST_TRIALS, Rival, Trial, tried_fields, tried_together
from mrca.compare.evidence.scans import Scan
from mrca.compare.findings import Suspect
from mrca.compare.listings import OurListing
from mrca.compare.runnable import RunnableDeck
from mrca.foundation.diagnostics import Place
from mrca.numerals.glyphs import edit_distance, is_mostly_digits
from mrca.numerals.numbers import count_numbers

_NOISY = 0.01  # a scan that misreads a greater share of its digits spoils many echoes by chance
_MOST_PAIRED = 4  # only this many fields, the likeliest, are tried in pairs
_MOST_ROWS = 6  # where more rows than this are missing in one place, a page may be lost

Judge = Callable[[RunnableDeck], Comparison]  # compares another deck with the same printout


def with_suspects(deck: RunnableDeck, comparison: Comparison, judge: Judge) -> Comparison:
    """Add the suspects to a comparison. Rows are tried first, then single fields, then groups of fields."""
    figures = comparison.figures
    rows = dict(_tried_rows(deck, comparison, judge)) if comparison.verdict != "same" else {}
    best_row = max(rows, key=lambda row: rows[row].figures.agreeing, default=None)
    if best_row and rows[best_row].verdict == "same":
        return replace(comparison.adding(row_agrees=best_row.field.card), suspects=[best_row.suspect()])
    trials = tried_fields(deck, figures)
    likely = [t for t in trials if not _is_misread(t, comparison) and not _may_be_another_row(t, figures)]
    helpful = [trial for trial in likely if trial.rival and _helps(trial.rival, figures, judge)]
    for group, rival in _groups(deck, figures, trials if comparison.verdict != "same" else likely[:1]):
        # Text without noise is seldom misread, so it need not side with the rival by a clear lead.
        is_supported = rival.has_won or (not figures.has_noise and (rival.is_favoured or not figures.is_scan))
        if is_supported and judge(rival.deck).verdict == "same":
            guilty = [trial._replace(rival=rival) for trial in group]
            suspects = [trial.suspect() for trial in guilty]
            return replace(comparison.adding(trials=guilty, trials_agree=True), suspects=suspects)
        if len(group) > 1 and rival.gain > sum(t.rival.gain for t in helpful if t.rival and t in group):
            # Only the first few fields were run alone. The later ones are named if the group helps.
            together = [t._replace(rival=rival) for t in group if t in likely and not t.rival]
            helpful += [t for t in together if t.field not in {one.field for one in helpful}]
    odd_rows = list(rows)
    if best_row:
        helpful, odd_rows = _still_wrong(helpful, odd_rows, best_row, rows[best_row].figures)
    suspects = [trial.suspect() for trial in helpful]
    confirmed = sum(trial.confirmed for trial in helpful)
    suspects[confirmed:confirmed] = [row.suspect() for row in odd_rows]
    if helpful:
        comparison = comparison.adding(trials=helpful)
    if helpful and comparison.verdict == "same":
        comparison = comparison.adding(
            "this scan often misreads, and no result can tell whether it misread the suspects"
        )
    return replace(comparison, suspects=suspects) if suspects else comparison


def _helps(rival: Rival, figures: Figures, judge: Judge) -> bool:
    """A mended option may renumber the runs, so that only a whole comparison shows what it has gained."""
    return rival.gain > 0 or (not figures.has_noise and judge(rival.deck).figures.agreeing > figures.agreeing)


def _may_be_another_row(trial: Trial, figures: Figures) -> bool:
    """Where rows of both sides found no partner, an echo may be another row's, unless results agree."""
    if "." not in trial.field.deck or (trial.rival and trial.rival.is_favoured):
        return False
    gaps = list(figures.alignment.gaps())
    ours = [i for lines, _ in gaps for i in lines if is_mostly_digits(figures.listing.keys[i])]
    theirs = [j for _, lines in gaps for j in lines if is_mostly_digits(figures.printout.keys[j])]
    return not figures.is_scan and len(ours) > 1 and len(theirs) > 1


def _is_misread(trial: Trial, comparison: Comparison) -> bool:
    """Tell whether a scan's echo was misread: the results refute it, or it is a usual slip of OCR."""
    scan, field = comparison.figures, trial.field
    if isinstance(scan, Ink) and field.worded and not trial.confirmed:
        # Even a letter that was read surely may be wrong, unless the same difference recurs.
        echoes = sum(match.figure.source == field.place for match in scan.differing)
        return echoes == 1 and edit_distance(field.deck, field.archived) == 1
    if not isinstance(scan, Scan) or trial.confirmed:
        return False
    if trial.refuted:
        return True
    if any(match.figure.source == field.place for match in scan.doubtful):
        return False
    return field.worded or (comparison.verdict == "different" and scan.noise.rate > _NOISY)


def _groups(
    deck: RunnableDeck, figures: Figures, trials: Sequence[Trial]
) -> Iterator[tuple[Sequence[Trial], Rival]]:
    """Yield the likeliest field, then pairs of fields, then all, each with the deck that has them mended."""
    if trials and trials[0].rival:
        yield trials[:1], trials[0].rival
    usable = [trial for trial in trials if trial.field.punched is not None]
    groups: list[Sequence[Trial]] = []
    if 2 < len(usable) <= MOST_TRIALS:
        groups += combinations(usable[:_MOST_PAIRED], 2)
    if len(usable) > 1:
        groups.append(usable)
    for group in deck.trying("mended cards together", groups):
        if rival := tried_together(deck, figures, [trial.field for trial in group]):
            yield group, rival


class _OddRow(NamedTuple):
    """A row of data that only one side has.

    If only we have the row, `field` is one of its fields and `text` is None. If only the printout has it,
    `text` is that row, and `field` belongs to our row beside it.
    """

    field: Place
    text: str | None

    def suspect(self) -> Suspect:
        file, number, card = self.field.file, self.field.card, self.field.text
        ours = None if self.text else card.strip()
        return Suspect(number or 0, (1, len(card)), ours, self.text, None, "", file, card)


def _tried_rows(
    deck: RunnableDeck, comparison: Comparison, judge: Judge
) -> Iterator[tuple[_OddRow, Comparison]]:
    """Take out each surplus observation, or double the neighbour of a lost one. Yield those that help."""
    for row in deck.trying("other rows", list(islice(_odd_rows(comparison.figures), MOST_TRIALS))):
        rivals = map(judge, deck.with_observation(row.field, 2 if row.text else 0))
        better = [rival for rival in rivals if _agrees_better(rival.figures, comparison.figures)]
        if better:
            yield row, max(better, key=lambda rival: rival.figures.agreeing)


def _still_wrong(
    trials: list[Trial], rows: list[_OddRow], mended: _OddRow, after: Figures
) -> tuple[list[Trial], list[_OddRow]]:
    """Keep the suspects that remain once one row is mended. The others only moved because of that row."""
    fields = {(field.deck, field.archived) for field in after.echoed_otherwise}
    odd = {row.text or row.field.text for row in _odd_rows(after)}
    return (
        [trial for trial in trials if (trial.field.deck, trial.field.archived) in fields],
        [row for row in rows if row == mended or (row.text or row.field.text) in odd],
    )


def _agrees_better(rival: Figures, ours: Figures) -> bool:
    def unpaired(figures: Figures) -> int:
        return sum(len(our_lines) + len(their_lines) for our_lines, their_lines in figures.alignment.gaps())

    is_found = len(rival.alignment.pairs) > len(ours.alignment.pairs) - _MOST_ROWS
    return rival.agreeing > ours.agreeing or (is_found and unpaired(rival) < unpaired(ours))


def _rows_of_data(listing: OurListing) -> dict[int, Place]:
    """Return the lines that first echo an observation, each with one of its fields."""
    first_echoes: dict[Place, int] = {}
    for i in range(len(listing.lines)):
        for source in data_echoed(listing, i):
            first_echoes.setdefault(source, i)
    return {i: source for source, i in reversed(first_echoes.items())}


def _odd_rows(figures: Figures) -> Iterator[_OddRow]:
    """Yield each row of data that only one side has."""
    listing, printout = figures.listing, figures.printout
    gaps = list(figures.alignment.gaps())
    rows = _rows_of_data(listing) if gaps else {}
    named = set()
    for ours, theirs in gaps:
        our_rows = [i for i in ours if i in rows]
        their_rows = [j for j in theirs if is_mostly_digits(printout.keys[j]) and len(printout.keys[j]) > 3]
        if (our_rows and their_rows) or len(our_rows + their_rows) > _MOST_ROWS:
            continue  # illegible rows, or a lost page
        if figures.is_scan and not _is_one_line(figures, ours, theirs):
            continue
        beside = _row_beside(listing, ours, rows)
        found = [_OddRow(rows[i], None) for i in our_rows]
        for j in their_rows:
            if beside is not None and _is_row_like(figures, beside, j):
                found.append(_OddRow(rows[beside], " ".join(printout.lines[j].text.split())))
        for row in found:
            if (row.field.file, row.field.card, row.text) not in named:
                named.add((row.field.file, row.field.card, row.text))
                yield row


def _is_row_like(figures: Figures, i: int, j: int) -> bool:
    """Tell whether their line looks like our row, or has as many numbers. Zeros make a row look unlike."""
    listing, printout = figures.listing, figures.printout
    has_as_many = count_numbers(printout.texts[j]) == len(listing.numbers_on(i))
    return has_as_many or likeness(listing.keys[i], printout.keys[j]) > 0


def _is_one_line(figures: Figures, ours: range, theirs: range) -> bool:
    """Tell whether a gap has just one line besides headings. A second may be the same row, garbled."""
    listing, printout = figures.listing, figures.printout
    strange = [j for j in theirs if j not in printout.page_tops and printout.keys[j] not in listing.keys]
    return sum(bool(listing.numbers_on(i)) for i in ours) + len(strange) <= 1 or len(ours) + len(theirs) == 1


def _row_beside(listing: OurListing, gap: range, rows: Collection[int]) -> int | None:
    """Return the row of data that follows a gap, or else the one before it. Only headings may lie between."""
    for lines in (range(gap.stop, len(listing.lines)), range(gap.start - 1, -1, -1)):
        nearest = next((i for i in lines if any("." in f.text for f in listing.numbers_on(i))), None)
        if nearest in rows:
            return nearest
    return None
