"""`as_copula()` is a true copula, and all of its functions are of one distribution."""

import inspect

import numpy as np
import pytest
from scipy import stats

import kcopula_core as kc
from tests.core.example_samples import sample

TAIL = np.geomspace(1e-12, 0.1, 12)
LEVELS = np.concatenate((TAIL, [0.3, 0.5, 0.77], 1 - TAIL[:5:-1]))
CASES = {
    "moderate": (sample(150), "auto"),
    "negative": (sample(300, family="frank", tau=-0.6), "auto"),
    "tau 0.98": (sample(200, tau=0.98), "auto"),
    "tau 0.95, narrow": (sample(200, family="gumbel", tau=0.95), 0.02),
    "four pairs": ([(1, 2), (2, 1), (3, 4), (4, 3)], "auto"),
    "no width": (sample(20), 1e-300),
    "binary": (np.round(kc.simulate("normal", 0.5, 100, rng=1)), "auto"),
    "binary with an empty cell": ([(0, 0)] * 30 + [(0, 1)] + [(1, 1)] * 30, "auto"),
    "zeros": (sample(200, "zeros"), 0.05),
}


@pytest.fixture(scope="module", params=CASES)
def copula(request):
    data, bandwidth = CASES[request.param]
    return kc.kernel_copula(data, "tll", bandwidth).as_copula()


def integral(copula, function, top):
    """From 0 to `top` along the last axis. It is exact for a cubic between each two nodes."""
    cuts, (points, weights) = copula._nodes.levels, np.polynomial.legendre.leggauss(2)
    cuts = np.append(cuts[cuts < top], top)
    halves = np.diff(cuts)[:, None] / 2
    return function((cuts[:-1, None] + halves * (points + 1)).ravel()) @ (halves * weights).ravel()


def test_its_density_is_positive_and_has_uniform_margins(copula):
    assert copula.pdf(LEVELS[:, None], [0, *LEVELS, 1]).min() > 0
    for density in copula.pdf, lambda u, v: copula.pdf(v, u):
        margin = integral(copula, lambda t, density=density: density(LEVELS[:, None], t), 1)
        np.testing.assert_allclose(margin, 1, atol=1e-10)


def test_its_conditionals_integrate_the_density_and_its_cdf_integrates_them(copula):
    for top in 1e-9, 0.02, 0.61:
        given_x = integral(copula, lambda t: copula.pdf(LEVELS[:, None], t), top)
        np.testing.assert_allclose(copula.conditional(LEVELS, top), given_x, rtol=1e-9)
        given_y = integral(copula, lambda t: copula.pdf(t, LEVELS[:, None]), top)
        np.testing.assert_allclose(copula.conditional(top, LEVELS, given="y"), given_y, rtol=1e-9)
        cdf = integral(copula, lambda t: copula.conditional(t, LEVELS[:, None]), top)
        np.testing.assert_allclose(copula.cdf(top, LEVELS), cdf, rtol=1e-9)


def test_its_survival_keeps_its_digits_in_the_corner(copula):
    u, v = LEVELS[:, None], LEVELS
    np.testing.assert_allclose(copula.survival(u, v), 1 - u - v + copula.cdf(u, v), atol=1e-13)
    side = 2.0**-45
    expected = side**2 * copula.pdf(1 - side / 2, 1 - side / 2)
    assert copula.survival(1 - side, 1 - side) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("given", ["x", "y"])
def test_its_conditional_inverse_inverts(copula, given):
    known, p = np.array([0, *LEVELS, 1])[:, None], np.array([0, *LEVELS, 1])
    other = copula.conditional_inverse(known, p, given=given)
    back = copula.conditional(*(known, other)[:: 1 if given == "x" else -1], given=given)
    np.testing.assert_allclose(back, np.broadcast_to(p, back.shape), rtol=1e-8)


def test_its_samples_have_its_cdf_and_its_tau(copula):
    pairs, levels = copula.sample(40_000, rng=1), np.array([0.05, 0.3, 0.6, 0.9, 1])
    below_u, below_v = (column <= levels[:, None] for column in pairs.T)
    shares = below_u.astype(float) @ below_v.T / len(pairs)
    assert np.abs(shares - copula.cdf(levels[:, None], levels)).max() < 0.008
    assert stats.kendalltau(*pairs.T).statistic == pytest.approx(copula.tau, abs=0.008)


def test_its_tau_is_the_integral_of_its_conditionals():
    copula = kc.kernel_copula(sample(100), "tll").as_copula()

    def inner(u):
        def product(v):
            return copula.conditional(u[:, None], v) * copula.conditional(u[:, None], v, given="y")

        return integral(copula, product, 1)

    assert copula.tau == pytest.approx(1 - 4 * integral(copula, inner, 1), abs=1e-12)


@pytest.mark.parametrize("tau", [0.5, -0.9, 0.95])
def test_its_tau_is_near_the_data_s(tau):
    data = sample(2000, family="normal", tau=tau)
    found = kc.kernel_copula(data, "tll").as_copula().tau
    assert 1 - abs(found) == pytest.approx(1 - abs(stats.kendalltau(*data.T).statistic), rel=0.1)


@pytest.mark.parametrize(
    ("name", "arguments", "keywords"),
    [
        ("cdf", (1.1, 0.5), {}),
        ("survival", (0.5, np.nan), {}),
        ("pdf", ([0.1, 0.2], [0.1, 0.2, 0.3]), {}),
        ("conditional", (0.5, 0.5), {"given": "u"}),
        ("conditional_inverse", (0.5, "a"), {}),
        ("sample", (0,), {}),
        ("sample", (5, -1), {}),
    ],
)
def test_it_is_called_and_refuses_as_a_family_s_copula_does(name, arguments, keywords):
    copulas = kc.kernel_copula(sample(20), "tll").as_copula(), kc.copula("frank", tau=0.3)
    methods, messages = [getattr(one, name) for one in copulas], []
    for method in methods:
        with pytest.raises(kc.InputError) as refusal:
            method(*arguments, **keywords)
        messages.append(str(refusal.value))
    assert messages[0] == messages[1]
    assert inspect.signature(methods[0]) == inspect.signature(methods[1])
    if name != "sample":
        assert isinstance(methods[0](0.3, 0.4), float)
        assert methods[0]([], []).shape == (0,)


def test_the_library_takes_it_in_place_of_a_family_s_copula():
    data = sample(100, "rounded")
    copula = kc.kernel_copula(data, "tll").as_copula()
    events = kc.scenarios(data, copula, 5000, rng=1)
    assert np.isin(events, data).all()
    taus = [stats.kendalltau(*pairs.T).statistic for pairs in (events, data)]
    assert taus[0] == pytest.approx(taus[1], abs=0.04)
    assert kc.return_periods(copula, 0.9, 0.8).both == 1 / copula.survival(0.9, 0.8)
    cells = kc.diagnostics.cell_density(copula, n_cells=2)
    assert cells.density[0, 0] == pytest.approx(4 * copula.cdf(0.5, 0.5))
