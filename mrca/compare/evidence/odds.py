"""Add the figures' odds up to the odds that the printout is of another run.

Another run differs systematically: in most of a family of figures, such as the residuals, and in several
families of one run. OCR too can ruin a figure or a whole table, so no figure and no family may count for more
than the chance of that allows. The scan's ragged figures tell how great that chance is.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import exp, fsum, log

from mrca.compare.text.listings import OurFigure

# What another run might change: shares of a family's figures, and of a run's families.
_SHARES_OF_FIGURES = (0.05, 0.3, 0.95)
_SHARES_OF_FAMILIES = (0.1, 0.3, 0.6, 0.9)
_CLUSTERING = 15  # a whole family is ruined this much more often than two given figures are
_LARGEST_EXPONENT = 700  # keeps exp within a double


def _log_mean(logarithms: Sequence[float]) -> float:
    largest = max(logarithms)
    return largest + log(fsum(exp(value - largest) for value in logarithms) / len(logarithms))


def _log_odds_if(share: float, odds: Iterable[float]) -> float:
    """Return the log odds that each item is changed with probability `share`, against that none is."""
    return fsum(log(1 - share + share * item) for item in odds)


def _family_odds(odds: list[float], exact: int, ruin: float) -> float:
    """Return the odds that a family is another run's. `exact` counts further figures that are just ours."""

    def log_odds_if(share: float) -> float:
        return _log_odds_if(share, odds) + exact * log(1 - share)

    changed = _log_mean([log_odds_if(share) for share in _SHARES_OF_FIGURES])
    against = min(log_odds_if(ruin) - changed, _LARGEST_EXPONENT)
    wholly = min(ruin, _CLUSTERING * ruin**2)
    return 1 / ((1 - wholly) * exp(against) + wholly)


def log_odds_of_another_run(
    odds: Mapping[OurFigure, float], exact: Counter[tuple[str, str]], ruin: float
) -> float:
    """Combine the odds of all figures. `ruin` is the chance that OCR has made a figure unrecognisable."""
    families = defaultdict(list, {family: list[float]() for family in exact})
    for figure, value in odds.items():
        families[figure.family].append(value)
    runs = defaultdict(list)
    for (run, label), values in families.items():
        runs[run].append(_family_odds(values, exact[run, label], ruin))

    def changed(family_odds: list[float]) -> float:
        return _log_mean([_log_odds_if(share, family_odds) for share in _SHARES_OF_FAMILIES])

    one_run = _log_mean([changed(values) for values in runs.values()])
    return _log_mean([one_run, changed([value for values in runs.values() for value in values])])
