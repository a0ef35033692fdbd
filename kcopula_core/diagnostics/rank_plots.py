"""The K-plot (Genest and Boies 2003) and the chi-plot (Fisher and Switzer 2001)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betaincinv, gammainccinv

from kcopula_core.families import Copula, check_copula, copula_model
from kcopula_core.families.numerics import tanh_sinh_rule
from kcopula_core.samples.batch import Batch, draw_batch
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.types import Floats, Integers

_K_POINTS = 400
_CHI_POINTS = 2_000
_CHI_LIMIT = 1.78  # over sqrt(n), it holds 95% of the points of independent columns
_SIMULATED_PAIRS = 200_000  # they give a mean curve to about 0.001
_SEED = 2003  # fixed, so that a plot is the same on every call


@dataclass(frozen=True, eq=False)
class ChiPlot:
    """The result of `chi_plot`.

    Attributes
    ----------
    points : DataFrame
        At most 2,000 pairs: each one's `distance`, and its `observed` and `fitted` correlation.
    limit : float
        For independent columns, 95% of the correlations lie within ± this.
    n_points : int
        The number of pairs before they were thinned to 2,000.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 100, rng=1)
    >>> plot = kc.diagnostics.chi_plot(data, kc.fit_copula(data, "clayton"))
    >>> list(plot.points), round(plot.limit, 3)
    (['distance', 'observed', 'fitted'], 0.178)
    """

    points: pd.DataFrame
    limit: float
    n_points: int


def k_plot(data: Data, copula: Copula) -> pd.DataFrame:
    """For each pair, the share of the others at or below it in both columns, sorted.

    The data follow the copula where the observed shares follow the fitted ones.

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, of shape (n, 2).
    copula : Copula
        The copula to compare them with, usually the result of `fit_copula`.

    Returns
    -------
    DataFrame
        At most 400 evenly spaced rows. Beside the `observed` shares stand their means for
        `independent` columns, under the `fitted` copula and for `comonotone` columns, all with
        the data's ties.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 200, rng=1)
    >>> fitted = kc.fit_copula(data, "gumbel")
    >>> kc.diagnostics.k_plot(data, fitted).mean().round(2).to_dict()
    {'independent': 0.25, 'observed': 0.36, 'fitted': 0.36, 'comonotone': 0.5}
    """
    sample = rank_sample(data)
    n, rows = sample.n, _evenly_spaced(sample.n, _K_POINTS)
    if sample.has_ties:
        independent = _mean_shares(sample, copula_model("independence").at())[rows]
    else:
        independent = _independent_shares(n, rows + 1)
    in_order = Batch(np.arange(n, dtype=np.int32)[None], sample.x, sample.y)
    return pd.DataFrame(
        {
            "independent": independent,
            "observed": _sorted_shares(sample.batch)[0, rows],
            "fitted": _mean_shares(sample, check_copula(copula))[rows],
            "comonotone": _sorted_shares(in_order)[0, rows],
        }
    )


def chi_plot(data: Data, copula: Copula) -> ChiPlot:
    """For each pair, the correlation of the two splits at it, against its distance from the centre.

    The distance is negative in the two corners where the columns disagree. Pairs on the
    sample's rim have no reliable correlation and are left out.

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, of shape (n, 2).
    copula : Copula
        The copula to compare them with, usually the result of `fit_copula`.

    Returns
    -------
    ChiPlot
        The points, and the limit within which those of independent columns lie.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 200, rng=1)
    >>> fitted = kc.fit_copula(data, "gumbel")
    >>> plot = kc.diagnostics.chi_plot(data, fitted)
    >>> print(f"median {plot.points.observed.median():.2f}, limit {plot.limit:.2f}")
    median 0.39, limit 0.13
    """
    sample = rank_sample(data)
    others = sample.n - 1
    x_blocks, y_blocks = sample.batch.block_indices
    x_counts, y_counts = sample.x.edges[x_blocks[0] + 1] - 1, sample.y.edges[y_blocks[0] + 1] - 1
    inner = np.flatnonzero(
        (np.minimum(x_counts, y_counts) > 1) & (np.maximum(x_counts, y_counts) < others - 1)
    )
    shown = inner[_evenly_spaced(inner.size, _CHI_POINTS)]
    u, v = x_counts[shown] / others, y_counts[shown] / others
    spread = np.sqrt(u * (1 - u) * v * (1 - v))
    reach = 4 * np.maximum((u - 0.5) ** 2, (v - 0.5) ** 2)
    points = {
        "distance": np.sign((u - 0.5) * (v - 0.5)) * reach,
        "observed": ((sample.batch.empirical[0, shown] - 1) / others - u * v) / spread,
        "fitted": (check_copula(copula).cdf(u, v) - u * v) / spread,
    }
    return ChiPlot(pd.DataFrame(points), _CHI_LIMIT / sample.n**0.5, inner.size)


def _evenly_spaced(n: int, most: int) -> Integers:
    return np.linspace(0, n - 1, min(n, most)).round().astype(np.int64)


def _sorted_shares(batch: Batch) -> Floats:
    return (np.sort(batch.empirical, axis=1) - 1) / (batch.x.n - 1)


def _mean_shares(sample: RankedSample, copula: Copula) -> Floats:
    size, generator = -(-_SIMULATED_PAIRS // sample.n), np.random.default_rng(_SEED)
    batch = draw_batch(copula.model, copula.vector, sample.x, sample.y, size, generator)
    return _sorted_shares(batch).mean(axis=0)


def _independent_shares(n: int, orders: Integers) -> Floats:
    """The mean order statistics of a product of two uniforms, whose -log is Gamma(2)."""
    nodes, weights = tanh_sinh_rule(31)
    uniform = betaincinv(orders[:, None], n + 1 - orders[:, None], nodes.p)
    return np.exp(-gammainccinv(2, uniform)) @ weights
