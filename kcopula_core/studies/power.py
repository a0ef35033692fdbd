"""The size and power of the goodness-of-fit test (Section 4 of the paper).

Without ties, a statistic's null distribution depends on a sample only through its fitted tau. So
critical values tabulated at a few taus serve all samples, in place of a bootstrap for each.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from kcopula_core.families import MAX_FITTED_TAU, Copula, Model, copula_model
from kcopula_core.studies.arguments import (
    MAX_SAMPLES,
    check_rank_based,
    check_samples,
    check_size,
    one_or_more,
    true_copula,
)
from kcopula_core.studies.plans import Plan, Simulation, Study, joined, stacked
from kcopula_core.studies.untied_tests import Measured, Tests
from kcopula_core.support.checks import check_choice, check_count
from kcopula_core.testing.bootstrap import SIGNIFICANCE
from kcopula_core.testing.pvalues import EQUAL_WITHIN, p_values
from kcopula_core.testing.statistics import TEST_STATISTICS
from kcopula_core.types import Floats

PAPER_METHODS = ("e", "ll", "lls")
PAPER_STATISTICS = ("cm", "ks", "q")
_SECONDS_IN_A_ROUND = 0.3
_SECONDS_TO_START_A_ROUND = 5e-4  # for each sample
_MIN_RESAMPLES = 19  # fewer cannot give a p-value of 0.05
# Where critical values are tabulated: offsets from the true artanh(tau), in units of 1/sqrt(n).
# In those units a sample's own tau has a standard deviation of 0.7 to 1.
_KNOTS = 1.25 * np.arange(-3, 4)


@Study
def rejection_rates(
    family: str,
    tau: float,
    n: int | Sequence[int] = 150,
    *,
    flip: str | None = None,
    null: str,
    null_flip: str | None = None,
    methods: Sequence[str] = PAPER_METHODS,
    statistics: Sequence[str] = PAPER_STATISTICS,
    critical_values: str = "table",
    n_resamples: int = 999,
    n_samples: int = 500,
    **parameters: float | None,
) -> Plan:
    """How often the test at the 5% level rejects the family `null`, for one n or several.

    Parameters
    ----------
    family : str
        The key of the family that the samples come from.
    tau : float
        Its Kendall's tau.
    n : int or list of int
        The number of pairs in a sample, or several.
    flip : {"x", "y", "both"}, optional
        Its flip.
    null : str
        The key of the family under test.
    null_flip : {"x", "y", "both"}, optional
        Its flip.
    methods : list of str
        The estimators.
    statistics : list of str
        Any of "cm", "ks", "q" and "combined".
    critical_values : {"table", "bootstrap"}
        Whether they are tabulated once at seven taus, or bootstrapped for every sample.
    n_resamples : int
        The number of resamples at each of those taus, or for each sample.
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
        Those of the family under test start with "null", as in `null_df`. The test holds them
        at their given or usual values, and refits only theta.

    Returns
    -------
    DataFrame
        Rows of the measure "power" are for samples from `family`. Those of the measure "size" are
        for samples from `null` itself, at the nearest tau that it reaches. Columns: n, measure,
        tau, null_family, true_family, statistic, estimator, rejection_percent and its standard
        error, which includes the table's.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> options = {"methods": ["lls"], "statistics": ["cm"], "n_resamples": 199, "n_samples": 100}
    >>> rates = kc.rejection_rates("gumbel", 0.5, null="clayton", **options, rng=1)
    >>> dict(zip(rates.measure, rates.rejection_percent))
    {'power': 100.0, 'size': 4.0}
    """
    prefixed = [name for name in parameters if name.startswith("null_")]
    nulls = {name.removeprefix("null_"): parameters.pop(name) for name in prefixed}
    truth = true_copula(family, tau, flip, parameters)
    tests = Tests(
        copula_model(null, null_flip, **nulls),
        one_or_more(methods, check_rank_based, "estimators"),
        one_or_more(
            statistics, lambda key: check_choice(key, TEST_STATISTICS, "statistic"), "statistics"
        ),
    )
    plans = {"table": plan_by_table, "bootstrap": _plan_by_bootstrap}
    plan = plans[check_choice(critical_values, plans, "critical values")]
    n_resamples = check_count(n_resamples, "The number of resamples", _MIN_RESAMPLES, MAX_SAMPLES)
    truths = [truth] if truth.model == tests.null else [truth, tests.null.fit_tau(truth.tau)]
    sizes, n_samples = one_or_more(n, check_size, "sizes"), check_samples(n_samples)
    return joined([plan(tests, truths, size, n_samples, n_resamples) for size in sizes], stacked)


def plan_by_table(
    tests: Tests, truths: Sequence[Copula], n: int, n_samples: int, n_resamples: int
) -> Plan:
    """One table of critical values, centred on the first of the `truths`, serves them all.

    So the null family's fits to them must have much the same tau.
    """
    knots = _knots(tests.null, truths[0].tau, n)
    seconds = max(tests.seconds(truth, n) for truth in truths)
    simulation = partial(
        Simulation, tests.observe, n=n, seconds_each=seconds, bytes_each=tests.bytes
    )
    nulls = [
        simulation(tests.null.at(tau=float(knot)), n_samples=n_resamples, stream="table")
        for knot in knots
    ]

    def tabulate(measured: list[list[Measured]]) -> pd.DataFrame:
        results = [Measured.join(runs) for runs in measured]
        at_knots, observed = results[: knots.size], results[knots.size :]
        table = _critical_values(np.stack([tests.null_values(each) for each in at_knots], axis=-2))
        return stacked(
            _rows(tests, truth, n, n_samples, *_rates(tests, samples, knots, at_knots, table))
            for truth, samples in zip(truths, observed, strict=True)
        )

    return Plan([*nulls, *(simulation(truth, n_samples=n_samples) for truth in truths)], tabulate)


def size_for_power(rates: pd.DataFrame, percent: float) -> float | None:
    """The n from which one test's power stays at `percent` or more, interpolated in log n.

    It is the smallest n in the table if that is enough already, and None if the largest is not.
    """
    rates = rates.sort_values("n")
    sizes, powers = rates.n.to_numpy(), rates.rejection_percent.to_numpy()
    short = np.flatnonzero(powers < percent)
    if not short.size:
        return float(sizes[0])
    if short[-1] == sizes.size - 1:
        return None
    around = slice(short[-1], short[-1] + 2)
    return float(np.exp(np.interp(percent, powers[around], np.log(sizes[around]))))


def _plan_by_bootstrap(
    tests: Tests, truths: Sequence[Copula], n: int, n_samples: int, n_resamples: int
) -> Plan:
    # The combined test ranks the resamples among each other, so it needs them all at once.
    step = n_resamples if tests.has_combined else _round_size(tests, n)
    seconds = max(tests.seconds(truth, n) for truth in truths)
    rounds = [range(n_resamples)[start : start + step] for start in range(0, n_resamples, step)]

    def plan(truth: Copula) -> Plan:
        def tabulate(measured: list[list[Floats]]) -> pd.DataFrame:
            as_far = np.sum([np.concatenate(runs, axis=-1) for runs in measured], axis=0)
            rejected = p_values(as_far, n_resamples) <= SIGNIFICANCE
            return _rows(tests, truth, n, n_samples, rejected.mean(axis=-1), 0.0)

        measures = {
            partial(tests.bootstrap, each): _SECONDS_TO_START_A_ROUND + len(each) * seconds
            for each in rounds
        }
        return Plan(
            [Simulation(measure, truth, n, n_samples, cost) for measure, cost in measures.items()],
            tabulate,
        )

    return joined([plan(truth) for truth in truths], stacked)


def _round_size(tests: Tests, n: int) -> int:
    """How many resamples make a short round, so that a job can be cancelled between rounds.

    Each round has its own random stream, so a change here changes the seeded results.
    """
    seconds = {
        True: 1e-5 + 101 * (8e-7 + 1.5e-9 * n) + 2e-8 * n,
        False: 5e-6 + 2e-9 * n * min(n, 2_000) ** (2 / 3),
    }
    places = {TEST_STATISTICS[key].on_grid for key in tests.statistics}
    each = len(tests.methods) * sum(seconds[place] for place in places)
    return max(int(_SECONDS_IN_A_ROUND / each), 1)


def _knots(null: Model, tau: float, n: int) -> Floats:
    centre = np.arctanh(np.clip(tau, *null.tau_range))
    knots = np.clip(np.tanh(centre + _KNOTS / math.sqrt(n)), -MAX_FITTED_TAU, MAX_FITTED_TAU)
    return np.unique(np.clip(knots.round(9), *null.tau_range))


def _critical_values(null_values: Floats) -> Floats:
    """The log critical values, and those one standard error below and above: (3, ..., knots)."""
    error = math.sqrt(SIGNIFICANCE * (1 - SIGNIFICANCE) / null_values.shape[-1])
    shares = np.minimum(1 - SIGNIFICANCE + np.array([0, -error, error]), 1)
    # Weibull's positions, k / (B + 1), are those of the bootstrap's p-value.
    return np.log(np.quantile(null_values, shares, axis=-1, method="weibull"))


def _rates(
    tests: Tests, samples: Measured, knots: Floats, at_knots: list[Measured], table: Floats
) -> tuple[Floats, Floats]:
    """Each test's share of rejections, and the variance that the table's own errors give it."""
    taus = tests.fitted_taus(samples.taus)
    shares = np.stack([np.interp(taus, knots, unit) for unit in np.eye(knots.size)])
    logs = sum(
        share * np.log(tests.values_against(null, samples) * (1 - EQUAL_WITHIN))
        for share, null in zip(shares, at_knots, strict=True)
    )
    critical, low, high = table
    excess = logs - critical @ shares
    variance = np.zeros(excess.shape[:-1])
    for knot, share in enumerate(shares):  # the knots' errors are independent
        most, fewest = (
            (excess > (moved - critical)[..., knot, None] * share).mean(axis=-1)
            for moved in (low, high)
        )
        variance += ((most - fewest) / 2) ** 2
    return (excess > 0).mean(axis=-1), variance


def _rows(
    tests: Tests, truth: Copula, n: int, n_samples: int, rates: Floats, variance: Floats | float
) -> pd.DataFrame:
    statistics, methods = np.meshgrid(tests.statistics, tests.methods, indexing="ij")
    # As if one more sample had gone each way, so that 0% and 100% do not claim to be exact.
    tempered = (n_samples * rates + 1) / (n_samples + 2)
    errors = np.sqrt(tempered * (1 - tempered) / n_samples + variance)
    return pd.DataFrame(
        {
            "n": n,
            "measure": "size" if truth.model == tests.null else "power",
            "tau": truth.tau,
            "null_family": tests.null.family,
            "true_family": truth.family,
            "statistic": statistics.ravel(),
            "estimator": methods.ravel(),
            "rejection_percent": (100 * rates.T.ravel()).round(10),
            "error": 100 * errors.T.ravel(),
        }
    )
