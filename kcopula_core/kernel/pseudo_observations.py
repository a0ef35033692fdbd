"""The rules that turn a column into pseudo-observations, which `margins=` chooses among."""

import numpy as np

from kcopula_core.kernel.engine.exact import MAX_EXACT_PAIRS
from kcopula_core.kernel.weights import KERNEL_GAIN, KERNEL_VARIANCE, kernel, kernel_cdf
from kcopula_core.support.compiled import inlined, vectorised
from kcopula_core.types import Floats

MARGINS = {
    "ranks": "rank / (n + 1)",
    "deheuvels": "rank / n (Deheuvels)",
    "midpoint": "(2 rank − 1) / (2n)",
    "kernel": "kernel-smoothed (Chen and Huang)",
}
MAX_MARGIN_BANDWIDTH = 5.0  # in standard deviations
_KNOTS_IN_A_HALF_WIDTH = 256
_FAR = 1e9  # beyond any standardised value


def rank_levels(n: int, rule: str) -> Floats:
    """The ranks' pseudo-observations: those of (3), or another choice that satisfies (16)."""
    ranks = np.arange(1, n + 1)
    if rule == "midpoint":
        return (2 * ranks - 1) / (2 * n)
    return ranks / (n if rule == "deheuvels" else n + 1)


def standardise(column: Floats) -> Floats:
    scaled = np.ldexp(column, -np.frexp(np.abs(column).max())[1])  # or squares could overflow
    return (scaled - scaled.mean()) / scaled.std(ddof=1)


def automatic_margin_bandwidth(n: int) -> float:
    """The bandwidth with the least integrated error for the cdf of a normal sample."""
    return float(np.cbrt(4 * np.sqrt(np.pi) * KERNEL_GAIN / (KERNEL_VARIANCE**2 * n)))


def smoothed_levels(scores: Floats, bandwidth: float) -> Floats:
    """The smoothed cdf (6) of the ascending `scores`, at each of them."""
    if (
        scores.size > MAX_EXACT_PAIRS
    ):  # exact sums cost n^2; interpolating between knots errs by 3e-6
        step = bandwidth / _KNOTS_IN_A_HALF_WIDTH
        below = np.unique(np.floor(scores / step))
        knots = np.union1d(below, below + 1) * step
        if knots.size < scores.size / 2:
            counts = _smoothed_counts(scores, knots, bandwidth)
            return np.interp(scores, knots, counts) / scores.size
    return _smoothed_counts(scores, scores, bandwidth) / scores.size


@vectorised
def _smoothed_counts(scores: Floats, at: Floats, bandwidth: float) -> Floats:
    counts, count = np.empty(at.size), 0.0
    for i in range(at.size):
        # The running maximum keeps rounding errors from making the cdf fall.
        count = counts[i] = max(count, _count_and_slope(scores, at[i], bandwidth)[0])
    return counts


@vectorised
def smoothed_quantiles(scores: Floats, bandwidth: float, u: Floats) -> Floats:
    """The inverse of the smoothed cdf (5), by Newton's steps kept within a bracket."""
    n, quantiles = scores.size, np.empty(u.size)
    for i in range(u.size):
        if u[i] == 0 or u[i] == 1:
            quantiles[i] = _FAR * (2 * u[i] - 1)
            continue
        z = scores[min(int(n * u[i]), n - 1)]
        low, high = z - bandwidth, z + bandwidth
        if i > 0 and low < quantiles[i - 1] < high:
            z = quantiles[i - 1]
        for _ in range(100):
            count, slope = _count_and_slope(scores, z, bandwidth)
            excess = count - n * u[i]
            if abs(excess) <= 1e-13 * n:
                break
            low, high = (low, z) if excess > 0 else (z, high)
            step = z - excess / slope if slope > 0 else low
            z = step if low < step < high else (low + high) / 2
        quantiles[i] = z
    return quantiles


@inlined
def _count_and_slope(scores: Floats, z: float, bandwidth: float) -> tuple[float, float]:
    """n times the smoothed cdf at z, and its derivative."""
    first = np.searchsorted(scores, z - bandwidth)
    near = scores[first : np.searchsorted(scores, z + bandwidth, side="right")]
    count, slope = float(first), 0.0
    for j in range(near.size):
        t = (z - near[j]) / bandwidth
        count += kernel_cdf(t)
        slope += kernel(t)
    return count, slope / bandwidth
