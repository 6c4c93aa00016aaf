"""The parts of DA-MRCA, put together as `contract.Program` asks."""

from dataclasses import replace
from decimal import Decimal

from mrca.machines.machine import Machine
from mrca.machines.modern import binary_to_decimal
from mrca.printer.records import captions_in
from mrca.programs.contract import Departure, Profile, Program
from mrca.programs.damrca import engine, errata, formats, listing, punch, reader, rebuild, tables
from mrca.programs.damrca.job import Job, Ranking, Result, Run


def _cut(problem: Result, run: Run, with_it: bool) -> Result:
    """Return the problem as it stood just before a run, or just after it."""
    problem = replace(problem, complete=False)
    for name, ranking in problem.rankings:
        if run in ranking.runs:
            part = Ranking(ranking.steps[: ranking.steps.index(run) + with_it], "fault")
            return replace(problem, ivor=part, bivor=None) if name == "IVOR" else replace(problem, bivor=part)
    return replace(problem, runs=problem.runs[: problem.runs.index(run) + with_it], ivor=None, bivor=None)


def _departure(problem: Result, machine: Machine) -> Departure[Result] | None:
    smallest = binary_to_decimal(1, machine.exponent_range[0]) if machine.exponent_range else 0
    for run in problem.all_runs:
        if run.determinant and Decimal(run.determinant).copy_abs() < smallest:
            what = "a determinant is too small for the machine, and the original would take it for zero"
            return Departure(what, _cut(problem, run, with_it=False))
        if engine.stopped_dead(so_far := _cut(problem, run, with_it=True)):
            what = "the original stopped dead after an IVOR group of one variable"
            return Departure(what, so_far, stopped=True)
    return None


_PROFILE: Profile[Job] = Profile(
    captions=tuple(captions_in(formats)),
    signatures=(
        rebuild.SUMS,
        "RESIDUAL OR ERROR SUM OF SQUARES",
        "INPUT DATA DESCRIPTION -CARD TYPE 2",
    ),
    data_fields=lambda job: job.observations.fields() if job.observations else [],
    rebuild=lambda printout, scan, _: rebuild.rebuilt(printout, scan),
)


DA_MRCA: Program[Job, Result] = Program(
    name="da-mrca",
    machine="IBM 7030",
    read=reader.read,
    solve=engine.solve,
    listing=listing.blocks,
    review=errata.review,
    plots=tables.plots,
    tables=tables,
    profile=_PROFILE,
    keypunch=punch,
    departure=_departure,
)
