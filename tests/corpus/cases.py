"""The cases of the corpus: decks, and printouts that they did or did not make.

`studies` has tesseract's readings of the seeded decks of `tests.random_decks`, named PROGRAM-SEED-WEAR-MODE.
`rendered` has a folder for each program, with a true deck, its near misses, and OCR text of its listing.
Both were read from rendered and worn pages, not from real paper.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from tests.compare.ocr_noise import by_columns, misread
from tests.harness import run
from tests.random_decks import PROGRAMS, deck_of, near_misses, study
from tests.recovery.damage import ECHOING, damaged_decks

FOLDER = Path(__file__).parent
SEED = 710


class Case(NamedTuple):
    """`ours` is a deck or a listing; for `recover` it may be None."""

    ours: str | None
    printout: str
    flags: tuple = ()
    mended: str | None = None  # the deck that one change must give


def scan(ours, printout):
    return Case(ours, printout, ("--scan",))


@cache
def _listing(deck, *flags):
    return run(deck, *flags).out


def _read_studies():
    for path in sorted((FOLDER / "studies").iterdir()):
        program, seed, *_ = path.stem.rsplit("-", 3)
        yield path.stem, study(program, int(seed)), path.read_text()


def _imitated_studies(seed):
    for program in PROGRAMS:
        true = study(program, seed)
        listing = _listing(deck_of(true))
        yield f"{program}-{seed}-misread", true, misread(listing, 0.03, seed)
        yield f"{program}-{seed}-columns", true, by_columns(listing)


def diffs(seed=SEED, stride=3):
    """Yield named cases. Each printout meets its true deck, and one in `stride` of the near misses."""
    for turn, (name, true, text) in enumerate([*_read_studies(), *_imitated_studies(seed)]):
        yield f"{name}: true", scan(deck_of(true), text)
        for kind, deck in list(near_misses(true).items())[turn % stride :: stride]:
            yield f"{name}: {kind}", scan(deck, text)
    for turn, path in enumerate(
        sorted([*FOLDER.glob("rendered/*/poor.txt"), *FOLDER.glob("rendered/*/worn.txt")])
    ):
        *misses, true = sorted(path.parent.glob("*.deck"), key=lambda deck: (deck.stem == "true", deck.stem))
        for deck in (true, *misses[turn % stride :: stride]):
            yield f"{path.parent.name}-{path.stem}: {deck.stem}", scan(deck.read_text(), path.read_text())
    for turn, program in enumerate(PROGRAMS):
        true = study(program, seed)
        listing = _listing(deck_of(true))
        yield f"{program}-{seed}-listing: true", scan(listing, misread(listing, 0.02, seed))
        yield f"{program}-{seed}-copy: true", Case(deck_of(true), listing)
        for kind, deck in list(near_misses(true).items())[turn % stride :: stride]:
            yield f"{program}-{seed}-copy: {kind}", Case(deck, listing)


def recoveries(seed=SEED, stride=3):
    """Yield named cases: one in `stride` of the kinds of damage, and decks to rebuild from OCR text alone."""
    for turn, program in enumerate(PROGRAMS):
        true = study(program, seed)
        for k, (kind, (deck, flags)) in enumerate(damaged_decks(true, seed).items(), turn):
            listing = _listing(deck_of(true), *flags)
            if k % stride == 0:
                yield f"{program}-{seed}-copy: {kind}", Case(deck, listing)
            if (k + 1) % stride == 0:
                yield f"{program}-{seed}-misread: {kind}", scan(deck, misread(listing, 0.02, seed))
    for turn, (name, true, text) in enumerate(_read_studies()):
        if turn % stride == 0:
            yield f"{name}: last digit of an x", scan(near_misses(true)["last digit of an x"], text)
        if true.program in ECHOING and (turn + 1) % stride == 0:
            yield f"{name}: no deck", scan(None, text)
