"""Where a report's source finishes, the built-in program prints the same lines.

The lines are compared whole, with their carriage controls. A source that stops at a division by zero or the
like must agree as far as it got. The sources come from the reference data.
docs/reference/fidelity.md lists the departures that are allowed for here, and `diff` must allow for them too.
"""

import re

import pytest

import mrca
from tests.fortran.report_jobs import as_on_the_7030, whole_job
from tests.harness import cards, run
from tests.properties.seeds import seeds
from tests.properties.source_decks import OWN_DERIVATIVES, OWN_EQUATIONS, source_case

# What stops a source on hard data. Any other error would mean that the job was made wrongly.
_FAULTS = re.compile(
    "division by zero|overflow|negative number|zero to a power|logarithm|lies outside|the bits of"
)
_BAR = re.compile(r" +(?P<bound>\S+) +[0-9]+ {6}I")
_BANNER = "1DA-MRCA ... OUTPUT FROM PROGRAM VERSION 2/ 1/66"


def _with_own_equations(job):
    for number, function in OWN_EQUATIONS.items():
        slopes = (f"      DFZ(I,{k})={slope}" for k, slope in enumerate(OWN_DERIVATIVES[number], 1))
        gap = f"C     INSERT EQUATION {number} AND ITS DERIVATIVES HERE\n"
        job = job.replace(gap, cards(f"      FZ(I)={function}", *slopes))
    return job


def _both_runs(reference, program, machine, deck):
    flags = ["--machine", machine, "--format", "asa"]
    job = _with_own_equations(as_on_the_7030(whole_job(reference, program, deck)))
    equations = [f"--equation={number}={text}" for number, text in OWN_EQUATIONS.items() if program == "nwc"]
    return run(job, "--program", "fortran", *flags), run(deck, "--program", program, *flags, *equations)


def _from_first_difference(theirs, ours):
    pairs = enumerate(zip(theirs, ours, strict=False))
    first = next((k for k, (a, b) in pairs if a != b), min(len(theirs), len(ours)))
    return theirs[first:], ours[first:]


def _next_error_sum(lines):
    return next((line for line in lines if "RESIDUAL OR ERROR SUM OF SQUARES" in line), None)


def _is_tie(theirs, ours):
    """Two rankings choose models that fit equally well, or an error counts in the next interval instead."""
    if "VARIABLE SELECTION (" in theirs[0] and "VARIABLE SELECTION (" in ours[0]:
        return _next_error_sum(theirs) == _next_error_sum(ours)
    bars = [_BAR.match(lines[0]) for lines in (theirs, ours)]
    return all(bars) and bars[0]["bound"] == bars[1]["bound"]


def _departure(theirs, ours, machine, said):
    """Name the departure that mrca makes on purpose, given the lines from the first difference on."""
    if theirs == [_BANNER] and not ours:
        return "DA-MRCA's banner is not printed again when the cards end"
    if not theirs and "the original stopped dead" in said:
        return "IVOR goes on after a group of one variable"
    if theirs[:1] == ["0MATRIX FAILED TO INVERT."] and "a determinant lies beyond" in said:
        return "a determinant that is too small for the machine is printed, not taken for zero"
    if "parameters need" in said and (not ours or "1EQUATION" in "".join(ours[:2])):
        return "NWC fits nothing to as few points as there are parameters"
    if machine == "precise" and theirs and ours and _is_tie(theirs, ours):
        return "on precise, a tie goes by the original's rule, not by round-off in the 120th digit"
    return None


def _diff(case, source, built_in):
    """A fault ends the source here, where its machine went on. Unless it is an error, that is an excerpt."""
    return mrca.diff(
        case.deck.encode(),
        source.out.encode(),
        scan=bool(source.status and not built_in.status),
        program=case.program,
        machine=case.machine,
        equations=OWN_EQUATIONS if case.program == "nwc" else {},
    )


@pytest.mark.parametrize("seed", seeds(90))
def test_the_built_in_program_prints_the_sources_lines(reference, seed, record_property):
    case = source_case(seed)
    source, built_in = _both_runs(reference, *case)
    theirs, ours = _from_first_difference(source.out.splitlines(), built_in.out.splitlines())
    departure = _departure(theirs, ours, case.machine, built_in.err)
    record_property("outcome", f"{case.program}; source's status {source.status}; {departure}")
    if source.status:
        assert _FAULTS.search(source.err), source.err
        # The built-in program may leave out the whole of a part in which it meets the same fault.
        assert not theirs or built_in.status or departure, (theirs[:3], ours[:3])
    elif not departure:
        assert theirs == ours
    # No printout ever came from `precise`, so `diff` need not know of its ties.
    if source.out.strip() and theirs != ours and "a tie" not in (departure or ""):
        found = _diff(case, source, built_in)
        assert found.verdict != "different", found.reason
        if "IVOR" in (departure or "") and not (source.status or built_in.status):
            assert (found.verdict, "stopped dead" in found.reason) == ("same", True), found.reason
