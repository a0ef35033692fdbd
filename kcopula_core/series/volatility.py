"""A step from returns to the standardised residuals of GARCH(1,1).

Each column's returns r follow

    r[t] = mu + sigma[t] z[t],  where z is Student's t with variance 1
    sigma[t + 1]^2 = omega + alpha (r[t] - mu)^2 + beta sigma[t]^2

The new pair holds the residuals z. Its `volatility` has sigma, and the forecast sigma[n + 1].
"""

import threading
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from kcopula_core.series.cautions import BEYOND_STEPS
from kcopula_core.series.origins import Volatility
from kcopula_core.series.pair import Pair, with_remedy
from kcopula_core.series.persistence import LIKE_PRICES, neighbour_correlation
from kcopula_core.series.record import rows_in_order
from kcopula_core.series.returns import name_before_changes
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, listing, quoted
from kcopula_core.support.python_source import python_step
from kcopula_core.support.runs import runs
from kcopula_core.types import Floats

FEWEST_RETURNS = 100
_MOST_EQUAL = 0.5  # of the returns; with more, the fit follows the days without trade
_LONGEST_RUN = 20  # of equal returns, as in a halt of trading, over which volatility collapses
_WIDEST_RESIDUALS = 3  # their standard deviation, which should be near 1
_SECOND_START = (0.0, 0.05, 0.05, 0.9, 6.0)  # mean, omega, alpha, beta and df, after rescaling
_SHORTFALL = 1.0  # how far a good fit's log-likelihood may lie below that of constant volatility

# Python's warning filters belong to the whole process, and both we and `arch` change them.
_fitting = threading.Lock()


class NotReturnsError(InputError):
    """The filter was given prices or other levels."""


@dataclass(frozen=True)
class _Fit:
    mean: float
    history: Floats
    forecast: float
    parameters: dict[str, float]


def filter_volatility(pair: Pair) -> Pair:
    """Divide returns by their volatility, so that calm and wild periods count alike.

    Each column gets a constant mean and GARCH(1,1) with Student errors, from the package `arch`.

    Parameters
    ----------
    pair : Pair
        At least 100 returns. Rows without dates are taken to run oldest first.

    Returns
    -------
    Pair
        The standardised residuals, oldest first. Its `volatility` has each column's `mean`, and
        its `forecast` of the next step's standard deviation.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> returns = kc.Pair.of(kc.simulate("normal", 0.4, 500, rng=1, margins="normal") / 100, "AB")
    >>> filtered = kc.filter_volatility(returns)
    >>> filtered.names, filtered.volatility.forecast.round(2).tolist()
    (('filtered A', 'filtered B'), [0.01, 0.01])
    """
    values, times, ordering = rows_in_order(pair)
    if len(values) < FEWEST_RETURNS:
        raise InputError(
            "The record is too short for a volatility model: it has "
            f"{counted(len(values), 'row')}, and at least {FEWEST_RETURNS} are needed. "
            "Use a longer one, or the returns as they are."
        )
    columns = list(zip(values.T, pair.names, strict=True))
    for column, name in columns:
        _check_returns(column, name)
    fits = [_fit(column, name) for column, name in columns]
    volatility = Volatility(
        f"{len(values):,} filtered returns of {listing(map(name_before_changes, pair.names))}",
        mean=np.array([fit.mean for fit in fits]),
        forecast=np.array([fit.forecast for fit in fits]),
        history=np.column_stack([fit.history for fit in fits]),
        parameters=tuple(fit.parameters for fit in fits),
    )
    notes = [
        *ordering,
        *(["The rows have no dates, so they were taken to run oldest first."] * (times is None)),
        "The values are the standardised residuals of GARCH(1,1) with Student errors: each return, "
        "less its mean, over its volatility at that time.",
        *map(_describe, fits, pair.names),
    ]
    residuals = (values - volatility.mean) / volatility.history
    filtered = pair.step(
        residuals,
        [f"filtered {name}" for name in pair.names],
        times=times,
        rate=pair.rate if len(values) == pair.n else None,
        notes=notes,
        python=python_step("kc.filter_volatility(data)", notes),
    )
    return replace(with_remedy(filtered, BEYOND_STEPS), volatility=volatility)


