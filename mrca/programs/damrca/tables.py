"""DA-MRCA's observations and runs as `mrca export` gives them, the names of its variables, and its plots."""

from collections.abc import Iterator
from itertools import pairwise

from mrca.cards.deck import Deck
from mrca.cards.variable_names import names_beside
from mrca.foundation.decimals import Number
from mrca.programs.contract import (
    Fitted,
    Observations,
    Plot,
    Prediction,
    Series,
    TidyResiduals,
    fit_plot,
    product_text,
    residual_plot,
)
from mrca.programs.damrca.job import Job, Ranking, Result, Run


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


def _design_points(job: Job, deck: Deck) -> dict[str, dict[str, Number]]:
    """Return the points at which the deck asks for predictions, each with its variables as punched."""
    assert job.observations
    rows = {f"data point {k}": job.observations.values[k - 1].decimals() for k in job.selected}
    if job.synthetic:
        rows |= {f"synthetic point {k}": row for k, row in enumerate(job.synthetic.values.decimals(), 1)}
    names = _names(job, deck)[1:]
    return {point: dict(zip(names, row[1:], strict=True)) for point, row in rows.items()}


def _predictions(run: Run, job: Job, deck: Deck) -> list[Prediction]:
    if not (run.predictions and job.control):
        return []
    points = _design_points(job, deck)
    deviation_of = "fitted line" if job.control.predict_line else "single observation"
    rows = zip(
        points.items(), run.predictions.values.tolist(), run.predictions.standard_deviations, strict=True
    )
    return [Prediction(*point, value, deviation, deviation_of) for point, value, deviation in rows]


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
            _predictions(run, result.job, deck),
        )


def _path(name: str, ranking: Ranking, main: Run, terms: dict[str, str]) -> Series:
    """A ranking's models, each with the term that sets it apart from the next smaller, if it is only one."""
    runs = sorted((run for run in ranking.runs if run.statistics), key=lambda run: len(run.variables))
    if runs and main.statistics and len(runs[-1].variables) == len(main.variables) - 1:
        runs.append(main)
    models: list[set[int]] = [set(), *(set(run.variables) for run in runs)]
    added = [larger - smaller for smaller, larger in pairwise(models)]
    notes = [terms[f"X{min(step)}"] if len(step) == 1 else "" for step in added]
    label, marker = ("IVOR (adding)", "^") if name == "IVOR" else ("BIVOR (deleting)", "v")
    return _r_squares(label, runs, marker)._replace(joined=True, notes=notes)


def _r_squares(label: str, runs: list[Run], marker: str) -> Series:
    values = [run.statistics.r_squared if run.statistics else None for run in runs]
    return Series(label, [len(run.variables) for run in runs], values, marker)


def plots(result: Result, deck: Deck) -> Iterator[Plot]:
    """The original had no plots. These show the first run with prediction errors, and the rankings."""
    if result.data is None or not result.runs:
        return
    y_name, main = _names(result.job, deck)[0], result.runs[0]
    run = next((run for run in result.all_runs if run.residuals), None)
    if run and run.residuals:
        title = f"{result.title}: {exported_name(run)}"
        yield fit_plot(title, y_name, result.data[:, -1], run.residuals.predicted)
        yield residual_plot(title, y_name, run.residuals.predicted, run.residuals.errors)
    terms = terms_of(result.job, deck)
    series = [path for ranking in result.rankings if (path := _path(*ranking, main, terms)).x]
    if result.rankings and main.statistics:
        series.append(_r_squares("full model" + " (rejected)" * bool(main.failure), [main], "s"))
    if series:
        yield Plot(
            "rankings", result.title, "variables in the model", f"R squared of {y_name}", series, whole_x=True
        )
