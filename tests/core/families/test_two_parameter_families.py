"""Families with a second parameter. In Tawn's, x and y cannot trade places."""

import sys
import types

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import rankdata

import kcopula_core as kc
from kcopula_core.families import FAMILIES, FLIPS, Model
from kcopula_core.families.family import Family, NonExchangeableFamily, Tails
from kcopula_core.families.level import Level
from kcopula_core.families.registry import load_family

every_flip = pytest.mark.parametrize("flip", [None, *FLIPS])


def tawn_cdf(u, v, flip=None, theta=3, psi=0.4):
    """By the definition of a flip, from the plain formula."""
    if flip in ("x", "both"):
        return v - tawn_cdf(1 - u, v, "y" if flip == "both" else None)
    if flip == "y":
        return u - tawn_cdf(u, 1 - v)
    norm = ((-psi * mpmath.log(u)) ** theta + (-mpmath.log(v)) ** theta) ** (1 / mpmath.mpf(theta))
    return u ** (1 - psi) * mpmath.exp(-norm)


@pytest.mark.parametrize("family", ["bb1", "bb7", "tawn-x", "tawn-y"])
def test_reference_table(test_data, family):
    table = pd.read_csv(test_data / "reference" / "two-parameter-families.csv")
    groups = table[table.family == family].groupby(["theta", "shape", "tau"])
    [name] = (each.name for each in FAMILIES[family].other_parameters)
    assert len(groups) == (1 if family == "tawn-y" else 3)
    for (theta, value, tau), rows in groups:
        c, point = kc.copula(family, theta=theta, **{name: value}), (rows.u, rows.v)
        assert c.parameters == {"theta": theta, name: value}
        assert c.tau == pytest.approx(tau, rel=1e-12)
        assert kc.copula(family, tau=tau, **{name: value}).theta == pytest.approx(theta, rel=1e-11)
        assert_allclose(c.cdf(*point), rows.cdf, rtol=1e-11)
        assert_allclose(c.survival(*point), rows.survival, rtol=1e-11)
        assert_allclose(c.pdf(*point), rows.pdf, rtol=1e-11)
        assert_allclose(c.conditional(*point), rows.dcdf_du, rtol=1e-11)
        assert_allclose(c.conditional(*point, given="y"), rows.dcdf_dv, rtol=1e-11)


@pytest.mark.parametrize("theta", [1 + 1e-9, 1.5, 2 - 1e-9, 2 + 1e-4, 7, 200])
def test_tau_matches_its_special_functions(theta):
    with mpmath.workdps(50):
        t = mpmath.mpf(theta)
        for delta in 1e-12, 1.9e-3, 2.1e-3, 1, 200:
            d, c = mpmath.mpf(delta), 2 / t - 1
            exact = 1 - 4 / (t**2 * d) * (mpmath.beta(2, c) - mpmath.beta(2 + d, c))
            found = kc.copula("bb7", theta=theta, delta=delta).tau
            assert found == pytest.approx(float(exact), abs=1e-12)
        for psi in 1e-6, 0.05, 0.6, 1:
            exact = (1 - 1 / t) * mpmath.hyp2f1(1, t, t + 1, 1 - 1 / mpmath.mpf(psi))
            found = kc.copula("tawn-x", theta=theta, psi=psi).tau
            assert found == pytest.approx(float(exact), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("family", "nested"), [(key, one) for key, each in FAMILIES.items() for one in each.nested]
)
def test_a_family_becomes_each_that_it_nests(family, nested):
    simpler = kc.copula(nested.family, tau=0.6, flip="both")
    vector = [simpler.theta if each is None else each for each in nested.vector]
    c = Model(family, "both", (None,)).member(vector)
    u, v = np.array([[1e-3], [0.4], [0.99]]), np.array([0.01, 0.5, 0.98])
    assert c.tau == pytest.approx(0.6, abs=1e-13)
    assert_allclose(c.pdf(u, v), simpler.pdf(u, v), rtol=1e-4 if family == "student" else 1e-12)


