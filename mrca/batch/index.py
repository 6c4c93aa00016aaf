"""The HTML index of a batch: the totals, and then a row for each deck, the gravest first."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple
from urllib.parse import quote

from mrca.auditing.report import TONES as AUDIT_TONES
from mrca.batch.summary import (
    AUDIT_PARTS,
    NOT_A_DECK,
    SAME_IN_PART,
    WORST_FIRST,
    Row,
    by_gravity,
    files_named,
)
from mrca.foundation.diagnostics import counted
from mrca.output.html import escaped, page

# The script that sorts and filters the table of a batch's index.
#
# It is the same for every batch, and only moves and hides rows, so no deck's text can become code. Without it
# the page shows every row, the gravest first.
_SCRIPT = """
const table = document.querySelector(".decks"), body = table.tBodies[0], rows = [...body.rows];
const headings = [...table.tHead.rows[0].cells], filters = document.querySelector(".filters");
const search = filters.querySelector("input"), menus = [...filters.querySelectorAll("select")];
const texts = new Map(rows.map(row => [row, [...row.cells].map(c => c.textContent).join(" ").toLowerCase()]));
const collator = new Intl.Collator("en", {numeric: true});

function filter() {
  const words = search.value.toLowerCase().split(/\\s+/);
  for (const row of rows) {
    row.hidden = !words.every(word => texts.get(row).includes(word))
      || menus.some(menu => menu.value && row.cells[menu.dataset.column].textContent !== menu.value);
  }
  filters.querySelector("output").value = `${rows.filter(row => !row.hidden).length} of ${rows.length} shown`;
}

// Each click goes on from ascending to descending, and then back to the page's own order.
function sort(heading) {
  const direction = {null: 1, ascending: -1, descending: 0}[heading.getAttribute("aria-sort")];
  headings.forEach(other => other.removeAttribute("aria-sort"));
  if (direction) heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const key = ({cells: {[heading.cellIndex]: cell}}) => cell.dataset.rank ?? cell.textContent;
  const sorted = [...rows].sort((a, b) => !direction ? 0
    : !key(a) - !key(b) || direction * collator.compare(key(a), key(b)));
  for (const row of sorted) body.append(row);
}

