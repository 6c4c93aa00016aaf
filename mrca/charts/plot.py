"""What a program wants drawn. Only `drawing` knows how."""

from collections.abc import Iterable
from typing import Any, NamedTuple


class Series(NamedTuple):
    """`marker` is a matplotlib marker, or empty. A value of None leaves a gap."""

    label: str
    x: Iterable[Any]
    y: Iterable[Any]
    marker: str = "o"
    joined: bool = False


class Plot(NamedTuple):
    """`name` ends the file names. `limits` are the least and greatest x, then y."""

    name: str
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    limits: tuple[float, ...] | None = None
    whole_x: bool = False


def fit_plot(title: str, observed: Iterable[Any], predicted: Iterable[Any]) -> Plot:
    ends = [min(predicted), max(predicted)]
    series = [Series("observations", predicted, observed), Series("perfect fit", ends, ends, "", joined=True)]
    return Plot("fit", title, "predicted value", "observed value", series)


def residual_plot(title: str, predicted: Iterable[Any], errors: Iterable[Any]) -> Plot:
    zero = Series("", [min(predicted), max(predicted)], [0, 0], "", joined=True)
    return Plot(
        "residuals", title, "predicted value", "observed - predicted", [Series("", predicted, errors), zero]
    )
