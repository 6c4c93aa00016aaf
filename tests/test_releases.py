"""What the releases offered, and what their users stored, still works.

The releases are 1.0.0 (commit 58150d0), 1.1.0 (1977bce) and 1.2.0 (9f2f03f). Each itself wrote the files of
its folder in golden. Of the JSON's fields and values, a folder has those that its release added or changed.
"""

import csv
import inspect
import json
from fnmatch import fnmatchcase

import click
import pytest

import mrca
from mrca.cli import cli
from tests.harness import ALL_EXAMPLES, EXAMPLES, ROOT, command, edited, example, run
from tests.oracles import fit_of
from tests.released import CASES, LISTING, are_alike, arguments_of, samples

STORED = ROOT / "golden" / "release-1.0.0"
OFFERED, VALUES = (
    {
        release: json.loads((ROOT / "golden" / f"release-{release}" / name).read_text())
        for release in ("1.0.0", "1.1.0", "1.2.0")
    }
    for name in ("offered.json", "values.json")
)
since_1_1 = pytest.mark.parametrize("offered", [OFFERED["1.1.0"], OFFERED["1.2.0"]], ids=["1.1.0", "1.2.0"])
VIRGINIA, MISPUNCHED = EXAMPLES["lstsqr-virginia"], edited("lstsqr-virginia", "62.00", "62.09").encode()


def each(section):
    return [(release, key) for release, offered in OFFERED.items() for key in offered.get(section, ())]


def headings(table):
    return next(csv.reader(table.splitlines()))


@pytest.mark.parametrize(("release", "name"), each("flags"))
def test_commands_flags_and_their_choices(release, name):
    parameters = cli.get_command(click.Context(cli), name).params
    choices = {flag: set(getattr(p.type, "choices", [])) for p in parameters for flag in p.opts}
    for flag, offered in OFFERED[release]["flags"][name].items():
        assert choices[flag] >= set(offered)


def field_paths(value, path=""):
    if isinstance(value, dict):
        for name, member in value.items():
            yield path + name
            yield from field_paths(member, f"{path}{name}.")
    elif isinstance(value, list):
        for element in value:
            yield from field_paths(element, path)


@pytest.mark.parametrize(("release", "case"), each("fields"))
def test_json_fields(release, case, tmp_path):
    kind, name = case.split()
    (tmp_path / "old.lst").write_text(run(example(name)).out.replace("59.1253333333", "59.1253333393"))
    printouts = [tmp_path / "old.lst"] if kind == "diff" else []
    document = command(kind, EXAMPLES[name], *printouts, "--format", "json").json()
    assert (document["schema"], document["schema_version"]) == (f"mrca-{kind}", 1)
    assert set(OFFERED[release]["fields"][case]) - set(field_paths(document)) == set()


# Every value that differs from a release's: the release, the cases, the fields, and why.
# Add only a corrected result. A field that would change its meaning needs another field beside it.
CHANGED = [
    ("1.0.0", "audit da-mrca-anova", "reviews.runs.statistics.*", "1.1.0 audits more statistics"),
    ("1.0.0", "audit lstsqr-virginia", "reviews.runs.statistics.*", "1.1.0 audits more statistics"),
    ("1.0.0", "audit nwc-full-print", "reviews.runs.statistics.*", "1.1.0 audits more statistics"),
    ("1.0.0", "diff *", "compared", "1.1.0 compares 12 more of this listing's figures"),
    ("1.0.0", "diff *", "agreeing", "there are more figures to agree"),
    (
        "1.0.0",
        "diff scan",
        "findings.*",
        "1.1.0 reads a figure with specks in it as one, and reports a misread title",
    ),
    ("1.0.0", "diff scan", "likely_misread", "it counts those two findings"),
    ("1.0.0", "diff scan", "not_found", "the figure with specks in it is now found"),
    (
        "1.0.0",
        "diff mispunched",
        "findings.ours.line",
        "1.2.0 took two blank lines out of each fit of LSTSQR-1",
    ),
    (
        "1.1.0",
        "diff last-digit",
        "agreeing",
        "1.2.0 changed its meaning: a figure within the tolerance is `allowed`",
    ),
    (
        "1.1.0",
        "audit lstsqr-virginia",
        "reviews.runs.statistics.correct_digits",
        "a figure that is right as printed has all its digits",
    ),
]


@pytest.mark.parametrize("case", CASES)
def test_json_values_and_exit_statuses(case, tmp_path):
    ran = command(*arguments_of(case, tmp_path))
    found = samples(ran.out) | {"exit status": [ran.status]}
    for release, values in VALUES.items():
        changed = {
            path: (old, found.get(path))
            for path, old in values.get(case, {}).items()
            if not are_alike(old, found.get(path, []))
        }
        listed = [
            fields for since, cases, fields, _ in CHANGED if since == release and fnmatchcase(case, cases)
        ]
        unlisted = {
            path: pair
            for path, pair in changed.items()
            if not any(fnmatchcase(path, fields) for fields in listed)
        }
        assert unlisted == {}, f"changed since {release}"
        assert [fields for fields in listed if not any(fnmatchcase(path, fields) for path in changed)] == []


