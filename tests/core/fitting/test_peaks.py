"""The fit by likelihood: its peaks, its nested families, and the tests that refit it."""

import numpy as np
import pytest
from scipy.optimize import minimize

import kcopula_core as kc
from kcopula_core.families import FAMILIES, Model
from kcopula_core.fitting.climb import climb
from kcopula_core.fitting.collapse import collapsed_onto
from kcopula_core.fitting.fitter import Fitter, fit_notes
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.risk.resampling import resample_vectors
from kcopula_core.samples.batch import draw_batch
from kcopula_core.samples.ranks import rank_sample
from tests.core.families.oracles import CLOSED_FORMS, mp

NESTS = {
    "bb1": ["clayton", "gumbel"],
    "bb7": ["clayton", "joe"],
    "tawn-x": ["gumbel"],
    "tawn-y": ["gumbel"],
    "student": ["normal"],
}
TIES = {
    "none": lambda pairs: pairs,
    "rounded": lambda pairs: np.round(pairs * 40),
    "five levels": lambda pairs: np.ceil(5 * pairs),
    "zeros": lambda pairs: np.maximum(pairs, 0.6),
    "binary": lambda pairs: pairs > [0.5, 0.6],
}


def plain_log_likelihood(sample, c):
    """Pair by pair, from the copula's public methods."""
    n, (x, y) = sample.n, sample.blocks.T
    u, v = (np.stack([b.edges[i], b.edges[i + 1]]) / n for b, i in [(sample.x, x), (sample.y, y)])
    is_tied = np.maximum(sample.x.sizes[x], sample.y.sizes[y]) >= max(2, 0.02 * n)
    masses = c.cdf(u[1], v[1]) - c.cdf(u[0], v[1]) - c.cdf(u[1], v[0]) + c.cdf(u[0], v[0])
    means = masses / (u[1] - u[0]) / (v[1] - v[0])
    return np.log(np.where(is_tied, means, c.pdf(*sample.average_levels.T))).sum()


def fitted_height(sample, family, fit="likelihood", flip=None):
    fitted = kc.fit_copula(sample, family, fit=fit, flip=flip)
    return Likelihood(sample.batch, censored=fit == "likelihood").of(fitted)


@pytest.mark.parametrize("ties", TIES)
@pytest.mark.parametrize("family", NESTS)
def test_the_peak_is_that_of_a_general_optimiser_on_the_plain_likelihood(family, ties):
    truth = kc.copula(family, tau=0.4)
    sample = rank_sample(TIES[ties](truth.sample(120, rng=1)))
    fitted = kc.fit_copula(sample, family, fit="likelihood")
    formulas, height = FAMILIES[family], plain_log_likelihood(sample, fitted)
    thetas = (0, 0.9) if family == "student" else (formulas.theta_range[0], 4)
    low, high = formulas.other_parameters[0].fitted_range
    best = minimize(
        lambda vector: -plain_log_likelihood(sample, fitted.model.member(vector.tolist())),
        list(truth.parameters.values()),
        bounds=[thetas, (low, high if family == "student" else min(high, 3))],
    )
    assert height >= -best.fun - 1e-6
    assert Likelihood(sample.batch, censored=True).of(fitted) == pytest.approx(height, abs=1e-7)


@pytest.mark.parametrize("ties", TIES)
@pytest.mark.parametrize("n", [5, 9, 25, 150])
def test_no_fit_is_worse_than_that_of_a_nested_family(n, ties):
    generator, checked = np.random.default_rng(n), 0
    for tau in -0.3, 0, 0.1, 0.5, 0.8, 0.97:
        source = generator.choice(["frank", "student"] if tau < 0 else [*NESTS, "clayton", "joe"])
        flip = generator.choice([None, "both", "x"], p=[0.5, 0.3, 0.2])
        try:
            sample = rank_sample(TIES[ties](kc.simulate(source, tau, n, rng=generator)))
        except kc.InputError:  # constant or perfectly monotone
            continue
        for fit in "likelihood", "mpl":
            for family, nested in NESTS.items():
                if (family, fit) != ("student", "mpl"):
                    simpler = [fitted_height(sample, each, fit, flip) for each in nested]
                    assert fitted_height(sample, family, fit, flip) >= max(0, *simpler) - 1e-5
        assert min(fitted_height(sample, key, flip=flip) for key in FAMILIES) >= -1e-5
        checked += 1
    assert checked


