"""Views of where a fitted copula misses the data."""

from kcopula_core.diagnostics.band import slice_band
from kcopula_core.diagnostics.density import CellDensity, cell_density
from kcopula_core.diagnostics.rank_plots import ChiPlot, chi_plot, k_plot
from kcopula_core.diagnostics.tails import joint_extremes, tail_concentration

__all__ = [
    "CellDensity",
    "ChiPlot",
    "cell_density",
    "chi_plot",
    "joint_extremes",
    "k_plot",
    "slice_band",
    "tail_concentration",
]
