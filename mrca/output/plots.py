"""Plots as PNG and SVG files."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterable
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mrca.foundation.diagnostics import Place, Report, printable
from mrca.foundation.files import write_whole
from mrca.programs.contract import Plot

# Users' text is never parsed as mathematics, and stays text in the SVG. The salt makes the SVG repeatable.
_STYLE: Any = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "mrca"}
_LARGEST = 1e300  # a larger value is left out, since the span of an axis could overflow
_DENSE = 500  # a series with more points gets small markers
_MOST_NOTES = 12  # more of a series would run into each other
_ASTERISK = (6, 2, 0)  # matplotlib's code for six spokes; its * is a five-pointed star


def _floats(values: Iterable[Any]) -> list[float]:
    return [math.nan if value is None or abs(float(value)) > _LARGEST else float(value) for value in values]


def _text(text: str) -> str:
    return "\n".join(textwrap.wrap(printable(text), 80, max_lines=3))


def _annotate(axes: Axes, notes: Iterable[tuple[str, float, float]], colour: Any, is_above: bool) -> None:
    """Write each note above and left of its point, or below and right, clear of a line that rises."""
    offset, across, side = ((-3, 5), "right", "bottom") if is_above else ((3, -6), "left", "top")
    for note, x, y in notes:
        axes.annotate(
            _text(note),
            (x, y),
            offset,
            textcoords="offset points",
            ha=across,
            va=side,
            color=colour,
            size=8,
        )
    axes.margins(0.1)


def _figure(plot: Plot) -> Figure:
    figure = Figure(figsize=(8, 5.5), layout="constrained")
    axes = figure.subplots()
    for label, x, y, marker, joined, notes in plot.series:
        points, heights = _floats(x), _floats(y)
        size = 2 if len(points) > _DENSE else 5 if marker == "o" else 8
        style = "-" if joined else ""
        shape: Any = _ASTERISK if marker == "*" else marker
        (line,) = axes.plot(
            points,
            heights,
            marker=shape,
            linestyle=style,
            markersize=size,
            fillstyle="none",
            label=_text(label),
        )
        if 0 < len(notes) <= _MOST_NOTES:
            _annotate(
                axes, zip(notes, points, heights, strict=True), line.get_color(), is_above=marker == "^"
            )
    axes.set(title=_text(plot.title), xlabel=_text(plot.x_label), ylabel=_text(plot.y_label))
    if plot.limits:
        axes.set(xlim=plot.limits[:2], ylim=plot.limits[2:])
    if plot.whole_x:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    if any(series.label for series in plot.series):
        axes.legend(loc="best" if len(points) <= _DENSE else "upper left")
    return figure


def draw(plot: Plot, stem: str, report: Report) -> bool:
    """Write `stem`.png and `stem`.svg. Return False, with a warning, if the plot cannot be drawn."""
    # The default style comes first, to undo whatever the user's matplotlibrc has set.
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of glyphs that the font lacks, and of limits that nearly meet
        for form, metadata in (("png", None), ("svg", {"Date": None})):
            image = io.BytesIO()
            try:
                _figure(plot).savefig(image, format=form, dpi=110, metadata=metadata)
            except (ValueError, OverflowError) as error:
                report.warn(Place(f"{stem}.{form}"), f"this plot cannot be drawn: {error}")
                return False
            write_whole(f"{stem}.{form}", [image.getvalue()])
    return True
