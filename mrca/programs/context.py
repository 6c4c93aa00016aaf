"""What an engine is given beside its job (`Context`), and two ways of computing that the engines share."""

import time
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from mrca.foundation.diagnostics import DeckError, Place, Progress, Report, no_progress
from mrca.machines.elementary import cause_of
from mrca.machines.machine import Machine

J = TypeVar("J")
T = TypeVar("T")


class Context(NamedTuple):
    machine: Machine
    report: Report
    clock: bool = False
    progress: Progress = no_progress

    def now(self) -> float:
        return time.perf_counter() if self.clock else 0.0


def over_observations(
    compute: Callable[[slice], T], count: int, place_of: Callable[[int], Place], doing: str
) -> T:
    """Compute on all observations at once. On a fault, name the first one that cannot be included."""
    try:
        return compute(slice(count))
    except ArithmeticError as fault:
        causes = {count - 1: cause_of(fault)}

    def fails(last: int) -> bool:
        try:
            compute(slice(last + 1))
        except ArithmeticError as fault:
            causes[last] = cause_of(fault)
        return last in causes

    culprit = bisect_left(range(count), True, key=fails)
    raise DeckError(place_of(culprit), f"{causes[culprit]}, {doing}")


def doubles_first(solve: Callable[[J, Context], T]) -> Callable[[J, Context], T]:
    """Solve with the machine's quicker emulation in doubles, if any. After an error, use the full one."""

    def solving(job: J, context: Context) -> T:
        if twin := context.machine.in_doubles:
            report = Report()
            with twin.running():
                result = solve(job, context._replace(machine=twin, report=report))
            if not report.errors:
                for warning in report.of("warning"):
                    context.report.add(warning)
                return result
        return solve(job, context)

    return solving
