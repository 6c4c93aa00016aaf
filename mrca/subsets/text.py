"""The subsets as a table, and as rerun cards."""

import textwrap
from collections.abc import Iterator
from decimal import Context

from mrca.foundation.decimals import spelled as spelled_number
from mrca.foundation.diagnostics import printable
from mrca.media.encodings import CARD_COLUMNS
from mrca.programs.damrca.job import digits_of, spelled
from mrca.subsets.search import Problem, Subset


def _criteria(subset: Subset) -> list[tuple[float | None, int]]:
    """Return each criterion with the number of decimals to show."""
    return [(subset.adjusted_r_squared, 4), (subset.cp, 2), (subset.bic, 2)]


def as_text(problem: Problem) -> Iterator[str]:
    def cells(subset: Subset | None, best: Subset | None = None) -> list[str]:
        if subset is None or subset == best:
            return ["-" if subset is None else "the best", ""]
        return [f"{subset.r_squared:.7f}", spelled(subset.variables)]

    rows = [
        [
            "size",
            "error SS",
            "best R^2",
            "best subset",
            "adj. R^2",
            "Cp",
            "BIC",
            "IVOR R^2",
            "",
            "BIVOR R^2",
            "",
        ]
    ]
    for size, best, ivor, bivor in problem.sizes:
        rows.append(
            [
                str(size),
                spelled_number(Context(prec=10).plus(best.error_sum_of_squares)),
                *cells(best),
                *("-" if v is None else f"{v:.{decimals}f}" for v, decimals in _criteria(best)),
                *cells(ivor, best),
                *cells(bivor, best),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield printable(problem.title) + "\n"
    yield from ("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
    legend = ", ".join(f"{name} = {term}" for name, term in problem.terms.items())
    yield from (f"{line}\n" for line in textwrap.wrap(printable(legend), 100))


def as_rerun_cards(problem: Problem) -> Iterator[str]:
    for size in problem.sizes:
        digits = digits_of(size.best.variables, problem.variables)
        yield from (
            digits[first : first + CARD_COLUMNS] + "\n" for first in range(0, len(digits), CARD_COLUMNS)
        )
