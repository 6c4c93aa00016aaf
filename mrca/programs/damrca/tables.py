"""DA-MRCA's observations and runs as `mrca export` gives them, the names of its variables, and its plots."""

from collections.abc import Iterator

from mrca.cards.deck import Deck
from mrca.cards.variable_names import names_beside
from mrca.programs.contract import (
    Fitted,
    Observations,
    Plot,
    Series,
    TidyResiduals,
    fit_plot,
    product_text,
    residual_plot,
)
from mrca.programs.damrca.job import Job, Result, Run


def _names(job: Job, deck: Deck) -> list[str]:
    assert job.control
    assert job.observations
    numbered = ["Y", *(f"X{k + 1}" for k in range(job.control.original_variables))]
    return names_beside(deck, job.observations) or numbered


def terms_of(job: Job, deck: Deck) -> dict[str, str]:
    """Return what X1, X2 and so on stand for, with the product terms spelled out."""
    names = _names(job, deck)[1:]
    factors: list[list[int]] = [[k] for k in range(len(names))]
    for product in job.products:
        factors.append(sorted(original for k in product if k for original in factors[k - 1]))
    return {f"X{k}": product_text(names[j] for j in term) for k, term in enumerate(factors, 1)}


def run_name(run: Run) -> str:
    return "main run" if run.selection == "main" else f"{run.selection.upper()} run {run.number}"


def exported_name(run: Run) -> str:
    return f"{run_name(run)} (rejected)" if run.failure else run_name(run)


def observations(job: Job, deck: Deck) -> Observations | None:
    if not job.observations:
        return None
    values = job.observations.values.decimals()
    return Observations(_names(job, deck), range(1, len(values) + 1), values, job.observations.place_of(0))


def fits(result: Result, deck: Deck) -> Iterator[Fitted]:
    terms = terms_of(result.job, deck)
    for run in result.all_runs:
        if run.coefficients is None:
            continue
        residuals = None
        if run.residuals and result.data is not None:
            residuals = TidyResiduals(result.data[:, -1], run.residuals.predicted, run.residuals.errors)
        yield Fitted(
            exported_name(run),
            {"constant": "1"} | {f"X{k}": terms[f"X{k}"] for k in run.variables},
            run.coefficients.tolist(),
            run.statistics.standard_deviations.tolist() if run.statistics else None,
            residuals,
        )


def plots(result: Result) -> Iterator[Plot]:
    """The original had no plots. These show the first run with prediction errors, and the rankings."""
    run = next((run for run in result.all_runs if run.residuals), None)
    if run and run.residuals and result.data is not None:
        title = f"{result.title}: " + ("main run" if run.selection == "main" else f"run {run.number}")
        yield fit_plot(title, result.data[:, -1], run.residuals.predicted)
        yield residual_plot(title, run.residuals.predicted, run.residuals.errors)
    paths = []
    for name, ranking in result.rankings:
        label, marker = ("IVOR (adding)", "^") if name == "IVOR" else ("BIVOR (deleting)", "v")
        if steps := [(len(r.variables), r.statistics.r_squared) for r in ranking.runs if r.statistics]:
            sizes, r_squares = zip(*steps, strict=True)
            paths.append(Series(label, sizes, r_squares, marker, joined=True))
    if paths:
        yield Plot("rankings", result.title, "variables in the model", "R squared", paths, whole_x=True)
