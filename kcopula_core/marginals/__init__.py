"""Marginals: the distribution of one variable in its own units.

The copula is always fitted to ranks. A marginal only translates between levels and values.

laws         the parametric distributions
fitted_law   one of them with its parameters, and their redraws
spliced      a distribution in pieces: laws, heaps and observed values
rank_levels  where the ranks lie, which is what a redraw changes
heaps        zeros and capped values
marginal     the class that callers hold, of which `empirical` is the simplest kind
fitting      `fit_marginal`, which chooses the pieces
"""

from kcopula_core.marginals.empirical import EMPIRICAL, Empirical
from kcopula_core.marginals.fitting import AUTO, MARGINALS, fit_marginal
from kcopula_core.marginals.marginal import Marginal
