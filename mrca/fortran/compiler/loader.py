"""Load a routine with all that it calls: choose the routines, give them their storage, and compile them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import NoReturn

from mrca.fortran.compiler.expressions import Names
from mrca.fortran.compiler.statements import compile_routine, reporting
from mrca.fortran.runtime.process import Entry, Library, Procedure, Process, Subprogram
from mrca.fortran.runtime.storage import BYTES, LimitFault, Location, Stop, Variable
from mrca.fortran.syntax.routines import Routine
from mrca.fortran.syntax.statements import SourceError
from mrca.fortran.syntax.tree import Call, Declared, Scope, Type


def _exit(*_: object) -> NoReturn:
    raise Stop


def needed(routines: Mapping[str, Routine], first: str, library: Library) -> list[Routine]:
    """Return the first routine, those that it may call, and every BLOCK DATA.

    The library takes the place of a routine of the job that cannot be run, if it has one of that name.
    """

    owners = {entry.name.name: one for one in routines.values() for entry in one.entries} | dict(routines)

    def cannot_run(routine: Routine) -> bool:
        calls = {node.subroutine.name for node in routine.actions() if isinstance(node, Call)}
        return bool(routine.report.errors or calls - {*owners, *library, *routine.dummies, "EXIT"})

    found = [routines[first], *(routine for routine in routines.values() if routine.kind == "BLOCKDATA")]
    for routine in found:
        for name in sorted(routine.called & owners.keys()):
            if owners[name] not in found and not (name in library and cannot_run(owners[name])):
                found.append(owners[name])
    return found


def load(
    routines: Mapping[str, Routine], first: str, process: Process, library: Library
) -> Subprogram | None:
    """Return the first routine, ready to run; or None, if errors have been added to the process's report."""
    errors, parts = process.report.errors, needed(routines, first, library)
    if sign := next((routine.fortran_77 for routine in parts if routine.fortran_77), None):
        process.report.add(sign)  # its other errors would only say the same again
        return None
    for diagnostic in (diagnostic for routine in parts for diagnostic in routine.report.diagnostics):
        process.report.add(diagnostic)
    subprogram = compiled(parts, process, library) if process.report.errors == errors else None
    return subprogram if process.report.errors == errors else None


def compiled(parts: Sequence[Routine], process: Process, library: Library) -> Subprogram | None:
    """Return the first routine, unless its storage has errors. A bad statement faults if it is reached."""
    errors, pairs = process.report.errors, [(routine, Subprogram(routine.name, process)) for routine in parts]
    _lay_out(pairs, process)
    if process.report.errors > errors:
        return None
    procedures: dict[str, Procedure] = {"EXIT": _exit}
    procedures |= {name: partial(routine, process) for name, routine in library.items()}
    procedures |= {name: entry for _, subprogram in pairs for name, entry in subprogram.entries.items()}
    with process.arithmetic.machine.running():
        for routine, subprogram in pairs:
            compile_routine(Names(routine, subprogram, procedures))
    return pairs[0][1]


# Storage, as COMMON and EQUIVALENCE demand.


@dataclass(eq=False)
class _Block:
    """These variables lie at fixed distances, in bytes. Messages about them point at `declared`."""

    declared: Declared
    is_common: bool = False
    offsets: dict[Variable, int] = field(default_factory=dict)


def _lay_out(routines: Sequence[tuple[Routine, Subprogram]], process: Process) -> None:
    """Place the arrays, and what COMMON and EQUIVALENCE name. Other variables are placed when first used."""
    commons: dict[str, _Block] = {}
    blocks: list[_Block] = []
    for routine, subprogram in routines:
        layout = _RoutineLayout(routine, subprogram)
        for name, members in routine.scope.commons.items():
            layout.add_common(commons.setdefault(name, _Block(members[0], is_common=True)), members)
        blocks += layout.local_blocks()
    for block in (*commons.values(), *blocks):
        with reporting(block.declared.statement, process):
            _place(block, process)
    for routine, subprogram in routines:
        _find_overlaid_doubles(routine.scope, subprogram)
        try:
            _add_entries(routine, subprogram)
        except LimitFault as fault:
            process.report.error(routine.place, str(fault))


