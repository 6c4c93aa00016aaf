"""Every function of the library, against mpmath or its definition in the FORTRAN 66 standard."""

import re

import mpmath
import pytest

from mrca.fortran.runtime.intrinsics import GENERIC_NAMES, INTRINSICS
from tests.fortran.programs import printed

ELEMENTARY = {
    **{f"{name} D{name}": name.lower() for name in "SQRT EXP SIN COS TAN ATAN SINH COSH TANH".split()},
    "ALOG DLOG LOG": "log",
    "ALOG10 DLOG10 LOG10": "log10",
    "ASIN ARSIN DASIN DARSIN": "asin",
    "ACOS ARCOS DACOS DARCOS": "acos",
    "COTAN DCOTAN": "cot",
    "ERF DERF": "erf",
    "ERFC DERFC": "erfc",
    "GAMMA DGAMMA": "gamma",
    "ALGAMA DLGAMA": "loggamma",
}
COMPLEX = ["SQRT", "EXP", "LOG", "SIN", "COS"]
# A result without a point must be an INTEGER.
CALLS = """
IABS(-3)=3  ABS(-3)=3  ABS(-2.5)=2.5  DABS(-2.5D0)=2.5
FLOAT(7)=7.0  DFLOAT(7)=7.0  DBLE(7)=7.0  DBLE(2.5)=2.5  SNGL(2.5D0)=2.5
INT(-2.75)=-2  IFIX(2.75)=2  IDINT(-2.75D0)=-2  AINT(-2.75)=-2.0  DINT(2.75D0)=2.0
MOD(-7,4)=-3  MOD(7.5,2.)=1.5  AMOD(-7.5,2.)=-1.5  DMOD(7.5D0,-2D0)=1.5
ISIGN(3,-1)=-3  ISIGN(-3,0)=3  SIGN(3,-2)=-3  SIGN(-2.5,.5)=2.5  DSIGN(2D0,-1D0)=-2.0
IDIM(7,3)=4  IDIM(3,7)=0  DIM(2.5,1.)=1.5  DIM(1.,2.5)=0.0  DDIM(2.5D0,1D0)=1.5
MAX0(1,5,3)=5  AMAX0(1,5)=5.0  AMAX1(1.,2.5)=2.5  MAX1(1.,2.5)=2  DMAX1(1D0,2D0)=2.0
MIN0(4,2,3)=2  AMIN0(1,5)=1.0  AMIN1(3.,2.5)=2.5  MIN1(3.,2.5)=2  DMIN1(1D0,2D0)=1.0
REAL(3)=3.0  REAL(2.5)=2.5  REAL(CMPLX(1.,2.))=1.0  AIMAG(CONJG((1.,2.)))=-2.0  CABS((3.,4.))=5.0
DREAL(DCMPLX(1D0,2D0))=1.0  DIMAG(DCONJG((1D0,2D0)))=-2.0  CDABS((3D0,4D0))=5.0  ABS((0.,-2.))=2.0
AND(6,3)=2  IAND(6,3)=2  LAND(6,3)=2  OR(6,3,8)=15  IOR(6,3)=7  LOR(6,3)=7  XOR(6,3)=5
IEOR(6,3)=5  LXOR(6,3)=5
COMPL(5)=-6  NOT(5)=-6  LCOMPL(5)=-6  BOOL(5)=5  MASK(29)=-8  FLD(28,3,13)=6
SHIFT(-2,1)=-3  SHIFT(-8,-2)=-2  ISHFT(3,2)=12  ISHFT(-1,-30)=3  SHFTL(-2,1)=-4  SHFTR(-1,29)=7
MAX(1,2)=2  MAX(1.,2.5)=2.5  MIN(1,2)=1  MIN(3.,2.5)=2.5
"""
EXACT = dict(call.split("=") for call in CALLS.split())


def values(*calls, machine):
    statements = [f"PRINT 1,{call}" for call in calls]
    texts = printed(*statements, "1 FORMAT(F30.20)", machine=machine)
    return list(map(mpmath.mpf, texts))


def test_every_function_is_tested():
    names = {*" ".join(ELEMENTARY).split(), *re.findall(r"([A-Z0-9]+)\(", CALLS), "ATAN2", "DATAN2"}
    names |= {prefix + name for prefix in ("C", "CD") for name in COMPLEX}
    assert names == {*INTRINSICS, *GENERIC_NAMES}


@pytest.mark.parametrize(("names", "function"), ELEMENTARY.items())
def test_an_elementary_function_has_the_precision_of_its_name(names, function):
    found = values(*(f"{name}(.375)" for name in names.split()), machine="ibm-360")
    for name, value in zip(names.split(), found, strict=True):
        error = abs(value / getattr(mpmath, function)(0.375) - 1)
        assert error < 1e-14 if name.startswith("D") else 1e-14 < error < 2e-6, name


@pytest.mark.parametrize("machine", ["ibm-360", "univac-1108", "cdc-6400"])
@pytest.mark.parametrize("name", COMPLEX)
def test_a_complex_function_has_the_precision_of_its_name(name, machine):
    parts = values(f"C{name}((-.375,1.25))", f"CD{name}((-.375D0,1.25D0))", machine=machine)
    exact = getattr(mpmath, name.lower())(mpmath.mpc(-0.375, 1.25))
    assert abs(mpmath.mpc(*parts[:2]) / exact - 1) < 3e-6
    assert abs(mpmath.mpc(*parts[2:]) / exact - 1) < 1e-14


@pytest.mark.parametrize("machine", ["ieee", "ibm-360", "precise"])
def test_the_exact_functions_and_their_types(machine):
    statements = [f"PRINT {1 if '.' in value else 2},{call}" for call, value in EXACT.items()]
    texts = printed(*statements, "1 FORMAT(F9.1)", "2 FORMAT(I9)", machine=machine)
    assert dict(zip(EXACT, texts, strict=True)) == EXACT


def test_the_angle_in_each_quadrant_and_on_each_axis():
    points = [(y, x) for y in (-2, 0, 0.5) for x in (-3, 0, 0.25) if x or y]
    found = values(*(f"ATAN2({y:.2f},{x:.2f})" for y, x in points), machine="ieee")
    assert found == pytest.approx([mpmath.atan2(y, x) for y, x in points], abs=1e-15)


def test_only_ieee_has_an_exact_remainder():
    """The standard defines AMOD(A,B) as A-AINT(A/B)*B, which the old machines rounded at each step."""
    calls = "AMOD(1E6,.7)", "1E6-AINT(1E6/.7)*.7"
    (ours, defined), (exact, _) = (values(*calls, machine=machine) for machine in ("ibm-360", "ieee"))
    assert (ours, exact) == (defined, pytest.approx(mpmath.fmod(1e6, 0.7), abs=1e-18))
