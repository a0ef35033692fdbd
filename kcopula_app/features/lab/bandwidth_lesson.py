"""Lesson 2: what does the bandwidth trade?"""

from typing import Any

import pandas as pd
from dash.development.base_component import Component

from kcopula_app.features.lab.figures.bias_and_variance import tradeoff
from kcopula_app.features.lab.figures.boxplots import BOX_NOTE, by_bandwidth
from kcopula_app.features.lab.lesson import Call, Lesson, Tables, answer, samples_setting
from kcopula_app.features.lab.truth import MODEL_PRESETS, MODEL_SETTINGS, describe, truth_of
from kcopula_app.settings.declarations import Choice, Number, Settings
from kcopula_app.settings.family_settings import copula_arguments
from kcopula_app.ui import text
from kcopula_app.ui.components import Chart, notice
from kcopula_app.ui.gaps import ROUNDING
from kcopula_core import bias_and_variance, estimation_errors
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import ESTIMATORS, DensityEstimator, usual_bandwidth
from kcopula_core.studies.accuracy import summarise
from kcopula_core.studies.tradeoff import bandwidths_around_rule

_KERNELS = {
    key: each.label
    for key, each in ESTIMATORS.items()
    if each.rank_based and each.rule and not each.teaching
}
_MEAN_ERRORS = (
    '{0}.groupby(["estimator", "rule", {0}.bandwidth.where({0}.rule == "fixed")], sort=False, '
    'dropna=False)[["ks", "cm"]].mean()'
)


def calls(settings: Settings) -> dict[str, Call]:
    method, n = settings["method"], settings["n"]
    source = {**copula_arguments(settings), "n": n, "n_samples": settings["bandwidth_samples"]}
    fixed = bandwidths_around_rule(method, truth_of(settings).tau, n)
    point = {"u": settings["at_u"], "v": settings["at_v"]}
    return {
        "tradeoff": Call(bias_and_variance, {**source, "method": method, **point}),
        "errors": Call(
            estimation_errors,
            {**source, "methods": ["e", method], "bandwidths": ["auto", *fixed]},
            _MEAN_ERRORS,
        ),
    }


def cards(tables: Tables, settings: Settings) -> list[Any]:
    method, errors = settings["method"], tables["errors"]
    square, point = (rows for _, rows in tables["tradeoff"].groupby("region", sort=False))
    choice = usual_bandwidth(method, truth_of(settings).tau, settings["n"])
    if isinstance(ESTIMATORS[method], DensityEstimator):  # tau alone does not fix its choice
        choice = errors.bandwidth[errors.rule == "auto"].median()
    selected = summarise(errors, "bandwidth")
    return [
        answer(_best(square, choice)),
        Chart(
            "lab-tradeoff",
            f"Bias against variance for {ESTIMATORS[method].label}",
            tradeoff(square, choice),
            f"{text.count(settings['bandwidth_samples'])} samples of {describe(settings)}, "
            "averaged under the copula.",
            _with_shares(square.dropna(axis=1)),
            height=400,
        ),
        *(_boxes(errors, statistic, selected) for statistic in ("ks", "cm")),
        _at_a_point(point, choice, f"u = {settings['at_u']:g}, v = {settings['at_v']:g}"),
    ]


def _best(square: pd.DataFrame, choice: float) -> str:
    best, unsmoothed, widest = square.loc[square.mse.idxmin()], square.iloc[0], square.iloc[-1]
    rule = f"The rule chooses about {text.number(choice, 2)}."
    if best.bandwidth == 0:
        tried = f"from {square.bandwidth.iloc[1]:g} to {widest.bandwidth:g}"
        return f"None of the bandwidths tried, {tried}, beats the empirical copula, E. {rule}"
    end = text.end_of_range(int(square.mse.argmin()) - 1, len(square) - 1)
    beyond = (
        f" At h = {widest.bandwidth:g}, bias makes it {widest.mse / unsmoothed.mse:.1f} times E's."
    )
    return (
        f"The error is least at h = {best.bandwidth:g}{end}: "
        f"{text.share(1 - best.mse / unsmoothed.mse)} below that of the empirical copula, E."
        f"{beyond if widest.mse > 1.1 * unsmoothed.mse else ''} {rule}"
    )


def _boxes(errors: pd.DataFrame, key: str, selected: pd.DataFrame) -> Chart:
    summary, fixed = summarise(errors, key), summarise(errors[errors.rule == "fixed"], key)
    at = int(fixed["mean"].argmin())
    best, means = fixed.iloc[at], summary.groupby("rule")["mean"].first()
    close = [f"{h:g}" for h in fixed.bandwidth[fixed.near_best] if h != best.bandwidth]
    return Chart(
        f"lab-{key}-by-bandwidth",
        f"{STATISTICS[key].label} by bandwidth",
        by_bandwidth(summary, selected),
        text.sentences(
            f"As in the paper's Figure 2. The mean is {text.number(means['none'], 3)} for E and "
            f"{text.number(means['auto'], 3)} by the rule. With a fixed h it is least, "
            f"{text.number(best['mean'], 3)}, at h = {best.bandwidth:g}"
            + text.end_of_range(at, len(fixed))
            + (f", and within chance of that at {text.listing(close)}." if close else "."),
            BOX_NOTE,
        ),
        pd.concat([summary, selected[selected.rule == "auto"]]).drop(columns="near_best"),
        half=True,
    )


def _at_a_point(point: pd.DataFrame, choice: float, where: str) -> Chart | Component:
    if point.mse.iloc[0] < ROUNDING**2:
        return notice(
            f"At {where}, E has no error in any sample, so there is nothing to trade. Choose a "
            "point for the theory nearer to where the pairs lie."
        )
    valid = point.bandwidth[point.asymptotic_variance.notna() & (point.bandwidth > 0)]
    sentence = "The paper's expansions (11) and (12) do not cover this estimator at this point."
    if not valid.empty:
        sentence = (
            f"The broken lines are the paper's expansions, drawn up to h = {valid.max():g}: they "
            "need a kernel that stays inside the square and a positive variance. They fit better "
            "as n grows."
        )
    title = f"Simulation {'' if valid.empty else 'and theory '}at {where}"
    return Chart("lab-expansions", title, tradeoff(point, choice), sentence, _with_shares(point))


def _with_shares(rows: pd.DataFrame) -> pd.DataFrame:
    """The charts plot each error as a share of E's, which is the first row's."""
    errors = rows.filter(["squared_bias", "variance", "mse", "asymptotic_variance"])
    if "asymptotic_bias" in rows:
        errors = errors.assign(asymptotic_squared_bias=rows.asymptotic_bias**2)
    return rows.join((errors / rows.mse.iloc[0]).add_suffix("_share_of_e"))


LESSON = Lesson(
    "bandwidth",
    "Bandwidth",
    "What does the bandwidth trade?",
    "A wider kernel averages more observations, so the estimate varies less from sample to sample. "
    "It also flattens the copula's curves, which biases it. The mean squared error is the variance "
    "plus the squared bias, and the best bandwidth is where that sum is least.",
    [
        *MODEL_SETTINGS,
        Choice("method", "Estimator", _KERNELS, "ll", buttons=True, help="estimators"),
        samples_setting("bandwidth", 500),
        Number("at_u", "Point for the theory: u", 0.01, 0.99, 0.5),
        Number("at_v", "Point for the theory: v", 0.01, 0.99, 0.5),
    ],
    calls,
    cards,
    MODEL_PRESETS,
    {"n": 150, "bandwidth_samples": 10_000},
)
