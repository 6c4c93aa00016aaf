"""What the HP 9845B's printer and screen showed."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from string import ascii_lowercase

from mrca.foundation.decimals import Number
from mrca.foundation.diagnostics import Place
from mrca.printer.editing import fixed, fixed_digits, standard_9845
from mrca.printer.listing import Block, Flush, Meaning, Parts, Piece, Section, blank, echo_of, printed
from mrca.programs.crrel.job import Fit, Keys, Listed, Plotted, Result

_KEYS = ("STOP DATA INPUT FOR CURRENT SUBFILE.", "REGRESSION.", "PLOT.", "EDIT.", "STORE.", "LIST", "QUIT")
_KEY_LINES = [f"K{k} = {meaning}" for k, meaning in enumerate(_KEYS)]
_GOODNESS, _OBSERVATION = "Goodness-of fit is  ", " OBS #"
CAPTIONS = (*_KEY_LINES, _GOODNESS, _OBSERVATION, *(f"{letter}=" for letter in ascii_lowercase))
_VALUES_A_LINE = 5


def blocks(results: Iterable[Result]) -> Parts:
    """Yield the hard copy. A regression that got none is printed as the screen showed it."""
    unprinted: Fit | None = None
    regressions = lists = copies = 0
    for result in results:
        regression = Section(f"regression {regressions}")
        if isinstance(result, Plotted):
            if result.hard_copy and result.goodness_of_fit is not None:
                unprinted, copies = None, copies + 1
                section = regression if copies == 1 else Section(f"{regression.run}, copy {copies}")
                yield from _page(section, _hard_copy(result.fit, result.goodness_of_fit))
            continue
        if unprinted:
            yield from _page(regression, _screen(unprinted))
            unprinted = None
        if isinstance(result, Fit):
            regressions, copies = regressions + 1, 0
            unprinted = None if result.coefficients is None else result
        elif isinstance(result, Keys):
            lines = [blank(2), *map(printed, _KEY_LINES)]
            yield from _page(Section("keys"), lines)
        elif result.hard_copy:
            lists += 1
            yield from _page(Section(f"list {lists}"), _data(result))
    if unprinted:
        yield from _page(Section(f"regression {regressions}"), _screen(unprinted))


def screen(result: Result) -> list[str]:
    """Return the lines that the console shows as soon as it has the result."""
    if isinstance(result, Fit) and result.coefficients is not None:
        shown = _screen(result)
    elif isinstance(result, Listed) and not result.hard_copy:
        shown = _data(result)
    else:
        return []
    return [line[1:] for block in shown for line in block.text.split("\n")]


def _page(section: Section, lines: Iterable[Block]) -> Parts:
    first, *others = lines
    yield section
    yield first._replace(text="1" + first.text[1:])
    yield from others
    yield Flush()


def letter_of(position: int) -> str:
    return ascii_lowercase[position % 26] + str(position // 26 or "")


def equation_text(fit: Fit) -> str:
    return _equation_line(fit).text[1:]


def _typed(label: str, text: str, source: Place) -> Piece:
    return Piece(text, echo_of(label, source), worded=True)


def _equation_line(fit: Fit) -> Block:
    pieces: list[str | Piece] = []
    for k, term in enumerate(fit.terms):
        joint = Piece(f"{'+' if k else ''}{letter_of(k)}*", Meaning("coefficient letter"), worded=True)
        pieces += [joint, _typed(f"term {k + 1}", term, fit.job.equation.term_sources[k])]
    return printed("Fx=", *pieces)


def _equation(fit: Fit, indent: str, plus_sign: str) -> Iterator[Block]:
    assert fit.coefficients is not None
    yield _equation_line(fit)
    for k, value in enumerate(fit.coefficients.tolist()):
        text = standard_9845(value) if value < 0 else plus_sign + standard_9845(value)
        yield printed(f"{indent}{letter_of(k)}=", Piece(text, Meaning(letter_of(k))))
    for k, term in enumerate(fit.user_terms, 1):
        yield blank()
        yield printed(_typed(f"user-defined term {k}", term, fit.job.equation.user_term_sources[k - 1]))


def _screen(fit: Fit) -> Iterator[Block]:
    return _equation(fit, indent="  ", plus_sign=" ")


def _hard_copy(fit: Fit, goodness: Number) -> Iterator[Block]:
    rounded = standard_9845(Decimal(fixed_digits(goodness, 3)))
    yield from _equation(fit, indent="", plus_sign="")
    yield blank()
    yield printed(_GOODNESS, Piece(rounded, Meaning("goodness of fit")))


def _wrapped(cells: Sequence[Piece]) -> Iterator[Block]:
    return (printed(*cells[k : k + _VALUES_A_LINE]) for k in range(0, len(cells), _VALUES_A_LINE))


def _cell(value: Decimal) -> str:
    """The original prints five digits and four decimals. A number too wide for that is spelled in full."""
    text = fixed(value, 10, 4)
    return " " * 5 + (standard_9845(value) if "*" in text else text)


def _data(listed: Listed) -> Iterator[Block]:
    headings = [f"{'':7}{f'VAR#{k + 1}':6}" for k in range(listed.variables)]
    for name, observations, source in listed.job.subfiles:
        yield blank(4)
        yield printed("SUBFILE:".ljust(20), _typed("subfile name", name, source))
        yield blank(2)
        yield from _wrapped([Piece(heading, Meaning("column"), worded=True) for heading in headings])
        yield blank()
        yield printed(_OBSERVATION)
        for number, observation in enumerate(observations, 1):
            cells = [
                Piece(
                    _cell(value),
                    echo_of(f"VAR#{k + 1} of observation {number} in {name}", observation.sources[k]),
                )
                for k, value in enumerate(observation.values)
            ]
            yield blank()
            yield printed(" ", Piece(str(number), Meaning("item number")))
            yield from _wrapped(cells)
