"""A copula whose density is bilinear between nodes. Every value is an exact integral of it."""

from dataclasses import dataclass, field

import numpy as np

from kcopula_core.families import Copula
from kcopula_core.families.distribution import Distribution
from kcopula_core.families.level import Level
from kcopula_core.kernel.tll.nodes import Nodes, mixed
from kcopula_core.support.caching import cached_property
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Integers


@dataclass(frozen=True, eq=False, repr=False)
class EstimatedCopula(Distribution):
    """A true copula that assumes no family, as `kernel_copula(data, "tll").as_copula()` gives it.

    Its margins are uniform and its density is positive. Beyond the data's range it rests on the
    smoothing alone, and it has no tail dependence in the limit. It has the methods of a `Copula`:
    `cdf`, `survival`, `pdf`, `conditional`, `conditional_inverse` and `sample`.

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
    >>> c.cdf(0.3, [0.2, 1]).round(2).tolist(), c.pdf(0.3, [0.2, 0.7]).round(1).tolist()
    ([0.15, 0.3], [1.7, 0.7])
    >>> c.sample(2, rng=1).round(2).tolist()
    [[0.51, 0.95], [0.14, 0.7]]
    """

    bandwidth: float
    _nodes: Nodes = field(repr=False)
    _density: Floats = field(repr=False)  # a row for each node of u

    _PAIRS_AT_ONCE = 100_000

    @property
    def label(self) -> str:
        return "Kernel estimate (TLL)"

    @cached_property
    def tau(self) -> float:
        # Tau is 4 P(U' < U, V' < V) - 1 for two independent pairs.
        below = self._nodes.chances_below
        return float(4 * np.vdot(self._masses, below @ self._masses @ below.T) - 1)

    def __repr__(self) -> str:
        return f"<EstimatedCopula TLL: h {self.bandwidth:.3g}, tau {self.tau:.6g}>"

    def _corner(self, u: Level, v: Level, upper: bool) -> Floats:
        # The nodes are symmetric about 1/2, so the upper corner is the lower one turned round.
        sums, x, y = (self._sums_above, 1 - u.p, 1 - v.p) if upper else (self._sums_below, u.p, v.p)
        chance = mixed(sums, self._nodes.running(x), self._nodes.running(y))
        most = np.minimum(x, y)  # which rounding must not pass, and the margins must meet
        return np.where(np.maximum(x, y) == 1, most, np.minimum(chance, most))

    def _pdf(self, u: Level, v: Level) -> Floats:
        return mixed(self._density, self._nodes.hats(u.p), self._nodes.hats(v.p))

    def _conditional(self, u: Level, v: Level, given: str) -> Floats:
        known, other = (u.p, v.p) if given == "x" else (v.p, u.p)
        masses = self._rows_given(given) * self._nodes.areas
        sums = np.pad(np.cumsum(masses, axis=1), ((0, 0), (1, 0)))
        chance = mixed(sums, self._nodes.hats(known), self._nodes.running(other))
        return np.where(other == 1, 1, np.minimum(chance, 1))

    def _conditional_inverse(self, known: Level, p: Level, given: str) -> Floats:
        density, nodes = self._rows_given(given), self._nodes
        u, chance = np.broadcast_arrays(known.p, p.p)
        cells = (density[:, :-1] + density[:, 1:]) / 2 * nodes.widths
        cdf_at_nodes, hats = np.pad(np.cumsum(cells, axis=1), ((0, 0), (1, 0))), nodes.hats(u)

        def given_u(table: Floats, node: Integers) -> Floats:
            return mixed(table, hats, (node, [np.ones(())]))

        cell = np.zeros(chance.shape, np.int64)
        for power in reversed(range(nodes.n_cells.bit_length())):  # bisection
            later = np.minimum(cell + 2**power, nodes.n_cells - 1)
            cell = np.where(given_u(cdf_at_nodes, later) <= chance, later, cell)
        # Within the cell the density is a straight line, so the quantile solves a quadratic.
        start, end = given_u(density, cell), given_u(density, cell + 1)
        rest = (chance - given_u(cdf_at_nodes, cell)) / nodes.widths[cell]
        part = 2 * rest / (start + np.sqrt(np.maximum(start**2 + 2 * (end - start) * rest, 0)))
        quantile = nodes.levels[cell] + np.minimum(part, 1) * nodes.widths[cell]
        return np.where(chance == 1, 1, quantile)

    @property
    def _masses(self) -> Floats:
        return self._density * np.outer(self._nodes.areas, self._nodes.areas)

    @cached_property
    def _sums_below(self) -> Floats:
        return _running_sums(self._masses)

    @cached_property
    def _sums_above(self) -> Floats:
        return _running_sums(self._masses[::-1, ::-1])

    def _rows_given(self, given: str) -> Floats:
        return self._density if given == "x" else np.ascontiguousarray(self._density.T)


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
