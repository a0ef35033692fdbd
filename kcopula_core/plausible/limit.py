"""How far a family's own likelihood may fall before its parameters are ruled out."""

import numpy as np
from scipy.special import chdtri

from kcopula_core.families import Model
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.fitting.peaks import peaks_above
from kcopula_core.samples.batch import draw_batch
from kcopula_core.samples.reweighting import CONFIDENCE
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats

# The textbook 3.84 is too little, since the likelihood is of ranks and the family is chosen.
# This gap was set by simulation. docs/answers.md has the coverage that it gives.
PLAUSIBLE_AIC = 6

_RESAMPLES = 40
_MOST_PAIRS = 400  # in a resample, since the drop hardly changes with n


def own_limit(model: Model, vector: Floats, n: int) -> float:
    """How far above its least value the AIC of the leading family may rise.

    By Wilks's theorem, drop = 2 (log-likelihood at the peak - that at the truth) is chi-square,
    with a degree of freedom for each of the k parameters. With ranks it is a multiple of that,
    above all for a copula with a sharp ridge. So samples from the fit measure the multiple:

        limit = max(PLAUSIBLE_AIC, mean(drop) / k * the chi-square's 95% point)
    """
    blocks = TieBlocks.untied(min(n, _MOST_PAIRS))
    batch = draw_batch(model, vector, blocks, blocks, _RESAMPLES, np.random.default_rng(0))
    likelihood = Likelihood(batch)
    at_truth = likelihood(model, np.tile(vector, (_RESAMPLES, 1)), likelihood.rows)
    drops = 2 * (peaks_above(model, likelihood, vector).heights - at_truth)
    multiple = np.mean(drops[np.isfinite(drops)]) / vector.size
    return float(np.fmax(PLAUSIBLE_AIC, multiple * chdtri(vector.size, 1 - CONFIDENCE)))
