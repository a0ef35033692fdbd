"""Parametric copula families.

A family's file holds its formulas only. `flipped` adds flips, held parameters and the edges of the
square, and `copulas` adds the argument checks.
"""

from kcopula_core.families.copulas import Copula, Model, check_copula, copula, copula_model
from kcopula_core.families.family import MAX_FITTED_TAU
from kcopula_core.families.flipped import FLIPS
from kcopula_core.families.registry import FAMILIES, known_parameters