@pytest.mark.parametrize("theta", [1 + 1e-12, 1.01, 3, 200])
@pytest.mark.parametrize("family", ["bb1", "bb7", "tawn-x", "tawn-y"])
def test_both_inverses_keep_their_digits_in_every_corner(family, theta):
    formulas, tails = FAMILIES[family], np.array([1e-100, 1e-12, 1e-3, 0.3])
    p = Level(np.r_[tails, 1 - tails], np.r_[1 - tails, tails])
    given = Level(p.p[:, None], p.q[:, None])
    for second in formulas.other_parameters[0].fitted_range:
        parameters = np.array(float(theta)), np.array(float(second))
        with np.errstate(all="ignore"):
            v = formulas.conditional_inverse(given, p, *parameters)
            u = formulas.inverse_given_y(given, p, *parameters)
            assert np.abs(formulas.conditional(given, v, *parameters).logit - p.logit).max() < 1e-8
            back = formulas.conditional_given_y(u, given, *parameters)
            assert np.abs(back.logit - p.logit).max() < 1e-8


@every_flip
@pytest.mark.parametrize("point", [(0.2, 0.3), (0.3, 0.2), (0.9, 0.15), (0.05, 0.8), (0.97, 0.99)])
def test_no_flip_swaps_x_and_y(flip, point):
    c, (u, v) = kc.copula("tawn-x", theta=3, psi=0.4, flip=flip), point
    with mpmath.workdps(40):
        cdf, given_x, given_y, pdf = (
            float(mpmath.diff(lambda u, v: tawn_cdf(u, v, flip), map(mpmath.mpf, point), orders))
            for orders in [(0, 0), (1, 0), (0, 1), (1, 1)]
        )
    found = c.cdf(u, v), c.survival(u, v), c.conditional(u, v), c.conditional(u, v, given="y")
    assert_allclose([*found, c.pdf(u, v)], [cdf, 1 - u - v + cdf, given_x, given_y, pdf], rtol=1e-9)
    assert c.conditional_inverse(u, given_x) == pytest.approx(v, rel=1e-9)
    assert c.conditional_inverse(v, given_y, given="y") == pytest.approx(u, rel=1e-9)
    quick = c.model.rank_cdf(np.array([u]), np.array([v]))
    assert quick(*np.zeros((2, 1, 1), int), c.vector[None]).item() == pytest.approx(cdf, abs=1e-12)


@every_flip
def test_samples_have_the_asymmetry_of_their_copula(flip):
    c, n = kc.copula("tawn-x", theta=3, psi=0.4, flip=flip), 40_000
    levels = np.array([0.15, 0.4, 0.6, 0.85])
    expected = np.array([[float(tawn_cdf(u, v, flip)) for v in levels] for u in levels])
    allowed = 4 * np.sqrt(expected * (1 - expected) / n)
    assert (np.abs(expected - expected.T) > 2 * allowed).any()
    scores = np.column_stack(c.model.draw_scores(c.vector, n, np.random.default_rng(1)))
    for pairs in c.sample(n, rng=2), rankdata(scores, axis=0) / n:
        below = (pairs[:, :, None] <= levels).astype(float)
        assert (np.abs(below[:, 0].T @ below[:, 1] / n - expected) <= allowed).all()


def test_a_flip_brings_each_corner_s_own_tail_to_the_diagonal(monkeypatch):
    at_00, at_11, at_01, at_10 = 0.1, 0.2, 0.3, 0.4
    monkeypatch.setattr(FAMILIES["tawn-x"], "tails", lambda *_: Tails(at_00, at_11, (at_01, at_10)))
    found = [kc.copula("tawn-x", theta=2, flip=flip).tail_dependence for flip in (None, *FLIPS)]
    assert found == [(at_00, at_11), (at_10, at_01), (at_01, at_10), (at_11, at_00)]


def test_an_asymmetric_family_cannot_inherit_the_defaults_that_swap(monkeypatch):
    tawn = type(FAMILIES["tawn-x"])
    formulas = {name: each for name, each in vars(tawn).items() if not name.startswith("_")}
    del formulas["conditional_given_y"]
    with pytest.raises(TypeError, match="conditional_given_y"):
        type("Unfinished", tawn.__bases__, formulas)()
    module = types.SimpleNamespace(FAMILY=type("Unaware", (Family,), formulas)())
    monkeypatch.setitem(sys.modules, "kcopula_core.families.unaware", module)
    with pytest.raises(TypeError, match="NonExchangeableFamily"):
        load_family("unaware")


