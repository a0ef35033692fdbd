"""A test's p-value against the bandwidth, which shows whether its verdict depends on h."""

import numpy as np
import pandas as pd

from kcopula_core.families import Copula
from kcopula_core.kernel.estimators import Bandwidth, find_estimator
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.support.errors import InputError
from kcopula_core.testing.pvalues import monte_carlo_error
from kcopula_core.testing.resampling import Bootstrap
from kcopula_core.types import Progress, Seed

N_FIXED_BANDWIDTHS = 8
_NARROWEST, _WIDEST = 1 / 8, 4  # as multiples of the automatic bandwidth


def bandwidths_around(automatic: float, highest: float) -> list[float]:
    ends = automatic * _NARROWEST, min(automatic * _WIDEST, highest)
    return np.geomspace(*ends, N_FIXED_BANDWIDTHS).tolist()


def pvalue_curve(
    sample: RankedSample,
    copula: Copula,
    *,
    fit: str,
    method: str,
    statistic: str,
    bandwidth: Bandwidth,
    n_resamples: int,
    rng: Seed,
    workers: int = 1,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Each row repeats `goodness_of_fit` with that bandwidth, and the row in use with `bandwidth`.

    All rows share one set of resamples, so the curve is smoother than its errors suggest.
    """
    estimator = find_estimator(method)
    if (highest := estimator.max_bandwidth) is None:
        raise InputError(
            f"The estimator {estimator.label} has no bandwidth, so its test cannot depend on one. "
            "Choose a kernel estimator, such as LLS."
        )
    (automatic,) = Bootstrap(sample, method, statistic, ["auto"], n_resamples).bandwidths_of_data
    fixed = [h for h in bandwidths_around(automatic, highest) if h != bandwidth]
    bootstrap = Bootstrap(sample, method, statistic, [bandwidth, *fixed], n_resamples)
    pvalues = bootstrap.run(copula, fit, rng, workers, progress).pvalues
    curve = {
        "bandwidth": bootstrap.bandwidths_of_data,
        "pvalue": pvalues,
        "pvalue_error": [monte_carlo_error(pvalue, n_resamples) for pvalue in pvalues],
        "in_use": np.arange(pvalues.size) == 0,
    }
    return pd.DataFrame(curve).sort_values("bandwidth", ignore_index=True)
