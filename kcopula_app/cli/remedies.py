"""The flags that carry out a remedy. The library names none: the pages show its messages too."""

import argparse
import re

from kcopula_core import Pair
from kcopula_core.series.cautions import CHANGES
from kcopula_core.series.record import is_record
from kcopula_core.series.steps import ANNUAL, FILTER, PEAKS, suited_step
from kcopula_core.support.phrases import listing

_PEAK_THRESHOLD = "--peak-threshold", "--peak-quantile", "--peak-rate"
# What a message calls an option, as a pattern, and the flags that set it.
_FLAGS = {
    "(?:add|from) a second file": ("--second",),
    "no column(?= ')|both x and y|(?:another|other|two different) columns?": ("--x", "--y"),
    "join them by row": ("--join",),
    "only the rows where|rows of one|a larger group": ("--where",),
    "log returns": ("--transform",),
    "the separator": ("--separator",),
    "decimal mark": ("--decimal",),
    "header row": ("--header",),
    "encoding": ("--encoding",),
    "no sheet(?= ')": ("--sheet",),
    "missing codes?": ("--missing",),
    "date order": ("--date-order",),
    "first month": ("--first-month",),
    "or peaks over a threshold": (f"--{PEAKS}",),
    "(?:the|a) lead|lead by": ("--lead",),
    "(?:the|a) window": ("--window-days",),
    "(?:lower|raise|give) (?:the|a) threshold|more than one way": _PEAK_THRESHOLD,
    "ask for (?:fewer|more)": ("--peak-rate",),
    "separation": ("--peak-separation-days",),
    "name a family": ("--family",),
    "unknown family|families to rank": ("--families",),
    "marginals?|such as gev|choose gev": ("--marginals",),
    "as a return period instead": ("--unit",),
}
_WHY_A_STEP = {
    ANNUAL: "Neighbouring rows are not independent, so keep one event a year",
    PEAKS: "Neighbouring rows are not independent, so keep each event's peak",
    FILTER: "Wild returns come in clusters, so divide them by their volatility",
}


def flags_for(message: str) -> str:
    """A sentence with the flags for the options that a refusal speaks of, or nothing."""
    flags = [
        flag
        for words, own in _FLAGS.items()
        if re.search(rf"\b(?:{words})\b", message, re.IGNORECASE)
        for flag in own
        if flag not in message
    ]
    return f"See {listing(flags)}." if flags else ""


def advice(args: argparse.Namespace, pair: Pair) -> list[str]:
    """Flags without which an analysis of this pair may answer the wrong question."""
    found, step = [], suited_step(pair)
    if step:
        found.append(f"{_WHY_A_STEP[step]}: add --{step}.")
    elif args.transform == "values" and _may_be_prices(pair):
        found.append("If these are prices, analyse their returns: add --transform log-returns.")
    if args.total and (args.transform == "log-returns" or pair.volatility):
        if not (step or args.step):
            found.append(f"This sum is that of an average day. For tomorrow's, add --{FILTER}.")
        if args.tail == "upper":
            found.append("The upper tail of returns holds the gains. For losses, add --tail lower.")
    return found


def _may_be_prices(pair: Pair) -> bool:
    are_changes_advised = any(CHANGES in warning for warning in pair.warnings)
    return are_changes_advised and is_record(pair) and bool(pair.values.min() > 0)
