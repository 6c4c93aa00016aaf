"""Stand-ins for the routines that most sites had: clocks, tests for overflow, and plotters.

One is used only if the job has no routine of that name. To add one, give it a row in `STAND_INS`.
"""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from mrca.fortran.runtime.process import Argument, Process
from mrca.fortran.syntax.tree import Type
from mrca.machines.ibm_library import DIVIDE_CHECK, OVERFLOW, UNDERFLOW, Trouble
from mrca.machines.machine import Value

# These are refused by name, since any numbers but the site's own would give another listing.
RANDOM_NUMBERS = frozenset(
    "RAN RAND RANF RANSET RANGET RANDU RANDOM RANDN URAND DRAND IRAND RNDM FRANDN GGUB GGUBS GGUBFS".split()
)
_NO_FAULT = 2  # what OVERFL and DVCHK answer then
_CDC_CHARACTERS = 10


class StandIn(NamedTuple):
    """`arities` are the counts of arguments that it knows, or empty for any. `warning` follows its name."""

    run: Callable[[Process, Sequence[Argument]], Value]
    arities: tuple[int, ...] = ()
    is_also_function: bool = False
    warning: str = ""

    def fits(self, count: int, as_function: bool) -> bool:
        return (not self.arities or count in self.arities) and (self.is_also_function or not as_function)


def does_nothing(*_: object) -> None:
    """Stand in for a routine that leaves no trace in the listing, such as a plotter's."""


def _seconds(process: Process, arguments: Sequence[Argument]) -> Value:
    seconds = process.arithmetic.machine.nearest(round(time.process_time(), 3) if process.has_clock else 0)
    for argument in arguments:
        process.memory[argument.location.address] = seconds
    return seconds


def _calendar(layout: str, process: Process, arguments: Sequence[Argument]) -> Value:
    """Give a date or a time as eight characters. On the CDC they stand in the middle of a word."""
    text = time.strftime(layout)
    if not process.has_clock:
        text = "".join("0" if character.isdigit() else character for character in text)
    words = process.dialect.words
    if words.room(Type.REAL) == _CDC_CHARACTERS:
        text = text.center(_CDC_CHARACTERS)
    for argument in arguments:
        dummy = argument.received_as(argument.variable.type if argument.variable else Type.REAL)
        for address, word in zip(
            dummy.addresses_from(dummy.address), words.texts(text, dummy.type), strict=False
        ):
            process.store(dummy, address, word)
    return words.text(text, Type.DOUBLE)


def _indicator(answers: dict[Trouble, int], process: Process, arguments: Sequence[Argument]) -> None:
    """Tell which of these faults was the last to happen since the question was last asked."""
    last = process.monitor.take_last(answers.keys())
    process.memory[arguments[0].location.address] = answers[last] if last else _NO_FAULT


_PLOTTER = "PLOTS PLOT SYMBOL NUMBER AXIS LINE SCALE FACTOR NEWPEN WHERE"  # CalComp's basic routines
STAND_INS = {
    "SECOND": StandIn(_seconds, (0, 1), is_also_function=True),
    "DATE": StandIn(partial(_calendar, "%m/%d/%y"), (0, 1), is_also_function=True),
    "TIME": StandIn(partial(_calendar, "%H.%M.%S"), (0, 1), is_also_function=True),
    "CLOCK": StandIn(partial(_calendar, "%H.%M.%S"), (0, 1), is_also_function=True),
    "OVERFL": StandIn(partial(_indicator, {OVERFLOW: 1, UNDERFLOW: 3}), (1,)),
    "DVCHK": StandIn(partial(_indicator, {DIVIDE_CHECK: 1}), (1,)),
    "IOCHEC": StandIn(lambda *_: 0, (1,), is_also_function=True),  # no tape here has a parity error
    "ERRSET": StandIn(does_nothing, warning="does nothing, so faults are printed and counted as usual"),
    **dict.fromkeys(
        ("REMARK", "DISPLA"), StandIn(does_nothing, (1, 2))
    ),  # these wrote in CDC's log of the job
    **dict.fromkeys(
        _PLOTTER.split(),
        StandIn(does_nothing, warning="is not in the job; it is taken for a plotter's, and does nothing"),
    ),
}
