"""The distribution of one variable, as callers hold it."""

from collections.abc import Callable
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from kcopula_core.families.level import Level
from kcopula_core.marginals.spliced import Spliced
from kcopula_core.support.caching import cached_property
from kcopula_core.support.checks import as_floats, check_probabilities
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats

_POOR_PVALUE = 0.02
_SURPRISING = 0.002  # as the chance that a record reaches as far out as this one


@dataclass(frozen=True, eq=False, repr=False)
class Marginal:
    """The distribution of one variable, as `fit_marginal` gives it. Methods are named as in SciPy.

    Attributes
    ----------
    key, label : str
        Its kind, such as "gev", and that kind's name for a reader.
    parameters : dict of str to float
        By name. A GEV's or a Pareto tail's `shape` is positive where the tail is heavy.
    values : ndarray
        The observations, in ascending order.
    notes : tuple of str
        What was done to respect the data, as with zeros.
    warnings : tuple of str
        What could make it mislead: a poor fit, or values that look capped.
    is_poor : bool
        Whether the data stray from it by more than chance explains.
    name, spliced, cautions, fit_again
        For the library's own use.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> marginal = kc.fit_marginal([31, 24, 45, 28, 39, 52, 33, 27, 36, 70], "gumbel")
    >>> {name: round(value, 1) for name, value in marginal.parameters.items()}
    {'location': 32.0, 'scale': 11.2}
    """

    key: str
    label: str
    spliced: Spliced
    name: str = "The column"
    parameters: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    fit_again: Callable[[ArrayLike], "Marginal"] | None = None

    @property
    def values(self) -> Floats:
        return self.spliced.values

    @cached_property
    def is_poor(self) -> bool:
        laws = [piece.law for piece in self.spliced.pieces if piece.law]
        return any(
            one.record_chance < _SURPRISING or one.misfit_pvalue() <= _POOR_PVALUE for one in laws
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        poor = (
            f"{self.label} is a poor fit to {self.name}: the data stray from it by more than "
            "chance explains, and the interval does not allow for that. Try another marginal."
        )
        return (*self.cautions, poor) if self.is_poor else self.cautions

    def cdf(self, x: ArrayLike) -> Floats:
        """The chance of x or less.

        Parameters
        ----------
        x : array_like
            Values in the data's units.

        Returns
        -------
        float or ndarray
            Their levels.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> print(kc.fit_marginal(range(11), "normal").cdf(5))
        0.5
        """
        return _each(lambda x: self.spliced.level_of(x).p, _check_values(x))

    def sf(self, x: ArrayLike) -> Floats:
        """The chance of more than x, with its digits intact far out in the tail.

        Parameters
        ----------
        x : array_like
            Values in the data's units.

        Returns
        -------
        float or ndarray
            The chances.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> print(f"{kc.fit_marginal(range(11), 'normal').sf(40):.2g}")
        9e-29
        """
        return _each(lambda x: self.spliced.level_of(x).q, _check_values(x))

    def ppf(self, level: ArrayLike) -> Floats:
        """The value at each level. The empirical marginal gives NaN beyond the data.

        Parameters
        ----------
        level : array_like
            Probabilities from 0 to 1.

        Returns
        -------
        float or ndarray
            The quantiles.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> kc.fit_marginal(range(11), "normal").ppf([0.5, 0.99]).round(2).tolist()
        [5.0, 12.36]
        """
        levels = check_probabilities(level, "The level")
        return _each(lambda p: self.spliced.value_at(Level.of(p)), levels)

    def pdf(self, x: ArrayLike) -> Floats:
        """The density. A heap of equal values has a chance of its own, and no density.

        Parameters
        ----------
        x : array_like
            Values in the data's units.

        Returns
        -------
        float or ndarray
            The densities.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> print(kc.fit_marginal(range(11), "normal").pdf(5).round(4))
        0.1262
        """
        return _each(self.spliced.density, _check_values(x))

    def refit(self, values: ArrayLike) -> "Marginal":
        """The same kind of marginal for other values.

        Parameters
        ----------
        values : array_like
            Such as those of a resample.

        Returns
        -------
        Marginal
            Their fit.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> kc.fit_marginal(range(11), "normal").refit(range(21)).parameters["mean"]
        10.0
        """
        assert self.fit_again
        return self.fit_again(values)

    def __repr__(self) -> str:
        parameters = ", ".join(f"{name} {value:.6g}" for name, value in self.parameters.items())
        return f"<Marginal {self.label}{': ' * bool(parameters)}{parameters}>"


def is_beyond_record(marginal: Marginal, value: float) -> bool:
    return not marginal.values[0] <= value <= marginal.values[-1]


def is_out_of_reach(marginal: Marginal, level: float) -> bool:
    """Whether the level lies past the observations, at an end where the marginal has no law."""
    upper, n = level > 0.5, marginal.values.size
    is_past = min(level, 1 - level) * (n + 1) < 1 - 1e-7
    end = marginal.spliced.end(upper)
    is_floor_of_zeros = not upper and end.low == 0
    return is_past and end.law is None and not is_floor_of_zeros


def _check_values(x: ArrayLike) -> Floats:
    try:
        return as_floats(x)
    except ValueError:
        raise InputError("The values are not numeric. Give numbers in the data's units.") from None


def _each(function: Callable[[Floats], Floats], points: Floats) -> Floats:
    return function(points.ravel()).reshape(points.shape)[()]
