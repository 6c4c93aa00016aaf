"""The files that a program reads and writes. All of them are in memory, and no file on disk is changed."""

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import islice
from typing import NamedTuple, TypeAlias

from mrca.cards.deck import Deck
from mrca.cards.namelist import Namelist
from mrca.cards.options import PRINTER, READER
from mrca.fortran.runtime.storage import EndOfFile, Fault, LimitFault
from mrca.foundation import limits
from mrca.foundation.diagnostics import Place, Report, counted
from mrca.machines.machine import Value
from mrca.printer.carriage import trimmed
from mrca.printer.listing import Block, Mark

# A card or line, the words of an unformatted record, or None for the mark that ENDFILE writes.
_UnitRecord: TypeAlias = str | list[Value] | None
_HIGHEST_UNIT = 99
_DEVICES = {READER: "reader", PRINTER: "printer"}


class OutputLine(NamedTuple):
    text: str
    marks: list[Mark]


class Unit:
    """A sequential file. Its first `punched` records are cards of its deck that no WRITE has replaced.

    `unread_writing` is the last WRITE with a FORMAT, if nothing has been read since. `last_group` is where
    the last NAMELIST group that was read starts.

    The reader and the punch have no `number`. A unit `was_read_empty` if a READ found it without a file.

    A file ends with a mark, even if no ENDFILE wrote one. That mark is not among the `records`, so
    `_is_past_end` says that a READ has gone over it.
    """

    def __init__(
        self, name: str, report: Report, deck: Deck | None = None, number: int | None = None
    ) -> None:
        self.name, self.deck, self.number, self._report = name, deck, number, report
        self.records: list[_UnitRecord] = list(deck.whole_cards) if deck else []
        self.position, self.punched, self.furthest = 0, len(self.records), 0
        self.at_end = self._is_past_end = self.was_read_empty = False
        self.unread_writing: Place | None = None
        self.last_group: Place | None = None

    @cached_property
    def namelist(self) -> Namelist:
        if self.deck is None or self.punched < len(self.records):
            raise Fault("a NAMELIST can be read only from the job's data or a --unit file")
        return Namelist(self.deck, self._report, with_truths=True)

    @property
    def why_empty(self) -> str:
        reason = f"nothing has been written on {self.name}"
        if self.number is None:
            return reason
        return (
            f"{reason}; name its file with --unit {self.number}=FILE, or give --device {self.number}=reader"
        )

    def move_to(self, position: int) -> None:
        self.position, self.furthest = position, max(self.furthest, position)
        self._is_past_end = False

    def backspace(self) -> None:
        self.move_to(self.position if self._is_past_end else max(0, self.position - 1))

    def ended(self, at_written_mark: bool = False) -> EndOfFile:
        self.at_end, self._is_past_end = True, not at_written_mark
        if self.deck or self.records:
            return EndOfFile(f"this READ finds no more data on {self.name}")
        self.was_read_empty = True
        return EndOfFile(self.why_empty)

    def read(self) -> str | list[Value]:
        self.at_end, self.unread_writing = False, None
        if self.position >= len(self.records):
            raise self.ended()
        self.move_to(self.position + 1)
        if (record := self.records[self.position - 1]) is None:
            raise self.ended(at_written_mark=True)
        return record

    def pass_final_blank_lines(self) -> None:
        """Drop the blank lines that an editor leaves at the end of a file.

        Blank lines before a control card were meant as cards, so they are kept.
        """
        deck, position = self.deck, self.position
        if not deck or position >= self.punched or self.records[position] != "":
            return
        if not any(islice(deck.lines, deck.first_line - 1 + position, None)):
            message = (
                "these blank lines are taken as the end of the file, for which the READ tests, not as cards"
            )
            self._report.warn(deck.place(position), message)
            del self.records[position : self.punched]
            self.punched = position

    def last_card(self) -> Place | None:
        """Return the card that has just been read, unless the program wrote that record itself."""
        if self.deck is None or not 0 < self.position <= self.punched:
            return None
        return self.deck.place(self.position - 1, "data card")

    def write(self, record: _UnitRecord) -> None:
        if self.deck and self.number is None and self.position < self.punched:
            message = "the program writes on the card reader's unit, so the cards from here on are lost"
            self._report.warn(self.deck.place(self.position), f"{message}; see --device if it is a tape")
        self.punched = min(self.punched, self.position)
        self.records[self.position :] = [record]
        self.position, self._is_past_end = self.position + 1, False


