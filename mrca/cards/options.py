"""What a user can say about a deck, on the command line or on its leading *MRCA cards."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mrca.foundation.diagnostics import DeckError, Place

FORTRAN_MACHINES = ("ibm-7030", "cdc-6400", "univac-1108", "ibm-360")
MACHINES = ("original", "ieee", "precise", *FORTRAN_MACHINES)
DEVICES = ("reader", "printer", "scratch")
READER, PRINTER = 5, 6  # the usual units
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
    devices: Mapping[int, str] = field(default_factory=dict)
    # These two are set by `execution.sources`, not by the user. `settled` says that the built-in program
    # has been chosen over the job's source. `whole_source` says that the source is complete, so that its
    # DIMENSION cards replace the built-in program's bounds.
    settled: bool = False
    whole_source: bool = False
    # Nor are these two, which lower the limit on a FORTRAN program's work. `rerun_operations` is the limit
    # of a run that repeats an earlier one with a change.
    in_batch: bool = False
    rerun_operations: int | None = None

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
            units={**_without(weaker.units, self.devices), **self.units},
            devices={**_without(weaker.devices, self.units), **self.devices},
            equations={**weaker.equations, **self.equations},
            no_limits=self.no_limits or weaker.no_limits,
            settled=self.settled or weaker.settled,
            whole_source=self.whole_source or weaker.whole_source,
        )


def _without(settings: Mapping[int, str], others: Mapping[int, str]) -> dict[int, str]:
    return {number: value for number, value in settings.items() if number not in others}


def device_named(name: str) -> str:
    if (device := name.strip().lower()) not in DEVICES:
        raise ValueError(f'"{name}" is not a device: choose from {", ".join(DEVICES)}')
    return device


def numbered(setting: str) -> tuple[int, str]:
    """Split `5=tape.dat` or `6=THETA(1)*X(I,J1)`."""
    number, _, value = setting.partition("=")
    number = number.strip()
    if not (number.isascii() and number.isdigit() and len(number) < 3 and value.strip()):
        raise ValueError(f'"{setting}" is not of the form NUMBER=VALUE')
    return int(number), value


# Leading *MRCA cards, which let a deck carry its own options.

_WORD = re.compile(r"""(?:[^\s'"]|'[^']*'|"[^"]*")+|(['"])""")
_QUOTED = re.compile(r"""'([^']*)'|"([^"]*)\"""")
_SEQUENCE_NUMBER = re.compile(r"(.{70}  )(?:[\w ]{7}\d|[A-Z0-9][A-Z0-9 ]{0,7})\Z")


def is_directive(line: str) -> bool:
    return line[:6].upper() in ("*MRCA", "*MRCA ", "*MRCA\t")


def _inside(folder: str, name: str) -> str:
    path = os.path.join(folder, name)
    root = os.path.realpath(folder)
    if os.path.commonpath([root, os.path.realpath(path)]) != root:
        raise ValueError(f'"{name}" is outside the deck\'s folder; give it with --unit on the command line')
    if not os.path.exists(path) and os.path.isdir(root):
        # A trip through a card punch or a case-folding editor changes the name's case.
        twins = [entry for entry in os.listdir(root) if entry.lower() == name.lower()]
        if len(twins) == 1:
            return _inside(folder, twins[0]) if twins[0] != name else path
    return os.path.join(".", path) if path == "-" else path


def _with_setting(options: Options, flag: str, value: str, folder: str) -> Options:
    if flag == "--program":
        return replace(options, program=value.lower())
    if flag == "--machine":
        if value.lower() not in MACHINES:
            raise ValueError(f'"{value}" is not a machine: choose from {", ".join(MACHINES)}')
        return replace(options, machine=value.lower())
    number, text = numbered(value)
    if flag == "--device":
        return replace(options, devices={**options.devices, number: device_named(text)})
    if flag == "--unit":
        return replace(options, units={**options.units, number: _inside(folder, text)})
    return replace(options, equations={**options.equations, number: text})


def read_directive(place: Place, folder: str, options: Options) -> Options:
    """Return `options` with the settings of one *MRCA card added."""
    numbered_card = _SEQUENCE_NUMBER.match(place.text)
    words = _WORD.finditer(numbered_card[1] if numbered_card else place.text, 5)
    for word in words:
        flag, equals, value = word[0].partition("=")
        flag = flag.lower()
        try:
            if flag == "--no-limits" and not equals:
                options = replace(options, no_limits=True)
                continue
            if flag not in ("--program", "--machine", "--unit", "--device", "--equation"):
                raise ValueError(
                    "only --program, --machine, --equation, --unit, --device and --no-limits may stand here"
                )
            if not equals:
                if (following := next(words, None)) is None:
                    raise ValueError(f"{flag} needs a value")
                word, value = following, following[0]
            if word[1]:
                raise ValueError("the quotation mark is not closed")
            options = _with_setting(options, flag, _QUOTED.sub(lambda m: m[1] or m[2] or "", value), folder)
        except ValueError as error:
            raise DeckError(place.at(word.start() + 1, word.end()), str(error)) from None
    return options
