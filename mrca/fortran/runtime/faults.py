"""What can stop a running program. The routine that is executing adds the statement's card."""

from mrca.foundation.diagnostics import DeckError, Place
from mrca.machines.faults import cause_of


class RunError(DeckError):
    """A fault with its card. `fault` is what was raised."""

    def __init__(self, place: Place, message: str, fault: Exception) -> None:
        super().__init__(place, message)
        self.fault = fault


class Fault(Exception):
    """Something that the program must not do."""


class LimitFault(Fault):
    """One of mrca's own limits has been reached."""


class BoundsFault(Fault):
    """An array is too small for what is put into it or taken from it."""


class BadStatement(Fault):
    """The run has come to a statement that could not be compiled."""


class EndOfFile(Fault):
    pass


class Stop(Exception):
    """The program has come to its end."""


def message_of(fault: Exception) -> str:
    if isinstance(fault, RecursionError):
        return "the calls nest too deeply"
    return cause_of(fault) if isinstance(fault, ArithmeticError) else str(fault)
