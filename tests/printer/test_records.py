import shutil
import subprocess

import pytest

from mrca.printer.editing import integer
from mrca.printer.listing import result
from mrca.printer.records import Record

WRITES = [
    ("(' A=',I3,2X,'B''S'/T7,I2,T12,'END')", 2),
    ("('0',3I4/(1X,3I4))", 3),
    ("('0',3I4/(1X,3I4))", 7),
    ("(1X,2(2I3,'/'))", 6),
    ("(' Y=',I2,2(:,' + ',I2),:/(3X,2(:,' + ',I2)))", 3),
    ("(' Y=',I2,2(:,' + ',I2),:/(3X,2(:,' + ',I2)))", 6),
    ("(//' 100%',I2/)", 1),
    ("(1X,2(I2),' AND',I3)", 6),
]


@pytest.mark.skipif(not shutil.which("gfortran"), reason="gfortran is the oracle")
def test_against_gfortran(tmp_path):
    statements = [f'write(*,"{format}") (k, k = 1, {count})' for format, count in WRITES]
    (tmp_path / "w.f90").write_text("\n".join([*statements, "end", ""]))
    subprocess.run(["gfortran", "w.f90", "-o", "w"], cwd=tmp_path, check=True)
    expected = subprocess.check_output(tmp_path / "w", text=True).splitlines()
    ours = "\n".join(Record(format, {"I": integer}).text(*range(1, count + 1)) for format, count in WRITES)
    assert [line.rstrip() for line in ours.split("\n")] == [line.rstrip() for line in expected]


def test_a_text_is_never_taken_for_a_format_and_widens_its_field():
    block = Record("(' ',A3,'|',I2)")(result("name", "%s 'X',/"), result("count", "123"))
    assert block.text == " %s 'X',/|123"
    assert [(mark.start, mark.width, mark.worded) for mark in block.marks()] == [(1, 8, True), (10, 3, False)]
