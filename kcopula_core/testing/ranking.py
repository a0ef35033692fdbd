"""Every family that can reach the data's tau, tested and sorted."""

import math
from collections.abc import Callable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from kcopula_core.families import (
    FAMILIES,
    FLIPS,
    MAX_FITTED_TAU,
    Copula,
    Model,
    copula,
    copula_model,
)
from kcopula_core.fitting.likelihood import (
    censored_log_likelihood,
    likelihood_levels,
    log_likelihood,
)
from kcopula_core.kernel.estimators import Bandwidth
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.support.checks import check_callback, check_choice, draw_seed, listed
from kcopula_core.testing.bootstrap import GoodnessOfFit, goodness_of_fit
from kcopula_core.types import Progress, Seed

Row = dict[str, Any]

_CHANCE_ERRORS = 3.0  # standard errors of tau within which independence is worth a test


def candidate_models(data: Data, families: str | Sequence[str] | None = None) -> list[Model]:
    """Each family, under each flip that it offers, whose range holds the data's tau-b."""
    sample = rank_sample(data)
    n, tau = sample.n, float(np.clip(sample.tau, -MAX_FITTED_TAU, MAX_FITTED_TAU))
    chance = _CHANCE_ERRORS * math.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1)))
    models = []
    for key in _keys(families):
        family = FAMILIES[key]
        slack = 0 if family.n_parameters else chance
        for flip in (None, *FLIPS) if family.offers_flips else (None,):
            model = copula_model(key, flip)
            if model.tau_range[0] - slack <= tau <= model.tau_range[1] + slack:
                models.append(model)
    return models


def _keys(families: str | Sequence[str] | None) -> list[str]:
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
    families: str | Sequence[str] | None = None,
    n_resamples: int = 999,
    rng: Seed = None,
    workers: int = 1,
    progress: Progress | None = None,
    on_row: Callable[[Row, GoodnessOfFit], object] | None = None,
    **parameters: float | str | None,
) -> pd.DataFrame:
    """Test every family and flip that can reach the data's tau. The lowest AIC comes first.

    The options are those of `goodness_of_fit`, with `df` for Student alone. Every row uses the
    same seed, so with a whole number as `rng` it repeats that family's own test.
    `on_row(row, test)` is called as each family finishes.
    """
    for name in parameters:
        check_choice(name, ["df"], "parameter")
    df = parameters.get("df")
    if isinstance(df, str):
        check_choice(df, ["fit"], "degrees of freedom")
    else:
        copula_model("student", df=df)  # refuse it now, not after the other families' tests
    check_callback(progress, "progress")
    check_callback(on_row, "on_row")
    sample = rank_sample(data)
    models = candidate_models(sample, families)
    seed = rng if isinstance(rng, Integral) else draw_seed(rng)
    rows: list[Row] = []

    def overall_progress(done: int, total: int) -> None:
        if progress:
            progress(len(rows) * total + done, len(models) * total)

    for model in models:
        own_df = df if FAMILIES[model.family].has_df else None
        test = goodness_of_fit(
            sample,
            model.family,
            method=method,
            statistic=statistic,
            bandwidth=bandwidth,
            fit=fit,
            flip=model.flip,
            df=own_df,
            n_resamples=n_resamples,
            rng=seed,
            workers=workers,
            progress=overall_progress,
        )
        rows.append(_row(sample, test, df_was_fitted=own_df == "fit"))
        if on_row:
            on_row(rows[-1], test)
    return ranking_table(rows)


def ranking_table(rows: Sequence[Row]) -> pd.DataFrame:
    """The table of one or more rows."""
    rows = sorted(rows, key=lambda row: row["aic"])
    table = pd.DataFrame(rows)
    for column in "flip", "df":  # pandas would turn None into NaN, which `copula` refuses
        table[column] = pd.Series([row[column] for row in rows], dtype=object)
    return table


def fitted_copula(row: Mapping[str, Any] | pd.Series) -> Copula:
    """The copula that a row of the ranking describes."""
    return copula(row["family"], theta=row["theta"], flip=row["flip"], df=row["df"])


def _row(sample: RankedSample, test: GoodnessOfFit, df_was_fitted: bool) -> Row:
    fitted = test.copula
    likelihood = log_likelihood(fitted, *likelihood_levels(sample.batch))
    censored = censored_log_likelihood(fitted, sample) if sample.has_ties else likelihood
    n_parameters = FAMILIES[fitted.family].n_parameters + df_was_fitted
    theta_low, theta_high = test.theta_interval()
    lower_tail, upper_tail = fitted.tail_dependence
    return {
        "family": fitted.family,
        "flip": fitted.flip,
        "df": fitted.df,
        "label": fitted.label,
        "theta": fitted.theta,
        "theta_low": theta_low,
        "theta_high": theta_high,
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
