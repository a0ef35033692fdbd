"""Checks of the arguments that the studies share."""

from collections.abc import Callable
from typing import Any, TypeVar

from kcopula_core.families import MAX_FITTED_TAU, Copula, copula
from kcopula_core.kernel.estimators import find_estimator
from kcopula_core.support.checks import check_count, listed
from kcopula_core.support.errors import InputError

Item = TypeVar("Item")

MIN_SIZE, MAX_SIZE = 10, 100_000
MAX_SAMPLES = 1_000_000


def true_copula(family: str, tau: float, flip: str | None, parameters: dict[str, Any]) -> Copula:
    truth = copula(family, tau=tau, flip=flip, **parameters)
    if abs(truth.tau) > MAX_FITTED_TAU:
        raise InputError(
            f"Kendall's tau is {tau:g}. For a study, give one within ±{MAX_FITTED_TAU:g}."
        )
    return truth


def check_size(n: object) -> int:
    return check_count(n, "The number of pairs", MIN_SIZE, MAX_SIZE)


def check_samples(n_samples: object) -> int:
    return check_count(n_samples, "The number of samples", 2, MAX_SAMPLES)


def check_rank_based(method: object) -> str:
    estimator = find_estimator(method)
    if not estimator.rank_based:
        raise InputError(
            f"{estimator.label} depends on the margins, and this study draws only ranks. "
            "Use its rank-based version, the estimator T."
        )
    return estimator.key


def one_or_more(values: Any, check: Callable[[Any], Item], what: str) -> tuple[Item, ...]:
    """A value or several as a tuple, each checked and none repeated."""
    checked = tuple(dict.fromkeys(map(check, listed(values))))
    if not checked:
        raise InputError(f"The list of {what} is empty. Give at least one.")
    return checked