def why_not_returns(column: Floats) -> str | None:
    if column.min() >= 0 or column.max() <= 0:
        return f"it is never {'negative' if column.min() >= 0 else 'positive'}"
    if (correlation := neighbour_correlation(column)) > LIKE_PRICES:
        return f"each value has a correlation of {correlation:.2f} with the one before"
    return None


def _check_returns(column: Floats, name: str) -> None:
    if cause := why_not_returns(column):
        raise NotReturnsError(
            f"The volatility filter takes returns, but {quoted(name)} looks like prices or other "
            f"levels: {cause}. Use log returns or differences first."
        )
    if (share := np.mean(column == (middle := np.median(column)))) >= _MOST_EQUAL:
        raise InputError(
            f"GARCH(1,1) cannot be fitted to {quoted(name)}: {share:.0%} of its values are "
            f"{middle:g}. Use returns over a longer step, such as a week, or leave them unfiltered."
        )
    starts, lengths = runs(column)
    if lengths.max() > _LONGEST_RUN:
        start = starts[lengths.argmax()]
        raise InputError(
            f"GARCH(1,1) cannot be fitted to {quoted(name)}: it is {column[start]:g} in "
            f"{lengths.max():,} rows in a row, from row {start + 1:,} in order of time. If trading "
            "was halted or prices were filled in, remove those rows."
        )


def _fit(column: Floats, name: str) -> _Fit:
    """On raw daily returns the optimiser stalls, so it gets them with a typical size of 1."""
    centre = float(np.median(column))
    scale = float(stats.median_abs_deviation(column, scale="normal"))
    scaled = (column - centre) / scale
    with _fitting, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        from arch import arch_model  # it takes a second to import

        model = arch_model(scaled, mean="constant", vol="garch", dist="t", rescale=False)
        starts = None, np.array(_SECOND_START)
        tries = (model.fit(disp="off", show_warning=False, starting_values=s) for s in starts)
        found = next((result for result in tries if _has_converged(result, scaled)), None)
    if found is None:
        extreme = column[np.abs(scaled).argmax()]
        raise InputError(
            f"The GARCH(1,1) fit of {quoted(name)} failed. Look for a wrong value (the "
            f"most extreme is {extreme:,.6g}) or a long run of equal ones, or leave the returns "
            "unfiltered."
        )
    mu, omega, alpha, beta, df = map(float, found.params)
    sigma = np.asarray(found.conditional_volatility)
    forecast = float(np.sqrt(omega + alpha * (scaled[-1] - mu) ** 2 + beta * sigma[-1] ** 2))
    parameters = {"omega": omega * scale * scale, "alpha": alpha, "beta": beta, "df": df}
    return _Fit(centre + scale * mu, scale * sigma, scale * forecast, parameters)


def _has_converged(result: Any, scaled: Floats) -> bool:
    """The optimiser can report success far from the peak, and leave plausible residuals.

    GARCH includes constant volatility, so its peak is at least as likely as any such model. Three
    are tried: Student's laws whose median absolute deviation is that of the scaled returns.
    """
    constant = max(
        stats.t.logpdf(scaled, df, scale=stats.norm.ppf(0.75) / stats.t.ppf(0.75, df)).sum()
        for df in (2.1, 4, 10)
    )
    is_likely = result.loglikelihood >= constant - _SHORTFALL
    is_standard = np.std(result.std_resid) < _WIDEST_RESIDUALS
    return bool(result.convergence_flag == 0 and is_likely and is_standard)


def _describe(fit: _Fit, name: str) -> str:
    alpha, beta, df = (fit.parameters[key] for key in ("alpha", "beta", "df"))
    return (
        f"{quoted(name)} has a mean of {fit.mean:.4g}, and a volatility of {fit.forecast:.4g} at "
        f"the next step (alpha {alpha:.3f}, beta {beta:.3f}, {df:.3g} degrees of freedom)."
    )
