"""A deck, or keyed replies, from a printout of either NWC program."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Context, Decimal
from itertools import groupby, islice, product
from math import ceil
from typing import NamedTuple

from mrca.cards.options import Options
from mrca.numerals import ocr
from mrca.numerals.glyphs import folded
from mrca.programs import rebuilding
from mrca.programs.nwc import job
from mrca.programs.nwc.equations import PARAMETERS, USER_EQUATIONS, VARIABLE_NUMBERS
from mrca.programs.nwc.punch import fit_cards, fit_replies
from mrca.programs.punching import NO_LIMITS_CARD, punched, spelling
from mrca.programs.rebuilding import Guess, NotEchoedError, PrintedLines, RebuildError, Rebuilt

_OBSERVATIONS, VARIABLES = "OBSERVATIONS", "NUMBER(S) OF THE INDEPENDENT VARIABLE(S) FITTED"
INITIAL, _FINAL = "INITIAL ESTIMATES OF THETA", "FINAL ESTIMATES OF THETA"
_HEADINGS = re.compile(r"NO\.|X\(.\)")  # column headings, which OCR may put on the caption's line
_ITEM_NUMBER = re.compile(r"\s*[0-9]{1,3}\s+\S*[0-9]{3}")
_FULL_PRINT = re.compile(r"\b(?:AMXD|TMIN|DERIVATIVE)\b")
_TOLERANCES = tuple(".001 .01 .0001 .1 .005 .05 .0005 .002 .02 .2 .5 1.E-5 1.E-6 1.E-7 0.".split())
_TOLERANCE_NOTE = "the tolerance is not printed; others may give the same results"
_START_NOTE = "an initial estimate hardly shows in the results, and rests on its echo"
_MOST_STARTS = 16
_FEWEST_OBSERVATIONS = 3
_SINGLE_PRECISION = Decimal("3E-8")


@dataclass
class _PrintedFit:
    """The lines of one fit, by the caption that they follow."""

    equation: str
    lines: dict[str, list[str]] = field(default_factory=dict)


class _Choice(NamedTuple):
    """`numbers` are those of the equation's variables, and `start` has its initial estimates."""

    equation: int
    numbers: list[int]
    start: list[Decimal]


def _fits(printout: PrintedLines) -> Iterator[_PrintedFit]:
    fit, caption = None, ""
    for k, text in enumerate(printout.texts):
        found = ocr.caption_in(text, (_OBSERVATIONS, VARIABLES, INITIAL, _FINAL))
        if found == _OBSERVATIONS and len(_HEADINGS.sub("", printout.keys[k])) < 2 * len(_OBSERVATIONS):
            if fit:
                yield fit
            fit, caption = _PrintedFit(printout.texts[k - 1] if k else ""), found
        elif found and found != _OBSERVATIONS:
            caption = found
        if fit:
            fit.lines.setdefault(caption, []).append(text)
    if fit:
        yield fit


def _rows(lines: list[str], decimals: int) -> list[list[Decimal]]:
    """OCR may read the left columns of a table first, and then the others, which have no item numbers."""
    rows = rebuilding.table_rows(lines, lambda line: ocr.fixed_numbers(line, decimals), numbered=True)
    read = list(zip(lines, rows, strict=True))
    blocks = [list(block) for has_numbers, block in groupby(read, lambda pair: bool(pair[1])) if has_numbers]
    are_numbered = any(_ITEM_NUMBER.match(line) for block in blocks[1:] for line, _ in block)
    if are_numbered or len(set(map(len, blocks))) != 1 or len(blocks[0]) < _FEWEST_OBSERVATIONS:
        return [row for row in rows if row]
    return [[value for _, part in parts for value in part] for parts in zip(*blocks, strict=True)]


def _observations(lines: list[str], basic: bool, scan: bool) -> list[list[Decimal]]:
    """Return the table, with the variables and then y in each row."""
    decimals, per_line = (3, 5) if basic else (5, 8)
    rows = _rows(lines, decimals)
    if not rows:
        raise NotEchoedError("the table of observations cannot be read")
    named = 1 + sum(line.count("X(") for line in lines)
    if named > per_line:
        values = [value for row in rows for value in row]
        rows = [values[k : k + named] for k in range(0, len(values), named)]
    table = rebuilding.as_table(rows, Counter(map(len, rows)).most_common(1)[0][0])
    if len(table[0]) < 2:
        raise NotEchoedError("the table of observations has been read in columns")
    return rebuilding.cleaned([[*row[1:], row[0]] if basic else row for row in table], scan)


def _start(lines: list[str], scan: bool) -> list[Decimal]:
    """Return the initial estimates. One that cannot be read is 1, for the results to correct."""
    values = []
    texts = [re.sub(r"^.*[=)}]", "", line) for line in lines[1:]]
    rows = rebuilding.table_rows(texts, lambda text: ocr.fixed_numbers(f"= {text}", 10))
    for line, numbers in zip(lines[1:], rows, strict=True):
        if not numbers and line.rstrip().endswith("="):
            continue  # its value has been read as a line of its own
        if not numbers and not (scan and "THETA" in line and "=" in line):
            break
        printed = numbers[-1] if numbers else Decimal(1)
        value = rebuilding.shortest(printed, abs(printed) * _SINGLE_PRECISION + Decimal("1E-10"))
        values += rebuilding.without_specks([value]) if scan else [value]
    return values


