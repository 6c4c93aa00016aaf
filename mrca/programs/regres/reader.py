"""Read REGRES's problems from NAMELIST groups, unless the job has a driver that reads them (`original`).

The arrays have the bounds on the job's DIMENSION card, or else are taken as Z(N,LN) and YO(LN).
"""

from collections.abc import Iterable, Iterator
from functools import partial
from math import prod

from mrca.cards.hopper import Rows
from mrca.cards.namelist import Group, Namelist, NamelistAssignment, NamelistItem
from mrca.cards.options import NO_LIMITS_HINT
from mrca.cards.reading import Reading
from mrca.foundation import limits
from mrca.foundation.decimals import DecimalTable, compose, spelled
from mrca.foundation.diagnostics import DeckError, Place, Report, counted
from mrca.programs.recognition import program_in_source
from mrca.programs.regres.job import Dimensions, Job, too_many_terms

_COUNTS = ("N", "LN", "IP")
_NAMES = (*_COUNTS, "Z", "YO")
_Shape = tuple[int, ...]


def read(reading: Reading) -> Iterator[Job]:
    if reading.guessed and not program_in_source(reading.deck):
        reading.report.note(
            Place(reading.deck.name),
            "both REGRES programs take this input; running regres, not --program regres-cross",
        )
    if not reading.deck.has_fortran:
        return _groups(reading, None)
    from mrca.programs.regres import original  # a plain deck does not load the interpreter

    declared = original.dimensions_in_source(reading)
    jobs = original.problems(reading, partial(_groups_are_sound, reading, declared))
    return _groups(reading, declared) if jobs is None else iter(jobs)


def _groups_are_sound(reading: Reading, declared: Dimensions | None) -> bool:
    trial = Reading(reading.deck, reading.options, Report())
    return bool(list(_groups(trial, declared))) and not trial.report.errors


def _groups(reading: Reading, declared: Dimensions | None) -> Iterator[Job]:
    if not reading.deck.cards:
        reading.report.error(Place(reading.deck.name), "the job has no data cards")
        return
    namelist = Namelist(reading.deck, reading.report)
    reader = _GroupReader(reading, namelist, declared)
    for group in namelist.groups():
        try:
            job = None if group.assignments is None else reader.job(group, group.assignments)
        except DeckError as error:
            reading.report.add(error.diagnostic)
            job = None
        if job:
            yield job
        else:
            reader.memory.clear()


def _element(name: str, shape: _Shape, index: int) -> str:
    if len(shape) == 2:
        return f"{name}({index % shape[0] + 1},{index // shape[0] + 1})"
    return f"{name}({index + 1})" if shape else name


