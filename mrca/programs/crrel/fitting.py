"""The prompts of CRREL's regression and plotting programs, REGRES and PLOTS, which call each other."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from mrca.cards.reading import RefusedError, number
from mrca.foundation.decimals import spelled
from mrca.foundation.diagnostics import DeckError, Place
from mrca.programs.crrel.data import fields
from mrca.programs.crrel.equation import Equation
from mrca.programs.crrel.job import Graph, Regression
from mrca.programs.crrel.prompts import Session, letter

# What the console shows for ?, in each part of the dialogue.
_REGRESSION_HELP = """\
The equation is a sum of terms, each with a coefficient to be found. X(A,n) is the n-th variable.
For y = a*LOG(x) + b, with x first and y second, there are 2 terms, the dependent variable is 2,
and the terms are LOG(X(A,1)) and 1. Without the term 1 there is no constant.
Put a sum in parentheses, as in (X(A,1)+1), since terms are pasted together as they stand.
User-defined terms run first, for each observation, and the terms may use their names: N1=X(A,1)^2,
IF N1>4 THEN N1=4, or DEG, RAD or GRAD for the unit of angles. N1, N2... are safe names.
A term that is kept from the last equation keeps its number."""
_PLOT_HELP = """\
The dependent variable is plotted against one other. Give each axis's limits as low,high.
1 draws the equation as lines, with every other variable held at a value that you give.
0 draws the calculated value at each observation instead. Labels may be put in quotes.
A hard copy prints the equation and its goodness of fit, the mean squared error of the plotted points."""

_LONGEST_TERM, _LONGEST_USER_TERM, _LONGEST_LABEL = 160, 150, 150


class _Keyed(NamedTuple):
    text: str
    source: Place


def _limits(reply: str) -> list[Decimal]:
    low, high = map(number, fields(reply, 2))
    if low == high or max(low.adjusted(), high.adjusted()) > 99:
        raise RefusedError("the two limits must differ, and stay below 1E100")
    return [low, high]


class Fitting:
    def __init__(self, session: Session) -> None:
        self.session, self.replies = session, session.replies
        self.last: Regression | None = None
        self.failed = False  # whether an operator at the console saw the last regression fail
        self.terms: list[_Keyed] = []
        # As in the original's array, a shorter list of these overwrites only the start of a longer one.
        self.user_terms: list[_Keyed] = []

    def check_plottable(self) -> None:
        if self.last is None:
            raise RefusedError("PLOTS CAN ONLY BE ACCESSED AFTER REGRESSION HAS BEEN RUN")
        if self.failed:
            raise RefusedError("the regression failed, so there is nothing to plot")
        if self.session.data.variables < 2:
            raise RefusedError("a plot needs a second variable")

    def jobs(self, plots_first: bool) -> Iterator[Regression | Graph]:
        while True:
            if not (plots_first and self.last):
                self.last = self.regression()
                errors = self.session.report.errors
                yield self.last
                self.failed = self.replies.attended and self.session.report.errors > errors
                if self.failed:
                    self.replies.pass_over(
                        "N"
                    )  # a reply meant for the question about a plot, which is not asked
                    return
                if not self.session.yes("DO YOU WANT A PLOT?", self.check_plottable):
                    return
            plots_first = False
            yield self.graph(self.last)
            while self.session.yes("ANOTHER PLOT?"):
                yield self.graph(self.last)
            if not self.session.yes("ANOTHER REGRESSION?"):
                return

    def regression(self) -> Regression:
        session = self.session
        self.replies.instructions = _REGRESSION_HELP
        equation = self.last.equation if self.last and session.yes("USE SAME EQUATION?") else self.equation()
        numbers = session.subfiles(
            session.yes("DO YOU WANT TO DO THE REGRESSION ON ALL SUBFILES?"),
            "HOW MANY SUBFILES DO YOU WANT INCLUDED IN THE REGRESSION?",
            "INPUT SUBFILE # {} FOR THE REGRESSION.",
        )
        return Regression(
            self.replies.place.named("regression"), equation, numbers, session.data.chosen(numbers)
        )

    def kept(self, old: list[_Keyed], whether: str, how_many: str, which: str) -> dict[int, _Keyed]:
        """Ask which of the `old` terms to keep. Return them by their numbers, which stay the same."""
        if not (old and self.session.yes(whether)):
            return {}
        numbers = [
            self.replies.whole(which, 1, len(old)) for _ in range(self.replies.whole(how_many, 1, len(old)))
        ]
        return {k: old[k - 1] for k in numbers}

    def equation(self) -> Equation:
        session, equation = self.session, Equation(self.session.data.variables)
        kept_terms = self.kept(
            self.terms,
            "DO YOU WANT TO KEEP ANY OF THE TERMS OF THE EQUATION?",
            "HOW MANY TERMS DO YOU WANT TO KEEP?",
            "TERM #?",
        )
        kept = self.kept(
            self.user_terms,
            "DO YOU WANT TO KEEP ANY OF THE USER DEFINED TERMS?",
            "HOW MANY USER DEFINED TERMS DO YOU WANT TO KEEP?",
            "KEEP USER DEFINED #",
        )
        if kept or session.yes("DO YOU WANT ANY USER DEFINED TERMS?"):
            prompt = "INPUT USER DEFINED TERM # {} (IN QUOTES;150 character maximum)"
            user_terms = [
                self.term(prompt.format(k), _LONGEST_USER_TERM, kept.get(k), equation.add_user_term)
                for k in self.positions("HOW MANY USER DEFINED TERMS?", kept)
            ]
            self.user_terms[: len(user_terms)] = user_terms
            equation.user_term_sources += [term.source for term in user_terms]
        positions = self.positions("HOW MANY TERMS ARE THERE IN THE REGRESSION?", kept_terms)
        equation.dependent = session.variable(
            "INPUT THE INDEX OF THE DEPENDENT VARIABLE. (e.g. 1 for 1st variable)"
        )
        prompt = "INPUT TERM # {} (e.g. X(A,1) within quotes)"
        self.terms = [
            self.term(prompt.format(k), _LONGEST_TERM, kept_terms.get(k), equation.add_term)
            for k in positions
        ]
        equation.term_sources += [term.source for term in self.terms]
        return equation

    def positions(self, prompt: str, kept: dict[int, _Keyed]) -> range:
        count = self.session.count(prompt)
        if kept and max(kept) > count:
            self.session.report.warn(
                self.replies.place, f"a kept term keeps its number, so term {max(kept)} is dropped"
            )
        return range(1, count + 1)

    def term(self, prompt: str, longest: int, kept: _Keyed | None, add: Callable[[str], None]) -> _Keyed:
        if kept is not None:
            try:
                add(kept.text)
                return kept
            except RefusedError as refusal:
                complaint = f"the kept term {kept.text} no longer fits: {refusal}"
            if not self.replies.interactive:
                raise DeckError(self.replies.place, complaint)
            self.replies.show(complaint)
        text = self.session.text(prompt, longest, add)
        return _Keyed(text, self.replies.place)

    def graph(self, regression: Regression) -> Graph:
        session, dependent = self.session, regression.equation.dependent
        self.replies.instructions = _PLOT_HELP
        independent = session.variable(
            "INDEPENDENT VARIABLE?", {dependent: "THAT IS THE DEPENDENT VARIABLE."}
        )
        place = self.replies.place.named("plot")
        everything = session.yes("PLOT THE COMPLETE DATA SET?")
        observations = session.data.chosen(
            session.subfiles(everything, "HOW MANY SUB FILES?", "NUMBER OF SUBFILE?")
        )
        for axis, variable in (("X", independent), ("Y", dependent)):
            if values := [observation.values[variable - 1] for _, observation in observations]:
                self.replies.show(f"{axis}-MIN = {spelled(min(values))}  {axis}-MAX = {spelled(max(values))}")
        limits = [
            limit
            for axis in "XY"
            for limit in self.replies.ask(f"INPUT GRAPH LIMITS FOR {axis}-MIN AND {axis}-MAX.", _limits)
        ]
        labels = session.text("X-AXIS LABEL", _LONGEST_LABEL), session.text("Y-AXIS LABEL", _LONGEST_LABEL)
        with_lines = self.replies.whole(
            "DO YOU WANT AN EQUATION LINE(1) OR CORRESPONDING DATA POINTS(0)?", 0, 1
        )
        graph = Graph(
            place, regression, observations, independent, tuple(limits), labels, (), hard_copy=False
        )
        if with_lines:
            for line in self.lines({independent, dependent}):
                graph = replace(graph, lines=(*graph.lines, line))
                self.replies.preview(graph)
        else:
            self.replies.preview(graph)
        return replace(graph, hard_copy=session.yes("DO YOU WANT A HARD COPY?"))

    def lines(self, plotted: set[int]) -> Iterator[dict[int, Decimal]]:
        session, prompt = self.session, "WHAT VALUE DO YOU WANT FOR VARIABLE # {}"
        held = {
            k: self.replies.number(prompt.format(k))
            for k in range(1, session.data.variables + 1)
            if k not in plotted
        }

        def same(reply: str) -> bool:
            if letter(reply, "YN") == "N" and not held:
                raise RefusedError("there is no third variable whose value could change")
            return letter(reply, "YN") == "Y"

        yield dict(held)
        while session.yes("ANOTHER LINE?"):
            if not self.replies.ask("DO YOU WANT THE SAME PARAMETERS?", same):
                objections = dict.fromkeys(
                    plotted, "THAT IS EITHER THE INDEPENDENT OR THE DEPENDENT VARIABLE."
                )
                for _ in range(session.variable("HOW MANY PARAMETERS DO YOU WANT TO CHANGE?")):
                    variable = session.variable("WHAT VARIABLE NUMBER?", objections)
                    held[variable] = self.replies.number(prompt.format(variable))
            yield dict(held)
