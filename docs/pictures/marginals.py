"""Each variable's own distribution."""

import numpy as np
from matplotlib.figure import Figure

import kcopula_core as kc
from docs.pictures import drawing
from docs.pictures.drawing import BLUE, GREY, INK, ORANGE, panels, picture


@picture
def return_levels() -> Figure:
    figure, row = panels(2, 2.8)
    years = kc.annual_maxima(kc.simulate_record(40, rng=1))
    analysis = kc.analyse(years, rng=1)
    observed = (years.n + 1) / np.arange(years.n, 0, -1)
    units = "Rain, mm", "Sea level, m"
    for axes, axis, values, unit in zip(row, "xy", years.values.T, units, strict=True):
        table = analysis.return_levels(axis)
        axes.fill_between(table.period, table.low, table.high, color=drawing.PALE, label="95% band")
        axes.semilogx(table.period, table.value, color=BLUE, label="The fitted GEV")
        axes.plot(observed, np.sort(values), ".", color=INK, label="The 40 years")
        axes.set(xlabel="Return period, years", ylabel=unit)
        drawing.plain_log_ticks(axes.xaxis)
    row[0].legend()
    return figure


@picture
def pareto_tails() -> Figure:
    figure, (axes,) = panels(1, 2.8)
    values = np.sort(np.random.default_rng(1).standard_t(4, 500))
    x = np.linspace(0, 1.5 * values[-1], 300)
    tails, normal = (kc.fit_marginal(values, key) for key in ("pareto-tails", "normal"))
    observed = np.arange(values.size, 0, -1) / (values.size + 1)
    axes.plot(values, observed, ".", color=INK, markersize=4, label="500 heavy-tailed values")
    axes.semilogy(x, tails.sf(x), color=BLUE, label="Pareto tails")
    axes.semilogy(x, normal.sf(x), color=ORANGE, label="Normal")
    start = tails.parameters["upper_threshold"]
    axes.axvline(start, color=GREY, linestyle=":", label="The tail's threshold t")
    axes.set(xlabel="x", ylabel="Chance of passing x", xlim=(0, x[-1]), ylim=(1e-4, 1))
    axes.legend()
    return figure