class _GroupReader:
    """Makes a problem of each group. As in FORTRAN, what a group omits keeps its earlier value."""

    def __init__(self, reading: Reading, namelist: Namelist, declared: Dimensions | None) -> None:
        self.reading, self.namelist = reading, namelist
        self.memory: dict[str, tuple[_Shape, dict[int, NamelistItem]]] = {}
        self.declared = declared
        self.shown: dict[int, list[str]] = {}

    def job(self, group: Group, assignments: list[NamelistAssignment]) -> Job:
        if group.name not in ("NAM1", "NAMI"):
            raise DeckError(group.place, f"the group is named {group.name}, but REGRES reads NAM1 or NAMI")
        for assignment in assignments:
            if assignment.name not in _NAMES:
                hint = " (with the letter O)" if assignment.name == "Y0" else ""
                message = f"{assignment.name} is an unknown name; the names are Z, YO{hint}, LN, N and IP"
                raise DeckError(assignment.place, message)
        try:
            variables, count, degree = (self.count(name, group, assignments) for name in _COUNTS)
            shape, stride = self.shape_of_z(variables, count, group)
            used = (point * stride + k for point in range(count) for k in range(variables))
            z = self.values("Z", shape, used, (variables, count), group, assignments)
            y = self.values("YO", (count,), range(count), (count,), group, assignments)
            self.check_surplus(variables, count, stride, assignments)
        finally:
            self.trace()
        cross_products = self.reading.options.program == "regres-cross"
        if objection := too_many_terms(variables, degree, cross_products):
            raise DeckError(group.place, objection)
        rows = [(y[k], *z[k * variables : (k + 1) * variables]) for k in range(count)]
        numbers = [item.number for row in rows for item in row if item.number]

        def field_of(row: int, column: int) -> Place:
            return self.namelist.place(rows[row][column].span, f"observation {row + 1}")

        points = Rows(DecimalTable.of_pairs(numbers, variables + 1), lambda row: field_of(row, 1), field_of)
        sources = {name: self.namelist.place(self.memory[name][1][0].span) for name in _COUNTS}
        return Job(group.place.named("problem"), cross_products, variables, degree, points, sources)

    def count(self, name: str, group: Group, assignments: list[NamelistAssignment]) -> int:
        (item,) = self.values(name, (), [0], (), group, assignments)
        value = compose(*item.number or (0, 0))
        if not 1 <= value <= limits.NAMELIST_VALUES or value % 1:
            message = (
                f"{name} is {spelled(value)}, but must be a whole number from 1 to {limits.NAMELIST_VALUES:,}"
            )
            raise DeckError(self.namelist.place(item.span), message)
        return int(value)

    def shape_of_z(self, variables: int, count: int, group: Group) -> tuple[_Shape, int]:
        """Return the shape by which Z is filled, and how far apart the subroutine takes its points to be."""
        if self.declared:
            rows, columns, stride = self.declared
            if variables <= rows and count <= columns:
                return (rows, columns), stride or variables
            if not self.reading.options.no_limits:
                declared = f"the job's DIMENSION card declares Z({rows},{columns})"
                raise DeckError(
                    group.place, f"N={variables} and LN={count}, but {declared}; {NO_LIMITS_HINT}"
                )
        return (variables, count), variables

    def check_surplus(
        self, variables: int, count: int, stride: int, assignments: list[NamelistAssignment]
    ) -> None:
        """Warn of values past the last point, which the original ignored. Refuse a surplus in every point."""
        given = {name: max(self.memory[name][1]) + 1 for name in ("Z", "YO")}
        for name, needed in (("Z", stride * count), ("YO", count)):
            own = [assignment for assignment in assignments if assignment.name == name]
            if not own or given[name] <= needed:
                continue
            rows, remainder = divmod(given["Z"], given["YO"])
            if name == "Z" and not self.declared and rows > variables and not remainder:
                raise DeckError(
                    own[0].place,
                    f"too many values for Z: {_needs((variables, count))}, but there are {rows} for each "
                    f"point; if the driver declared Z({rows},...), give the job with its DIMENSION card",
                )
            surplus = counted(given[name] - needed, "value")
            self.reading.report.warn(
                own[0].place, f"{name} has {surplus} past point LN={count}; the original ignored the surplus"
            )

    def values(
        self,
        name: str,
        shape: _Shape,
        used: Iterable[int],
        needed: _Shape,
        group: Group,
        assignments: list[NamelistAssignment],
    ) -> list[NamelistItem]:
        """Return the `used` elements of an array that is filled as `shape`. Messages quote `needed`."""
        own = [assignment for assignment in assignments if assignment.name == name]
        given: dict[int, NamelistItem] = {}
        for assignment in own:
            self.assign(assignment, shape, given)
        old_shape, old = self.memory.get(name, (None, {}))
        # Old values can be kept if only LN has changed, since a change of N moves every point in Z.
        may_keep = (
            old_shape is not None
            and old_shape[:-1] == shape[:-1]
            and all(assignment.subscripts for assignment in own)
        )
        if not own and not may_keep:
            raise DeckError(group.place, f"the group gives no {name}")
        known = old | given if may_keep else given
        indices = []
        for index in used:
            if index not in known:
                message = f"too few values: {name} has {len(known)}, but {_needs(needed)}"
                if shape != needed:
                    message += f", placed in the Z({shape[0]},{shape[1]}) of the job's DIMENSION card"
                place = own[0].place if own else group.place
                raise DeckError(place, f"{message}; {_element(name, shape, index)} is missing")
            indices.append(index)
        if any(index not in given for index in indices):
            what = f"the rest of {name}" if own else name
            self.reading.report.warn(group.place, f"{what} is not given, and is kept from the group before")
        else:
            known = given
        self.memory[name] = shape, known
        return [known[index] for index in indices]

    def assign(self, assignment: NamelistAssignment, shape: _Shape, given: dict[int, NamelistItem]) -> None:
        name, subscripts = assignment.name, assignment.subscripts or (1,) * len(shape)
        # Without a DIMENSION card, nothing says how many points there was room for.
        is_bounded = not shape or (self.declared is not None and shape == self.declared[:2])
        room = shape if is_bounded else (*shape[:-1], max(shape[-1], limits.NAMELIST_VALUES))
        if len(subscripts) != len(room) or not all(
            1 <= k <= n for k, n in zip(subscripts, room, strict=True)
        ):
            declared = f"{name}({','.join(map(str, shape))})" if shape else "a single number"
            raise DeckError(assignment.place, f"these subscripts do not fit {name}, which is {declared}")
        index = sum((k - 1) * prod(shape[:axis]) for axis, k in enumerate(subscripts))
        for item in assignment.items:
            if item.number:
                if index + item.repeat > prod(room):
                    bound = f"the job declares {name}({shape[0]},{shape[1]})" if shape[1:] else _needs(shape)
                    raise DeckError(self.namelist.place(item.span), f"too many values for {name}: {bound}")
                if not assignment.subscripts and index in given and given[index].number != item.number:
                    self.reading.report.warn(
                        assignment.place, f"{name} is given again; the later values count"
                    )
                given.update(dict.fromkeys(range(index, index + item.repeat), item))
                if self.reading.trace is not None:
                    value = (f"{item.repeat}*" if item.repeat > 1 else "") + spelled(compose(*item.number))
                    card = self.namelist.place(item.span).card or 0
                    self.shown.setdefault(card, []).append(f"{_element(name, shape, index)}={value}")
            index += item.repeat

    def trace(self) -> None:
        deck = self.reading.deck
        if self.reading.trace is not None:
            for card, fields in sorted(self.shown.items()):
                self.reading.trace.append((deck.place(card - deck.first_line, "NAMELIST"), fields))
        self.shown = {}


def _needs(shape: _Shape) -> str:
    if len(shape) == 2:
        return f"N={shape[0]} and LN={shape[1]} need {prod(shape)}"
    return f"LN={shape[0]} needs {shape[0]}" if shape else "it takes one"
