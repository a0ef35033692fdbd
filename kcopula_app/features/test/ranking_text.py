"""A ranking as it is printed. The command line uses this too, so nothing here imports Dash."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from kcopula_app.features.test.result_text import interval, parameter
from kcopula_app.ui import text
from kcopula_core.families import FAMILIES
from kcopula_core.testing.choice import is_at_peaks, rows_that_matter
from kcopula_core.testing.statistics import TEST_STATISTICS
from kcopula_core.testing.verdict import ties_matter

THETA = "Theta"
OTHER_PARAMETER = "Other parameter"
COLLAPSED = "Collapsed to"
TIE_ADJUSTED = "Tie-adjusted AIC"
OUTCOMES = {True: "rejected", False: "not rejected", None: "not yet tested"}

Row = Mapping[Any, Any]


def ranking_rows(table: pd.DataFrame, statistic: str) -> pd.DataFrame:
    """What decides the choice comes first."""
    rows = table.to_dict("records")
    test = {
        "Test": [OUTCOMES[row["rejected"]] for row in rows],
        "p": [text.MISSING if p is None else text.pvalue(p) for p in table["pvalue"]],
    }
    shape = {
        f"{THETA} (95% interval)" if "theta_low" in table else THETA: list(map(_theta, rows)),
        **_other_parameters(table),
        "Lower tail": table["lower_tail"].map(text.fixed),
        "Upper tail": table["upper_tail"].map(text.fixed),
    }
    if is_at_peaks(table):
        return pd.DataFrame(
            {
                "Family": table["label"],
                "AIC gap": _tenths(table["aic_gap"]),
                "Weight": table["akaike_weight"].map(text.share),
                **test,
                **shape,
                "AIC": _tenths(table["aic"]),
                "BIC": _tenths(table["bic"]),
                COLLAPSED: [simpler or "" for simpler in table["collapsed_to"]],
            }
        )
    return pd.DataFrame(
        {
            "Family": table["label"],
            **test,
            "AIC": _tenths(table["aic"]),
            **({TIE_ADJUSTED: _tenths(table["tie_adjusted_aic"])} if ties_matter(table) else {}),
            "Log-likelihood": _tenths(table["log_likelihood"]),
            **shape,
            TEST_STATISTICS[statistic].label: table["statistic"].map(text.number),
        }
    )


def lesser_rows(table: pd.DataFrame) -> list[int]:
    """The positions of the rows that can be folded away. Only a ranking at the peaks has any."""
    shown = set((rows_that_matter(table) if is_at_peaks(table) else table)["label"])
    return [position for position, label in enumerate(table["label"]) if label not in shown]


def how_to_read(table: pd.DataFrame) -> str:
    tails = "A tail dependence is the chance of one extreme given the other, far out in that tail."
    if is_at_peaks(table):
        return (
            "Each is at the peak of its likelihood. A gap under 2 to the best AIC is a close "
            f"call, and the Akaike weight is a family's share of the evidence. {tails}"
        )
    ties = " Ties distort AIC here, so the verdict goes by the tie-adjusted one."
    aic = "A lower AIC is better; the log-likelihood is that of the ranks."
    return f"{aic} {tails}{ties * ties_matter(table)}"


def _tenths(column: pd.Series) -> list[str]:
    return [text.fixed(value, 1) for value in column]


def _theta(row: Row) -> str:
    if not FAMILIES[row["family"]].n_parameters:
        return text.MISSING
    return _estimate(row, "theta", "at its limit" if row["at_limit"] else "")


def _other_parameters(table: pd.DataFrame) -> dict[str, list[str]]:
    """No column, unless some family has one that its label does not already give."""
    cells = [
        "; ".join(
            f"{each.name} {_estimate(row, each.name)}"
            for each in FAMILIES[row["family"]].other_parameters
            if each.in_label.format(name=each.name, value=row[each.name]) not in row["label"]
        )
        for row in table.to_dict("records")
    ]
    return {OTHER_PARAMETER: [cell or text.MISSING for cell in cells]} if any(cells) else {}


def _estimate(row: Row, name: str, remark: str = "") -> str:
    low = row.get(f"{name}_low")
    span = "" if low is None else interval(low, row[f"{name}_high"])
    asides = ", ".join(filter(None, [span, remark]))
    return parameter(row[name]) + (f" ({asides})" if asides else "")
