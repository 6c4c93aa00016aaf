"""A REGRES deck from a table."""

import textwrap
from collections.abc import Iterator

from mrca.cards.variable_names import names_text
from mrca.media.encodings import CARD_COLUMNS
from mrca.programs.punching import CsvTable, Request, RequestError, fitted_to_width, punched
from mrca.programs.regres.job import term_count

FLAGS = ("degree",)
_WIDEST = 60
_END = " $END "  # the rest of this card is not read


def cards(table: CsvTable, request: Request) -> Iterator[str]:
    needed = 1 + term_count(len(table.x), request.degree or 1, request.program == "regres-cross")
    if len(table.places) < needed:
        raise RequestError(f"{needed} coefficients need {needed} rows, and there are {len(table.places)}")
    rows = fitted_to_width(table.rows(y_first=True), _WIDEST, table.places, request.report)
    yield f"*MRCA --program {request.program}"
    counts = len(rows), len(table.x), request.degree or 1
    yield from punched("(' $NAM1'/2X,'LN = ',A,', N = ',A,', IP = ',A,',')", *map(str, counts))
    for name, texts in (("Z", [text for row in rows for text in row[1:]]), ("YO", [row[0] for row in rows])):
        values = ", ".join(texts) + ","
        yield from textwrap.wrap(
            values, 72, initial_indent=f"  {name} = ", subsequent_indent=" " * 7, break_on_hyphens=False
        )
    yield _END + names_text(table.names, CARD_COLUMNS - len(_END))
