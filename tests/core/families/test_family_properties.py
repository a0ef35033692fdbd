"""What holds for every family under every flip."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import rankdata

from kcopula_core import InputError
from kcopula_core.families import FAMILIES, FLIPS, copula, copula_model
from kcopula_core.families.family import Family
from kcopula_core.families.level import Level

GRID = np.array([0, 1e-9, 1e-3, 0.1, 0.3, 0.5, 0.7, 0.9, 0.999, 1 - 1e-9, 1])
EXTREME = np.array([0, 5e-324, 1e-300, 1e-120, 1e-17, 0.3, 0.5, 0.7, 1 - 2**-53, 1])
taus = st.one_of(st.sampled_from([-0.99, 0.0, 0.99]), st.floats(-0.99, 0.99))
few = settings(max_examples=8)
SHAPES = [(key, flip, {}) for key in FAMILIES for flip in (None, *FLIPS)] + [
    ("bb1", "x", {"delta": 1}),
    ("bb1", "both", {"delta": 4}),
    ("bb7", "y", {"delta": 0}),
    ("bb7", None, {"delta": 6}),
    ("tawn-x", "both", {"psi": 1}),
    ("tawn-y", "x", {"psi": 0.05}),
]


@pytest.fixture(scope="module", params=SHAPES, ids=str)
def model(request):
    family, flip, parameters = request.param
    return copula_model(family, flip, **parameters)


def moderate(model):
    low, high = model.tau_range
    return model.fit_tau(0.6 * (high if high > 0 else low))


@few
@given(tau=taus)
def test_it_is_a_copula(model, tau):
    c = model.fit_tau(tau)
    u, v = GRID[:, None], GRID
    cdf = c.cdf(u, v)
    assert_array_equal([cdf[0], cdf[:, 0], cdf[-1], cdf[:, -1]], [0 * v, 0 * v, v, v])
    assert np.diff(np.diff(cdf, axis=0), axis=1).min() > -1e-13
    assert_allclose(c.survival(u, v), 1 - u - v + cdf, atol=1e-13)


@few
@given(tau=taus)
def test_inverses_invert(model, tau):
    c = model.fit_tau(tau)
    assert model.at(theta=c.theta).tau == pytest.approx(c.tau, abs=1e-11)
    u, p = GRID[2:-2, None], GRID[1:-1]
    v = c.conditional_inverse(u, p)
    rounding = 4 * c.pdf(u, v) * np.spacing(v)
    assert (np.abs(c.conditional(u, v) - p) <= 1e-10 * p + rounding).all()
    v, u = u, c.conditional_inverse(u, p, given="y")
    rounding = 4 * c.pdf(u, v) * np.spacing(u)
    assert (np.abs(c.conditional(u, v, given="y") - p) <= 1e-10 * p + rounding).all()


def test_conditional_and_density_are_derivatives(model):
    c, step = moderate(model), 1e-5
    u, v = GRID[3:-3, None], GRID[3:-3]
    slope = (c.cdf(u + step, v) - c.cdf(u - step, v)) / (2 * step)
    assert_allclose(c.conditional(u, v), slope, atol=1e-7)
    slope = (c.cdf(u, v + step) - c.cdf(u, v - step)) / (2 * step)
    assert_allclose(c.conditional(u, v, given="y"), slope, atol=1e-7)
    slope = (c.conditional(u, v + step) - c.conditional(u, v - step)) / (2 * step)
    assert_allclose(c.pdf(u, v), slope, rtol=1e-6, atol=1e-7)


@settings(max_examples=4)
@given(tau=taus)
def test_both_samplers_match_the_cdf(model, tau):
    c, n = model.fit_tau(tau), 8000
    scores = np.column_stack(model.draw_scores(c.vector, n, np.random.default_rng(1)))
    assert [np.unique(column).size for column in scores.T] == [n, n]
    levels = GRID[3:]
    for pairs in c.sample(n, rng=2), rankdata(scores, axis=0) / n:
        below = (pairs[:, :, None] <= levels).astype(float)
        expected = c.cdf(levels[:, None], levels)
        error = below[:, 0].T @ below[:, 1] / n - expected
        assert (np.abs(error) <= 4.5 * np.sqrt(expected * (1 - expected) / n) + 2 / n).all()


def test_rank_cdf_matches_the_cdf(model):
    generator = np.random.default_rng(3)
    u_levels, v_levels = np.sort(GRID[1:-1].clip(1e-6, 1 - 1e-6)), np.arange(1, 50) / 50
    rank_cdf = model.rank_cdf(u_levels, v_levels)
    for strength in 0, 0.2, 0.5, 0.8, 1:
        vectors = model.vectors_at(strength * np.linspace(*model.tau_range, 5))
        iu, iv = (generator.integers(k, size=(5, 80), dtype=np.int32) for k in (9, 49))
        expected = model.cdf(u_levels[iu], v_levels[iv], vectors[:, None])
        assert_allclose(rank_cdf(iu, iv, vectors), expected, rtol=0, atol=2e-11)


def test_any_theta_gives_numbers_on_the_closed_square(model):
    low, high = FAMILIES[model.family].theta_range
    near_one = [1 - 2**-53, 1.0, 1 + 2**-52]
    sizes = np.array([0, 1e-300, 1e-25, 0.5, *near_one, 700, 1e18, 1e300])
    u, v = EXTREME[:, None], EXTREME
    for theta in np.unique(np.clip([*sizes, *-sizes], low, high)):
        try:
            c = model.at(theta=theta)
        except InputError:
            assert abs(model.taus([theta])) == pytest.approx(1)
            continue
        for method in c.cdf, c.survival, c.conditional, c.conditional_inverse:
            values = method(u, v)
            assert ((values >= 0) & (values <= 1)).all(), (theta, method.__name__)
        assert (c.pdf(u, v) >= 0).all(), theta
        assert np.isfinite(model.draw_scores([theta], 50, np.random.default_rng(4))).all(), theta
        if abs(c.tau) > 1 - 1e-9:
            x, y = c.sample(50, rng=5).T
            assert_allclose(y, x if c.tau > 0 else 1 - x, atol=1e-5)


def test_copulas_are_values(model):
    c = moderate(model)
    assert {c, pickle.loads(pickle.dumps(c)), moderate(model)} == {c}
    assert isinstance(c.cdf(0.2, 0.3), float)
    assert c.pdf(np.empty((0, 3)), 0.5).shape == c.cdf(np.empty((0, 3)), 0.5).shape == (0, 3)


@pytest.mark.parametrize("key", ["clayton", "gumbel", "frank", "joe", "amh", "fgm"])
def test_the_defaults_for_a_new_family_match_the_closed_forms(key):
    family, c = FAMILIES[key], moderate(copula_model(key))
    u, v, theta = Level.of(GRID[2:-2, None]), Level.of(GRID[2:-2]), np.array(c.theta)
    with np.errstate(all="ignore"):
        assert Family.tau(family, theta) == pytest.approx(c.tau, abs=1e-10)
        assert Family.theta(family, np.array(c.tau)) == pytest.approx(c.theta, rel=1e-10)
        inverse = Family.conditional_inverse(family, u, v, theta).p
        assert_allclose(inverse, c.conditional_inverse(u.p, v.p), rtol=1e-10)
        assert_allclose(Family.survival(family, u, v, theta), c.survival(u.p, v.p), atol=1e-14)
        below_above = Family.below_above(family, u, v, theta)
        assert_allclose(below_above, family.below_above(u, v, theta), atol=1e-14)


def test_a_fit_stops_at_the_end_of_the_range():
    for family, tau, reached in [("clayton", -0.3, 0), ("fgm", 0.5, 2 / 9), ("frank", -1, -0.99)]:
        fit = copula_model(family).fit_tau(tau)
        assert (fit.tau, fit.at_limit) == (reached, True)
    assert not copula_model("clayton", "y").fit_tau(-0.3).at_limit
    assert not copula_model("independence").fit_tau(0.3).at_limit


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: copula("gauss", tau=0.5), "Unknown family.*normal"),
        (lambda: copula("joe", tau=0.5, flip=90), "Unknown flip.*both"),
        (lambda: copula("joe"), "exactly one"),
        (lambda: copula("joe", tau=0.5, theta=2), "exactly one"),
        (lambda: copula("clayton", tau=-0.5), "cannot reach.*flip to x or y"),
        (lambda: copula("clayton", tau=0.5, flip="y"), "cannot reach.*no flip"),
        (lambda: copula("fgm", tau=0.5), "cannot reach.*another family"),
        (lambda: copula("frank", tau=1), "perfect order"),
        (lambda: copula("normal", theta=-1), "perfect order"),
        (lambda: copula("plackett", theta=0), "perfect order"),
        (lambda: copula("gumbel", theta=0.5), "at least 1"),
        (lambda: copula("frank", theta=float("nan")), "finite"),
        (lambda: copula("student", tau=0.5, df=0.5), "at least 1"),
        (lambda: copula("bb1", theta=1, delta=0.5), "BB1's delta.*at least 1"),
        (lambda: copula("bb7", theta=2, delta=-1), "BB7's delta.*at least 0"),
        (lambda: copula("tawn-y", theta=2, psi=0), "Tawn-y's psi"),
        (lambda: copula("bb1", theta=1, psi=0.5), "no psi"),
        (lambda: copula("bb7", tau=1), "perfect order"),
        (lambda: copula("frank", tau=0.5, df=4), "no degrees of freedom"),
        (lambda: copula("student", tau=0.5, df="fit"), "finite number"),
        (lambda: copula("frank", tau=0.5, nu=4), "Unknown argument 'nu'.*df"),
        (lambda: copula("frank", tau=0.5).conditional(0.1, 0.2, given="u"), "x, y"),
        (lambda: copula("frank", tau=0.5).cdf(1.2, 0.5), "u holds 1.2"),
        (lambda: copula("frank", tau=0.5).pdf(0.5, [np.nan]), "v holds nan"),
        (lambda: copula("frank", tau=0.5).cdf([0.1, 0.2], [0.1] * 3), "broadcast"),
        (lambda: copula("frank", tau=0.5).sample(0), "whole number"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()