def _choice(fit: _PrintedFit, options: Options, scan: bool) -> _Choice:
    start = _start(fit.lines.get(INITIAL, []), scan)
    numbers = ocr.whole_numbers(re.split(r"[=*#]|FITTED", fit.lines.get(VARIABLES, [""])[0])[-1])
    printed = folded(fit.equation.strip()[-1:])
    equation = int(printed) if printed in tuple("1234567") else 0
    if equation in USER_EQUATIONS and equation not in options.equations:
        raise RebuildError(
            f"equation {equation} was the user's own, and needs --equation {equation}=EXPRESSION"
        )
    if equation not in USER_EQUATIONS and PARAMETERS.get(equation) != len(start):
        equation = next((k for k in (2, 3, 4) if PARAMETERS[k] == len(start)), 0)
    if not equation:
        raise NotEchoedError("the initial estimates cannot be read")
    return _Choice(equation, [*numbers, *range(len(numbers) + 1, 8)][: VARIABLE_NUMBERS[equation]], start)


def _is_from_basic(fits: list[_PrintedFit]) -> bool:
    """BASIC's table has y first and three decimals; FORTRAN's has y last and five."""
    text = "\n".join(line for fit in fits for line in fit.lines[_OBSERVATIONS])
    if heading := re.search(r"\bY +X\(|\) +Y\b", text):
        return heading[0].startswith("Y")
    return len(re.findall(r"\.[0-9]{3}\b", text)) > len(re.findall(r"\.[0-9]{5}\b", text))


def rebuilt(printout: PrintedLines, scan: bool, options: Options) -> Rebuilt:
    fits = [fit for fit in _fits(printout) if INITIAL in fit.lines]
    if not fits:
        raise NotEchoedError("there is no table of observations")
    basic = options.program == "nwc-basic" if options.program else _is_from_basic(fits)
    sets: list[tuple[list[list[Decimal]], list[_PrintedFit]]] = []
    for fit in fits:
        table = _observations(fit.lines[_OBSERVATIONS], basic, scan)
        if sets and rebuilding.is_mostly(sets[-1][0], table, scan):
            sets[-1][1].append(fit)
        else:
            sets.append((table, [fit]))
    cards = [f"*MRCA --equation {shlex.quote(f'{k}={text}')}" for k, text in options.equations.items()]
    parameters = max(len(_choice(fit, options, scan).start) for fit in fits)
    if any(job.exceeds_bounds(len(table), len(table[0]) - 1, parameters) for table, _ in sets):
        cards.append(NO_LIMITS_CARD)
    guesses = []
    for number, (table, own) in enumerate(sets):
        full_print = int(
            any(_FULL_PRINT.search(line) for fit in own for lines in fit.lines.values() for line in lines)
        )
        choices = [_choice(fit, options, scan) for fit in own]
        run = f"set {number + 1},"
        if basic:
            cards += map(str, ("RUN", full_print, len(table), len(table[0]) - 1, _TOLERANCES[0]))
        else:
            if not number:
                cards += punched("(I5/I5)", full_print, len(sets))
            cards += punched("(2I5,F5.0)", len(table), len(table[0]) - 1, _TOLERANCES[0])
        columns = (1, len(_TOLERANCES[0])) if basic else (11, 15)
        guesses.append(Guess(_TOLERANCE_NOTE, len(cards) - 1, columns, _TOLERANCES, run))
        cards += (_replies if basic else _cards)(table, choices)
        if scan:
            guesses += _start_guesses(cards, choices[-1].start, basic, run)
    return Rebuilt(cards, guesses)


def _rounder(value: Decimal) -> tuple[str, ...]:
    """Spell rounder values of an initial estimate, since a scan's further digits may be misread zeros."""
    sizes = [value, value % 1]  # the 0 of 0.7 may be misread too
    values = [Context(prec=digits, rounding=ROUND_DOWN).plus(size) for size in sizes for digits in (1, 2)]
    if value:
        values.append(Decimal(1).scaleb(value.adjusted()).copy_sign(value))
    if value == 1:  # `_start` puts 1 for an estimate that it cannot read
        values += [Decimal(digit).scaleb(power) for power in (-1, 0) for digit in range(1, 10)]
    return tuple(dict.fromkeys(spelling(value) for value in values if value))


def _start_guesses(cards: list[str], start: list[Decimal], basic: bool, run: str) -> Iterator[Guess]:
    """Yield rounder initial estimates for the last fit of the data set that `cards` end with."""
    first = len(cards) - 1 - (len(start) if basic else ceil(len(start) / 8))  # the estimates' first card
    if not basic:  # they are also tried together, since one that is still wrong hides the gain from another
        rounder = islice(product(*(_rounder(value)[:2] or ("0.",) for value in start[:8])), _MOST_STARTS)
        texts = tuple("".join(text.rjust(10) for text in texts) for texts in rounder)
        yield Guess(_START_NOTE, first, (1, 10 * len(start[:8])), texts, run)
    for k, value in enumerate(start[:8]):
        card = first + k if basic else first
        columns = (1, len(cards[card])) if basic else (10 * k + 1, 10 * k + 10)
        yield Guess(_START_NOTE, card, columns, _rounder(value), run)


def _replies(table: list[list[Decimal]], choices: list[_Choice]) -> Iterator[str]:
    yield from (spelling(value) for *xs, y in table for value in (y, *xs))
    for k, choice in enumerate(choices, 1):
        yield from fit_replies(*choice)
        yield "1" if k < len(choices) else "0"


def _cards(table: list[list[Decimal]], choices: list[_Choice]) -> Iterator[str]:
    for row in table:
        yield from punched("(8F10.0)", *(rebuilding.punched_number(value, 10) for value in row))
    for equation, numbers, start in choices:
        yield from fit_cards(equation, numbers, [rebuilding.punched_number(value, 10) for value in start])
    yield from punched("(I5)", 0)
