import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import kcopula_core as kc
from kcopula_core.diagnostics import (
    cell_density,
    chi_plot,
    joint_extremes,
    k_plot,
    slice_band,
    tail_concentration,
    tails,
)
from tests.core.example_samples import TIES, sample

CLAYTON = kc.copula("clayton", tau=0.5)


def dominated(data):
    """For each pair, the share of the others at or below it in x, in y, and in both."""
    x, y = (data[None, :, k] <= data[:, None, k] for k in range(2))
    return [(each.sum(axis=1) - 1) / (len(data) - 1) for each in (x, y, x & y)]


def test_cell_densities_approach_the_true_ones():
    normal = kc.copula("normal", theta=0.6)
    cells = cell_density(normal, "normal", 120)
    centres = np.stack(np.meshgrid(cells.centres, cells.centres), axis=-1)
    expected = stats.multivariate_normal(cov=[[1, 0.6], [0.6, 1]]).pdf(centres)
    assert_allclose(cells.density, expected, atol=1e-4)
    flipped = kc.copula("clayton", theta=2, flip="x")
    cells = cell_density(flipped, n_cells=100)
    assert cells.density[80, 30] == pytest.approx(flipped.pdf(0.805, 0.305), rel=1e-3)
    assert (cells.density.mean(), cells.n_negative) == (pytest.approx(1), 0)
    assert 1 < cells.cap < cells.density.max() / 5


def test_only_the_local_linear_estimates_have_negative_cells():
    data = sample(80)
    negative = {m: cell_density(kc.kernel_copula(data, m)).n_negative for m in ("ll", "e", "mr")}
    assert negative["ll"] > 0 == negative["e"] == negative["mr"]
    counts = np.histogram2d(*stats.rankdata(data, axis=0).T / 81, bins=5, range=[(0, 1)] * 2)[0]
    assert_allclose(cell_density(kc.kernel_copula(data, "e"), n_cells=5).density, counts * 25 / 80)


@pytest.mark.parametrize("ties", TIES)
def test_joint_extremes_count_the_pairs_beyond_both_cuts(ties):
    data = sample(300, ties)
    table = joint_extremes(data, CLAYTON, n_resamples=9, rng=1)
    assert set(table["tail"]) == {"lower", "upper"}
    for row in table.itertuples():
        signed = data if row.tail == "lower" else -data
        x, y = (signed <= np.sort(signed, axis=0)[[row.n_x - 1, row.n_y - 1], [0, 1]]).T
        assert (x.sum(), y.sum(), (x & y).sum()) == (row.n_x, row.n_y, row.observed)
        turned = kc.copula("clayton", theta=2, flip=None if row.tail == "lower" else "both")
        assert row.expected == pytest.approx(300 * turned.cdf(x.mean(), y.mean()))


@pytest.mark.parametrize(("n", "ties"), [(50, "untied"), (150, "untied"), (150, "rounded")])
def test_both_tails_round_their_cuts_alike(n, ties):
    """Some shares of these n are a whole number and a half."""
    data = sample(n, ties)
    tables = [joint_extremes(sign * data, CLAYTON, n_resamples=1, rng=1) for sign in (1, -1)]
    lower, upper = (
        sorted(table.loc[table["tail"] == tail, ["n_x", "n_y", "observed"]].to_numpy().tolist())
        for table, tail in zip(tables, ("lower", "upper"), strict=True)
    )
    assert lower == upper


def test_tail_concentration_exposes_the_wrong_tail():
    data = sample(2000)
    right = tail_concentration(data, CLAYTON, n_resamples=99, rng=1)
    wrong = tail_concentration(data, kc.copula("gumbel", tau=0.5), n_resamples=99, rng=1)
    assert right.level.is_monotonic_increasing
    assert right.expected[0] == pytest.approx(2**-0.5, abs=1e-3)
    assert right.outside.mean() < 0.2
    assert wrong.outside[(wrong.level - 0.5).abs() > 0.25].mean() > 0.9


@pytest.mark.parametrize("ties", ["untied", "x only"])
def test_a_large_samples_band_matches_the_simulated_one(ties, monkeypatch):
    data = sample(6000, ties)
    quick = joint_extremes(data, CLAYTON, n_resamples=999, rng=1)
    monkeypatch.setattr(tails, "_MOST_SIMULATED_PAIRS", 6000)
    full = joint_extremes(data, CLAYTON, n_resamples=999, rng=1)
    for end in "low", "high":
        assert ((quick[end] - full[end]).abs() <= 1 + 0.1 * (full.high - full.low)).all()


