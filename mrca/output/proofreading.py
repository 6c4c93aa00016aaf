"""The proofreading page: each unsure figure beside its ink, the least sure first."""

import os
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from mrca.output import html
from mrca.output.html import escaped, image
from mrca.output.transcripts import summary
from mrca.paper.characters import UNKNOWN, Character
from mrca.paper.pages import Page

_AROUND = 2  # columns of paper that are shown on each side of a word
_LONGEST = 24  # columns; of a longer word, only the part around an unsure character is shown
_NAMES = {" ": "dirt", UNKNOWN: "unknown"}


class _Query(NamedTuple):
    """A word that the proofreader should look at."""

    certainty: float
    is_figure: bool
    row: str


def as_html(pages: list[Page], title: str) -> Iterator[str]:
    queries = sorted(query for page in pages for query in _queries(page))
    is_certain = not queries and all(page.characters or not page.is_scan for page in pages)
    tone = "good" if is_certain else "unsure"
    body = [f'<p class="verdict {tone}"><span>{escaped(summary(pages))}</span></p>\n']
    if queries:
        body.append(
            "<p>Compare each marked character with its ink, and correct the text that <code>mrca read</code> "
            "writes. Lines count from the top of their page.</p>\n"
        )
    for heading, is_figure in (("Figures", True), ("Other words", False)):
        if rows := [query.row for query in queries if query.is_figure == is_figure]:
            body += [
                f'<h2>{heading}: {len(rows)}</h2>\n<table class="proof">\n',
                "<tr><th>Ink</th><th>Read as</th><th>Chances</th><th>Where</th></tr>\n",
                *rows,
                "</table>\n",
            ]
    return html.page(f"Proofreading {title}", body)


def _queries(page: Page) -> Iterator[_Query]:
    words: dict[tuple[int, int, int], list[Character]] = defaultdict(list)
    for character in page.characters:
        if not character.is_sure:
            words[character.line, *_word_around(page.lines[character.line], character.column)].append(
                character
            )
    if not words:
        return
    places = [_place(unsure, first, last) for (_, first, last), unsure in words.items()]
    for ((line, first, last), unsure), ink in zip(words.items(), page.clippings(places), strict=True):
        text = page.lines[line].ljust(last)[first:last]
        marked = {character.column - first for character in unsure}
        read = "".join(
            f"<mark>{escaped(c)}</mark>" if k in marked else escaped(c) for k, c in enumerate(text)
        )
        file = escaped(os.path.basename(page.file))
        where = f"{file}, page {page.number}, line {line + 1}, column {unsure[0].column + 1}"
        chances = "<br>".join(map(_chances, unsure))
        yield _Query(
            min(0 if character.text == UNKNOWN else character.certainty for character in unsure),
            sum(map(str.isdigit, text)) > sum(map(str.isalpha, text)),
            f"<tr><td>{image(ink, 'png', 'the ink')}</td>"
            f"<td><code>{read}</code></td><td>{chances}</td><td>{where}</td></tr>\n",
        )


def _word_around(line: str, column: int) -> tuple[int, int]:
    """Return the word's first column and the one after its last. Dirt joins the words that it touches."""
    line = line.ljust(column + 1) + " "
    first, last = line.rfind(" ", 0, column) + 1, line.index(" ", column + 1)
    first += (column - first) // _LONGEST * _LONGEST
    return first, min(last, first + _LONGEST)


def _place(unsure: list[Character], first: int, last: int) -> tuple[float, float, float, float]:
    one = unsure[0]
    width, extra = one.right - one.left, (one.bottom - one.top) / 8
    left = one.left - (one.column - first + _AROUND) * width
    return left, one.top - extra, left + (last - first + 2 * _AROUND) * width, one.bottom + extra


def _chances(character: Character) -> str:
    return ", ".join(
        f"{_NAMES.get(text) or f'<code>{escaped(text)}</code>'}&nbsp;({certainty:.0%})"
        for k, (text, certainty) in enumerate(character.readings)
        if not k or certainty >= 0.005
    )
