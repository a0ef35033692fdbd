"""The Student copula, for any real number of degrees of freedom from 1."""

import math

import numpy as np
from scipy.special import poch, stdtr, stdtrit

from kcopula_core.families.elliptical import Elliptical, residual, residual_spread
from kcopula_core.families.family import Tails
from kcopula_core.families.level import Level
from kcopula_core.families.parameter import Parameter
from kcopula_core.types import Floats

_MIN_LEVEL = 1e-100  # further out, squared scores overflow and SciPy's quantile fails


class Student(Elliptical):
    label = "Student"
    other_parameters = (
        Parameter("df", "Degrees of freedom", (1, math.inf), (1, 100), usual=4, held=True),
    )
    df: float

    def __init__(self, df: float) -> None:
        self.df = df

    def with_df(self, df: float) -> "Student":
        return Student(df)

    def score(self, level: Level) -> Floats:
        return _quantile(level, self.df)

    def log_outside(self, radius_squared: Floats) -> Floats:
        return -self.df / 2 * np.log1p(radius_squared * (1 / self.df))

    def radius_squared(self, log_outside: Floats) -> Floats:
        return self.df * np.expm1(-2 / self.df * log_outside)

    def log_pdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        df, (x, y) = self.df, self.scores(u, v)
        constant = math.log(df / 2 / poch(df / 2, 0.5) ** 2) - np.log(residual_spread(theta))
        joint = np.log1p((x**2 + residual(x, y, theta) ** 2) / df)
        margins = np.log1p(x**2 / df) + np.log1p(y**2 / df)
        return constant - (df + 2) / 2 * joint + (df + 1) / 2 * margins

    def conditional(self, u: Level, v: Level, theta: Floats) -> Level:
        x, y = self.scores(u, v)
        return _level(residual(x, y, theta) / self._spread_given(x), self.df + 1)

    def conditional_inverse(self, u: Level, p: Level, theta: Floats) -> Level:
        x = self.score(u)
        noise = residual_spread(theta) * self._spread_given(x) * _quantile(p, self.df + 1)
        return _level(theta * x + noise, self.df)

    def tails(self, theta: float) -> Tails:
        def coefficient(rho: float) -> float:
            return float(2 * stdtr(self.df + 1, -math.sqrt((self.df + 1) * (1 - rho) / (1 + rho))))

        return Tails(coefficient(theta), coefficient(theta), coefficient(-theta))

    def _spread_given(self, x: Floats) -> Floats:
        return np.sqrt((self.df + x**2) / (self.df + 1))


def _quantile(level: Level, df: float) -> Floats:
    tail = np.maximum(np.minimum(level.p, level.q), _MIN_LEVEL)
    return np.copysign(stdtrit(df, tail), level.p - level.q)


def _level(score: Floats, df: float) -> Level:
    return Level.of(stdtr(df, -np.abs(score))).flipped_where(score > 0)


FAMILY = Student(df=4.0)
