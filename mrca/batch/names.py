"""What files' names tell: whose printouts they are, which are pages of one, and which are forms of one."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from mrca.batch.entries import Entry, split_suffix, without_suffix
from mrca.compare.archived import in_page_order

# Where a printout is there in several forms, the first of these is taken; any other suffix comes after text.
_LISTING_SUFFIXES = (".lst", ".asa", ".prt", ".out")
_TEXT_SUFFIXES = (*_LISTING_SUFFIXES, ".txt")
_PICTURE_SUFFIXES = (
    ".pdf",
    ".tif",
    ".tiff",
    ".png",
    ".jpg",
    ".jpeg",
    ".jp2",
    ".bmp",
    ".gif",
    ".webp",
    ".pnm",
    ".pbm",
    ".pgm",
    ".ppm",
)
_PAGE_NUMBER = re.compile(r"(?:[-_. ]*(?:page|pg|p)[-_. ]?|[-_. ]+\(?|(?<![0-9]))[0-9]{1,4}\)?\Z")


def _form(path: str) -> tuple[int, str]:
    """Return a sort key that puts text before unknown files and those before pictures, and the suffix."""
    suffix = split_suffix(path.lower())[1]
    if suffix in _PICTURE_SUFFIXES:
        return 2 + _PICTURE_SUFFIXES.index(suffix), suffix
    return (0 if suffix in _TEXT_SUFFIXES else 1), suffix


def is_whole_listing(path: str) -> bool:
    return _form(path)[1] in _LISTING_SUFFIXES


def stem_of(path: str) -> str:
    """Return what the forms of one page have in common."""
    return without_suffix(path).lower()


def in_best_form(paths: Iterable[str]) -> tuple[str, ...]:
    """Return one file for each page, in page order. If a page has several, text is preferred."""
    pages: dict[str, str] = {}
    for path in sorted(paths, key=_form):
        pages.setdefault(stem_of(path), path)
    return tuple(pages[stem] for stem in sorted(pages, key=in_page_order))


def document(stem: str) -> str:
    """Return a page's name without its page number: `job-p2` gives `job`."""
    folder, name = os.path.split(stem)
    return os.path.join(folder, _PAGE_NUMBER.sub("", name)).rstrip(os.sep)


def _is_named(path: str, entry: Entry) -> bool:
    names = (entry.name, without_suffix(entry.name))
    return os.path.basename(stem_of(path)) in (os.path.basename(name).lower() for name in names)


def by_name(entries: list[Entry], folder: str, files: Collection[str]) -> list[Entry]:
    """Give each entry the printout with its path, or with its name if no other deck or printout has that."""
    stems = [stem_of(entry.name) for entry in entries]
    known = {*stems, *(entry.name.lower() for entry in entries)}
    known_names = set(map(os.path.basename, known))
    documents: dict[str, list[str]] = defaultdict(list)
    for path in files:
        stem = stem_of(os.path.relpath(path, folder))
        parent = os.path.dirname(stem)
        if os.path.basename(stem) not in known_names:
            is_page = os.path.basename(document(stem)) in known_names
            stem = document(stem) if is_page else parent if os.path.basename(parent) in known_names else stem
        documents[stem].append(path)
    by_base = defaultdict(list)
    for stem in documents:
        by_base[os.path.basename(stem)].append(stem)
    uses, paired = Counter(map(os.path.basename, stems)), []
    for entry, stem in zip(entries, stems, strict=True):
        base = os.path.basename(stem)
        elsewhere = by_base[base] if uses[base] == 1 and len(by_base[base]) == 1 else []
        for name in (entry.name.lower(), stem, *elsewhere):
            own = [
                path
                for path in documents.get(name, [])
                if os.path.abspath(path) != os.path.abspath(entry.path)
            ]
            if own and not (entry.inner and entry.inner.other):
                # A file job.lst is a whole listing, so job-2.lst is another job's. But job-2.txt may be the
                # second page of job.txt.
                unnumbered = [path for path in own if _is_named(path, entry)]
                is_whole = any(map(is_whole_listing, unnumbered))
                entry = entry._replace(named=in_best_form(unnumbered if is_whole else own))
                break
        paired.append(entry)
    return paired
