"""Densities from the probabilities of small squares, which any estimate has, smooth or not."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from kcopula_core.kernel.estimate import KernelCopula
from kcopula_core.kernel.tll.copula import AnyCopula, check_any_copula
from kcopula_core.support.checks import check_choice, check_count
from kcopula_core.types import Floats

AXES = {"uniform": "uniform", "normal": "normal scores"}

_LARGEST_SCORE = 3.0
_MOST_CELLS = 500
_ROUNDING = 1e-13
_MASS_UNDER_CAP = 0.9


@dataclass(frozen=True, eq=False)
class CellDensity:
    """A density on square cells. The result of `cell_density`.

    Attributes
    ----------
    edges : ndarray
        The cells' edges, which both axes share.
    density : ndarray
        Each cell's probability over its area. The first index is u.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> cells = kc.diagnostics.cell_density(kc.copula("independence"), n_cells=2)
    >>> cells.centres.tolist(), cells.density.tolist()
    ([0.25, 0.75], [[1.0, 1.0], [1.0, 1.0]])
    """

    edges: Floats
    density: Floats

    @property
    def centres(self) -> Floats:
        """The cells' centres, on either axis."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def n_negative(self) -> int:
        """Cells of negative probability, which show that an estimate is not a copula."""
        return int(np.count_nonzero(self.density < 0))

    @property
    def cap(self) -> float:
        """A top for a colour scale that ignores spikes: cells up to it hold 90% of the mass."""
        positive = self.density[self.density > 0]
        return float(
            np.quantile(positive, _MASS_UNDER_CAP, weights=positive, method="inverted_cdf")
        )


def cell_density(
    source: AnyCopula | KernelCopula, axes: str = "uniform", n_cells: int = 25
) -> CellDensity:
    """The density of a copula or an estimate, averaged over square cells.

    Parameters
    ----------
    source : Copula, EstimatedCopula or KernelCopula
        Whose density to take.
    axes : {"uniform", "normal"}
        The unit square, or normal scores from -3 to 3.
    n_cells : int
        The number of cells along each axis, from 2 to 500.

    Returns
    -------
    CellDensity
        The cells' edges and densities.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> cells = kc.diagnostics.cell_density(kc.copula("clayton", theta=1), n_cells=2)
    >>> cells.density.round(3).tolist()  # C(1/2, 1/2) is 1/3, on an area of 1/4
    [[1.333, 0.667], [0.667, 1.333]]
    """
    n_edges = check_count(n_cells, "The number of cells", 2, _MOST_CELLS) + 1
    if check_choice(axes, AXES, "axes") == "uniform":
        edges = levels = np.arange(n_edges) / n_cells
    else:
        edges = np.linspace(-_LARGEST_SCORE, _LARGEST_SCORE, n_edges)
        levels = ndtr(edges)
    if isinstance(source, KernelCopula):
        cdf = source.cdf_grid(levels, levels)
    else:
        cdf = check_any_copula(source).cdf(levels[:, None], levels)
    return density_between(edges, cdf)


def density_between(edges: Floats, cdf: Floats) -> CellDensity:
    """The density in the cells whose corners have this cdf."""
    masses = np.diff(np.diff(cdf, axis=0), axis=1)
    masses[np.abs(masses) < _ROUNDING] = 0
    return CellDensity(edges, masses / (edges[1] - edges[0]) ** 2)
