"""A parametric copula as callers hold it, and the model that it is a member of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcopula_core.families.distribution import Distribution
from kcopula_core.families.flipped import Flipped
from kcopula_core.families.level import Level
from kcopula_core.families.ranges import check_tau, check_theta
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats


@dataclass(frozen=True)
class Model(Flipped):
    """A family with its flip and its held parameters: what a fit chooses a member of."""

    def holding(self, values: Sequence[float]) -> "Model":
        """The same model with its free parameters, theta aside, held at these values."""
        given = iter(values)
        return replace(self, held=tuple(next(given) if x is None else x for x in self.held))

    def member(self, vector: Sequence[float], at_limit: bool = False) -> "Copula":
        theta, *others = vector
        held = self.holding(others).at(theta=theta)
        return Copula(self, held.theta, held.tau, at_limit, tuple(others))

    def fit_tau(self, tau: float) -> "Copula":
        """The copula with this tau, or else the one at the nearest end of `tau_range`."""
        low, high = self.tau_range
        nearest = self.at(tau=min(max(tau, low), high))
        return replace(nearest, at_limit=bool(low < high and nearest.tau != tau))

    def at(self, *, theta: float | None = None, tau: float | None = None) -> "Copula":
        if theta is None and tau is None and not self.formulas.n_parameters:
            tau = 0.0
        if (theta is None) == (tau is None):
            raise InputError("A copula is set by tau or by theta. Give exactly one of them.")
        if tau is None:
            theta = check_theta(self, theta)
            return Copula(self, theta, float(self.taus([theta])))
        tau = check_tau(self, tau)
        return Copula(self, check_theta(self, float(self.theta_from_tau(tau))), tau)


@dataclass(frozen=True, repr=False)
class Copula(Distribution):
    """One parametric copula, as `copula` and `fit_copula` return it.

    Attributes
    ----------
    family : str
        The family's key, such as "clayton".
    flip : {"x", "y", "both"} or None
        The variables that are replaced by one minus themselves.
    label : str
        Its name for a reader, such as "Student (4 df)".
    theta : float
        The first parameter, which is that of the unflipped copula.
    tau : float
        Kendall's tau of the flipped copula.
    parameters : dict of str to float
        Every parameter by name, theta first.
    df : float or None
        Student's degrees of freedom, and None in other families.
    tail_dependence : tuple of float
        The coefficients of lower and of upper tail dependence.
    at_limit : bool
        Whether a fit stopped at the end of the family's range.
    model, free_values, vector
        For the library's own use: the family with its flip and held parameters, the values of
        its free parameters beyond theta, and theta followed by those.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> c = kc.copula("student", theta=0.5, df=7)
    >>> c.label, c.parameters, round(c.tau, 4)
    ('Student (7 df)', {'theta': 0.5, 'df': 7.0}, 0.3333)
    """

    model: Model
    theta: float
    tau: float
    at_limit: bool = False
    free_values: tuple[float, ...] = ()

    @property
    def vector(self) -> Floats:
        return np.array([self.theta, *self.free_values])

    @property
    def family(self) -> str:
        return self.model.family

    @property
    def flip(self) -> str | None:
        return self.model.flip

    @property
    def df(self) -> float | None:
        return self.parameters.get("df")

    @property
    def parameters(self) -> dict[str, float]:
        held = self.model.holding(self.free_values).held_values
        others = {each.name: value for each, value in held.items()}
        return {"theta": self.theta, **others} if self.model.formulas.n_parameters else {}

    @property
    def label(self) -> str:
        return self.model.label

    @property
    def tail_dependence(self) -> tuple[float, float]:
        return self.model.tail_dependence(self.vector)

    def __repr__(self) -> str:
        limit = ", at its limit" if self.at_limit else ""
        names = "theta", *(each.name for each in self.model.free), "tau"
        values = (f"{n} {x:.6g}" for n, x in zip(names, [*self.vector, self.tau], strict=True))
        return f"<Copula {self.label}: {', '.join(values)}{limit}>"

    def _corner(self, u: Level, v: Level, upper: bool) -> Floats:
        return self.model.corner_probability(u, v, self.vector, upper=upper)

    @np.errstate(over="ignore", under="ignore")
    def _pdf(self, u: Level, v: Level) -> Floats:
        return np.exp(self.model.log_pdf(u.inside(), v.inside(), self.vector))

    def _conditional(self, u: Level, v: Level, given: str) -> Floats:
        return self.model.conditional(u, v, self.vector, given)

    def _conditional_inverse(self, known: Level, p: Level, given: str) -> Floats:
        u, v = (known, p) if given == "x" else (p, known)
        return self.model.conditional(u, v, self.vector, given, inverse=True)


def check_copula(value: object) -> Copula:
    if not isinstance(value, Copula):
        raise InputError(
            f"A parametric copula is needed, not a {type(value).__name__}. "
            "Give the result of fit_copula or copula."
        )
    return value
