"""The verdicts on listings set in real type: python -m tests.benchmarks.ink FOLDER SEED [--recover]

Needs $MRCA_REFERENCE_DATA and the ocr extra. FOLDER keeps the pages. Each program's deck is set in each of
the three types, on plain and ruled paper by turns. The data are random decimals, an orthogonal design in
whole numbers with zeros and repeats, and rows of R's `trees`. The rules were tuned on the seeds below 100.
"""

import csv
import io
import os
import random
import re
import runpy
import sys
from collections import Counter, defaultdict
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import product
from pathlib import Path

import mrca
from mrca.compare.archived import read_archived
from mrca.compare.diagnose import diagnose_listing
from mrca.compare.findings import Tolerance
from mrca.compare.listings import TextListing
from mrca.compare.printout import lines_of
from mrca.foundation.diagnostics import Report
from tests.harness import command, run
from tests.random_decks import PROGRAMS, deck_of, near_misses, study

REFERENCE = Path(os.environ["MRCA_REFERENCE_DATA"])
FACES = ("line-printer", "teletype", "matrix")
ALTERATIONS = 8  # for each printout


def rows_of(kind, true, generator):
    if kind == "orthogonal":
        design = [*product((1, 2, 3), (0, 1, 2))] * 2
        rows = [(10 + 3 * u + u * u + v + generator.randint(0, 3), u, v) for u, v in design]
        return [[Decimal(f"{value}.0") for value in row] for row in rows]
    if kind == "trees":
        table = command("export", REFERENCE / "cases" / "batch" / "decks" / "trees.deck").out
        rows = [
            [Decimal(f"{float(value):.1f}") for value in row[-3:]]
            for row in list(csv.reader(io.StringIO(table)))[1:]
        ]
        return generator.sample(rows, 14)
    return true.rows


def printouts(folder, seed):
    typeset = runpy.run_path(str(REFERENCE / "paper" / "typeset.py"))
    for (p, program), (f, face) in product(enumerate(PROGRAMS), enumerate(FACES)):
        kind, true = ("decimals", "orthogonal", "trees")[(p + f + seed) % 3], study(program, seed + f)
        true = true._replace(rows=rows_of(kind, true, random.Random(seed + p)))
        if run(deck_of(true)).status:  # NWC's search may fail on these data
            continue
        pages = folder / f"{program}-{kind}-{face}-{seed}"
        if not pages.exists():
            pages.mkdir(parents=True)
            cells = typeset["load"](REFERENCE / "paper" / "type" / f"{face}.npz")
            for number, page in enumerate(
                typeset["pages"](run(deck_of(true)).out, cells, seed + p, (p + f) % 2)
            ):
                page.save(pages / f"{number + 1}.png", compress_level=1)
        yield true, pages


def words_changed(listing, other):
    ours, theirs = listing.split(), other.split()
    matched = sum(block.size for block in SequenceMatcher(None, ours, theirs, False).get_matching_blocks())
    return max(len(ours), len(theirs)) - matched


def altered_verdicts(listing, pages, generator):
    """One digit differs. It is changed in the listing, which saves reading the page again each time."""
    printout = read_archived([str(pages)], Report(), lambda *_: None).printout
    figures = [found for found in re.finditer(r"\d*\.\d{3,}(?![\d ]*SEC)", listing) if found[0].strip("0.")]
    for figure in generator.choices(figures, k=ALTERATIONS):
        place = generator.choice([k for k in range(*figure.span()) if listing[k].isdigit()])
        text = (
            listing[:place]
            + generator.choice("0123456789".replace(listing[place], ""))
            + listing[place + 1 :]
        )
        ours = TextListing(list(lines_of(text, "listing")), "listing")
        yield diagnose_listing(ours, printout, True, Tolerance()).verdict


def main(folder, seed, with_recovery):
    table = defaultdict(Counter)
    for true, pages in printouts(folder, seed):
        listing = run(deck_of(true)).out
        others = {"another title": deck_of(true._replace(title=true.title[:-1] + "7")), **near_misses(true)}
        for kind, deck in {"true": deck_of(true), **others}.items():
            changed = words_changed(listing, run(deck).out)
            if kind != "true" and not changed:
                continue
            row = "true decks" if kind == "true" else "five figures or more" if changed >= 5 else "fewer"
            found = mrca.diff(deck.encode(), pages)
            table[row][found.verdict] += 1
            if found.verdict != ("same" if kind == "true" else "different"):
                print(f"{pages.name}, {kind}: {found.verdict}: {found.reason}", flush=True)
            if with_recovery and kind in ("last digit of a y", "another option", "a point twice"):
                mended = mrca.recover(pages, deck=deck.encode(), seconds=5)
                is_right = run(mended.deck).out == listing
                table["recover"]["not proved" if not mended.proved else "right" if is_right else "WRONG"] += 1
        table["one digit altered"].update(altered_verdicts(listing, pages, random.Random(seed)))
    for row, verdicts in table.items():
        print(f"{row}: {dict(verdicts)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), "--recover" in sys.argv)
