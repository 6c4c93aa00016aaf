"""The FORTRAN program's cards. The BASIC program's replies are in `dialogue`."""

from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

from mrca.cards.fields import card_layout
from mrca.cards.hopper import Card
from mrca.cards.options import NO_LIMITS_HINT
from mrca.cards.reading import Reading
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place
from mrca.programs.nwc import job as rules
from mrca.programs.nwc.equations import USER_EQUATIONS, VARIABLE_NUMBERS, Equation, Equations
from mrca.programs.nwc.job import DataSet, Job
from mrca.programs.recognition import is_data_set_card

if TYPE_CHECKING:  # `funct` loads the FORTRAN interpreter
    from mrca.programs.nwc.funct import OwnEquations


def read(reading: Reading) -> Iterator[Job]:
    return _Reader(reading).jobs()


class _LostPlaceError(Exception):
    """A count is bad, so what the next cards are is unknown."""


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.cards, self.report = reading, reading.cards, reading.report
        self.equations = Equations(reading)
        self.own: OwnEquations | None = None
        if reading.deck.has_fortran:
            # Imported here, so that a deck without source runs without the FORTRAN interpreter.
            from mrca.programs.nwc.funct import own_equations

            self.own = own_equations(reading)

    def jobs(self) -> Iterator[Job]:
        try:
            full_print = self.sole_count("the print option card", "NPRINT", range(2)) == 1
            sets = self.sole_count("the data set count card", "NDATA", range(1, 100_000))
        except DeckError as error:
            self.report.add(error.diagnostic)
            return
        except _LostPlaceError:
            return
        for number in range(1, sets + 1):
            start = self.cards.position
            try:
                yield from self.data_set(number, full_print, last=number == sets)
            except (DeckError, _LostPlaceError) as error:
                if isinstance(error, DeckError):
                    self.report.add(error.diagnostic)
                if not self.find_next_set(start):
                    return
        if not self.cards.exhausted:
            self.report.warn_of_loss(
                self.cards.deck.place(self.cards.position),
                f"NDATA is {sets}, so the cards from here on are not read",
            )

    def find_next_set(self, start: int) -> bool:
        cards = self.cards.deck.cards
        found = (
            k
            for k in range(start + 2, self.cards.end)
            if is_data_set_card(cards[k]) and not cards[k - 1].strip(" 0")
        )
        self.cards.position = next(found, self.cards.end)
        return not self.cards.exhausted

    def count(self, card: Card, name: str, first: int, allowed: range) -> int:
        errors = self.report.errors
        value = card.integer(name, first, 5, allowed)
        if self.report.errors > errors:
            raise _LostPlaceError
        return value

    def sole_count(self, role: str, name: str, allowed: range) -> int:
        card = self.cards.take(role, may_be_blank=True)
        value = self.count(card, name, 1, allowed)
        if not value and card.text[5:72].strip(" 0"):
            card.error(1, 5, f"{name} is blank, but the card has other punches: is a count or a card wrong?")
            raise _LostPlaceError
        card.expect_blank(6, 80, f"{name} is in columns 1-5")
        return value

    def check_bound(self, card: Card, name: str, first: int, value: int, most: int) -> None:
        if value > most and not self.reading.options.lifts_bounds:
            card.error(first, 5, f"{name} is {value}, more than {most}; {NO_LIMITS_HINT}")

    def data_set(self, number: int, full_print: bool, last: bool) -> Iterator[Job]:
        errors = self.report.errors
        card = self.cards.take(f"the first card of data set {number}")
        count = self.count(card, "NOBS", 1, range(1, 100_000))
        variables = self.count(card, "NX", 6, range(1, limits.TERMS + 1))
        self.check_bound(card, "NOBS", 1, count, rules.MOST_OBSERVATIONS)
        self.check_bound(card, "NX", 6, variables, rules.MOST_VARIABLES)
        tolerance = card.real("TOLER", 11, 5)
        card.expect_blank(16, 80, "the tolerance is in columns 11-15")
        layout, start = card_layout("(8F10.0)", "F" * (variables + 1)), self.cards.position
        role = f"data set {number}, observation {{}}"
        if start + count * layout.records > self.cards.end:
            raise self.cards.cut_short(role.format((self.cards.end - start) // layout.records + 1))
        observations = self.cards.rows(
            start, count, layout, [*(f"X{k + 1}" for k in range(variables)), "Y"], role
        )
        self.cards.position += count * layout.records
        data = DataSet(number, observations, tolerance, full_print, basic=False)
        sound = errors == self.report.errors
        while True:
            if last and self.cards.exhausted and self.cards.position > start + count * layout.records:
                if self.cards.position == len(self.cards.deck.cards):
                    self.report.warn(
                        self.cards.cut_short("").diagnostic.place, "no zero card ends the last data set"
                    )
                return
            chosen = self.sole_count(f"an equation card of data set {number}", "NEQUAT", range(8))
            if not chosen:
                return
            job = self.fit(data, chosen)
            if job and sound:
                yield job

    def fit(self, data: DataSet, number: int) -> Job | None:
        errors = self.report.errors
        place = self.cards.deck.place(self.cards.position - 1, f"data set {data.number}, equation {number}")
        own = None if number in self.reading.options.equations else self.own
        given = None if own and number in USER_EQUATIONS else self.equation(number, place)
        parameters = given.parameters if given and number not in USER_EQUATIONS else self.parameters(given)
        card = self.cards.take("the variable numbers card", may_be_blank=True)
        chosen = tuple(card.integer(f"J{k + 1}", 1 + 5 * k, 5) for k in range(VARIABLE_NUMBERS[number]))
        start = self.start(parameters)
        estimates = tuple(value for value, _ in start)
        if self.report.errors > errors:
            return None
        if not (equation := own.get(number, given, data, chosen, estimates) if own else given):
            return None
        for k, variable in enumerate(chosen):
            if objection := rules.variable_objection(equation, k + 1, variable, data.variables):
                card.error(1 + 5 * k, 5, objection)
        for k, (value, value_card) in enumerate(start):
            if objection := rules.start_objection(k + 1, value):
                value_card.error(1 + 10 * (k % 8), 10, objection)
        if objection := rules.equation_objection(equation, len(data.observations.values), data.variables):
            self.report.error(place, objection)
        sources = {"NEQUAT": place.at(1, 5), **card.sources}
        for _, value_card in start:
            sources |= value_card.sources
        return Job(place, data, equation, chosen, estimates, self.report.errors == errors, sources)

    def equation(self, number: int, place: Place) -> Equation | None:
        try:
            return self.equations.get(number)
        except ValueError as error:
            self.report.error(place.at(1, 5), str(error))
            return None

    def parameters(self, equation: Equation | None) -> int:
        card = self.cards.take("the parameter count card")
        count = self.count(card, "NTHETA", 1, range(1, limits.TERMS + 1))
        self.check_bound(card, "NTHETA", 1, count, rules.MOST_PARAMETERS)
        if equation and equation.parameters != count:
            card.error(
                1, 5, f"NTHETA is {count}, but the equation uses THETA(1) to THETA({equation.parameters})"
            )
        return count

    def start(self, parameters: int) -> list[tuple[Decimal, Card]]:
        values = []
        for k in range(parameters):
            if k % 8 == 0:
                card = self.cards.take("the initial estimates card", may_be_blank=True)
            values.append((card.real(f"THETA({k + 1})", 1 + 10 * (k % 8), 10), card))
        card.expect_blank(11 + 10 * (k % 8), 80, f"the equation has {parameters} parameters")
        return values
