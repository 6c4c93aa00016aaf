import subprocess
import sys

import pytest

from mrca.foundation.diagnostics import DeckError
from mrca.paper.files import PaperFile, is_paper
from mrca.paper.pages import read_pages
from tests.harness import ROOT


def test_paper_is_known_by_its_content():
    paper = [
        b"%PDF-1.7",
        b"\r\n%PDF-1.4\n1 0 obj",
        b"\x89PNG\r\n\x1a\n",
        b"\xff\xd8\xff\xe0",
        b"II*\0",
        b"MM\0*",
    ]
    assert all(map(is_paper, paper))
    assert not any(map(is_paper, [b"", b"II* RUN 2", b"1 SAVED AS %PDF-1.4\n 1.5"]))


def test_without_the_extra_one_line_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    with pytest.raises(DeckError, match=r"^mrca: this needs the ocr extra: pip install .*$"):
        read_pages([PaperFile("scan.pdf", lambda: b"%PDF-1.7")], print)


def test_importing_loads_no_library():
    script = "import sys, mrca.paper.pages; print(*{'numpy', 'PIL', 'cv2', 'pypdfium2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).split() == []