def _place(block: _Block, process: Process) -> None:
    first = min(block.offsets.values(), default=0)
    if first < 0 and block.is_common:
        raise SourceError("an EQUIVALENCE extends this COMMON block before its start")
    # The block is moved so that its largest type starts on a word.
    anchor = min(block.offsets, key=lambda variable: variable.type.per_word, default=None)
    first -= (first - block.offsets[anchor]) % BYTES if anchor else 0
    end = max((offset + variable.bytes for variable, offset in block.offsets.items()), default=0)
    start, low, high = process.allocate(-((first - end) // BYTES))
    for variable, offset in block.offsets.items():
        word, byte = divmod(offset - first, BYTES)
        if byte % variable.alignment:
            raise SourceError(f"an EQUIVALENCE makes {variable.name} start in the middle of a word")
        variable.place_at(Location(start + word, low, high), byte)


def _find_overlaid_doubles(scope: Scope, subprogram: Subprogram) -> None:
    """Set `doubles` wherever an EQUIVALENCE overlays a double with a shorter type."""
    names = {member.name.name for group in scope.equivalences for member in group}
    variables = [variable for name, variable in subprogram.variables.items() if name in names]
    doubles = [variable for variable in variables if variable.type is Type.DOUBLE]
    for double, other in product(doubles, (variable for variable in variables if variable.type.words == 1)):
        per_word = other.type.per_word
        if other.address < double.end * per_word and double.address * per_word < other.end:
            double.doubles = (double.addresses(),)
            other.doubles += double.doubles


def _add_entries(routine: Routine, subprogram: Subprogram) -> None:
    """A function's entries share one value. An ENTRY without a list may be the heading by another name."""
    process, variables = subprogram.process, subprogram.variables
    if routine.entries[1:]:
        for dummy in (variables[name] for name in routine.dummies if not variables[name].shape):
            subprogram.kept[dummy] = process.allocate(dummy.type.words)
            dummy.place_at(subprogram.kept[dummy])
    shared = process.allocate(Type.DOUBLE_COMPLEX.words) if routine.kind == "FUNCTION" else None
    for own in routine.entries:
        node = routine.entries[0] if own.dummies is None and process.dialect.entry_shares_arguments else own
        dummies, name = [variables[name] for name in node.dummies or ()], node.name.name
        if shared and name not in variables:
            variables[name] = Variable(name, routine.scope.type_of(name))
            variables[name].place_at(shared._replace(high=shared.low + variables[name].words))
        if shared:
            variables.setdefault(own.name.name, variables[name])
        subprogram.entries[own.name.name] = Entry(
            own.name.name,
            subprogram,
            dummies,
            fewest_arguments=len(own.dummies or ()),
            returns=node.returns,
            result=variables[name] if shared else None,
            assigned=routine.assigned,
        )


class _RoutineLayout:
    def __init__(self, routine: Routine, subprogram: Subprogram) -> None:
        self.scope, self.variables, self.process = routine.scope, subprogram.variables, subprogram.process
        self.blocks: dict[Variable, _Block] = {}
        for name in routine.dummies:
            shape = (
                (1,) * len(self.scope.arrays[name].name.arguments or ()) if name in self.scope.arrays else ()
            )
            self.variables[name] = Variable(name, self.scope.type_of(name), shape, is_dummy=True)

    def _variable(self, declared: Declared) -> Variable:
        name = declared.name.name
        if name not in self.variables:
            self.variables[name] = Variable(name, self.scope.type_of(name), self._shape(name))
        if self.variables[name].is_dummy:
            raise SourceError(f"{name} is an argument, so it cannot share storage", declared.name.span)
        return self.variables[name]

    def _shape(self, name: str) -> tuple[int, ...]:
        if not (declared := self.scope.arrays.get(name)):
            return ()
        with reporting(declared.statement, self.process):
            if min(shape := self.scope.shape_of(name)) < 1:
                raise SourceError(f"a bound of {name} is less than 1", declared.name.span)
            return shape
        return (1,) * len(declared.name.arguments or ())

    def add_common(self, block: _Block, members: list[Declared]) -> None:
        offset = 0
        for member in members:
            with reporting(member.statement, self.process):
                if (variable := self._variable(member)) in self.blocks:
                    raise SourceError(f"{variable.name} is in COMMON already", member.name.span)
                offset += -offset % variable.alignment
                block.offsets[variable], self.blocks[variable] = offset, block
                offset += variable.bytes

    def local_blocks(self) -> list[_Block]:
        for name, declared in self.scope.arrays.items():
            if name not in self.variables:
                self._block_of(declared)
        for first, *others in self.scope.equivalences:
            with reporting(first.statement, self.process):
                for other in others:
                    self._join(first, other)
        return [block for block in dict.fromkeys(self.blocks.values()) if not block.is_common]

    def _block_of(self, declared: Declared) -> tuple[_Block, Variable]:
        variable = self._variable(declared)
        return self.blocks.setdefault(variable, _Block(declared, offsets={variable: 0})), variable

    def _position(self, declared: Declared) -> tuple[_Block, int]:
        block, variable = self._block_of(declared)
        return block, block.offsets[variable] + _offset(declared, variable, self.scope)

    def _join(self, first: Declared, second: Declared) -> None:
        positions = sorted(map(self._position, (first, second)), key=lambda pair: not pair[0].is_common)
        (kept, here), (moved, there) = positions
        if (here != there) if kept is moved else moved.is_common:
            raise SourceError("this contradicts a COMMON or another EQUIVALENCE", second.name.span)
        if kept is moved:
            return
        for variable, offset in moved.offsets.items():
            kept.offsets[variable], self.blocks[variable] = offset + here - there, kept


def _offset(declared: Declared, variable: Variable, scope: Scope) -> int:
    """Return an element's distance in bytes. In an EQUIVALENCE, one subscript will do for any array."""
    subscripts = list(map(scope.whole, declared.name.arguments or ()))
    if len(subscripts) > max(1, len(variable.shape)):
        raise SourceError(f"these subscripts do not fit {variable.declaration}", declared.name.span)
    return variable.bytes // variable.count * variable.index_of(subscripts)
