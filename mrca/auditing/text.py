"""An audit as text, in lines of up to 100 columns."""

import textwrap
from collections.abc import Iterator

from mrca.auditing.outline import Sentence, Table, named_parts, paragraphs
from mrca.auditing.reviews import Audited
from mrca.foundation.diagnostics import printable
from mrca.programs.review import Review

_WIDTH, _WIDEST_CELL, _GAP = 100, 46, 2
_UNBROKEN_EQUALS = "\u00a0=\u00a0"


def _wrapped(text: str) -> list[str]:
    joined = printable(text).replace(" = ", _UNBROKEN_EQUALS)
    lines = textwrap.wrap(joined, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return [line.replace("\u00a0", " ") for line in lines]


def _clipped(label: str) -> str:
    return label if len(label) <= _WIDEST_CELL else label[: _WIDEST_CELL - 3] + "..."


def _table(table: Table) -> Iterator[str]:
    """Columns that do not fit go on below, beside the same labels."""
    labels = [_clipped(printable(row[0])) for row in table.rows]
    starts = [" " * _GAP + label.ljust(max(map(len, labels))) for label in labels]
    lines = starts
    for column in list(zip(*table.rows, strict=True))[1:]:
        width = _GAP + max(map(len, column))
        if len(lines[0]) + width > _WIDTH and lines is not starts:
            yield from lines
            lines = starts
        lines = [line + cell.rjust(width) for line, cell in zip(lines, column, strict=True)]
    for line in lines:
        yield from [line] if len(line) <= _WIDTH else _wrapped(" ".join(line.split()))


def _verdict(judged: Audited | Review) -> Iterator[str]:
    yield from _wrapped(f"{judged.verdict}: {judged.reason}.")
    parts = (f"{name}: {verdict}{digits}." for name, verdict, digits in named_parts(judged))
    yield from _wrapped(" ".join(parts))


def _lines(audit: Audited, full: bool) -> Iterator[str]:
    yield from _verdict(audit)
    yield from _wrapped(f"{audit.subject}, against true values; limits at alpha = {audit.alpha:g}")
    for review in audit.reviews:
        yield from ("", *_wrapped(review.title))
        if audit.reviews[1:]:
            yield from _verdict(review)
        for one in paragraphs(review, full):
            yield from _wrapped(": ".join(filter(None, one))) if isinstance(one, Sentence) else _table(one)


def as_text(audit: Audited, full: bool) -> Iterator[str]:
    return (f"{line}\n" for line in _lines(audit, full))
