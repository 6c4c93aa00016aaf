"""How well and how fast paper is read.

    python -m tests.benchmarks.reading PAGE...   each page against NAME.txt, a transcription of some lines
    python -m tests.benchmarks.reading --type    listings set in the real type of the reference data
    python -m tests.benchmarks.reading --cost    processor time beside tesseract, and growth with the pages

The last two need $MRCA_REFERENCE_DATA.
"""

import os
import random
import runpy
import sys
import tempfile
from collections import Counter
from pathlib import Path

from PIL import Image

import mrca
from tests.benchmarks.run import MRCA, measure, show
from tests.harness import ROOT
from tests.paper.scoring import characters_read, figures_read, transcribed_part

LISTINGS = ("regres-namelist", "nwc-equations", "lstsqr-options", "da-mrca-coded", "nwc-basic-cost")


def score(path, truth):
    transcript = mrca.read(path)
    text, characters = transcribed_part(truth, transcript.pages[0])
    counts, _ = characters_read(truth, characters)
    counts["figures read"], counts["figures"] = figures_read(truth, text)
    counts["places not read"] = len(transcript.pages[0]["unread"])
    return counts


def report(name, counts):
    print(
        f"{name}: {counts['figures read']} of {counts['figures']} figures; of {counts['all']} characters "
        f"{counts['unsure']} unsure, {counts['wrong']} wrong, {counts['wrong and sure']} wrong and sure; "
        f"{counts['lost']} lost; ink not read in {counts['places not read']} places"
    )


def transcribed(paths):
    total = Counter()
    for path in map(Path, paths):
        total += (counts := score(path, path.with_suffix(".txt").read_text()))
        report(path.name, counts)
    report("all", total)


def real_type(paper, folder):
    """One page of each listing, read by itself, on plain and on ruled paper."""
    typeset = runpy.run_path(str(paper / "typeset.py"))
    for face in ("line-printer", "teletype", "matrix"):
        cells, total = typeset["load"](paper / "type" / f"{face}.npz"), Counter()
        for seed, name in enumerate(LISTINGS * 2, 300):
            sheets = (ROOT / "golden" / "listings" / f"{name}.lst").read_text().split("\f")
            sheet = max(sheets[:5], key=lambda sheet: sheet.count("."))
            text = "\n".join(sheet.split("\n")[:60])
            next(typeset["pages"](text, cells, seed, rules=seed % 2)).save(folder / "page.png")
            total += score(folder / "page.png", text)
        report(face, total)


def cost(paper, folder):
    """Copies of a dense real page, each turned and scaled a little, so that no two have the same pixels."""
    page, generator = Image.open(paper / "nap-24.png").convert("L"), random.Random(0)
    paths = [folder / f"{number}.png" for number in range(90)]
    for path in paths:
        scale = generator.uniform(0.98, 1.02)
        copy = page.resize((round(page.width * scale), round(page.height * scale)))
        copy.rotate(generator.uniform(-1, 1), Image.BICUBIC, fillcolor=255).save(path, compress_level=1)
    (folder / "nine.txt").write_text("".join(f"{path}\n" for path in paths[:9]))
    os.environ["OMP_THREAD_LIMIT"] = "1"
    timed = {"repeats": 1, "in_cpu_time": True}
    nine = measure(MRCA, "read", *paths[:9], **timed)
    show("9 pages", nine, "tesseract", measure("tesseract", folder / "nine.txt", "-", "--psm", "6", **timed))
    show("90 pages", measure(MRCA, "read", *paths, **timed), "9 pages", nine)


if __name__ == "__main__":
    os.environ["MRCA_CACHE_DIR"] = os.devnull
    if job := {"--type": real_type, "--cost": cost}.get(sys.argv[1]):
        with tempfile.TemporaryDirectory() as scratch:
            job(Path(os.environ["MRCA_REFERENCE_DATA"]) / "paper", Path(scratch))
    else:
        transcribed(sys.argv[1:])
