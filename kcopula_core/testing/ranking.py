"""Every family that can reach the data's tau, fitted, tested and sorted."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from numbers import Integral

import numpy as np
import pandas as pd

from kcopula_core.families import FAMILIES, MAX_FITTED_TAU, Model
from kcopula_core.families.building import Given, model_to_fit, offered_flips, own_parameters
from kcopula_core.fitting.fitter import FITS, fit_copula
from kcopula_core.kernel.estimators import Bandwidth
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.support.checks import check_callback, check_choice, draw_seed, listed
from kcopula_core.support.errors import InputError
from kcopula_core.testing.bootstrap import GoodnessOfFit, goodness_of_fit
from kcopula_core.testing.resampling import Bootstrap
from kcopula_core.testing.rows import Row, fit_row, ranking_table, with_test
from kcopula_core.types import Progress, Seed

Families = str | Sequence[str] | None

LIKELIHOOD = "likelihood"
_CHANCE_ERRORS = 3.0  # standard errors of tau within which independence is worth a test


def candidate_models(data: Data, families: Families = None, **parameters: Given) -> list[Model]:
    """Each family, under each flip that it offers, whose range holds the data's tau-b."""
    sample = rank_sample(data)
    return models_reaching(sample.tau, sample.n, families, parameters)


def models_reaching(
    tau: float, n: int, families: Families, parameters: Mapping[str, Given]
) -> list[Model]:
    """`candidate_models`, for data of which only this much is known."""
    tau = float(np.clip(tau, -MAX_FITTED_TAU, MAX_FITTED_TAU))
    chance = _CHANCE_ERRORS * math.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1)))
    models = []
    for model in every_model(families, "tau", parameters):
        slack = 0 if model.formulas.n_parameters else chance
        if model.tau_range[0] - slack <= tau <= model.tau_range[1] + slack:
            models.append(model)
    return models


def every_model(families: Families, fit: str, parameters: Mapping[str, Given]) -> list[Model]:
    """Each family, under each flip that it offers."""
    return [
        model_to_fit(key, flip, fit, **own_parameters(key, parameters))
        for key in _keys(families)
        for flip in offered_flips(key)
    ]


def _keys(families: Families) -> list[str]:
    if families is None:
        return [key for key, family in FAMILIES.items() if family.in_default_ranking]
    if isinstance(families, str) and families == "all":
        return list(FAMILIES)
    return list(dict.fromkeys(check_choice(key, FAMILIES, "family") for key in listed(families)))


