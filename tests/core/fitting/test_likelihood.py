import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

from kcopula_core import fit_copula
from kcopula_core.families import FAMILIES, copula, copula_model
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.fitting.nearest_peak import likeliest_taus
from kcopula_core.samples.batch import draw_batch
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.samples.tie_blocks import TieBlocks


def levels(*columns):
    return [stats.rankdata(x, axis=-1) / (np.shape(x)[-1] + 1) for x in columns]


def peaks_of_samples(model, source, size, n, seed):
    """The levels of some samples, and the log-likelihood at the peak that is found for each."""
    untied, generator = TieBlocks.untied(n), np.random.default_rng(seed)
    batch = draw_batch(source.model, source.vector, untied, untied, size, generator)
    u, v = levels(*batch.average_ranks)
    taus = likeliest_taus(model, Likelihood(batch), batch.taus)
    found = [
        np.log(model.at(tau=tau).pdf(*row)).sum() for tau, *row in zip(taus, u, v, strict=True)
    ]
    return u, v, np.array(found)


def student_log_likelihood(u, v, rho, df):
    scores = stats.t.ppf(np.column_stack([u, v]), df)
    joint = stats.multivariate_t(shape=[[1, rho], [rho, 1]], df=df).logpdf(scores)
    return joint.sum() - stats.t.logpdf(scores, df).sum()


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("n", "tau"), [(12, 0.1), (80, 0.02), (80, 0.5), (80, 0.97)])
def test_no_theta_on_a_grid_beats_the_maximum(family, n, tau):
    model = copula_model(family, "x")
    u, v, found = peaks_of_samples(model, model.fit_tau(-tau), 6, n, seed=n)
    grid = [model.at(tau=each) for each in np.linspace(*model.tau_range, 40)]
    on_grid = np.log(np.maximum([c.pdf(u, v) for c in grid], 1e-300)).sum(axis=2).max(axis=0)
    assert (found >= on_grid - 1e-7).all()


def test_a_maximum_beyond_the_range_is_exactly_its_end():
    data = copula("frank", tau=-0.5).sample(60, rng=1)
    assert fit_copula(data, "gumbel", fit="mpl").theta == 1
    assert fit_copula(data, "fgm", fit="mpl").theta == -1


def test_student_fit_matches_a_general_optimiser_on_scipys_density():
    u, v = levels(*copula("student", tau=0.4, df=3).sample(400, rng=2).T)
    best = minimize(
        lambda p: -student_log_likelihood(u, v, *p), [0.5, 4], bounds=[(0, 0.9), (1, 30)], tol=1e-12
    )
    fit = fit_copula(np.column_stack((u, v)), "student", fit="mpl", df="fit")
    assert [fit.theta, fit.df] == pytest.approx(best.x, rel=1e-3)
    assert np.log(fit.pdf(u, v)).sum() == pytest.approx(-best.fun, abs=1e-5)


def test_degrees_of_freedom_at_a_fixed_tau_reach_their_cap_on_light_tails():
    x, p = (np.outer([1, 610], np.arange(987)) % 987 + 0.5) / 987  # an even lattice, no noise
    u, v = levels(x, copula("fgm", theta=0.225).conditional_inverse(x, p))
    rho = np.sin(np.pi * 0.05 / 2)
    assert student_log_likelihood(u, v, rho, 100) > student_log_likelihood(u, v, rho, 99)
    fit = fit_copula(np.column_stack((u, v)), "student", df="fit")
    assert (fit.tau, fit.df) == (pytest.approx(stats.kendalltau(u, v).statistic), 100)


def test_a_small_peak_at_the_end_of_the_range_is_not_mistaken_for_the_maximum():
    model, source = copula_model("amh"), copula("clayton", tau=0.3)
    u, v, found = peaks_of_samples(model, source, 100, 1000, seed=1)
    for theta in 0.96, 0.98, 0.99:
        assert (found >= np.log(model.at(theta=theta).pdf(u, v)).sum(axis=1) - 1e-7).all()


def test_a_tied_pair_has_the_mean_density_over_its_block():
    # This density is linear in each variable, so a block's mean is the value at its centre.
    c, data = copula("fgm", theta=0.8), [(0, 1), (0, 1), (0, 3), (1, 2), (2, 5), (3, 4)]
    tied = np.array([[1.5, 1.5, 1.5], [1, 1, 3.5]]) / 6
    untied = np.array([[4, 5, 6], [3, 6, 5]]) / 7
    expected = np.log(c.pdf(*np.hstack([tied, untied]))).sum()
    assert Likelihood(rank_sample(data).batch, censored=True).of(c) == pytest.approx(expected)
