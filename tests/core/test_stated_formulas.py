"""The details of some formulas, each against a plain computation of what its docstring states."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special, stats

import kcopula_core as kc
from kcopula_core.kernel.tll.counts import Counts
from kcopula_core.kernel.tll.fit import refit
from kcopula_core.kernel.tll.nodes import nodes_for
from kcopula_core.plausible.limit import own_limit
from kcopula_core.samples.batch import draw_batch
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.samples.tie_blocks import TieBlocks


@pytest.fixture(scope="module")
def analysis():
    data = kc.simulate("gumbel", 0.5, 80, rng=3, margins="normal")
    options = {"families": ["gumbel", "normal"], "marginals": "normal", "n_resamples": 19}
    return kc.analyse(data, **options, rng=1)


@pytest.fixture(params=["a value", "a chance"])
def parts(request, analysis):
    """An answer, and its table's rows as (value, low, high) on the scale where errors add."""
    if request.param == "a value":
        answer, name, scale = analysis.y_given_x(1.5, quantile=0.9), "quantile", np.asarray
    else:
        answer, name, scale = analysis.joint_risk(1.5, 1.8, unit="value"), "both", special.logit
    rows = scale(answer.table[[name, f"{name}_low", f"{name}_high"]].to_numpy())
    whole, *families, marginals = rows
    copulas = whole[0], np.min(families), np.max(families)
    return answer, whole, copulas, families[0], marginals


def test_the_errors_of_the_copulas_and_of_the_marginals_add_as_squares(parts):
    _, (value, low, high), copulas, _, marginals = parts
    assert copulas[1] < value < copulas[2]
    assert marginals[1] < value < marginals[2]
    below, above = (
        np.sqrt((copulas[k] - value) ** 2 + (marginals[k] - value) ** 2) for k in (1, 2)
    )
    assert (low, high) == pytest.approx((value - below, value + above))


def test_the_shares_of_an_interval_are_those_of_its_squared_widths(parts):
    answer, _, *ranges = parts
    copulas, own, marginals = ((high - low) ** 2 for _, low, high in ranges)
    squares = {"family": copulas - own, "parameters": own, "marginals": marginals}
    assert min(squares.values()) > 0
    assert answer.shares == pytest.approx(
        {part: square / (copulas + marginals) for part, square in squares.items()}
    )


def test_a_given_value_that_many_rows_share_stands_for_their_levels_alone():
    x, y = kc.simulate("clayton", 0.5, 99, rng=1, margins="normal").T
    grades = np.digitize(y, [-0.5, 0.5])
    options = {"marginals": ("normal", "empirical"), "n_resamples": 19, "rng": 1}
    analysis = kc.analyse(np.column_stack([x, grades]), "clayton", **options)
    first, last = ((grades < 1).sum() + 1) / 100, (grades <= 1).sum() / 100

    def chance_below(u):
        total, _ = integrate.quad(
            lambda v: analysis.copula.conditional(u, v, given="y"), first, last
        )
        return total / (last - first)

    level = optimize.brentq(lambda u: chance_below(u) - 0.9, 0.01, 0.99)
    expected = stats.norm.ppf(level, x.mean(), x.std())
    assert analysis.x_given_y(1, quantile=0.9).value == pytest.approx(expected)


def test_a_family_s_own_limit_scales_the_chi_square_by_the_mean_drop_for_each_parameter():
    n, truth = 60, kc.fit_copula(kc.simulate("bb1", 0.8, 500, rng=1, delta=2), "bb1")
    untied = TieBlocks.untied(n)
    samples = draw_batch(truth.model, truth.vector, untied, untied, 40, np.random.default_rng(0))
    drops = []
    for y_ranks in samples.permutations:
        u, v = (np.arange(n) + 1) / (n + 1), (y_ranks + 1) / (n + 1)
        peak = kc.fit_copula(np.column_stack([u, v]), "bb1", fit="likelihood")
        drops.append(2 * np.log(peak.pdf(u, v) / truth.pdf(u, v)).sum())
    expected = np.mean(drops) / 2 * stats.chi2.ppf(0.95, 2)
    assert expected > 6
    assert own_limit(truth.model, truth.vector, n) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("sign", [1, -1], ids=["upper", "lower"])
def test_a_pareto_tail_starts_between_two_observations_and_has_their_share(sign):
    values = stats.t.rvs(4, size=200, random_state=1)
    worst_first, n_tail = np.sort(sign * values)[::-1], 40  # a fifth of them
    threshold = (worst_first[n_tail - 1] + worst_first[n_tail]) / 2
    mean, l_scale = stats.lmoment(worst_first[:n_tail] - threshold, [1, 2])
    shape = 2 - mean / l_scale
    tail = stats.genpareto(shape, threshold, mean * (1 - shape))
    x = tail.ppf([0, 0.5, 0.999])
    marginal = kc.fit_marginal(values, "pareto-tails")
    found = marginal.sf(x) if sign > 0 else marginal.cdf(-x)
    assert_allclose(found, (n_tail + 0.5) / 201 * tail.sf(x), rtol=1e-8)


def test_log_pearson_s_tail_index_is_how_slowly_its_logarithm_s_density_falls():
    logs = stats.pearson3.rvs(1.2, scale=0.8, size=100, random_state=1)
    law = stats.pearson3(stats.skew(logs, bias=False), logs.mean(), logs.std(ddof=1))
    # If P(X > x) falls as x^(-1 / xi), the density of log X falls as exp(-log x / xi).
    far = np.array([300.0, 301.0])
    expected = -1 / np.diff(law.logpdf(far))
    found = kc.fit_marginal(np.exp(logs), "log-pearson3").spliced.tail_index(upper=True)
    assert_allclose(found, expected, rtol=0.01)


def test_tll_s_bandwidth_is_the_peak_of_akaike_s_criterion_drawn_towards_the_fixed_rule():
    n = 300
    sample = rank_sample(kc.simulate("clayton", 0.5, n, rng=1))
    nodes = nodes_for(n, sample.tau, rough=True)
    counts = Counts.of(sample.batch.permutations[0], sample.x, sample.y, nodes)
    widths = 10 / 2.0 ** np.arange(7)
    criteria = np.array([counts.log_likelihood(refit(counts, [h])) - 9 / h for h in widths])
    around = slice(criteria.argmax() - 1, criteria.argmax() + 2)
    a, b, _ = np.polyfit(np.log(widths[around]), criteria[around], 2)
    expected = np.exp(-b / (2 * a)) ** 0.75 * (0.75 * n**-0.2) ** 0.25
    assert kc.kernel_copula(sample, "tll").bandwidth == pytest.approx(expected, rel=5e-3)
