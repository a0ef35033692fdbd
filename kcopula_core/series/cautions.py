"""Warn of data that can be analysed, but on which an estimate or a test could mislead."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from kcopula_core.support.phrases import quoted
from kcopula_core.types import Floats

CHANGES = "differences or log returns"  # the remedy that some warnings name
FEWEST_IN_ORDER = 10  # rows, for their order to show anything
ROWS_CHECKED = 100_000  # more would be slow to rank, and add nothing
# Remedies for the serial dependence that remains after a step.
WIDER_APART = "Try more days between events, or fewer events."
BEYOND_STEPS = "This step cannot remove that, so take p-values and intervals as rough."

_FEW_PAIRS = 30  # with fewer, a test has little power
_MANY_PAIRS = 5_000  # with more, it rejects every family for real data
_HEAVY_TIES = 0.05  # the chance that two rows are tied in a column
_LAGS = 5  # a week of trading days, but at most a fifth of the rows
_FALSE_ALARM = 0.002  # for each of the six checks of row order, so about 1% for all
_NEGLIGIBLE = 0.08  # a correlation that does little harm, however sure it is


class Order(NamedTuple):
    """What the order of a column's rows shows."""

    has_trend: bool = False
    has_memory: bool = False  # neighbouring values are related
    has_clusters: bool = False  # their sizes are

    @property
    def is_dependent(self) -> bool:
        return self.has_memory or self.has_clusters


def cautions(
    values: Floats,
    names: Sequence[str],
    in_sequence: bool = True,
    can_change: bool = False,
    remedy: str = "",
) -> tuple[str, ...]:
    """Warnings of a trend or serial dependence, of heavy ties, and of too few or too many rows.

    `in_sequence` is false for rows that were sorted by size, whose order then tells nothing.
    `can_change` says that these are dated values, whose changes could be used instead.
    `remedy` replaces the advice on serial dependence, for rows that have followed it already.
    """
    findings: dict[str, list[str]] = {}
    if in_sequence:
        for column, name in zip(values.T, names, strict=True):
            if finding := _order_finding(order_of(column), can_change, remedy):
                findings.setdefault(finding, []).append(quoted(name))
    found = [finding.format(" and ".join(columns)) for finding, columns in findings.items()]
    for column, name in zip(values.T, names, strict=True):
        distinct, counts = np.unique(column, return_counts=True)
        if counts @ (counts - 1) > _HEAVY_TIES * len(column) * (len(column) - 1):
            found.append(
                f"{quoted(name)} has heavy ties: {len(distinct):,} distinct values in "
                f"{len(column):,} rows, and {counts.max() / len(column):.0%} of them are "
                f"{distinct[counts.argmax()]:.6g}. The fit and the test allow for ties, but ties "
                "hide part of the copula, so families are harder to tell apart."
            )
    if len(values) < _FEW_PAIRS:
        found.append(
            f"There are only {len(values)} pairs. With fewer than {_FEW_PAIRS}, estimates are "
            "rough, and a test will seldom reject even a wrong family."
        )
    if len(values) > _MANY_PAIRS:
        found.append(
            f"With {len(values):,} pairs, a test detects gaps too small to matter, and is likely "
            "to reject every family for real data. Judge by the size and the place of the gap."
        )
    return tuple(found)


def order_of(column: Floats) -> Order:
    """Spearman's test of a trend, and Ljung-Box tests on the ranks and on their sizes."""
    if (n := min(len(column), ROWS_CHECKED)) < FEWEST_IN_ORDER:
        return Order()
    centred = stats.rankdata(column[:n]) - (n + 1) / 2
    if not centred.any():
        return Order()
    trend = abs(np.corrcoef(centred, np.arange(n))[0, 1])
    return Order(
        bool(trend > _NEGLIGIBLE and 2 * special.ndtr(-trend * np.sqrt(n - 1)) < _FALSE_ALARM),
        _is_serially_dependent(centred),
        _is_serially_dependent(np.abs(centred) - np.abs(centred).mean()),
    )


def is_dependent_beyond_trend(column: Floats) -> bool:
    """A trend alone makes neighbouring rows alike, so one that is found is taken out first."""
    if (order := order_of(column)).has_trend:
        ranks = stats.rankdata(column[:ROWS_CHECKED])
        rows = np.linspace(-1, 1, len(ranks))
        order = order_of((ranks - np.polynomial.Polynomial.fit(rows, ranks, 3)(rows)).round(6))
    return order.is_dependent


def _order_finding(order: Order, can_change: bool, remedy: str) -> str | None:
    """A trend, or dependence between neighbouring rows. The columns' names go in place of {}."""
    if order.has_trend:
        return (
            "There is a trend down the rows in {}. The test assumes independent rows, and trends "
            "can pass for dependence. "
            + (f"Use {CHANGES}." if can_change else "If the rows run in time, remove the trend.")
        )
    if order.has_memory:
        first = f"Use {CHANGES}, or keep" if can_change else "Keep"
        return (
            "There is serial dependence in {}: neighbouring rows are related. The test assumes "
            "independent rows, so its p-values may be too small. "
            + (remedy or f"{first} one row for each event.")
        )
    if order.has_clusters:
        return (
            "There is serial dependence in the sizes of {}: large values come in clusters. The "
            "test assumes independent rows, so its p-values may be too small. "
            + (remedy or "For returns, use the residuals of a volatility model.")
        )
    return None


def _is_serially_dependent(centred: Floats) -> bool:
    """The Ljung-Box test on ranks."""
    n, variance = len(centred), centred @ centred
    if variance < 1e-9:
        return False
    lags = np.arange(1, min(_LAGS, n // 5) + 1)
    correlations = np.array([centred[lag:] @ centred[:-lag] for lag in lags]) / variance
    statistic = n * (n + 2) * np.sum(correlations**2 / (n - lags))
    sizeable = np.abs(correlations).max() > _NEGLIGIBLE
    return bool(sizeable and special.chdtrc(len(lags), statistic) < _FALSE_ALARM)
