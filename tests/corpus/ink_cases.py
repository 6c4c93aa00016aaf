"""For each rule that reads ink, a deck and a rendered page that it decides. They need the ocr extra."""

import re

from tests.corpus.cases import Case
from tests.harness import example, run
from tests.random_decks import deck_of, study

PLAIN, COST = example("regres-plain"), example("nwc-cost")
FIRST, SECOND = (
    deck_of(study("lstsqr", seed)._replace(rows=study("lstsqr", seed).rows[:6])) for seed in (1, 2)
)
BLOT = "\N{FULL BLOCK}"


def on_paper(text, spare_lines=0):
    """Return a TIFF with a picture of each page. It has a blot for each `BLOT`."""
    from tests.paper.sheets import CELL, ORIGIN, saved, sheet_of

    sheets = []
    for page in filter(str.strip, text.split("\f")):
        lines = page.rstrip().split("\n")
        sheets.append(sheet_of([line.replace(BLOT, " ") for line in lines] + [""] * spare_lines))
        for row, line in enumerate(lines):
            for blot in re.finditer(BLOT, line):
                left, top = ORIGIN[0] + CELL[0] * blot.start(), ORIGIN[1] + CELL[1] * row
                sheets[-1].paste(0, (left + 2, top + 6, left + 16, top + 24))
    return saved(sheets[0], "TIFF", save_all=True, append_images=sheets[1:], compression="tiff_lzw")


def altered(deck, pattern, new, count=1, spare_lines=0):
    text, made = re.subn(pattern, new, run(deck).out, count=count)
    assert made
    return Case(deck, on_paper(text, spare_lines))


def first_pages(deck, count):
    return "\f".join([page for page in run(deck).out.split("\f") if page.strip()][:count])


INK_CASES = {
    "misnamed-digit": lambda: altered(PLAIN, "7", "1", 0),
    "ink-contradicts": lambda: altered(PLAIN, r"(?<=\.5)71", "61", 2),
    "ink-repeats": lambda: Case(
        FIRST,
        on_paper(
            smudged(run(FIRST).out).replace(study("lstsqr", 1).title, study("lstsqr", 1).title[:-1] + "7")
        ),
    ),
    "paper-runs-on": lambda: altered(PLAIN, r" +\.711100000.*\n\n", ""),
    "paper-has-more": lambda: altered(
        PLAIN, r"(?= +\.711100000)", "        .123456789+01        .123456700+01\n\n"
    ),
    "paper-goes-on": lambda: Case(FIRST, on_paper(first_pages(FIRST + SECOND, 3))),
    "lone-contradiction": lambda: altered(PLAIN, r"\.711100280", ".711100230"),
    "blank-paper": lambda: altered(PLAIN, r"(?s) +\.744999999.*", "", spare_lines=20),
    "mostly-unsettled": lambda: altered(PLAIN, r"(?<=\.[57]\d{3})\d", BLOT, 12),
}


def smudged(text):
    """Spoil the captions, so that two contradictions alone could be misreadings."""
    return re.sub(
        r"(?<=VA)R|(?<=VARIA)B|(?<=ES)T|(?<=ESTIM)A|(?<=STAND)A|(?<=REGRE)S|(?<=DEPE)N|(?<=DEVI)A|(?<=ERR)O",
        BLOT,
        text,
    )