@pytest.mark.parametrize(("source", "tau"), [("frank", 0), ("bb1", 0.5)])
def test_a_large_sample_reaches_its_own_peak_from_a_thinned_one_s(source, tau):
    sample = rank_sample(kc.simulate(source, tau, 70_000, rng=2))
    likelihood = Likelihood(sample.batch)
    for family in "bb7", "tawn-x", "student":
        fitted = kc.fit_copula(sample, family, fit="likelihood")
        height = likelihood.of(fitted)
        assert height >= max(fitted_height(sample, each) for each in NESTS[family]) - 1e-3
        steps = 1 + 1e-3 * np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
        lows = FAMILIES[family].theta_range[0], FAMILIES[family].other_parameters[0].fitted_range[0]
        around = np.clip(fitted.vector * steps, lows, [np.inf, 1 if family == "tawn-x" else 1e8])
        assert likelihood(fitted.model, around, np.zeros(4, int)).max() <= height + 1e-3


@pytest.mark.parametrize("family", ["clayton", "frank", "normal", "plackett", "joe", "amh", "bb7"])
def test_without_large_ties_it_is_the_pseudo_likelihood(family):
    data = np.round(kc.simulate("frank", 0.3, 400, rng=1), 3)
    by_likelihood, by_mpl = (kc.fit_copula(data, family, fit=x) for x in ("likelihood", "mpl"))
    assert by_likelihood.vector == pytest.approx(by_mpl.vector, rel=1e-5)
    assert by_likelihood.at_limit == by_mpl.at_limit


def test_counts_do_not_bias_it(test_data):
    counts = rank_sample(kc.read_pair(test_data / "reference" / "counts-clayton.csv"))
    fitted = kc.fit_copula(counts, "clayton", fit="likelihood")
    assert fitted.tau == pytest.approx(0.6826, abs=5e-5)
    assert fit_notes(counts, fitted, "likelihood") == []


@pytest.mark.parametrize("flip", [None, "x", "y", "both"])
@pytest.mark.parametrize(
    ("family", "vector"), [("gumbel", [40]), ("frank", [-90]), ("bb1", [9, 5])]
)
def test_a_rectangle_far_from_the_ridge_keeps_its_tiny_mass(family, vector, flip):
    c = Model(family, flip, (None,) * (len(vector) - 1)).member(vector)
    every_cell = rank_sample(list(np.ndindex(4, 4)))  # so a flip only reorders the masses
    cuts = [mp.mpf(10) ** -440, 0.25, 0.5, 0.75, 1 - mp.mpf(10) ** -440]
    cdfs = [[CLOSED_FORMS[family](*map(mp.mpf, (u, v, *vector))) for v in cuts] for u in cuts]
    masses = np.diff(np.diff(np.array(cdfs), axis=0), axis=1).ravel()
    assert min(masses) < 1e-18
    expected = float(sum(mp.log(16 * each) for each in masses))
    assert Likelihood(every_cell.batch, censored=True).of(c) == pytest.approx(expected, abs=1e-8)


def test_student_s_df_is_free_unless_it_is_given():
    data = kc.simulate("student", 0.4, 150, rng=1, df=3)
    free = kc.goodness_of_fit(data, "student", fit="likelihood", n_resamples=19, rng=1)
    assert free.copula == kc.fit_copula(data, "student", fit="likelihood", df="fit")
    assert np.ptp(free.resampled_parameters["df"]) > 1
    held = kc.goodness_of_fit(data, "student", fit="likelihood", df=7, n_resamples=19, rng=1)
    assert (held.copula.df, list(held.resampled_parameters)) == (7, ["theta"])


def test_a_free_df_can_also_be_refitted_at_each_sample_s_tau():
    sample = rank_sample(kc.simulate("student", -0.4, 300, rng=1, df=3))
    fitted = Fitter(Model("student", None, (None,)), sample.x, sample.y).copula(sample)
    held = kc.fit_copula(sample, "student", df="fit")
    assert fitted.parameters == pytest.approx(held.parameters, rel=2e-3)


