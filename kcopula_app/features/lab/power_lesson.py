"""Lesson 4: how often is the test right?"""

from typing import Any

import numpy as np
import pandas as pd

from kcopula_app.features.lab.figures.rejections import rate_bars, rates_by_size
from kcopula_app.features.lab.lesson import Call, Lesson, Tables, answer, samples_setting
from kcopula_app.features.lab.truth import (
    PAIRS,
    copula_settings,
    describe,
    family_menu,
    name_tau,
    truth_of,
)
from kcopula_app.settings.declarations import Choice, Choices, Number, Settings
from kcopula_app.settings.family_settings import copula_arguments, shape_arguments
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import nice_limit
from kcopula_app.ui.components import Chart, Table
from kcopula_app.ui.gaps import ROUNDING
from kcopula_core import rejection_rates
from kcopula_core.families import Copula, Model, copula_model
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.grid import GRID
from kcopula_core.studies.arguments import MIN_SIZE
from kcopula_core.studies.power import PAPER_METHODS, PAPER_STATISTICS, size_for_power
from kcopula_core.studies.published import beside_rates
from kcopula_core.testing.bootstrap import SIGNIFICANCE
from kcopula_core.testing.statistics import COMBINED, TEST_STATISTICS

_INTENDED_PERCENT = 100 * SIGNIFICANCE
_ENOUGH_POWER = 80
_DOUBLINGS = 5
_TESTS = {
    key: each.label for key, each in ESTIMATORS.items() if each.standard and each.can_be_tested
}
_STATISTICS = {key: TEST_STATISTICS[key].label for key in (COMBINED, *PAPER_STATISTICS)}
_CRITICAL_VALUES = {"table": "Tabulated", "bootstrap": "Check by full bootstrap"}
_TEST = ["measure", "statistic", "estimator"]


