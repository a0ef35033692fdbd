"""A family that was written by the guide of release 0.1.0 still works, with no change to its file.

The values were computed by that release, with the family's one line in its registry.
"""

from importlib import import_module

import numpy as np
import pytest

import kcopula_core as kc
from kcopula_core import families

HUANG_KOTZ = """
import numpy as np

from kcopula_core.families.family import Family
from kcopula_core.families.level import Level
from kcopula_core.types import Floats


class HuangKotz(Family):
    label = "Huang-Kotz"
    theta_range = (-0.25, 0.5)
    tau_range = (-0.125, 0.25)

    def cdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        return u.p * v.p * (1 + theta * (1 - u.p**2) * (1 - v.p**2))

    def conditional(self, u: Level, v: Level, theta: Floats) -> Level:
        tilt = theta * (1 - 3 * u.p**2) * v.p * (1 + v.p)
        return Level(v.p + tilt * v.q, v.q * (1 - tilt))

    def log_pdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        return np.log1p(theta * (1 - 3 * u.p**2) * (1 - 3 * v.p**2))


FAMILY = HuangKotz()
"""
# Everything that the guide says a closed form can replace, for FGM with theta counted from 1.
REPLACING = """
import numpy as np

from kcopula_core.families.family import SymmetricFamily, Tails
from kcopula_core.families.level import Level


class Replacing(SymmetricFamily):
    label = "Replacing"
    theta_range = (0.0, 2.0)
    tau_range = (-2 / 9, 2 / 9)
    independent_theta = 1.0

    def mirrored(self, theta):
        return 2 - theta

    def cdf(self, u, v, theta):
        return u.p * v.p * (1 + (theta - 1) * u.q * v.q)

    def conditional(self, u, v, theta):
        return Level.of(v.p * (1 + (theta - 1) * (u.q - u.p) * v.q))

    def log_pdf(self, u, v, theta):
        return np.log1p((theta - 1) * (u.q - u.p) * (v.q - v.p))

    def tails(self, theta):
        return Tails(lower=0.1 * theta, upper=0.2, opposite=0.3)

    def survival(self, u, v, theta):
        return self.cdf(~u, ~v, theta)

    def below_above(self, u, v, theta):
        return u.p * v.q * (1 - (theta - 1) * u.q * v.p)

    def conditional_inverse(self, u, p, theta):
        tilt = (theta - 1) * (u.q - u.p)
        return Level.of(2 * p.p / (1 + tilt + np.sqrt((1 + tilt) ** 2 - 4 * tilt * p.p)))

    def tau(self, theta):
        return 2 * (theta - 1) / 9

    def theta(self, tau):
        return 1 + 9 * tau / 2

    def draw_scores(self, theta, shape, generator):
        u, p = Level.of(generator.random(shape)), Level.of(generator.random(shape))
        return u.log, self.conditional_inverse(u, p, theta).log

    def quick_cdf(self, u, v, theta):
        assert theta.shape == (len(u.p), 1)
        return self.cdf(u, v, theta)


FAMILY = Replacing()
"""
RELEASED = {
    "huang_kotz": {
        "copula": [0.2, 0.1525824, 0.2525824, 1.00752],
        "conditionals": [0.563904, 0.6356094219],
        "tails": [0.0, 0.0, 0.0, 0.0],
        "fits": [0.331639986, 0.4480782626],
        "test": [0.002841259323, 0.9, 0.1086075949, 0.5],
        "ranking": [-4.507054739, 0.9],
        "risk": [0.01929049494, 0.01121590741, 0.0246205],
    },
    "replacing": {
        "copula": [1.45, 0.15732, 0.25732, 1.036],
        "conditionals": [0.5568, 0.6414010345],
        "tails": [0.3, 0.3, 0.1757594937, 0.2],
        "fits": [1.707940869, 1.851070958],
        "test": [0.002695611765, 0.9, 1.284667722, 2.0],
        "ranking": [-4.427470915, 0.9],
        "risk": [0.01613651899, 0.01110388133, 0.0181],
    },
}


@pytest.fixture(scope="module")
def registered(tmp_path_factory):
    folder = tmp_path_factory.mktemp("families")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(families, "__path__", [*families.__path__, str(folder)])
        sources = {"huang_kotz": HUANG_KOTZ, "replacing": REPLACING}
        for key, source in sources.items():
            (folder / f"{key}.py").write_text(source)
        for key in sources:
            patch.setitem(
                families.FAMILIES, key, import_module(f"{families.__name__}.{key}").FAMILY
            )
        yield


def results(key):
    c = kc.copula(key, tau=-0.1, flip="x")
    data = kc.simulate(key, 0.2, 80, rng=3)
    test = kc.goodness_of_fit(data, key, n_resamples=19, rng=1)
    ranking = kc.rank_families(data, n_resamples=19, rng=1).set_index("family")
    risk = kc.joint_risk(data, [test.copula], 0.9, 0.9, n_resamples=19, rng=1).table
    return {
        "copula": [c.theta, c.cdf(0.3, 0.6), c.survival(0.3, 0.6), c.pdf(0.3, 0.6)],
        "conditionals": [c.conditional(0.3, 0.6), c.conditional_inverse(0.3, 0.6)],
        "tails": [*c.tail_dependence, *test.copula.tail_dependence],
        "fits": [kc.fit_copula(np.round(data, 1), key, fit=fit).theta for fit in ("tau", "mpl")],
        "test": [test.statistic, test.pvalue, *test.theta_interval()],
        "ranking": [ranking.aic[key], ranking.pvalue[key]],
        "risk": [risk.both[0], risk.both_low[0], risk.both_high[0]],
    }


@pytest.mark.parametrize("key", RELEASED)
def test_a_family_of_the_released_guide_gives_the_released_numbers(registered, key):
    for name, values in results(key).items():
        assert values == pytest.approx(RELEASED[key][name], rel=1e-7), name
