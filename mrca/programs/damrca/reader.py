"""Read DA-MRCA's card types 1 to 10 into one job for each problem."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from mrca.cards.fields import CardLayout
from mrca.cards.hopper import Card, Hopper, Rows
from mrca.cards.options import NO_LIMITS_HINT
from mrca.cards.reading import Reading
from mrca.formats import Format
from mrca.foundation.decimals import spelled
from mrca.foundation.diagnostics import DeckError, Place, counted
from mrca.programs.damrca.job import REPORTS_TOLERANCES, Control, Grouping, Job, Rerun
from mrca.programs.recognition import is_control_card

MOST_VARIABLES, MOST_POINTS, _MOST_GROUPS = 50, 7000, 25
FACTORS, TERMS_PER_CARD = 10, 4
_TAPE_UNIT = 5
_NOT_TERMINATING = frozenset(["", "0", "  ", " 0", "0 ", "00"])
_TERMINATOR = re.compile(r"[-+ 0][1-9]|[1-9](?:[0-9 ]|\Z)")
# The whole numbers on card type 2: the name, first column, width and allowed values of each.
_COUNTS = (
    ("IR", 1, 2, range(100)),
    ("IS", 3, 2, range(100)),
    ("NR", 5, 3, range(1000)),
    ("MVP", 8, 3, range(1000)),
    ("NDR", 11, 3, range(1000)),
    ("MVPL", 14, 1, None),
    ("NPE", 15, 1, None),
    ("NDPO", 16, 1, None),
    ("TAPE", 17, 1, None),
    ("IVORGO", 18, 1, range(4)),
    ("NFD", 19, 2, None),
    ("IBID", 21, 1, None),
)


def read(reading: Reading) -> Iterator[Job]:
    cards, report = reading.cards, reading.report
    cards.loose_exponent = True
    while not cards.exhausted:
        start, errors = cards.position, report.errors
        problem = _Problem(reading)
        try:
            complete = problem.read()
        except DeckError as error:
            report.add(error.diagnostic)
            complete = False
        if report.errors > errors:
            _find_next_problem(cards, start, complete)
        yield problem.job


def _find_next_problem(cards: Hopper, start: int, complete: bool) -> None:
    """Move to the next problem's title. A miscount may have read past it, or stopped short of it."""
    end = min(cards.position + 1, cards.end) if complete else cards.end
    following = (k for k in range(start + 2, end) if is_control_card(cards.deck.cards[k]))
    cards.position = next(following, cards.position + 1 if complete else cards.end + 1) - 1


def _is_misplaced_end(card: str, record: int, layout: CardLayout) -> bool:
    """Tell whether a lost card has made the termination card one of a point's later cards.

    Such a card has a number in columns 1-2, where no value is read, and nothing else.
    """
    if card[2:].strip() or not _TERMINATOR.match(card):
        return False
    return not any(field.record == record and field.start < 2 for field in layout.fields)


def _tolerance(card: Card, name: str, first: int) -> Decimal:
    value = card.real(name, first, 9, 3)
    if value and "." not in card.text[first - 1 : first + 8]:
        readings = (
            f"{spelled(value)} by the listing's E9.3, and {spelled(value.scaleb(-2))} by the report's E9.5"
        )
        card.warn(first, 9, f"without a decimal point {name} is {readings}; the first is used")
    return value


