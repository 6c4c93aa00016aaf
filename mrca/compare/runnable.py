"""Change a deck, and run it on trial. `diff` and `recover` test every hypothesis in this way.

A `Draft` is a deck with changes, in which each card remembers where it came from. A `RunnableDeck` is a deck
that has been run. Its `printed_otherwise` tells which of its figures a changed deck prints differently.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import islice, pairwise, takewhile
from typing import NamedTuple, TypeAlias, TypeVar

from mrca.cards.deck import Deck
from mrca.cards.options import MACHINES, Options
from mrca.cards.sequence_numbers import TEXT_COLUMNS, without_sequence_numbers
from mrca.cards.splicing import field_text, with_fields
from mrca.compare.listings import DeckListing, Key, OurFigure, keyed
from mrca.execution.pipeline import prepare
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place, Progress, Report, no_progress
from mrca.machines.catalogue import machine_named
from mrca.machines.machine import Machine, Value
from mrca.numerals.glyphs import plain
from mrca.numerals.numbers import in_style_of, last_place, value_of
from mrca.numerals.spelling import WITH_EXPONENT
from mrca.printer.listing import Block, Listing, Part
from mrca.programs.rebuilding import decimals_of

Table: TypeAlias = list[list[Place]]  # a data set: for each observation, the fields of its values
Texts: TypeAlias = dict[Key, str]  # the figures of a listing, as they are printed

_Trial = TypeVar("_Trial")
_NUMBER = re.compile(r"-?[0-9.]*[0-9][0-9.]*")
_MOST_COUNTS = 3  # at most this many numbers are tried as the count of the observations


class Slot(NamedTuple):
    """`origin` is the card's index in the original deck, or None for a new card."""

    origin: int | None
    text: str


@dataclass(frozen=True)
class Draft:
    """A deck with changes. `program` and `machine` are set if a *MRCA card has to be added for them."""

    original: Deck = field(compare=False)
    fixed_columns: bool
    slots: tuple[Slot, ...]
    program: str | None = None
    machine: str | None = None

    @classmethod
    def of(cls, deck: Deck, fixed_columns: bool) -> "Draft":
        return cls(deck, fixed_columns, tuple(Slot(*card) for card in enumerate(deck.whole_cards)))

    @property
    def cards(self) -> list[str]:
        return [slot.text for slot in self.slots]

    def deck(self) -> Deck:
        cards = self.cards
        options = Options(self.program, self.machine).over(self.original.options)
        return replace(
            self.original, cards=without_sequence_numbers(cards), numbered_cards=cards, options=options
        )

    def index_of(self, place: Place) -> int:
        return (place.card or 0) - self.original.first_line

    def place(self, index: int, columns: tuple[int, int]) -> Place:
        return Place(
            self.original.name, self.original.first_line + index, "", self.slots[index].text, columns
        )

    def numbers_on(self, index: int) -> list[Place]:
        """Return a card's numbers. In fixed columns each includes the blanks into which it can grow."""
        places, end = [], 0
        text = self.slots[index].text
        for number in _NUMBER.finditer(text):
            if self.original.numbered_cards and number.start() >= TEXT_COLUMNS:
                break
            start = len(text[: number.start()].rstrip(" ")) if self.fixed_columns else number.start()
            places.append(self.place(index, (max(start, end) + 1, number.end())))
            end = number.end()
        return places

    def with_slots(self, slots: Iterable[Slot]) -> "Draft":
        return replace(self, slots=tuple(slots))

    def with_card(self, index: int, text: str) -> "Draft":
        return self.with_slots(
            (*self.slots[:index], self.slots[index]._replace(text=text), *self.slots[index + 1 :])
        )

    def with_fields(self, texts: Mapping[Place, str]) -> "Draft | None":
        """Put these texts into their fields. Return None if one does not fit, or lies in another file."""
        cards = with_fields(self.original, self.cards, texts, self.fixed_columns)
        return self.with_slots(map(Slot, (slot.origin for slot in self.slots), cards)) if cards else None

    def without_card(self, index: int) -> "Draft":
        return self.with_slots((*self.slots[:index], *self.slots[index + 1 :]))

    def with_new_card(self, index: int, text: str) -> "Draft":
        return self.with_slots((*self.slots[:index], Slot(None, text), *self.slots[index:]))

    def is_edited(self, index: int) -> bool:
        origin, text = self.slots[index] if 0 <= index < len(self.slots) else (None, "")
        return origin is not None and text != self.original.whole_cards[origin]

    def changed_cards(self) -> int:
        cards = self.original.whole_cards
        kept = sum(origin is not None and text == cards[origin] for origin, text in self.slots)
        return max(len(cards), len(self.slots)) - kept + bool(self.machine) + bool(self.program)

    def _opening(self) -> list[str]:
        """Return the lines before the first card, with our flags on their *MRCA card or on a new one."""
        lines = self.original.lines[: self.original.first_line - 1]
        for flag, value in (("program", self.program), ("machine", self.machine)):
            setting = re.compile(rf"(?i)^(\*MRCA\b.*--{flag}[ =]+)\S+")
            if value and any(map(setting.match, lines)):
                lines = [setting.sub(rf"\g<1>{value}", line) for line in lines]
            elif value:
                lines.append(f"*MRCA --{flag} {value}")
        return lines

    def text(self) -> str:
        """Return the whole file. What has not changed keeps its job cards, case and tabs."""
        deck = self.original
        first, last = deck.first_line - 1, deck.first_line - 1 + len(deck.cards)
        found = deck.lines[first:last] or deck.whole_cards
        in_small_letters = "".join(found).islower()
        cards = []
        for origin, text in self.slots:
            if origin is not None and text == deck.whole_cards[origin]:
                cards.append(found[origin])
            else:
                cards.append(text.lower() if in_small_letters else text)
        return "".join(f"{line}\n" for line in (*self._opening(), *cards, *deck.lines[last:]))


