"""Tawn's copula, C = u^(1 - psi) Gumbel(u^psi, v), with no more formulas than a family needs."""

import math

import numpy as np

from kcopula_core.families.family import NonExchangeableFamily, Tails
from kcopula_core.families.gumbel import FAMILY as GUMBEL
from kcopula_core.families.level import Level
from kcopula_core.families.parameter import Parameter
from kcopula_core.types import Floats


class Tawn(NonExchangeableFamily):
    label = "Tawn"
    theta_range = (1.0, math.inf)
    tau_range = (0.0, 1.0)
    other_parameters = (Parameter("psi", "Psi", (0.001, 1), fitted_range=(0.05, 1), usual=0.8),)

    def cdf(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        return _power(u, 1 - psi).p * GUMBEL.cdf(_power(u, psi), v, theta)

    def conditional(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Level:
        w = _power(u, psi)
        tied = GUMBEL.conditional(w, v, theta)
        below, above = GUMBEL.cdf(w, v, theta) / w.p, GUMBEL.below_above(w, v, theta) / w.p
        return Level((1 - psi) * below + psi * tied.p, (1 - psi) * above + psi * tied.q)

    def conditional_given_y(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Level:
        return Level.from_log((1 - psi) * u.log + GUMBEL.conditional(v, _power(u, psi), theta).log)

    def log_pdf(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        w = _power(u, psi)
        loose = np.log1p(-psi) + GUMBEL.conditional(v, w, theta).log - w.log
        return np.logaddexp(loose, np.log(psi) + GUMBEL.log_pdf(w, v, theta))

    def tails(self, theta: float, psi: float) -> Tails:
        return Tails(upper=1 + psi - (1 + psi**theta) ** (1 / theta))


def _power(u: Level, exponent: Floats) -> Level:
    return Level.from_log(exponent * u.log)


FAMILY = Tawn()
