"""READ and WRITE of a NAMELIST group."""

from collections.abc import Mapping

from mrca.cards.namelist import Namelist, NamelistAssignment
from mrca.cards.namelist import NamelistItem as Punched
from mrca.formats import Edit
from mrca.fortran.runtime.formatted import FIELD_COST, BadDataError, Item, mark_of, spelled, write_line
from mrca.fortran.runtime.process import Datum, Process
from mrca.fortran.runtime.storage import BoundsFault, Fault, RunError, Variable, message_of
from mrca.fortran.runtime.units import OutputLine, Unit
from mrca.fortran.syntax.tree import Type
from mrca.foundation.decimals import compose
from mrca.foundation.diagnostics import Place

_EDITS = {Type.REAL: Edit("E", 18, 8, 0), Type.DOUBLE: Edit("D", 27, 17, 0)}
_OTHER_EDIT = Edit("I", 18, 0, 0)
_VALUES_A_LINE, _NAME_WIDTH = 4, 10


def read_group(process: Process, unit: Unit, name: str, variables: Mapping[str, Variable]) -> None:
    unit.at_end = False
    if not (found := unit.namelist.next_group(name, unit.position)):
        raise unit.ended()
    group, following = found
    unit.move_to(following)
    unit.last_group = group.place
    for assignment in group.assignments or ():
        if assignment.name not in variables:
            message = f"{assignment.name} is an unknown name; the group {name} has {', '.join(variables)}"
            raise BadDataError(assignment.place, message)
        _assign(process, unit.namelist, variables[assignment.name], assignment)


def _out_of_bounds(place: Place, message: str) -> RunError:
    return RunError(place, message, BoundsFault())


def _assign(process: Process, namelist: Namelist, variable: Variable, assignment: NamelistAssignment) -> None:
    shape, subscripts = variable.shape, assignment.subscripts
    index = variable.index_of(subscripts)
    declared = f"the job declares {variable.declaration}" if shape else "it takes one"
    if len(subscripts) > len(shape) or not 0 <= index < variable.count:
        raise _out_of_bounds(assignment.place, f"these subscripts do not fit {variable.name}: {declared}")
    for item in assignment.items:
        process.spend(FIELD_COST + item.repeat)
        if item.number or item.truth is not None:
            place = namelist.place(item.span)
            addresses = variable.addresses()[index : index + item.repeat]
            if len(addresses) < item.repeat or addresses[-1] >= variable.high:
                raise _out_of_bounds(place, f"too many values for {variable.name}: {declared}")
            datum = _datum(process, item, variable, place)
            for address in addresses:
                process.store_datum(variable, address, datum)
        index += item.repeat


def _datum(process: Process, item: Punched, variable: Variable, place: Place) -> Datum:
    number = compose(*item.number) if item.number else None
    is_fraction = number is not None and variable.type is Type.INTEGER and number != int(number)
    if is_fraction or (number is None) != (variable.type is Type.LOGICAL):
        raise BadDataError(place, f"{variable.name} is {variable.type.value}, and cannot take this value")
    try:
        value = item.truth if number is None else process.arithmetic.constant(number, variable.type)
    except (Fault, ArithmeticError) as error:
        raise BadDataError(place, message_of(error)) from None
    return Datum(value, number, place)


def write_group(
    process: Process, unit: Unit | None, name: str, variables: Mapping[str, Variable], place: Place
) -> None:
    process.report.note(place, "each site laid a NAMELIST out in its own way; this layout is mrca's")
    write_line(process, unit, OutputLine(f" ${name}", []), place)
    for variable in variables.values():
        addresses, edit = variable.addresses(), _EDITS.get(variable.type, _OTHER_EDIT)
        if addresses.stop > variable.high:
            raise BoundsFault(f"{variable.declaration} is larger than what was passed for it")
        for first in range(0, len(addresses), _VALUES_A_LINE):
            text, marks = ("" if first else f" {variable.name} =").ljust(_NAME_WIDTH), []
            for address in addresses[first : first + _VALUES_A_LINE]:
                process.spend(FIELD_COST)
                item = Item(variable, address)
                marks.append(
                    mark_of(process, item, place, len(text), edit.size, variable.type is Type.LOGICAL)
                )
                text += spelled(process, item, edit, 0) + ","
            write_line(process, unit, OutputLine(text, marks), place)
    write_line(process, unit, OutputLine(" $END", []), place)
