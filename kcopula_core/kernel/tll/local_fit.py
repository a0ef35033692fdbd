"""The local log-quadratic density of the normal scores Z, in closed form.

At a point z (Geenens, Charpentier and Paindaveine 2017):

    k = the normal density of covariance B at Z - z
    m, S = the mean and covariance of Z - z under the weights k
    f(z) = mean(k) sqrt(det B / det S) exp(-m' S^-1 m / 2)

B is h times the scores' correlation matrix, so along the square's two diagonals k is a product of
two kernels. The sums are therefore taken on the nodes turned by 45 degrees, as matrix products.
"""

from functools import lru_cache

import numpy as np

from kcopula_core.kernel.tll.nodes import Nodes
from kcopula_core.types import Floats, Integers

_MOST_CORRELATION = 0.9999
_FARTHEST = 15.0  # standard deviations; products of any smaller weights are slow subnormal numbers
_NEGLIGIBLE = 1e-8  # of the mass, on one line of nodes
_LEAST_VARIANCE = 1 / (2 * np.pi)  # in steps: a narrower peak would count for more than its mass


def score_correlation(masses: Floats, nodes: Nodes) -> float:
    by_x, by_y = masses.sum(axis=1), masses.sum(axis=0)
    x, y = nodes.scores - by_x @ nodes.scores, nodes.scores - by_y @ nodes.scores
    correlation = x @ masses @ y / np.sqrt((by_x @ x**2) * (by_y @ y**2))
    return float(np.clip(correlation, -_MOST_CORRELATION, _MOST_CORRELATION))


def local_masses(masses: Floats, nodes: Nodes, h: float) -> Floats:
    """f times the area of a cell, at each node, from the sample's `masses` at the nodes."""
    rho = score_correlation(masses, nodes)
    if rho < 0:  # so that the data lie along the first diagonal, and most lines of nodes are empty
        return _along_diagonal(masses[:, ::-1], h / nodes.step**2, -rho)[:, ::-1]
    return _along_diagonal(masses, h / nodes.step**2, rho)


def _along_diagonal(masses: Floats, h: float, rho: float) -> Floats:
    """All lengths are in steps of the nodes. s runs along the diagonal, and t across it."""
    along, across = _turned(len(masses))
    turned = np.zeros((2 * len(masses) - 1,) * 2)
    turned[along, across] = masses
    filled = np.flatnonzero(turned.sum(axis=0) > _NEGLIGIBLE)
    s_sums = _weighted_powers(h * (1 + rho), len(turned)) @ turned[:, filled]
    t_powers = _weighted_powers(h * (1 - rho), len(turned))[:, :, filled]
    places = along * len(turned) + across

    def moment(s_power: int, t_power: int) -> Floats:
        return (s_sums[s_power] @ t_powers[t_power].T).take(places)

    total = moment(0, 0)
    divisor = np.where(total > 0, total, 1)
    m_s, m_t = moment(1, 0) / divisor, moment(0, 1) / divisor
    ss, tt = moment(2, 0) / divisor - m_s**2, moment(0, 2) / divisor - m_t**2
    st = moment(1, 1) / divisor - m_s * m_t
    # Where the kernel holds only a pair or two, S is singular. Raise its smaller eigenvalue.
    least = (ss + tt) / 2 - np.sqrt((ss - tt) ** 2 / 4 + st**2)
    widening = np.maximum(_LEAST_VARIANCE - least, 0)
    ss, tt = ss + widening, tt + widening
    determinant = ss * tt - st**2
    distance = (tt * m_s**2 - 2 * st * m_s * m_t + ss * m_t**2) / determinant  # m' S^-1 m
    # The kernel's own factor 1 / sqrt(det B) is left out of `total`, since it cancels.
    return total * np.exp(-np.minimum(distance, _FARTHEST**2) / 2) / (2 * np.pi * determinant**0.5)


@lru_cache(maxsize=16)
def _turned(size: int) -> tuple[Integers, Integers]:
    """For each node, the number of its line along either diagonal."""
    i, j = np.indices((size, size))
    return i + j, i - j + size - 1


def _weighted_powers(variance: float, size: int) -> Floats:
    """(power, line of z, line of Z): the kernel times (Z - z) to the powers 0, 1 and 2."""
    gaps = np.arange(1 - size, size) / np.sqrt(2)
    squares = gaps**2 / variance
    kernel = np.exp(-np.minimum(squares, _FARTHEST**2) / 2) * (squares < _FARTHEST**2)
    powers = np.stack((kernel, kernel * gaps, kernel * gaps**2))
    return np.lib.stride_tricks.sliding_window_view(powers, size, axis=1)[:, ::-1].copy()
