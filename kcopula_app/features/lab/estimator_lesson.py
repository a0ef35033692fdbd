"""Lesson 3: which estimator is best?"""

from typing import Any

import pandas as pd

from kcopula_app.features.lab.figures.boxplots import BOX_NOTE, by_estimator
from kcopula_app.features.lab.lesson import (
    WITH_TLL,
    Call,
    Lesson,
    Tables,
    answer,
    chosen_methods,
    samples_setting,
)
from kcopula_app.features.lab.truth import MODEL_PRESETS, MODEL_SETTINGS, describe
from kcopula_app.settings.declarations import Choice, Settings
from kcopula_app.settings.family_settings import copula_arguments
from kcopula_app.ui import text
from kcopula_app.ui.components import Chart, Table
from kcopula_core import estimation_errors
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import ESTIMATORS, STANDARD_METHODS
from kcopula_core.samples.simulation import SIMULATED_MARGINS
from kcopula_core.studies.accuracy import summarise

_MARGINS = {key: key.capitalize() for key in SIMULATED_MARGINS}
_RULES = {"auto": "Automatic", "paper": "The paper's"}
_MEAN_ERRORS = (
    '{0}.groupby("estimator", sort=False).agg(median_h=("bandwidth", "median"), '
    'ks=("ks", "mean"), cm=("cm", "mean"), q=("q", "mean"))'
)


def calls(settings: Settings) -> dict[str, Call]:
    arguments = {
        **copula_arguments(settings),
        "n": settings["n"],
        **chosen_methods(settings, STANDARD_METHODS),
        "bandwidths": settings["bandwidth"],
        "margins": settings["margins"],
        "n_samples": settings["estimators_samples"],
    }
    return {"errors": Call(estimation_errors, arguments, _MEAN_ERRORS)}


def cards(tables: Tables, settings: Settings) -> list[Any]:
    summaries = {
        key: summarise(tables["errors"], key).set_index("estimator", drop=False).rename_axis(None)
        for key in STATISTICS
    }
    ks, cm = summaries["ks"], summaries["cm"]
    note = "Lower is better. Dashes mark means, and the dotted line E's median."
    return [
        answer(_winners(cm), _winners(ks), _against_t(cm, settings["margins"])),
        _boxes(ks, "KS: worst error", BOX_NOTE),
        _boxes(cm, "CM: total error", note),
        _means(summaries, settings),
    ]


def _boxes(summary: pd.DataFrame, title: str, sentence: str) -> Chart:
    name = f"lab-{summary.measure.iloc[0]}-by-estimator"
    return Chart(name, title, by_estimator(summary), sentence, summary, height=400, half=True)


def _winners(summary: pd.DataFrame) -> str:
    best, *close = summary[summary.near_best].sort_values("mean").estimator
    gain = 1 - summary["mean"][best] / summary["mean"]["e"]
    rivals = text.listing(ESTIMATORS[method].label for method in close)
    return (
        f"By {STATISTICS[summary.measure.iloc[0]].label}, {ESTIMATORS[best].label} "
        + ("leads" if close else "is best")
        + (f", {text.share(gain)} below E on average" if best != "e" else "")
        + (f", but {rivals} {'are' if close[1:] else 'is'} within chance of it." if close else ".")
    )


def _against_t(cm: pd.DataFrame, margins: str) -> str:
    ratio = cm["mean"]["se"] / cm["mean"]["t"]
    return f"With {margins} margins, SE's mean CM is {ratio:.2f} times that of T."


def _means(summaries: dict[str, pd.DataFrame], settings: Settings) -> Table:
    cm = summaries["cm"]
    frame = pd.DataFrame(
        {
            "Estimator": [ESTIMATORS[method].label for method in cm.index],
            "Median h": cm.bandwidth,
            **{STATISTICS[key].label: each["mean"] for key, each in summaries.items()},
            "CM against E": cm["mean"] / cm["mean"]["e"],
        }
    )
    formats = dict.fromkeys(frame.columns[1:], lambda value: text.number(value, 3))
    return Table(
        "lab-mean-errors",
        "Mean distances from the true copula",
        frame,
        f"The same {text.count(settings['estimators_samples'])} samples of {describe(settings)} "
        "serve every estimator.",
        {**formats, "CM against E": text.percent},
        csv=pd.concat(
            each.assign(mean_share_of_e=each["mean"] / each["mean"]["e"])
            for each in summaries.values()
        ),
    )


LESSON = Lesson(
    "estimators",
    "Estimators",
    "Which estimator is best?",
    "In a simulation the true copula is known, so each estimate's error can be measured, as in the "
    "paper's Figure 1. Under mild dependence any smoothing helps; under strong dependence the "
    "corners decide. SE alone smooths the raw values, so it alone feels the margins.",
    [
        *MODEL_SETTINGS,
        Choice("margins", "Margins", _MARGINS, "normal", help="se"),
        WITH_TLL,
        samples_setting("estimators", 500),
        Choice("bandwidth", "Bandwidth rule", _RULES, "auto", buttons=True, help="bandwidth"),
    ],
    calls,
    cards,
    {
        **{name: {**model, "margins": "normal"} for name, model in MODEL_PRESETS.items()},
        "SE fails": {"family": "normal", "tau": 0.75, "n": 150, "margins": "exponential"},
    },
    {"n": 150, "estimators_samples": 10_000},
)