class _Problem:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.cards, self.report = reading, reading.cards, reading.report
        self.errors = reading.report.errors
        title = self.cards.take("card type 1 (title)")
        text = title.string("PGLB", 1, 80)
        self.sources = title.sources
        self.job = Job(text, title.place.named("problem"), self.sources)

    @property
    def sound(self) -> bool:
        return self.report.errors == self.errors

    def keep(self, fuller: Job) -> None:
        """Take the fuller job only if no card was bad, since what follows a bad card is not echoed."""
        if self.sound:
            self.job = fuller

    def read(self) -> bool:
        """Read the problem's cards. Return False if it is not known where they end."""
        card = self.cards.take("card type 2 (control)")
        control = self.control(card)
        if not self.sound:
            return False
        self.job = replace(self.job, control=control)
        self.sources.update(card.sources)
        if not self.check_size(card, control):
            self.job = replace(self.job, refusal="control card")
            return False
        layout = self.point_layout(card, control)
        self.keep(replace(self.job, products=self.products(control)))
        if control.rankings in (1, 3):
            self.keep(replace(self.job, forward=self.grouping(control, forward=True)))
        if control.rankings in (2, 3):
            self.keep(replace(self.job, backward=self.grouping(control, forward=False)))
        selection = self.selection(control)
        self.keep(replace(self.job, selected=tuple(point for point, _, _ in selection)))
        if layout is None:
            return False
        if control.synthetic_points:
            self.keep(replace(self.job, synthetic=self.synthetic(control, layout)))
        source = self.reading.unit(_TAPE_UNIT, card.place.at(17, 17)) if control.on_tape else self.cards
        observations, terminator = self.observations(source, control, layout)
        self.keep(replace(self.job, observations=observations))
        if self.sound:
            self.check_points(len(observations.values), terminator, selection)
        reruns = []
        try:
            for number in range(control.reruns):
                reruns.append(self.rerun(number + 1, control.variables + 1))
        finally:
            self.job = replace(self.job, reruns=tuple(reruns))
        return True

    def control(self, card: Card) -> Control:
        counts = [card.integer(*count) for count in _COUNTS]
        tolerances = _tolerance(card, "TOLI1", 23), _tolerance(card, "TOLI2", 32)
        if self.sound and max(tolerances) <= 0:
            first, second = REPORTS_TOLERANCES
            message = (
                "TOLI2 is not positive, nor is TOLI1, so the identity check will reject every run; "
                f"the report's example has {first} in columns 23-31 and {second} in columns 32-40"
            )
            card.warn(32, 9, message)
        for column, tolerance in zip((23, 32), tolerances, strict=True):
            if tolerance.adjusted() > 300:
                card.error(column, 9, "overflow: the tolerance is too large for the machine")
        return Control._make([*counts, *tolerances, card.format_text("FORM", 41)])

    def check_size(self, card: Card, control: Control) -> bool:
        if not control.original_variables:
            card.error(1, 2, "IR is 0, but a problem needs at least one original variable")
        elif control.variables > MOST_VARIABLES and not self.reading.options.lifts_bounds:
            card.error(1, 4, f"IR + IS is {control.variables}, more than {MOST_VARIABLES}; {NO_LIMITS_HINT}")
        return self.sound

    def point_layout(self, card: Card, control: Control) -> CardLayout | None:
        """Return where a point's values are. Each READ takes columns 1-2, and then up to NFD values."""
        values = control.original_variables + 1
        text, per_read = control.point_format
        if control.fields_per_card <= 0 and control.format.replace(" ", "").upper() not in ("", text):
            card.warn(41, len(control.format), "NFD is 0, so this FORMAT is ignored and 7F10.4 is used")
        fields, records = [], 0
        for first in range(0, values, per_read):
            layout = card.layout(f"(I2,{text:40})", "I" + "F" * min(per_read, values - first), 41, lead=4)
            if layout is None:
                return None
            fields += [field._replace(record=field.record + records) for field in layout.fields[1:]]
            records += layout.records
        if text[Format(f"(I2,{text:40})").length - 4 :].strip(" )"):
            card.warn(41, len(text), "a parenthesis ends the FORMAT early, and the rest is not read")
        return CardLayout(tuple(fields), records)

    def products(self, control: Control) -> tuple[tuple[int, ...], ...]:
        terms = []
        for k in range(control.product_terms):
            number, first = control.original_variables + k + 1, 1 + 20 * (k % TERMS_PER_CARD)
            if first == 1:
                card = self.cards.take("card type 3 (product terms)")
            errors = self.report.errors
            factors = []
            for column in range(first, first + 2 * FACTORS, 2):
                blank = not card.text[column - 1 : column + 1].strip()
                factors.append(0 if blank else card.integer(f"X{number}", column, 2))
                if not 0 <= factors[-1] < number:
                    message = f"product term X{number} names X{factors[-1]}, which is not an earlier variable"
                    card.error(column, 2, message)
            if not any(factors) and errors == self.report.errors:
                card.warn(first, 20, f"product term X{number} has no factors, so it is the constant 1")
            terms.append(tuple(factors))
            self.sources[f"X{number}"] = card.place.at(first, first + 2 * FACTORS - 1)
        if terms:
            card.expect_blank(first + 20, 80, f"IS is {len(terms)}")
        return tuple(terms)

    def grouping(self, control: Control, forward: bool) -> Grouping:
        card = self.cards.take("card type 4 (IVOR)" if forward else "card type 5 (BIVOR)")
        errors = self.report.errors
        allowed = range(1, (control.variables if self.reading.options.lifts_bounds else _MOST_GROUPS) + 1)
        steps = card.integer("IQ", 1, 2) if forward else 0
        count = card.integer("MI", 3, 3, allowed) if forward else card.integer("MB", 1, 2, allowed)
        first, name = (6, "NJ") if forward else (3, "LOT")
        if errors < self.report.errors:
            return Grouping((), card.place)
        sizes = [card.integer(f"{name}({k + 1})", first + 3 * k, 3, range(1, 1000)) for k in range(count)]
        if sum(sizes) > control.variables:
            card.error(
                first, 3 * count, f"the groups hold {sum(sizes)} variables, but N is {control.variables}"
            )
        card.expect_blank(first + 3 * count, 80, f"the number of groups is {count}")
        self.sources.update(card.sources)
        return Grouping(tuple(sizes), card.place, steps)

    def selection(self, control: Control) -> list[tuple[int, Card, int]]:
        points = []
        for k in range(control.selected_points):
            column = 1 + 4 * (k % 20)
            if column == 1:
                card = self.cards.take("card type 6 (selected points)")
            points.append((card.integer(f"IKEEPR({k + 1})", column, 4), card, column))
            self.sources[f"IKEEPR({k + 1})"] = card.place.at(column, column + 3)
        if points:
            card.expect_blank(column + 4, 80, f"NDR is {len(points)}")
        return points

    def points(self, source: Hopper, start: int, count: int, layout: CardLayout, role: str) -> Rows:
        names = ["Y", *(f"X{k}" for k in range(1, len(layout.fields)))]
        source.position = start + count * layout.records
        return source.rows(start, count, layout, names, role)

    def synthetic(self, control: Control, layout: CardLayout) -> Rows:
        start, role = self.cards.position, "card type 7 (synthetic point {})"
        for row in range(control.synthetic_points):
            index = start + row * layout.records
            if index + layout.records > self.cards.end:
                raise self.cards.cut_short(role.format(row + 1))
            if self.cards.deck.cards[index][:2] not in _NOT_TERMINATING:
                place = self.cards.deck.place(index, role.format(row + 1)).at(1, 2)
                raise DeckError(place, f"these columns must be blank (MVP is {control.synthetic_points})")
        return self.points(self.cards, start, control.synthetic_points, layout, role)

    def end_of_data(self, source: Hopper, layout: CardLayout, role: str) -> tuple[int, bool]:
        """Return the index of the card after the data, and whether card type 9 is missing there."""
        lines, start = source.deck.cards, source.position
        end, missing = source.end, True
        misplaced = []
        marked = (k for k in range(start, source.end) if lines[k][:2] not in _NOT_TERMINATING)
        for index in marked:
            if is_control_card(lines[index]) and index > start:
                end = index - 1
                break
            if record := (index - start) % layout.records:
                if _is_misplaced_end(lines[index], record, layout):
                    misplaced.append(index)
                continue  # the original looks for the end of the data only on a point's first card
            if _TERMINATOR.match(lines[index]):
                end, missing = index, False
                break
            if any(map(is_control_card, lines[index + 1 : index + 2])):
                continue  # this is the next problem's title
            place = source.deck.place(index, role.format((index - start) // layout.records + 1))
            self.report.error(
                place.at(1, 2), "these columns must be blank, or hold a number that ends the data"
            )
        stray = next((index for index in misplaced if index < end), None)
        if stray and missing:
            end, missing = stray, False
        elif stray:
            message = "this looks like card type 9, but is read as a later card of a point; is a card lost?"
            self.report.warn(source.deck.place(stray).at(1, 2), message)
        return end, missing

    def observations(self, source: Hopper, control: Control, layout: CardLayout) -> tuple[Rows, Card]:
        start, role = source.position, "card type 8 (data point {})"
        end, missing = self.end_of_data(source, layout, role)
        count, extra = divmod(end - start, layout.records)
        observations = self.points(source, start, count, layout, role)
        source.position = end
        if missing:
            if end == source.end:
                raise source.cut_short("more data or card type 9 (data termination)")
            raise DeckError(
                source.deck.place(end), "a new problem starts here, but card type 9 has not ended the data"
            )
        terminator = source.take("card type 9 (data termination)")
        terminator.integer("M1", 1, 2)
        if extra:
            message = f"the data end inside point {count + 1}, after {extra} of its {layout.records} cards"
            terminator.error(1, 2, message)
        elif re.search(r"[0-9]\.|\.[0-9]|[0-9] +[0-9]", terminator.text[1:72]):
            terminator.warn(1, 2, "this card ends the data, though it has other numbers on it")
        self.skip_fillers(source, control, layout, terminator)
        return observations, terminator

    def skip_fillers(self, source: Hopper, control: Control, layout: CardLayout, terminator: Card) -> None:
        """Skip the extra cards that the READ of card type 9 took with it, if its FORMAT has a slash."""
        per_read = min(len(layout.fields), control.point_format[1])
        for _ in range(layout.fields[per_read - 1].record):
            following = source.deck.cards[source.position : source.position + 2]
            if not following or following[0] not in ("", terminator.text) or is_control_card(following[-1]):
                return
            source.take("filler card", may_be_blank=True)

    def check_points(self, count: int, terminator: Card, selection: list[tuple[int, Card, int]]) -> None:
        if count < 2 or (count > MOST_POINTS and not self.reading.options.lifts_bounds):
            bound = "at least 2 are needed" if count < 2 else f"the most is {MOST_POINTS}; {NO_LIMITS_HINT}"
            terminator.error(1, 2, f"the data end after {counted(count, 'point')}, but {bound}")
            self.job = replace(self.job, refusal="number of points")
            return
        previous = 0
        for point, card, column in selection:
            if not 1 <= point <= count:
                card.error(column, 4, f"point {point} is out of range: the data have points 1 to {count}")
            elif point <= previous:
                card.error(
                    column, 4, f"point {point} is out of order: it follows {previous}, and they must ascend"
                )
            previous = point
        if not self.sound:
            self.job = replace(self.job, refusal="selected points")

    def rerun(self, number: int, columns: int) -> Rerun:
        errors, digits = self.report.errors, ""
        source: Place | None = None
        while len(digits) < columns:
            card = self.cards.take(f"card type 10 (rerun {number})")
            # With more than 50 variables, a card of exactly 51 digits goes on in the next, as with 51I1.
            width = min(columns - len(digits), 51 if len(card.text[:72].rstrip()) == 51 else 80)
            if width > 72:
                card.mention_sequence_number()
            source = source or card.place.at(1, width)
            digits += card.string("LOT", 1, width).ljust(width).replace(" ", "0")
            for column, character in enumerate(digits[-width:], 1):
                if character not in "01":
                    card.integer("LOT", column, 1)
                    if character in "23456789":
                        card.warn(column, 1, f"{character} deletes the variable, as 1 does")
                    elif character in "+-":
                        card.error(column, 1, "a column must hold 0 to keep a variable or 1 to delete it")
                    else:
                        break
            card.expect_blank(width + 1, 80, f"N is {columns - 1}")
        variables = tuple(k for k, digit in enumerate(digits) if digit == "0" and k)
        if errors == self.report.errors and digits[0] != "0":
            card.error(1, 1, "the constant cannot be deleted; the original took a slope for it, and went on")
        return Rerun(digits, variables if errors == self.report.errors else None, source)
