"""Where a fit misses: the tails, the K-plot and chi-plot, and the band of a slice."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.features.compare import miss_figures as figures
from kcopula_app.settings.declarations import Choice, Settings
from kcopula_app.ui import text
from kcopula_app.ui.bootstrap_settings import METHOD, SEED
from kcopula_app.ui.chosen_fit import FIT_NAMES, chosen_fit, fit_arguments
from kcopula_app.ui.components import Chart, Table, notice, python_block
from kcopula_app.ui.gaps import ROUNDING
from kcopula_app.ui.page import Opened, Page
from kcopula_core import diagnostics
from kcopula_core.families import Copula
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.support.python_source import python_call

_SLICES = {
    "diagonal": "The diagonal",
    **{f"{v:g}": f"v = {v:g}" for v in (0.05, 0.25, 0.5, 0.75, 0.95)},
}


def add_to(page: Page) -> Callable[[Opened], list[Component]]:
    """Adds the section's settings and views to a page, and returns what lays it out."""
    page.add(
        Choice("slice", "Slice", _SLICES, "diagonal"),
        Choice("slice_method", "Estimator of the slice", METHOD.options, METHOD.default),
        SEED,
    )

    @page.view("misses", uses=[*FIT_NAMES, "seed"])
    def tails(data: Dataset, settings: Settings) -> list[Any]:
        return miss_cards(data, chosen_fit(data, settings), settings["seed"])

    slice_names = [*FIT_NAMES, "slice", "slice_method", "bandwidth", "seed"]

    @page.view("band", uses=slice_names)
    def band(data: Dataset, settings: Settings) -> list[Any]:
        options = _band_options(settings)
        family = f'"{settings["family"]}"'
        fit = python_call("kc.fit_copula", "data", family, **fit_arguments(settings))
        lines = f"{data.python}\nfit = {fit}\n{miss_lines(options)}"
        return [
            band_card(data, chosen_fit(data, settings), options),
            python_block(lines, title="Python for “Where does it miss?”"),
        ]

    def section(opened: Opened) -> list[Component]:
        return [
            html.H2("Where does it miss?", className="section-title"),
            tails.slot(400),
            html.Div(opened.controls("slice", "slice_method", "seed"), className="card row boxes"),
            band.slot(400),
        ]

    return section


def miss_cards(data: Dataset, fit: Copula, seed: int) -> list[Any]:
    return [
        _concentration(data, fit, seed),
        _extremes(data, fit, seed),
        _k_plot(data, fit),
        _chi_plot(data, fit),
    ]


def miss_lines(band_options: Mapping[str, Any]) -> str:
    """The Python for these cards, given `data` and `fit`."""
    seed = band_options["rng"]
    calls = {
        "tails": python_call("tail_concentration", "data", "fit", rng=seed),
        "extremes": python_call("joint_extremes", "data", "fit", rng=seed),
        "k": "k_plot(data, fit)",
        "chi": "chi_plot(data, fit).points",
        "band": python_call("slice_band", "data", **band_options),
    }
    lines = [f"{name} = kc.diagnostics.{call}" for name, call in calls.items()]
    return "\n".join([*lines, "print(extremes.to_string())"])


def band_card(data: Dataset, fit: Copula, options: Mapping[str, Any]) -> Chart:
    """`options` are those of `slice_band`."""
    band = diagnostics.slice_band(data.sample, **options)
    band["fit"] = fit.cdf(band["u"].to_numpy(), band["v"].to_numpy())
    for column in "estimate", "low", "high":
        band[f"{column} minus fit"] = band[column] - band["fit"]
    label = ESTIMATORS[options["method"]].label
    where = "the diagonal" if options["v"] is None else f"v = {options['v']:g}"
    return Chart(
        "slice-band",
        f"{label} along {where}, with its confidence band",
        figures.band(band, options["method"], fit.label),
        f"The 95% band is for the true copula, along the whole slice at once. The {fit.label} fit, "
        f"drawn as the zero line, {_band_finding(band)}",
        band,
        height=320,
    )


def _band_finding(band: pd.DataFrame) -> str:
    sides = {
        "below": band["low minus fit"] > ROUNDING,
        "above": band["high minus fit"] < -ROUNDING,
    }
    found = [
        f"{side} it at u = {_stretches(band['u'], outside)}"
        for side, outside in sides.items()
        if outside.any()
    ]
    if not found:
        return "stays inside it. A fit inside the band can still fail the test."
    n_outside = sum(outside.sum() for outside in sides.values())
    return f"is outside it at {n_outside} of {len(band)} points: {'; '.join(found)}."


