"""A routine's statements as a flat list of steps, each of which returns the index of the next.

A DO is two steps: one starts the loop, and one after its last statement goes round again. So a jump out of
a loop and back into it works as it did.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from mrca.fortran.compiler.calls import Calls
from mrca.fortran.compiler.expressions import Names
from mrca.fortran.compiler.transfers import Transfers, set_initial_values
from mrca.fortran.runtime.process import RETURNED, Entry, Process, Step
from mrca.fortran.runtime.storage import BadStatement, Fault, Stop, Variable, message_of
from mrca.fortran.syntax import tree
from mrca.fortran.syntax.statements import SourceError, Statement
from mrca.fortran.syntax.tree import Type

_STEP_COST = 2


@dataclass(eq=False, slots=True)
class _Loop:
    """A DO. `body` is the index of its first step, and `after` that of the step which follows the loop.

    The variable's `address`, its `last` value and its `step` are set each time that the loop starts.
    """

    node: tree.Do
    statement: Statement
    body: int
    after: int = RETURNED
    address: int | None = None
    last: int = 0
    step: int = 1


class _LoopEnd(NamedTuple):
    loop: _Loop


class _Shaping(NamedTuple):
    """On entry to a routine, a dummy array takes the shape that its bounds then have."""

    array: Variable
    bounds: tuple[tree.Expression, ...]


class _Jump(NamedTuple):
    """Go to the step of this index."""

    target: int


@contextmanager
def reporting(statement: Statement, process: Process) -> Iterator[None]:
    """Report a fault at its statement and go on, so that one pass finds them all."""
    try:
        yield
    except SourceError as fault:
        process.report.add(statement.error(fault).diagnostic)
    except (Fault, ArithmeticError) as fault:
        process.report.error(statement.place(), message_of(fault))


def compile_routine(names: Names) -> None:
    _Compiler(names).compile()


def _refuse(cause: str) -> int:
    raise BadStatement(cause)


class _Compiler:
    def __init__(self, names: Names) -> None:
        self.names, self.subprogram, self.memory = names, names.subprogram, names.memory
        self.calls = Calls(names)
        self.expressions, self.transfers = self.calls.expressions, Transfers(self.calls)
        self.nodes: list[tuple[Statement, object]] = []
        self.builders: dict[type, Callable[[Any, int], Step]] = {
            tree.Assignment: self._assignment,
            tree.MultipleAssignment: self._multiple_assignment,
            tree.GoTo: self._go_to,
            tree.ComputedGoTo: self._computed_go_to,
            tree.AssignedGoTo: self._assigned_go_to,
            tree.Assign: self._assign,
            tree.ArithmeticIf: self._arithmetic_if,
            tree.LogicalIf: self._logical_if,
            tree.Call: self._call,
            tree.AlternateReturn: self._alternate_return,
            tree.Keyword: self._keyword,
            tree.Transfer: self._transfer,
            tree.Positioning: self.transfers.positioning,
            tree.Unreadable: lambda node, _: partial(_refuse, node.cause),
            _Loop: self._loop_start,
            _LoopEnd: self._loop_end,
            _Shaping: self._shaping,
            _Jump: lambda node, _: lambda: node.target,
        }

    def _at(self, statement: Statement) -> AbstractContextManager[None]:
        self.names.statement, self.names.cost = statement, _STEP_COST
        return reporting(statement, self.names.process)

    def compile(self) -> None:
        for data in self.names.scope.initial_values:
            with self._at(data.statement):
                set_initial_values(data, self.transfers)
        if self.names.process.dialect.stores_constants:
            self.calls.store_constants()
        if heading := self.subprogram.entries.get(self.subprogram.name):
            self.nodes += self._shapings(heading)
        self._flatten(self._after_statement_functions())
        for index, (statement, node) in enumerate(self.nodes):
            step: Step = partial(_refuse, "this statement could not be compiled")
            with self._at(statement):
                step = self.builders[type(node)](node, index + 1)
            self.subprogram.steps.append(step)
            self.subprogram.statements.append(statement)
            self.subprogram.costs.append(self.names.cost)
        self.subprogram.steps.append(lambda: RETURNED)  # for a routine without an END card
        self.subprogram.statements += self.subprogram.statements[-1:]
        self.subprogram.costs.append(0)

    def _shapings(self, entry: Entry) -> list[tuple[Statement, _Shaping]]:
        arrays = [(dummy, self.names.scope.arrays.get(dummy.name)) for dummy in entry.dummies]
        return [(one.statement, _Shaping(dummy, one.name.arguments or ())) for dummy, one in arrays if one]

    def _enter(self, statement: Statement, entry: Entry) -> None:
        """An ENTRY shapes its arrays. A run that comes from the statement before jumps over that."""
        shapings, entry.start = self._shapings(entry), len(self.nodes) + 1
        self.nodes += [(statement, _Jump(entry.start + len(shapings))), *shapings]

    def _after_statement_functions(self) -> list[tuple[Statement, tree.Action]]:
        body = self.names.routine.body
        for index, (statement, node) in enumerate(body):
            if not isinstance(node, tree.Assignment):
                return body[index:]
            if node.target.arguments is None or self.names.is_array(node.target.name):
                return body[index:]
            with self._at(statement):
                self.calls.define(node)
        return []

    def _flatten(self, body: list[tuple[Statement, tree.Action]]) -> None:
        loops: list[_Loop] = []
        for statement, node in body:
            if statement.label:
                self.subprogram.labels[statement.label] = len(self.nodes)
            if isinstance(node, tree.Do):
                loops.append(_Loop(node, statement, len(self.nodes) + 1))
                self.nodes.append((statement, loops[-1]))
                continue
            if isinstance(node, tree.Entry):
                self._enter(statement, self.subprogram.entries[node.name.name])
            elif node != tree.Keyword("CONTINUE"):
                self.nodes.append((statement, node))
            while loops and loops[-1].node.end.number == statement.label:
                self.nodes.append((loops[-1].statement, _LoopEnd(loops[-1])))
                loops.pop().after = len(self.nodes)
        for loop in loops:
            message = f"no statement {loop.node.end.number} ends this DO after the loops that lie inside it"
            self.names.process.report.error(loop.statement.place(loop.node.end.span), message)

    def _target(self, label: tree.Label) -> int:
        if label.number not in self.subprogram.labels:
            raise SourceError(f"there is no statement {label.number} to go to", label.span)
        return self.subprogram.labels[label.number]

    def _assignment(self, node: tree.Assignment, following: int) -> Step:
        variable, address = self.names.variable(node.target), self.expressions.address(node.target)
        value = self.expressions.stored_value(node.value, variable.type)
        memory, store = self.memory, self.names.storing(variable)

        def to_scalar() -> int:
            memory[variable.address] = value()
            return following

        def to_element() -> int:
            memory[address()] = value()
            return following

        def step() -> int:
            word = value()
            store(address(), word)
            return following

        if not variable.is_plain:
            return step
        return to_element if variable.shape else to_scalar

    def _multiple_assignment(self, node: tree.MultipleAssignment, following: int) -> Step:
        steps = [self._assignment(assignment, following) for assignment in node.assignments]

        def step() -> int:
            for assign in steps:
                assign()
            return following

        return step

    def _go_to(self, node: tree.GoTo, _: int) -> Step:
        target = self._target(node.label)
        return lambda: target

    def _computed_go_to(self, node: tree.ComputedGoTo, following: int) -> Step:
        targets = dict(enumerate(map(self._target, node.labels), 1))
        choice = self.expressions.typed(node.choice, Type.INTEGER)
        return lambda: targets.get(choice(), following)

    def _assign(self, node: tree.Assign, following: int) -> Step:
        self._target(node.label)
        if self.names.variable(node.variable).type is not Type.INTEGER:
            raise SourceError("ASSIGN needs an INTEGER variable", node.variable.span)
        number = tree.Constant(node.label.span, Type.INTEGER, node.label.number)
        return self._assignment(tree.Assignment(node.variable, number), following)

    def _assigned_go_to(self, node: tree.AssignedGoTo, _: int) -> Step:
        label, labels = self.expressions.typed(node.variable, Type.INTEGER), self.subprogram.labels

        def step() -> int:
            if label() not in labels:
                raise Fault(f"no label has been assigned to {node.variable.name}")
            return labels[label()]

        return step

    def _arithmetic_if(self, node: tree.ArithmeticIf, _: int) -> Step:
        """With two labels, as on the CDC, the first is for true or for anything but zero."""
        targets, value = list(map(self._target, node.labels)), node.value
        below, equal, above = targets if targets[2:] else (*targets, targets[0])
        if isinstance(value, tree.Operation) and value.operator == "-" and value.operands[1:]:
            return self.expressions.comparison(
                value, lambda a, b: below if a < b else above if a > b else equal
            )
        code = self.expressions.code(value)
        get = code.get
        if code.type is Type.HOLLERITH or code.type.part or (code.type is Type.LOGICAL and targets[2:]):
            raise SourceError("an arithmetic IF needs an integer or a real number", value.span)
        return lambda: below if (number := get()) < 0 else above if number > 0 else equal

    def _logical_if(self, node: tree.LogicalIf, following: int) -> Step:
        test = self.expressions.condition(node.test)
        action = self.builders[type(node.action)](node.action, following)
        return lambda: action() if test() else following

    def _call(self, node: tree.Call, following: int) -> Step:
        node = self.calls.with_labels(node)
        call = self.calls.call(node.subroutine)
        targets = dict(enumerate(map(self._target, node.returns), 1))

        def step() -> int:
            chosen = call()
            return targets.get(chosen, following) if type(chosen) is int else following

        return step

    def _alternate_return(self, node: tree.AlternateReturn, _: int) -> Step:
        name = node.choice.name if isinstance(node.choice, tree.Name) else None
        is_label = any(name in entry.returns for entry in self.subprogram.entries.values())
        choice = (lambda: name) if is_label else self.expressions.whole(node.choice)

        def step() -> int:
            self.subprogram.chosen_return = choice()
            return RETURNED

        return step

    def _keyword(self, node: tree.Keyword, following: int) -> Step:
        note = self.names.remark(None, "this PAUSE waited for the operator; the run goes on", is_note=True)

        def stop() -> int:
            raise Stop

        def pause() -> int:
            note()
            return following

        return {"STOP": stop, "PAUSE": pause, "CONTINUE": lambda: following}.get(node.word, lambda: RETURNED)

    def _transfer(self, node: tree.Transfer, following: int) -> Step:
        exits = {word: self._target(label) for word, label in node.exits.items()}
        if node.reads and not isinstance(node.unit, tree.InStorage) and self._tests_eof(following):
            exits.setdefault("END", following)
        return self.transfers.transfer(node, following, exits)

    def _tests_eof(self, start: int) -> bool:
        """Tell whether EOF is asked before the next READ. If so, the end of a file is no error."""
        if "EOF" not in self.names.routine.called:
            return False
        for _, node in self.nodes[start:]:
            if any(name.name == "EOF" for name in tree.names_in(node)):
                return True
            if isinstance(node, tree.Transfer) and node.reads:
                break
        return False

    def _loop_start(self, loop: _Loop, _: int) -> Step:
        start = self.expressions.loop_start(loop.node.control)
        store = self.names.storing(self.names.variable(loop.node.control.variable))
        one_trip = self.names.process.dialect.one_trip
        message = "this DO starts beyond its last value, and is skipped; most old compilers ran it once"
        note = self.names.remark(None, message, is_note=True)

        def step() -> int:
            address, first, loop.last, loop.step = start()
            loop.address = address
            store(address, first)
            if one_trip or (loop.last - first) * loop.step >= 0:
                return loop.body
            note()
            return loop.after

        return step

    def _loop_end(self, node: _LoopEnd, following: int) -> Step:
        loop, body, keeps_last = node.loop, node.loop.body, self.names.process.dialect.keeps_last_index
        variable, memory = self.names.variable(loop.node.control.variable), self.memory
        store, is_plain = self.names.storing(variable), variable.is_plain
        get = self.expressions.typed(loop.node.control.variable, Type.INTEGER)

        def step() -> int:
            if loop.address is None:  # never started: an outer loop has jumped to the end that they share
                return following
            if not is_plain or type(value := memory[variable.address]) is not int:
                value = get()
            value += loop.step
            goes_on = value <= loop.last if loop.step > 0 else value >= loop.last
            if keeps_last and not goes_on:
                return following
            if is_plain:
                memory[loop.address] = value
            else:
                store(loop.address, value)
            return body if goes_on else following

        return step

    def _shaping(self, node: _Shaping, following: int) -> Step:
        bounds = [self.expressions.typed(bound, Type.INTEGER) for bound in node.bounds]

        def step() -> int:
            node.array.shape = tuple([bound() for bound in bounds])
            return following

        return step
