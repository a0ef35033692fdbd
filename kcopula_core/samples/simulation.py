"""Samples from a known copula, with a choice of margins."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from kcopula_core.families import copula
from kcopula_core.support.checks import check_choice
from kcopula_core.types import Floats, Seed

_QUANTILES: dict[str, Callable[[Floats], Floats]] = {
    "uniform": lambda u: u,
    "normal": ndtri,
    "exponential": lambda u: -np.log1p(-u),
}
SIMULATED_MARGINS = tuple(_QUANTILES)


class PaperModel(NamedTuple):
    family: str
    tau: float
    n: int


PAPER_MODELS = {
    "Model 1": PaperModel("frank", 0.25, 150),
    "Model 2": PaperModel("clayton", 0.75, 150),
}


def simulate(
    family: str,
    tau: float,
    n: int,
    rng: Seed = None,
    margins: str = "uniform",
    flip: str | None = None,
    df: float | None = None,
    **parameters: float | None,
) -> Floats:
    """An (n, 2) sample. One seed gives the same ranks whatever the margins."""
    quantile = _QUANTILES[check_choice(margins, _QUANTILES, "margins")]
    return quantile(copula(family, tau=tau, flip=flip, df=df, **parameters).sample(n, rng))
