"""Tawn's copula with u and v exchanged: C = v^(1 - psi) Gumbel(u, v^psi)."""

import numpy as np

from kcopula_core.families.family import NonExchangeableFamily, Tails
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import Shape
from kcopula_core.families.tawn_x import FAMILY as TAWN_X
from kcopula_core.types import Floats


class TawnY(NonExchangeableFamily):
    label = "Tawn-y"
    theta_range = TAWN_X.theta_range
    tau_range = TAWN_X.tau_range
    independent_theta = TAWN_X.independent_theta
    other_parameters = TAWN_X.other_parameters
    nested = TAWN_X.nested

    def cdf(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        return TAWN_X.cdf(v, u, theta, psi)

    def below_above(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        return TAWN_X.above_below(v, u, theta, psi)

    def above_below(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        return TAWN_X.below_above(v, u, theta, psi)

    def survival(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        return TAWN_X.survival(v, u, theta, psi)

    def log_pdf(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        return TAWN_X.log_pdf(v, u, theta, psi)

    def conditional(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Level:
        return TAWN_X.conditional_given_y(v, u, theta, psi)

    def conditional_given_y(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Level:
        return TAWN_X.conditional(v, u, theta, psi)

    def conditional_inverse(self, u: Level, p: Level, theta: Floats, psi: Floats) -> Level:
        return TAWN_X.inverse_given_y(u, p, theta, psi)

    def inverse_given_y(self, v: Level, p: Level, theta: Floats, psi: Floats) -> Level:
        return TAWN_X.conditional_inverse(v, p, theta, psi)

    def draw_scores(
        self, theta: Floats, shape: Shape, generator: np.random.Generator, psi: Floats
    ) -> tuple[Floats, Floats]:
        y, x = TAWN_X.draw_scores(theta, shape, generator, psi)
        return x, y

    def tau(self, theta: Floats, psi: Floats) -> Floats:
        return TAWN_X.tau(theta, psi)

    def tails(self, theta: float, psi: float) -> Tails:
        return TAWN_X.tails(theta, psi)


FAMILY = TawnY()
