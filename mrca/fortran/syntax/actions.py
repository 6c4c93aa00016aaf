"""The grammar of the statements that are executed."""

import re
from collections.abc import Callable
from functools import partial

from mrca.fortran.syntax import tree
from mrca.fortran.syntax.expressions import Scanner, expression, item_list, loop_control, reference
from mrca.fortran.syntax.statements import LITERAL, SourceError

_LEFT_SIDE = re.compile(r"[A-Z][A-Z0-9_]*\(?=")
_CODE = re.compile(f"[0-9]+|{LITERAL}")
_DO_WHILE = re.compile(r"[0-9]*,?WHILE\(")
_UNSUPPORTED = {
    name.replace(" ", ""): name
    for name in (
        *("COMPLEX", "DOUBLE COMPLEX", "CHARACTER", "BYTE", "ENTRY", "ENCODE", "DECODE", "DEFINE FILE"),
        *("DEFINE", "FIND", "BUFFER IN", "BUFFER OUT", "OPEN", "CLOSE", "INQUIRE", "ELSE IF", "ELSE"),
        *("END IF", "END DO", "INCLUDE", "SAVE", "INTRINSIC", "OVERLAY", "ACCEPT", "TYPE", "FREQUENCY"),
        *("SENSE LIGHT", "READ INPUT TAPE", "WRITE OUTPUT TAPE", "READ TAPE", "WRITE TAPE"),
    )
}


def is_assignment(scanner: Scanner) -> bool:
    """Tell DO10I=1.5 from DO10I=1,5, and IF(I)=1 from IF(L)I=1."""
    outline = scanner.outline(scanner.at)
    return bool(_LEFT_SIDE.match(outline)) and "," not in outline


def action(scanner: Scanner) -> tree.Action:
    if is_assignment(scanner):
        target = reference(scanner)
        scanner.expect("=")
        return tree.Assignment(target, expression(scanner))
    if keyword := next(filter(scanner.sees, _UNSUPPORTED), ""):
        raise scanner.unsupported(_UNSUPPORTED[keyword], len(keyword))
    if keyword := scanner.accept(*_STATEMENTS):
        return _STATEMENTS[keyword](scanner)
    raise SourceError("this is not a statement of FORTRAN IV", (scanner.at, len(scanner.text)))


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


def _if(scanner: Scanner) -> tree.Action:
    scanner.expect("(")
    value = expression(scanner)
    scanner.expect(")")
    start = scanner.at
    if scanner.text[start:] == "THEN":
        raise scanner.unsupported("IF ... THEN", len("THEN"))
    if scanner.next.isdigit():
        labels = scanner.listed(Scanner.label)
        if len(labels) not in (2, 3):
            raise SourceError("an arithmetic IF has three labels", (start, scanner.at))
        return tree.ArithmeticIf(value, labels)
    scanner.nesting += 1
    consequence = action(scanner) if scanner.nesting < 3 else None
    if consequence is None or isinstance(consequence, tree.Do | tree.LogicalIf):
        raise SourceError("a logical IF cannot hold a DO or another logical IF", (start, len(scanner.text)))
    return tree.LogicalIf(value, consequence)


def _do(scanner: Scanner) -> tree.Action:
    if _DO_WHILE.match(scanner.text, scanner.at):
        raise scanner.unsupported("DO WHILE")
    if scanner.next.isalpha():
        raise scanner.unsupported("a DO without a label")
    end = scanner.label()
    scanner.accept(",")
    return tree.Do(end, loop_control(scanner))


def _halt(word: str, scanner: Scanner) -> tree.Action:
    scanner.match(_CODE)
    return tree.Keyword(word)


def _return(scanner: Scanner) -> tree.Action:
    if not scanner.done:
        raise scanner.unsupported("an alternate RETURN")
    return tree.Keyword("RETURN")


def _format(scanner: Scanner) -> tree.Label | tree.Name:
    if scanner.sees("*", ")"):
        raise scanner.unsupported("list-directed input or output")
    if scanner.sees(LITERAL):
        raise scanner.unsupported("a FORMAT in quotes")
    return scanner.label() if scanner.next.isdigit() else reference(scanner)


def _without_unit(unit: str, scanner: Scanner) -> tree.Action:
    form = _format(scanner)
    items = item_list(scanner) if scanner.accept(",") and not scanner.done else []
    return tree.Transfer(unit == "reader", unit, form, items, {})


def _transfer(reads: bool, scanner: Scanner) -> tree.Action:
    usual = "reader" if reads else "printer"
    if not scanner.accept("("):
        return _without_unit(usual, scanner)
    unit = usual if scanner.accept("*") else expression(scanner)
    form, exits = None, {}
    while scanner.accept(","):
        if word := scanner.accept("ERR=") or (reads and scanner.accept("END=")):
            exits[word[:-1]] = scanner.label()
        elif other := _LEFT_SIDE.match(scanner.text, scanner.at):
            raise scanner.unsupported(other[0], len(other[0]))
        else:
            form = _format(scanner)
    scanner.expect(")")
    scanner.accept(",")
    return tree.Transfer(reads, unit, form, [] if scanner.done else item_list(scanner), exits)


def _positioning(word: str, scanner: Scanner) -> tree.Action:
    return tree.Positioning(word, expression(scanner))


_STATEMENTS: dict[str, Callable[[Scanner], tree.Action]] = {
    "GOTO": _go_to,
    "ASSIGN": _assign,
    "IF": _if,
    "DO": _do,
    "CALL": lambda scanner: tree.Call(reference(scanner)),
    "CONTINUE": lambda _: tree.Keyword("CONTINUE"),
    "RETURN": _return,
    **{word: partial(_halt, word) for word in ("STOP", "PAUSE")},
    "READ": partial(_transfer, True),
    "WRITE": partial(_transfer, False),
    "PRINT": partial(_without_unit, "printer"),
    "PUNCH": partial(_without_unit, "punch"),
    **{word: partial(_positioning, word) for word in ("REWIND", "BACKSPACE", "ENDFILE")},
}
