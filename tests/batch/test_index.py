"""`batch --audit`, and the page that every batch writes."""

import base64
import csv
import hashlib
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pytest

from tests.harness import ROOT, command, edited, example, run
from tests.media import writers

DECKS = {
    "a sound #1.deck": example("da-mrca-anova"),
    "b doubtful.deck": example("regres-cross"),
    "c <wrong>.deck": example("da-mrca-uncoded"),
    "d different.deck": edited("lstsqr-virginia", "62.00", "62.09"),
    "e failed.deck": edited("lstsqr-virginia", "62.00", "62.O0"),
}


@pytest.fixture(autouse=True)
def archive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("in", "old"):
        Path(folder).mkdir()
    for name, deck in DECKS.items():
        Path("in", name).write_text(deck)
    Path("old/d different.lst").write_text(run(example("lstsqr-virginia")).out)


def batch(*flags, source="in", output="out"):
    return command("batch", source, "-o", output, "-j", 1, *flags)


def summary(folder="out"):
    return list(csv.DictReader(Path(folder, "summary.csv").read_text().splitlines()))


def test_the_audit_column_is_appended():
    batch()
    plain, parts = list(summary()[0]), ["coefficients", "coefficient_digits", "statistics", "decisions"]
    batch("--audit")
    assert list(summary()[0]) == [*plain, "audit", *parts, "audit_reason"]
    assert [summary()[1][part] for part in parts] == ["sound", "3", "doubtful", "sound"]
    assert summary()[1]["audit_reason"].startswith("a defect that every run of this program has")
    assert [row["audit"] for row in summary()] == ["sound", "doubtful", "wrong", "sound", "doubtful"]
    assert Path("out/b doubtful.audit").read_text() == command("audit", "in/b doubtful.deck").out
    batch()
    assert not Path("out/b doubtful.audit").exists()


def test_the_index_has_the_worst_first_and_every_link_leads_somewhere():
    batch("--audit", "--against", "old")
    page = Path("out/index.html").read_text()
    assert re.findall(r'\.lst">(\w) ', page) == list("cedba")
    assert "<wrong>" not in page
    assert "the deck has 62.09 and the printout 62.0" in page
    links = [unquote(link) for link in re.findall(r'href="([^"]*)"', page)]
    assert {"./d different.diff.html", "./a sound #1.audit.html"} < set(links)
    assert all(Path("out", link).is_file() for link in links)
    assert "skipped" in batch("--audit", "--against", "old").out
    assert Path("out/index.html").read_text() == page


def test_each_verdict_has_its_own_colour():
    batch("--audit")
    for name, tone in (("a sound #1", "good"), ("b doubtful", "unsure"), ("c <wrong>", "bad")):
        page = Path(f"out/{name}.audit.html").read_text()
        assert f'<p class="verdict {tone}">' in page
        assert f".{tone} {{ color:" in page


def real_fits():
    """Their verdicts are all `wrong`. Their coefficients have 3, 7, 0 and 1 correct digits."""
    Path("real").mkdir()
    for name in ("puro-eq6-nwc", "trees-2x1-regres", "uspop-1x3-regres", "women-1x3-regres"):
        shutil.copy(ROOT / "tests" / "auditing" / "cases" / f"{name}.deck", "real")
    batch("--audit", source="real")
    return Path("out/index.html").read_text()


def test_bad_coefficients_come_before_wrong_statistics():
    assert re.findall(r'\.lst">(\w+)', real_fits()) == ["uspop", "women", "puro", "trees"]


def test_only_the_pages_own_script_may_run():
    Path("in/<script>alert(1)<.deck").write_text("</script><script>alert(1)</script>\n")
    batch()
    page = Path("out/index.html").read_text()
    (script,) = re.findall("<script>(.*?)</script>", page, re.DOTALL)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    assert re.findall('script-src ([^;"]*)', page) == [f"'sha256-{digest}'"]
    assert ("default-src 'none'" in page, "alert" in script) == (True, False)


PROBE = """<iframe src="out/index.html" width="360"></iframe><pre id="seen"></pre><script>onload = () => {
  const page = frames[0].document, seen = [page.documentElement.scrollWidth <= 360];
  const look = () => seen.push(
    [...page.querySelectorAll("tbody tr:not([hidden])")].map(row => row.textContent[0]).join(""));
  const set = (field, value) => {
    field.value = value;
    field.dispatchEvent(new Event("input", {bubbles: true}));
    look();
  };
  const digits = [...page.querySelectorAll("th button")].find(b => b.textContent.includes("digits"));
  for (let k = 0; k < 3; k++) { digits.click(); look(); }
  set([...page.querySelectorAll("label")].find(l => l.textContent.includes("Coeff")).control, "sound");
  set(page.querySelector("input"), "REGRES");
  document.getElementById("seen").textContent = seen.join(" ");
}</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_a_browser_sorts_and_filters_the_index_at_a_phones_width():
    real_fits()
    Path("probe.html").write_text(PROBE)
    flags = (
        "--headless --no-sandbox --disable-background-networking --allow-file-access-from-files --dump-dom"
    )
    browser = ["chromium", *flags.split(), "--user-data-dir=profile", Path("probe.html").resolve().as_uri()]
    shown = subprocess.run(browser, capture_output=True, text=True, timeout=120).stdout
    assert re.findall('id="seen">([^<]*)', shown) == ["true uwpt tpwu uwpt pt t"]


def test_exchanged_folders_are_a_usage_error():
    ran = batch("--against", "in", source="old")
    assert (ran.status, "mrca batch DECKS -o OUT --against PRINTOUTS" in ran.err) == (2, True)


def test_only_fail_on_makes_a_verdict_fail():
    Path("in/e failed.deck").unlink()
    assert [batch("--audit", *flags).status for flags in ((), ("--fail-on", "wrong"))] == [0, 1]


def test_a_users_own_index_is_kept():
    Path("out").mkdir()
    Path("out/index.html").write_text("mine")
    batch()
    batch()
    assert [path.read_text() for path in Path("out").glob("index-*")] == ["mine"]


def test_members_cannot_collide_with_outputs():
    deck = example("regres-cross").encode()
    Path("summary.csv").write_bytes(writers.tarred({"a.deck": deck, "a.lst/b.deck": deck}))
    Path("box.tar").write_bytes(writers.tarred({"a.deck": deck}))
    assert batch(source="summary.csv").status == 0
    assert batch(source="box.tar", output=".").status == 0
    assert [row["listing"] for row in summary(".")] == ["box.tar-members/a.lst"]


def test_an_archived_output_folder_is_not_taken_for_decks():
    batch("--audit", source="in/b doubtful.deck")
    files = {str(path): path.read_bytes() for path in [*Path("out").iterdir(), Path("in/b doubtful.deck")]}
    Path("all.tar").write_bytes(writers.tarred(files))
    assert batch(source="all.tar", output="again").status == 0
    assert [row["outcome"] for row in summary("again")].count("ran") == 1
