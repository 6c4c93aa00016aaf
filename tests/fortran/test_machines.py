"""Each machine's arithmetic, integers, words and spelling, as a program sees them."""

import re
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

from mrca.formats import FIELDS, Edit
from mrca.fortran.runtime.dialects import dialect_of
from tests.fortran.programs import printed, ran, source
from tests.harness import run

# The bits of a real's significand, and of a double's. A hexadecimal machine's 1/3 has its first bit clear.
BITS = {"ibm-360": (23, 55), "univac-1108": (27, 60), "cdc-6400": (48, 96), "ibm-7030": (48, 96)}


def fractions_printed(statements, machine):
    return re.findall(r"\.[0-9]+", " ".join(printed(*statements, machine=machine)))


def chopped_third(bits):
    return Fraction(2 ** (bits + 1) // 3, 2 ** (bits + 1))


@pytest.mark.parametrize("machine", BITS)
def test_a_third_is_chopped_in_each_precision(machine):
    statements = [
        "DOUBLE PRECISION D,E,F",
        "X=1./3.",
        "D=X",
        "E=1D0/3",
        "F=1./3.",
        "PRINT 1,D,E,F",
        "1 FORMAT(1X,D110.100)",
    ]
    single, double = map(chopped_third, BITS[machine])
    texts = fractions_printed(statements, machine)
    # The 360 printed 16 digits at most.
    slack = Fraction(1, 10**16) if machine == "ibm-360" else 0
    for text, value in zip(
        texts, [single, double, double if machine == "univac-1108" else single], strict=True
    ):
        assert abs(Fraction(Decimal(text)) - value) <= slack


@pytest.mark.parametrize("machine", BITS)
def test_a_double_function_is_good_to_its_last_place(machine):
    statements = [
        "DOUBLE PRECISION D",
        "D=DATAN2(-1D0,-2D0)/(-4)",
        "PRINT 1,D,DEXP(-1D0),.5D0**.5D0",
        "1 FORMAT(1X,D50.40)",
    ]
    with mpmath.workdps(50):
        true = [mpmath.atan2(1, -2) / 4, mpmath.exp(-1), mpmath.sqrt(0.5)]
        for text, value in zip(fractions_printed(statements, machine), true, strict=True):
            assert abs(mpmath.mpf(text) - value) < 2.0 ** (3 - BITS[machine][1])


@pytest.mark.parametrize(
    ("machine", "largest", "after"),
    [("ibm-360", 2**31 - 1, -(2**31)), ("ieee", 2**31 - 1, -(2**31)), ("univac-1108", 2**35 - 1, 1 - 2**35)],
)
def test_an_integer_wraps_around_with_a_warning(machine, largest, after):
    outcome = ran(f"I={largest}", "J=I+1", "PRINT 1,J", "1 FORMAT(I20)", machine=machine)
    assert (int(outcome.out), "overflows here" in outcome.err) == (after, True)
    assert "too large for the machine" in ran(f"I={largest + 2}", "STOP", machine=machine).err


def test_randu_gives_its_published_sequence():
    statements = [
        "I=1",
        "DO 1 K=1,4",
        "I=I*65539",
        "IF(I.LT.0)I=I+2147483647+1",
        "1 PRINT 2,I",
        "2 FORMAT(I12)",
    ]
    assert printed(*statements, machine="ibm-360") == [str(pow(65539, k, 2**31)) for k in range(1, 5)]


@pytest.mark.parametrize("machine", ["cdc-6400", "ibm-7030"])
def test_a_product_of_more_than_48_bits_is_an_error_and_such_a_sum_is_not(machine):
    statements = ["I=2**24", "J=I*(I-1)", "K=J+J", "PRINT 1,J,K", "1 FORMAT(2I20)"]
    assert printed(*statements, machine=machine) == [str(2**48 - 2**24), str(2**49 - 2**25)]
    assert "has more than the machine's 48 bits" in ran(*statements, "J=I*I", machine=machine).err


@pytest.mark.parametrize(
    ("machine", "kept", "code"),
    [
        ("ibm-360", "GHIJ", 0xC1404040 - 2**32),
        ("univac-1108", "EFGHIJ", 0o060505050505),
        ("cdc-6400", "ABCDEFGHIJ", 0o01555555555555555555),
    ],
)
def test_a_word_of_text_has_the_machines_size_and_code(machine, kept, code):
    statements = [
        "READ 1,I",
        "1 FORMAT(A10)",
        "J=1HA",
        "K=J+0",
        "PRINT 2,I,J,K",
        "2 FORMAT(1X,A10,I22,1X,A1)",
    ]
    assert printed(*statements, data=["ABCDEFGHIJ"], machine=machine) == [kept, str(code), "A"]


def test_ieee_keeps_the_words_of_the_jobs_own_site():

    job = (
        "@RUN A\n@FOR,IS MAIN\n"
        + source("I=6HABCDEF", "PRINT 1,I", "1 FORMAT(1X,A6)", "END")
        + "@XQT\n@FIN\n"
    )
    assert run(job, "--machine", "ieee")[1:] == ("ABCDEF\n", "")


@pytest.mark.parametrize(
    ("machine", "expected"),
    [
        ("ieee", "0.12 0.125E+00"),
        ("ibm-360", "0.13 0.125E 00"),
        ("univac-1108", ".13 .125+00"),
        ("cdc-6400", ".13 .125E+00"),
        ("ibm-7030", "0.13 .125E-00"),
    ],
)
def test_numbers_are_spelled_as_at_the_site(machine, expected):
    assert printed("PRINT 1,.125,.125", "1 FORMAT(F6.2,E11.3)", machine=machine) == expected.split()


@pytest.mark.parametrize(("machine", "trips"), [("ibm-360", "1"), ("ieee", "0")])
def test_a_do_from_one_to_zero(machine, trips):
    outcome = ran("DO 1 I=1,0", "1 K=K+1", "PRINT 2,K", "2 FORMAT(I3)", machine=machine)
    assert (outcome.out.strip(), "is skipped" in outcome.err) == (trips, trips == "0")


@pytest.mark.parametrize(
    ("machine", "control", "standard"),
    [
        ("ibm-7030", "2", "1"),
        *(("ibm-7030", control, "0") for control in "4LA"),
        *((machine, "-", " \n0") for machine in ("ibm-360", "cdc-6400")),
    ],
)
def test_a_sites_own_carriage_controls(machine, control, standard):
    statements = ["PRINT 1", f"1 FORMAT(2H X/2H{control}Y)"]
    assert ran(*statements, machine=machine, flags=["--format", "asa"]).out == f" X\n{standard}Y\n"


@pytest.mark.parametrize(
    ("machine", "sizes"),
    [
        ("ibm-360", [4, 4, 8]),
        ("univac-1108", [6, 6, 12]),
        ("cdc-6400", [10, 10, 20]),
        ("ibm-7030", [8, 8, 16]),
        ("ieee", [4, 8, 8]),
    ],
)
def test_the_characters_that_an_integer_a_real_and_a_double_hold(machine, sizes):
    statements = ["DOUBLE PRECISION D", "READ 1,I,X,D", "1 FORMAT(A24)", "PRINT 2,I,X,D", "2 FORMAT(1X,A24)"]
    assert list(map(len, printed(*statements, data=["A" * 24] * 3, machine=machine))) == sizes


@pytest.mark.parametrize("machine", [*BITS, "ieee"])
def test_only_the_7030_takes_no_zeros_from_blanks_after_an_exponent(machine):
    (value,) = printed(
        "READ 1,X", "1 FORMAT(E6.0)", "PRINT 2,X", "2 FORMAT(F14.0)", data=["1.E+1"], machine=machine
    )
    assert float(value) == pytest.approx(10 if machine == "ibm-7030" else 1e10, rel=1e-6)


@pytest.mark.parametrize("value", [0.0, 12.5])
@pytest.mark.parametrize("machine", ["ieee", "ibm-7030", "cdc-6400", "univac-1108", "ibm-360"])
def test_every_field_for_reals_has_a_spelling_and_a_new_one_is_not_taken_for_e(machine, value):
    spelled = dialect_of(machine, None).spelling.spelled
    for kind in (kind for kind, field in FIELDS.items() if "real" in field.contents):
        assert len(spelled(value, Edit(kind, 12, 3, 0), 0)) == 12
    with pytest.raises(KeyError):
        spelled(value, Edit("Q", 12, 3, 0), 0)