class Units:
    """All the files of one run, and what it has printed.

    `given` opens the file that --unit names for a number, if any. `devices` says which numbers the job has
    assigned to a device such as the "reader" or the "printer", besides the usual 5 and 6.
    """

    def __init__(
        self, data: Deck, given: Callable[[int], Deck | None], devices: Mapping[int, str], report: Report
    ) -> None:
        self._given, self._devices, self._report = given, _DEVICES | dict(devices), report
        self.reader = Unit("the job's cards", report, data)
        self._units: dict[int | str, Unit | None] = {"reader": self.reader, "printer": None}
        self.stops_after_last_card = False  # if set, a READ past the last card ends the run without an error
        self.last_read: Unit | None = None
        self.printed: list[Block] = []
        self._lines = self._characters = 0

    def unit(self, key: int | str) -> Unit | None:
        """Return the unit of this number or name, or None if it is the printer."""
        if key not in self._units:
            if isinstance(key, int) and not 0 <= key <= _HIGHEST_UNIT:
                raise Fault(f"there is no unit {key}; the units are 0 to {_HIGHEST_UNIT}")
            device = key if isinstance(key, str) else self._devices.get(key, "")
            if isinstance(key, int) and device != "printer" and (deck := self._given(key)):
                self._units[key] = Unit(f"unit {key}", self._report, deck, key)
            elif device in ("reader", "printer"):
                self._units[key] = self._units[device]
            elif isinstance(key, int):
                self._units[key] = Unit(f"unit {key}", self._report, number=key)
            else:
                self._units[key] = Unit(f"the {key}", self._report)
        return self._units[key]

    def count_written(self, characters: int) -> None:
        self._characters += characters + 1
        if self._characters > limits.WRITTEN_CHARACTERS:
            raise LimitFault(f"the program has written the limit of {limits.WRITTEN_CHARACTERS:,} characters")

    def print(self, line: OutputLine, controls: Mapping[str, str]) -> None:
        self._lines += 1
        if self._lines > limits.PRINTED_LINES:
            raise LimitFault(f"the program has printed the limit of {limits.PRINTED_LINES:,} lines")
        *empty_lines, control = list(controls.get(line.text[:1], line.text[:1]) or " ")
        self.printed += map(Block, empty_lines)
        if control == "+" and not self.printed:
            control = " "
        self.printed.append(Block(trimmed([control + line.text[1:]]), lambda: line.marks, is_own=True))

    def take_printed(self) -> list[Block]:
        printed, self.printed = self.printed, []
        return printed

    def warn_of_lost_output(self) -> None:
        for unit in dict.fromkeys(filter(None, self._units.values())):
            if unit.unread_writing:
                lines = counted(sum(isinstance(record, str) for record in unit.records), "line")
                message = f"what is written on {unit.name} ({lines}) is never read, and is not in the listing"
                if unit.number is not None and not unit.deck:
                    message += f"; --device {unit.number}=printer prints it"
                self._report.warn(unit.unread_writing, message)

    def warn_of_unread_cards(self) -> None:
        reader = self.reader
        unread = (k for k in range(reader.furthest, reader.punched) if reader.records[k])
        if reader.deck and (first := next(unread, None)) is not None:
            message = "the program has ended, and not read the cards from here on"
            empty = (unit for unit in self._units.values() if unit and unit.was_read_empty)
            if unit := next(empty, None):
                message += f"; {unit.why_empty}"
            self._report.warn(reader.deck.place(first), message)
