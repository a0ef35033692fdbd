"""The four answers, against closed forms and the published table."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import kcopula_core as kc

SCALED = kc.simulate("normal", 0.5, 300, rng=1, margins="normal") * [2, 5] + [10, -3]
FLOODS = kc.simulate("gumbel", 0.5, 100, rng=2, margins="exponential")


def normal_model(data=SCALED, seed=1):
    analysis = kc.analyse(data, "normal", marginals="normal", events_per_year=1, rng=seed)
    values = analysis.pair.values
    return analysis, values.mean(axis=0), values.std(axis=0), analysis.copula.theta


def floods(data=FLOODS, family="gumbel", **options):
    return kc.analyse(data, family, **{"events_per_year": 1, "rng": 1, **options})


@pytest.mark.parametrize(
    ("years", "kind", "expected"),
    [
        (100, "both", (10_986, 2.8108)),
        (100, "either", (12_755, 3.3797)),
        (100, "kendall", (11_382, 2.9405)),
        (500, "both", (17_287, 4.9113)),
        (500, "either", (19_915, 5.8721)),
        (500, "kendall", (17_874, 5.1299)),
    ],
)
def test_washington_s_design_events(real_files, years, kind, expected):
    pair = kc.read_pair(real_files / "washington_discharge_surge.csv", "Q", "S")
    event = kc.analyse(pair, "gumbel", fit="tau-b", rng=1).design_event(years, kind=kind)
    assert (event.x.value, event.y.value) == pytest.approx(expected, rel=5e-4)
    assert event.matters_most == "marginals"
    assert event.is_extrapolated == (expected[0] > pair.values[:, 0].max())


@pytest.mark.parametrize("kind", ["both", "either", "kendall"])
def test_the_events_lie_on_the_curve_and_are_weighted_by_their_density(kind):
    analysis = floods()
    event, copula, (f, g) = (
        analysis.design_event(50, kind=kind),
        analysis.copula,
        analysis.marginals,
    )

    def chance_and_density(x, y):
        u, v = f.cdf(x), g.cdf(y)
        t = copula.cdf(u, v)
        # Kendall's function of an extreme-value copula is t - (1 - tau) t log t.
        chances = {"both": copula.survival(u, v), "either": 1 - t}
        chance = chances.get(kind, 1 - t + t * np.log(t) / copula.theta)
        return chance, copula.pdf(u, v) * f.pdf(x) * g.pdf(y)

    chances, densities = chance_and_density(event.events.x, event.events.y)
    assert_allclose(chances, 0.02, rtol=1e-3)
    assert_allclose(event.events.weight, densities / densities.sum(), rtol=1e-5, atol=1e-12)
    assert chance_and_density(event.x.value, event.y.value)[1] >= densities.max() * (1 - 1e-6)


@pytest.mark.parametrize("kind", ["both", "either", "kendall"])
def test_low_extremes_mirror_high_ones(kind):
    high = floods(marginals="normal").design_event(50, kind=kind)
    low = floods(-FLOODS, flip="both", marginals="normal").design_event(50, kind=kind, tail="lower")
    assert (low.x.value, low.y.value) == pytest.approx((-high.x.value, -high.y.value), rel=1e-4)


@pytest.mark.parametrize(("at", "quantile"), [(10, 0.5), (14, 0.9), (19, 0.999), (3, 0.01)])
def test_a_conditional_quantile_has_the_normal_closed_form(at, quantile):
    analysis, mean, sd, rho = normal_model()
    for ask, (i, j) in (analysis.y_given_x, (0, 1)), (analysis.x_given_y, (1, 0)):
        centre = mean[j] + rho * sd[j] * (at - mean[i]) / sd[i]
        expected = stats.norm(centre, sd[j] * np.sqrt(1 - rho**2))
        answer = ask(at, quantile=quantile)
        assert (answer.value, answer.median.value) == pytest.approx(
            expected.ppf([quantile, 0.5]), rel=1e-5
        )
        assert answer.low < answer.value < answer.high
        assert answer.fan.set_index("given").loc[at, "0.95"] == pytest.approx(expected.ppf(0.95))


def test_the_roles_are_not_merely_swapped_in_an_asymmetric_family():
    analysis = floods(
        kc.copula("tawn-x", theta=4, psi=0.4).sample(300, 1), "tawn-x", marginals="normal"
    )
    (f, g), copula = analysis.marginals, analysis.copula
    expected = f.ppf(copula.conditional_inverse(g.cdf(0.8), 0.3, given="y"))
    assert analysis.x_given_y(0.8, quantile=0.3).value == pytest.approx(expected)


def test_a_given_zero_stands_for_all_the_dry_days():
    analysis = floods(np.column_stack([np.maximum(FLOODS[:, 0] - 1, 0), FLOODS[:, 1]]))
    (f, g), copula = analysis.marginals, analysis.copula
    v = optimize.brentq(lambda v: copula.cdf(f.cdf(0), v) / f.cdf(0) - 0.9, 0, 1)
    assert analysis.y_given_x(0, quantile=0.9).value == pytest.approx(g.ppf(v))


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("weights", "level"), [((0.5, 0.5), 0.99), ((1, -0.3), 0.9999), ((0, 2), 0.95)]
)
def test_a_total_has_the_normal_closed_form(weights, level, sign, seed):
    analysis, mean, sd, rho = normal_model(seed=seed)
    total = analysis.total(weights, level=level, tail="upper" if sign > 0 else "lower")
    (a, b), z = weights * sd, stats.norm.ppf(level)
    for prefix, r in ("", rho), ("independent_", 0):
        found = [getattr(total, prefix + name).value for name in ("quantile", "mean_beyond")]
        spread = sign * np.sqrt(a**2 + b**2 + 2 * r * a * b)
        expected = spread * np.array([z, stats.norm.pdf(z) / (1 - level)])
        assert_allclose(found - np.dot(weights, mean), expected, rtol=1e-3)


def test_a_rival_s_total_by_reweighting_is_its_own():
    data = kc.simulate("normal", 0.5, 60, rng=1, margins="normal")
    table = floods(data, "best", marginals="normal").total().table.set_index("label")
    for family in "student", "gumbel", "frank":
        own = floods(data, family, marginals="normal").total()
        found = table.loc[own.copula.label, ["quantile", "mean_beyond"]].tolist()
        assert found == pytest.approx([own.quantile.value, own.mean_beyond.value], rel=0.01)


def test_after_the_filter_the_total_is_tomorrow_s_return(test_data):
    first, second = (test_data / "forms" / f"prices-{d}.csv" for d in ("every-day", "weekdays"))
    pair = kc.filter_volatility(kc.read_pair(first, second=second, transform="log-returns"))
    analysis = kc.analyse(pair, "normal", rng=1)
    returns = pair.volatility.mean + pair.volatility.forecast * analysis.scenarios(1_000_000)
    sums = np.sort(returns @ [0.3, 0.7])[:10_000]
    total = analysis.total((0.3, 0.7), tail="lower")
    assert total.quantile.value == pytest.approx(sums[-1], rel=0.01)
    assert total.mean_beyond.value == pytest.approx(sums.mean(), rel=0.01)
    assert "tomorrow's figure, in returns" in total.scope


def test_a_tail_without_a_mean_is_named_only_where_it_counts():
    levels = kc.simulate("normal", 0.3, 1000, rng=1)
    data = np.column_stack([stats.pareto.ppf(levels[:, 0], 0.8), stats.norm.ppf(levels[:, 1])])
    analysis = kc.analyse(data, "normal", rng=1)
    heavy = analysis.total()
    assert "upper tail of 'x'" in heavy.why_no_mean
    assert heavy.why_no_mean in heavy.notes
    assert heavy.mean_beyond.high == np.inf > heavy.quantile.high
    assert analysis.total((-1, 1), tail="lower").mean_beyond.low == -np.inf
    assert analysis.total(tail="lower").why_no_mean is analysis.total((0, 1)).why_no_mean is None


def test_values_beyond_the_record_have_the_marginals_chances_and_are_marked():
    analysis, mean, sd, rho = normal_model()
    risk, z = analysis.joint_risk(17, 9, unit="value"), ([17, 9] - mean) / sd
    expected = stats.multivariate_normal([0, 0], [[1, rho], [rho, 1]]).cdf(-z)
    assert risk.both.value == pytest.approx(expected, rel=1e-3)
    assert risk.both_period == pytest.approx(1 / np.array(risk.both)[[0, 2, 1]])
    assert (risk.x.is_extrapolated, risk.y.is_extrapolated, risk.is_extrapolated) == (1, 0, 1)
    assert "'x' at 17 is extrapolated" in " ".join(risk.notes)
    assert analysis.scenarios(100_000)[:, 0].max() > SCALED[:, 0].max()


def test_the_interval_names_its_largest_part_and_what_it_rests_on():
    best, fixed = floods(FLOODS[:50], "best"), floods(FLOODS[:50])
    chosen, told = (each.joint_risk(50, 50, unit="period") for each in (best, fixed))
    assert (chosen.matters_most, told.matters_most) == ("family", "parameters")
    assert chosen.shares["marginals"] == told.shares["family"] == 0
    assert chosen.both.low < told.both.low
    assert "families and flips that were tried" in chosen.rests_on
    assert "Gumbel, which was fixed" in told.rests_on
    as_values = fixed.joint_risk(told.x.value, told.y.value, unit="value")
    assert as_values.both.value == pytest.approx(told.both.value)
    assert as_values.matters_most == "marginals"


def test_when_every_family_is_rejected_the_kernel_estimate_leads_as_far_as_the_data_reach():
    generator = np.random.default_rng(1)
    data = generator.normal(size=(450, 2)) + np.repeat([[0, 0], [4, 8], [8, 4]], 150, axis=0)
    analysis = kc.analyse(data, n_resamples=99, rng=1)
    near, far = analysis.joint_risk(0.5, 0.5), analysis.joint_risk(0.999, 0.999)
    assert analysis.verdict.kind == "none"
    assert near.both.value == pytest.approx(
        kc.kernel_copula(data, "tll").as_copula().survival(0.5, 0.5)
    )
    assert near.both.low < (data > np.median(data, axis=0)).all(axis=1).mean() < near.both.high
    assert near.doubt is None
    assert "rejects every family" in near.notes[0]
    assert far.copula == analysis.copula
    assert "a guide, and no more" in far.doubt
    assert isinstance(analysis.design_event(20).copula, kc.EstimatedCopula)
    assert isinstance(analysis.total(level=0.9999).copula, kc.Copula)


def test_tll_can_be_asked_for():
    analysis = floods(family="tll")
    assert isinstance(analysis.copula, kc.EstimatedCopula)
    assert analysis.y_given_x(1).doubt is None
    assert "Too few observations" in analysis.design_event(100).doubt
    assert analysis.scenarios(5).shape == (5, 2)
    assert 'family="tll"' in analysis.to_python()


@pytest.mark.parametrize(
    ("n", "marginals", "ask", "doubt"),
    [
        (8, "auto", lambda a: a.joint_risk(0.8, 0.8), "only 8 pairs"),
        (30, "auto", lambda a: a.joint_risk(12, 12, unit="value"), "100 times apart"),
        (30, "auto", lambda a: a.design_event(1e6), "as wide as the whole record"),
        (100, "empirical", lambda a: a.design_event(1000), "fitted marginal"),
        (100, "empirical", lambda a: a.y_given_x(99), "fitted marginal"),
        (100, "empirical", lambda a: a.total(level=0.9999), "fitted marginal"),
        (100, "empirical", lambda a: a.joint_risk(99, 1, unit="value"), "fitted marginal"),
        (100, "normal", lambda a: a.joint_risk(99, 1, unit="value"), "rules out"),
    ],
)
def test_where_the_data_cannot_answer_the_figures_are_numbers(n, marginals, ask, doubt):
    answer = ask(floods(FLOODS[:n], "best", marginals=marginals))
    value, low, high = answer.table.iloc[0, 2:].to_numpy(float).reshape(-1, 3).T
    assert np.isfinite([value, low, high]).all()
    assert ((low <= value) & (value <= high)).all()
    assert doubt in answer.doubt
    assert answer.notes[0].startswith("The data cannot answer this.")


def test_every_answer_about_led_events_says_so():
    record = kc.simulate_record(30, rng=1)
    peaks = kc.peaks_over_threshold(record, lead="y", window_days=1)
    analysis = kc.analyse(peaks, "gumbel", rng=1)
    assert analysis.marginals[1].ppf(0) == peaks.events.threshold
    answers = [
        analysis.joint_risk(0.9, 0.9),
        analysis.design_event(50),
        analysis.y_given_x(peaks.values[0, 0]),
        analysis.total(),
    ]
    for answer in answers:
        assert f"events led by '{peaks.names[1]}'" in " ".join(answer.notes)


def test_a_density_that_rises_without_limit_does_not_draw_the_design_event_off_the_record():
    data = stats.gamma.ppf(kc.simulate("frank", 0.1, 200, rng=1), 0.4)
    event = floods(data, "frank", marginals="gamma").design_event(100)
    assert min(event.x.value, event.y.value) >= stats.gamma.ppf(0.001, 0.4)
    assert min(event.x.low, event.y.low) >= 0
    assert "is not extreme in this event" in event.warnings[0]


def test_return_levels_are_the_marginal_s_quantiles():
    analysis = floods(events_per_year=4)
    for tail in "upper", "lower":
        table = analysis.return_levels("y", tail=tail)
        chances = 1 / (4 * table.period)
        levels = 1 - chances if tail == "upper" else chances
        assert_allclose(table.value, analysis.marginals[1].ppf(levels))
        assert ((table.low < table.value) & (table.value < table.high)).all()
