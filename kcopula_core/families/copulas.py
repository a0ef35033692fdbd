"""The copulas that callers hold, and the checks of their arguments."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.families.flipped import FLIPS, Flipped
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import open_uniforms
from kcopula_core.families.registry import FAMILIES
from kcopula_core.support.checks import (
    check_choice,
    check_count,
    check_number,
    check_points,
    check_seed,
)
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Seed

_LARGEST_THETA = 1e300
_MOST_PAIRS = 50_000_000


@dataclass(frozen=True)
class Model(Flipped):
    """A family with its flip and degrees of freedom, and theta left open."""

    def fit_tau(self, tau: float) -> "Copula":
        """The copula with this tau, or else the one at the nearest end of `tau_range`."""
        low, high = self.tau_range
        nearest = self.at(tau=min(max(tau, low), high))
        return replace(nearest, at_limit=bool(low < high and nearest.tau != tau))

    def at(self, *, theta: float | None = None, tau: float | None = None) -> "Copula":
        if theta is None and tau is None and not FAMILIES[self.family].n_parameters:
            tau = 0.0
        if (theta is None) == (tau is None):
            raise InputError("A copula is set by tau or by theta. Give exactly one of them.")
        if tau is None:
            theta = _check_theta(self, theta)
            return Copula(self, theta, float(self.tau_from_theta(theta)))
        tau = _check_tau(self, tau)
        return Copula(self, _check_theta(self, float(self.theta_from_tau(tau))), tau)


@dataclass(frozen=True, repr=False)
class Copula:
    """One parametric copula. `tau` is that of the flipped copula, `theta` of the unflipped one.

    `at_limit` marks a fit that stopped at the end of the family's range. The arguments of the
    methods are numbers or arrays from 0 to 1, and broadcast.
    """

    model: Model
    theta: float
    tau: float
    at_limit: bool = False

    @property
    def family(self) -> str:
        return self.model.family

    @property
    def flip(self) -> str | None:
        return self.model.flip

    @property
    def df(self) -> float | None:
        return self.model.df

    @property
    def parameters(self) -> dict[str, float]:
        others = {} if self.df is None else {"df": self.df}
        return {"theta": self.theta, **others} if FAMILIES[self.family].n_parameters else {}

    @property
    def label(self) -> str:
        return self.model.label

    @property
    def tail_dependence(self) -> tuple[float, float]:
        """The coefficients of lower and of upper tail dependence."""
        return self.model.tail_dependence(self.theta)

    def cdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(U <= u, V <= v)."""
        return self.model.corner_probability(*_check_levels(u, v), self.theta, upper=False)[()]

    def survival(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(U > u, V > v), with its digits intact where 1 - u - v + C would cancel."""
        return self.model.corner_probability(*_check_levels(u, v), self.theta, upper=True)[()]

    @np.errstate(over="ignore", under="ignore")
    def pdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The density."""
        x, y = _check_levels(u, v)
        return np.exp(self.model.log_pdf(x.inside(), y.inside(), self.theta))

    def conditional(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(V <= v | U = u), which is dC/du."""
        return self.model.conditional(*_check_levels(u, v), self.theta)[()]

    def conditional_inverse(self, u: ArrayLike, p: ArrayLike) -> Floats:
        """The v at which `conditional(u, v)` equals p."""
        return self.model.conditional_inverse(*_check_levels(u, p, "p"), self.theta)[()]

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """An (n, 2) array. With a fixed seed, the points move smoothly as theta changes."""
        n = check_count(n, "The number of pairs", high=_MOST_PAIRS)
        pairs = open_uniforms((n, 2), check_seed(rng))
        v = self.conditional_inverse(pairs[:, 0], pairs[:, 1])
        pairs[:, 1] = np.clip(v, np.finfo(float).tiny, np.nextafter(1, 0))
        return pairs

    def __repr__(self) -> str:
        limit = ", at its limit" if self.at_limit else ""
        return f"<Copula {self.label}: theta {self.theta:.6g}, tau {self.tau:.6g}{limit}>"


def copula(
    family: str,
    *,
    tau: float | None = None,
    theta: float | None = None,
    flip: str | None = None,
    **parameters: float | None,
) -> Copula:
    """The copula of a family with the given Kendall's tau, or with the given theta.

    `flip` is "x", "y" or "both": the variables to replace by one minus themselves. `df` is
    Student's degrees of freedom, 4 by default.
    """
    return copula_model(family, flip, **parameters).at(theta=theta, tau=tau)


def copula_model(family: str, flip: str | None = None, **parameters: float | None) -> Model:
    """A checked `Model`."""
    for name in parameters:
        check_choice(name, ["df"], "parameter")
    df = parameters.get("df")
    default = FAMILIES[check_choice(family, FAMILIES, "family")]
    if flip is not None:
        check_choice(flip, FLIPS, "flip")
    if df is not None:
        df = check_number(df, "The number of degrees of freedom", low=1)
    return Model(family, flip, default.df if df is None else default.with_df(df).df)


def check_copula(value: object) -> Copula:
    if not isinstance(value, Copula):
        raise InputError(
            f"A parametric copula is needed, not a {type(value).__name__}. "
            "Give the result of fit_copula or copula."
        )
    return value


def _check_tau(model: Model, value: object) -> float:
    tau = check_number(value, "Kendall's tau", -1, 1)
    low, high = model.reach
    if abs(tau) == 1:
        raise InputError(f"Kendall's tau is {tau:g}, perfect order. Give a tau nearer to 0.")
    if not low <= tau <= high:
        remedy = "choose another family"
        if FAMILIES[model.family].offers_flips:
            remedy = "set the flip to x or y" if tau < 0 else "use no flip, or flip both"
        reach = f"from {low:.4g} to {high:.4g}" if low < high else f"of {low:g}"
        raise InputError(
            f"{model.label} cannot reach Kendall's tau {tau:g}. Give a tau {reach}, or {remedy}."
        )
    return tau


def _check_theta(model: Model, value: object) -> float:
    formulas = FAMILIES[model.family]
    theta = check_number(value, "Theta", -_LARGEST_THETA, _LARGEST_THETA)
    check_number(theta, f"{formulas.label}'s theta", *formulas.theta_range)
    for end, tau in zip(formulas.theta_range, formulas.tau_range, strict=True):
        if theta == end and abs(tau) == 1:
            raise InputError(
                f"{formulas.label}'s theta is {theta:g}, perfect order, which has no density. "
                "Give a weaker dependence."
            )
    return theta


def _check_levels(u: ArrayLike, v: ArrayLike, second_name: str = "v") -> tuple[Level, Level]:
    first, second = check_points(u, v, second_name)
    return Level.of(first), Level.of(second)
