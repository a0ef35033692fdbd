"""The bootstrap test, ties, the combined test, and the comparison of families."""

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import norm

import kcopula_core as kc
from docs.pictures import drawing
from docs.pictures.drawing import BLUE, GREY, INK, ORANGE, PALE, dots, panels, picture, square

EXAMPLE = kc.simulate("clayton", 0.5, 150, rng=1)


@picture
def bootstrap() -> Figure:
    figure, row = panels(2, 2.6, sharex=True, sharey=True)
    tests = [kc.goodness_of_fit(EXAMPLE, family, rng=1) for family in ("clayton", "gumbel")]
    bins = np.linspace(0, 1.05 * max(test.statistic for test in tests), 70)
    for axes, test in zip(row, tests, strict=True):
        axes.hist(test.null_distribution, bins, color=PALE, label="T* of the 999 resamples")
        axes.axvline(test.statistic, color=ORANGE, label="T of the data")
        axes.set(title=f"Is it {test.copula.label}? p = {test.pvalue:.3f}", xlabel="CM")
    row[0].set_ylabel("Resamples")
    row[0].legend()
    return figure


@picture
def ties() -> Figure:
    figure, (scatter, fits) = panels(2, 3.1, width_ratios=(1, 1.5))
    data = kc.simulate("clayton", 0.5, 5000, rng=1)
    shown = data[:400]
    dots(scatter, shown, PALE, label="untied")
    dots(scatter, np.maximum(shown, 0.6), INK, 6, label="as recorded")
    square(scatter, "The lowest 60% of each are tied")
    figure.legend(loc="outside lower left", ncols=2, markerscale=2)
    shares = np.linspace(0, 0.7, 8)
    for fit, colour in ("tau", BLUE), ("tau-b", ORANGE), ("mpl", drawing.GREEN):
        taus = [kc.fit_copula(np.maximum(data, each), "clayton", fit=fit).tau for each in shares]
        fits.plot(100 * shares, taus, "o-", color=colour, markersize=3, label=f'fit="{fit}"')
    fits.axhline(0.5, color=GREY, linestyle=":", label="the truth")
    fits.set(title="The fit of 5,000 such pairs", xlabel="Percent tied", ylabel="Fitted tau")
    fits.legend()
    return figure


@picture
def moments() -> Figure:
    figure, row = panels(4, 2.35, sharey=True)
    z = np.linspace(-2.7, 2.7, 109)
    (ax, ay), (bx, by) = np.meshgrid(z, z), np.meshgrid(*[(z**2 - 1) / np.sqrt(2)] * 2)
    terms = {
        "Strength": ax * ay,
        "Tail asymmetry": ax * by + bx * ay,
        "Tail weight": bx * by,
        "Asymmetry": ax * by - bx * ay,
    }
    for axes, (title, term) in zip(row, terms.items(), strict=True):
        axes.pcolormesh(z, z, term, cmap=drawing.GAPS, clim=(-10, 10))
        dots(axes, norm.ppf(drawing.levels_of(EXAMPLE)), INK, 3)
        square(axes, title, drawing.NORMAL_SCORE)
        axes.label_outer()
    return figure


@picture
def departures() -> Figure:
    figure, row = panels(2, 2.1, sharex=True, sharey=True)
    for axes, family in zip(row, ("clayton", "normal"), strict=True):
        test = kc.goodness_of_fit(EXAMPLE, family, statistic="combined", rng=1)
        names = [key.replace("_", " ").capitalize() for key in test.departures]
        sizes = list(test.departures.values())
        axes.axvspan(-2, 2, color="#e6eaef")
        axes.barh(names, sizes, 0.6, color=[ORANGE if abs(size) >= 2 else BLUE for size in sizes])
        title = f"Is it {test.copula.label}? p = {test.pvalue:.3f}"
        axes.set(title=title, xlabel="Departure, in standard deviations", xlim=(-5, 5))
    row[0].invert_yaxis()
    return figure


@picture
def ranking() -> Figure:
    figure, (axes,) = panels(1, 3.6)
    table = kc.analyse(EXAMPLE, n_resamples=199, rng=1).ranking
    for is_rejected, colour, name in (False, BLUE, "not rejected"), (True, ORANGE, "rejected"):
        rows = np.flatnonzero(table.rejected == is_rejected)
        axes.hlines(rows, 0, table.aic_gap.iloc[rows], color=colour, linewidth=1)
        axes.plot(table.aic_gap.iloc[rows], rows, "o", color=colour, label=name)
    axes.set_yticks(range(len(table)), table.label)
    axes.set(xlabel="AIC, less that of the best family", ylim=(len(table), -1))
    axes.legend()
    return figure


@picture
def tail_concentration() -> Figure:
    figure, row = panels(2, 2.7, sharey=True)
    fit = kc.fit_copula(EXAMPLE, "gumbel")
    table = kc.diagnostics.tail_concentration(EXAMPLE, fit, rng=1)
    for axes, (tail, rows) in zip(row, table.groupby("tail"), strict=True):
        axes.fill_between(rows.level, rows.low, rows.high, color=PALE, label="95% of its samples")
        axes.plot(rows.level, rows.expected, color=BLUE, label="The fitted Gumbel")
        axes.plot(rows.level, rows.observed, ".", color=INK, label="The data")
        axes.set(title=f"The {tail} tail", xlabel="The level q")
    row[0].set_ylabel("Of x beyond q, share with y too")
    row[0].legend(loc="lower right")
    return figure
