"""The families, their flips and their fits."""

import numpy as np
from matplotlib.figure import Figure

import kcopula_core as kc
from docs.pictures import drawing
from docs.pictures.drawing import BLUE, GREY, INK, ORANGE, panels, picture, square
from kcopula_core.families import FAMILIES
from kcopula_core.types import Floats

WEAK = {"amh": 0.3, "fgm": 0.2, "independence": 0}  # these cannot reach a tau of 0.5


@picture
def families() -> Figure:
    figure, row = panels(5, 5, rows=3, subplot_kw={"xticks": [], "yticks": []})
    for axes, key in zip(row, FAMILIES, strict=False):
        copula = kc.copula(key, tau=WEAK.get(key, 0.5))
        drawing.normal_contours(axes, copula)
        square(axes, f"{key}, tau {WEAK[key]}" if WEAK.get(key) else key, ("", ""))
    for axes in row[len(FAMILIES) :]:
        axes.set_axis_off()
    return figure


@picture
def flips() -> Figure:
    figure, row = panels(4, 2.35, sharey=True)
    for axes, flip in zip(row, (None, "x", "y", "both"), strict=True):
        copula = kc.copula("clayton", theta=2, flip=flip)
        drawing.normal_contours(axes, copula)
        name = f'flip="{flip}"' if flip else "No flip"
        square(axes, f"{name}, tau {copula.tau:.1f}".replace("-", "−"), drawing.NORMAL_SCORE)
        axes.label_outer()
    return figure


def _log_likelihood(copula: kc.Copula, data: Floats) -> float:
    return float(np.log(copula.pdf(*drawing.levels_of(data).T)).sum())


@picture
def fits() -> Figure:
    figure, (by_tau, by_peak) = panels(2, 2.7, sharex=True)
    data, thetas = kc.simulate("clayton", 0.5, 150, rng=2), np.linspace(0.5, 4, 80)
    copulas = [kc.copula("clayton", theta=theta) for theta in thetas]
    by_tau.plot(thetas, [each.tau for each in copulas], color=INK)
    by_peak.plot(thetas, [_log_likelihood(each, data) for each in copulas], color=INK)
    matched, peak = (kc.fit_copula(data, "clayton", fit=fit) for fit in ("tau", "likelihood"))
    by_tau.axhline(matched.tau, color=GREY, linestyle=":", label="the data's tau")
    by_tau.plot(matched.theta, matched.tau, "o", color=ORANGE, label=f"θ = {matched.theta:.2f}")
    height = _log_likelihood(peak, data)
    by_peak.plot(peak.theta, height, "o", color=BLUE, label=f"θ = {peak.theta:.2f}")
    by_tau.set(title="By tau", xlabel="Clayton's θ", ylabel="Kendall's tau")
    by_peak.set(title="By likelihood", xlabel="Clayton's θ", ylabel="Log-likelihood")
    by_tau.legend(loc="lower right")
    by_peak.legend(loc="lower center")
    return figure


@picture
def two_parameters() -> Figure:
    figure, (axes,) = panels(1, 3.2)
    data = kc.simulate("bb1", 0.5, 150, rng=2)
    thetas, deltas = np.linspace(0.02, 2.4, 50), np.linspace(1, 2, 40)
    copulas = [[kc.copula("bb1", theta=t, delta=d) for t in thetas] for d in deltas]
    matched, peak = (kc.fit_copula(data, "bb1", fit=fit) for fit in ("tau", "likelihood"))
    heights = np.array([[_log_likelihood(each, data) for each in row] for row in copulas])
    drops = _log_likelihood(peak, data) - heights
    lines = axes.contour(thetas, deltas, drops, [1, 3, 6, 12, 24], colors=GREY, linewidths=0.7)
    axes.clabel(lines, fmt="−%d")
    taus = [[each.tau for each in row] for row in copulas]
    axes.contour(thetas, deltas, taus, [matched.tau], colors=ORANGE)
    axes.plot([], color=ORANGE, label="The data's tau")
    axes.plot(*matched.parameters.values(), "s", color=ORANGE, label='fit="tau"')
    axes.plot(*peak.parameters.values(), "o", color=BLUE, label='fit="likelihood"')
    axes.set(xlabel="BB1's θ", ylabel="δ", xlim=(0, 2.4), ylim=(1, 2))
    figure.legend(loc="outside right center")
    return figure


@picture
def family_by_family() -> Figure:
    figure, (axes,) = panels(1, 3)
    periods = np.geomspace(2, 100, 50)
    for family in "clayton", "frank", "normal", "gumbel":
        copula = kc.copula(family, tau=0.671)
        both = kc.return_periods(copula, 1 - 1 / periods, 1 - 1 / periods).both
        axes.loglog(periods, both, label=f"{copula.label}: {both[-1]:,.0f} years at 100")
    axes.set(xlabel="Return period of each level, years", ylabel="Of both at once, years")
    drawing.plain_log_ticks(axes.xaxis, axes.yaxis)
    axes.legend()
    return figure
