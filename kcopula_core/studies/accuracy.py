"""How far each estimate lies from the true copula: the paper's Figures 1 and 2."""

from collections.abc import Sequence
from dataclasses import astuple
from functools import partial
from itertools import compress

import numpy as np
import pandas as pd

from kcopula_core.families import Copula
from kcopula_core.kernel.distances import STATISTICS, distances
from kcopula_core.kernel.effort import cdf_seconds, drawing_seconds
from kcopula_core.kernel.estimate import kernel_copula
from kcopula_core.kernel.estimators import (
    ESTIMATORS,
    STANDARD_METHODS,
    Bandwidth,
    find_estimator,
    usual_bandwidth,
)
from kcopula_core.samples.batch import Batch, rank_scores
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.samples.simulation import SIMULATED_MARGINS
from kcopula_core.studies.arguments import check_samples, check_size, one_or_more, true_copula
from kcopula_core.studies.plans import Plan, Simulation, Study, stacked
from kcopula_core.studies.samples import Samples, untied
from kcopula_core.studies.untied import (
    Estimate,
    distance_seconds,
    distances_to,
    fit_seconds,
    smoothing,
)
from kcopula_core.support.checks import check_choice
from kcopula_core.types import Floats

BOX_QUANTILES = {"p5": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95}
_DISTANCES = tuple(STATISTICS)
# For an estimate that the engine cannot take in a batch, so that each sample gets its own weights.
_SECONDS_ALONE, _SECONDS_A_PAIR_ALONE = 8e-4, 3e-6
_BYTES_A_ROW = 200


@Study
def estimation_errors(
    family: str,
    tau: float,
    n: int = 150,
    *,
    flip: str | None = None,
    methods: Sequence[str] = STANDARD_METHODS,
    bandwidths: Bandwidth | Sequence[Bandwidth] = "auto",
    margins: str = "normal",
    n_samples: int = 500,
    **parameters: float | None,
) -> Plan:
    """The distances from the true copula of every estimator at every bandwidth, sample by sample.

    Parameters
    ----------
    family : str
        The key of the family that the samples come from.
    tau : float
        Its Kendall's tau.
    n : int
        The number of pairs in a sample.
    flip : {"x", "y", "both"}, optional
        Its flip.
    methods : list of str
        The estimators. The default leaves out "tll", which takes a hundred times as long.
    bandwidths : float, "auto", "paper", or a list of them
        The bandwidths, or the rules that choose them.
    margins : {"uniform", "normal", "exponential"}
        The marginal distribution of both variables. Only the estimator SE depends on it.
    n_samples : int
        The number of samples.
    rng : int, Generator or None
        The seed. One seed gives one result, whatever the workers.
    workers : int or callable
        A number of threads, or a function like `map`, which may use other processes.
    progress : callable, optional
        Called as `progress(done, total)`. An exception from it cancels the study.
    **parameters : float
        The family's parameters beyond theta, such as Student's `df`, as in `copula`.

    Returns
    -------
    DataFrame
        Columns: sample, estimator, rule ("auto", "paper", "fixed" or "none"), bandwidth, ks, cm
        and q.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> errors = kc.estimation_errors("frank", 0.25, methods=["e", "lls"], n_samples=50, rng=1)
    >>> errors.groupby("estimator").ks.mean().round(3).to_dict()
    {'e': 0.045, 'lls': 0.021}
    """
    truth = true_copula(family, tau, flip, parameters)
    n, n_samples = check_size(n), check_samples(n_samples)
    check_choice(margins, SIMULATED_MARGINS, "margins")
    estimates: list[Estimate] = []
    for estimator in one_or_more(methods, find_estimator, "estimators"):
        given = one_or_more(bandwidths, partial(_checked, estimator.key, truth, n), "bandwidths")
        estimates += [(estimator.key, bandwidth) for bandwidth in given]

    def tabulate(measured: list[list[Floats]]) -> pd.DataFrame:
        by_estimate = np.concatenate(measured[0], axis=-1)
        return stacked(map(_rows, estimates, by_estimate))

    seconds = drawing_seconds(truth.model, n) + sum(_seconds(each, truth, n) for each in estimates)
    measure = partial(_measure, estimates, margins)
    kept = _BYTES_A_ROW * len(estimates)
    return Plan([Simulation(measure, truth, n, n_samples, seconds, bytes_each=kept)], tabulate)


