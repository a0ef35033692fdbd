"""The fit by tau of a model with a second parameter: the likeliest vector that matches tau."""

import numpy as np

from kcopula_core.families import Model
from kcopula_core.fitting.climb import climb
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.fitting.peaks import GAIN, SURVEYED_PAIRS
from kcopula_core.fitting.tau_surface import TauSurface
from kcopula_core.types import Floats, Integers, Mask

TAU_SLACK = 1e-4  # a fit that misses tau by more is at its limit

_FIRST_TRIES = np.linspace(0, 1, 6) ** 2  # as shares of a curve, whose far end is seldom likely
_PENALTY = 1e3  # in log-likelihood, for each pair and each unit of tau that is missed
_ROUNDING = 1e-8


def fit_along_tau(model: Model, surface: TauSurface, likelihood: Likelihood) -> tuple[Floats, Mask]:
    """Each sample's vector, and whether its tau is beyond the family's range."""
    batch, rows = likelihood.batch, likelihood.rows
    first, last = surface.ends(batch.taus)

    def on_curves(shares: Floats, rows: Integers) -> tuple[Floats, Floats]:
        along = first[rows] + shares.ravel() * (last - first)[rows]
        return surface.on_curves(batch.taus[rows], along)

    def heights(shares: Floats, rows: Integers, likelihood: Likelihood = likelihood) -> Floats:
        vectors, misses = on_curves(shares, rows)
        # A curve can leave the box on its way. The penalty leads the search back.
        penalty = _PENALTY * batch.x.n * np.maximum(misses - _ROUNDING, 0)
        return np.fmax(likelihood(model, vectors, rows) - penalty, -np.inf)

    tries = np.tile(_FIRST_TRIES, rows.size), rows.repeat(_FIRST_TRIES.size)
    found = heights(*tries, likelihood.rough(SURVEYED_PAIRS)).reshape(rows.size, -1)
    starts = _FIRST_TRIES[found.argmax(axis=1), None]
    shares, _ = climb(heights, starts, np.zeros(1), np.ones(1), GAIN, radius=0.2)
    vectors, misses = on_curves(shares, rows)
    return vectors, misses > TAU_SLACK
