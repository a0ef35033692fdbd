"""Samples from a known copula, with a choice of marginals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from kcopula_core.families import copula
from kcopula_core.support.checks import check_choice
from kcopula_core.types import Floats, Seed

MARGINAL_QUANTILES: dict[str, Callable[[Floats], Floats]] = {
    "uniform": lambda u: u,
    "normal": ndtri,
    "exponential": lambda u: -np.log1p(-u),
}
SIMULATED_MARGINS = tuple(MARGINAL_QUANTILES)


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
    """A sample from a known copula. One seed gives the same ranks whatever the marginals.

    Parameters
    ----------
    family : str
        The family's key, such as "clayton".
    tau : float
        Kendall's tau of the flipped copula.
    n : int
        The number of pairs.
    rng : int, Generator or None
        The seed.
    margins : {"uniform", "normal", "exponential"}
        The marginal distribution of both variables.
    flip : {"x", "y", "both"}, optional
        The variables to replace by one minus themselves.
    df : float, optional
        Student's degrees of freedom, 4 by default.
    **parameters : float
        The `delta` of BB1 or BB7, or Tawn's `psi`, as in `copula`.

    Returns
    -------
    ndarray
        The pairs, in the shape (n, 2).

    Examples
    --------
    >>> import kcopula_core as kc
    >>> kc.simulate("clayton", 0.5, 2, rng=1, margins="normal").round(3)
    array([[ 0.03 ,  1.556],
           [-1.062,  0.269]])
    """
    quantile = MARGINAL_QUANTILES[check_choice(margins, MARGINAL_QUANTILES, "margins")]
    return quantile(copula(family, tau=tau, flip=flip, df=df, **parameters).sample(n, rng))
