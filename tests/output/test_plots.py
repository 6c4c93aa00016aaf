"""What the plots show. tests/cli/test_commands.py has the files that each program's plots make."""

import os
import subprocess

import numpy as np
import pytest

from tests.harness import EXAMPLES, PROCESS, cards, command, example, execution_of, results

RATES = cards("conc,rate", ".02,76", ".06,97", ".11,123", ".22,159", ".56,191", "1.1,207")
SATURATION = ["--equation", "Vm*conc/(K+conc)", "--start", "200,.1"]


def punched(program, *flags):
    return command("punch", "-", "--program", program, "--y", "rate", "--x", "conc", *flags, stdin=RATES).out


def plots_of(deck):
    execution = execution_of(deck)
    result = next(iter(execution.results()))
    return {plot.name: plot for plot in execution.program.plots(result, execution.reading.deck)}


def series_of(plot):
    return {series.label: series for series in plot.series}


@pytest.mark.parametrize(
    "arguments",
    [
        ["da-mrca", "--degree", 2, "--ivor"],
        ["lstsqr"],
        ["regres"],
        ["nwc", *SATURATION],
        ["nwc-basic", *SATURATION],
    ],
)
def test_every_plot_names_the_variable_that_it_shows(arguments):
    plots = plots_of(punched(*arguments))
    assert {"rate" in plot.y_label.lower() for plot in plots.values()} == {True}
    assert plots["fit"].x_label.lower() in ("conc", "predicted rate", "point intervals")


def test_nwcs_fit_is_drawn_between_the_observations_too():
    deck = punched("nwc", *SATURATION)
    top, half = results(deck)[0]["final"]["coefficients"]
    curve = series_of(plots_of(deck)["fit"])["fitted curve"]
    assert (curve.x[0], curve.x[-1], np.diff(curve.x).max() < 0.01) == pytest.approx((0.02, 1.1, True))
    assert curve.y == pytest.approx(top * curve.x / (half + curve.x))


@pytest.mark.parametrize(("factor", "has_a_curve"), [("1.", True), ("FLOAT(I)", False)])
def test_a_jobs_own_equation_has_a_curve_unless_it_depends_on_the_observations_number(factor, has_a_curve):
    source = cards(
        "      SUBROUTINE FUNCT",
        "      DO 1 I=1,NOBS",
        f"      DFZ(I,1)=X(I,1)*{factor}",
        "    1 FZ(I)=THETA(1)*DFZ(I,1)",
        "      RETURN",
        "      END",
    )
    data = punched("nwc", "--equation", "a*conc", "--start", "9").partition("\n")[2]
    assert ("fitted curve" in series_of(plots_of(source + data)["fit"])) == has_a_curve


def test_the_rankings_reach_the_full_model():
    deck = example("da-mrca-duncan")
    series = series_of(plots_of(deck)["rankings"])
    full = 9, results(deck)[0]["runs"][0]["statistics"]["r_squared"]
    ends = {label: (one.x[-1], one.y[-1]) for label, one in series.items()}
    assert ends["full model"] == ends["BIVOR (deleting)"] == full
    assert series["IVOR (adding)"].notes == ["X2", "X1", "X1^2*X2", "X2^3"]  # the deck stops it at four


def test_the_users_own_settings_change_no_plot(tmp_path):
    (tmp_path / "matplotlibrc").write_text("axes.formatter.use_mathtext: True\ntext.usetex: True\n")
    jupyters = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    arguments = ["run", EXAMPLES["regres-cross"], "--plot"]
    subprocess.run(
        [*PROCESS, *arguments, "theirs"], cwd=tmp_path, env=jupyters, capture_output=True, check=True
    )
    command(*arguments, tmp_path / "plain")
    assert (
        len({(tmp_path / folder / "regres-cross-1-fit.svg").read_text() for folder in ("theirs", "plain")})
        == 1
    )


def test_a_job_that_is_no_regression_has_no_plots():
    assert plots_of(example("fortran-hilbert")) == {}
