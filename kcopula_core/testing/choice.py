"""Choosing among families that are each at the peak of their likelihood. No test has a say."""

import numpy as np
import pandas as pd

from kcopula_core.support.phrases import listing

CLOSE_AIC = 2.0
RULED_OUT_AIC = 7.0  # a family this far behind has 3% of the best one's weight
_FEWEST_SHOWN, _MOST_SHOWN = 3, 5


def is_at_peaks(table: pd.DataFrame) -> bool:
    """Whether this ranking is by likelihood. Only then do the gaps in AIC mean what they should."""
    return "akaike_weight" in table


def weighed(table: pd.DataFrame) -> pd.DataFrame:
    """With each row's gap to the best AIC, and its Akaike weight."""
    gaps = table["aic"] - table["aic"].min()
    weights = np.exp(-gaps / 2) * ~_repeats(table)
    return table.assign(aic_gap=gaps, akaike_weight=weights / weights.sum())


def rivals(table: pd.DataFrame, within: float = np.inf) -> pd.DataFrame:
    """The best, and the distinct fits that lie less than `within` behind it, in order."""
    # A fit at the end of its range can equal a simpler one, and is then 2 behind but for rounding.
    return table[~_repeats(table) & (table["aic_gap"].round(6) < within)]


def rows_that_matter(table: pd.DataFrame) -> pd.DataFrame:
    """The few to show first: those that the data do not rule out, or else the nearest."""
    wanted = np.clip(len(rivals(table, RULED_OUT_AIC)), _FEWEST_SHOWN, _MOST_SHOWN)
    return rivals(table).head(int(wanted))


def close_rivals(table: pd.DataFrame) -> list[str]:
    return list(rivals(table, CLOSE_AIC)["label"][1:])


def choice_text(table: pd.DataFrame) -> str:
    """Which family fits best, and by how much."""
    best, *others = rivals(table).to_dict("records")
    collapse = f" Its fit has collapsed onto {best['collapsed_to']}." * bool(best["collapsed_to"])
    if not others:
        return f"{best['label']} has no rival among the families that were fitted.{collapse}"
    if close := close_rivals(table):
        shown = close[: _MOST_SHOWN - 1]
        shown += [f"{len(close) - len(shown)} more"] * (len(close) > len(shown))
        return (
            f"{best['label']} fits best, but it is a close call: {listing(shown)} "
            f"{'are' if len(close) > 1 else 'is'} within {CLOSE_AIC:g} of its AIC.{collapse}"
        )
    return (
        f"{best['label']} fits best, {others[0]['aic_gap']:,.1f} ahead of {others[0]['label']} "
        f"in AIC.{collapse}"
    )


def _repeats(table: pd.DataFrame) -> pd.Series:
    """The fits that have collapsed onto another row, and so would count that one twice."""
    return table["collapsed_to"].isin(table["label"]) & (table["aic"] > table["aic"].min())
