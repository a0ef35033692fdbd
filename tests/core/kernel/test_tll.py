"""TLL against its twin, its rule for the bandwidth, and what it refuses."""

import numpy as np
import pytest
from scipy import stats

import kcopula_core as kc
from kcopula_core.kernel.estimate import grids_of
from kcopula_core.kernel.estimators import ESTIMATORS, STANDARD_METHODS
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.tll.local_fit import local_masses
from kcopula_core.kernel.tll.nodes import Nodes
from kcopula_core.samples.batch import draw_batch
from tests.core.example_samples import TIES, sample
from tests.core.kernel import tll_twin as twin


def squared_error(data, truth, *arguments):
    gaps = kc.kernel_copula(data, *arguments).cdf_grid() - truth.cdf(GRID[:, None], GRID)
    return np.mean(gaps**2)


@pytest.mark.parametrize("rho", [0.7, -0.4])
@pytest.mark.parametrize("h", [0.4, 10])
def test_the_sums_on_turned_nodes_are_the_formula(h, rho):
    nodes = Nodes(24, 3.0)
    points = twin.lattice(nodes.scores)
    shares = stats.multivariate_normal([0.2, -0.1], [[1.3, rho], [rho, 0.8]]).pdf(points)
    shares *= np.random.default_rng(1).exponential(size=len(points))
    shares = np.maximum(shares / shares.sum(), 2e-8)
    expected = twin.density_of_scores(points, shares, h, points) * nodes.step**2
    found = local_masses(shares.reshape(25, 25), nodes, h).ravel()
    np.testing.assert_allclose(found, expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("family", "tau", "h"), [("clayton", 0.5, 0.2), ("frank", -0.4, 0.9), ("gumbel", 0.6, 5)]
)
def test_the_estimate_matches_the_twin_to_the_size_of_their_cells(family, tau, h):
    data = sample(80, family=family, tau=tau)
    found = kc.kernel_copula(data, "tll", h).cdf_grid()
    assert np.abs(found - twin.untied_cdf(data, h, GRID)).max() < 1e-3
    assert np.abs(found - twin.untied_cdf(data, 0.5 if h > 1 else 2 * h, GRID)).max() > 1.5e-3


@pytest.mark.parametrize("ties", ["zeros", "five levels"])
def test_with_ties_spreading_and_fitting_once_more_changes_nothing(ties):
    data, below = sample(200, ties), twin.shares_below(GRID)
    estimate = kc.kernel_copula(data, "tll", 1.5)
    fitted = np.diff(np.diff(estimate.cdf_grid(twin.EDGES, twin.EDGES), axis=0), axis=1)

    def moved_by_a_round_from(masses):
        shares = twin.respread(data, masses).ravel()
        kept = shares > 1e-5  # for the twin's memory
        again = twin.cell_masses(twin.lattice(twin.CENTRES)[kept], shares[kept], 1.5)
        return np.abs(below @ again @ below.T - estimate.cdf_grid()).max()

    assert moved_by_a_round_from(fitted) < 1.5e-3
    assert moved_by_a_round_from(np.outer(twin.WIDTHS, twin.WIDTHS)) > 0.01


@pytest.mark.parametrize("ties", TIES)
def test_order_and_units_change_nothing_and_a_flip_only_mirrors(ties):
    data = sample(120, ties)
    estimate = kc.kernel_copula(data, "tll")
    changed = np.column_stack((np.exp(data[:, 0]), data[:, 1] ** 3 - 5))
    shuffled = kc.kernel_copula(np.random.default_rng(1).permutation(changed), "tll")
    assert np.array_equal(shuffled.cdf_grid(), estimate.cdf_grid())
    flipped = kc.kernel_copula(data * [1, -1], "tll")
    assert flipped.bandwidth == estimate.bandwidth
    assert np.abs(GRID[:, None] - flipped.cdf_grid()[:, ::-1] - estimate.cdf_grid()).max() < 1e-6


def test_the_automatic_bandwidth_given_as_a_number_is_the_same_estimate():
    data = sample(90, "zeros")
    automatic = kc.kernel_copula(data, "tll")
    for bandwidth in automatic.bandwidth, "paper", None:
        again = kc.kernel_copula(data, "tll", bandwidth)
        assert np.array_equal(again.cdf_grid(), automatic.cdf_grid())


@pytest.mark.parametrize("ties", ["untied", "zeros"])
def test_the_bandwidth_narrows_as_the_copula_departs_from_the_normal(ties):
    def typical(family, n):
        samples = (sample(n, ties, family, 0.6, seed) for seed in range(3))
        return np.median([kc.kernel_copula(data, "tll").bandwidth for data in samples])

    assert typical("normal", 1000) > 3 * typical("clayton", 1000)
    assert typical("clayton", 1000) > 1.3 * typical("clayton", 10_000)


