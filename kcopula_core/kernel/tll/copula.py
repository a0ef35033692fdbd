"""A copula whose density is bilinear between nodes. Every value is an exact integral of it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.families import Copula
from kcopula_core.families.numerics import open_uniforms
from kcopula_core.kernel.tll.nodes import Nodes, mixed
from kcopula_core.support import checks
from kcopula_core.support.caching import cached_property
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Integers, Seed

_MOST_PAIRS = 50_000_000
_PAIRS_AT_ONCE = 100_000
_VARIABLES = ("x", "y")


@dataclass(frozen=True, eq=False, repr=False)
class EstimatedCopula:
    """A true copula that assumes no family, as `kernel_copula(data, "tll").as_copula()` gives it.

    Its margins are uniform and its density is positive. Beyond the data's range it rests on the
    smoothing alone, and it has no tail dependence in the limit.

    Attributes
    ----------
    bandwidth : float
        The h that it was estimated with.
    label : str
        Its name for a reader.
    tau : float
        Its Kendall's tau.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> c = kc.kernel_copula(kc.simulate("clayton", 0.5, 200, rng=1), "tll").as_copula()
    >>> c.label, round(c.tau, 2)
    ('Kernel estimate (TLL)', 0.44)
    """

    bandwidth: float
    _nodes: Nodes = field(repr=False)
    _density: Floats = field(repr=False)  # a row for each node of u

    @property
    def label(self) -> str:
        return "Kernel estimate (TLL)"

    @cached_property
    def tau(self) -> float:
        # Tau is 4 P(U' < U, V' < V) - 1 for two independent pairs.
        below = self._nodes.chances_below
        return float(4 * np.vdot(self._masses, below @ self._masses @ below.T) - 1)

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
        >>> c = kc.kernel_copula(kc.simulate("clayton", 0.5, 200, rng=1), "tll").as_copula()
        >>> c.cdf(0.3, [0.2, 1]).round(2).tolist()
        [0.15, 0.3]
        """
        return self._corner(self._sums_below, *checks.check_points(u, v))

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
        >>> c = kc.kernel_copula(kc.simulate("clayton", 0.5, 200, rng=1), "tll").as_copula()
        >>> print(c.survival(0.9, 0.9).round(3))
        0.022
        """
        u, v = checks.check_points(u, v)
        return self._corner(self._sums_above, 1 - u, 1 - v)  # the nodes are symmetric about 1/2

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
        >>> c = kc.kernel_copula(kc.simulate("clayton", 0.5, 200, rng=1), "tll").as_copula()
        >>> c.pdf(0.3, [0.2, 0.7]).round(1).tolist()
        [1.7, 0.7]
        """
        return mixed(self._density, *map(self._nodes.hats, checks.check_points(u, v)))[()]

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
        >>> c = kc.kernel_copula(kc.simulate("clayton", 0.5, 200, rng=1), "tll").as_copula()
        >>> print(c.conditional(0.3, 0.7).round(2), c.conditional(0.3, 0.7, given="y").round(2))
        0.85 0.1
        """
        density = self._rows_given(given)
        known, other = checks.check_points(u, v)[:: 1 if given == "x" else -1]
        sums = np.pad(np.cumsum(density * self._nodes.areas, axis=1), ((0, 0), (1, 0)))
        chance = mixed(sums, self._nodes.hats(known), self._nodes.running(other))
        return np.where(other == 1, 1, np.minimum(chance, 1))[()]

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
        >>> c = kc.kernel_copula(kc.simulate("clayton", 0.5, 200, rng=1), "tll").as_copula()
        >>> print(c.conditional_inverse(0.3, c.conditional(0.3, 0.7)).round(6))
        0.7
        """
        density, nodes = self._rows_given(given), self._nodes
        u, p = np.broadcast_arrays(*checks.check_points(u, p, "p"))
        cells = (density[:, :-1] + density[:, 1:]) / 2 * nodes.widths
        at_nodes, hats = np.pad(np.cumsum(cells, axis=1), ((0, 0), (1, 0))), nodes.hats(u)

        def given_u(table: Floats, node: Integers) -> Floats:
            return mixed(table, hats, (node, [np.ones(())]))

        cell = np.zeros(p.shape, np.int64)
        for power in reversed(range(nodes.n_cells.bit_length())):  # bisection
            later = np.minimum(cell + 2**power, nodes.n_cells - 1)
            cell = np.where(given_u(at_nodes, later) <= p, later, cell)
        # Within the cell the density is a straight line, so the quantile solves a quadratic.
        start, end = given_u(density, cell), given_u(density, cell + 1)
        rest = (p - given_u(at_nodes, cell)) / nodes.widths[cell]
        part = 2 * rest / (start + np.sqrt(np.maximum(start**2 + 2 * (end - start) * rest, 0)))
        return np.where(p == 1, 1, nodes.levels[cell] + np.minimum(part, 1) * nodes.widths[cell])[
            ()
        ]

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """Random pairs. With a fixed seed, they move smoothly as the bandwidth changes.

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
        >>> c = kc.kernel_copula(kc.simulate("clayton", 0.5, 200, rng=1), "tll").as_copula()
        >>> c.sample(2, rng=1).round(2).tolist()
        [[0.51, 0.95], [0.14, 0.7]]
        """
        n = checks.check_count(n, "The number of pairs", high=_MOST_PAIRS)
        pairs = open_uniforms((n, 2), checks.check_seed(rng))
        for part in np.split(pairs, range(_PAIRS_AT_ONCE, n, _PAIRS_AT_ONCE)):
            v = self.conditional_inverse(part[:, 0], part[:, 1])
            part[:, 1] = np.clip(v, np.finfo(float).tiny, np.nextafter(1, 0))
        return pairs

    def __repr__(self) -> str:
        return f"<EstimatedCopula TLL: h {self.bandwidth:.3g}, tau {self.tau:.6g}>"

    @property
    def _masses(self) -> Floats:
        return self._density * np.outer(self._nodes.areas, self._nodes.areas)

    @cached_property
    def _sums_below(self) -> Floats:
        return _running_sums(self._masses)

    @cached_property
    def _sums_above(self) -> Floats:
        return _running_sums(self._masses[::-1, ::-1])

    def _corner(self, sums: Floats, u: Floats, v: Floats) -> Floats:
        chance = mixed(sums, self._nodes.running(u), self._nodes.running(v))
        most = np.minimum(u, v)  # which rounding must not pass, and the margins must meet
        return np.where(np.maximum(u, v) == 1, most, np.minimum(chance, most))[()]

    def _rows_given(self, given: str) -> Floats:
        is_x = checks.check_choice(given, _VARIABLES, "variable") == "x"
        return self._density if is_x else np.ascontiguousarray(self._density.T)


AnyCopula = Copula | EstimatedCopula


def check_any_copula(value: object) -> AnyCopula:
    if not isinstance(value, AnyCopula):
        raise InputError(
            f"A copula is needed, not a {type(value).__name__}. Give the result of fit_copula or "
            'copula, or of kernel_copula(data, "tll").as_copula().'
        )
    return value


def _running_sums(masses: Floats) -> Floats:
    return np.pad(masses.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