def summarise(errors: pd.DataFrame, column: str) -> pd.DataFrame:
    """A column of `estimation_errors` for each estimate: its mean and `BOX_QUANTILES`.

    `bandwidth` is the median. `near_best` marks a mean within two standard errors of the lowest,
    by the paired differences.
    """
    fixed = errors.bandwidth.where(errors.rule == "fixed", 0).rename("fixed")
    groups = errors.groupby(["estimator", "rule", fixed], sort=False)
    values = np.stack([group.to_numpy() for _, group in groups[column]])
    means, root = values.mean(axis=1), np.sqrt(values.shape[1])
    excess = values - values[means.argmin()]
    quantiles = np.quantile(values, list(BOX_QUANTILES.values()), axis=1)
    return (
        groups.bandwidth.median()
        .droplevel("fixed")
        .reset_index()
        .assign(
            measure=column,
            mean=means,
            error=values.std(axis=1, ddof=1) / root,
            **dict(zip(BOX_QUANTILES, quantiles, strict=True)),
            near_best=excess.mean(axis=1) <= 2 * excess.std(axis=1, ddof=1) / root,
        )
    )


def _checked(method: str, truth: Copula, n: int, bandwidth: Bandwidth) -> Bandwidth:
    """The bandwidth, or None if the estimator has none, so that it is measured only once."""
    if not usual_bandwidth(method, truth.tau, n, bandwidth):
        return None
    return "auto" if bandwidth is None else bandwidth


def _seconds(estimate: Estimate, truth: Copula, n: int) -> float:
    estimator = ESTIMATORS[estimate[0]]
    if estimator.can_be_tested:
        return distance_seconds(estimate, truth, n, _DISTANCES)
    alone = _SECONDS_ALONE + (_SECONDS_A_PAIR_ALONE + cdf_seconds(truth.model)) * n
    return alone + fit_seconds(estimate, truth, n)


def _rows(estimate: Estimate, measured: Floats) -> pd.DataFrame:
    (method, bandwidth), (chosen, *found) = estimate, measured
    rule = "none" if bandwidth is None else bandwidth if isinstance(bandwidth, str) else "fixed"
    return pd.DataFrame(
        {
            "sample": np.arange(chosen.size),
            "estimator": method,
            "rule": rule,
            "bandwidth": np.nan if bandwidth is None else chosen,
            **dict(zip(_DISTANCES, found, strict=True)),
        }
    )


def _measure(estimates: Sequence[Estimate], margins: str, samples: Samples) -> Floats:
    """(estimates, the bandwidth and each distance, samples)."""
    truth, n, values = samples.copula, samples.n, samples.values(margins)
    batch = Batch(rank_scores(values[..., 0], values[..., 1]), untied(n), untied(n))
    measured = np.empty((len(estimates), 1 + len(_DISTANCES), len(batch)))
    # The engine takes a whole batch at once, for the estimators that the bootstrap takes.
    together = np.array([ESTIMATORS[method].can_be_tested for method, _ in estimates])
    smoothings = [smoothing(method, h, batch, truth) for method, h in compress(estimates, together)]
    if smoothings:
        vectors = np.tile(truth.vector, (len(batch), 1))
        measured[together, 0] = [bandwidths for _, bandwidths in smoothings]
        measured[together, 1:] = distances_to(truth.model, n).measure(
            batch, vectors, smoothings, _DISTANCES
        )
    alone = np.flatnonzero(~together).tolist()
    for index, pairs in enumerate(values if alone else ()):
        # `rank_sample` would refuse the perfectly ordered samples that a small n can give.
        sample = RankedSample(pairs, np.argsort(pairs[:, 0]), batch.part(slice(index, index + 1)))
        for row in alone:
            estimate = kernel_copula(sample, *estimates[row])
            measured[row, :, index] = estimate.bandwidth, *astuple(distances(estimate, truth))
    return measured
