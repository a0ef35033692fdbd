"""Kernel estimation of bivariate copulas, and goodness-of-fit tests.

The names in `__all__` are the public interface. Every module below is free to change.
"""

from kcopula_core import diagnostics
from kcopula_core.analysis import Analysis, analyse
from kcopula_core.families import Copula, copula
from kcopula_core.fitting.fitter import fit_copula
from kcopula_core.kernel.distances import Distances, distances
from kcopula_core.kernel.estimate import KernelCopula, kernel_copula
from kcopula_core.kernel.tll.copula import EstimatedCopula
from kcopula_core.marginals import Marginal, fit_marginal
from kcopula_core.risk import joint_risk, return_periods, scenarios
from kcopula_core.samples.simulation import simulate
from kcopula_core.samples.weather import simulate_record
from kcopula_core.series.annual import annual_maxima
from kcopula_core.series.pair import Pair
from kcopula_core.series.peaks import peaks_over_threshold
from kcopula_core.series.reading import read_pair
from kcopula_core.series.volatility import filter_volatility
from kcopula_core.studies import (
    bias_and_variance,
    corner_bias,
    estimation_errors,
    mean_error,
    rejection_rates,
)
from kcopula_core.support.errors import InputError
from kcopula_core.tables import read_table
from kcopula_core.testing.bootstrap import GoodnessOfFit, goodness_of_fit
from kcopula_core.testing.ranking import rank_families
from kcopula_core.version import __version__

__all__ = [
    "Analysis",
    "Copula",
    "Distances",
    "EstimatedCopula",
    "GoodnessOfFit",
    "InputError",
    "KernelCopula",
    "Marginal",
    "Pair",
    "__version__",
    "analyse",
    "annual_maxima",
    "bias_and_variance",
    "copula",
    "corner_bias",
    "diagnostics",
    "distances",
    "estimation_errors",
    "filter_volatility",
    "fit_copula",
    "fit_marginal",
    "goodness_of_fit",
    "joint_risk",
    "kernel_copula",
    "mean_error",
    "peaks_over_threshold",
    "rank_families",
    "read_pair",
    "read_table",
    "rejection_rates",
    "return_periods",
    "scenarios",
    "simulate",
    "simulate_record",
]