# Punch another value into a field.


def punched_value(place: Place) -> Decimal | None:
    """Return a field's value as its digits stand, without any implied decimals."""
    return value_of(field_text(place).upper() or "0")


def spelled_like(place: Place, value: Decimal, unit: Decimal | None = None) -> str:
    """Spell a value in a field's style, without rounding it.

    Zeros fill it up to the field's decimals, or to those of `unit` if they are fewer.
    """
    old, exponent = field_text(place), ""
    if parts := WITH_EXPONENT.fullmatch(old):
        old, exponent, power = parts[1], parts[2], int(parts[3])
        value, unit = value.scaleb(-power), unit and unit.scaleb(-power)
    had = len(old.partition(".")[2]) if old.lstrip("-").replace(".", "").isdigit() else 0
    decimals = max(min(had, -unit.adjusted()) if unit else had, decimals_of(value))
    return in_style_of(old, f"{value or 0:.{decimals}f}") + exponent


def moved_by(place: Place, units: int, unit: Decimal | None = None) -> str | None:
    """Spell a field's value plus so many units, by default of its last digit; or None if it is no number."""
    value = punched_value(place)
    return None if value is None else spelled_like(place, value + units * (unit or last_place(value)))


# Take out, repeat or reorder the observations of a data set.


def rearranged(draft: Draft, table: Table, order: Sequence[int]) -> Iterator[Draft]:
    """Yield drafts with the table's observations in this order, which may omit or repeat some.

    Some programs are told how many observations there are. So after the draft with no other change come
    those in which a number that could be that count is corrected.
    """
    # An omitted observation gives up its place, and a repeated one's place takes two.
    incoming = defaultdict(list)
    for home, row in zip(sorted(order), order, strict=True):
        incoming[home].append(table[row])
    moves = [_Move(row, incoming[k]) for k, row in enumerate(table) if incoming[k] != [row]]
    if not moves or any(place.file != draft.original.name for move in moves for place in move.row):
        return
    drafts: list[Draft | None] = [draft]
    if len(order) != len(table):
        drafts += [draft.with_fields({place: str(len(order))}) for place in _possible_counts(draft, table)]
    move_all = _move_values if _are_list_items(draft, table, moves) else _move_cards
    for counted in drafts:
        if counted and (found := move_all(counted, moves)):
            yield found


class _Move(NamedTuple):
    """The observations `incoming`, which may be none, take the place of the observation `row`."""

    row: list[Place]
    incoming: Table


def _possible_counts(draft: Draft, table: Table) -> list[Place]:
    """Return fields that hold the number of observations, starting with the nearest before the data."""
    data = {draft.index_of(place) for row in table for place in row}
    first = min(data)
    cards = sorted(set(range(len(draft.slots))) - data, key=lambda k: (k > first, abs(k - first)))
    counts = (place for k in cards for place in draft.numbers_on(k) if field_text(place) == str(len(table)))
    return list(islice(counts, _MOST_COUNTS))


