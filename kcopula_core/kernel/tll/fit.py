"""One sample's copula density at the nodes, for any bandwidth."""

import numpy as np

from kcopula_core.kernel.tll.counts import Counts
from kcopula_core.kernel.tll.local_fit import local_masses
from kcopula_core.kernel.tll.nodes import Nodes, mixed
from kcopula_core.kernel.tll.scaling import with_margins
from kcopula_core.types import Floats

WIDEST = 10.0  # a kernel that gives all but the normal copula
INDEPENDENT_SHARE = 1e-6  # mixed in, so that the density is positive far from the data
NARROWING_ROUNDS, FINAL_ROUNDS = 14, 4


def fit(rough: Counts, fine: Counts, h: float) -> tuple[Floats, Floats]:
    """The sample's masses at the fine nodes, and the copula density that they give.

    Ties are spread evenly, and then in proportion to each fit in turn. A narrow kernel would move
    them too slowly, so the first rounds narrow it from the widest down to h.
    """
    density = independence(fine.nodes)
    if fine.has_wide_ties:
        if rough.has_wide_ties:
            narrowing = np.geomspace(WIDEST, h, NARROWING_ROUNDS)
            density = _at_nodes(refit(rough, narrowing), rough.nodes, fine.nodes)
        density = refit(fine, np.full(FINAL_ROUNDS, h), density)
    masses = fine.spread(density)
    return masses, _density_of(masses, fine.nodes, h)


def refit(counts: Counts, bandwidths: Floats, density: Floats | None = None) -> Floats:
    """The density after a round at each bandwidth: spread the ties by the last fit, and fit."""
    density = independence(counts.nodes) if density is None else density
    for h in bandwidths:
        density = _density_of(counts.spread(density), counts.nodes, h)
    return density


def independence(nodes: Nodes) -> Floats:
    return np.ones((nodes.size, nodes.size))


def _density_of(masses: Floats, nodes: Nodes, h: float) -> Floats:
    # Dividing f by the two normal densities only scales rows and columns, as the next step does.
    areas = np.outer(nodes.areas, nodes.areas)
    fitted = local_masses(masses, nodes, h) + INDEPENDENT_SHARE * areas
    return with_margins(fitted, nodes.areas) / areas


def _at_nodes(density: Floats, own: Nodes, other: Nodes) -> Floats:
    return mixed(density, own.hats(other.levels[:, None]), own.hats(other.levels))
