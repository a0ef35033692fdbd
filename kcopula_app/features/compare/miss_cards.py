"""Where a copula misses: the tails, the K-plot and chi-plot, and the band of a slice."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.datasets import Dataset, Outline
from kcopula_app.features.compare import costs
from kcopula_app.features.compare import miss_figures as figures
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Choice, Settings
from kcopula_app.ui import text
from kcopula_app.ui.bootstrap_settings import METHOD, SEED
from kcopula_app.ui.components import Chart, Table, fold, notice, python_block
from kcopula_app.ui.copula_settings import FIT_NAMES
from kcopula_app.ui.gaps import ROUNDING
from kcopula_app.ui.page import Opened, Page
from kcopula_app.ui.page_analysis import analysis_of
from kcopula_core import diagnostics
from kcopula_core.analysis import Analysis, Question
from kcopula_core.diagnostics.band import resampled_method
from kcopula_core.kernel.estimators import ESTIMATORS

_SLICES = {
    "diagonal": "The diagonal",
    **{f"{v:g}": f"v = {v:g}" for v in (0.05, 0.25, 0.5, 0.75, 0.95)},
}
_BANDED = {
    key: f"{one.label} ({one.name})"
    for key, one in ESTIMATORS.items()
    if one.rank_based and not one.teaching
}


def add_to(page: Page) -> Callable[[Opened], Component]:
    """Adds the section's settings and views to a page, and returns what lays it out."""
    page.add(
        Choice("slice", "Slice", _SLICES, "diagonal"),
        Choice("slice_method", "Estimator of the slice", _BANDED, METHOD.default),
        SEED,
    )

    @page.view("misses", uses=[*FIT_NAMES, "seed"], cost=costs.cost_of_misses_view)
    def tails(data: Dataset, settings: Settings) -> list[Any]:
        return miss_cards(analysis_of(data, settings))

    @page.view(
        "band", uses=[*FIT_NAMES, "slice", "slice_method", "bandwidth", "seed"], cost=_cost_of_band
    )
    def band(data: Dataset, settings: Settings) -> list[Any]:
        analysis, v = chosen_slice(data, settings)
        script = analysis.to_python("misses", Question(Analysis.band, v=v))
        return [
            band_card(analysis, v),
            python_block(script, title="Python for “Where does it miss?”"),
        ]

    def section(opened: Opened) -> Component:
        boxes = html.Div(opened.controls("slice", "slice_method", "seed"), className="row boxes")
        return fold(
            "Where does it miss?",
            html.Div([tails.slot(400), boxes, band.slot(400)], className="stack"),
            id="misses-fold",
            is_open=opened.has_first_defaults or opened.is_changed("slice", "slice_method"),
        )

    return section


def chosen_slice(data: Dataset, settings: Settings) -> tuple[Analysis, float | None]:
    """The analysis with the slice's own estimator, and the slice's v, or None for the diagonal."""
    own, v = _of_the_slice(settings)
    return analysis_of(data, own), v


def _of_the_slice(settings: Settings) -> tuple[Settings, float | None]:
    v = None if settings["slice"] == "diagonal" else float(settings["slice"])
    return settings | {"method": settings["slice_method"]}, v


def _cost_of_band(data: Outline, settings: Settings) -> Cost:
    return costs.cost_of_band_view(data, *_of_the_slice(settings))


def miss_cards(analysis: Analysis) -> list[Any]:
    misses, label, n = analysis.misses, analysis.family_fit.label, analysis.pair.n
    return [
        _concentration(misses.tails, label),
        _extremes(misses.extremes, label, n),
        _k_plot(misses.k, label, n),
        _chi_plot(misses.chi, label),
    ]


def band_card(analysis: Analysis, v: float | None = None) -> Chart:
    band, method, label = analysis.band(v), analysis.options.method, analysis.family_fit.label
    for column in "estimate", "low", "high":
        band[f"{column} minus fit"] = band[column] - band["fit"]
    where = "the diagonal" if v is None else f"v = {v:g}"
    source = ESTIMATORS[resampled_method(method)]
    borrowed = f" It comes from {source.label}, which is quick enough to resample."
    return Chart(
        "slice-band",
        f"{ESTIMATORS[method].label} along {where}, with its confidence band",
        figures.band(band, method, label, analysis.pair.names),
        f"The 95% band is for the true copula, along the whole slice at once."
        f"{borrowed if source.key != method else ''} The {label} fit, "
        f"drawn as the zero line, {_band_finding(band)}",
        band,
        height=320,
    )


def _band_finding(band: pd.DataFrame) -> str:
    sides = {"below": band["low minus fit"] > ROUNDING, "above": band["high minus fit"] < -ROUNDING}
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


def _concentration(table: pd.DataFrame, label: str) -> Chart:
    findings = [_tail_finding(tail, rows) for tail, rows in table.groupby("tail")]
    return Chart(
        "tail-concentration",
        "Tail concentration",
        figures.concentration(table, label),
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


def _extremes(table: pd.DataFrame, label: str, n: int) -> Table:
    rows = table.to_dict("records")
    shown = pd.DataFrame(
        {
            "Both among the": [_extreme_name(row, n) for row in rows],
            "Observed": table["observed"].astype(int).tolist(),
            "Expected": table["expected"].tolist(),
            "95% range": [_count_range(row) for row in rows],
        }
    )
    outside = int(table["outside"].sum())
    sentence = (
        f"Pairs that are low in both variables, or high in both. {outside or 'None'} of the "
        f"{len(table)} counts {'lie' if outside > 1 else 'lies'} outside the range that "
        f"{label} gives by chance."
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


def _k_plot(table: pd.DataFrame, label: str, n: int) -> Chart:
    gap = max(table["observed"] - table["fitted"], key=abs)
    thinned = f" {text.count(len(table))} of {text.count(n)} points are drawn."
    return Chart(
        "k-plot",
        "K-plot",
        figures.k_plot(table, label),
        "The share of pairs below and to the left of each pair, against that under independence. "
        f"The point furthest from the fit's curve is {text.fixed(abs(gap))} "
        f"{'above' if gap > 0 else 'below'} it." + (thinned if n > len(table) else ""),
        table,
        half=True,
    )


def _chi_plot(chi: diagnostics.ChiPlot, label: str) -> Chart | Component:
    if chi.points.empty:
        return notice("There is no chi-plot: it leaves out the pairs on the rim, and none is left.")
    inside = (chi.points["observed"].abs() <= chi.limit).mean()
    thinned = f" {text.count(len(chi.points))} of {text.count(chi.n_points)} points are drawn."
    return Chart(
        "chi-plot",
        "Chi-plot",
        figures.chi_plot(chi.points, chi.limit, label),
        "The local correlation at each pair, except those on the rim. The band, "
        f"±{text.number(chi.limit, 3)}, holds {text.share(inside)} of the points. Under "
        "independence it would hold 90% to 95% on average."
        + (thinned if chi.n_points > len(chi.points) else ""),
        chi.points,
        half=True,
    )
