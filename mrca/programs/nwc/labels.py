"""What both NWC programs call the figures that they share."""

from collections import Counter
from collections.abc import Iterable, Iterator

from mrca.printer.blocks import Section
from mrca.printer.meanings import Meaning, echo_of
from mrca.programs.nwc.job import Job
from mrca.programs.nwc.results import Evaluation, Note, Result, Statistics


def sections(results: Iterable[Result]) -> Iterator[tuple[Section, Result]]:
    """Give each fit its section. If an equation is fitted to a set again, the name counts the fits."""
    fits: Counter[str] = Counter()
    for fit in results:
        name = f"set {fit.data_set}, equation {fit.equation}"
        fits[name] += 1
        yield Section(name if fits[name] == 1 else f"{name}, fit {fits[name]}"), fit


def steps(section: Section, fit: Result) -> Iterator[tuple[Section, Evaluation | Statistics | Note]]:
    """Give each entry of the full print-out its section: one for each iteration, and each point tried."""
    iteration = trial = 0
    for entry in fit.full_print:
        if isinstance(entry, Statistics) or not fit.job.data.full_print:
            iteration, trial = iteration + 1, 0
        name = f"iteration {iteration}" if iteration else "start"
        if isinstance(entry, Evaluation) and iteration:
            trial += 1
            name += f", trial {trial}"
        yield Section(f"{section.run}, {name}"), entry


def note(entry: Note, position: int, parameters: int) -> str:
    """Return the label of one of a note's values. `position` counts from 1."""
    if entry.name != "AS":
        return entry.name
    row, column = divmod(position - 1, parameters)
    return f"AS({row + 1},{column + 1})"


def observation(job: Job, row: int) -> list[Meaning]:
    """Label an observation's variables, and then its y."""
    names = [*(f"X({k + 1})" for k in range(job.data.variables)), "Y"]
    field_of = job.data.observations.field_of
    return [echo_of(f"{name} of observation {row + 1}", field_of(row, k)) for k, name in enumerate(names)]


def fitted(job: Job, row: int) -> list[Meaning]:
    """Label the observation's number, its y, and its estimate."""
    return [Meaning("item number"), observation(job, row)[-1], Meaning(f"y-hat {row + 1}")]


def equation(job: Job) -> Meaning:
    return echo_of("equation", job.sources["NEQUAT"])


def variable_numbers(job: Job) -> list[tuple[int, Meaning]]:
    return [
        (number, echo_of(f"J{k}", job.sources[f"J{k}"])) for k, number in enumerate(job.variable_numbers, 1)
    ]


def start(job: Job) -> list[Meaning]:
    return [echo_of(f"initial theta {k + 1}", job.sources[f"THETA({k + 1})"]) for k in range(len(job.start))]


def estimates(job: Job) -> list[Meaning]:
    return [Meaning(f"theta {k + 1}") for k in range(len(job.start))]
