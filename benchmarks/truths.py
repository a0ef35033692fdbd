"""The copulas that the studies draw from: some of our families, and some outside them."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

import kcopula_core as kc
from kcopula_core.types import Floats


class Truth(Protocol):
    """Each also has a `cdf` or a `survival`, as its study needs."""

    def sample(self, n: int, rng: Any) -> Floats: ...


@dataclass(frozen=True)
class Bb8:
    """By pyvinecopulib, which `make bench` installs."""

    theta: float
    delta: float

    @property
    def _copula(self) -> Any:
        import pyvinecopulib as peer

        return peer.Bicop(
            family=peer.BicopFamily.bb8, parameters=np.array([[self.theta], [self.delta]])
        )

    def sample(self, n: int, rng: Any) -> Floats:
        uniforms = np.random.default_rng(rng).random((n, 2))
        return np.column_stack([uniforms[:, 0], self._copula.hinv1(uniforms)])

    def survival(self, u: float, v: float) -> float:
        return 1 - u - v + float(self._copula.cdf(np.array([[u, v]]))[0])


@dataclass(frozen=True)
class Mixture:
    first: kc.Copula
    second: kc.Copula
    share: float  # of the first

    def sample(self, n: int, rng: Any) -> Floats:
        generator = np.random.default_rng(rng)
        is_first = generator.random((n, 1)) < self.share
        return np.where(is_first, self.first.sample(n, generator), self.second.sample(n, generator))

    def cdf(self, u: Floats, v: Floats) -> Floats:
        return self.share * self.first.cdf(u, v) + (1 - self.share) * self.second.cdf(u, v)

    def survival(self, u: float, v: float) -> float:
        first, second = (float(each.survival(u, v)) for each in (self.first, self.second))
        return self.share * first + (1 - self.share) * second


@dataclass(frozen=True)
class Skewed:
    """Khoudraji's device, after which x and y cannot trade places."""

    base: kc.Copula
    a: float
    b: float

    def sample(self, n: int, rng: Any) -> Floats:
        generator, powers = np.random.default_rng(rng), np.array([self.a, self.b])
        independent = generator.random((n, 2)) ** (1 / (1 - powers))
        return np.maximum(self.base.sample(n, generator) ** (1 / powers), independent)

    def cdf(self, u: Floats, v: Floats) -> Floats:
        return u ** (1 - self.a) * v ** (1 - self.b) * self.base.cdf(u**self.a, v**self.b)


@dataclass(frozen=True)
class Clusters:
    """One copula in the unit square's lower left quarter, and one in its upper right."""

    low: kc.Copula
    high: kc.Copula

    def sample(self, n: int, rng: Any) -> Floats:
        generator = np.random.default_rng(rng)
        is_low = generator.random((n, 1)) < 0.5
        low, high = self.low.sample(n, generator), self.high.sample(n, generator)
        return np.where(is_low, low, 1 + high) / 2

    def survival(self, u: float, v: float) -> float:
        within = np.clip(2 * np.array([u, v]) - [[0], [1]], 0, 1)
        return float(self.low.survival(*within[0]) + self.high.survival(*within[1])) / 2


def _cross(tau: float) -> Mixture:
    return Mixture(kc.copula("normal", tau=tau), kc.copula("normal", tau=-tau), 0.5)


INSIDE: dict[str, dict[str, Any]] = {
    "Clayton": {"family": "clayton"},
    "Gumbel": {"family": "gumbel"},
    "Frank": {"family": "frank"},
    "Normal": {"family": "normal"},
    "Student, 4 df": {"family": "student", "df": 4},
    "Plackett": {"family": "plackett"},
    "Joe": {"family": "joe"},
    "BB1, delta 1.3": {"family": "bb1", "delta": 1.3},
    "Tawn-x, psi 0.8": {"family": "tawn-x", "psi": 0.8},
}
OUTSIDE: dict[str, Truth] = {
    "BB8 (3, 0.9)": Bb8(3, 0.9),
    "BB8 (4, 0.8)": Bb8(4, 0.8),
    "BB8 (6, 0.6)": Bb8(6, 0.6),
    "Normals of tau 0.2 and 0.8, half each": Mixture(
        kc.copula("normal", tau=0.2), kc.copula("normal", tau=0.8), 0.5
    ),
    "Gumbel of tau 0.7, and 30% independence": Mixture(
        kc.copula("gumbel", tau=0.7), kc.copula("independence"), 0.7
    ),
}
# Student can pass for the first. For the others, the test nearly always rejects every family.
ODD_SHAPES: dict[str, Truth] = {
    "Normals of tau 0.6 and −0.6, half each": _cross(0.6),
    "Normals of tau 0.8 and −0.8, half each": _cross(0.8),
    "Two clusters": Clusters(kc.copula("frank", tau=-0.5), kc.copula("gumbel", tau=0.3)),
}
_OTHERS = OUTSIDE | ODD_SHAPES


def truth_of(name: str, tau: float | None) -> Any:
    if name in _OTHERS:
        return _OTHERS[name]
    assert tau is not None
    flip = "x" if tau < 0 and name in ("Clayton", "Gumbel") else None
    return kc.copula(**INSIDE[name], tau=tau, flip=flip)
