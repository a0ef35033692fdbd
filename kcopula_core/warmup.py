"""Compile the inner loops, or load them from Numba's cache, before anyone waits for them."""

import numpy as np

from kcopula_core.families import FAMILIES
from kcopula_core.fitting.fitter import fit_copula
from kcopula_core.kernel.distances import distances
from kcopula_core.kernel.engine.exact import MAX_EXACT_PAIRS
from kcopula_core.kernel.estimate import kernel_copula
from kcopula_core.samples.simulation import simulate
from kcopula_core.series.reading import read_pair
from kcopula_core.testing.bootstrap import goodness_of_fit


def warm_up() -> None:
    """Take each path once. The loops take their weight by number, so one estimator serves all."""
    read_pair(b"x,y\n1,2\n4,3\n2,7\n9,5")
    large = simulate("frank", 0.5, 4 * MAX_EXACT_PAIRS, rng=1)
    fit_copula(np.round(large[:20], 1), "bb1")
    for family in FAMILIES:  # which also tabulates the taus that have no closed form
        fit_copula(np.round(large[:20], 1), family, fit="likelihood")
    for data in (large[:20], np.round(large[:20], 1), large):
        fit = fit_copula(data, "independence")
        distances(kernel_copula(data, "se"), fit)
        kernel_copula(data, "lls", margins="kernel").survival([0.1, 0.9], 0.5)
        kernel_copula(data, "e").cdf(*large[:20].T)
        goodness_of_fit(data, "frank", fit="tau-b", n_resamples=1, rng=1)
