"""A job's source as routines. A fault stays with its routine, so the others can still be used."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from mrca.formats import Format, FormatError
from mrca.fortran.syntax import tree
from mrca.fortran.syntax.actions import action, entry, is_assignment, starts_action
from mrca.fortran.syntax.declarations import TYPES, declare, starts_declaration, with_length
from mrca.fortran.syntax.expressions import Scanner
from mrca.fortran.syntax.statements import (
    FORMAT_KEYWORD,
    LITERAL,
    NAME,
    Fortran77Error,
    SourceError,
    Statement,
    card_groups,
    statement_on,
)
from mrca.fortran.syntax.tree import Scope
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place, Report

MAIN = "the main program"
_HEADING = re.compile(
    rf"PROGRAM[A-Z]|SUBROUTINE|BLOCKDATA|(?:(?:{'|'.join(TYPES)})(?:\*[0-9]+)?)?"
    rf"FUNCTION{NAME}(?:\*[0-9]+)?\((?![0-9])"
)
_TAPE = re.compile(r"TAPE([0-9]{1,2})=(INPUT|OUTPUT)")


@dataclass(eq=False)
class Routine:
    """`kind` is PROGRAM, SUBROUTINE, FUNCTION or BLOCKDATA. `report` has its errors and warnings.

    `devices` has the units that a CDC PROGRAM card makes the "reader" or the "printer". `entries` has
    the heading of a subroutine or a function, and then each ENTRY. `fortran_77` names the first sign of that
    language.
    """

    place: Place
    kind: str = "PROGRAM"
    name: str = MAIN
    entries: list[tree.Entry] = field(default_factory=list)
    scope: Scope = field(default_factory=Scope)
    body: list[tuple[Statement, tree.Action]] = field(default_factory=list)
    formats: dict[int, Format] = field(default_factory=dict)
    devices: dict[int, str] = field(default_factory=dict)
    report: Report = field(default_factory=Report)
    labels: set[int] = field(default_factory=set)
    fortran_77: Diagnostic | None = None

    @property
    def dummies(self) -> list[str]:
        """The dummy arguments of all its entries."""
        return list(dict.fromkeys(name for one in self.entries for name in one.dummies or ()))

    def actions(self) -> Iterator[tree.Action]:
        """Yield the routine's actions. For a logical IF, yield the action that it guards."""
        for _, node in self.body:
            yield node.action if isinstance(node, tree.LogicalIf) else node

    @cached_property
    def called(self) -> set[str]:
        """These names are called, or passed on as EXTERNAL. Some may be statement functions."""
        calls = {node.subroutine.name for node in self.actions() if isinstance(node, tree.Call)}
        functions = {
            name.name for _, node in self.body for name in tree.names_in(node) if name.arguments is not None
        }
        return (calls | functions | self.scope.externals) - set(self.scope.arrays) - set(self.dummies)

    @cached_property
    def assigned(self) -> set[str]:
        """These names stand on the left of an assignment."""
        return {node.target.name for node in self.actions() if isinstance(node, tree.Assignment)}

    def mentions(self, name: str) -> bool:
        return any(found.name == name for _, node in self.body for found in tree.names_in(node))

    @property
    def is_empty(self) -> bool:
        return all(isinstance(node, tree.Keyword) for node in self.actions())

    @property
    def writes(self) -> bool:
        return any(
            not node.reads and node.format and not isinstance(node.unit, tree.InStorage)
            for node in self.actions()
            if isinstance(node, tree.Transfer)
        )


@dataclass(frozen=True)
class Source:
    """`routines` has the last routine of each name, since a later compilation replaced an earlier one."""

    routines: dict[str, Routine]
    remarks: list[Diagnostic]


def read_source(compilations: Iterable[list[Place]]) -> Source:
    routines: dict[str, Routine] = {}
    report = Report()
    for routine in (routine for cards in compilations for routine in _routines(cards)):
        if earlier := routines.get(routine.name):
            message = f"{routine.name} is given again, and replaces that at card {earlier.place.card}"
            report.warn(routine.place, message)
        routines[routine.name] = routine
    return Source(routines, list(report.diagnostics))


