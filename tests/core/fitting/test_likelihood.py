import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

from kcopula_core.families import FAMILIES, copula, copula_model
from kcopula_core.fitting.likelihood import (
    censored_log_likelihood,
    fit_degrees_of_freedom,
    log_likelihood,
    maximise_likelihood,
)
from kcopula_core.samples.ranks import rank_sample


def levels(*columns):
    return [stats.rankdata(x, axis=-1) / (np.shape(x)[-1] + 1) for x in columns]


def student_log_likelihood(u, v, rho, df):
    scores = stats.t.ppf(np.column_stack([u, v]), df)
    joint = stats.multivariate_t(shape=[[1, rho], [rho, 1]], df=df).logpdf(scores)
    return joint.sum() - stats.t.logpdf(scores, df).sum()


def test_normal_maximum_on_five_pairs():
    u, v = levels([[1, 2, 3, 4, 5]], [[2, 1, 3, 5, 4]])
    rho = maximise_likelihood(copula_model("normal"), u, v, np.array([0.6]))
    assert rho == pytest.approx([0.880335], abs=5e-7)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("n", "tau"), [(12, 0.1), (80, 0.02), (80, 0.5), (80, 0.97)])
def test_no_theta_on_a_grid_beats_the_maximum(family, n, tau):
    model = copula_model(family, "x")
    x, y = model.draw_scores(model.fit_tau(-tau).theta, (6, n), np.random.default_rng(n))
    u, v = levels(x, y)
    thetas = maximise_likelihood(model, u, v, stats.kendalltau(u, v, axis=1).statistic)
    grid = [model.at(tau=each) for each in np.linspace(*model.tau_range, 40)]
    on_grid = np.log(np.maximum([c.pdf(u, v) for c in grid], 1e-300)).sum(axis=2).max(axis=0)
    found = [log_likelihood(model.at(theta=t), *row) for t, *row in zip(thetas, u, v, strict=True)]
    assert (found >= on_grid - 1e-7).all()


def test_a_maximum_beyond_the_range_is_exactly_its_end():
    u, v = levels(*copula("frank", tau=-0.5).sample(60, rng=1).T[:, None])
    assert maximise_likelihood(copula_model("gumbel"), u, v, np.array([0.3])) == [1]
    assert maximise_likelihood(copula_model("fgm"), u, v, np.array([0.0])) == [-1]


def test_student_fit_matches_a_general_optimiser_on_scipys_density():
    u, v = levels(*copula("student", tau=0.4, df=3).sample(400, rng=2).T)
    best = minimize(
        lambda p: -student_log_likelihood(u, v, *p), [0.5, 4], bounds=[(0, 0.9), (1, 30)], tol=1e-12
    )
    fit = fit_degrees_of_freedom(u, v, None, None)
    assert [fit.theta, fit.df] == pytest.approx(best.x, rel=1e-3)
    assert log_likelihood(fit, u, v) == pytest.approx(-best.fun, abs=1e-5)


def test_degrees_of_freedom_at_a_fixed_tau_reach_their_cap_on_light_tails():
    x, p = (np.outer([1, 610], np.arange(987)) % 987 + 0.5) / 987  # an even lattice, no noise
    u, v = levels(x, copula("fgm", theta=0.225).conditional_inverse(x, p))
    rho = np.sin(np.pi * 0.05 / 2)
    assert student_log_likelihood(u, v, rho, 100) > student_log_likelihood(u, v, rho, 99)
    fit = fit_degrees_of_freedom(u, v, None, 0.05)
    assert (fit.tau, fit.df) == (0.05, 100)


def test_a_small_peak_at_the_end_of_the_range_is_not_mistaken_for_the_maximum():
    model, source = copula_model("amh"), copula("clayton", tau=0.3)
    u, v = levels(*source.model.draw_scores(source.theta, (100, 1000), np.random.default_rng(1)))
    thetas = maximise_likelihood(model, u, v, stats.kendalltau(u, v, axis=1).statistic)
    found = [log_likelihood(model.at(theta=t), *row) for t, *row in zip(thetas, u, v, strict=True)]
    for theta in 0.96, 0.98, 0.99:
        assert (found >= np.log(model.at(theta=theta).pdf(u, v)).sum(axis=1) - 1e-7).all()


def test_a_tied_pair_has_the_mean_density_over_its_block():
    # This density is linear in each variable, so a block's mean is the value at its centre.
    c, data = copula("fgm", theta=0.8), [(0, 1), (0, 1), (0, 3), (1, 2), (2, 5), (3, 4)]
    tied = np.array([[1.5, 1.5, 1.5], [1, 1, 3.5]]) / 6
    untied = np.array([[4, 5, 6], [3, 6, 5]]) / 7
    expected = np.log(c.pdf(*np.hstack([tied, untied]))).sum()
    assert censored_log_likelihood(c, rank_sample(data)) == pytest.approx(expected)