for (const heading of headings) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  button.addEventListener("click", () => sort(heading));
  heading.append(button);
}
filters.addEventListener("input", filter);
filters.hidden = false;
addEventListener("pageshow", filter);
filter();
"""


_TONES = AUDIT_TONES | {
    "failed": "bad",
    "different": "bad",
    "unreadable": "unsure",
    "inconclusive": "unsure",
    SAME_IN_PART: "unsure",
    "same": "good",
    "no printout": "faint",
}
_DIGITS = "Coefficient digits"


class _Column(NamedTuple):
    """A column of verdicts, or other words, which has a menu to filter by. `file` is what a word links to."""

    heading: str
    word: Callable[[Row], str]
    file: Callable[[Row], str] = lambda row: ""


_PROGRAM = _Column("Program", attrgetter("program"))
_OUTCOME = _Column("Outcome", attrgetter("outcome"), attrgetter("log"))
_PRINTOUT = _Column("Printout", attrgetter("qualified_verdict"), attrgetter("comparison_page"))
_AUDIT = _Column("Audit", attrgetter("audit"), attrgetter("audit_page"))
_PARTS = [_Column(part.capitalize(), attrgetter(part)) for part in AUDIT_PARTS]


def _rank(word: str) -> int:
    return WORST_FIRST.index(word) if word in WORST_FIRST else len(WORST_FIRST)


def _counts(words: Iterable[str]) -> list[tuple[str, int]]:
    return sorted(Counter(filter(None, words)).items(), key=lambda pair: (_rank(pair[0]), pair[0]))


def _link(text: str, file: str, tone: str = "") -> str:
    if not file:
        return f'<span class="{tone}">{escaped(text)}</span>'
    # The leading point keeps a name with a colon from being taken for a scheme.
    address = "./" + quote(os.fsencode(file.replace(os.sep, "/")))
    return f'<a class="{tone}" href="{address}">{escaped(text)}</a>'


def _totals(lead: str, words: Iterable[str]) -> Iterator[str]:
    if counts := _counts(words):
        cells = (f'<b class="{_TONES.get(word, "")}">{count} {escaped(word)}</b>' for word, count in counts)
        yield f"<p>{lead}: {', '.join(cells)}</p>\n"


def _reasons(row: Row) -> list[str]:
    reasons = [row.message] if row.outcome == "failed" else []
    reasons += [row.reason] if row.qualified_verdict not in ("", "same") else []
    if row.paired_by == "content":
        reasons.append(row.pairing or f"paired by its content with {files_named(row.printouts)}")
    reasons += [row.audit_reason] if row.audit not in ("", "sound") else []
    given = [reason for reason in reasons if reason]
    return [row.message] if row.message and not given else given


def _cell(column: _Column, row: Row) -> str:
    word = column.word(row)
    if column is _PROGRAM or not word:
        return f"<td>{escaped(word)}</td>"
    link = _link(word, column.file(row), _TONES.get(word, ""))
    return f'<td data-heading="{column.heading}" data-rank="{_rank(word)}"><b>{link}</b></td>'


def _line(row: Row, columns: list[_Column], auditing: bool) -> str:
    cells = [f"<td>{_link(row.deck, row.listing)}</td>", *(_cell(column, row) for column in columns)]
    if auditing:
        digits = "" if row.coefficient_digits is None else escaped(row.coefficient_digits)
        cells.append(f'<td data-heading="{_DIGITS}">{digits}</td>')
    why = "".join(f"<p>{escaped(reason)}</p>" for reason in _reasons(row))
    return f"<tr>{''.join(cells)}<td>{why}</td></tr>\n"


def _filters(decks: list[Row], columns: list[_Column]) -> Iterator[str]:
    """Yield the search box and the menus, which stay hidden unless the script runs."""
    yield '<div class="filters" hidden>\n<input type="search" placeholder="Search" aria-label="Search">\n'
    for position, column in enumerate(columns, 1):
        words = [word for word, _ in _counts(map(column.word, decks))]
        if words[1:]:
            options = "".join(f"<option>{escaped(word)}</option>" for word in words)
            yield (
                f'<label>{column.heading} <select data-column="{position}">'
                f'<option value="">any</option>{options}</select></label>\n'
            )
    yield '<output class="faint"></output>\n</div>\n'


def _list(heading: str, items: list[str]) -> Iterator[str]:
    if items:
        yield f"<h2>{heading}</h2>\n<ul>\n"
        yield from (f"<li>{escaped(item)}</li>\n" for item in items)
        yield "</ul>\n"


def _body(rows: list[Row], unclaimed: list[str], comparing: bool, auditing: bool) -> Iterator[str]:
    decks = sorted((row for row in rows if row.outcome != NOT_A_DECK), key=by_gravity)
    yield from _totals(counted(len(decks), "deck"), (row.outcome for row in decks))
    yield from _totals("Against the printouts", (row.qualified_verdict for row in decks))
    yield from _totals("Against true values", (row.audit for row in decks))
    for part in _PARTS:
        yield from _totals(part.heading, map(part.word, decks))
    yield from _list("Not read in full", [row.loss for row in rows if row.loss])
    columns = [_PROGRAM, _OUTCOME]
    if comparing:
        columns.append(_PRINTOUT)
    if auditing:
        columns += [_AUDIT, *_PARTS]
    yield from _filters(decks, columns)
    names = ["Deck", *(column.heading for column in columns)]
    names += [_DIGITS, "Why"] if auditing else ["Why"]
    headings = "".join(f"<th>{name}</th>" for name in names)
    yield f'<table class="decks">\n<thead><tr>{headings}</tr></thead>\n<tbody>\n'
    yield from (_line(row, columns, auditing) for row in decks)
    yield "</tbody>\n</table>\n"
    others = [row for row in rows if row.outcome == NOT_A_DECK and not row.loss]
    yield from _list("Printouts that no deck claims", unclaimed)
    yield from _list(
        "Files that are not decks", [f"{row.deck}: {row.message or NOT_A_DECK}" for row in others]
    )


def as_html(
    title: str, rows: list[Row], unclaimed: list[str], comparing: bool, auditing: bool
) -> Iterator[str]:
    return page(title, _body(rows, unclaimed, comparing, auditing), _SCRIPT)
