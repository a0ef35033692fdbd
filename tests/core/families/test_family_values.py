"""The families against values from elsewhere: reference tables, mpmath and quadrature."""

import itertools

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from kcopula_core.families import FAMILIES, copula, copula_model
from kcopula_core.families.building import model_to_fit
from kcopula_core.families.level import Level
from tests.core.families.oracles import elliptical_cdf, exact_values

POINTS = [
    (0.3, 0.7),
    (0.62, 0.6),
    (1e-6, 1e-6),
    (1 - 1e-6, 1 - 1e-6),
    (1e-6, 1 - 2e-6),
    (1 - 1e-12, 3e-12),
    (1 - 1e-13, 1 - 1e-9),
    (1e-15, 0.4),
    (0.8, 1e-25),
    (0.25, 1 - 1e-10),
]
THETAS = {
    "clayton": [1e-15, 1e-5, 2.0, 198.0, 1e7],
    "gumbel": [1 + 1e-14, 1 + 1e-6, 2.0, 100.0, 1e6],
    "frank": [-5000.0, -398.0, -4.0, -1e-9, 1e-14, 5.0, 398.0, 5000.0],
    "plackett": [1e-14, 2e-5, 0.3, 1 - 1e-10, 1 + 1e-13, 11.0, 6e4, 1e14],
    "joe": [1 + 1e-14, 1 + 1e-6, 2.0, 199.0, 1e6],
    "amh": [-1.0, -0.3, 1e-12, 0.7, 1 - 1e-9, 1.0],
    "fgm": [-1.0, 0.4, 1.0],
}
TAWN = [(1 + 1e-14, 0.7), (3, 1e-6), (3, 0.4), (2, 1 - 1e-12), (200, 0.05), (100, 1), (1e6, 0.9)]
VECTORS = {family: [(theta,) for theta in thetas] for family, thetas in THETAS.items()} | {
    "bb1": [(1e-15, 1 + 1e-14), (1e-5, 1), (0.8, 1.6), (1e-9, 100), (198, 1), (200, 100), (1e7, 3)],
    "bb7": [(1 + 1e-14, 1e-15), (1, 1e-5), (2, 1.5), (199, 1e-9), (1, 198), (200, 200), (1e6, 3)],
    "tawn-x": TAWN,
    "tawn-y": TAWN[1:3],
}


def test_reference_table(test_data):
    table = pd.read_csv(test_data / "reference" / "families.csv")
    for (family, theta, tau), rows in table.groupby(["family", "theta", "tau"]):
        c = copula(family, theta=theta)
        assert c.tau == pytest.approx(tau, rel=1e-12)
        assert copula(family, tau=tau).theta == pytest.approx(theta, rel=1e-11)
        assert_allclose(c.cdf(rows.u, rows.v), rows.cdf, rtol=1e-11)
        assert_allclose(c.pdf(rows.u, rows.v), rows.pdf, rtol=1e-11, atol=1e-300)
        assert_allclose(c.conditional(rows.u, rows.v), rows.dcdf_du, rtol=1e-11, atol=1e-300)


@pytest.mark.parametrize(
    ("family", "settings", "method", "point", "expected"),
    [
        ("gumbel", {"theta": 60}, "pdf", (0.999, 0.99901), 13727.7457982274),
        ("frank", {"theta": 90}, "cdf", (0.6, 0.61), 0.596209401391866),
        ("clayton", {"theta": 200}, "cdf", (0.01, 0.01), 0.00996540262827868),
        ("frank", {"theta": 60}, "conditional_inverse", (0.9, 0.5), 0.899958738581038),
        ("clayton", {"theta": 1e-15}, "cdf", (0.3, 0.7), 0.21),
        ("frank", {"theta": -4}, "pdf", (1, 0), 4.0746294414551),
        ("normal", {"theta": 0.6}, "pdf", (1 - 1e-4, 1 - 1e-4), 223.586845371),
        ("student", {"theta": 0.6, "df": 3.5}, "cdf", (0.05, 0.1), 0.02874970780977),
        ("clayton", {"theta": 3, "flip": "x"}, "cdf", (0.2, 0.6), 0.0362968177396785),
        ("clayton", {"theta": 3, "flip": "y"}, "cdf", (0.2, 0.6), 0.00724206224849249),
    ],
)
def test_values_that_other_software_gets_wrong(family, settings, method, point, expected):
    value = getattr(copula(family, **settings), method)(*point)
    assert value == pytest.approx(expected, rel=1e-11, abs=0)


def test_tau_and_theta_at_hard_values():
    assert copula("frank", theta=2e-6).tau == pytest.approx(2.22222222222213e-7, rel=1e-13, abs=0)
    assert copula("frank", tau=2.22222222222213e-7).theta == pytest.approx(2e-6, rel=1e-11, abs=0)
    assert copula("frank", tau=-11 / 15).theta == pytest.approx(-13.1192894462224, rel=1e-12)
    assert copula("clayton", tau=-11 / 15, flip="x").theta == pytest.approx(5.5)
    assert copula("joe", theta=2).tau == pytest.approx(2 - np.pi**2 / 6, rel=1e-14)


