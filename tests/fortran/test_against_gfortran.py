"""An independent compiler is the evidence for the language. `MRCA_FUZZ_ROUNDS` asks for more programs."""

import os
import re
import shutil
import subprocess

import pytest

from tests.fortran.programs import source
from tests.fortran.random_programs import random_program
from tests.harness import run

FLAGS = "-std=legacy -O0 -ffp-contract=off -fno-automatic -finit-local-zero -freal-4-real-8 -w".split()
pytestmark = pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")


def lines_of(listing):
    """The old machines had no minus zero."""
    return [re.sub(r"-(?=0*\.0*(?![0-9]))", " ", line).rstrip() for line in listing.splitlines()]


def assert_prints_as_gfortran_does(text, folder, *flags):
    (folder / "program.f").write_text(text)
    subprocess.run(["gfortran", *FLAGS, "program.f", "-o", "program"], cwd=folder, check=True)
    expected = subprocess.check_output([folder / "program"], cwd=folder, text=True)
    ran = run(text, "--format", "asa", *flags)
    assert (ran.status, lines_of(ran.out)) == (0, lines_of(expected)), ran.err


@pytest.mark.parametrize("seed", range(int(os.environ.get("MRCA_FUZZ_ROUNDS", 8))))
def test_a_random_program_prints_the_same_characters(seed, tmp_path):
    assert_prints_as_gfortran_does(random_program(seed), tmp_path)


def test_fields_at_their_edges_and_the_rarer_statements(tmp_path):
    fields = "F4.2 F3.2 F5.0 F2.0 2PF9.1 -1PF9.3 E9.3 E8.3 E10.3 1PE11.3 2PE11.3 -2PE12.4 3PE11.2 D11.3"
    fields += " G10.3 G9.3 G8.3 G11.1 1PG11.3"
    text = source(
        "PARAMETER(M=-3,N=(9-1)/2*2+M,H=-.5)",
        "DIMENSION V(16),K(N),L(3),NAME(4)",
        "LOGICAL T,F",
        "INTEGER TWICE",
        "DATA (V(I),I=1,7)/0.,.05,.0996,.09996,.1,.125,.9996/",
        "DATA (V(I),I=8,14)/1.,-.5,9.996,99.96,999.4,999.6,-1E3/",
        "DATA V(15),V(16)/1E100,1E-101/,T,F/.TRUE.,.FALSE./",
        "DATA NAME/4HABCD,3*4H    /,L/+1,M,-2/",
        *(
            statement
            for k, field in enumerate(fields.split(), 10)
            for statement in (f"PRINT {k},V", f"{k} FORMAT(4(1X,{field}))")
        ),
        "1 FORMAT(1X,9I4)",
        "PRINT 1,N,L,(M),INT(H*4),TWICE(N)",
        "PRINT 1,(I,I=7,1,-3),(I,I=1,6,2)",
        "PRINT 2,T,F,.NOT.T.OR.F,.NOT.(F.AND.T),.TRUE.,1.EQ.2",
        "2 FORMAT(1X,6L2)",
        "ASSIGN 3 TO J",
        "GO TO J,(3,4)",
        "4 PRINT 1,4",
        "3 CALL TEXT(8HWXYZ1234,NAME(2))",
        "PRINT 5,NAME",
        "5 FORMAT(1X,4A4)",
        "END",
        "SUBROUTINE TEXT(I,J)",
        "DIMENSION I(*),J(*)",
        "J(1)=I(2)",
        "J(2)=I(1)",
        "END",
        "INTEGER*4 FUNCTION TWICE(I)",
        "TWICE=2*I",
        "END",
    )
    assert_prints_as_gfortran_does(text, tmp_path)
