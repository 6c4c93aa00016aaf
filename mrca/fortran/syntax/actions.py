"""The grammar of the statements that are executed."""

import re
from collections.abc import Callable
from functools import partial

from mrca.fortran.syntax import tree
from mrca.fortran.syntax.expressions import Scanner, argument, expression, item_list, loop_control, reference
from mrca.fortran.syntax.statements import LITERAL, NAME, Fortran77Error, SourceError

_LEFT_SIDE = re.compile(rf"{NAME}\(?=")
_CODE = re.compile(f"[0-9]+|{LITERAL}")
_DO_WHILE = re.compile(r"[0-9]*,?WHILE\(")
_LABEL_MARK = re.compile(r"[&$*](?=[0-9]+[,)])")  # IBM's, UNIVAC's and the later standard's
# CDC's IF (EOF,n) and its like: which label is taken at the end of the file, and which otherwise.
_UNIT_TESTS = {"(EOF,": (0, 1), "(UNIT,": (2, 1), "(IOCHECK,": (1, 1)}


def _by_keyword(*names: str) -> dict[str, str]:
    return {name.replace(" ", ""): name for name in names}


_FORTRAN_77 = _by_keyword(
    *("CHARACTER", "OPEN", "CLOSE", "INQUIRE", "ELSE IF", "ELSE", "END IF", "END DO", "SAVE", "INTRINSIC")
)
_UNSUPPORTED = _by_keyword(
    *("BYTE", "DEFINE FILE", "DEFINE", "FIND", "BUFFER IN", "BUFFER OUT", "INCLUDE", "OVERLAY", "ACCEPT"),
    *("TYPE", "FREQUENCY", "SENSE LIGHT", "READ INPUT TAPE", "WRITE OUTPUT TAPE", "READ TAPE", "WRITE TAPE"),
)


def is_assignment(scanner: Scanner) -> bool:
    """Tell DO10I=1.5 from DO10I=1,5, and IF(I)=1 from IF(L)I=1."""
    outline = scanner.outline(scanner.at)
    return bool(_LEFT_SIDE.match(outline)) and "," not in outline


def starts_action(scanner: Scanner) -> bool:
    return is_assignment(scanner) or scanner.sees(*_STATEMENTS, "END")


def action(scanner: Scanner) -> tree.Action:
    if is_assignment(scanner):
        return _assignment(scanner)
    if keyword := scanner.accept(*_FORTRAN_77):
        raise Fortran77Error(_FORTRAN_77[keyword])
    if keyword := next(filter(scanner.sees, _UNSUPPORTED), ""):
        raise scanner.unsupported(_UNSUPPORTED[keyword], len(keyword))
    if keyword := scanner.accept(*_STATEMENTS):
        return _STATEMENTS[keyword](scanner)
    raise SourceError("this is not a statement of FORTRAN IV", (scanner.at, len(scanner.text)))


def _assignment(scanner: Scanner) -> tree.Action:
    targets = []
    while is_assignment(scanner):
        targets.append(reference(scanner))
        scanner.expect("=")
    values = [*targets[1:], expression(scanner)]
    assignments = list(map(tree.Assignment, targets, values))
    return tree.MultipleAssignment(assignments[::-1]) if targets[1:] else assignments[0]


def _go_to(scanner: Scanner) -> tree.Action:
    if scanner.sees("("):
        labels = scanner.bracketed(Scanner.label)
        scanner.accept(",")
        return tree.ComputedGoTo(labels, expression(scanner))
    if not scanner.next.isalpha():
        return tree.GoTo(scanner.label())
    variable = scanner.name()
    if scanner.accept(",") or not scanner.done:
        scanner.bracketed(Scanner.label)
    return tree.AssignedGoTo(variable)


def _assign(scanner: Scanner) -> tree.Action:
    label = scanner.label()
    scanner.expect("TO")
    return tree.Assign(label, scanner.name())


def _unit_test(choices: tuple[int, int], scanner: Scanner) -> tree.Action:
    unit = expression(scanner)
    scanner.expect(")")
    labels = scanner.listed(Scanner.label)
    at_end, otherwise = (labels[min(choice, len(labels) - 1)] for choice in choices)
    return tree.ArithmeticIf(tree.Name(unit.span, "EOF", (unit,)), [at_end, otherwise])


def _if(scanner: Scanner) -> tree.Action:
    if test := scanner.accept(*_UNIT_TESTS):
        return _unit_test(_UNIT_TESTS[test], scanner)
    scanner.expect("(")
    value = expression(scanner)
    scanner.expect(")")
    start = scanner.at
    if scanner.text[start:] == "THEN":
        raise Fortran77Error("IF ... THEN")
    if scanner.next.isdigit():
        labels = scanner.listed(Scanner.label)
        if len(labels) not in (2, 3):
            raise SourceError("an arithmetic IF has three labels", (start, scanner.at))
        return tree.ArithmeticIf(value, labels)
    scanner.nesting += 1
    consequence = action(scanner) if scanner.nesting < 3 else None
    if consequence is None or isinstance(consequence, tree.Do | tree.LogicalIf | tree.Entry):
        raise SourceError(
            "a logical IF cannot hold a DO, an ENTRY or a logical IF", (start, len(scanner.text))
        )
    return tree.LogicalIf(value, consequence)