def _are_list_items(draft: Draft, table: Table, moves: list[_Move]) -> bool:
    """Tell whether another observation or a NAMELIST's name lies amid the cards of one that moves."""
    if draft.fixed_columns:
        return False
    rows_on = Counter(k for row in table for k in set(map(draft.index_of, row)))
    for row, _ in moves:
        own, span = set(map(draft.index_of, row)), _cards_of(draft, row)
        if any(rows_on[k] > (k in own) or re.search("[$=]", draft.slots[k].text) for k in span):
            return True
    return False


def _cards_of(draft: Draft, row: list[Place]) -> range:
    indices = list(map(draft.index_of, row))
    return range(min(indices), max(indices) + 1)


def _move_cards(draft: Draft, moves: list[_Move]) -> Draft | None:
    """Move whole cards. Return None if two of the observations that move share a card."""
    spans = [_cards_of(draft, move.row) for move in moves]
    if any(a.stop > b.start for a, b in pairwise(spans)):
        return None
    slots: list[Slot] = []
    done, placed = 0, set[int]()
    for span, move in zip(spans, moves, strict=True):
        slots += draft.slots[done : span.start]
        for source in (_cards_of(draft, row) for row in move.incoming):
            slots += [Slot(None, draft.slots[k].text) if k in placed else draft.slots[k] for k in source]
            placed.update(source)
        done = span.stop
    return draft.with_slots((*slots, *draft.slots[done:]))


def _move_values(draft: Draft, moves: list[_Move]) -> Draft | None:
    """Move values within their cards. A value that goes takes its comma along, and an emptied card goes."""
    texts = {}
    for row, incoming in moves:
        if any(len(other) != len(row) for other in incoming):
            return None
        for k, place in enumerate(row):
            if incoming:
                texts[place] = field_text(incoming[0][k])
            else:
                first, last = place.columns or (1, 1)
                rest = place.text[last:]
                texts[place.at(first, last + len(rest) - len(rest.lstrip(", ")))] = ""
        # Further observations follow each series of neighbouring values, since a list may run either way.
        for series in _neighbours(row):
            for other in incoming[1:]:
                texts[row[series[-1]]] += "".join(f",{field_text(other[k])}" for k in series)
    edited = draft.with_fields(texts)
    if edited is None:
        return None
    touched = {draft.index_of(place) for place in texts}
    return edited.with_slots(
        slot for k, slot in enumerate(edited.slots) if slot.text.strip() or k not in touched
    )


def _neighbours(row: list[Place]) -> list[list[int]]:
    """Group the indices of an observation's fields into series that only commas separate."""
    groups: list[list[int]] = []
    card, end = None, 0
    for k, place in sorted(enumerate(row), key=lambda entry: (entry[1].card, entry[1].columns)):
        first, last = place.columns or (1, 0)
        if place.card != card or place.text[end : first - 1].strip(", "):
            groups.append([])
        groups[-1].append(k)
        card, end = place.card, last
    return groups


# Run a deck.


class SharedStart(NamedTuple):
    """Our `listing` as far as its first departure from the original. `contract.Departure` has the rest."""

    listing: DeckListing
    what: str
    stopped: bool


def _are_alike(parts: tuple[Part, Part]) -> bool:
    a, b = parts
    return a.text == b.text if isinstance(a, Block) and isinstance(b, Block) else a == b