@pytest.mark.parametrize("ties", ["untied", "ten levels", "zeros"])
def test_its_error_is_well_below_that_of_lls(ties):
    tie, errors = TIES.get(ties, lambda pairs: np.floor(10 * pairs)), np.zeros(2)
    for family, tau in ("clayton", 0.5), ("normal", -0.5), ("gumbel", 0.7):
        truth = kc.copula(family, tau=tau)
        for seed in range(6):
            data = tie(truth.sample(150, rng=seed))
            errors += [squared_error(data, truth, method) for method in ("tll", "lls")]
    assert errors[0] < 0.7 * errors[1]


def test_a_large_sample_is_estimated_more_closely_than_by_counting():
    truth = kc.copula("gumbel", tau=0.6)
    data = truth.sample(50_000, rng=1)
    assert squared_error(data, truth, "tll") < squared_error(data, truth, "e")


@pytest.mark.parametrize("ties", ["untied", "rounded"])
def test_every_way_of_reading_it_gives_its_copula(ties):
    data = sample(40, ties)
    estimate = kc.kernel_copula(data, "tll", 0.7)
    copula, (u, v) = estimate.as_copula(), np.random.default_rng(1).random((2, 7))
    assert isinstance(estimate.cdf(0.3, 0.4), float)
    assert estimate.cdf([], []).shape == (0,)
    assert np.array_equal(estimate.cdf_grid(u, v), copula.cdf(u[:, None], v))
    assert np.array_equal(estimate.survival(u, v), copula.survival(u, v))
    levels = np.array(sorted(stats.rankdata(data, "max", axis=0).tolist())).T / 41
    assert np.array_equal(estimate.cdf_at_sample(), copula.cdf(*levels))
    assert vars(kc.distances(estimate, copula)) == {"ks": 0, "cm": 0, "q": 0}


def test_the_grids_of_other_samples_are_their_own_estimates():
    data, truth = sample(60, "rounded"), kc.copula("gumbel", tau=0.4)
    estimate = kc.kernel_copula(data, "tll", 0.6)
    ties = estimate.sample.x, estimate.sample.y
    batch = draw_batch(truth.model, truth.vector, *ties, 2, np.random.default_rng(5))
    x, y = np.sort(data, axis=0).T
    for grid, permutation in zip(grids_of(estimate, batch), batch.permutations, strict=True):
        expected = kc.kernel_copula(np.column_stack((x, y[permutation])), "tll", 0.6)
        np.testing.assert_allclose(grid, expected.cdf_grid(), atol=1e-10)


def test_the_studies_take_it_but_not_by_default():
    assert "tll" not in STANDARD_METHODS
    source = {"family": "clayton", "tau": 0.5, "n": 60, "n_samples": 12, "rng": 1}
    errors = kc.estimation_errors(**source, methods=["e", "tll"], bandwidths=["auto", 0.8])
    means = errors.groupby(["estimator", "rule"]).q.mean()
    assert means["tll"].max() < 0.7 * means["e", "none"]
    assert errors.query("rule == 'auto'").bandwidth.nunique() > 3
    table = kc.bias_and_variance(**source, method="tll", bandwidths=[0.1, 10])
    assert table.query("region == 'square'").variance.is_monotonic_decreasing
    assert table.asymptotic_bias.isna().all()
    edges = kc.mean_error(**source, methods="tll").query("u == 1 or v == 1")
    assert edges.bias.abs().max() < 1e-12
    assert 0 < kc.corner_bias(**source, methods="tll").bias.abs().item() < 0.02


def test_its_band_is_that_of_lls_around_its_own_estimate():
    data = sample(100)
    band, lls = (kc.diagnostics.slice_band(data, method=key, rng=1) for key in ("tll", "lls"))
    assert np.array_equal(band.estimate, kc.kernel_copula(data, "tll").cdf(GRID, GRID))
    assert (band.low <= band.estimate).all()
    assert (band.estimate <= band.high).all()
    assert band.loc[10:90, ["low", "high"]].equals(lls.loc[10:90, ["low", "high"]])


def test_joint_risk_has_its_row():
    data = sample(200)
    row = kc.joint_risk(data, [], 0.8, 0.7, method="tll", n_resamples=49, rng=1).table.iloc[-1]
    assert row.label == "Kernel estimate (TLL)"
    assert row.both == kc.kernel_copula(data, "tll").survival(0.8, 0.7)


def test_the_test_refuses_it_and_says_why():
    assert [key for key, one in ESTIMATORS.items() if not one.can_be_tested] == ["se", "tll"]
    with pytest.raises(kc.InputError, match=r"too slow to bootstrap.*LLS"):
        kc.goodness_of_fit(sample(30), "frank", method="tll")


def test_what_has_no_meaning_is_refused():
    with pytest.raises(kc.InputError, match="not a mean of weights"):
        kc.kernel_copula(sample(20), "tll").weights(0.5)
    with pytest.raises(kc.InputError, match='method="tll"'):
        kc.kernel_copula(sample(20), "lls").as_copula()
    for bandwidth, message in (10.5, "at most 10"), (0, "above 0"), ("best", "auto, paper"):
        with pytest.raises(kc.InputError, match=message):
            kc.kernel_copula(sample(20), "tll", bandwidth)
