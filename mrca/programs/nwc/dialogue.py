"""The HP 9830A program's prompts.

A data set's last reply may be followed by a line `NAMES:y,x1,x2;`, which names its variables. The program
has stopped by then, so it is not a reply.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import count, takewhile

from mrca.cards.deck import Deck
from mrca.cards.hopper import Rows
from mrca.cards.options import NO_LIMITS_HINT
from mrca.cards.reading import Reading, RefusedError, number, whole
from mrca.cards.variable_names import NAMES_MARK
from mrca.foundation import limits
from mrca.foundation.decimals import DecimalTable
from mrca.foundation.diagnostics import DeckError, Place
from mrca.programs.nwc import job
from mrca.programs.nwc.equations import USER_EQUATIONS, VARIABLE_NUMBERS, Equation, Equations
from mrca.programs.nwc.job import DataSet, Job

# What the console shows for ?, in each part of the dialogue.
_DATA_HELP = """\
Key one number at each prompt. The full print shows every iteration, not only the last.
The fit ends when no parameter would change by more than the tolerance, as a fraction of itself.
For each observation give y, then its variables. P parameters need at least P + 2 observations."""
_EQUATIONS_HELP = """\
The equations, with a, b, c and d for THETA(1) to THETA(4), are
  1  a*EXP(b*x1)    2  a*x1^b    3  a*x1^b*x2^c    4  a*x1^b*x2^c*x3^d    5  a*x1^b+c*x2^d
