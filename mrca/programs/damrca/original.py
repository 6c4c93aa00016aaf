"""DA-MRCA's source, and the routines of the IBM 7030's library that it calls. Every clock reads zero."""

import math
from collections.abc import Sequence

from mrca.fortran.runtime.process import Argument, Process
from mrca.fortran.runtime.stand_ins import does_nothing
from mrca.fortran.syntax.tree import Type
from mrca.machines.machine import Value
from mrca.programs.source_runs import Original


def _end_with_the_cards(process: Process, _: Sequence[Argument]) -> None:
    """DA-MRCA has no last card: it reads problems until there are no more."""
    process.units.stops_after_last_card = True


def _seconds(process: Process, arguments: Sequence[Argument]) -> None:
    for argument in arguments:
        process.memory[argument.location.address] = 0


def _time_of_day(process: Process, arguments: Sequence[Argument]) -> None:
    for argument in arguments:
        process.memory[argument.location.address] = process.dialect.words.text("00:00:00", Type.REAL)


def _normal_distribution(process: Process, arguments: Sequence[Argument]) -> Value:
    deviate = sum(float(process.value_at(argument.location.address, Type.REAL)) for argument in arguments[:1])
    return process.arithmetic.machine.number(math.erfc(-deviate / math.sqrt(2)) / 2)


ORIGINAL = Original(
    "ibm-7030",
    lambda program: program.mentions("NNNSAV") or program.mentions("IVORGO"),
    library={
        **dict.fromkeys(("SETCLK", "SETIT"), does_nothing),
        "SETEOF": _end_with_the_cards,
        **dict.fromkeys(("TIME", "INTVL"), _seconds),
        "KLOK": _time_of_day,
        "FREQ": _normal_distribution,
    },
)
