"""Parametric copula families. A family's own file holds its formulas only.

family        what a family must define; `registry` lists them
flipped       flips, held parameters and the edges of the square, once for every family
copulas       the `Model` that is fitted, and the `Copula` that callers hold
distribution  the public functions of a copula, which TLL's estimate shares
building      a model or a copula from a caller's arguments; `ranges` checks tau and theta
level         probabilities that keep their digits near 0 and near 1
"""

from kcopula_core.families.building import copula, copula_model
from kcopula_core.families.copulas import Copula, Model, check_copula
from kcopula_core.families.family import MAX_FITTED_TAU
from kcopula_core.families.flipped import FLIPS
from kcopula_core.families.registry import FAMILIES, known_parameters
