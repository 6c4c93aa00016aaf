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


def test_complex_numbers(tmp_path):
    text = source(
        "IMPLICIT COMPLEX(Z)",
        "COMPLEX V(3),POLY",
        "DOUBLE COMPLEX D,TWICE",
        "DIMENSION R(6)",
        "EQUIVALENCE(V,R)",
        "COMMON K,ZC",
        "DATA V/(1.5,-2),2*(-.25,3E0)/",
        "ZF(Z,X)=Z*X-(0.,1.)",
        "ZC=V(1)/V(2)",
        "R(6)=7.",
        "D=TWICE(V(3))",
        "X=V(1)",
        "1 FORMAT(1X,4E19.10)",
        "PRINT 3,ZC,(.1,.7)/ZC,CABS(ZC)",
        "3 FORMAT(1X,3E25.17)",
        "PRINT 1,V,-ZC,D,X,2-V(1),V(1)**(-3),V(2)**0,V(1)**V(2),V(1)**.5",
        "PRINT 1,ZF(ZC,2.),POLY(V,3),CSQRT(-V(3)),CLOG(V(2)),CEXP(ZC)",
        "PRINT 1,CSIN(ZC),CCOS(ZC),CABS(ZC),AIMAG(CONJG(ZC)),(1.,2.)",
        "WRITE(3)V",
        "REWIND 3",
        "READ(3)X,ZC",
        "PRINT 2,ZC.EQ.(-2.,-.25),ZC.NE.ZC,ZC.EQ.-2.",
        "2 FORMAT(3L2)",
        "END",
        "COMPLEX FUNCTION POLY(A,N)",
        "COMPLEX A(N),Z",
        "COMMON K,Z",
        "POLY=0",
        "DO 1 I=1,N",
        "1 POLY=POLY*Z+A(I)",
        "END",
        "COMPLEX*16 FUNCTION TWICE(Z)",
        "COMPLEX Z",
        "TWICE=2D0*Z",
        "END",
    )
    assert_prints_as_gfortran_does(text, tmp_path)


def test_entries_alternate_returns_halfwords_and_bits(tmp_path):
    text = source(
        "INTEGER*2 H(3),J",
        "INTEGER HALF",
        "LOGICAL*1 T(3)",
        "DIMENSION M(2,3)",
        "COMMON J,T,N,H",
        "DATA M/1,2,3,4,5,6/",
        "1 FORMAT(1X,8I12)",
        "DO 2 J=1,3",
        "H(J)=J*(-9000)",
        "2 T(J)=J.NE.2",
        "DO 5 K=0,3",
        "CALL PICK(K,*3,*4)",
        "N=N+1",
        "3 N=N+10",
        "4 N=N+100",
        "5 PRINT 1,N",
        "CALL CORNER(M,3,K)",
        "PRINT 1,K,H,J,HALF(H(3)),ITHIRD(30),IAND(N,60),IOR(N,60)",
        "PRINT 1,IEOR(N,-60),NOT(N),ISHFT(N,25),ISHFT(-N,-3)",
        "PRINT 6,T,-N,-N,H(1)",
        "6 FORMAT(3L2,Z9,O12,Z5)",
        "END",
        "SUBROUTINE PICK(K,*,*)",
        "DIMENSION M(L,2)",
        "RETURN K",
        "ENTRY CORNER(M,L,K)",
        "K=M(1,2)",
        "END",
        "INTEGER FUNCTION HALF(I)",
        "INTEGER*2 I",
        "HALF=I/2",
        "RETURN",
        "ENTRY ITHIRD(N)",
        "ITHIRD=N/3",
        "END",
    )
    assert_prints_as_gfortran_does(text, tmp_path)