class RunnableDeck:
    """A deck that has been run, and can be run again with a change.

    `functions` names the library functions that the run called. `sound` says that it had no errors.
    """

    def __init__(
        self,
        deck: Deck,
        options: Options,
        report: Report,
        name: str = "listing",
        disturb: Callable[[Machine, Value], Value] = lambda _, value: value,
        despite_errors: bool = True,
        progress: Progress = no_progress,
    ) -> None:
        """`disturb` may replace each value of a library function.

        Without `despite_errors`, a deck with errors on its cards is not solved, which saves a search's time.
        """
        execution = prepare(deck, options, report, progress, rehearsal=True)
        self.deck, self.options, self.program = deck, execution.reading.options, execution.program
        self.machine, self.functions, arithmetic = execution.machine, set[str](), execution.context.machine

        def watch(function: str, value: Value) -> Value:
            self.functions.add(function)
            return disturb(arithmetic, value)

        execution = execution._replace(
            context=execution.context._replace(machine=arithmetic.disturbed(watch))
        )
        self._name, self.jobs = name, list(execution.jobs())
        self._arithmetic, self._progress = arithmetic, progress
        self._results, self._parts = [], []
        if despite_errors or not report.errors:
            self._results = list(map(execution.solve, self.jobs))
            self._parts = list(self.program.listing(self._results))
        self.sound = not report.errors
        if self.options.rerun_operations is None:  # a change to the deck may start an endless loop
            allowed = max(
                limits.RERUN_MULTIPLE * execution.reading.operations_done, limits.LEAST_RERUN_OPERATIONS
            )
            self.options = replace(self.options, rerun_operations=allowed)

    @cached_property
    def listing(self) -> DeckListing:
        return self._listing_of(self._parts)

    def _listing_of(self, parts: Sequence[Part]) -> DeckListing:
        literals = [text for job in self.jobs for text in self.program.profile.literals(job)]
        return DeckListing(parts, self._name, self.program, self.deck.name, literals)

    @cached_property
    def shared_start(self) -> SharedStart | None:
        """What the original printed too, if mrca departs from it on this deck."""
        for k, result in enumerate(self._results):
            if departure := self.program.departure(result, self._arithmetic):
                # A result that is cut short may still get its closing tables, so keep only the common parts.
                before = self.program.listing([*self._results[:k], departure.before])
                shared = [part for part, _ in takewhile(_are_alike, zip(self._parts, before, strict=False))]
                return SharedStart(self._listing_of(shared), departure.what, departure.stopped)
        return None

    def trying(self, what: str, trials: Sequence[_Trial]) -> Iterator[_Trial]:
        """Yield the trials for which the deck is to be run again, and show how many are done."""
        for done, trial in enumerate(trials):
            self._progress(f"trying {what}", done, len(trials))
            yield trial

    def printed_text(self) -> str:
        return "\n".join(Listing(self._parts).chunks())

    def texts(self) -> Texts:
        """Return the figures. Laying out `listing` is slow, and needed only if overprints may hide some."""
        if any(isinstance(part, Block) and part.text[0] == "+" for part in self._parts):
            return {key: figure.text for key, figure in self.listing.by_key.items()}
        return {key: plain(figure.text) for key, figure in keyed(Listing(self._parts).figures())}

    def printed_otherwise(self, rival: Texts) -> dict[OurFigure, str]:
        """Return our figures that a rival prints otherwise, each with its text there ("" if it has none)."""
        ours = self.listing.by_key
        return {figure: text for key, figure in ours.items() if (text := rival.get(key, "")) != figure.text}

    def data_sets(self) -> Iterator[Table]:
        return map(self.program.profile.data_fields, self.jobs)

    @cached_property
    def _draft(self) -> Draft:
        return Draft.of(self.deck, self.program.fixed_columns)

    def with_functions(self, disturb: Callable[[Machine, Value], Value]) -> "RunnableDeck":
        return RunnableDeck(self.deck, self.options, Report(), disturb=disturb)

    def other_machines(self) -> list[str]:
        """Name each other machine that may have made a printout, once: `original` is also one of the rest."""
        names: dict[Machine, str] = {}
        for name in (self.machine, "precise", *MACHINES):
            names.setdefault(machine_named(Options(machine=name).machine_or(self.program.machine)), name)
        return [name for name in names.values() if name not in (self.machine, "precise")]

    def on_machine(self, machine: str) -> "RunnableDeck | None":
        return runnable(self.deck, replace(self.options, machine=machine))

    def in_program(self, program: str) -> "RunnableDeck | None":
        return runnable(self.deck, replace(self.options, program=program))

    def with_fields(self, texts: Mapping[Place, str]) -> "RunnableDeck | None":
        draft = self._draft.with_fields(texts)
        return runnable(draft.deck(), self.options) if draft else None

    def with_observation(self, place: Place, copies: int) -> Iterator["RunnableDeck"]:
        """Run the deck with so many copies of the observation that has a value at this place."""
        for table in self.data_sets():
            for k, row in enumerate(table):
                if _overlaps(place, row):
                    order = [*range(k), *[k] * copies, *range(k + 1, len(table))]
                    drafts = rearranged(self._draft, table, order)
                    yield from filter(None, (runnable(draft.deck(), self.options) for draft in drafts))
                    return


def _overlaps(field: Place, row: list[Place]) -> bool:
    first, last = field.columns or (0, 0)
    on_the_card = (place.columns for place in row if (place.file, place.card) == (field.file, field.card))
    return any(columns and columns[0] <= last and first <= columns[1] for columns in on_the_card)


def runnable(
    deck: Deck, options: Options, report: Report | None = None, despite_errors: bool = True
) -> RunnableDeck | None:
    """Run a deck, or return None if no program takes it."""
    try:
        return RunnableDeck(deck, options, report or Report(), despite_errors=despite_errors)
    except DeckError:
        return None
