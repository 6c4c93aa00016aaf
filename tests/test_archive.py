"""The evidence: figures of the original printouts. Our own listings only guard against regressions."""

import re
from collections import defaultdict
from decimal import Decimal

import pytest

from tests.harness import ALL_EXAMPLES, EXAMPLES, ROOT, command, example, listing_of

FIGURE = re.compile(r"(-?\d*\.\d+|-?\d+\.?)(?:E([-+]\d+)|([-+]\d\d)(?![\d.]))?")
COUNTS = {
    "da-mrca-duncan": 395,
    "da-mrca-coded": 30,
    "da-mrca-uncoded": 68,
    "lstsqr-virginia": 54,
    "regres-plain": 20,
    "regres-cross": 38,
    "nwc-cost": 20,
    "nwc-basic-cost": 15,
    "crrel-snow": 14,
}
# One unit off in the 14th digit; docs/reference/fidelity.md says what is known of why.
KNOWN_TO_DIFFER = {"da-mrca-duncan": 3}


# The archive's words for a run, and a pattern for the listing's.
RUNS = {
    "main": "main run",
    "hand": "hand run 1",
    "degree 5": "hand run 3",
    "IVOR 1": "IVOR run 2",
    "IVOR 2": "IVOR run 3",
    "BIVOR 1": "BIVOR run 6",
    **{f"set {k}": rf"set {k}(, equation \d)?" for k in range(1, 5)},
    **{f"figure {k + 3}": f"regression {k}" for k in range(1, 5)},
}


def value_of(text):
    digits, lettered, bare = FIGURE.fullmatch(text).groups()
    return Decimal(f"{digits}E{lettered or bare or 0}")


def distances(name, machine=None):
    """For each archived figure: by how many units of its last digit ours differs, and its slack."""
    by_label = defaultdict(list)
    for figure in listing_of(example(name), machine=machine).figures():
        by_label[figure.label].append(figure)
    for line in (ROOT / "golden" / "archive" / f"{name}.tsv").read_text().splitlines()[1:]:
        archived_label, printed, slack = line.split("\t")
        run = next((run for run in RUNS if archived_label.startswith(f"{run} ")), "")
        label = archived_label.removeprefix(run).strip()
        figures = by_label["goodness of fit" if label == "fit" else label]
        (ours,) = (figure for figure in figures if re.search(f"{RUNS.get(run, '')}$", figure.run))
        archived = Decimal(printed)
        yield (
            archived_label,
            abs(value_of(ours.text) - archived).scaleb(-archived.as_tuple().exponent),
            int(slack),
        )


@pytest.mark.parametrize("name", COUNTS)
def test_archived_figures_agree_in_every_digit(name):
    found = list(distances(name))
    assert len(found) == COUNTS[name]
    assert [label for label, distance, slack in found if distance > slack + Decimal("0.5")] == []
    assert sum(distance > Decimal("0.5") for _, distance, _ in found) == KNOWN_TO_DIFFER.get(name, 0)


@pytest.mark.parametrize("name", COUNTS)
def test_doubles_do_not_give_them(name):
    assert any(distance > 1 for _, distance, _ in distances(name, "ieee"))


@pytest.mark.parametrize("name", ALL_EXAMPLES)
def test_listing_is_unchanged(name):
    ran = command("run", ALL_EXAMPLES[name])
    assert ran.status == 0
    assert ran.out == (ROOT / "golden" / "listings" / f"{name}.lst").read_text()


@pytest.mark.parametrize("machine", ["ieee", "precise"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_runs_on_the_other_machines(name, machine):
    ran = command("run", EXAMPLES[name], "--machine", machine)
    assert ran.status == 0
    assert len(FIGURE.findall(ran.out)) > 10
    assert not re.search(r"\b(nan|inf)", ran.out, re.IGNORECASE)
