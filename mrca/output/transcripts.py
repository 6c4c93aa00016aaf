"""Pages that were read, as text and as JSON."""

from collections.abc import Iterator
from typing import Any

from mrca.foundation.diagnostics import counted
from mrca.output.documents import document
from mrca.paper.characters import Character
from mrca.paper.pages import Page


def as_text(pages: list[Page]) -> Iterator[str]:
    for number, page in enumerate(pages):
        yield "\f" * bool(number) + "".join(f"{line}\n" for line in page.lines)


def count_unsure(pages: list[Page]) -> int:
    return sum(not character.is_sure for page in pages for character in page.characters)


def summary(pages: list[Page]) -> str:
    """Say in one sentence how far the text can be trusted."""
    recognised = sum(len(page.characters) for page in pages)
    exact = sum(not page.is_scan for page in pages)
    unchecked = sum(page.is_scan and bool(page.lines) and not page.characters for page in pages)
    blank = sum(page.is_scan and not page.lines for page in pages)
    parts = [f"{count_unsure(pages):,} of {recognised:,} characters unsure"] if recognised else []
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
