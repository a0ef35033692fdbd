"""The Student copula, for any real number of degrees of freedom from 1."""

import math

import numpy as np
from scipy.special import poch, stdtr, stdtrit

from kcopula_core.families.elliptical import Elliptical, residual, residual_spread
from kcopula_core.families.family import Nested, Tails
from kcopula_core.families.level import Level
from kcopula_core.families.normal import FAMILY as NORMAL
from kcopula_core.families.parameter import AS_INFINITE, RECIPROCAL, Parameter
from kcopula_core.families.student_scores import LARGEST_SCORE, tabulated_scores
from kcopula_core.types import Floats

_MIN_LEVEL = 1e-100  # further out, squared scores overflow and SciPy's quantile fails
_DF = Parameter(
    "df",
    "Degrees of freedom",
    bounds=(1, math.inf),
    fitted_range=(1, 100),
    usual=4,
    in_label="{value:.3g} df",
    held_note="The degrees of freedom were fitted to the data ({value:.3g}) and held fixed in "
    "the resamples, so the p-value does not allow for their uncertainty.",
    scale=RECIPROCAL,
)


class Student(Elliptical):
    label = "Student"
    other_parameters = (_DF,)
    in_default_ranking = True
    nested = (Nested("normal", (None, AS_INFINITE)),)

    def score(self, level: Level, df: Floats) -> Floats:
        tail = np.maximum(np.minimum(level.p, level.q), _MIN_LEVEL)
        # Beside the median SciPy's quantile can be 1e-8 off, and two terms of the series are exact.
        linear = (0.5 - tail) * np.sqrt(np.pi * df) / poch(df / 2, 0.5)
        size = np.where(linear < 1e-3, linear + (df + 1) / (6 * df) * linear**3, stdtrit(df, tail))
        return np.copysign(size, level.p - level.q)

    def scores(self, u: Level, v: Level, *others: Floats) -> tuple[Floats, Floats]:
        [df] = others
        if df.ndim == 2 and u.p.shape[:-1] == v.p.shape[:-1] == (df.size,) == df.shape[:1]:
            x, y = NORMAL.scores(u, v)
            if max(np.abs(x).max(initial=0), np.abs(y).max(initial=0)) <= LARGEST_SCORE:
                return tabulated_scores(self.score, x, df), tabulated_scores(self.score, y, df)
        return super().scores(u, v, df)

    def log_outside(self, radius_squared: Floats, df: Floats) -> Floats:
        return -df / 2 * np.log1p(radius_squared * (1 / df))

    def radius_squared(self, log_outside: Floats, df: Floats) -> Floats:
        return df * np.expm1(-2 / df * log_outside)

    def log_pdf(self, u: Level, v: Level, theta: Floats, df: Floats) -> Floats:
        x, y = self.scores(u, v, df)
        constant = np.log(df / 2 / poch(df / 2, 0.5) ** 2) - np.log(residual_spread(theta))
        joint = np.log1p((x**2 + residual(x, y, theta) ** 2) / df)
        marginals = np.log1p(x**2 / df) + np.log1p(y**2 / df)
        return constant - (df + 2) / 2 * joint + (df + 1) / 2 * marginals

    def conditional(self, u: Level, v: Level, theta: Floats, df: Floats) -> Level:
        x, y = self.scores(u, v, df)
        return _level(residual(x, y, theta) / _spread_given(x, df), df + 1)

    def conditional_inverse(self, u: Level, p: Level, theta: Floats, df: Floats) -> Level:
        x = self.score(u, df)
        noise = residual_spread(theta) * _spread_given(x, df) * self.score(p, df + 1)
        return _level(theta * x + noise, df)

    def tails(self, theta: float, df: float) -> Tails:
        def coefficient(rho: float) -> float:
            return float(2 * stdtr(df + 1, -math.sqrt((df + 1) * (1 - rho) / (1 + rho))))

        return Tails(coefficient(theta), coefficient(theta), coefficient(-theta))


def _spread_given(x: Floats, df: Floats) -> Floats:
    return np.sqrt((df + x**2) / (df + 1))


def _level(score: Floats, df: Floats) -> Level:
    return Level.of(stdtr(df, -np.abs(score))).flipped_where(score > 0)


FAMILY = Student()