def rank_families(
    data: Data,
    *,
    method: str = "lls",
    statistic: str = "cm",
    bandwidth: Bandwidth = "auto",
    fit: str = "tau",
    test_fit: str | None = None,
    families: Families = None,
    n_resamples: int = 999,
    rng: Seed = None,
    workers: int = 1,
    progress: Progress | None = None,
    on_row: Callable[[Row, GoodnessOfFit], object] | None = None,
    on_table: Callable[[pd.DataFrame], object] | None = None,
    **parameters: Given,
) -> pd.DataFrame:
    """Test every family and flip that can reach the data's tau. The lowest AIC comes first.

    Every row uses the same seed, so with a whole number as `rng` it repeats that family's own
    `goodness_of_fit`. The AIC counts the parameters that were fitted. It compares families fairly
    only at their peaks, with fit="likelihood".

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, in two columns.
    method : str
        The estimator, such as "lls" or "e".
    statistic : {"cm", "ks", "q", "combined"}
        As in `goodness_of_fit`.
    bandwidth : float, "auto" or "paper"
        The estimator's bandwidth, or the rule that chooses it.
    fit : {"tau", "tau-b", "mpl", "likelihood"}
        As in `fit_copula`.
    test_fit : str, optional
        The fit that the tests use, if not `fit`. That by "tau" gives the strongest test.
    families : "all" or list of str, optional
        The keys of the families to rank. By default, Student and those with no second parameter.
    n_resamples : int
        The number of resamples.
    rng : int, Generator or None
        The seed. One seed gives one result, whatever the number of workers.
    workers : int
        The number of threads.
    progress : callable, optional
        Called as `progress(done, total)` between batches. An exception from it cancels the work.
    on_row : callable, optional
        Called as `on_row(row, test)` as each family finishes.
    on_table : callable, optional
        Called with the table so far, as each family finishes. With fit="likelihood" it first gets
        all the fits, with None for their tests.
    **parameters : float or "fit"
        Parameters beyond theta, such as Student's `df`, as in `fit_copula`. Each goes to the
        families that have it.

    Returns
    -------
    DataFrame
        A row for each family and flip: family, flip, df, label, theta with its 95% interval
        theta_low and theta_high, tau, at_limit, log_likelihood, aic, tie_adjusted_aic, lower_tail,
        upper_tail, statistic, pvalue and rejected. Any other parameter has a column under its
        name, and its interval likewise if it was refitted. A family that lacks one has None.
        The intervals come from the tests, so they are absent under another `test_fit`.

        With fit="likelihood", the log-likelihood and AIC allow for ties, and there are also
        n_parameters, bic, aic_gap, akaike_weight and collapsed_to. That names the simpler family
        on which a fit has landed, which then takes its weight. The combined test adds its reason.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 150, rng=1)
    >>> table = kc.rank_families(data, families=["frank", "normal"], n_resamples=99, rng=1)
    >>> table[["label", "aic", "pvalue"]].round(2)
        label    aic  pvalue
    0  Normal -80.65    0.02
    1   Frank -78.79    0.01
    """
    for name, callback in ("progress", progress), ("on_row", on_row), ("on_table", on_table):
        check_callback(callback, name)
    sample, test_fit = rank_sample(data), check_choice(test_fit or fit, FITS, "fit")
    Bootstrap(sample, method, statistic, [bandwidth], n_resamples)  # refuse before any work
    models = _some_candidates(sample, families, parameters)
    seed = rng if isinstance(rng, Integral) else draw_seed(rng)
    rows: list[Row] = []
    waiting: list[Row] = []

    def overall_progress(done: int, total: int) -> None:
        if progress:
            progress(len(rows) * total + done, len(models) * total)

    fitted: Iterable[Row] = fit_rows(sample, families, fit, parameters)
    if fit == LIKELIHOOD:  # the fits settle the order, so they come first
        for row in fitted:
            waiting.append(row)
            overall_progress(0, n_resamples)
        fitted = waiting = sorted(waiting, key=lambda row: row["aic"])
        if on_table:
            on_table(ranking_table(waiting))
    for row in fitted:
        test = goodness_of_fit(
            sample,
            row["family"],
            method=method,
            statistic=statistic,
            bandwidth=bandwidth,
            fit=test_fit,
            flip=row["flip"],
            n_resamples=n_resamples,
            rng=seed,
            workers=workers,
            progress=overall_progress,
            **parameters_as_fitted(row["family"], fit, parameters),
        )
        rows.append(with_test(row, test, with_intervals=test_fit == fit))
        if on_row:
            on_row(rows[-1], test)
        if on_table:
            on_table(ranking_table(rows + waiting[len(rows) :]))
    return ranking_table(rows)


def fit_rows(
    sample: RankedSample, families: Families, fit: str, parameters: Mapping[str, Given]
) -> Iterator[Row]:
    """The ranking's rows without their tests, each fitted when it is asked for."""
    for model in _some_candidates(sample, families, parameters):
        own = own_parameters(model.family, parameters)
        copula = fit_copula(sample, model.family, fit=fit, flip=model.flip, **own)
        to_fit = model_to_fit(model.family, model.flip, fit, **own)
        yield fit_row(sample, to_fit, copula, at_peak=fit == LIKELIHOOD)


def parameters_as_fitted(
    family: str, fit: str, parameters: Mapping[str, Given]
) -> dict[str, Given]:
    """The family's own, with "fit" for each that this fit chooses. A test by tau then does too."""
    own = own_parameters(family, parameters)
    defaults = {each.name: each.default_in(fit) for each in FAMILIES[family].other_parameters}
    return {name: defaults[name] if value is None else value for name, value in own.items()}


def _some_candidates(
    sample: RankedSample, families: Families, parameters: Mapping[str, Given]
) -> list[Model]:
    if models := candidate_models(sample, families, **parameters):
        return models
    raise InputError(
        f"None of the families to rank can reach the data's Kendall's tau, {sample.tau:.3g}. "
        "List others, such as frank."
    )
