"""The four questions and their interval, on the tutorial's 40 annual maxima."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import kcopula_core as kc
from docs.pictures.drawing import BLUE, GREY, INK, ORANGE, PALE, dots, panels, picture


@cache
def _analysis() -> kc.Analysis:
    return kc.analyse(kc.annual_maxima(kc.simulate_record(40, rng=1)), rng=1)


def _years(axes: Axes) -> None:
    dots(axes, _analysis().pair.values, INK, 12, label="The 40 years", zorder=3)
    axes.set(xlabel="Rain, mm", ylabel="Sea level, m", xlim=(25, 110), ylim=(0.4, 2.3))


@picture
def both_passed() -> Figure:
    figure, (both, either) = panels(2, 3, sharey=True)
    x, y = 65, 1.4
    risk = _analysis().joint_risk(x, y, unit="value")
    both.fill_between([x, 200], y, 5, color=PALE)
    either.fill_between([0, x, x, 200], [y, y, 0, 0], 5, color=PALE)
    for axes, name, period in (
        (both, "Both", risk.both_period),
        (either, "Either", risk.either_period),
    ):
        _years(axes)
        axes.set_title(f"{name}: once in {period.value:.0f} years")
        axes.label_outer()
    return figure


@picture
def design_curves() -> Figure:
    figure, (axes,) = panels(1, 3.4)
    _years(axes)
    for kind in "both", "kendall", "either":
        event = _analysis().design_event(100, kind=kind)
        (line,) = axes.plot(event.curve.x, event.curve.y, label=f'kind="{kind}"')
        axes.plot(event.x.value, event.y.value, "D", color=line.get_color())
    axes.plot([], "D", color=GREY, label="The design event")
    figure.legend(loc="outside right center")
    return figure


@picture
def given() -> Figure:
    figure, (axes,) = panels(1, 3)
    _years(axes)
    answer = _analysis().y_given_x(70, quantile=0.9)
    fan = answer.fan
    axes.fill_between(fan["given"], fan["0.05"], fan["0.95"], color=PALE, label="90% of events")
    axes.plot(fan["given"], fan["0.5"], color=BLUE, label="The median")
    axes.plot(fan["given"], fan["0.9"], color=ORANGE, label="The 0.9 quantile")
    reach = [[answer.value - answer.low], [answer.high - answer.value]]
    axes.errorbar(
        70, answer.value, reach, fmt="D", color=ORANGE, label="At 70 mm, with\nits interval"
    )
    axes.set(xlim=(28, 77), ylim=(0.4, 2))
    figure.legend(loc="outside right center")
    return figure


@picture
def total() -> Figure:
    figure, (axes,) = panels(1, 3)
    answer = _analysis().total((1, 50), level=0.99)
    curve = answer.curve
    axes.semilogy(curve["sum"], curve.chance, color=BLUE, label="With the copula")
    axes.plot(curve.independent, curve.chance, "--", color=GREY, label="If independent")
    axes.plot(answer.quantile.value, 0.01, "D", color=ORANGE, label="Value at risk, at 0.99")
    axes.axvline(answer.mean_beyond.value, color=ORANGE, linestyle=":", label="Expected shortfall")
    axes.set(xlabel="Rain + 50 × sea level", ylabel="Chance of passing it")
    axes.legend(loc="lower left")
    return figure


@picture
def interval() -> Figure:
    figure, (axes,) = panels(1, 4.2)
    table = _analysis().design_event(100).table
    colours = [INK, *[BLUE] * (len(table) - 2), ORANGE]
    rows = np.arange(len(table))
    axes.hlines(rows, table.x_low, table.x_high, colors=colours, linewidth=3)
    axes.scatter(table.x, rows, c=colours, zorder=3)
    axes.set_yticks(rows, table.label)
    axes.set(xlabel="Rain of the 100-year design event, mm", ylim=(len(table), -1))
    return figure
