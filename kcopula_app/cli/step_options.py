"""The arguments that turn a record into events, for every command that reads a pair."""

import argparse
import inspect
from typing import Any

from kcopula_app.settings.typed_numbers import count, number
from kcopula_core import InputError, Pair
from kcopula_core.series.origins import AXES, LOWS
from kcopula_core.series.steps import ANNUAL, FILTER, NEITHER, PEAKS, STEPS
from kcopula_core.support.phrases import listing

_ABOUT = {
    ANNUAL: "keep each year's most extreme event",
    PEAKS: "keep the peak of each event beyond a threshold",
    FILTER: "divide returns by their GARCH(1,1) volatility",
}
# Each argument of a step, with its flag, its type and its help. Some flags start with "--peak",
# because --thresholds, --quantile and --events-per-year belong to the questions.
_FLAGS: dict[str, tuple[str, dict[str, Any], str]] = {
    "lead": ("--lead", {"choices": (*AXES, NEITHER)}, "whose peaks make the events (default: x)"),
    "low": ("--low", {"choices": LOWS}, "whose smallest values are wanted"),
    "window_days": ("--window-days", {"type": number}, "for the other variable (default: 0)"),
    "first_month": ("--first-month", {"type": count}, "of the year, such as 10 (default: 1)"),
    "threshold": ("--peak-threshold", {"type": number}, "the threshold, as a value"),
    "quantile": ("--peak-quantile", {"type": number}, "or as a quantile"),
    "events_per_year": ("--peak-rate", {"type": number}, "or as events a year (default: about 3)"),
    "separation_days": ("--peak-separation-days", {"type": number}, "default: from the record"),
}


def add_step_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("from a daily or hourly record to independent rows")
    one_of = group.add_mutually_exclusive_group()
    for key, about in _ABOUT.items():
        one_of.add_argument(f"--{key}", dest="step", action="store_const", const=key, help=about)
    for name, (flag, kind, about) in _FLAGS.items():
        metavar = "N" if "type" in kind else None
        group.add_argument(flag, dest=f"step_{name}", metavar=metavar, help=about, **kind)


def take_step(args: argparse.Namespace, pair: Pair) -> Pair:
    given = {name: value for name in _FLAGS if (value := getattr(args, f"step_{name}")) is not None}
    for name in given:
        users = [key for key in STEPS if name in inspect.signature(STEPS[key].take).parameters]
        if args.step not in users:
            needed = listing((f"--{key}" for key in users), "or")
            raise InputError(f"{_FLAGS[name][0]} goes with {needed}. Add that, or leave it out.")
    if given.get("lead") == NEITHER:
        given["lead"] = None
    return STEPS[args.step].take(pair, **given) if args.step else pair


def step_summary(pair: Pair) -> dict[str, Any]:
    """What a step adds to a command's JSON."""
    if events := pair.events:
        rule = {name: value for name, value in vars(events).items() if name != "times"}
        return {"events": rule | {"events_per_year": pair.events_per_year}}
    if fits := pair.volatility:
        figures = {"mean": fits.mean.tolist(), "forecast": fits.forecast.tolist()}
        return {"volatility": {"title": fits.title, **figures, "parameters": fits.parameters}}
    return {}
