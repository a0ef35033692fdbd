"""The three steps from a record to independent rows."""

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import kcopula_core as kc
from docs.pictures.drawing import BLUE, GREY, INK, ORANGE, panels, picture

RECORD = kc.simulate_record(40, rng=1)


def _record_with(events: kc.Pair, start: str, end: str) -> tuple[Figure, list[Axes]]:
    figure, row = panels(1, 3.3, rows=2, sharex=True)
    limits = np.array([start, end], dtype="datetime64[D]")
    days, kept = ((each.times >= limits[0]) & (each.times < limits[1]) for each in (RECORD, events))
    for column, (axes, unit) in enumerate(zip(row, ("Rain, mm", "Sea level, m"), strict=True)):
        axes.plot(RECORD.times[days], RECORD.values[days, column], color=BLUE, linewidth=0.6)
        found = events.times[kept], events.values[kept, column]
        axes.plot(*found, "o", color=ORANGE, fillstyle="none", markersize=8, markeredgewidth=1.5)
        axes.set(ylabel=unit, xlim=limits, ymargin=0.1)
    return figure, row


@picture
def annual_maxima() -> Figure:
    figure, row = _record_with(kc.annual_maxima(RECORD), "1981-01-01", "1987-01-01")
    for axes in row:
        axes.grid(axis="x")
    return figure


@picture
def peaks() -> Figure:
    storms = kc.peaks_over_threshold(RECORD, threshold=20, separation_days=3)
    figure, row = _record_with(storms, "1981-01-01", "1982-01-01")
    row[0].axhline(storms.events.threshold, color=GREY, linestyle=":")
    row[1].xaxis.set_major_formatter(dates.DateFormatter("%b"))
    return figure


@picture
def volatility() -> Figure:
    figure, (raw, standard) = panels(1, 3.3, rows=2, sharex=True)
    shocks = kc.simulate("student", 0.4, 1000, rng=3, margins="normal")
    returns, variance = np.empty_like(shocks), np.ones(2)
    for day, shock in enumerate(shocks):  # made-up returns, in percent, whose sizes cluster
        returns[day] = np.sqrt(variance) * shock
        variance = 0.03 + 0.12 * returns[day] ** 2 + 0.85 * variance
    filtered = kc.filter_volatility(kc.Pair.of(returns, ("A", "B")))
    mean, sigma = filtered.volatility.mean[0], filtered.volatility.history[:, 0]
    raw.plot(returns[:, 0], color=BLUE, linewidth=0.6)
    raw.plot(mean + 2 * sigma, color=ORANGE, linewidth=1, label="μ ± 2σ")
    raw.plot(mean - 2 * sigma, color=ORANGE, linewidth=1)
    raw.set(ylabel="Return r, %", xmargin=0)
    raw.legend()
    standard.plot(filtered.values[:, 0], color=INK, linewidth=0.6)
    standard.set(xlabel="Day", ylabel="Residual z", xmargin=0)
    return figure
