"""Passes that mend what the printout points at: a table's rows, a FORMAT, the machine or a whole variable."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from mrca.cards.options import MACHINES
from mrca.compare.comparison import OurFigure
from mrca.compare.runnable import Draft, Table, rearranged
from mrca.numerals.glyphs import edit_distance, significant_digits, squeezed
from mrca.recovery import mutations
from mrca.recovery.evaluator import LUCK, Attempt, agreeing_digits
from mrca.recovery.mutations import where
from mrca.recovery.passes.echoing import ECHO_PASSES
from mrca.recovery.search import Search

# Make a deck's observations those of the printout's table: as many, and in its order.

_MOST_ROWS = 400  # every row is held against every line, so a longer table takes too long
_MARGIN = 3  # the printout's table may have this many more rows than ours at either end


def _first_echoes(attempt: Attempt, table: Table) -> list[list[OurFigure]]:
    """Return the echoes of each observation, on the first line that has any."""
    row_of = {where(place): k for k, row in enumerate(table) for place in row}
    echoes: list[list[OurFigure]] = [[] for _ in table]
    for figure in attempt.deck.listing.by_key.values():
        row = row_of.get(where(figure.source)) if figure.source and not figure.worded else None
        if row is not None and (not echoes[row] or echoes[row][0].line_index == figure.line_index):
            echoes[row].append(figure)
    return echoes


def _digits(texts: Sequence[str]) -> str:
    return " ".join(significant_digits(text).rstrip("0")[:7] for text in texts)


def _printed_rows(attempt: Attempt, echoes: list[list[OurFigure]]) -> list[str]:
    """Return the digits of the echoes in each row of the printout's table."""
    alignment, listing = attempt.comparison.alignment, attempt.deck.listing
    partners = dict(alignment.pairs)
    known = [
        (row[0].line_index, partners[row[0].line_index]) for row in echoes if row[0].line_index in partners
    ]
    if not known:
        return []
    model = known[len(known) // 2][0]
    figures = listing.compared_on(model)
    wanted = [figures.index(figure) for figure in next(row for row in echoes if row[0].line_index == model)]
    pitch = max(1, (echoes[-1][0].line_index - echoes[0][0].line_index) // max(1, len(echoes) - 1))
    elsewhere = {
        j for i, j in alignment.pairs if not echoes[0][0].line_index <= i < echoes[-1][0].line_index + pitch
    }
    margin = pitch * (_MARGIN + len(echoes) - len(known))
    near = range(max(0, known[0][1] - margin), min(len(alignment.printout.keys), known[-1][1] + margin + 1))
    rows = (alignment.as_row_like(model, j) for j in near if j not in elsewhere)
    return [_digits([row[k] for k in wanted]) for row in rows if row]


def _printed_order(ours: list[str], theirs: list[str]) -> list[int]:
    """Give each of their rows the most similar of ours that is free, or else repeat the row before."""
    offers = sorted(
        (edit_distance(a, b), abs(i - j), i, j) for i, a in enumerate(ours) for j, b in enumerate(theirs)
    )
    chosen: dict[int, int] = {}
    taken = set()
    for *_, i, j in offers:
        if j not in chosen and i not in taken:
            chosen[j] = i
            taken.add(i)
    order: list[int] = []
    for j in range(len(theirs)):
        order.append(chosen.get(j, order[-1] if order else chosen[min(chosen)]))
    return order


def as_printed(attempt: Attempt) -> Iterator[Draft]:
    """Yield drafts in which one data set follows the printout's table, where it does not yet."""
    for table in attempt.tables:
        if len(table) > _MOST_ROWS:
            continue
        echoes = _first_echoes(attempt, table)
        theirs = _printed_rows(attempt, echoes) if all(echoes) else []
        if len(theirs) > 1:
            order = _printed_order([_digits([figure.text for figure in row]) for row in echoes], theirs)
            if order != list(range(len(table))):
                yield from rearranged(attempt.draft, table, order)


# The passes.

_LEAST_GAIN = 2  # another machine must add this many digits of fit; one misreading could add fewer
_FACTORS = (Decimal(-1), Decimal("1E1"), Decimal("1E-1"))


def variant(search: Search, attempt: Attempt) -> Attempt:
    other = attempt.deck.program.variant
    if not other:
        return attempt
    return search.evaluator.clearly_best(attempt, [replace(attempt.draft, program=other)])


def sequence(search: Search, attempt: Attempt) -> Attempt:
    return search.evaluator.clearly_best(attempt, mutations.in_sequence(attempt.draft))


def _cards_in_doubt(attempt: Attempt) -> int:
    return len({figure.source.card for figure, *_ in attempt.figures.doubtful if figure.source})


def format_digit(search: Search, attempt: Attempt) -> Attempt:
    """If half of the cards seem wrong, suspect the FORMAT, before `echo` changes them all to suit it."""
    evaluator, count = search.evaluator, max(map(len, attempt.tables), default=0)
    if attempt.sound and attempt.agreeing_echoes > count >= 2 * _cards_in_doubt(attempt):
        return attempt
    least = max(evaluator.estimate(attempt.draft), 0)
    drafts = mutations.format_slips(attempt.draft, attempt.deck.program.profile.column_options)
    other = evaluator.clearly_best(attempt, (draft for draft in drafts if evaluator.estimate(draft) >= least))
    return other if other.is_same or 0 < _cards_in_doubt(other) < count / 4 else attempt


def rows_as_printed(search: Search, attempt: Attempt) -> Attempt:
    """Arrange the rows as printed. A repeated row stands in for a lost one until the echo corrects it."""
    arranged = search.evaluator.attempts(as_printed(attempt))
    promising = (
        other for other in arranged if other.sound and other.agreeing_echoes >= attempt.agreeing_echoes
    )
    filled = [search.mend(other, ECHO_PASSES) for other in promising]
    return max([attempt, *filled], key=lambda other: (other.is_same, other.score))


def guesses(search: Search, attempt: Attempt) -> Attempt:
    """Try the likely values of each field that rebuilding had to guess, if its run's results differ."""
    for guess in search.guesses:
        draft, origins = attempt.draft, [slot.origin for slot in attempt.draft.slots]
        runs = (figure.run for figure, *_ in attempt.figures.doubtful if figure.kind == "result")
        origin = draft.index_of(guess.place(draft.original))
        if origin not in origins or not any(run.startswith(guess.run) for run in runs):
            continue
        place = draft.place(origins.index(origin), guess.columns)
        place = place if draft.fixed_columns else place.at(1, len(place.text))
        other = search.evaluator.best(attempt, mutations.field_variants(draft, place, guess.values))
        # While the data are still wrong, any change brings a few digits by luck.
        if other.fit > attempt.fit + (0 if other.is_same else max(LUCK, len(attempt.results) / 4)):
            attempt = other
    return attempt


def machine(search: Search, attempt: Attempt) -> Attempt:
    if search.evaluator.options.machine or not attempt.figures.differing:
        return attempt
    drafts = (replace(attempt.draft, machine=name) for name in MACHINES if name != attempt.deck.machine)
    other = search.evaluator.best(attempt, drafts)
    is_exact = other.comparison.verdict == "same" and other.fit >= attempt.fit + _LEAST_GAIN
    return other if is_exact or other.fits_clearly_better(attempt) else attempt


def _differs_in_sign_or_size(ours: str, theirs: str) -> bool:
    start = significant_digits(ours)[:5]
    has_our_digits = len(start) > 3 and start == significant_digits(theirs)[:5]
    return has_our_digits and not agreeing_digits(ours, squeezed(theirs))


def whole_variable(search: Search, attempt: Attempt) -> Attempt:
    """If a result has our digits but another sign or size, try each variable with another sign or unit."""
    evaluator, results = search.evaluator, (m for m in attempt.figures.differing if m.figure.kind == "result")
    if not any(_differs_in_sign_or_size(match.figure.text, match.text) for match in results):
        return attempt
    drafts = (d for table in attempt.tables for d in mutations.whole_columns(attempt.draft, table, _FACTORS))
    least = evaluator.estimate(attempt.draft) / 2
    return evaluator.clearly_best(attempt, (draft for draft in drafts if evaluator.estimate(draft) > least))
