"""Every family that can reach the data's tau, tested and sorted."""

import math
from collections.abc import Callable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from kcopula_core.families import FAMILIES, FLIPS, MAX_FITTED_TAU, Copula, Model
from kcopula_core.families.copulas import Given, model_to_fit, own_parameters
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.kernel.estimators import Bandwidth
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.support.checks import check_callback, check_choice, draw_seed, listed
from kcopula_core.support.errors import InputError
from kcopula_core.testing.bootstrap import GoodnessOfFit, goodness_of_fit
from kcopula_core.types import Progress, Seed

Row = dict[str, Any]
Families = str | Sequence[str] | None

_CHANCE_ERRORS = 3.0  # standard errors of tau within which independence is worth a test


def candidate_models(data: Data, families: Families = None, **parameters: Given) -> list[Model]:
    """Each family, under each flip that it offers, whose range holds the data's tau-b."""
    sample = rank_sample(data)
    n, tau = sample.n, float(np.clip(sample.tau, -MAX_FITTED_TAU, MAX_FITTED_TAU))
    chance = _CHANCE_ERRORS * math.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1)))
    models = []
    for key in _keys(families):
        family = FAMILIES[key]
        slack = 0 if family.n_parameters else chance
        for flip in (None, *FLIPS) if family.offers_flips else (None,):
            model = model_to_fit(key, flip, **own_parameters(key, parameters))
            if model.tau_range[0] - slack <= tau <= model.tau_range[1] + slack:
                models.append(model)
    return models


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
    families: Families = None,
    n_resamples: int = 999,
    rng: Seed = None,
    workers: int = 1,
    progress: Progress | None = None,
    on_row: Callable[[Row, GoodnessOfFit], object] | None = None,
    **parameters: Given,
) -> pd.DataFrame:
    """Test every family and flip that can reach the data's tau. The lowest AIC comes first.

    Every row uses the same seed, so with a whole number as `rng` it repeats that family's own
    `goodness_of_fit`. The AIC counts the parameters that were fitted.

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, in two columns.
    method : str
        The estimator, such as "lls" or "e".
    statistic : {"cm", "ks", "q"}
        The distance between the estimate and the fitted copula.
    bandwidth : float, "auto" or "paper"
        The estimator's bandwidth, or the rule that chooses it.
    fit : {"tau", "tau-b", "mpl"}
        By Kendall's tau corrected for ties, by tau-b uncorrected as in R, or by maximum
        pseudo-likelihood.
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
    check_callback(progress, "progress")
    check_callback(on_row, "on_row")
    sample = rank_sample(data)
    models = candidate_models(sample, families, **parameters)
    if not models:
        raise InputError(
            f"None of the families to rank can reach the data's Kendall's tau, {sample.tau:.3g}. "
            "List others, such as frank."
        )
    seed = rng if isinstance(rng, Integral) else draw_seed(rng)
    rows: list[Row] = []

    def overall_progress(done: int, total: int) -> None:
        if progress:
            progress(len(rows) * total + done, len(models) * total)

    for model in models:
        test = goodness_of_fit(
            sample,
            model.family,
            method=method,
            statistic=statistic,
            bandwidth=bandwidth,
            fit=fit,
            flip=model.flip,
            n_resamples=n_resamples,
            rng=seed,
            workers=workers,
            progress=overall_progress,
            **own_parameters(model.family, parameters),
        )
        rows.append(_row(sample, test, model.formulas.n_parameters - len(model.held_values)))
        if on_row:
            on_row(rows[-1], test)
    return ranking_table(rows)


def ranking_table(rows: Sequence[Row]) -> pd.DataFrame:
    """The table of one or more rows."""
    rows = sorted(rows, key=lambda row: row["aic"])
    table = pd.DataFrame(rows)
    for column in table.columns[table.isna().any()]:
        # pandas turns None into NaN, which `copula` and JSON refuse.
        table[column] = pd.Series([row.get(column) for row in rows], dtype=object)
    return table


def fitted_copula(row: Mapping[str, Any] | pd.Series) -> Copula:
    """The copula that a row of the ranking describes."""
    names = [each.name for each in FAMILIES[row["family"]].other_parameters]
    refitted = [name for name in names if row.get(f"{name}_low") is not None]
    given = {name: "fit" if name in refitted else row[name] for name in names}
    model = model_to_fit(row["family"], row["flip"], **given)
    return model.member([row[name] for name in ("theta", *refitted)])


def _row(sample: RankedSample, test: GoodnessOfFit, n_parameters: int) -> Row:
    fitted = test.copula
    likelihood = Likelihood(sample.batch).of(fitted)
    censored = Likelihood(sample.batch, censored=True).of(fitted) if sample.has_ties else likelihood
    estimates = dict(fitted.parameters, theta=fitted.theta)
    for name in test.resampled_parameters:
        estimates[f"{name}_low"], estimates[f"{name}_high"] = test.interval(name)
    lower_tail, upper_tail = fitted.tail_dependence
    return {
        "family": fitted.family,
        "flip": fitted.flip,
        "df": fitted.df,
        "label": fitted.label,
        **estimates,
        "tau": fitted.tau,
        "at_limit": fitted.at_limit,
        "log_likelihood": likelihood,
        "aic": 2 * n_parameters - 2 * likelihood,
        "tie_adjusted_aic": 2 * n_parameters - 2 * censored,
        "lower_tail": lower_tail,
        "upper_tail": upper_tail,
        "statistic": test.statistic,
        "pvalue": test.pvalue,
        "rejected": test.rejected,
    }