def _stretches(levels: pd.Series, chosen: pd.Series) -> str:
    """Each unbroken run of the chosen levels, by its ends."""
    runs = levels[chosen].groupby(np.cumsum(~chosen)[chosen])
    ends = (dict.fromkeys((run.min(), run.max())) for _, run in runs)
    return text.listing(" to ".join(text.fixed(end, 2) for end in run) for run in ends)


def _band_options(settings: Settings) -> dict[str, Any]:
    return {
        "v": None if settings["slice"] == "diagonal" else float(settings["slice"]),
        "method": settings["slice_method"],
        "bandwidth": settings["bandwidth"],
        "rng": settings["seed"],
    }


def _concentration(data: Dataset, fit: Copula, seed: int) -> Chart:
    table = diagnostics.tail_concentration(data.sample, fit, rng=seed)
    findings = [_tail_finding(tail, rows) for tail, rows in table.groupby("tail")]
    return Chart(
        "tail-concentration",
        "Tail concentration",
        figures.concentration(table, fit.label),
        " ".join(
            ["The chance that one variable is beyond a quantile when the other is.", *findings]
        ),
        table,
        half=True,
    )


def _tail_finding(tail: object, rows: pd.DataFrame) -> str:
    sides = {"above": rows["observed"] > rows["high"], "below": rows["observed"] < rows["low"]}
    counts = {side: outside.sum() for side, outside in sides.items() if outside.any()}
    if len(rows) == 1:
        return (
            f"The {tail} tail has one quantile, which is {next(iter(counts), 'inside')} the band."
        )
    if not counts:
        return f"The {tail} tail stays inside the band."
    found = text.listing(f"{side} the band at {count}" for side, count in counts.items())
    return f"The {tail} tail is {found} of {len(rows)} quantiles."


def _extremes(data: Dataset, fit: Copula, seed: int) -> Table:
    table = diagnostics.joint_extremes(data.sample, fit, rng=seed)
    rows = table.to_dict("records")
    shown = pd.DataFrame(
        {
            "Both among the": [_extreme_name(row, data.sample.n) for row in rows],
            "Observed": table["observed"].astype(int).tolist(),
            "Expected": table["expected"].tolist(),
            "95% range": [_count_range(row) for row in rows],
        }
    )
    outside = int(table["outside"].sum())
    sentence = (
        f"Pairs that are low in both variables, or high in both. {outside or 'None'} of the "
        f"{len(table)} counts {'lie' if outside > 1 else 'lies'} outside the range that "
        f"{fit.label} gives by chance."
    )
    formats = {"Observed": text.count, "Expected": lambda count: text.fixed(count, 1)}
    return Table("joint-extremes", "Joint extremes", shown, sentence, formats, table, half=True)


def _extreme_name(row: Mapping[str, Any], n: int) -> str:
    """Ties can make the two variables' groups differ in size."""
    sizes = dict.fromkeys((row["n_x"], row["n_y"]))
    shares = dict.fromkeys(text.share(size / n) for size in sizes)
    end = "lowest" if row["tail"] == "lower" else "highest"
    return f"{text.listing(map(text.count, sizes))} {end} ({text.listing(shares)})"


def _count_range(row: Mapping[str, Any]) -> str:
    flag = "▲ too many" if row["observed"] > row["high"] else "▼ too few"
    return f"{text.count(row['low'])} to {text.count(row['high'])} {flag if row['outside'] else ''}"


def _k_plot(data: Dataset, fit: Copula) -> Chart:
    table = diagnostics.k_plot(data.sample, fit)
    gap = max(table["observed"] - table["fitted"], key=abs)
    thinned = f" {text.count(len(table))} of {text.count(data.sample.n)} points are drawn."
    return Chart(
        "k-plot",
        "K-plot",
        figures.k_plot(table, fit.label),
        "The share of pairs below and to the left of each pair, against that under independence. "
        f"The point furthest from the fit's curve is {text.fixed(abs(gap))} "
        f"{'above' if gap > 0 else 'below'} it." + (thinned if data.sample.n > len(table) else ""),
        table,
        half=True,
    )


def _chi_plot(data: Dataset, fit: Copula) -> Chart | Component:
    chi = diagnostics.chi_plot(data.sample, fit)
    if chi.points.empty:
        return notice("There is no chi-plot: it leaves out the pairs on the rim, and none is left.")
    inside = (chi.points["observed"].abs() <= chi.limit).mean()
    thinned = f" {text.count(len(chi.points))} of {text.count(chi.n_points)} points are drawn."
    return Chart(
        "chi-plot",
        "Chi-plot",
        figures.chi_plot(chi.points, chi.limit, fit.label),
        "The local correlation at each pair, except those on the rim. The band, "
        f"±{text.number(chi.limit, 3)}, holds {text.share(inside)} of the points. Under "
        "independence it would hold 90% to 95% on average."
        + (thinned if chi.n_points > len(chi.points) else ""),
        chi.points,
        half=True,
    )
