"""What a program's package fills in.

The two type parameters tie its parts together, so mypy refuses one program's result in another's listing.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.cards.reading import Reading
from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import Place
from mrca.machines.machine import Machine
from mrca.printer.listing import Parts
from mrca.programs.context import Context
from mrca.programs.punching import CsvTable, Request
from mrca.programs.rebuilding import PrintedLines, Rebuilt
from mrca.programs.review import Auditor, Review

# Observations and fits in one shape for every program, which each program's `tables` module gives.


class Observations(NamedTuple):
    """`values` has a row of decimals for each of `numbers`, and starts at `place`."""

    names: list[str]
    numbers: Sequence[int]
    values: Array
    place: Place


class TidyResiduals(NamedTuple):
    observed: Array
    predicted: Array
    errors: Array


class Prediction(NamedTuple):
    """`at` has the point's variables by name. `deviation_of` says whose standard deviation the point gets."""

    point: str
    at: dict[str, Number]
    value: Number
    deviation: Number | None
    deviation_of: str


class Fitted(NamedTuple):
    """`terms` has each coefficient's name in the program, with what it multiplies."""

    run: str
    terms: dict[str, str]
    coefficients: Sequence[Number]
    deviations: Sequence[Number | None] | None = None
    residuals: TidyResiduals | None = None
    predictions: Sequence[Prediction] = ()


def product_text(factors: Iterable[str]) -> str:
    """Spell a product with powers, as in X1^2*X2. An empty one is 1."""
    return (
        "*".join(name if power == 1 else f"{name}^{power}" for name, power in Counter(factors).items()) or "1"
    )


# What a program wants drawn. `output/plots.py` draws it.

CURVE_STEPS = 200


class Series(NamedTuple):
    """`marker` is a matplotlib marker, or empty. A value of None leaves a gap. `notes` label the points."""

    label: str
    x: Iterable[Any]
    y: Iterable[Any]
    marker: str = "o"
    joined: bool = False
    notes: Sequence[str] = ()


class Plot(NamedTuple):
    """`name` ends the file names. `limits` are the least and greatest x, then y."""

    name: str
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    limits: tuple[float, ...] | None = None
    whole_x: bool = False


def fit_plot(title: str, y_name: str, observed: Iterable[Any], predicted: Iterable[Any]) -> Plot:
    ends = [min(predicted), max(predicted)]
    series = [Series("observations", predicted, observed), Series("perfect fit", ends, ends, "", joined=True)]
    return Plot("fit", title, f"predicted {y_name}", f"observed {y_name}", series)


def residual_plot(title: str, y_name: str, predicted: Iterable[Any], errors: Iterable[Any]) -> Plot:
    zero = Series("", [min(predicted), max(predicted)], [0, 0], "", joined=True)
    series = [Series("", predicted, errors), zero]
    return Plot("residuals", title, f"predicted {y_name}", f"observed - predicted {y_name}", series)


class Placed(Protocol):
    @property
    def place(self) -> Place:
        """The card that a message about the whole job points at."""


Job = TypeVar("Job", bound=Placed)
Result = TypeVar("Result")
GivenJob = TypeVar("GivenJob", contravariant=True)
GivenResult = TypeVar("GivenResult", contravariant=True)


class Keypunch(Protocol):
    """A program's `punch` module."""

    @property
    def FLAGS(self) -> tuple[str, ...]:
        """The fields of a `Request` that the program has a use for."""

    def cards(self, table: CsvTable, request: Request) -> Iterator[str]: ...


class Tables(Protocol[GivenJob, GivenResult]):
    """A program's `tables` module."""

    def observations(self, job: GivenJob, deck: Deck) -> Observations | None: ...

    def fits(self, result: GivenResult, deck: Deck) -> Iterator[Fitted]: ...


class Departure(NamedTuple, Generic[Result]):
    """A place where mrca does not print what the original did, on purpose.

    `what` says in a clause what the original did there. `before` is the result without anything that comes
    later. If the original `stopped` there, its printout has nothing more.
    """

    what: str
    before: Result
    stopped: bool = False


class Profile(NamedTuple, Generic[Job]):
    """What `diff` and `recover` need to know of a program's listings and decks.

    `captions` has a sample of each line whose words are the same for every deck, and `signatures` the few
    phrases that tell this program from the others. `data_fields` gives the fields of each of a job's
    observations. `rebuild` reads a first deck off a printout, given whether that is a scan, or raises
    `NotEchoedError`. `column_options` matches the options that, like a FORMAT, act on a whole column.
    `literals` gives the texts in the FORMATs of a job's own FORTRAN.
    """

    captions: tuple[str, ...]
    signatures: tuple[str, ...]
    data_fields: Callable[[Job], list[list[Place]]]
    rebuild: Callable[[PrintedLines, bool, Options], Rebuilt]
    column_options: str = ""
    literals: Callable[[Job], Iterable[str]] = lambda _: ()


class Program(NamedTuple, Generic[Job, Result]):
    """A program as the commands see it. `run` calls `read`, `solve` and `listing` in turn.

    `review` serves `audit`, `tables` serves `export`, `profile` serves `diff` and `recover`, and `keypunch`
    serves `punch`. A program that is no regression has neither `review` nor `tables`.

    `screen` has the lines that the console shows at once, where the program had a screen. Without
    `fixed_columns` a value may be of any length, as in NAMELIST and in keyed replies. A program that
    `drops_zeros` prints none at a number's end, so its short numbers are exact. `coefficient_labels` matches
    the labels of the coefficients, where the variables are not echoed. `variant` names another program that
    reads the same decks. `departure` finds a result's first departure from the original, apart from those
    that are reported as errors or printed as asterisks.
    """

    name: str
    machine: str
    read: Callable[[Reading], Iterator[Job]]
    solve: Callable[[Job, Context], Result]
    listing: Callable[[Iterable[Result]], Parts]
    review: Callable[[Job, Auditor[Job, Result]], Review | None] | None
    plots: Callable[[Result, Deck], Iterator[Plot]]
    tables: Tables[Job, Result] | None
    profile: Profile[Job]
    keypunch: Keypunch | None = None
    screen: Callable[[Result], list[str]] | None = None
    fixed_columns: bool = True
    in_fortran: bool = True
    drops_zeros: bool = False
    coefficient_labels: str = ""
    variant: str = ""
    departure: Callable[[Result, Machine], Departure[Result] | None] = lambda _, __: None