def test_summary_columns(tmp_path):
    assert command("batch", EXAMPLES["regres-cross"], "-o", tmp_path, "-j", 1).status == 0
    for offered in OFFERED.values():
        assert headings((tmp_path / "summary.csv").read_text()) == offered["summary"]


@since_1_1
def test_the_later_columns_keep_their_places(offered, tmp_path):
    assert command("batch", VIRGINIA, "-o", tmp_path, "-j", 1, "--audit", "--against", LISTING).status == 0
    columns = offered["audited summary"]
    assert headings((tmp_path / "summary.csv").read_text())[: len(columns)] == columns


@pytest.mark.parametrize(("release", "flags"), each("exports"))
def test_exported_columns(release, flags):
    assert headings(command("export", VIRGINIA, *flags.split()).out) == OFFERED[release]["exports"][flags]


def test_the_audits_verdicts():
    verdicts = {name: mrca.audit(EXAMPLES[name]).verdict for name in OFFERED["1.2.0"]["verdicts"]}
    assert verdicts == OFFERED["1.1.0"]["verdicts"] == OFFERED["1.2.0"]["verdicts"]


def test_examples():
    assert {name for _, name in each("examples")} <= set(ALL_EXAMPLES)


def test_python_names_and_keywords():
    assert {name for _, name in each("names")} <= set(mrca.__all__)
    deck = mrca.read_deck(source=EXAMPLES["regres-cross"])
    keywords = dict.fromkeys(["program", "machine", "units", "equations", "data_dir"]) | {"no_limits": False}
    outcome = mrca.run(deck=deck, **keywords)
    assert (type(deck), type(outcome), deck.name) == (mrca.Deck, mrca.Outcome, str(EXAMPLES["regres-cross"]))
    assert (outcome.status, outcome.results) == (0, json.loads(outcome.json)["results"])
    with pytest.raises(mrca.DeckError):
        mrca.run(deck, program="none")


@pytest.mark.parametrize(("release", "function"), each("parameters"))
def test_python_parameters_keep_their_order_and_defaults(release, function):
    parameters = inspect.signature(getattr(mrca, function)).parameters.values()
    defaults = [(p.name, None if p.default is p.empty else p.default) for p in parameters]
    offered = list(OFFERED[release]["parameters"][function].items())
    assert defaults[: len(offered)] == offered


@since_1_1
def test_python_results_keep_their_attributes_and_meanings(offered):
    settings = dict.fromkeys(offered["settings"])
    audit, comparison = mrca.audit(VIRGINIA, **settings), mrca.diff(MISPUNCHED, [LISTING], **settings)
    recovery = mrca.recover(LISTING, deck=MISPUNCHED, seconds=1e6, **settings)
    for result in (mrca.run(VIRGINIA, **settings), audit, comparison, recovery):
        attributes = offered["attributes"][type(result).__name__]
        assert type(result) is getattr(mrca, type(result).__name__)
        assert {name: type(getattr(result, name)).__name__ for name in attributes} == attributes
    suspect = comparison.suspects[0]
    assert (suspect.card, suspect.columns, suspect.deck, suspect.archived) == (10, (15, 19), "62.09", "62.00")
    assert (audit.verdict, comparison.verdict, recovery.proved) == ("sound", "different", True)
    assert recovery.deck == VIRGINIA.read_text()


def test_exit_statuses_against_a_stored_listing():
    assert command("diff", VIRGINIA, LISTING).status == 0
    assert command("diff", "-", LISTING, stdin=MISPUNCHED).status == 1
    assert command("audit", EXAMPLES["regres-cross"], "--fail-on", "doubtful").status == 1
    assert command("run", "-", stdin=MISPUNCHED.replace(b"62.09", b"62.O9")).status == 2


def test_a_recording_with_its_stored_data():
    (fit,) = mrca.run(STORED / "depths.keys").results
    constant, slope = fit_of([["2.5", 1], ["4.25", 2], [7, 3], ["8.5", 4], ["8.5", 5]], [1]).coefficients
    assert (fit["subfiles"], fit["coefficients"]) == ([1, 2], pytest.approx([slope, constant], rel=1e-9))


def test_mrca_cards():
    outcome = mrca.run(STORED / "card.deck")
    assert (outcome.program, outcome.machine) == ("nwc", "ieee")
    assert outcome.results[0]["final"]["coefficients"] == pytest.approx([110.2 / 55], rel=1e-3)
