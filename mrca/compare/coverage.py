"""Where the run lies in the printout, and how much of our listing is there."""

from collections.abc import Sequence

from mrca.compare.collation import Collation, Sighting
from mrca.compare.findings import Coverage

_LINES_LOST_BY_OCR = 2  # that still leave a scan whole
_SHARE_LOST_BY_OCR = 0.15  # of the figures on the lines that are there


def _is_cropped(collation: Collation, loose: Sequence[Sighting]) -> bool:
    shown = [bool(sighting.text) for cut in collation.cuts for sighting in cut.sightings]
    return shown.count(False) - len(loose) > _SHARE_LOST_BY_OCR * len(shown)


def coverage(collation: Collation, loose: Sequence[Sighting], scan: bool) -> tuple[Coverage, list[int]]:
    """Also the printout's lines that are something else."""
    sheet, printout = collation.sheet, collation.printout
    pairs = [*collation.pairs, *((sighting.figure.line, sighting.line) for sighting in loose)]
    ours, theirs = {i for i, _ in pairs}, {j for _, j in pairs}
    first, last = min(theirs), max(theirs)
    others = [j for j in range(len(printout.lines)) if j not in theirs]
    runs: dict[str, bool] = {}
    for i in range(len(sheet.lines)) if sheet.labelled else ():
        for figure in sheet.figures_on(i):
            if not figure.worded and figure.kind != "furniture":
                runs[figure.run] = runs.get(figure.run, False) or i in ours
    numbered = {i for i in range(len(sheet.lines)) if i not in ours and any(map(str.isdigit, sheet.keys[i]))}
    # Where the printout has lines in their place, ours are illegible rather than left out.
    illegible = sum(min(len(numbered.intersection(a)), len(b)) for a, b in collation.gaps())
    left_out = len(numbered) - illegible
    excerpt = not all(runs.values()) or left_out > min(_LINES_LOST_BY_OCR, len(sheet.lines) // 10)
    excerpt |= scan and _is_cropped(collation, loose)
    found = Coverage(
        first=printout.spot(min(theirs, key=printout.turns.__getitem__)),
        last=printout.spot(max(theirs, key=printout.turns.__getitem__)),
        lines=len(theirs),
        other_lines=len(others),
        other_lines_within=last - first + 1 - len(theirs),
        excerpt=excerpt,
        runs=[run for run, shown in runs.items() if shown],
        all_runs=len(runs),
        pages=sorted({sheet.lines[i].page for i in ours}),
        all_pages=sheet.lines[-1].page,
    )
    return found, others
