"""Find a deck's printout by what it says: first the files that surely hold its run, then its other pages.

Listings and printouts are matched by fingerprints, which is far quicker than comparing each pair.
"""

import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from mrca.batch.names import document, is_whole_listing, stem_of
from mrca.numerals.glyphs import digit_runs, folded, plain
from mrca.numerals.numbers import without_furniture

Marks: TypeAlias = NDArray[np.uint32]  # a set of numbers, sorted; an archive has millions of them
_NO_MARKS: Marks = np.zeros(0, np.uint32)
_FEWEST_DECIMALS = 3  # a text with fewer is hardly a printout
_ENOUGH_FIGURES = 3  # two runs may share fewer seven-digit figures by chance
NEARLY_ALL = 0.9  # of a listing's phrases; a file with as many holds the run, even if it has no long figure
_OUR_PAGE = 0.6  # of a page's phrases; with as many in our listing, the page may be ours wherever it lies
_LIKE_OURS = 0.1  # with fewer, it is not ours even if it lies next to our pages


class Fingerprint(NamedTuple):
    """`figures` has the first seven digits of each number with as many. Two runs seldom share one.

    `phrases` has a checksum of every three words or numbers in a row, which tell even a page of whole numbers
    from others. `places` has the line at which each first stands. A text `is_sparse` if it has few figures.
    """

    figures: Marks = _NO_MARKS
    phrases: Marks = _NO_MARKS
    places: Marks = _NO_MARKS
    is_sparse: bool = False


def fingerprint(lines: Sequence[str]) -> Fingerprint:
    """Take a text's fingerprint. No phrase spans a form feed, so its pages together have all its phrases."""
    text = "\n".join(without_furniture(plain(line)) for line in lines)
    is_sparse = "=" not in text and len(re.findall(r"\.[0-9]", text)) < _FEWEST_DECIMALS
    text = folded(text)
    figures = [int(digits[:7]) for digits in digit_runs(text, 7) if not digits[:7].endswith("00")]
    by_line = [line.split() for line in text.encode(errors="replace").split(b"\n")]
    words = np.array([crc32(word) for line in by_line for word in line], np.uint32)
    places = np.repeat(np.arange(len(by_line), dtype=np.uint32), list(map(len, by_line)))
    pages = np.cumsum([line.startswith("\f") for line in lines])[places]
    on_one_page = pages[:-2] == pages[2:]
    phrases, firsts = np.unique(
        (words[:-2] * 961 + words[1:-1] * 31 + words[2:])[on_one_page], return_index=True
    )
    return Fingerprint(
        np.unique(np.array(figures, np.uint32)), phrases, places[:-2][on_one_page][firsts], is_sparse
    )


def _among(marks: Marks, others: Marks) -> NDArray[np.bool_]:
    """Tell for each mark whether the others have it too."""
    if not len(others):
        return np.zeros(len(marks), np.bool_)
    found: NDArray[np.bool_] = others[np.searchsorted(others[:-1], marks)] == marks
    return found


def shared(one: Marks, other: Marks) -> Marks:
    fewer, more = sorted((one, other), key=len)
    return fewer[_among(fewer, more)]


def united(sets: Iterable[Marks]) -> Marks:
    return np.unique(np.concatenate([_NO_MARKS, *sets]))


def share_of(marks: Marks, others: Marks) -> float:
    """Return the share of the marks that the others have too."""
    return len(shared(marks, others)) / max(1, len(marks))


def _sure_claims(decks: Mapping[int, Fingerprint], printout: Fingerprint) -> dict[int, int]:
    """Return the decks whose runs a printout seems to hold, each with the number of phrases that they share.

    What a better match explains too does not count, so that a nearly equal deck claims nothing.
    """
    figures = {deck: shared(listing.figures, printout.figures) for deck, listing in decks.items()}
    claims: dict[int, Marks] = {}
    for deck in sorted(decks, key=lambda deck: -len(figures[deck])):
        listing, common = decks[deck], figures[deck]
        if len(common) < min(_ENOUGH_FIGURES, len(listing.figures) / 2):
            continue
        phrases = shared(listing.phrases, printout.phrases)
        better = [other for other in claims if len(figures[other]) > len(common)]
        own_figures = np.sum(~_among(common, united(figures[other] for other in better)))
        own_phrases = np.sum(~_among(phrases, united(claims[other] for other in better)))
        # Two figures have the same seven digits about once in a million times, as small first digits prevail.
        by_chance = round(3 * len(listing.figures) * len(printout.figures) / 1_000_000)
        has_figures = own_figures >= max(_ENOUGH_FIGURES + by_chance, len(common) / 2)
        has_all = len(phrases) >= NEARLY_ALL * len(listing.phrases) and 4 * own_phrases >= len(phrases)
        # Another program may print the same figures, but not among the same words.
        if len(phrases) and (has_figures or has_all):
            claims[deck] = phrases
    return {deck: len(phrases) for deck, phrases in claims.items()}


