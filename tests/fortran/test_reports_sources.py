"""The reports' own sources, run on the emulated machines. They come from the reference data."""

import os
import re
from collections import Counter
from decimal import Decimal

import pytest

import mrca
from tests.fortran.programs import source
from tests.fortran.report_jobs import MACHINES, SOURCES, as_on_the_7030, random_data, whole_job
from tests.harness import ROOT, cards, example, fields, run
from tests.test_archive import FIGURE, value_of

ROUNDS = int(os.environ.get("MRCA_FUZZ_ROUNDS", 1))


def values_in(listing):
    return [value_of(found[0]) for found in FIGURE.finditer(listing) if "." in found[0]]


@pytest.mark.parametrize(
    ("program", "name", "missing"),
    [
        ("nwc", "nwc-cost", 0),
        ("regres", "regres-plain", 0),
        ("regres-cross", "regres-cross", 0),
        ("da-mrca", "da-mrca-duncan", 3),  # the three that the built-in program misses too
        ("da-mrca", "da-mrca-coded", 0),
        ("da-mrca", "da-mrca-uncoded", 0),
    ],
)
def test_a_source_prints_the_archived_figures(reference, program, name, missing):
    ran = run(as_on_the_7030(whole_job(reference, program, example(name))), "--program", "fortran")
    ours = Counter(values_in(ran.out))
    rows = (ROOT / "golden" / "archive" / f"{name}.tsv").read_text().splitlines()[1:]
    archived = [Decimal(row.split("\t")[1]) for row in rows]
    lacking = [
        value
        for value in archived
        if not any(abs(one - value) * 2 <= Decimal(1).scaleb(value.as_tuple().exponent) for one in ours)
    ]
    assert len(lacking) == missing, lacking


@pytest.mark.parametrize("program", SOURCES)
@pytest.mark.parametrize(("seed", "machine"), list(enumerate(MACHINES * ROUNDS)))
def test_a_source_prints_the_built_in_programs_figures(reference, program, seed, machine):
    outcome = mrca.run(whole_job(reference, program, random_data(program, seed)).encode(), machine=machine)
    assert (outcome.program, outcome.status) == (program, 0)
    assert not [one for one in outcome.diagnostics if "built-in" in one]


@pytest.mark.parametrize(
    ("name", "program", "is_changed"),
    [
        ("eq6", "nwc", False),
        ("eq1-changed", "nwc", True),
        ("log-y", "fortran", True),
        ("limit", "fortran", True),
    ],
)
def test_a_patched_job_prints_what_gfortran_does(reference, name, program, is_changed):
    job = reference / "sources" / f"nwc-{name}.job"
    outcome = mrca.run(job, machine="ieee")
    assert values_in(outcome.listing) == values_in(job.with_suffix(".out").read_text())
    assert (outcome.program, any("changed" in one for one in outcome.diagnostics)) == (program, is_changed)


@pytest.mark.parametrize(("decimals", "printed"), [(8, ".12821385E+07"), (10, "0.1282138500E+07")])
def test_the_7030_prints_a_zero_before_the_point_only_with_many_decimals(decimals, printed):
    job = source("X=1282138.5", "PRINT 1,X", f"1 FORMAT(1X,E20.{decimals})", "END")
    assert run(job, "--machine", "ibm-7030").out.split() == [printed]


def test_da_mrca_runs_in_the_form_that_the_7030_took(reference):
    """The transcription was ported to gfortran, in the places that are changed back here."""
    job = as_on_the_7030(
        whole_job(reference, "da-mrca", "T        SUBTYPE,DATA\n" + example("da-mrca-duncan"))
    )
    for ported, original in {
        "      REAL IVORS": "      LOGICAL EOF",
        "READ(5,595,END=221)": "READ 595,",
        "READ(9,2061,END=2065)LET": "READ(9,2061)LET\n      IF(EOF(XYIT))GO TO 2065",
        "READ(13,2061,END=2092)LET": "READ(13,2061)LET\n      IF(EOF(XYIT))GO TO 2092",
        "REWIND 2": "REWIND 5",
        "10 IAPE=5": "10 IAPE=2",
        "  TAPE=5": "  TAPE=2",
    }.items():
        assert ported in job
        job = job.replace(ported, original)
    control = "T        SUBTYPE,FIOD\nB        2IOD,$READER\nB        END\nT        SUBTYPE,FORTRAN\n"
    assert run(control + job) == run(example("da-mrca-duncan"))


def test_the_sites_drum_takes_the_place_of_one_that_needs_assembler(reference):
    drum = source("SUBROUTINE IORDWR(I,J,K,A,N,L)", "CALL IOWR(A)", "END") + "@ASM,IS IOWR\nIOWR*  J  2,X11\n"
    data = example("regres-plain")
    job = "@RUN A\n@FOR,IS MAIN\n" + whole_job(reference, "regres", f"{drum}@XQT\n{data}@FIN\n")
    assert run(job) == run(data, "--program", "regres")


def test_a_whole_source_has_its_own_bounds(reference):
    points = [fields(k, f"{2 * k**0.5 + k % 3 / 9:.3f}") for k in range(1, 41)]
    data = cards("    0", "    1", "   40    1 .001", *points, "    2", "    1", fields("2.", ".4"), "    0")
    assert run(whole_job(reference, "nwc", data).replace("(30", "(40")) == run(data, "--no-limits")
    assert run(data).status == 2


def test_a_line_that_the_source_adds_is_not_lost(reference):
    job = whole_job(reference, "nwc", example("nwc-cost")).replace(" 4200 STOP", " 4200 WRITE(6,1002)ND")
    ran = run(job)
    assert (ran.out.split()[-1], "the program was changed" in ran.err) == ("4", True)


def test_a_message_that_the_source_adds_is_named(reference):
    message = source("4200 PRINT 4201", "4201 FORMAT(' NO CONVERGENCE')")
    ran = run(whole_job(reference, "nwc", example("nwc-cost")).replace(" 4200 STOP\n", message))
    assert (ran.out, 'but not its line "NO CONVERGENCE"' in ran.err) == (run(example("nwc-cost")).out, True)


def test_a_whole_source_that_stops_gives_way_to_the_built_in_program(reference):
    data = example("regres-plain")
    job = re.sub("      CALL IDENT.*", "      CALL CAMERA", whole_job(reference, "regres", data))
    ran = run(job)
    assert (ran.status, ran.out) == (0, run(data).out)
    assert "CAMERA is not an array, nor a routine of the job or of the library; the built-in" in ran.err