@pytest.mark.parametrize(
    ("family", "vector"), [(f, v) for f in VECTORS for v in VECTORS[f]], ids=str
)
def test_relative_accuracy_in_every_corner_under_every_flip(family, vector):
    for u, v in POINTS:
        for flip, expected in exact_values(family, vector, u, v).items():
            c = model_to_fit(family, flip).member(vector)
            conditionals = (c.conditional(u, v, given=each) for each in "xy")
            found = c.cdf(u, v), c.survival(u, v), *conditionals, c.pdf(u, v)
            assert_allclose(found, expected, rtol=1e-9, atol=1e-200, err_msg=f"{c} at {u}, {v}")


@pytest.mark.parametrize("df", [None, 1, 1.3, 3.5, 30, 1e6])
@pytest.mark.parametrize("rho", [-0.99988, -0.7, 0.05, 0.8, 0.99988])
def test_elliptical_cdf_keeps_its_relative_accuracy(df, rho):
    c = copula("normal" if df is None else "student", theta=rho, df=df)
    points = [(0.3, 0.7), (0.5, 0.45), (2e-4, 0.6), (1e-6, 1e-6), (1e-6, 1 - 1e-6), (1e-14, 0.5)]
    for u, v in [*points, (0.01, 0.02), (1e-30, 1e-20)]:
        expected = elliptical_cdf(u, v, rho, df)
        assert c.cdf(u, v) == pytest.approx(expected, rel=1e-9, abs=1e-250), (u, v)


@pytest.mark.parametrize("family", ["normal", "student"])
def test_elliptical_joint_tails_are_the_cdf_turned_round(family):
    tail = 2.0**-30
    for flip, rho in [(None, 0.6), ("x", -0.6), ("y", -0.6), ("both", 0.6)]:
        c = copula(family, theta=0.6, flip=flip)
        expected = elliptical_cdf(tail, 2 * tail, rho, c.df)
        assert c.survival(1 - tail, 1 - 2 * tail) == pytest.approx(expected, rel=1e-9, abs=0)
        assert c.cdf(tail, 2 * tail) == pytest.approx(expected, rel=1e-9, abs=0)


def test_strong_dependence_has_the_exact_tau():
    def frank(t):
        return 1 - 4 / t + 4 * mpmath.quad(lambda x: x / mpmath.expm1(x), [0, 5, 40, t]) / t**2

    def joe(t):
        return 1 + 2 / (2 - t) * (mpmath.digamma(2) - mpmath.digamma(1 + 2 / t))

    for (family, exact), tau in itertools.product([("frank", frank), ("joe", joe)], [0.99, 0.9999]):
        theta = mpmath.mpf(copula(family, tau=tau).theta)
        assert float(exact(theta)) == pytest.approx(tau, abs=1e-13)


def test_plackett_tau_matches_another_integral_at_strong_dependence():
    c = copula("plackett", tau=0.99)
    # 1 - 4 times the integral of C_u C_v, over the half of the square below the diagonal.
    steps = np.arange(-36, 36, 0.15)
    level = 1 / (1 + np.exp(-steps))
    weight = 0.15 * level * (1 - level)
    u, v = level[:, None], level[:, None] * level
    integral = 2 * weight @ (u * c.conditional(u, v) * c.conditional(v, u)) @ weight
    assert 1 - 4 * integral == pytest.approx(0.99, abs=1e-11)


@pytest.mark.parametrize("flip", [None, "x", "both"])
@pytest.mark.parametrize("family", [key for key in FAMILIES if key != "normal"])
def test_tail_dependence_is_the_limit_of_the_joint_tail(family, flip):
    c = copula_model(family, flip).fit_tau(-0.5 if flip == "x" else 0.5)
    tail = 2.0**-50
    limits = c.cdf(tail, tail) / tail, c.survival(1 - tail, 1 - tail) / tail
    assert_allclose(c.tail_dependence, limits, atol=1e-6)


@pytest.mark.parametrize("df", [1, 4, 6, 7.5])
@pytest.mark.parametrize("score", [1e-9, 1e-7, 1e-5, 9e-4, 2e-3])
def test_student_s_quantile_keeps_its_digits_beside_the_median(df, score):
    with mpmath.workdps(40):
        nu, x = mpmath.mpf(df), mpmath.mpf(score)
        below = float(mpmath.betainc(nu / 2, 0.5, 0, nu / (nu + x**2), regularized=True) / 2)
    assert FAMILIES["student"].score(Level.of(below), df) == pytest.approx(-score, abs=5e-13)