class Archive:
    """The printouts that are to be had, in page order, and the decks that surely made each."""

    def __init__(self, decks: Mapping[int, Fingerprint], printouts: Mapping[str, Fingerprint]) -> None:
        self._decks, self._printouts = decks, printouts
        self._claims = {path: _sure_claims(decks, printout) for path, printout in printouts.items()}
        self._folders: dict[str, list[str]] = defaultdict(list)
        for path in printouts:
            if not is_whole_listing(path):
                self._folders[os.path.dirname(path)].append(path)

    def printout_of(self, deck: int) -> tuple[str, ...]:
        strengths = {path: claims[deck] for path, claims in self._claims.items() if deck in claims}
        if not strengths:
            return ()
        best = max(strengths, key=strengths.__getitem__)
        if is_whole_listing(best) or strengths[best] == len(self._decks[deck].phrases):
            return (best,)
        folder = self._folders[os.path.dirname(best)]
        pages = self._pages_with_our_lines(deck, best, folder)
        neighbours = [path for path in folder if document(stem_of(path)) == document(stem_of(best))]
        pages.update(list(self._pages_beside(deck, pages, neighbours)))
        return tuple(path for path in folder if path in pages)

    def _place_in(self, listing: Fingerprint, path: str) -> int:
        """Return how far into our listing a page reaches, by the lines where its phrases first stand."""
        return int(listing.places[_among(listing.phrases, self._printouts[path].phrases)].max(initial=0))

    def _pages_with_our_lines(self, deck: int, best: str, folder: list[str]) -> set[str]:
        """Take pages for as long as they add to what is shown of our listing.

        Two runs on the same data have pages alike. Ours is then the one nearer to our best page, on the
        side where our listing has it.
        """
        listing, middle = self._decks[deck], folder.index(best)
        place_of_best = self._place_in(listing, best)
        offers = []
        for turn, path in enumerate(folder):
            fit = share_of(self._printouts[path].phrases, listing.phrases)
            if deck in self._claims[path] or (fit >= _OUR_PAGE and not self._claims[path]):
                is_astray = (turn - middle) * (self._place_in(listing, path) - place_of_best) < 0
                offers.append((path != best, fit < NEARLY_ALL, is_astray, abs(turn - middle), path))
        pages, shown = set[str](), united([])
        for *_, path in sorted(offers):
            phrases = self._printouts[path].phrases
            ours = shared(phrases, listing.phrases)
            # Leave out a page whose new phrases of ours are few beside its foreign ones. It is a second
            # scan of a page, or another run's.
            if np.sum(~_among(ours, shown)) > (len(phrases) - len(ours)) / 4 or path == best:
                pages.add(path)
                shown = united([shown, ours])
        return pages

    def _pages_beside(self, deck: int, pages: Collection[str], neighbours: list[str]) -> Iterator[str]:
        """Yield the pages between and next to ours that are no other deck's. The run may differ on them."""
        own = [turn for turn, path in enumerate(neighbours) if path in pages]
        yield from (path for path in neighbours[own[0] : own[-1]] if not self._is_someone_elses(path, deck))
        for outward in (reversed(neighbours[: own[0]]), neighbours[own[-1] + 1 :]):
            for path in outward:
                fit = share_of(self._printouts[path].phrases, self._decks[deck].phrases)
                if fit < _LIKE_OURS or self._is_someone_elses(path, deck):
                    break
                yield path

    def _is_someone_elses(self, path: str, deck: int) -> bool:
        """Tell whether another deck claims a page, or has pages in its folder and fits it as well."""
        if self._claims[path]:
            return deck not in self._claims[path]
        phrases = self._printouts[path].phrases
        rivals = {other for page in self._folders[os.path.dirname(path)] for other in self._claims[page]}
        least = max(_OUR_PAGE, share_of(phrases, self._decks[deck].phrases))
        return any(share_of(phrases, self._decks[other].phrases) >= least for other in rivals - {deck})
