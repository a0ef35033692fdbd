"""The question of joint risk: two thresholds, their tail, the marginals and events a year.

Each threshold is recorded as the user gave it, with its unit and tail at that time. The setting
`unit` only says how the boxes show it, so changing that never changes the question.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from kcopula_app import datasets
from kcopula_app.datasets import Dataset, Reference
from kcopula_app.features.apply.threshold_text import shortened
from kcopula_app.settings.declarations import Choice, Number, Settings, as_text
from kcopula_app.ui.page_analysis import page_analysis
from kcopula_core import InputError, Marginal
from kcopula_core.analysis import BEST, Analysis, Options, Question, knows
from kcopula_core.answers import JointChance
from kcopula_core.marginals import MARGINALS, Empirical
from kcopula_core.risk import JointRisk, Threshold, threshold
from kcopula_core.risk.rates import RateInUse
from kcopula_core.series.origins import AXES

AUTO = "auto"
JOINT, BY_FAMILY = "joint", "by-family"
WITH_THRESHOLDS = {"question": [JOINT, BY_FAMILY]}
UNITS = {"period": "Years", "quantile": "Quantiles", "value": "Values"}

_TAILS = {"upper": "High", "lower": "Low"}
_MEASURES = {"period": "Return period of", "quantile": "Quantile of", "value": "Value of"}
_USUAL_QUANTILE = 0.9  # any data can answer it, with or without dates
_LONGEST_AMOUNT = 100


class UnknownRateError(InputError):
    """A threshold is in years, and nothing says how many rows make one."""


@dataclass(frozen=True)
class _Amount(Number):
    """A typo passes as text, to be refused under the label that its box has at the time."""

    def check(self, raw: object) -> float | str:
        with suppress(InputError):
            return super().check(raw)
        return as_text(raw)[:_LONGEST_AMOUNT]

    def from_link(self, raw: object) -> float | str:
        return super().check(raw)


def _threshold_settings(axis: str) -> tuple[Number, Choice, Choice]:
    label = f"The threshold for {axis}"
    return (
        _Amount(
            axis,
            label,
            -math.inf,
            math.inf,
            AUTO,
            words=(AUTO,),
            recorded=True,
            shown_if=WITH_THRESHOLDS,
            of_the_data_if={f"{axis}_unit": ["value"]},
        ),
        Choice(
            f"{axis}_unit", f"The unit of {axis}", UNITS, "quantile", recorded=True, follows="unit"
        ),
        Choice(
            f"{axis}_tail", f"The tail of {axis}", _TAILS, "upper", recorded=True, follows="tail"
        ),
    )


QUESTION_SETTINGS = (
    Choice(
        "tail",
        "Extremes",
        _TAILS,
        "upper",
        buttons=True,
        shown_if={"question": [JOINT, BY_FAMILY, "design", "total"]},
    ),
    Choice("unit", "Give the thresholds as", UNITS, "quantile", True, shown_if=WITH_THRESHOLDS),
    *_threshold_settings("x"),
    *_threshold_settings("y"),
    Number("events_per_year", "Events a year", 0.001, 1e8, AUTO, words=(AUTO,), of_the_data_if={}),
)
MARGINAL_SETTINGS = tuple(
    Choice(
        f"marginal_{axis}",
        f"Marginal of {axis}",
        {AUTO: "Automatic", **MARGINALS},
        AUTO,
        help="marginals",
        of_the_data_if={},
    )
    for axis in AXES
)
MARGINAL_NAMES = tuple(setting.name for setting in MARGINAL_SETTINGS)
QUESTION_NAMES = ("question", *(setting.name for setting in QUESTION_SETTINGS), *MARGINAL_NAMES)


def first_defaults(query: Mapping[str, Any], reference: Reference) -> Settings:
    """A `v=1` link asks for 10-year levels, at one event a year unless there are dates."""
    defaults = {"unit": "period", "x": 10, "y": 10, "scenario_seed": query.get("seed", 1)}
    with suppress(InputError, OSError):  # the page says what is wrong with the data
        if datasets.load(reference).rate is None:
            defaults["events_per_year"] = 1
    return defaults


def given(axis: str, amount: float | str, unit: str, tail: str) -> Settings:
    """The settings that record a threshold."""
    return {axis: amount, f"{axis}_unit": unit, f"{axis}_tail": tail}


def threshold_label(column: str, unit: str) -> str:
    return f"{_MEASURES[unit]} {column}" + (", in years" if unit == "period" else "")


def rate_in_use(data: Dataset, settings: Settings) -> RateInUse:
    typed = settings["events_per_year"]
    return RateInUse(None if typed == AUTO else typed, data.rate, data.why_undated)


def need_rate(data: Dataset, settings: Settings, subject: str, other_way: str = "") -> None:
    if not rate_in_use(data, settings).is_known:
        raise UnknownRateError(
            f"{subject} needs the number of events a year, and no dates give it. "
            f"Fill in “Events a year”{other_way}."
        )


def marginal_in_use(data: Dataset, settings: Settings, axis: int) -> Marginal | None:
    """None family by family, where a value must lie within the data."""
    if settings["question"] == BY_FAMILY:
        return None
    keys, rate = tuple(settings[name] for name in MARGINAL_NAMES), rate_in_use(data, settings).given
    return page_analysis(data, Options(marginals=keys, events_per_year=rate)).marginals[axis]


def risk_question(data: Dataset, settings: Settings, analysis: Analysis) -> Question[Any]:
    """Family by family, the others stand beside the answer once the ranking has finished."""
    (x, x_unit), (y, y_unit) = (asked(data, settings, axis) for axis in range(2))
    unit, tail = x_unit if x_unit == y_unit else (x_unit, y_unit), settings["tail"]
    if settings["question"] != BY_FAMILY:
        return Question(Analysis.joint_risk, x, y, unit=unit, tail=tail)
    is_ranked = knows(analysis, "ranking")
    # The library would wait for the ranking beside the best family, which needs only the fits.
    rivals = is_ranked if is_ranked or analysis.options.family == BEST else None
    return Question(Analysis.risk_by_family, x, y, unit=unit, tail=tail, rivals=rivals)


def page_answer(question: Question[Any], analysis: Analysis) -> Any:
    """The page assumes no rate. Without one, its periods count rows."""
    found = question(analysis)
    is_risk = isinstance(found, JointRisk | JointChance)
    return replace(found, in_years=found.rate.is_known) if is_risk else found


def asked(data: Dataset, settings: Settings, axis: int) -> tuple[float, str]:
    """A threshold's amount and unit. One that was given for the other tail stays as rare."""
    amount, unit, tail = (settings[AXES[axis] + part] for part in ("", "_unit", "_tail"))
    if amount == AUTO:
        amount, unit, tail = _USUAL_QUANTILE, "quantile", "upper"
    label = threshold_label(data.columns[axis], unit)
    amount = float(Number(AXES[axis], label, -math.inf, math.inf, 0).check(amount))
    if unit == "period":
        need_rate(data, settings, f"A level of {amount:,.10g} years", ", or ask by quantiles")
    if tail == settings["tail"] or unit == "period":
        return amount, unit
    by = marginal_in_use(data, settings, axis)
    was = threshold(data.sample, axis, amount, unit, tail=tail, name=data.columns[axis], by=by)
    mirrored = round(1 - was.level, 15)
    if by and not isinstance(by, Empirical):
        return mirrored, "quantile"
    value = data.sample.marginals[axis].observation_at(mirrored) if unit == "value" else None
    if value is None:
        return mirrored, "quantile"
    return shortened(value, data.sample.marginals[axis].values), "value"


def asked_threshold(data: Dataset, settings: Settings, axis: int) -> Threshold:
    rate = rate_in_use(data, settings).per_year
    amount, unit = asked(data, settings, axis)
    tail, by = settings["tail"], marginal_in_use(data, settings, axis)
    return threshold(data.sample, axis, amount, unit, tail=tail, events_per_year=rate, by=by)