def _routines(cards: list[Place]) -> Iterator[Routine]:
    routine: Routine | None = None
    for group in card_groups(cards):
        is_first = routine is None
        routine = routine or Routine(group[0])
        try:
            statement = statement_on(group, routine.report)
            if not is_first and _is_heading(statement) and not statement.text.startswith(tuple(TYPES)):
                yield _without_end(routine)
                routine, is_first = Routine(group[0]), True
            parts = _split_at_dollars(statement)
            for part in parts:
                _take(part, routine, is_first and part is parts[0])
        except DeckError as error:
            routine.report.add(error.diagnostic)
            continue
        if parts[-1].text == "END":
            yield routine
            routine = None
    if routine:
        yield _without_end(routine)


def _split_at_dollars(statement: Statement) -> list[Statement]:
    """CDC put $ between statements. If what it separates are no statements, it is IBM's letter."""
    marks = [at for at, character in enumerate(statement.text) if character == "$"]
    if not marks:
        return [statement]
    parts = [statement.part(before + 1, end) for before, end in pairwise([-1, *marks, len(statement.text)])]
    are_statements = all(
        part.text.count("(") == part.text.count(")")
        and (starts_action(Scanner(part)) or starts_declaration(Scanner(part)))
        for part in parts
    )
    return parts if are_statements else [statement]


def _without_end(routine: Routine) -> Routine:
    routine.report.error(routine.place, f"{routine.name} starts here, and has no END card")
    return routine


def _is_heading(statement: Statement) -> bool:
    return bool(_HEADING.match(statement.text)) and not is_assignment(Scanner(statement))


def _take(statement: Statement, routine: Routine, is_first: bool) -> None:
    if statement.label and statement.label in routine.labels:
        raise DeckError(statement.cards[0].at(1, 5), f"the label {statement.label} has been used already")
    routine.labels.add(statement.label)
    scanner = Scanner(statement)
    try:
        if statement.text == FORMAT_KEYWORD + LITERAL:
            routine.formats[statement.label] = _format(statement)
        elif statement.text in ("END", ""):
            routine.body.append((statement, tree.Keyword(statement.text or "CONTINUE")))
        else:
            if is_first and _is_heading(statement):
                _heading(scanner, routine)
            elif not declare(scanner, routine.scope):
                node = action(scanner)
                scanner.expect_end()
                if isinstance(node, tree.Entry):
                    _add_entry(node, routine)
                routine.body.append((statement, node))
            scanner.expect_end()
    except SourceError as fault:
        routine.body.append((statement, tree.Unreadable(str(fault))))
        if not isinstance(fault, Fortran77Error):
            raise statement.error(fault) from None
        error = DeckError(statement.cards[0], str(fault))
        routine.fortran_77 = routine.fortran_77 or error.diagnostic
        raise error from None


def _add_entry(node: tree.Entry, routine: Routine) -> None:
    if not routine.entries:
        raise SourceError("only a subroutine or a function can have an ENTRY")
    if any(node.name.name == other.name.name for other in routine.entries):
        raise SourceError(f"{node.name.name} is an entry of this routine already", node.name.span)
    routine.entries.append(node)


def _format(statement: Statement) -> Format:
    text, start = statement.literals.get(len(FORMAT_KEYWORD), ""), statement.offsets[-1]
    try:
        parsed = Format(text, "program")
        if (rest := text[parsed.length :].lstrip()) and rest[0] != "!":
            raise FormatError("this follows its closing parenthesis", len(text) - len(rest))
    except FormatError as error:
        at = start + (error.offset or 0)
        raise DeckError(statement.punched_place(at, at), f"bad FORMAT: {error}") from None
    return parsed


def _heading(scanner: Scanner, routine: Routine) -> None:
    keyword = scanner.accept(*TYPES)
    kind = with_length(scanner, TYPES[keyword]) if keyword else None
    routine.kind = scanner.accept("PROGRAM", "SUBROUTINE", "FUNCTION", "BLOCKDATA")
    if routine.kind in ("PROGRAM", "BLOCKDATA"):
        if routine.kind == "BLOCKDATA":
            routine.name = f"the BLOCK DATA at card {routine.place.card}"
        files = _TAPE.findall(scanner.text)
        routine.devices = {int(unit): "reader" if file == "INPUT" else "printer" for unit, file in files}
        scanner.at = len(scanner.text)
        return
    name = scanner.name()
    routine.name = name.name
    if kind:
        routine.scope.types[routine.name] = with_length(scanner, kind)
    routine.entries.append(entry(scanner, name))
