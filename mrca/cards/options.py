"""What a user can say about a deck, on the command line or on its leading *MRCA cards."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

FORTRAN_MACHINES = ("ibm-7030", "cdc-6400", "univac-1108", "ibm-360")
MACHINES = ("original", "ieee", "precise", *FORTRAN_MACHINES)
NO_LIMITS_HINT = "--no-limits lifts this bound"


@dataclass(frozen=True)
class Options:
    program: str | None = None
    machine: str | None = None
    units: Mapping[int, str] = field(default_factory=dict)
    equations: Mapping[int, str] = field(default_factory=dict)
    no_limits: bool = False
    clock: bool = False
    data_dir: str | None = None
    member: str | None = None
    record_length: int | None = None
    # A run of the job's own source sets these two, not the user. `settled`: the built-in program is to run.
    # `whole_source`: the source is complete, so its DIMENSION cards replace that program's bounds.
    settled: bool = False
    whole_source: bool = False

    @property
    def lifts_bounds(self) -> bool:
        return self.no_limits or self.whole_source

    def machine_or(self, own: str) -> str:
        """Name the chosen machine, or else the program's own."""
        return self.machine if self.machine and self.machine != "original" else own

    def over(self, weaker: "Options") -> "Options":
        return replace(
            self,
            program=self.program or weaker.program,
            machine=self.machine or weaker.machine,
            units={**weaker.units, **self.units},
            equations={**weaker.equations, **self.equations},
            no_limits=self.no_limits or weaker.no_limits,
            settled=self.settled or weaker.settled,
            whole_source=self.whole_source or weaker.whole_source,
        )


def numbered(setting: str) -> tuple[int, str]:
    """Split `5=tape.dat` or `6=THETA(1)*X(I,J1)`."""
    number, _, value = setting.partition("=")
    number = number.strip()
    if not (number.isascii() and number.isdigit() and len(number) < 3 and value.strip()):
        raise ValueError(f'"{setting}" is not of the form NUMBER=VALUE')
    return int(number), value