def calls(settings: Settings) -> dict[str, Call]:
    shape = {f"null_{name}": value for name, value in shape_arguments(settings, "null_").items()}
    study = {
        **copula_arguments(settings, "true_"),
        "n": settings["n"],
        "null": settings["null_family"],
        **shape,
        "methods": list(settings["methods"]),
        "n_samples": settings["power_samples"],
        "n_resamples": settings["table_resamples"],
    }
    one_statistic = {**study, "statistics": [settings["statistic"]]}
    sizes = [settings["largest_n"] // 2**halvings for halvings in range(_DOUBLINGS, -1, -1)]
    made = {
        "rates": Call(rejection_rates, {**study, "statistics": list(settings["statistics"])}),
        "by_size": Call(rejection_rates, {**one_statistic, "n": sizes}),
    }
    if settings["critical_values"] == "bootstrap":
        full = {"critical_values": "bootstrap", "n_resamples": settings["n_resamples"]}
        made["bootstrap"] = Call(rejection_rates, {**one_statistic, **full})
    return made


def cards(tables: Tables, settings: Settings) -> list[Any]:
    truth = truth_of(settings, "true_")
    null = copula_model(settings["null_family"], **shape_arguments(settings, "null_"))
    rates = beside_rates(tables["rates"], truth.model, null)
    if "bootstrap" in tables:
        check = tables["bootstrap"].rename(columns={"rejection_percent": "bootstrap_percent"})
        rates = rates.merge(check[[*_TEST, "bootstrap_percent"]], "left", _TEST)
    if _belongs_to(truth, null):
        rates = rates[rates.measure == "size"]
    power, size = (rates[rates.measure == measure] for measure in ("power", "size"))
    by_size = tables["by_size"][tables["by_size"].measure == rates.measure.iloc[0]]
    sentences = [_sizes(size, null), _check(rates)]
    if not power.empty:
        sentences.insert(0, _powers(power, null, settings))
    return [
        answer(*sentences),
        None if power.empty else _power_chart(power, null, settings),
        _size_chart(size, null, half=not power.empty),
        _chart_by_size(by_size, settings),
        _table(rates, settings),
    ]


def _belongs_to(truth: Copula, null: Model) -> bool:
    """Whether the null family holds the true copula, as most do at tau 0, whatever their names."""
    u, v = GRID[::10, None], GRID[::10]
    return bool(np.abs(truth.cdf(u, v) - null.fit_tau(truth.tau).cdf(u, v)).max() < ROUNDING)


def _power_chart(power: pd.DataFrame, null: Model, settings: Settings) -> Chart:
    return Chart(
        "lab-power",
        "Power",
        rate_bars(power, 100),
        f"Rejecting {null.label} in samples of {describe(settings, 'true_')}.",
        power,
        height=340,
        half=True,
    )


def _size_chart(size: pd.DataFrame, null: Model, half: bool) -> Chart:
    drawn = size.filter(like="_percent").assign(whisker=size.rejection_percent + 2 * size.error)
    top = nice_limit(max(3 * _INTENDED_PERCENT, drawn.max().max()))
    return Chart(
        "lab-size",
        "Size",
        rate_bars(size, top, _INTENDED_PERCENT),
        f"Rejecting a true {null.label}, at {name_tau(size.tau.iloc[0])}. Whiskers reach two "
        "standard errors.",
        size,
        height=340,
        half=half,
    )


def _chart_by_size(rates: pd.DataFrame, settings: Settings) -> Chart:
    statistic = _in_a_sentence(settings["statistic"])
    if rates.measure.iloc[0] == "size":
        sentence = (
            "The true copula belongs to the family under test, so there is nothing false to catch. "
            "Change the true family or its tau to see power against n."
        )
        figure = rates_by_size(rates, _INTENDED_PERCENT)
        return Chart("lab-by-size", f"Size of {statistic} against n", figure, sentence, rates)
    needs = [
        f"{ESTIMATORS[method].label} needs {_pairs_needed(rows)}"
        for method, rows in rates.groupby("estimator", sort=False)
    ]
    return Chart(
        "lab-by-size",
        "How much data do I need?",
        rates_by_size(rates, _ENOUGH_POWER),
        f"To reach a power of {_ENOUGH_POWER}% with {statistic}, {text.listing(needs)} pairs.",
        rates,
    )


def _in_a_sentence(statistic: str) -> str:
    return "the combined test" if statistic == COMBINED else _STATISTICS[statistic]


def _pairs_needed(rates: pd.DataFrame) -> str:
    n = size_for_power(rates, _ENOUGH_POWER)
    if n is None:
        return f"more than {text.count(rates.n.max())}"
    if n == rates.n.min():
        return f"at most {text.count(n)}"
    return f"about {text.count(float(f'{n:.2g}'))}"


def _powers(power: pd.DataFrame, null: Model, settings: Settings) -> str:
    def rate(test: pd.Series) -> str:
        return text.share(test.rejection_percent / 100)

    def named(test: pd.Series) -> str:
        return f"{rate(test)} ({_in_a_sentence(test.statistic)} with {_TESTS[test.estimator]})"

    ordered = power.sort_values("rejection_percent", kind="stable")
    worst, best = ordered.iloc[0], ordered.iloc[-1]
    span = f"{named(worst)} to {named(best)} of samples"
    if rate(worst) == rate(best):
        span = f"{rate(best)} of samples"
    elif best.rejection_percent - worst.rejection_percent <= 2 * np.hypot(best.error, worst.error):
        span = f"{rate(worst)} to {rate(best)} of samples, with no test clearly ahead"
    return f"With {text.count(settings['n'])} pairs, a false {null.label} is caught in {span}."


def _sizes(size: pd.DataFrame, null: Model) -> str:
    ends = size.rejection_percent.min(), size.rejection_percent.max()
    span = " to ".join(dict.fromkeys(f"{end:.1f}%" for end in ends))
    return (
        f"A true {null.label} is rejected in {span}, give or take "
        f"{2 * size.error.median():.1f} points, where 5% is intended."
    )


def _check(rates: pd.DataFrame) -> str:
    if "bootstrap_percent" not in rates:
        return ""
    gap = (rates.bootstrap_percent - rates.rejection_percent).abs().max()
    return f"On the same samples, the full bootstrap differs by at most {gap:.1f} points."


def _table(rates: pd.DataFrame, settings: Settings) -> Table:
    figures = {
        "rejection_percent": "Ours, %",
        "error": "Standard error",
        "bootstrap_percent": "Full bootstrap, %",
        "paper_percent": "The paper's, %",
    }
    tests = rates.statistic.map(_STATISTICS) + " with " + rates.estimator.map(_TESTS)
    shown = rates.filter(figures).dropna(axis=1, how="all").rename(columns=figures)
    return Table(
        "lab-rates",
        "Rejection rates at the 5% level",
        pd.concat(
            [rates.measure.str.capitalize().rename("Rate"), tests.rename("Test"), shown], axis=1
        ),
        f"From {text.count(settings['power_samples'])} samples each. Critical values are tabulated "
        f"from {text.count(settings['table_resamples'])} samples at each of up to seven taus, and "
        "the standard errors include the table's. The paper has cells for n = 150 and tau 0.25, "
        "0.5 or 0.75.",
        dict.fromkeys(figures.values(), lambda value: text.fixed(value, 1)),
        csv=rates,
    )


LESSON = Lesson(
    "power",
    "Power",
    "How often is the test right?",
    "A test at the 5% level should reject a true family in 5% of samples (its size), and a false "
    "one as often as it can (its power). The combined test adds a look at the corners to the "
    "paper's CM. To be quick, this lesson reads critical values from a simulated table; the full "
    "bootstrap can check it.",
    [
        *copula_settings("true_", "gumbel", 0.25),
        *family_menu("null_", "Family under test", "frank"),
        Choice("critical_values", "Critical values", _CRITICAL_VALUES, "table", help="power"),
        samples_setting("power", 600),
        Choices("methods", "Estimators", _TESTS, PAPER_METHODS, help="estimators"),
        Choices(
            "statistics",
            "Statistics side by side",
            _STATISTICS,
            tuple(_STATISTICS),
            help="statistics",
            first_default=",".join(PAPER_STATISTICS),
        ),
        Choice(
            "statistic",
            "Statistic",
            _STATISTICS,
            COMBINED,
            first_default="cm",
            buttons=True,
            help="statistics",
            hint="For the curve against n and the full bootstrap.",
        ),
        Number("largest_n", "Largest n", MIN_SIZE * 2**_DOUBLINGS, PAIRS.high, 800, whole=True),
        Number("table_resamples", "Samples a critical value", 19, 99_999, 599, whole=True),
        Number(
            "n_resamples",
            "Resamples",
            19,
            9_999,
            199,
            whole=True,
            shown_if={"critical_values": ["bootstrap"]},
        ),
    ],
    calls,
    cards,
    {},
    {"n": 150, "power_samples": 1_500, "table_resamples": 2_999, "n_resamples": 999},
)
