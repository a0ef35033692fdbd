"""The copulas that callers hold, and the checks of their arguments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.families.flipped import FLIPS, Flipped
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import open_uniforms
from kcopula_core.families.parameter import Parameter
from kcopula_core.families.registry import FAMILIES, known_parameters
from kcopula_core.support import checks
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Seed

_LARGEST_THETA = 1e300
_MOST_PAIRS = 50_000_000
_MOST_HALVINGS = 12
_VARIABLES = ("x", "y")

Given = float | str | None  # for a parameter beyond theta: a number, "fit", or None for its default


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
            theta = _check_theta(self, theta)
            return Copula(self, theta, float(self.taus([theta])))
        tau = _check_tau(self, tau)
        return Copula(self, _check_theta(self, float(self.theta_from_tau(tau))), tau)


@dataclass(frozen=True, repr=False)
class Copula:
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

    def cdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(U <= u, V <= v).

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1. They broadcast.

        Returns
        -------
        float or ndarray
            The probabilities.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> kc.copula("clayton", theta=2).cdf(0.3, [0.2, 0.7]).round(4)
        array([0.1688, 0.2869])
        """
        return self.model.corner_probability(*_check_levels(u, v), self.vector, upper=False)[()]

    def survival(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(U > u, V > v), with its digits intact where 1 - u - v + C would cancel.

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1. They broadcast.

        Returns
        -------
        float or ndarray
            The probabilities.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> print(f"{kc.copula('clayton', theta=2).survival(0.999999, 0.999999):.3g}")
        3e-12
        """
        return self.model.corner_probability(*_check_levels(u, v), self.vector, upper=True)[()]

    @np.errstate(over="ignore", under="ignore")
    def pdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The density.

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1. They broadcast.

        Returns
        -------
        float or ndarray
            The densities.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> kc.copula("clayton", theta=2).pdf(0.3, [0.2, 0.7]).round(4)
        array([1.9013, 0.6293])
        """
        x, y = _check_levels(u, v)
        return np.exp(self.model.log_pdf(x.inside(), y.inside(), self.vector))

    def conditional(self, u: ArrayLike, v: ArrayLike, *, given: str = "x") -> Floats:
        """The cdf of one variable, given the other.

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1. They broadcast.
        given : {"x", "y"}
            "x" gives P(V <= v | U = u), which is dC/du. "y" gives P(U <= u | V = v), or dC/dv.

        Returns
        -------
        float or ndarray
            The probabilities.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> c = kc.copula("clayton", theta=2)
        >>> print(c.conditional(0.3, 0.7).round(4), c.conditional(0.3, 0.7, given="y").round(4))
        0.8743 0.0688
        """
        checks.check_choice(given, _VARIABLES, "variable")
        return self.model.conditional(*_check_levels(u, v), self.vector, given)[()]

    def conditional_inverse(self, u: ArrayLike, p: ArrayLike, *, given: str = "x") -> Floats:
        """The quantile of one variable, given the other: the inverse of `conditional`.

        Parameters
        ----------
        u : array_like
            The level of the given variable, from 0 to 1. With given="y", this is v.
        p : array_like
            Probabilities from 0 to 1, which broadcast with `u`.
        given : {"x", "y"}
            The variable that is given.

        Returns
        -------
        float or ndarray
            The other variable's level, at which `conditional` equals p.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> print(kc.copula("clayton", theta=2).conditional_inverse(0.3, 0.8743).round(3))
        0.7
        """
        step = 1 if checks.check_choice(given, _VARIABLES, "variable") == "x" else -1
        x, y = _check_levels(u, p, "p")[::step]
        return self.model.conditional(x, y, self.vector, given, inverse=True)[()]

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """Random pairs. With a fixed seed, they move smoothly as the parameters change.

        Parameters
        ----------
        n : int
            The number of pairs, at most 50,000,000.
        rng : int, Generator or None
            The seed.

        Returns
        -------
        ndarray
            The levels u and v, in the shape (n, 2).

        Examples
        --------
        >>> import kcopula_core as kc
        >>> kc.copula("clayton", theta=2).sample(2, rng=1).round(3)
        array([[0.512, 0.94 ],
               [0.144, 0.606]])
        """
        n = checks.check_count(n, "The number of pairs", high=_MOST_PAIRS)
        pairs = open_uniforms((n, 2), checks.check_seed(rng))
        v = self.conditional_inverse(pairs[:, 0], pairs[:, 1])
        pairs[:, 1] = np.clip(v, np.finfo(float).tiny, np.nextafter(1, 0))
        return pairs

    def __repr__(self) -> str:
        limit = ", at its limit" if self.at_limit else ""
        names = "theta", *(each.name for each in self.model.free), "tau"
        values = (f"{n} {x:.6g}" for n, x in zip(names, [*self.vector, self.tau], strict=True))
        return f"<Copula {self.label}: {', '.join(values)}{limit}>"


def copula(
    family: str,
    *,
    tau: float | None = None,
    theta: float | None = None,
    flip: str | None = None,
    df: float | None = None,
    **parameters: float | None,
) -> Copula:
    """The copula of a family with the given Kendall's tau, or with the given theta.

    Parameters
    ----------
    family : str
        The family's key, such as "clayton".
    tau, theta : float, optional
        Exactly one of them. Tau is that of the flipped copula, and theta of the unflipped one.
    flip : {"x", "y", "both"}, optional
        The variables to replace by one minus themselves.
    df : float, optional
        Student's degrees of freedom, 4 by default.
    **parameters : float
        The `delta` of BB1 or BB7, or Tawn's `psi`. Each has a usual value by default, or one
        nearer to a simpler family if the usual one cannot reach tau.

    Returns
    -------
    Copula
        The copula.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> kc.copula("clayton", tau=-0.5, flip="x")
    <Copula Clayton (x flipped): theta 2, tau -0.5>
    """
    model = copula_model(family, flip, df=df, **parameters)
    none_given = all(value is None for value in (df, *parameters.values()))
    if tau is not None and len(model.held) == 1 and none_given:
        model = _reaching(model, checks.check_number(tau, "Kendall's tau", -1, 1))
    return model.at(theta=theta, tau=tau)


def _reaching(model: Model, tau: float) -> Model:
    """The model if it reaches tau. Otherwise its second parameter moves until it does.

    Each move is half the way to the value at which a nested family has the same theta.
    """
    [value] = model.held_values.values()
    for end in (each.vector[1] for each in model.formulas.nested if each.vector[1] is not None):
        for left in *(0.5 ** np.arange(_MOST_HALVINGS)).tolist(), 0:
            moved = replace(model, held=(end + left * (value - end),))
            if moved.reach[0] <= tau <= moved.reach[1]:
                return moved
    return model


def copula_model(family: str, flip: str | None = None, **parameters: float | None) -> Model:
    """A checked model in which only theta is free. The rest have the given or the usual values."""
    given = _check_shape(family, flip, parameters)
    return Model(
        family, flip, tuple(_check_value(family, each, value) for each, value in given.items())
    )


def model_to_fit(
    family: str, flip: str | None = None, fit: str = "tau", **parameters: Given
) -> Model:
    """A checked model in which theta is free, and so is each parameter that `fit` must choose."""
    held: list[float | None] = []
    for each, value in _check_shape(family, flip, parameters).items():
        value = each.default_in(fit) if value is None else value
        is_free = isinstance(value, str) and checks.check_choice(value, ["fit"], each.label.lower())
        held.append(None if is_free else _check_value(family, each, value))
    if held.count(None) > 1:
        raise InputError("A fit chooses theta and one more parameter. Give numbers for the rest.")
    return Model(family, flip, tuple(held))


def own_parameters(family: str, parameters: Mapping[str, Given]) -> dict[str, Given]:
    """Those that this family has. A name that no family has is refused."""
    for name in parameters.keys() - known_parameters():
        raise InputError(
            f"Unknown argument {name!r}. Check its spelling against this function's arguments, and "
            f"the families' parameters: {', '.join(known_parameters())}."
        )
    return {each.name: parameters.get(each.name) for each in FAMILIES[family].other_parameters}


def check_copula(value: object) -> Copula:
    if not isinstance(value, Copula):
        raise InputError(
            f"A parametric copula is needed, not a {type(value).__name__}. "
            "Give the result of fit_copula or copula."
        )
    return value


def _check_shape(
    family: str, flip: str | None, parameters: Mapping[str, Given]
) -> dict[Parameter, Given]:
    """What was given for each of the family's parameters beyond theta."""
    formulas = FAMILIES[checks.check_choice(family, FAMILIES, "family")]
    if flip is not None:
        checks.check_choice(flip, FLIPS, "flip")
    own = own_parameters(family, parameters)
    for name, value in parameters.items():
        if name not in own and value is not None:
            label = known_parameters()[name].label.lower()
            raise InputError(f"The {formulas.label} family has no {label}. Give none.")
    return {each: own[each.name] for each in formulas.other_parameters}


def _check_value(family: str, parameter: Parameter, value: object) -> float:
    what = f"The value for {FAMILIES[family].label}'s {parameter.label.lower()}"
    return checks.check_number(parameter.usual if value is None else value, what, *parameter.bounds)


def _check_tau(model: Model, value: object) -> float:
    tau = checks.check_number(value, "Kendall's tau", -1, 1)
    low, high = model.reach
    if abs(tau) == 1:
        raise InputError(f"Kendall's tau is {tau:g}, perfect order. Give a tau nearer to 0.")
    if not low <= tau <= high:
        remedy = "choose another family"
        if model.formulas.tau_range[0] <= model.sign * tau <= model.formulas.tau_range[1]:
            remedy = f"change {' or '.join(each.name for each in model.held_values)}"
        elif model.formulas.offers_flips:
            remedy = "set the flip to x or y" if tau < 0 else "use no flip, or flip both"
        reach = f"from {low:.4g} to {high:.4g}" if low < high else f"of {low:g}"
        raise InputError(
            f"{model.label} cannot reach Kendall's tau {tau:g}. Give a tau {reach}, or {remedy}."
        )
    return tau


def _check_theta(model: Model, value: object) -> float:
    formulas = model.formulas
    theta = checks.check_number(value, "Theta", -_LARGEST_THETA, _LARGEST_THETA)
    checks.check_number(theta, f"{formulas.label}'s theta", *formulas.theta_range)
    for end, tau in zip(formulas.theta_range, formulas.tau_range, strict=True):
        if theta == end and abs(tau) == 1:
            raise InputError(
                f"{formulas.label}'s theta is {theta:g}, perfect order, which has no density. "
                "Give a weaker dependence."
            )
    return theta


def _check_levels(u: ArrayLike, v: ArrayLike, second_name: str = "v") -> tuple[Level, Level]:
    first, second = checks.check_points(u, v, second_name)
    return Level.of(first), Level.of(second)
