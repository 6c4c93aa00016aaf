"""The manual's pages, and the blocks in them that the tests run."""

import re

from tests.harness import ROOT

README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))
RULER = "".join(f"....+....{tens}" for tens in range(1, 9))


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def files(page):
    """What the reader is told to save: each block marked `text NAME`, without its ruler."""
    named = re.findall(r"(?ms)^```text (\S+)\n(?:\.{4}\+[^\n]*\n)?(.*?)^```", page.read_text())
    return dict(named)


def missing_output(page, printed):
    """Blocks marked `output` hold lines that the page's commands must print."""
    return [line for line in "".join(blocks(page, "output")).splitlines() if line not in printed]
