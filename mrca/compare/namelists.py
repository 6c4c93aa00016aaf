"""Find the NAMELIST groups in a printout. Each site laid them out in its own way, so only values count."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mrca.compare.printout import Line, Printout

# A group starts with $ or, on an IBM machine, with &. Plain text has + for that.
_OPENING = re.compile(r"\s*[$+] ?(?!END\b)([A-Z][A-Z0-9]*)")
_CLOSING = re.compile(r"[$+] ?END\b|[$/]\s*\Z")
_ITEM = re.compile(
    r"(?P<name>[A-Z][A-Z0-9]*) *(?:\((?P<subscripts>[0-9, ]{1,20})\))? *="
    r"|(?:(?P<repeat>[0-9]{1,4})\*)?(?P<value>[^\s,]+(?:(?<=[0-9][ED]) [0-9]+)?)"
)
_TRUTH = re.compile(r"\.?([TF])(?:RUE|ALSE)?\.?")


class PrintedGroup(NamedTuple):
    """`values` has, for each variable, its values with the indices of their lines."""

    name: str
    lines: range
    values: dict[str, list[tuple[str, int]]]


def _variable(item: re.Match[str], group: PrintedGroup) -> str:
    """Return the name of an assignment. An element that does not come in its turn keeps its subscripts."""
    name, subscripts = item["name"], [int(k) for k in re.findall("[0-9]+", item["subscripts"] or "1")]
    before = len(group.values.get(name, ()))
    if len(subscripts) == 1:
        is_next = subscripts == [before + 1]
    else:  # the array's bounds are not known, so only the first element and the first subscript are checked
        is_next = (set(subscripts) == {1}) == (not before) and subscripts[:1] <= [before + 1]
    return name if is_next else f"{name}({','.join(map(str, subscripts))})"


def groups_in(printout: Printout) -> Iterator[PrintedGroup]:
    group, variable = None, ""
    for index, text in enumerate(printout.texts):
        if opening := _OPENING.match(text):
            group, variable, text = (
                PrintedGroup(opening[1], range(index, index), {}),
                "",
                text[opening.end() :],
            )
        if group is None:
            continue
        closing = _CLOSING.search(text)
        for item in _ITEM.finditer(text[: closing.start()] if closing else text):
            variable = _variable(item, group) if item["name"] else variable
            values = group.values.setdefault(variable, [])
            if value := item["value"]:
                truth = _TRUTH.fullmatch(value)
                values += [(truth[1] if truth else value, index)] * int(item["repeat"] or 1)
        if "" in group.values:
            group = None  # a value without a name, so this is no NAMELIST
        elif closing:
            yield group._replace(lines=range(group.lines.start, index + 1))
            group = None


def _laid_out(group: PrintedGroup, model: PrintedGroup, ours: Printout, theirs: Printout) -> Iterator[Line]:
    """Yield their group in the order of ours, and with as many values to a line."""
    yield theirs.lines[group.lines[0]]._replace(text=ours.texts[model.lines[0]])
    for variable in {**model.values, **group.values}:
        values = group.values.get(variable, [])
        our_lines = [index for _, index in model.values.get(variable, [])]
        count = our_lines.count(our_lines[0]) if our_lines else len(values) or 1
        for first in range(0, len(values), count):
            name = "" if first else f"{variable} ="
            text = "".join(f" {value}," for value, _ in values[first : first + count])
            yield theirs.lines[values[first][1]]._replace(text=name + text)
    yield theirs.lines[group.lines[-1]]._replace(text=ours.texts[model.lines[-1]])


def with_our_layout(ours: Printout, our_groups: list[PrintedGroup], theirs: Printout) -> Printout:
    """Return the printout with its groups laid out as ours are, or the very same object if none needs it.

    New lines no longer fit the ink, so a scan's group is left alone if it has as many lines as ours.
    """
    models = {group.name: group for group in our_groups}
    if not models:
        return theirs
    lines, done = list[Line](), 0
    for group in groups_in(theirs):
        model = models.get(group.name)
        if model and not (theirs.paper and len(group.lines) == len(model.lines)):
            lines += [*theirs.lines[done : group.lines.start], *_laid_out(group, model, ours, theirs)]
            done = group.lines.stop
    return Printout([*lines, *theirs.lines[done:]]) if done else theirs
