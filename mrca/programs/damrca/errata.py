"""The decisions of a DA-MRCA problem against the true ones, and the significant model of each ranking."""

from collections.abc import Iterator
from dataclasses import replace

from mrca.machines.precise import PRECISE
from mrca.programs.damrca.engine import FAILURES
from mrca.programs.damrca.job import Control, Job, Model
from mrca.programs.damrca.rankings import stopped_dead
from mrca.programs.damrca.results import Ranking, Refusal, Result, Run
from mrca.programs.damrca.tables import exported_name, run_name
from mrca.programs.damrca.truth import Truth
from mrca.programs.review import Audit, Defect, Review, remarks_on
from mrca.statistics.quantities import RunReview
from mrca.statistics.significance import f_test, p_statement, reversed_f, reversed_regression, reversed_ts

_MOST_WORK_FOR_RERUN_ERRORS = 500_000  # points times the square of the variables


def review(job: Job, audit: Audit[Job, Result]) -> Review | None:
    if not (job.control and job.observations) or job.refusal:
        return None
    if len(job.observations.values) * job.control.variables**2 > _MOST_WORK_FOR_RERUN_ERRORS:
        job = replace(job, control=job.control._replace(rerun_errors=0))
    original, faults = audit.original(job)
    printed = [run for run in original.all_runs if run.variables]
    truth = Truth(job, audit, [run.variables for run in printed])
    found = Review(job.title.strip() or "untitled problem")
    found.terms = {"constant": "1"} | truth.terms
    found.run_names = list(map(exported_name, printed)) or ["main run"]
    found.runs = [truth.review(run) for run in printed] or [truth.review(None)]
    found.runs[0].other_figures.extend(truth.sums_and_averages(original))
    found.decisions += [f"the original stops at {fault}" for fault in faults]
    for run, reviewed in zip(printed, found.runs, strict=False):
        _note_rejection(found, run, truth)
        found.decisions += _reversed_tests(run, reviewed, truth)
    found.conclusions += [f"in the main run {remark}" for remark in remarks_on(truth.fit(truth.everything))]
    true_rankings = dict(truth.result.rankings)
    for name, ranked in original.rankings:
        if refused := sum(isinstance(step, Refusal) for step in ranked.steps):
            found.conclusions.append(f"{name} rejected {refused} of the models that it tried")
        right = true_rankings.get(name)
        if right and (change := _first_change(_models(ranked), _models(right), truth)):
            found.decisions.append(f"{name} {change}")
            found.conclusions.append(_significant_model(f"{name} without round-off", _models(right), truth))
        found.conclusions.append(_significant_model(name, _models(ranked), truth))
    found.defects += _defects(truth.control, original)
    return found


def _name(run: Run) -> str:
    return "the main run" if run.selection == "main" else run_name(run)


def _note_rejection(found: Review, run: Run, truth: Truth) -> None:
    true_failure = truth.runs[run.variables].failure if run.variables in truth.runs else None
    if run.failure and not true_failure:
        found.decisions.append(f"{_name(run)} is rejected ({FAILURES[run.failure]}), but it has a solution")
    elif run.failure:
        found.note_right_rejection(_name(run), FAILURES[run.failure])
    elif true_failure:
        found.decisions.append(f"{_name(run)} is accepted, but in truth {FAILURES[true_failure]}")


def _reversed_tests(run: Run, reviewed: RunReview, truth: Truth) -> Iterator[str]:
    fit, main, statistics = truth.fit(run.variables), truth.fit(truth.everything), run.statistics
    if run.failure or not (fit and statistics):
        return
    degrees, alpha = statistics.error_degrees_of_freedom, truth.alpha
    if main and (deleted := tuple(k for k in truth.everything if k not in run.variables)):
        printed = f_test(statistics.deletion_f, len(deleted), main.degrees)
        explained = PRECISE.sub(fit.error_sum_of_squares, main.error_sum_of_squares)
        subject = f"deleting {truth.called(deleted)} in {_name(run)}"
        yield from reversed_f(subject, printed, explained, len(deleted), main, alpha)
    yield from reversed_regression(_name(run), f_test(statistics.f, len(run.variables), degrees), fit, alpha)
    names = {f"X{k}": truth.called((k,)) for k in run.variables} | {"constant": "the constant"}
    yield from reversed_ts(replace(reviewed, name=_name(run)), degrees, names, alpha)


def _models(ranking: Ranking) -> list[Model]:
    return [run.variables for run in ranking.runs]


def _first_change(printed: list[Model], true: list[Model], truth: Truth) -> str | None:
    for step, (ours, right) in enumerate(zip(printed, true, strict=False), 1):
        if ours != right:
            # Between two models that fit equally well there is no wrong choice.
            change = f"has {truth.called(ours)} at step {step}, where it should have {truth.called(right)}"
            return None if truth.are_tied(ours, right) else change
    return (
        None if len(printed) == len(true) else f"takes {len(printed)} steps, where it should take {len(true)}"
    )


def _significant_model(name: str, models: list[Model], truth: Truth) -> str:
    """Say which model is left if the ranking's variables are deleted until the loss is significant."""
    chosen, level = truth.everything, f"at alpha = {truth.alpha:g}"
    for model in sorted({*models, ()} - {truth.everything}, key=len, reverse=True):
        test = truth.deletion_test(model)
        if test is None:
            return f"{name} gives no significant model: the main run has no error variance to test against"
        if test.p_value <= truth.alpha:
            if chosen == truth.everything and len(chosen) - len(model) > 1:
                return f"{name} ends before it reaches a significant model {level}"
            break
        if not model:
            return _constant_alone(f"{name} {level}", test.p_value, chosen, truth)
        chosen = model
    fit = truth.fit(chosen)
    share = f", with R squared {fit.r_squared:.4f}" if fit else ""
    return f"the significant model from {name} {level} is {truth.called(chosen)}{share}"


def _constant_alone(ranking: str, main_p: float, smallest: Model, truth: Truth) -> str:
    finding = f"{ranking} leaves the constant alone: the main run has {p_statement(main_p)}"
    fit = truth.fit(smallest)
    own = f_test(fit.f, len(smallest), fit.degrees) if fit else None
    if own is None:
        return finding
    alone = f"{truth.called(smallest)} alone has {p_statement(own.p_value)}"
    if own.p_value <= truth.alpha:
        return f"{finding}, though {alone}"
    return f"no variable is significant; {finding}, and {alone}"


def _defects(control: Control, original: Result) -> Iterator[Defect]:
    if stopped_dead(original):
        yield Defect(
            "the original stopped dead after an IVOR group of one variable, so its printout ends there",
            changes_a_figure=False,
        )
    if control.rejection_tolerance < control.printing_tolerance:
        yield Defect(
            "TOLI2 is below TOLI1, but is applied only from the first deviation that reaches TOLI1",
            changes_a_figure=False,
        )
    if any(run.statistics and not run.statistics.error_degrees_of_freedom for run in original.all_runs):
        yield Defect(
            "with no error degrees of freedom, standard deviations print as zero, though they are unknown"
        )
