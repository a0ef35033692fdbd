"""The range over the plausible copulas, against plain searches of dense grids."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

import kcopula_core as kc
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.plausible.limit import own_limit
from kcopula_core.plausible.no_family import is_rejected
from kcopula_core.samples.ranks import rank_sample

PAIRS = kc.simulate("gumbel", 0.5, 90, rng=4)
U, V = (stats.rankdata(PAIRS, axis=0) / 91).T
TAUS = np.arange(0.25, 0.75, 0.002)


def range_in(answer, label):
    return answer.table.set_index("label").loc[label, ["both_low", "both_high"]].tolist()


def plain_range(candidates, limit):
    """Each is a density at the pairs, a number of parameters, and a chance."""
    kept = [
        chance for density, k, chance in candidates if 2 * k - 2 * np.log(density).sum() <= limit
    ]
    return [min(kept), max(kept)]


def test_a_rival_s_range_is_that_of_a_dense_grid():
    analysis = kc.analyse(PAIRS, families=["gumbel", "bb1", "normal"], rng=1)
    answer, limit = analysis.joint_risk(0.98, 0.98), analysis.fits.aic.min() + 6
    assert analysis.copula.label == "Gumbel"
    grid = product(np.geomspace(1e-4, 1.5, 120), np.linspace(1, 3, 161))
    rivals = {
        "Normal": [(kc.copula("normal", tau=tau), 1) for tau in TAUS],
        "BB1": [(kc.copula("bb1", theta=theta, delta=delta), 2) for theta, delta in grid],
    }
    for label, copulas in rivals.items():
        candidates = [(each.pdf(U, V), k, each.survival(0.98, 0.98)) for each, k in copulas]
        assert range_in(answer, label) == pytest.approx(plain_range(candidates, limit), rel=0.02)
    assert (
        answer.both.low
        == answer.table.both_low.min()
        == pytest.approx(answer.table.both_low[1:].min())
    )
    assert answer.both.high == pytest.approx(answer.table.both_high[1:].max())


def test_the_mixtures_range_is_that_of_a_dense_grid():
    analysis = kc.analyse(PAIRS, families=["frank", "normal"], rng=1)
    candidates = []
    for tau in TAUS:
        parts = kc.copula("frank", tau=tau), kc.copula("normal", tau=tau)
        densities = np.array([part.pdf(U, V) for part in parts])
        chances = np.array([part.survival(0.98, 0.98) for part in parts])
        for w in np.linspace(0, 1, 51):
            candidates.append(([w, 1 - w] @ densities, 2, [w, 1 - w] @ chances))
    expected = plain_range(candidates, analysis.fits.aic.min() + 6)
    found = range_in(analysis.joint_risk(0.98, 0.98), "Mixtures of two")
    assert found == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    "ties", [np.asarray, lambda u: np.maximum(u, 0.6), lambda u: np.ceil(8 * u)]
)
def test_the_densities_of_a_mixture_s_parts_add_up_to_the_likelihood(ties):
    likelihood, copula = (
        Likelihood(rank_sample(ties(PAIRS)).batch, True),
        kc.copula("frank", tau=0.4),
    )
    densities = likelihood.densities(copula.model, copula.vector[None])
    assert np.log(densities[0]) @ likelihood.counts == pytest.approx(likelihood.of(copula))


@pytest.mark.parametrize("seed", range(8))
def test_a_thin_region_is_not_stepped_over(seed):
    pairs = kc.copula("tawn-x", tau=0.5, psi=0.8).sample(400, seed)
    chance = kc.analyse(pairs, "tawn-x", rng=1).joint_risk(0.98, 0.98).both
    assert 1.03 * chance.low < chance.value < chance.high / 1.03


def test_a_sharp_ridge_gets_a_wider_limit():
    smooth, sharp = (
        kc.copula("frank", tau=0.4),
        kc.fit_copula(
            kc.copula("tawn-x", tau=0.7, psi=0.8).sample(400, 1), "tawn-x", fit="likelihood"
        ),
    )
    assert own_limit(smooth.model, smooth.vector, 400) == 6
    assert own_limit(sharp.model, sharp.vector, 400) > 12


@pytest.mark.parametrize(
    ("quick", "full", "expected", "n_tests"),
    [(0.01, 0.5, True, 1), (0.3, 0.01, False, 1), (0.07, 0.04, True, 2), (0.03, 0.06, False, 2)],
)
def test_only_a_close_case_gets_all_its_resamples(quick, full, expected, n_tests):
    asked = []

    def pvalue(_data, n_resamples):
        asked.append(n_resamples)
        return quick if n_resamples == 99 else full

    assert is_rejected(rank_sample(PAIRS), pvalue, 999) == expected
    assert asked == [99, 999][:n_tests]


def test_the_interval_holds_when_the_family_is_not_told():
    """A small copy of `benchmarks.coverage`. A true 95% gives under 34 once in 300 times."""
    held = 0
    for family, seed in product(["clayton", "gumbel", "frank", "normal"], range(10)):
        truth = kc.copula(family, tau=0.5)
        analysis = kc.analyse(truth.sample(90, seed), marginals="empirical", rng=seed)
        chance = analysis.joint_risk(50, 50, unit="period").both
        held += chance.low <= truth.survival(0.98, 0.98) <= chance.high
    assert held >= 34
