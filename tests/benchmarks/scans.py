"""The confusion table of `diff --scan`: python -m tests.benchmarks.scans FOLDER [CORPUS]

Needs tesseract, the typefaces named below and the ocr extra. FOLDER keeps the recognised text for next time.
The comparison was tuned on all corpora but the held-out one, which has its own decks and typefaces.
"""

import sys
from collections import Counter
from difflib import SequenceMatcher
from itertools import cycle
from pathlib import Path

from tests.benchmarks.worn_pages import WEAR, page_image, recognised
from tests.harness import command, run
from tests.random_decks import PROGRAMS, deck_of, near_misses, study

ENGINES = ["lines", "extra", "lines", "blocks"]
# By name: the first of nine seeds, and the typefaces.
CORPORA = {
    "tuning-1": (100, ["Go Mono", "Inconsolata", "OCR B:style=Regular", "FreeMono"]),
    "tuning-2": (200, ["IBM 3270", "Go Mono:bold", "Liberation Mono:bold", "DejaVu Sans Mono:bold"]),
    "tuning-3": (300, ["Courier Prime", "Hack", "Anonymous Pro", "JetBrains Mono"]),
    "tuning-4": (400, ["Fira Code", "mononoki", "Cousine:bold", "Fantasque Sans Mono"]),
    "tuning-5": (500, ["CMU Typewriter Text", "Hermit", "Agave", "Hack:bold"]),
    "held-out": (600, ["Anonymous Pro:bold", "JetBrains Mono:bold", "mononoki:bold", "Fira Code:bold"]),
}
DA_MRCA_PAGES = slice(2, 6)  # the data, the main run, its errors and their chart


def scanned_pages(program, listing):
    pages = [page for page in listing.split("\f") if page.strip()]
    return pages[DA_MRCA_PAGES] if program == "da-mrca" else pages


def corpus(folder, name):
    """Each study, with the file that has its scan."""
    first, families = CORPORA[name]
    families, wears = cycle(families), cycle(WEAR)
    for p, program in enumerate(PROGRAMS):
        for seed in range(first, first + 9):
            true, family, wear = study(program, seed), next(families), next(wears)
            engine = ENGINES[(seed // 3 + seed + p) % len(ENGINES)]
            path = folder / f"{program}-{seed}-{wear}-{engine}.txt"
            if not path.exists():
                pages = scanned_pages(program, run(deck_of(true)).out)
                path.write_text(
                    "\f".join(recognised(page_image(page, family, wear, seed), engine) for page in pages)
                )
            if path.read_text().strip():
                yield true, path
            else:
                print(f"{path.name}: left out, since OCR found no text")


def figures_changed(program, true_deck, deck):
    ours, theirs = ("".join(scanned_pages(program, run(text).out)).split() for text in (deck, true_deck))
    matched = sum(
        block.size for block in SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
    )
    return max(len(ours), len(theirs)) - matched


def main(folder, name):
    folder.mkdir(exist_ok=True)
    table, suspects = {}, Counter()
    for true, path in corpus(folder, name):
        for kind, deck in {"true": deck_of(true), **near_misses(true)}.items():
            changed = figures_changed(true.program, deck_of(true), deck)
            if kind != "true" and not changed:
                continue
            found = command("diff", "-", path, "--scan", "--format", "json", stdin=deck).json()
            row = (
                "true decks"
                if kind == "true"
                else "five or more figures"
                if changed >= 5
                else "fewer figures"
            )
            table.setdefault(row, Counter())[found["verdict"]] += 1
            if found["verdict"] != ("same" if kind == "true" else "different") and row != "fewer figures":
                print(f"{path.name}, {kind}: {found['verdict']}: {found['reason']}")
            if kind == "last digit of a y" and true.program != "crrel":
                first = found["suspects"][0] if found["suspects"] else {}
                suspects[first.get("archived") == str(true.rows[4][0]), path.stem.split("-")[-2]] += 1
    for row, verdicts in table.items():
        print(f"{row}: {dict(verdicts)}")
    for wear in WEAR:
        print(
            f"{wear}: the wrong y is the first suspect {suspects[True, wear]}, is not {suspects[False, wear]}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] if sys.argv[2:] else "held-out")
