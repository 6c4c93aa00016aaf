"""What the real machines printed and mrca does not: departures kept on purpose, and FORTRAN G's addresses."""

import re

import pytest

from tests.corpus.cases import Case
from tests.corpus.outcomes import diff
from tests.corpus.rule_cases import ROWS, with_a_tiny_determinant
from tests.harness import cards, damrca_deck, example, run

STOPS = damrca_deck(ROWS, ivor=[1, 2])
WHOLE = run(STOPS).out
STOPPED = WHOLE[: WHOLE.rindex("\f", 0, WHOLE.index("MATRIX INVERSION     2"))]
ON_THE_360 = ("--machine", "ibm-360")


@pytest.mark.parametrize("flags", [(), ("--scan",)])
def test_a_printout_may_end_where_the_original_stopped_dead(flags):
    found = diff(Case(STOPS + example("da-mrca-anova"), STOPPED, flags))
    assert (found["verdict"], "stopped dead" in found["reason"]) == ("same", True)


def test_a_printout_may_also_go_on_as_ours_does():
    assert diff(Case(STOPS, WHOLE))["reason"] == "everything that the deck decides agrees"


def test_a_difference_after_the_stop_counts_if_the_printout_goes_on():
    later = re.sub(r"(DETERMINANT= *)[0-9.]+", r"\g<1>1.5", WHOLE[len(STOPPED) :], count=1)
    assert diff(Case(STOPS, STOPPED + later))["verdict"] == "different"


def test_a_printout_may_end_nowhere_else():
    assert diff(Case(STOPS, STOPPED[: STOPPED.rindex("\f")]))["verdict"] == "different"
    goes_on = damrca_deck(ROWS, ivor=[3])
    as_many_pages = run(goes_on).out.split("\f")[: STOPPED.count("\f") + 1]
    assert diff(Case(goes_on, "\f".join(as_many_pages)))["verdict"] == "different"


def test_a_wrong_card_is_named_in_a_printout_that_stopped():
    found = diff(Case(STOPS.replace("5.25", "5.35"), STOPPED))
    assert (found["rule"], found["suspects"][0]["archived"]) == ("one-field", "5.25")


def test_a_difference_before_a_departure_counts():
    deck, printout, *_ = with_a_tiny_determinant()
    assert "determinant is too small" in diff(Case(deck, printout))["reason"]
    assert diff(Case(deck, printout.replace("TEST", "OTHER DATA")))["verdict"] == "different"


def test_what_the_original_printed_for_our_asterisks_cannot_be_judged():
    deck = cards(" $NAM1 N=1, IP=1, LN=4, YO=2,2,2,2, Z(1,1)=1, Z(1,2)=2, Z(1,3)=3, Z(1,4)=4 $")
    listing = run(deck, "--program", "regres").out
    printout = listing.replace("*" * 16, "   .000000000+00")
    assert printout != listing
    assert diff(Case(deck, printout, ("--program", "regres")))["rule"] == "departure"


def test_a_built_in_program_cannot_judge_what_follows_a_message_of_fortran_g():
    deck, message = example("regres-plain"), "IHC208I IBCOM - PROGRAM INTERRUPT (P) -  UNDERFLOW\n"
    printout = re.sub("(?=STANDARD DEVIATION)", message, run(deck, *ON_THE_360).out, count=1)
    assert diff(Case(deck, printout, ON_THE_360))["rule"] == "departure"


def test_fortran_gs_own_printout_of_faults_is_the_same(reference):
    job, printout = (
        (reference / "vectors" / "ibm-runs" / f"faults.{end}").read_text() for end in ("f", "lst")
    )
    assert diff(Case(job, printout, ON_THE_360))["verdict"] == "same"


def job_with(first="1.", between="0.", last="1."):
    """A job that divides by each of these before, between and after its two lines."""
    return cards(
        "      READ(5,1) A,B,C",
        "    1 FORMAT(3F5.0)",
        "      X=2.71828/A",
        "      WRITE(6,2) X",
        "      X=3.14159/B",
        "      WRITE(6,2) X",
        "    2 FORMAT(' THE QUOTIENT IS',F12.5)",
        "      X=X/C",
        "      STOP",
        "      END",
        f"{first:>5}{between:>5}{last:>5}",
    )


def with_addresses(job):
    traceback = cards(
        "DIVIDE CHECK OLD PSW IS  FFA5000F821B07C4 . REGISTER CONTAINED   413243F300000000",
        "TRACEBACK  ROUTINE  CALLED FROM ISN   REG.  14   REG.  15   REG.   0   REG.   1",
        "           RATIO           0012       421B0246   001B18F8   00000000   001B00A4",
        "           MAIN                       00009A20   011B0010   FD000008   001CD7F8",
        "ENTRY POINT=  011B0010",
    )
    return run(job, *ON_THE_360).out.replace("DIVIDE CHECK\n", traceback)


@pytest.mark.parametrize("flags", [(), ("--scan",)])
@pytest.mark.parametrize("divisors", [("1.", "0.", "1."), ("0.", "1.", "1."), ("1.", "0.", "0.")])
def test_a_message_is_matched_whatever_its_addresses(divisors, flags):
    job = job_with(*divisors)
    assert diff(Case(job, with_addresses(job), ON_THE_360 + flags))["verdict"] == "same"


def test_a_listing_file_may_have_the_addresses_or_lack_them():
    printout = with_addresses(job_with())
    for ours in (printout, run(job_with(), *ON_THE_360).out):
        assert diff(Case(ours + "\f\f\f", printout))["verdict"] == "same"


@pytest.mark.parametrize("flags", [(), ("--scan",)])
@pytest.mark.parametrize("place", ["first", "between", "last"])
@pytest.mark.parametrize("others", ["0.", "1."])
def test_a_message_more_or_fewer_is_not_the_same(place, others, flags):
    """G leaves the dividend as it is, so a division by zero prints what one by 1 does."""
    divisors = dict.fromkeys(("first", "between", "last"), others)
    jobs = [job_with(**divisors | {place: divisor}) for divisor in ("0.", "1.")]
    for ours, theirs in (jobs, jobs[::-1]):
        assert diff(Case(ours, with_addresses(theirs), ON_THE_360 + flags))["verdict"] != "same"


@pytest.mark.parametrize("flags", [(), ("--scan",)])
def test_another_message_is_not_the_same(flags):
    printout = with_addresses(job_with()).replace("IHC209I", "IHC207I")
    assert diff(Case(job_with(), printout, ON_THE_360 + flags))["verdict"] != "same"
