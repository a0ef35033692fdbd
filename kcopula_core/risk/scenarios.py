"""Simulated events in the data's units."""

from collections.abc import Sequence

import numpy as np

from kcopula_core.kernel.tll.copula import AnyCopula, check_any_copula
from kcopula_core.marginals import Empirical, Marginal
from kcopula_core.samples.ranks import Data, rank_sample
from kcopula_core.support.checks import check_count
from kcopula_core.types import Floats, Seed

MAX_SCENARIOS = 10_000_000


def scenarios(data: Data, copula: AnyCopula, n: int, rng: Seed = None) -> Floats:
    """Simulate events with a copula's dependence and the data's empirical marginals.

    Each value is an observed one, so zeros and whole numbers stay what they are, and no scenario
    lies beyond the data's range.

    Parameters
    ----------
    data : Pair, DataFrame or array of shape (n, 2)
        The observations.
    copula : Copula or EstimatedCopula
        The dependence, from `fit_copula`, or with no family from `KernelCopula.as_copula`.
    n : int
        The number of scenarios, up to 10,000,000.
    rng : int or Generator, optional
        The seed.

    Returns
    -------
    ndarray of shape (n, 2)
        The scenarios, in the data's units.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = [(1, 10), (2, 30), (3, 20), (4, 40)]
    >>> kc.scenarios(data, kc.copula("gumbel", tau=0.9), 3, rng=1).tolist()
    [[3.0, 30.0], [1.0, 10.0], [2.0, 20.0]]
    """
    return draw_scenarios(rank_sample(data).marginals, check_any_copula(copula), n, rng)


def check_scenarios(n: object) -> int:
    return check_count(n, "The number of scenarios", high=MAX_SCENARIOS)


def draw_scenarios(marginals: Sequence[Marginal], copula: AnyCopula, n: int, rng: Seed) -> Floats:
    u, v = copula.sample(check_scenarios(n), rng).T
    return np.column_stack([_draw(marginals[0], u), _draw(marginals[1], v)])


def _draw(marginal: Marginal, uniforms: Floats) -> Floats:
    return marginal.draw(uniforms) if isinstance(marginal, Empirical) else marginal.ppf(uniforms)
