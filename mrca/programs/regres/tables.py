"""REGRES's observations and fit as `mrca export` gives them, the names of its terms, and its plot."""

from collections.abc import Iterator

from mrca.cards.deck import Deck
from mrca.cards.variable_names import names_beside
from mrca.programs.contract import Fitted, Observations, Plot, Series, TidyResiduals, product_text
from mrca.programs.regres.job import Job, Result


def _names(job: Job, deck: Deck) -> list[str]:
    return names_beside(deck, job.points) or ["YO", *(f"Z{k + 1}" for k in range(job.variables))]


def terms_of(job: Job, deck: Deck) -> dict[str, str]:
    """Return each coefficient's name, with what it multiplies."""
    names = _names(job, deck)
    powers = {f"B({k},{power})": product_text([names[k]] * power) for k, power in job.powers}
    pairs = {f"A({j},{k})": product_text([names[j], names[k]]) for j, k in job.pairs}
    return {"intercept": "1"} | powers | pairs


def run_name(job: Job) -> str:
    return f"problem at card {job.place.card}"


def observations(job: Job, deck: Deck) -> Observations:
    values = job.points.values.decimals()
    return Observations(_names(job, deck), range(1, len(values) + 1), values, job.points.place_of(0))


def fits(result: Result, deck: Deck) -> Iterator[Fitted]:
    if fit := result.fit:
        yield Fitted(
            run_name(result.job),
            terms_of(result.job, deck),
            [fit.intercept, *fit.coefficients.tolist(), *fit.cross_coefficients.tolist()],
            residuals=TidyResiduals(fit.observed, fit.predicted, fit.errors),
        )


def plots(result: Result, deck: Deck) -> Iterator[Plot]:
    """Yield the report's plot: observed values as +, and computed ones as * joined by lines."""
    if fit := result.fit:
        numbers = range(1, result.points + 1)
        series = [
            Series("COMPUTED", numbers, fit.predicted, "*", joined=True),
            Series("OBSERVED", numbers, fit.observed, "+"),
        ]
        title = f"N={result.variables}  P={result.degree}  LN={result.points}"
        y_name, *_ = names_beside(deck, result.job.points) or ["Y VALUES"]
        yield Plot("fit", title, "POINT INTERVALS", y_name, series, whole_x=True)
