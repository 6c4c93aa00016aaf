"""Programs against what real compilers printed. `ibm-runs` has programs with the listings of FORTRAN G."""

import re
from pathlib import Path

import pytest

from tests.fortran.programs import printed, ran
from tests.harness import run

RUNS = Path(__file__).parent / "ibm-runs"
TRACEBACK = re.compile(r" +OLD PSW .*|\nTRACEBACK(?s:.*?)ENTRY POINT.*\n")
G = {"machine": "ibm-360"}


@pytest.mark.parametrize("name", "complex constants editing entries faults regression words".split())
def test_a_whole_listing_but_for_addresses(name):
    outcome = run((RUNS / f"{name}.f").read_text(), "--machine", "ibm-360")
    assert (outcome.status, outcome.out) == (0, TRACEBACK.sub("", (RUNS / f"{name}.lst").read_text()))


def test_each_fault_is_a_warning_with_its_card():
    warnings = run((RUNS / "faults.f").read_text(), "--machine", "ibm-360").err
    assert re.findall(r":([0-9]+):[0-9]+: warning", warnings) == "7 10 12 14 16 18 20 22 25".split()


@pytest.mark.parametrize(("times", "status"), [(9, 0), (10, 2)])
@pytest.mark.parametrize("fault", "1./Z B*B SQRT(-B) DLOG(DBLE(Z)) AMOD(B,Z) B**2 Z**K K**K K**(-1)".split())
def test_a_message_is_printed_five_times_and_the_tenth_fault_ends_the_job(fault, times, status):
    outcome = ran("B=1E50", f"DO 1 I=1,{times}", f"1 X={fault}", "PRINT 2", "2 FORMAT(5H DONE)", **G)
    assert (outcome.status, outcome.out.count("FIXUP"), "DONE" in outcome.out) == (status, 5, not status)
    assert outcome.out.split()[-1] == str(times)


@pytest.mark.parametrize("fault", ["S*S", "S/1E50", "1.1E-78-1E-78", "EXP(-200.)", "DBLE(S)**2"])
def test_underflows_do_not_end_a_job(fault):
    outcome = ran("S=1E-50", "DO 1 I=1,20", f"1 X={fault}", **G)
    assert (outcome.status, outcome.out.split()[-2:]) == (0, ["208", "20"])


def test_a_zero_base_gives_zero_and_any_other_to_the_power_0_gives_1():
    outcome = ran("J=3", "PRINT 1,K**K,K**J,J**K,J**J", "1 FORMAT(4I3)", **G)
    assert (outcome.out.count("IHC241I"), "\n 0  0  1 27\n" in outcome.out) == (1, True)


def test_an_exact_zero_is_no_underflow():
    assert ran("A=3.", "X=(A-A)*A/A", "D=DBLE(A)-A", **G)[1:] == ("", "")


@pytest.mark.parametrize("expression", ["-B+(-B)", "B*(-B)", "B/(-.5)", "DBLE(B)*(-B)"])
def test_an_overflow_keeps_its_sign(expression):
    assert "-0.7237005E" in printed("B=7E75", f"X={expression}", "PRINT 1,X", "1 FORMAT(E16.7)", **G)


@pytest.mark.parametrize(
    ("machine", "statement"), [("ibm-360", "I=1/K"), ("ibm-360", "X=SINH(200.)"), ("cdc-6400", "X=1./Z")]
)
def test_a_fault_without_evidence_is_an_error(machine, statement):
    assert ran(statement, "STOP", machine=machine)[:2] == (2, "")


def test_the_powers_that_g_compiled():
    statements = ["X=1.3", "N=6", "PRINT 1,X**6,(X*X*X)*(X*X*X),X**N,X*X*((X*X)*(X*X)),3.**2."]
    sixth, of_cube, by_library, of_squares, nine = printed(*statements, "1 FORMAT(F12.6)", **G)
    assert (sixth, by_library, nine) == (of_cube, of_squares, "8.999991")
    assert sixth != by_library


@pytest.mark.parametrize(("machine", "indices"), [("ibm-360", ["5", "2"]), ("univac-1108", ["7", "3"])])
def test_the_index_of_a_finished_do(machine, indices):
    loops = ["DO 1 I=1,6,2", "1 CONTINUE", "PRINT 2,(I,J=1,2)", "PRINT 2,I,J", "2 FORMAT(2I3)"]
    assert printed(*loops, machine=machine)[2:] == indices


@pytest.mark.parametrize("name", ["e-zero", "f-zero", "namelist", "negzero", "tiny-negative"])
def test_the_cdc(reference, name):
    case = reference / "cases" / "listings" / f"cdc-{name}.f"
    assert run(case.read_text(), "--machine", "cdc-6400").out == case.with_suffix(".lst").read_text()


def test_only_negation_gives_the_cdc_a_minus_zero():
    statements = ["S=-Z", "PRINT 1,S,-S,ABS(S),Z-Z,Z*(-1.),S+S", "1 FORMAT(F6.1)"]
    assert printed(*statements, machine="cdc-6400") == ["-0.0", *["0.0"] * 5]


def test_a_long_cdc_namelist_goes_on_in_further_lines():
    group = ["DIMENSION X(40)", "NAMELIST /A/ X", "DATA X/40*.125/", "WRITE(6,A)"]
    lines = ran(*group, machine="cdc-6400").out.splitlines()
    assert [line.count(" .125E+00,") for line in lines] == [0, 12, 12, 12, 4, 0]


def test_the_univac_as_on_the_first_two_pages_of_discrete():
    statements = ["PRINT 1,0D0,45D0,1.179D0,0.,1.77,0D0", "1 FORMAT(1X,2D15.6,1PD11.4,2E10.2,D12.5,1H/)"]
    assert ran(*statements, machine="univac-1108").out == (
        "    .000000        .450000+002 1.1790+000   0.00      1.77+00 0.00000    /\n"
    )
