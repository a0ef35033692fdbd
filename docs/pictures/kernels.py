"""The estimators, their bandwidth and their distance from a fit."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

import kcopula_core as kc
from docs.pictures import drawing
from docs.pictures.drawing import GAPS, GREY, INK, ORANGE, dots, panels, picture, square

NAMES = {
    "e": "E: empirical",
    "plain": "Uncorrected",
    "ll": "LL: local linear",
    "lls": "LLS: local linear, shrunk",
    "mr": "MR: mirror reflection",
    "t": "T: transformation",
}
EXAMPLE = kc.simulate("clayton", 0.5, 150, rng=1, margins="exponential")
LEVELS = drawing.levels_of(EXAMPLE)


@picture
def ranks() -> Figure:
    figure, (values, levels, contours) = panels(3, 3.1)
    dots(values, EXAMPLE)
    square(values, "150 pairs", ("x", "y"))
    dots(levels, LEVELS)
    square(levels, "Their ranks over n + 1")
    grid = np.linspace(0, 1, 301)
    for method, colour in ("e", ORANGE), ("lls", drawing.BLUE):
        cdf = kc.kernel_copula(EXAMPLE, method).cdf_grid(grid, grid)
        contours.contour(grid, grid, cdf.T, [0.1, 0.3, 0.5, 0.7], colors=colour, linewidths=1.1)
        contours.plot([], color=colour, label=method.upper())
    figure.legend(loc="outside lower right", ncols=2)
    square(contours, "Level curves of the estimate")
    return figure


@picture
def weights() -> Figure:
    figure, row = panels(3, 4.5, rows=2, sharex=True, sharey=True)
    observed = np.arange(1, 1000) / 1000
    pairs = np.column_stack([observed, np.random.default_rng(1).permutation(observed)])
    places = 0.03, 0.5
    for axes, (method, name) in zip(row, NAMES.items(), strict=True):
        estimate = kc.kernel_copula(pairs, method, bandwidth=0.6 if method == "t" else 0.25)
        for u, found in zip(places, estimate.weights(places), strict=True):
            (line,) = axes.plot(observed, found, label=f"at u = {u}")
            axes.axvline(u, color=line.get_color(), linestyle=":", linewidth=1)
        axes.axhline(0, color=GREY, linewidth=0.5)
        axes.set(title=name, xlim=(-0.02, 0.85))
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.supxlabel("The observation U", size="medium")
    figure.supylabel("Its weight w(u; U)", size="medium")
    return figure


@picture
def corner_bias() -> Figure:
    figure, row = panels(3, 2.7, sharey=True)
    errors = kc.mean_error("clayton", 0.75, 150, zoom=True, n_samples=2000, rng=1)
    largest = errors.bias.abs().max()
    for axes, method in zip(row, ("plain", "ll", "lls"), strict=True):
        bias = errors[errors.estimator == method].pivot(index="v", columns="u", values="bias")
        mesh = axes.pcolormesh(bias.columns, bias.index, bias, cmap=GAPS, clim=(-largest, largest))
        square(axes, NAMES[method])
        axes.label_outer()
    figure.colorbar(mesh, ax=row, label="Mean estimate minus truth", shrink=0.8)
    return figure


@picture
def bandwidths() -> Figure:
    figure, row = panels(3, 2.7, sharey=True)
    automatic = kc.kernel_copula(EXAMPLE).bandwidth
    colours = drawing.DENSITY.with_extremes(under=drawing.PINK)
    widths = {"Narrow": automatic / 3, "Automatic": automatic, "Wide": automatic * 3}
    for axes, (name, h) in zip(row, widths.items(), strict=True):
        cells = kc.diagnostics.cell_density(kc.kernel_copula(EXAMPLE, bandwidth=h), n_cells=100)
        mesh = axes.pcolormesh(
            cells.edges, cells.edges, cells.density.T, cmap=colours, clim=(-1e-9, 4)
        )
        dots(axes, LEVELS, INK, 2)
        square(axes, f"{name}: h = {h:.2f}")
        axes.label_outer()
    figure.colorbar(mesh, ax=row, label="Density", shrink=0.8, extend="both")
    return figure


@picture
def bias_and_variance() -> Figure:
    figure, (axes,) = panels(1, 2.8)
    table = kc.bias_and_variance("clayton", 0.5, 150, method="lls", n_samples=2000, rng=1)
    table = table[table.region == "square"]
    parts = {"variance": "Variance", "squared_bias": "Squared bias", "mse": "Their sum"}
    for (column, name), colour in zip(parts.items(), (drawing.BLUE, ORANGE, INK), strict=True):
        axes.plot(table.bandwidth, table[column], color=colour, label=name)
    automatic = kc.kernel_copula(EXAMPLE).bandwidth
    axes.axvline(automatic, color=GREY, linestyle=":", label="The automatic h above")
    axes.set(xlabel="Bandwidth h (0 is the empirical copula)", ylabel="Mean over the square")
    axes.ticklabel_format(axis="y", scilimits=(0, 0), useMathText=True)
    figure.legend(loc="outside right center")
    return figure


@picture
def distances() -> Figure:
    figure, row = panels(2, 3.5, sharey=True)
    estimate, grid = kc.kernel_copula(EXAMPLE), np.linspace(0, 1, 101)
    fits = [kc.fit_copula(EXAMPLE, family) for family in ("clayton", "gumbel")]
    gaps = [estimate.cdf_grid() - fit.cdf(grid[:, None], grid) for fit in fits]
    largest = np.abs(gaps).max()
    for axes, fit, gap in zip(row, fits, gaps, strict=True):
        mesh = axes.pcolormesh(grid, grid, gap.T, cmap=GAPS, clim=(-largest, largest))
        dots(axes, LEVELS, INK, 4)
        worst = np.unravel_index(np.abs(gap).argmax(), gap.shape)
        axes.plot(*grid[list(worst)], "o", color=INK, markersize=13, fillstyle="none")
        found = kc.distances(estimate, fit)
        square(axes, f"{fit.label}: KS {found.ks:.3f}, CM {found.cm:.3f}")
        axes.label_outer()
    figure.colorbar(mesh, ax=row, label="Estimate minus fit", shrink=0.85)
    return figure


@picture
def tll() -> Figure:
    figure, row = panels(4, 2.35, sharey=True)
    data = kc.simulate("clayton", 0.5, 200, rng=1)
    automatic = kc.kernel_copula(data, "tll")
    sources = {
        "Narrow: h = 0.15": kc.kernel_copula(data, "tll", bandwidth=0.15).as_copula(),
        f"Automatic: h = {automatic.bandwidth:.2f}": automatic.as_copula(),
        "Wide: h = 10": kc.kernel_copula(data, "tll", bandwidth=10).as_copula(),
        "The truth: Clayton": kc.copula("clayton", tau=0.5),
    }
    for axes, (title, source) in zip(row, sources.items(), strict=True):
        drawing.normal_contours(axes, source)
        dots(axes, ndtri(drawing.levels_of(data)), INK, 2)
        square(axes, title, drawing.NORMAL_SCORE)
        axes.label_outer()
    return figure
