"""Marginals: the distribution of one variable in its own units.

The copula is always fitted to ranks. A marginal only translates between levels and values.
"""

from kcopula_core.marginals.empirical import Empirical
from kcopula_core.marginals.marginal import Marginal

MARGINALS: dict[str, type[Marginal]] = {"empirical": Empirical}
