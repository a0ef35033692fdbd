"""Chances and return periods in words. Nothing here imports Dash.

Where the events a year are unknown, a period counts rows, and is never called years.
"""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from kcopula_app.ui import text
from kcopula_app.ui.text import short_names

NO_RATE = "These are chances per row, since no dates give a rate."

Quantities = dict[str, tuple[str, Callable[[float], str]]]


def chance(probability: float) -> str:
    return f"{text.number(100 * probability, 3)}%"


def years(period: float) -> str:
    """Three significant digits, even before the point: the rest would be false precision."""
    return text.number(float(f"{period:.3g}"), 3)


def period(length: float, in_years: bool) -> str:
    return f"{years(length)} years" if in_years else f"1 row in {years(length)}"


def how_often(row: Mapping[str, Any], in_years: bool) -> str:
    length = row["both_period"]
    if length == float("inf"):
        return "too seldom to count"
    if in_years:
        return f"in {chance(row['both'])} of events, about {frequency(length)}"
    return f"in {chance(row['both'])} of rows, about 1 in {years(length)}"


def frequency(length: float) -> str:
    if length < 1:
        return f"{text.number(1 / length, 3)} times a year"
    return f"once in {years(length)} years"


def span(row: Mapping[str, Any], quantity: str, write: Callable[[float], str]) -> str:
    return f"{write(row[f'{quantity}_low'])} to {write(row[f'{quantity}_high'])}"


def quantities(columns: tuple[str, str], in_years: bool = True) -> Quantities:
    """The heading of each column of a `joint_risk` table, and how its numbers are written."""
    x, y = short_names(columns)
    every: Quantities = {
        "both_period": ("Return period of both, years", years),
        "both": ("Chance of both", chance),
        "either_period": ("Return period of either, years", years),
        "either": ("Chance of either", chance),
        "x_given_y": (f"Chance of {x}, given {y}", chance),
        "y_given_x": (f"Chance of {y}, given {x}", chance),
    }
    return {name: each for name, each in every.items() if in_years or "period" not in name}


def risk_rows(table: pd.DataFrame, shown: Quantities) -> pd.DataFrame:
    """The table as it is printed. Each cell is a figure and its interval."""
    rows = table.to_dict("records")
    cells = {
        heading: [f"{write(row[name])} ({span(row, name, write)})" for row in rows]
        for name, (heading, write) in shown.items()
    }
    return pd.DataFrame({"Fit": table["label"].tolist(), **cells})
