"""TLL in plain NumPy: every pair at every point, on cells of constant density."""

import numpy as np
from scipy import stats
from scipy.spatial.distance import cdist

N_CELLS = 72
CENTRES = np.linspace(-3.55, 3.55, N_CELLS)
EDGES = np.concatenate(([0], stats.norm.cdf((CENTRES[1:] + CENTRES[:-1]) / 2), [1]))
WIDTHS = np.diff(EDGES)


def lattice(scores):
    return np.stack(np.meshgrid(scores, scores, indexing="ij"), axis=-1).reshape(-1, 2)


def outer(rows):
    return rows[:, :, None] * rows[:, None]


def density_of_scores(scores, shares, h, points):
    """f at each point, from scores that hold these shares of the sample."""
    covariance = np.cov(scores.T, aweights=shares)
    b = h * covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
    whiten = np.linalg.cholesky(np.linalg.inv(b))
    squares = cdist(points @ whiten, scores @ whiten, "sqeuclidean")
    k = shares * np.exp(-squares / 2) / (2 * np.pi * np.sqrt(np.linalg.det(b)))
    with np.errstate(all="ignore"):
        weights = k / k.sum(axis=1, keepdims=True)
        mean = weights @ scores
        m, s = mean - points, np.tensordot(weights, outer(scores), 1) - outer(mean)
        usable = np.linalg.det(s) > 1e-9
    s[~usable] = np.eye(2)
    distance = np.einsum("pj,pjk,pk->p", m, np.linalg.inv(s), m)
    f = k.sum(axis=1) * np.sqrt(np.linalg.det(b) / np.linalg.det(s)) * np.exp(-distance / 2)
    return np.where(usable, f, 0)


def cell_masses(scores, shares, h):
    f = density_of_scores(scores, shares, h, lattice(CENTRES)).reshape(N_CELLS, N_CELLS)
    per_score = WIDTHS / stats.norm.pdf(CENTRES)
    masses = f * np.outer(per_score, per_score) + 1e-6 * np.outer(WIDTHS, WIDTHS)
    for _ in range(1000):
        masses *= (WIDTHS / masses.sum(axis=1))[:, None]
        masses *= WIDTHS / masses.sum(axis=0)
    return masses


def shares_below(levels):
    return np.clip((np.asarray(levels)[:, None] - EDGES[:-1]) / WIDTHS, 0, 1)


def untied_cdf(data, h, levels):
    n = len(data)
    scores = stats.norm.ppf(stats.rankdata(data, axis=0) / (n + 1))
    return shares_below(levels) @ cell_masses(scores, np.full(n, 1 / n), h) @ shares_below(levels).T


def respread(data, masses):
    """Each pair's share, spread over its rectangle of ranks in proportion to the cells' masses."""
    low, high = stats.rankdata(data, "min", axis=0) - 1, stats.rankdata(data, "max", axis=0)
    x, y = (
        shares_below(high[:, i] / len(data)) - shares_below(low[:, i] / len(data)) for i in (0, 1)
    )
    inside = x[:, :, None] * masses * y[:, None]
    return (inside / inside.sum(axis=(1, 2), keepdims=True)).mean(axis=0)
