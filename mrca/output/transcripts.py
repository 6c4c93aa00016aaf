"""What `read` writes: the pages as text, as JSON, or as a page for proofreading."""

import os
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from mrca.foundation.diagnostics import counted
from mrca.output import html
from mrca.output.documents import document
from mrca.output.html import escaped, image
from mrca.paper.pages import Page
from mrca.paper.words import UNKNOWN, Character, Shape

_PAGES_NAMED = 5  # in the summary


def as_text(pages: list[Page]) -> Iterator[str]:
    for number, page in enumerate(pages):
        yield ("\f" if number else "") + "".join(f"{line}\n" for line in page.lines)


def count_unsure(pages: list[Page]) -> int:
    return sum(not character.is_sure for page in pages for character in page.characters)


def summary(pages: list[Page]) -> str:
    """Say in one sentence how far the text can be trusted."""
    recognised = sum(len(page.characters) for page in pages)
    exact = sum(not page.is_scan for page in pages)
    unchecked = sum(page.is_scan and bool(page.lines) and not page.characters for page in pages)
    blank = sum(page.is_scan and not page.lines for page in pages)
    parts = [f"{count_unsure(pages):,} of {recognised:,} characters unsure"] if recognised else []
    if unread := sum(len(page.unread) for page in pages):
        numbers = [str(number) for number, page in enumerate(pages, 1) if page.unread]
        where = ", ".join(numbers[:_PAGES_NAMED]) + (" and others" if numbers[_PAGES_NAMED:] else "")
        parts.append(
            f"ink not read in {counted(unread, 'place')}, on page{'s' if numbers[1:] else ''} {where}"
        )
    for count, remark in (
        (exact, "never paper, so exact"),
        (unchecked, "in another recogniser's text, with no picture to check it by"),
        (blank, "without legible print"),
    ):
        if count:
            parts.append(remark if count == len(pages) else f"{count} {remark}")
    return f"{counted(len(pages), 'page')}: {'; '.join(parts)}"


def as_json(pages: list[Page]) -> Iterator[str]:
    return document("read", unsure=count_unsure(pages), pages=map(_page, pages))


def _page(page: Page) -> dict[str, Any]:
    return {
        "file": page.file,
        "page": page.number,
        "scan": page.is_scan,
        "turns": page.turns,
        "skew": round(page.skew, 2),
        "lines": page.lines,
        "characters": map(_character, page.characters),
        "unread": [[round(edge, 5) for edge in edges] for edges in page.unread],
    }


def _character(character: Character) -> dict[str, Any]:
    return {
        "line": character.line + 1,
        "column": character.column + 1,
        "text": character.text,
        "certainty": round(character.certainty, 6),
        "sure": character.is_sure,
        "alternatives": [
            {"text": text, "certainty": round(certainty, 6)} for text, certainty in character.readings[1:]
        ],
        "box": [round(edge, 5) for edge in character[-4:]],
    }


# The proofreading page: each unsure figure beside its ink, the least sure first.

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
    is_certain = not queries and not any(page.unread for page in pages)
    is_certain &= all(page.characters or not page.is_scan for page in pages)
    tone = "good" if is_certain else "unsure"
    body = [f'<p class="verdict {tone}"><span>{escaped(summary(pages))}</span></p>\n']
    body += _alphabets(pages)
    body += _unread(pages)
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


def _name(page: Page) -> str:
    return f"{escaped(os.path.basename(page.file))}, page {page.number}"


def _alphabets(pages: list[Page]) -> Iterator[str]:
    """A long document is learnt a few pages at a time, so only the fullest alphabet is shown at first."""
    alphabets = [(alphabet, page) for page in pages for alphabet in page.alphabets]
    if alphabets:
        yield (
            "<h2>The alphabet that was learned</h2>\n<p>Each character's prints are averaged in two groups. "
            "If either picture is not the character under it, correct the text of one page, and give it to "
            "<code>mrca read --corrected</code>.</p>\n"
        )
    fullest = max((alphabet for alphabet, _ in alphabets), key=len, default=None)
    for alphabet, page in alphabets:
        yield "<details open>" if alphabet is fullest else "<details>"
        yield f"<summary>The type of {_name(page)}</summary>\n"
        yield from map(_shape, alphabet)
        yield "</details>\n"


def _shape(shape: Shape) -> str:
    return (
        '<figure style="display: inline-block; margin: .3rem; text-align: center">'
        f'<img alt="its shape" height="56" src="data:image/png;base64,{shape.picture}">'
        f'<figcaption><code style="font-size: 1.5rem">{escaped(shape.text)}</code></figcaption></figure>\n'
    )


def _unread(pages: list[Page]) -> Iterator[str]:
    pages = [page for page in pages if page.unread]
    if not pages:
        return
    yield f"<h2>Ink that was not read: {sum(len(page.unread) for page in pages)}</h2>\n"
    yield '<p>None of this is in the text. If it is print, type it in.</p>\n<table class="proof">\n'
    yield "<tr><th>Ink</th><th>Where</th></tr>\n"
    for page in pages:
        for edges, ink in zip(page.unread, page.clippings(page.unread), strict=True):
            where = f"{_name(page)}, {edges[1]:.0%} down and {edges[0]:.0%} across"
            yield f"<tr><td>{image(ink, 'png', 'the ink')}</td><th>{where}</th></tr>\n"
    yield "</table>\n"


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
        where = f"{_name(page)}, line {line + 1}, column {unsure[0].column + 1}"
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
    """Return the left, top, right and bottom of the paper to show for a word."""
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
