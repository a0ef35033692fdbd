"""How often the extremes of both columns come together, in the data and under a copula."""

import numpy as np
import pandas as pd

from kcopula_core.families import Copula, check_copula
from kcopula_core.samples.batch import rank_scores
from kcopula_core.samples.counting import count_below
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.samples.reweighting import INTERVAL_ENDS
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.checks import check_resamples, check_seed
from kcopula_core.support.draws import multinomial
from kcopula_core.support.parallel import map_batches
from kcopula_core.types import Floats, Integers, Seed

_EXTREME_SHARES = np.array([0.01, 0.02, 0.05, 0.1, 0.2])
_CURVE_SHARES = np.arange(1, 50) / 100
_MOST_SIMULATED_PAIRS = 5_000


def joint_extremes(
    data: Data, copula: Copula, *, n_resamples: int = 499, rng: Seed = None
) -> pd.DataFrame:
    """Pairs among both the n_x most extreme x and the n_y most extreme y, in each tail.

    The rows are for the 1, 2, 5, 10 and 20% extremes, moved to the nearest end of a tie.

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, of shape (n, 2).
    copula : Copula
        The copula to compare them with, usually the result of `fit_copula`.
    n_resamples : int
        How many resamples the band is taken from.
    rng : int or Generator, optional
        The seed.

    Returns
    -------
    DataFrame
        For each `tail` and `level`: `n_x`, `n_y`, the `observed` and `expected` counts, the `low`
        and `high` that hold 95% of the counts in samples from the copula, and whether the
        observed count lies `outside` them.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 200, rng=1)
    >>> fitted = kc.fit_copula(data, "gumbel")
    >>> table = kc.diagnostics.joint_extremes(data, fitted, rng=1)
    >>> table.loc[[3], ["tail", "level", "n_x", "observed", "low", "high"]]
        tail  level  n_x  observed  low  high
    3  lower    0.1   20        14    4    10
    """
    return _compare_counts(rank_sample(data), copula, _EXTREME_SHARES, n_resamples, rng)


def tail_concentration(
    data: Data, copula: Copula, *, n_resamples: int = 499, rng: Seed = None
) -> pd.DataFrame:
    """The share of one column's extremes that are the other's too: C(q, q) / q in the lower tail.

    It tends to the coefficient of tail dependence. The band is pointwise, at 95%.

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, of shape (n, 2).
    copula : Copula
        The copula to compare them with, usually the result of `fit_copula`.
    n_resamples : int
        How many resamples the band is taken from.
    rng : int or Generator, optional
        The seed.

    Returns
    -------
    DataFrame
        For each `tail` and `level`, in steps of 1%: the `observed` and `expected` shares, the
        band's `low` and `high`, and whether the observed share lies `outside` it.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 200, rng=1)
    >>> fitted = kc.fit_copula(data, "gumbel")
    >>> table = kc.diagnostics.tail_concentration(data, fitted, rng=1)
    >>> table.loc[[9], ["tail", "level", "observed", "expected"]].round(2)
        tail  level  observed  expected
    9  lower    0.1       0.7      0.34
    """
    table = _compare_counts(rank_sample(data), copula, _CURVE_SHARES, n_resamples, rng)
    counts = ["observed", "expected", "low", "high"]
    table[counts] = table[counts].div(np.minimum(table.n_x, table.n_y), axis=0)
    return table.drop(columns=["n_x", "n_y"])


def _compare_counts(
    sample: RankedSample, copula: Copula, shares: Floats, n_resamples: int, rng: Seed
) -> pd.DataFrame:
    check_copula(copula)
    n_resamples = check_resamples(n_resamples)
    n, in_upper = sample.n, np.repeat([0, 1], shares.size)
    # No cut splits a tie, so the counts are those of an untied sample.
    cuts = [in_upper, _cuts_of_both_tails(sample.x, shares), _cuts_of_both_tails(sample.y, shares)]
    in_upper, x_cuts, y_cuts = np.ascontiguousarray(np.unique(cuts, axis=1))
    upper = in_upper == 1
    n_x, n_y = np.where(upper, [n - x_cuts, n - y_cuts], [x_cuts, y_cuts])
    shift = np.where(upper, n - x_cuts - y_cuts, 0)  # from both below the cuts to both above
    observed = count_below(sample.batch.permutations[0], x_cuts, y_cuts) + shift
    simulate = _simulate_counts if n <= _MOST_SIMULATED_PAIRS else _approximate_counts
    simulated = simulate(copula, n, x_cuts, y_cuts, n_resamples, rng) + shift
    low, high = np.quantile(simulated, INTERVAL_ENDS, axis=0, method="inverted_cdf")
    u, v, share = x_cuts / n, y_cuts / n, np.sqrt(n_x * n_y) / n
    return pd.DataFrame(
        {
            "tail": np.where(upper, "upper", "lower"),
            "level": np.where(upper, 1 - share, share),
            "n_x": n_x,
            "n_y": n_y,
            "observed": observed,
            "expected": n * np.where(upper, copula.survival(u, v), copula.cdf(u, v)),
            "low": low,
            "high": high,
            "outside": (observed < low) | (observed > high),
        }
    )


def _cuts_of_both_tails(blocks: TieBlocks, shares: Floats) -> Integers:
    """The ranks below each cut. Each tail counts from its own end, to round alike."""
    n, inner = blocks.n, blocks.edges[1:-1]

    def nearest(sizes: Integers) -> Integers:
        return sizes[np.searchsorted((sizes[:-1] + sizes[1:]) / 2, shares * n)]

    return np.concatenate([nearest(inner), n - nearest(n - inner[::-1])])


def _simulate_counts(
    copula: Copula, n: int, x_cuts: Integers, y_cuts: Integers, n_resamples: int, rng: Seed
) -> Integers:
    def simulate(size: int, generator: np.random.Generator) -> Integers:
        samples = rank_scores(*copula.model.draw_scores(copula.vector, (size, n), generator))
        return np.stack([count_below(permutation, x_cuts, y_cuts) for permutation in samples])

    return np.concatenate(map_batches(simulate, n_resamples, n, rng))


def _approximate_counts(
    copula: Copula, n: int, x_cuts: Integers, y_cuts: Integers, n_resamples: int, rng: Seed
) -> Integers:
    """Draw only the four quadrants' counts, and allow for ranking by its first-order effect."""
    u, v = x_cuts / n, y_cuts / n
    below = copula.cdf(u, v)
    chances = np.maximum([below, u - below, v - below, 1 - u - v + below], 0).T
    quadrants = multinomial(check_seed(rng), n, chances, n_resamples)
    both, only_x, only_y, _ = np.moveaxis(quadrants, -1, 0)
    step = 0.5 / n
    slope_u = copula.conditional(u, v)
    slope_v = (copula.cdf(u, v + step) - copula.cdf(u, v - step)) / (2 * step)
    counts = both - slope_u * (both + only_x - x_cuts) - slope_v * (both + only_y - y_cuts)
    least, most = np.maximum(x_cuts + y_cuts - n, 0), np.minimum(x_cuts, y_cuts)
    return np.clip(counts.round().astype(np.int64), least, most)
