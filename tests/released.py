"""The JSON documents by which test_releases.py compares releases, and the part of each that is stored."""

import json
import math
import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parent.parent
LISTING = ROOT / "golden" / "release-1.1.0" / "virginia.lst"
# Each case is a command, then an example's name, or the name of one of the PRINTOUTS.
CASES = [
    *(f"run {name}" for name in ("da-mrca-duncan", "lstsqr-virginia", "regres-cross", "nwc-cost")),
    *(f"run {name}" for name in ("nwc-basic-cost", "crrel-table1", "fortran-hilbert")),
    *(f"audit {name}" for name in ("da-mrca-anova", "lstsqr-virginia", "regres-cross", "nwc-full-print")),
    "subsets da-mrca-duncan",
    *(f"diff {name}" for name in ("exact", "mispunched", "last-digit", "scan")),
]
# Copies of the stored listing, each with its flags and its replacements.
PRINTOUTS = {
    "exact": ([], {}),
    "mispunched": ([], {}),  # here it is the deck that is changed
    "last-digit": (["--ulps", "2"], {"59.1253333333": "59.1253333334"}),
    "scan": (
        ["--scan"],
        {"59.1253333333": "59.l253333333", ".940333333336": ".94~33#333336", "000 ": "0O0 ", "E": "F"},
    ),
}
# Sentences may be reworded. The other fields here hold the release's number, or a path.
NOT_COMPARED = re.compile(r"(.*\.)?(reason|message|description|conclusions|notes|file)|mrca|deck|archived")


def arguments_of(case, folder):
    """Return a case's command line. The files for `diff` are written into the folder."""
    kind, name = case.split()
    if kind != "diff":
        return [kind, *(ROOT / "decks").glob(f"{name}.*"), "--format", "json"]
    (flags, replacements), text = PRINTOUTS[name], LISTING.read_text()
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, new, 9)
    (folder / "old.lst").write_text(text)
    deck = (ROOT / "decks" / "lstsqr-virginia.deck").read_text()
    (folder / "job.deck").write_text(deck.replace("62.00", "62.09", 1) if name == "mispunched" else deck)
    return [kind, folder / "job.deck", folder / "old.lst", *flags, "--format", "json"]


def leaves(value, path=""):
    if isinstance(value, dict):
        for name, member in value.items():
            yield from leaves(member, f"{path}.{name}" if path else name)
    elif isinstance(value, list) and value:
        for element in value:
            yield from leaves(element, path)
    else:
        yield path, None if value == [] else value


def samples(text):
    """For each field of a document, count its values, and give the first, the middle one and the last."""
    fields = defaultdict(list)
    for path, value in leaves(json.loads(text)):
        fields[path].append(value)
    return {
        path: [len(values), *(values[k] for k in sorted({0, len(values) // 2, len(values) - 1}))]
        for path, values in fields.items()
        if not NOT_COMPARED.fullmatch(path)
    }


def are_alike(stored, found):
    """Compare two samples. The last digits of a double may depend on the platform's own functions."""
    return len(stored) == len(found) and all(
        math.isclose(a, b, rel_tol=1e-9)
        if {type(a), type(b)} in ({float}, {int, float})
        else (type(a), a) == (type(b), b)
        for a, b in zip(stored, found, strict=True)
    )