def _do(scanner: Scanner) -> tree.Action:
    if _DO_WHILE.match(scanner.text, scanner.at):
        raise Fortran77Error("DO WHILE")
    if scanner.next.isalpha():
        raise Fortran77Error("a DO without a label")
    end = scanner.label()
    scanner.accept(",")
    return tree.Do(end, loop_control(scanner))


def _halt(word: str, scanner: Scanner) -> tree.Action:
    scanner.match(_CODE)
    return tree.Keyword(word)


def _call(scanner: Scanner) -> tree.Action:
    def actual(_: Scanner) -> tree.Expression | tree.Label:
        return scanner.label() if scanner.match(_LABEL_MARK) else argument(scanner)

    name = scanner.name()
    actuals = scanner.bracketed(actual) if not scanner.accept("()") and scanner.sees("(") else []
    arguments = tuple(one for one in actuals if not isinstance(one, tree.Label))
    subroutine = tree.Name((name.span[0], scanner.at), name.name, arguments)
    if scanner.accept(",RETURNS"):
        return tree.Call(subroutine, scanner.bracketed(Scanner.label))
    return tree.Call(subroutine, [one for one in actuals if isinstance(one, tree.Label)])


def _dummy(scanner: Scanner) -> str:
    if scanner.accept("/"):  # IBM's mark for an argument that is not copied
        name = scanner.name().name
        scanner.expect("/")
        return name
    return scanner.accept("*") or scanner.name().name


def entry(scanner: Scanner, name: tree.Name) -> tree.Entry:
    """Parse what follows the name in an ENTRY or a heading.

    IBM's RETURN 2 chooses the second `*`, UNIVAC's the `$` that is the second argument, and CDC's has a name.
    """
    has_list = scanner.sees("(")
    dummies = scanner.bracketed(_dummy) if has_list and not scanner.accept("()") else []
    returns: list[int | str] = [*range(1, dummies.count("*") + 1)]
    returns += [position for position, dummy in enumerate(dummies, 1) if dummy == "$"]
    if scanner.accept(",RETURNS"):
        returns += [label.name for label in scanner.bracketed(Scanner.name)]
    return tree.Entry(name, [one for one in dummies if one not in ("*", "$")] if has_list else None, returns)


def _return(scanner: Scanner) -> tree.Action:
    return tree.Keyword("RETURN") if scanner.done else tree.AlternateReturn(expression(scanner))


def _format(scanner: Scanner) -> tree.Label | tree.Name:
    if scanner.sees("*"):
        raise Fortran77Error("list-directed input or output")
    if scanner.sees(LITERAL):
        raise Fortran77Error("a FORMAT in quotes")
    return scanner.label() if scanner.next.isdigit() else reference(scanner)


def _without_unit(unit: str, scanner: Scanner) -> tree.Action:
    form = _format(scanner)
    items = item_list(scanner) if scanner.accept(",") and not scanner.done else []
    return tree.Transfer(unit == "reader", unit, form, items, {})


def _transfer(reads: bool, scanner: Scanner) -> tree.Action:
    usual = "reader" if reads else "printer"
    if not scanner.accept("("):
        return _without_unit(usual, scanner)
    if scanner.sees("UNIT="):
        raise Fortran77Error("UNIT=")
    unit = usual if scanner.accept("*") else expression(scanner)
    form, exits = None, {}
    while scanner.accept(","):
        if word := scanner.accept("ERR=") or (reads and scanner.accept("END=")):
            exits[word[:-1]] = scanner.label()
        elif scanner.sees("END="):
            raise scanner.unsupported("END= in a WRITE", len("END="))
        elif other := _LEFT_SIDE.match(scanner.text, scanner.at):
            raise Fortran77Error(other[0])
        else:
            form = _format(scanner)
    scanner.expect(")")
    scanner.accept(",")
    return tree.Transfer(reads, unit, form, [] if scanner.done else item_list(scanner), exits)


def _in_storage(reads: bool, scanner: Scanner) -> tree.Action:
    scanner.expect("(")
    length = expression(scanner)
    scanner.expect(",")
    form = _format(scanner)
    scanner.expect(",")
    unit = tree.InStorage(length, reference(scanner))
    scanner.expect(")")
    scanner.accept(",")
    return tree.Transfer(reads, unit, form, [] if scanner.done else item_list(scanner), {})


def _positioning(word: str, scanner: Scanner) -> tree.Action:
    return tree.Positioning(word, expression(scanner))


_STATEMENTS: dict[str, Callable[[Scanner], tree.Action]] = {
    "GOTO": _go_to,
    "ASSIGN": _assign,
    "IF": _if,
    "DO": _do,
    "CALL": _call,
    "ENTRY": lambda scanner: entry(scanner, scanner.name()),
    "CONTINUE": lambda _: tree.Keyword("CONTINUE"),
    "RETURN": _return,
    **{word: partial(_halt, word) for word in ("STOP", "PAUSE")},
    "READ": partial(_transfer, True),
    "WRITE": partial(_transfer, False),
    "DECODE": partial(_in_storage, True),
    "ENCODE": partial(_in_storage, False),
    "PRINT": partial(_without_unit, "printer"),
    "PUNCH": partial(_without_unit, "punch"),
    **{word: partial(_positioning, word) for word in ("REWIND", "BACKSPACE", "ENDFILE")},
}
