"""The step from a record to events or filtered returns, as settings within a reference."""

import calendar
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from kcopula_app.datasets.dataset import AS_ARRAY, Dataset, Identity
from kcopula_app.datasets.loading_costs import TAKING_A_STEP
from kcopula_app.datasets.outlines import NO_WORK, Facts, Outline, outlined
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Choice, Number, Settings, as_text, check_settings
from kcopula_core import InputError
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.series.events import MOST_DAYS
from kcopula_core.series.origins import AXES, LOWS
from kcopula_core.series.steps import ANNUAL, FILTER, NEITHER, PEAKS, STEPS

NONE, AUTO = "none", "auto"

_RATE = "events_per_year"
_LONGEST_TEXT = 100
_MOST_RETURNS = 200_000  # about two seconds of fitting, during which other fits wait
# The steps for which a setting is shown.
_EVENTS, _ANNUAL, _PEAKS = ({"data_step": keys} for keys in ([ANNUAL, PEAKS], [ANNUAL], [PEAKS]))

STEP = Choice(
    "data_step",
    "Rows to analyse",
    {NONE: "Every row", **{key: step.label for key, step in STEPS.items()}},
    NONE,
    help="events",
)
LEAD = Choice("data_lead", "Led by", {key: key for key in (*AXES, NEITHER)}, "x", shown_if=_EVENTS)
LOW = Choice("data_low", "Extremes", {key: key for key in (NONE, *LOWS)}, NONE, shown_if=_EVENTS)
BY = Choice(
    "data_threshold_by",
    "Threshold given as",
    {_RATE: "Events a year", "quantile": "A quantile", "threshold": "A value"},
    _RATE,
    shown_if=_PEAKS,
)
THRESHOLD = Number(
    "data_threshold",
    "Threshold",
    -math.inf,
    math.inf,
    AUTO,
    words=(AUTO,),
    hint="“auto” gives 3 events a year, or more in a short record.",
    shown_if=_PEAKS,
)
_SEPARATION = Number(
    "data_separation_days",
    "Days between events",
    0,
    MOST_DAYS,
    AUTO,
    words=(AUTO,),
    hint="Extremes that are no further apart are one event.",
    shown_if=_PEAKS,
)
_WINDOW = Number(
    "data_window_days",
    "Window, in days",
    0,
    MOST_DAYS,
    0,
    hint="The other variable takes its extreme within this time of the peak.",
    shown_if=_EVENTS | {LEAD.name: list(AXES)},
)
_MONTHS = {str(number): calendar.month_name[number] for number in range(1, 13)}
_FIRST_MONTH = Choice("data_first_month", "A year starts in", _MONTHS, "1", shown_if=_ANNUAL)

SETTINGS = (STEP, LEAD, LOW, BY, THRESHOLD, _SEPARATION, _WINDOW, _FIRST_MONTH)
BLANK: dict[str, Any] = {setting.name: as_text(setting.initial) for setting in SETTINGS}

# After a change in one of these, or in the lead's column, a threshold would mean something else.
_ENDS_A_QUANTILE = (LOW.name,)
_ENDS_A_VALUE = (LOW.name, LEAD.name, "transform", "where", "sheet", "sheet-2")


def named_in(holder: object) -> dict[str, Any]:
    """The step's controls as texts, from a reference, a form or a link. They are not checked."""
    given = holder if isinstance(holder, Mapping) else {}
    return {name: as_text(given.get(name, BLANK[name]))[:_LONGEST_TEXT] for name in BLANK}


def left_out(reference: Mapping[str, Any]) -> dict[str, Any]:
    """The reference to the rows from which the step is taken."""
    return {name: value for name, value in reference.items() if name not in BLANK}


def spelled(holder: Mapping[str, Any]) -> dict[str, str]:
    """A step's part of a reference: its checked settings, less those at their defaults."""
    texts = {name: as_text(value) for name, value in _checked(holder).items()}
    return {name: text for name, text in texts.items() if text != BLANK[name]}


def carried_over(before: Mapping[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    """The controls `after` a change, less any setting of the step that it has made senseless."""
    lead = after[LEAD.name]
    if (after[STEP.name], lead) == (PEAKS, NEITHER):
        return after | {LEAD.name: LEAD.default}
    # The lead is "x" or "y", which are also the names of the controls that choose the columns.
    by_kind = {"threshold": (*_ENDS_A_VALUE, lead), "quantile": _ENDS_A_QUANTILE}
    ends = by_kind.get(after[BY.name], ())
    has_ended = any(after.get(name) not in (None, before.get(name)) for name in (BY.name, *ends))
    return after | {THRESHOLD.name: AUTO} if has_ended else after


def taken(rows: Outline, reference: Mapping[str, Any]) -> Outline:
    """The data after the step that the reference names, if it names one."""
    if STEP.name not in reference or not (step := spelled(reference)):
        return rows
    key = f"{rows.key}&{urlencode(step)}"
    if step[STEP.name] == FILTER and rows.n > _MOST_RETURNS:
        raise InputError(
            f"The dashboard filters up to {_MOST_RETURNS:,} returns, and these are "
            f"{rows.n:,}. Use a shorter record, or the library or the command line."
        )

    def guess() -> Facts:
        """No step gives more pairs than it is given."""
        making = cost_of_taking(step, rows.n)
        return Facts(
            name=rows.name, n=rows.n, n_values=rows.n_values, source=rows.source, making=making
        )

    identity = Identity(key, rows.reference | step, rows.kind)
    return outlined(identity, lambda: _take(rows.fetch(), key, step), guess, rows.loading)


def cost_of_taking(holder: Mapping[str, Any], n_rows: int) -> Cost:
    """Of the step that a reference or a form names, if it names one."""
    step = holder.get(STEP.name)
    if step not in TAKING_A_STEP or (step == FILTER and n_rows > _MOST_RETURNS):
        return NO_WORK
    return TAKING_A_STEP[step].at(n_rows)


def _checked(holder: Mapping[str, Any]) -> Settings:
    return check_settings(SETTINGS, named_in(holder))


def _take(rows: Dataset, key: str, step: dict[str, str]) -> Dataset:
    settings = _checked(step)
    # The step needs the dates, so its script keeps the `Pair` in `data`.
    python = rows.python.removesuffix(f"\n{AS_ARRAY}").replace("\npair = ", "\ndata = ")
    record = replace(rows.pair, python=python)
    pair = STEPS[settings[STEP.name]].take(record, **_arguments(settings))
    sample = rank_sample(pair.values, pair.names)
    return replace(rows, key=key, reference=rows.reference | step, pair=pair, sample=sample)


def _arguments(settings: Settings) -> dict[str, Any]:
    if settings[STEP.name] == FILTER:
        return {}
    given = {"lead": settings[LEAD.name], "low": settings[LOW.name]}
    given["window_days"] = settings[_WINDOW.name]
    if settings[STEP.name] == ANNUAL:
        given["first_month"] = int(settings[_FIRST_MONTH.name])
    else:
        given[settings[BY.name]] = settings[THRESHOLD.name]
        given["separation_days"] = settings[_SEPARATION.name]
    return {
        name: None if value in (NONE, NEITHER, AUTO) else value for name, value in given.items()
    }
