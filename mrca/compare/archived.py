"""Read a printout from whatever holds it: text, a print tape, a PDF, pictures, or a folder of pages."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from mrca.compare.printout import Line, Paper, Printout, TextFile
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place, Progress, Report
from mrca.media.containers import printout_members
from mrca.media.encodings import characters, name_of, read_bytes
from mrca.media.member import file_and_member
from mrca.paper.files import PaperFile, is_paper
from mrca.paper.pages import Page, read_again, read_pages

_MOST_FILES = 5000


class Archived(NamedTuple):
    """A printout as it was read from its `files`.

    `is_scan` says that its text came from OCR, which implies `--scan`. `paper` has the pages of its PDFs and
    pictures, by file and page number.
    """

    name: str
    files: list[str]
    printout: Printout
    is_scan: bool
    paper: dict[tuple[str, int], Page]


def in_page_order(name: str) -> list[tuple[str, int]]:
    """Return a sort key under which page 2 comes before page 10."""
    return [(text, int(number or -1)) for text, number in re.findall(r"([^0-9]*)([0-9]{0,18})", name.lower())]


def _ordered(paths: Sequence[str]) -> Sequence[str]:
    """Keep the user's order, unless it is alphabetical: a shell's wildcard puts page 10 before page 2."""
    return sorted(paths, key=in_page_order) if list(paths) == sorted(paths) else paths


def _files_in(folder: str) -> list[str]:
    try:
        paths = [entry.path for entry in os.scandir(folder) if entry.is_file() and entry.name[0] != "."]
    except OSError as error:
        raise DeckError(Place(folder), f"cannot be read: {error.strerror}") from None
    if not 0 < len(paths) <= _MOST_FILES:
        raise DeckError(Place(folder), f"a folder of pages must have from 1 to {_MOST_FILES} files")
    return sorted(paths, key=in_page_order)


def _parts_of(path: str, in_folder: bool, report: Report) -> Iterator[PaperFile | TextFile]:
    """Yield what a file holds: paper that is yet to be read, and lines of text."""
    path, wanted = file_and_member(path)
    data = read_bytes(path)
    if is_paper(data) and os.path.isfile(path):
        yield PaperFile(path, partial(read_bytes, path))
        return
    yield from _parts_in(data, name_of(path), wanted, in_folder, report)


def _parts_in(
    data: bytes, name: str, wanted: str | None, in_folder: bool, report: Report
) -> Iterator[PaperFile | TextFile]:
    inside = printout_members(data, name, wanted, report)
    if any(is_paper(member.data) for member in inside):
        inside.sort(key=lambda member: in_page_order(member.name))
    for member in inside:
        for damage in member.damage:
            report.add(damage)
        if is_paper(member.data):
            yield PaperFile(member.place.file, partial(bytes, member.data))
            continue
        try:
            yield TextFile(member)
        except DeckError as error:
            if not (in_folder or inside[1:]):
                raise
            report.warn_of_loss(error.diagnostic.place, f"left out: {error.diagnostic.message}")


def _gathered(paths: Sequence[str], report: Report) -> tuple[list[str], list[PaperFile | TextFile]]:
    """Return the files in the order of their pages, and what they hold."""
    files, parts, lines = [], [], 0
    for path in _ordered(paths):
        is_folder = os.path.isdir(path)
        for file in _files_in(path) if is_folder else [path]:
            files.append(file)
            for part in _parts_of(file, is_folder, report):
                parts.append(part)
                lines += len(part.lines) if isinstance(part, TextFile) else 0
                if lines > limits.LINES:
                    raise DeckError(
                        Place(file), f"the printout has more than the limit of {limits.LINES:,} lines"
                    )
    return files, parts


def paper_in(path: str) -> list[PaperFile]:
    """Return the PDFs and pictures that a file is or holds, without reading them."""
    return [part for part in _parts_of(path, False, Report()) if isinstance(part, PaperFile)]


def read_paper(
    paths: Sequence[str], report: Report, progress: Progress, corrected: str | None = None
) -> tuple[list[str], list[Page]]:
    """The `read` command: return the files and their pages. Text among them is left out with a warning.

    `corrected` is a file with the right text of one of the pages, which then teaches the rest.
    """
    text = characters(read_bytes(corrected), Place(corrected)) if corrected else ""
    files, parts = _gathered(paths, report)
    paper = [part for part in parts if isinstance(part, PaperFile)]
    if not paper:
        raise DeckError(Place(paths[0]), "there is no PDF or picture here; text needs no reading")
    for part in parts:
        if isinstance(part, TextFile) and part.lines:
            report.warn(Place(part.name), "left out: it is text, not a PDF or a picture")
    pages = read_pages(paper, progress)
    return files, read_again(pages, corrected, text, progress) if corrected else pages


def read_archived(
    paths: Sequence[str], report: Report, progress: Progress, known: Sequence[Page] = ()
) -> Archived:
    """Read one printout from files or folders. The files of the `known` pages are not recognised again."""
    files, parts = _gathered(paths, report)
    has_text = any(isinstance(part, TextFile) and part.lines for part in parts)
    is_page_texts = has_text and (len(paths) > 1 or os.path.isdir(paths[0]))
    found = _assembled(paths[0], parts, progress, known)
    return found._replace(name=" ".join(_ordered(paths)), files=files, is_scan=found.is_scan or is_page_texts)


def archived_bytes(data: bytes, name: str, report: Report, progress: Progress) -> Archived:
    return _assembled(name, list(_parts_in(data, name, None, False, report)), progress, ())


def archived_pages(pages: list[Page], name: str, progress: Progress) -> Archived:
    return _assembled(name, list(dict.fromkeys(page.source for page in pages)), progress, pages)


def _assembled(
    name: str, parts: Sequence[PaperFile | TextFile], progress: Progress, known: Sequence[Page]
) -> Archived:
    sources = [part for part in parts if isinstance(part, PaperFile)]
    known_files = {page.file for page in known}
    unread = [source for source in sources if source.name not in known_files]
    read = [*known, *read_pages(unread, progress)] if unread else known  # text alone needs no ocr extra
    by_file = {source.name: list(group) for source, group in groupby(read, key=lambda page: page.source)}
    pages = [page for source in sources for page in by_file[source.name]]
    texts = [part if isinstance(part, TextFile) else _lines_on(by_file[part.name]) for part in parts]
    lines = [line for text in texts for line in (text.lines if isinstance(text, TextFile) else text)]
    if not lines and not pages:
        raise DeckError(Place(name), "there is no printout here")
    ink = Paper(pages) if any(page.characters for page in pages) else None
    printout = Printout(lines, paper=ink, files=texts)
    paper = {(page.file, page.number): page for page in pages}
    return Archived(name, [], printout, any(page.is_scan for page in pages), paper)


def _lines_on(pages: list[Page]) -> list[Line]:
    return [
        Line(text, page.file, page.number, number)
        for page in pages
        for number, text in enumerate(page.lines, 1)
        if text.strip()
    ]