@pytest.mark.parametrize("ties", ["none", "rounded", "zeros"])
@pytest.mark.parametrize(
    ("family", "tau"),
    [*((key, 0.5) for key in [*NESTS, "clayton"]), ("normal", 0.9), ("student", -0.9)],
)
def test_a_climb_from_the_data_s_fit_reaches_each_resample_s_peak(family, tau, ties):
    sample = rank_sample(TIES[ties](kc.simulate(family, tau, 150, rng=1)))
    c, x, y = kc.fit_copula(sample, family, fit="likelihood"), sample.x, sample.y
    batch = draw_batch(c.model, c.vector, x, y, 8, np.random.default_rng(1))
    likelihood = Likelihood(batch, censored=True)
    climbed, surveyed = (
        likelihood(c.model, Fitter(c.model, x, y, "likelihood", start).vectors(batch)[0], np.r_[:8])
        for start in (c.vector, None)
    )
    assert climbed == pytest.approx(surveyed, abs=1e-3)


def test_with_delta_held_bb7_reaches_the_thetas_at_which_tau_falls():
    data = kc.copula("bb7", theta=1.05, delta=20).sample(2000, rng=1)
    for fit in "mpl", "likelihood":
        assert kc.fit_copula(data, "bb7", fit=fit, delta=20).theta == pytest.approx(1.05, abs=0.1)


def test_a_large_sample_s_errors_in_df_are_scaled_as_its_reciprocal():
    sample = rank_sample(kc.simulate("student", 0.4, 50_000, rng=1, df=20))
    fitted = kc.fit_copula(sample, "student", fit="likelihood")
    dfs = resample_vectors(sample, fitted, "likelihood", 40, seed=1)[:, 1]
    assert fitted.df / 2 < dfs.min() < fitted.df < dfs.max() < 2 * fitted.df


def test_a_climb_follows_a_bent_ridge_and_stops_at_the_wall():
    def heights(points, climbers):
        x, y = points.T
        return -((np.array([1, 3])[climbers] - x) ** 2) - 20 * (y - x**2) ** 2

    points, _ = climb(heights, np.full((2, 2), -1.0), np.full(2, -2.0), np.array([2.0, 9]), 1e-9)
    assert points == pytest.approx(np.array([[1, 1], [2, 4]]), abs=1e-5)


def lattice(c, n=987):
    """Pairs that follow the copula with no noise."""
    u, p = (np.outer([1, 610], np.arange(n)) % n + 0.5) / n
    return rank_sample(np.column_stack((u, c.conditional_inverse(u, p))))


@pytest.mark.parametrize("fit", ["likelihood", "tau"])
@pytest.mark.parametrize(
    ("family", "source", "flip", "simpler"),
    [
        ("bb1", "joe", "both", "Gumbel (both flipped)"),
        ("bb1", "joe", "x", "Gumbel (x flipped)"),
        ("tawn-y", "gumbel", None, "Gumbel"),
        ("bb7", "bb7", None, None),
        ("tawn-x", "tawn-x", "y", None),
    ],
)
def test_a_fit_says_when_it_has_collapsed(family, source, flip, simpler, fit):
    sample = lattice(kc.copula(source, tau=-0.4 if flip in ("x", "y") else 0.4, flip=flip))
    fitted = kc.fit_copula(sample, family, fit=fit, flip=flip)
    found, notes = collapsed_onto(sample, fitted), fit_notes(sample, fitted, fit)
    assert (found and found.label) == simpler
    assert [f"has collapsed onto {simpler}," in note for note in notes] == [True] * bool(simpler)


def test_what_else_counts_as_a_collapse():
    def onto(sample, family, **options):
        found = collapsed_onto(sample, kc.fit_copula(sample, family, fit="likelihood", **options))
        return found and found.family

    light = lattice(kc.copula("fgm", theta=0.9))
    assert (onto(light, "student"), onto(light, "student", df=1e6)) == ("normal", None)
    assert onto(light, "bb7", flip="x") == "independence"
    # One parameter already reproduces a table of two rows and two columns.
    assert onto(rank_sample(light.values > 0.5), "bb1") in ("clayton", "gumbel")
    gumbel = lattice(kc.copula("gumbel", theta=2))
    peak = kc.fit_copula(gumbel, "gumbel", fit="likelihood")
    beside = Model("tawn-x", None, (None,)).member([peak.theta, 0.9999])
    assert collapsed_onto(gumbel, beside) == peak.model