and your own 6 and 7, given as in --equation '6=T[1]*X(I,J1)^2' when the console is started.
Each J says which of the data's variables is x1, x2 and so on; give 0 for one that is not used.
The estimates are where the search starts. They should be near the answer, and none may be zero.
After the last equation, RUN starts another data set."""


_ORDINALS = ("FIRST", "SECOND", "THIRD", "4TH", "5TH", "6TH", "7TH")


def read(reading: Reading) -> Iterator[Job]:
    return _Dialogue(reading).jobs()


def _is_run(reply: str) -> bool:
    return reply.upper() == "RUN"


def _is_names(reply: str) -> bool:
    return reply.upper().startswith(NAMES_MARK)


def _run(reply: str) -> bool:
    if reply and not (_is_run(reply) or _is_names(reply)):
        raise RefusedError("the program has stopped; RUN starts the next data set")
    return _is_run(reply)


def names_after(deck: Deck, rows: Rows) -> list[str] | None:
    """Return the names of y and then of each x, if a line gives them before the next data set."""
    count, columns = rows.values.digits.shape
    last = (rows.place_of(count - 1).card or 0) - deck.first_line
    lines = takewhile(lambda line: not _is_run(line), map(str.strip, deck.cards[last:]))
    text = next(filter(_is_names, lines), "")[len(NAMES_MARK) :]
    names = [name.strip() for name in text.partition(";")[0].split(",")]
    return names if len(names) == columns and all(names) else None


def _refuse(objection: str | None) -> None:
    if objection:
        raise RefusedError(objection)


class _Dialogue:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.replies = reading, reading.replies
        self.equations = Equations(reading)

    def jobs(self) -> Iterator[Job]:
        for set_number in count(1):
            start = self.reading.cards.position
            try:
                while set_number > 1 and not self.replies.ask("RUN starts another data set", _run):
                    if self.replies.exhausted:
                        return
                data = self.data_set(set_number)
                yield self.fit(data)
                while self.another():
                    yield self.fit(data)
            except DeckError as error:
                self.reading.report.add(error.diagnostic)
                self.find_next_run(start)
            if self.replies.exhausted:
                return

    def find_next_run(self, start: int) -> None:
        lines = self.reading.cards
        later = range(max(start + 1, lines.position - 1), lines.end)
        lines.position = next((k for k in later if _is_run(lines.deck.cards[k].strip())), lines.end)

    def bounded(self, prompt: str, most: int, unlimited: int) -> int:
        if self.reading.options.no_limits:
            return self.replies.whole(prompt, 1, unlimited)
        return self.replies.whole(prompt, 1, most, NO_LIMITS_HINT)

    def data_set(self, set_number: int) -> DataSet:
        replies, full_print = self.replies, None
        replies.instructions = _DATA_HELP
        while full_print is None:
            prompt = "FULL PRINT? 1=YES, 0=NO"
            full_print = replies.ask(
                prompt, lambda reply: None if not reply or _is_run(reply) else whole(reply, 0, 1)
            )
        observations = self.bounded("ENTER NO. OF OBSERVATIONS", job.MOST_OBSERVATIONS, limits.LINES)
        variables = self.bounded("ENTER NO. OF IND. VAR. (X'S)", job.MOST_VARIABLES, limits.TERMS)
        tolerance = replies.number("ENTER TOLERANCE (.01)")
        rows = self.observations(set_number, observations, variables)
        return DataSet(set_number, rows, tolerance, bool(full_print), basic=True)

    def observations(self, set_number: int, count: int, variables: int) -> Rows:
        """Ask for the observations. Y is keyed before the variables, but comes after them in a row."""
        values: list[Decimal] = []
        places: list[list[Place]] = []
        for i in range(1, count + 1):
            prompts = [f"INPUT Y({i})", *(f"INPUT X({i},{j})" for j in range(1, variables + 1))]
            y, *xs = [(self.replies.number(prompt), self.replies.place) for prompt in prompts]
            values += [value for value, _ in (*xs, y)]
            places.append([place for _, place in (*xs, y)])
        return Rows(
            DecimalTable.of(values, variables + 1),
            lambda row: places[row][-1].named(f"data set {set_number}, observation {row + 1}"),
            lambda row, column: places[row][column],
        )

    def equation(self, data: DataSet, reply: str) -> Equation:
        try:
            equation = self.equations.get(whole(reply, 1, 7))
        except ValueError as error:
            raise RefusedError(str(error)) from None
        _refuse(job.equation_objection(equation, len(data.observations.values), data.variables))
        if equation.parameters > job.MOST_PARAMETERS and not self.reading.options.no_limits:
            raise RefusedError(
                f"the equation has more than {job.MOST_PARAMETERS} parameters; {NO_LIMITS_HINT}"
            )
        return equation

    def fit(self, data: DataSet) -> Job:
        replies = self.replies
        replies.instructions = _EQUATIONS_HELP
        equation = replies.ask("EQUATION NO.", partial(self.equation, data))
        place = replies.place.named(f"data set {data.number}, equation {equation.number}")
        size, sources = equation.parameters, {"NEQUAT": replies.place}

        def check_size(reply: str) -> None:
            _refuse(None if number(reply) == size else f"the equation uses THETA(1) to THETA({size})")

        def variable(position: int, reply: str) -> int:
            chosen = whole(reply, 0, limits.TERMS)
            _refuse(job.variable_objection(equation, position, chosen, data.variables))
            sources[f"J{position}"] = replies.place
            return chosen

        def estimate(position: int, reply: str) -> Decimal:
            _refuse(job.start_objection(position, number(reply)))
            sources[f"THETA({position})"] = replies.place
            return number(reply)

        if equation.number in USER_EQUATIONS:
            replies.ask("ENTER NO. OF THETAS", check_size)
        chosen = [
            replies.ask(f"ENTER J FOR {ordinal} X(I,J)", partial(variable, k))
            for k, ordinal in enumerate(_ORDINALS[: VARIABLE_NUMBERS[equation.number]], 1)
        ]
        start = [replies.ask(f"ENTER THETA ESTIMATE {k}", partial(estimate, k)) for k in range(1, size + 1)]
        if equation.number in USER_EQUATIONS:
            self.skip_padding(size)
        return Job(place, data, equation, tuple(chosen), tuple(start), sound=True, sources=sources)

    def skip_padding(self, given: int) -> None:
        """Skip zeros that pad the estimates to seven. The report's prose wants them; its code does not."""
        missing = job.MOST_PARAMETERS - given
        if self.replies.upcoming(missing + 1) in [["0"] * missing + [answer] for answer in "01"]:
            for k in range(given, job.MOST_PARAMETERS):
                self.replies.number(f"ENTER THETA ESTIMATE {k + 1}")

    def another(self) -> bool:
        upcoming = self.replies.upcoming(1)
        if upcoming is not None and all(map(_is_run, upcoming)):
            return False
        return bool(self.replies.whole("ANOTHER EQUATION? 0=NO, 1=YES", 0, 1))
