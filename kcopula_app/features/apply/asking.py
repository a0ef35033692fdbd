"""Which question the user has, its settings, and the call that asks it of an analysis."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from kcopula_app.datasets import Dataset
from kcopula_app.features.apply import question as thresholds
from kcopula_app.features.apply.question import AUTO, BY_FAMILY, JOINT, MARGINAL_NAMES
from kcopula_app.features.apply.threshold_text import shortened
from kcopula_app.settings.declarations import Choice, Number, Settings
from kcopula_app.ui.page_analysis import options_of
from kcopula_core.analysis import TLL, Analysis, Options, Question
from kcopula_core.answers.total import HIGHEST_LEVEL
from kcopula_core.marginals import EMPIRICAL
from kcopula_core.series.origins import AXES

DESIGN, GIVEN, TOTAL = "design", "given", "total"
_FOUR = {"question": [JOINT, DESIGN, GIVEN, TOTAL]}
_USUAL_GIVEN = 0.9  # the quantile of the given variable


def _of(question: str) -> dict[str, Any]:
    return {"shown_if": {"question": [question]}}


QUESTION = Choice(
    "question",
    "Your question",
    {
        JOINT: "How often are both passed?",
        DESIGN: "What is the design event?",
        GIVEN: "Given one, what of the other?",
        TOTAL: "How bad can their sum get?",
        BY_FAMILY: "Both passed, family by family",
    },
    JOINT,
    buttons=True,
    help="answers",
    first_default=BY_FAMILY,
)
OWN_SETTINGS = (
    Number("period", "Return period in years", 1e-6, 1e10, 100, **_of(DESIGN)),
    Choice(
        "kind",
        "Once in that time",
        {"both": "Both", "either": "Either", "kendall": "Kendall"},
        "both",
        buttons=True,
        hint="Both values are passed, or either is, or an event lies beyond the curve.",
        help="design",
        **_of(DESIGN),
    ),
    Choice(
        "given",
        "The one that is known",
        dict(zip(AXES, AXES, strict=True)),
        "x",
        True,
        **_of(GIVEN),
    ),
    Number(
        "at",
        "Its value",
        -math.inf,
        math.inf,
        AUTO,
        words=(AUTO,),
        hint="“auto” takes a high one.",
        of_the_data_if={},
        **_of(GIVEN),
    ),
    Number("quantile", "Quantile of the other", 1e-6, 1 - 1e-6, 0.9, **_of(GIVEN)),
    *(
        Number(f"weight_{a}", f"Weight of {a}", -math.inf, math.inf, 0.5, **_of(TOTAL))
        for a in AXES
    ),
    Number("level", "Level", 0.5, HIGHEST_LEVEL, 0.99, hint="0.99 is one in 100.", **_of(TOTAL)),
)
OWN_NAMES = tuple(setting.name for setting in OWN_SETTINGS)
DEPENDENCE = Choice(
    "dependence",
    "Dependence by",
    {"family": "A family", TLL: "No family (TLL)"},
    "family",
    buttons=True,
    help="tll",
    shown_if=_FOUR,
)
MARGINAL_SETTINGS = tuple(replace(one, shown_if=_FOUR) for one in thresholds.MARGINAL_SETTINGS)


def apply_options(settings: Settings) -> Options:
    """Family by family, the marginals are empirical, as in `kc.joint_risk`."""
    options = options_of(settings)
    if settings.get("question") == BY_FAMILY:
        return replace(options, marginals=EMPIRICAL)
    if settings.get("dependence") == TLL:
        options = replace(options, family=TLL, flip=None, parameters=options.ranking_parameters)
    keys = tuple(settings.get(name, AUTO) for name in MARGINAL_NAMES)
    return replace(options, marginals=keys[0] if keys[0] == keys[1] else keys)


def page_question(data: Dataset, settings: Settings, analysis: Analysis) -> Question[Any]:
    question, tail = settings["question"], settings["tail"]
    if question == DESIGN:
        thresholds.need_rate(data, settings, f"An event of {settings['period']:,.10g} years")
        return Question(Analysis.design_event, settings["period"], kind=settings["kind"], tail=tail)
    if question == GIVEN:
        axis, at = AXES.index(settings["given"]), settings["at"]
        if at == AUTO:
            column = data.sample.marginals[axis].values
            at = shortened(float(np.quantile(column, _USUAL_GIVEN, method="nearest")), column)
        ask: Any = (Analysis.y_given_x, Analysis.x_given_y)[axis]
        return Question(ask, at, quantile=settings["quantile"])
    if question == TOTAL:
        weights = settings["weight_x"], settings["weight_y"]
        return Question(Analysis.total, weights, level=settings["level"], tail=tail)
    return thresholds.risk_question(data, settings, analysis)
