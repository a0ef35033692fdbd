"""The footprints against the slopes of the twins' weights, and the grids of other samples."""

import numpy as np
import pytest
from scipy import stats

import kcopula_core as kc
from kcopula_core.kernel.estimate import grids_of
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.footprint import UNCORRECTED, footprints, tilt
from kcopula_core.samples.batch import draw_batch
from tests.core import twins

DATA = kc.simulate("clayton", 0.5, 200, rng=1, margins="exponential")
STEP = 1e-8


def footprint_at(method, h, u, axis=0, data=DATA):
    low, high, _, heights = (
        part[round(100 * u)] for part in footprints(kc.kernel_copula(data, method, h))[axis]
    )
    return np.linspace(low, high, heights.size), heights


@pytest.mark.parametrize("u", [0.01, 0.08, 0.5, 0.97])
@pytest.mark.parametrize("h", [0.05, 0.3, 1.0])
@pytest.mark.parametrize("method", ["ll", "lls", "mr", "mrs"])
def test_a_footprint_is_the_slope_of_the_weight(method, h, u):
    g = h * min(u, 1 - u) ** 0.5 if method.endswith("s") else h
    levels, heights = footprint_at(method, h, u)
    assert (levels[0], levels[-1]) == pytest.approx((max(0, u - g), min(1, u + g)))
    inner = levels[1:-1]
    if method.startswith("ll"):  # the kernel (7) is that of u, so it is the observation that moves
        above, below = (twins.local_linear(u, inner - step, g) for step in (STEP, -STEP))
    else:
        above, below = (twins.mirrored(u + step, inner, g) for step in (STEP, -STEP))
    np.testing.assert_allclose(heights[1:-1], g * (above - below) / (2 * STEP), atol=1e-5)


def test_at_an_edge_ll_tilts_below_zero_mr_doubles_and_lls_vanishes():
    assert footprint_at("ll", 0.2, 0)[1].min() < -0.3
    assert footprint_at("mr", 0.2, 0)[1][0] == pytest.approx(2 * 0.75)
    assert footprint_at("plain", 0.2, 0)[1][0] == pytest.approx(0.75)
    assert not np.any(footprint_at("lls", 0.2, 0))


def test_away_from_the_edges_the_kernel_is_the_uncorrected_one():
    along_u, _ = footprints(kc.kernel_copula(DATA, "lls", 0.5))
    low, high, reach, heights = (part[36] for part in along_u)
    assert (low, high, reach) == pytest.approx((0.06, 0.66, 0.5 * 0.5**0.5))
    np.testing.assert_allclose(heights, UNCORRECTED, atol=1e-12)


def test_t_reaches_h_either_way_in_normal_scores():
    levels, heights = footprint_at("t", 0.4, 0.1)
    steps = (stats.norm.ppf(levels) - stats.norm.ppf(0.1)) / 0.4
    assert (steps[0], steps[-1]) == pytest.approx((-1, 1), abs=1e-4)
    np.testing.assert_allclose(heights, 0.75 * (1 - steps**2), atol=1e-4)


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("u", [0.2, 0.9])
def test_se_covers_the_ranks_that_it_weighs_in_part(u, axis):
    weights = twins.smoothed_empirical(np.sort(DATA[:, axis]), [u], 0.3)[0]
    partly = (np.flatnonzero((weights > 0) & (weights < 1)) + 1) / (len(DATA) + 1)
    levels, _ = footprint_at("se", 0.3, u, axis)
    assert (levels[0], levels[-1]) == pytest.approx((partly[0], partly[-1]), abs=0.0051)


def test_beta_s_footprint_is_binomial_with_or_without_ties():
    for data in DATA, DATA.round():
        levels, heights = footprint_at("beta", None, 0.3, data=data)
        masses = np.interp(200 * levels, range(201), stats.binom.pmf(range(201), 200, 0.3))
        np.testing.assert_allclose(heights / heights.max(), masses / masses.max(), atol=1e-9)


@pytest.mark.parametrize("method", [key for key in ESTIMATORS if key != "tll"])
def test_every_footprint_is_finite_and_within_the_square(method):
    for data in DATA[:4], DATA.round():
        for low, high, _, heights in footprints(kc.kernel_copula(data, method)):
            assert np.all((low >= 0) & (low <= high) & (high <= 1))
            assert np.isfinite(heights).all()


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("method", ["e", "se", "lls", "t", "beta"])
def test_the_grids_of_other_samples_are_those_of_the_values_paired_anew(method, tied):
    data = DATA.round(1) if tied else DATA
    estimate, truth = kc.kernel_copula(data, method, 0.2), kc.copula("gumbel", tau=0.4)
    ties = estimate.sample.x, estimate.sample.y
    batch = draw_batch(truth.model, truth.vector, *ties, 3, np.random.default_rng(5))
    x, y = np.sort(data, axis=0).T
    for grid, permutation in zip(grids_of(estimate, batch), batch.permutations, strict=True):
        expected = twins.cdf_grid(np.column_stack((x, y[permutation])), method, 0.2)
        np.testing.assert_allclose(grid, expected, atol=1e-10)


def test_tll_s_footprint_is_its_kernel_in_normal_scores():
    estimate = kc.kernel_copula(DATA, "tll", 0.25)
    for (levels,) in footprints(estimate):
        expected = stats.norm.ppf(0.3) + 0.5 * np.array([-1, 0, 0.5, 1])
        np.testing.assert_allclose(stats.norm.ppf(levels[30, [0, 12, 18, 24]]), expected)
        assert np.all((levels > 0) & (levels < 1))
    scores = stats.norm.ppf(stats.rankdata(DATA, axis=0) / 201)
    assert tilt(estimate) == pytest.approx(np.corrcoef(scores.T)[0, 1], abs=0.003)
    assert tilt(kc.kernel_copula(DATA, "t")) is None