def test_the_defaults_for_an_asymmetric_family_match_the_closed_forms():
    tawn, u, v = FAMILIES["tawn-x"], Level.of([[0.05], [0.6]]), Level.of([0.2, 0.9])
    arguments = u, v, np.array(3.0), np.array(0.4)
    with np.errstate(all="ignore"):
        found = NonExchangeableFamily.inverse_given_y(tawn, *arguments)
    assert_allclose(found.p, tawn.inverse_given_y(*arguments).p, rtol=1e-10)
    found = NonExchangeableFamily.above_below(tawn, *arguments)
    assert_allclose(found, tawn.above_below(*arguments), rtol=1e-10)


@pytest.mark.parametrize(
    ("family", "tau", "second"),
    [("bb1", 0.5, 1.25), ("bb1", 0.15, 1.125), ("bb7", 0, 0), ("tawn-y", 0.85, 0.9)],
)
def test_a_parameter_that_is_not_given_moves_until_tau_is_reached(family, tau, second):
    c = kc.copula(family, tau=-tau, flip="y")
    assert list(c.parameters.values())[1] == pytest.approx(second)
    assert kc.copula(family, **c.parameters).tau == pytest.approx(tau, abs=1e-13)


def test_bb7_s_tau_is_inverted_where_it_rises():
    thetas = np.linspace(1, 4, 301)
    taus = np.array([kc.copula("bb7", theta=each, delta=20).tau for each in thetas])
    assert 0 < taus.argmin() < 300
    assert kc.copula("bb7", theta=1, delta=20).model.reach[0] == pytest.approx(taus.min(), abs=1e-7)
    assert kc.copula("bb7", tau=taus[-1], delta=20).theta == pytest.approx(4)


def test_the_reach_of_tau_depends_on_the_second_parameter():
    assert kc.copula("bb1", tau=0.5, delta=2).theta == 0
    assert kc.copula("bb1", tau=-0.75, delta=2, flip="x").theta == pytest.approx(2)
    with pytest.raises(kc.InputError, match=r"BB1 \(delta 2\).* from 0.5 to .* change delta"):
        kc.copula("bb1", tau=0.4, delta=2)
    with pytest.raises(kc.InputError, match=r"from 0 to 0.\d+, or change psi"):
        kc.copula("tawn-x", tau=0.45, psi=0.4)
    with pytest.raises(kc.InputError, match="flip to x or y"):
        kc.copula("bb1", tau=-0.5)


def test_many_taus_are_inverted_as_one_is():
    taus = np.linspace(0.5, 0.99, 30)
    thetas = kc.copula("tawn-x", theta=1, psi=1).model.theta_from_tau(taus)
    assert_allclose(thetas, 1 / (1 - taus), rtol=1e-8)


def test_student_s_tabulated_scores_match_its_quantile():
    student, generator = FAMILIES["student"], np.random.default_rng(1)
    df = np.r_[1, 1e8, 1 / generator.random(40), 10 ** generator.uniform(2, 8, 10)][:, None]
    for smallest in 1e-8, 1e-30:  # the second is beyond the table
        u = Level.of(smallest ** generator.random((df.size, 50)))
        assert_allclose(student.scores(u, u, df)[0], student.score(u, df), rtol=1e-11)


def test_student_s_formulas_take_a_df_for_each_resample():
    vectors = np.array([[0.5, 1.5], [-0.3, 4], [0.9, 30]])
    model, u, v = (
        Model("student", "y", (None,)),
        np.array([1e-7, 0.3, 0.9]),
        np.array([0.2, 0.5, 0.7]),
    )
    expected = [kc.copula("student", theta=rho, df=df, flip="y").cdf(u, v) for rho, df in vectors]
    assert_allclose(model.cdf(u, v, vectors[:, None]), expected, rtol=1e-12)
    index = np.tile(np.arange(3), (3, 1))
    assert_allclose(model.rank_cdf(u, v)(index, index, vectors), expected, atol=1e-11)