def test_k_plot_follows_its_definition():
    data, n = sample(30), 30
    plot = k_plot(data, CLAYTON)
    assert_allclose(plot.observed, np.sort(dominated(data)[2]))
    assert_allclose(plot.comonotone, np.arange(n) / (n - 1))
    for i in 1, 12, 30:
        order = stats.beta(i, n + 1 - i)
        mean = integrate.quad(lambda w, o=order: o.sf(w - w * np.log(w)), 0, 1, epsabs=1e-12)[0]
        assert plot.independent[i - 1] == pytest.approx(mean, rel=1e-6)


def test_k_plot_of_a_large_sample_meets_the_kendall_distribution():
    plot = k_plot(sample(50_000), CLAYTON)
    kendall_cdf = plot.fitted + plot.fitted * (1 - plot.fitted**2) / 2  # Clayton's, at theta = 2
    assert_allclose(kendall_cdf, np.linspace(0, 1, 400), atol=0.005)
    tied = k_plot(sample(5000, "five levels", tau=0), CLAYTON)
    assert (tied.observed - tied.independent).abs().mean() < 0.01


@pytest.mark.parametrize("ties", ["untied", "rounded"])
def test_chi_plot_follows_its_definition(ties):
    data = sample(60, ties)
    f, g, h = dominated(data)
    reach = 4 * np.maximum((f - 0.5) ** 2, (g - 0.5) ** 2)
    f, g, h, reach = np.array([f, g, h, reach])[:, reach < 4 * (1 / 59 - 0.5) ** 2 - 1e-12]
    chi = (h - f * g) / np.sqrt(f * (1 - f) * g * (1 - g))
    points = chi_plot(data, CLAYTON).points
    expected = zip(np.sign((f - 0.5) * (g - 0.5)) * reach, chi, strict=True)
    assert_allclose(sorted(zip(points.distance, points.observed, strict=True)), sorted(expected))


def test_chi_limits_hold_independent_data_and_large_samples_are_thinned():
    plots = [chi_plot(sample(200, tau=0, seed=seed), CLAYTON) for seed in range(60)]
    inside = np.mean([(plot.points.observed.abs() < plot.limit).mean() for plot in plots])
    assert 0.9 < inside < 0.98
    plot = chi_plot(sample(50_000), CLAYTON)
    assert len(plot.points) == 2000 < plot.n_points
    assert (plot.points.observed - plot.points.fitted).abs().mean() < 0.01


def test_the_band_surrounds_the_estimate_and_narrows_as_the_root_of_n():
    bands = [slice_band(sample(n), 0.4, n_resamples=99, rng=1) for n in (2000, 32_000)]
    assert_array_equal(bands[0].estimate, kc.kernel_copula(sample(2000)).cdf(bands[0].u, 0.4))
    assert ((bands[0].low <= bands[0].estimate) & (bands[0].estimate <= bands[0].high)).all()
    wide, narrow = ((band.high - band.low)[30:50].mean() for band in bands)
    assert 3 < wide / narrow < 5.3
    with pytest.raises(kc.InputError, match="depends on the margins"):
        slice_band(sample(50), method="se")


@pytest.mark.parametrize(
    "data", [[(1, 2), (2, 1), (3, 4), (4, 3)], [(0, 0), (0, 1), (1, 0), (1, 1)]]
)
def test_the_smallest_samples_give_finite_results(data):
    fit = kc.fit_copula(data, "frank")
    frames = [
        joint_extremes(data, fit, n_resamples=9, rng=1),
        tail_concentration(data, fit, n_resamples=9, rng=1),
        k_plot(data, fit),
        chi_plot(data, fit).points,
        slice_band(data, n_resamples=9, rng=1),
        kc.joint_risk(data, [fit], 1, 1, unit="value", n_resamples=9, rng=1).table,
    ]
    assert all(np.isfinite(frame.select_dtypes("number")).all(axis=None) for frame in frames)


def test_the_band_holds_every_copula_that_a_large_tie_leaves_possible():
    band = slice_band(sample(20_000, "zeros"), n_resamples=49, rng=1)
    truth = CLAYTON.cdf(band.u, band.v)
    assert (truth - band.estimate)[30] > 0.05
    assert ((band.low <= truth) & (truth <= band.high)).all()
    assert (band.high - band.low)[80] < 0.015
