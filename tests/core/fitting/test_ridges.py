"""Tawn's likelihood grows without bound on a ridge, which chance can draw through a few pairs."""

import pytest

import kcopula_core as kc


def best_fit(pairs):
    return kc.analyse(pairs).copula


def test_a_ridge_through_a_few_pairs_does_not_pass_for_the_best_family():
    # Were psi free down to 0.05, such a ridge would lead in over half of these samples.
    fits = [best_fit(kc.simulate("frank", 0.2, 33, rng=seed)) for seed in range(12)]
    assert [fit for fit in fits if fit.family.startswith("tawn") and fit.theta > 10] == []


@pytest.mark.parametrize(("n", "least"), [(12, 0.5), (40, 0.25), (100, 0.1), (400, 0.05)])
@pytest.mark.parametrize("fit", ["likelihood", "mpl"])
def test_a_peak_has_ten_pairs_under_its_dependence(n, least, fit):
    pairs = kc.copula("tawn-x", theta=30, psi=0.03).sample(n, rng=1)
    assert kc.fit_copula(pairs, "tawn-x", fit=fit).parameters["psi"] >= least


def test_a_real_ridge_is_still_found():
    fit = best_fit(kc.copula("tawn-x", theta=8, psi=0.3).sample(150, rng=1))
    assert (fit.family, fit.flip) == ("tawn-x", None)
    assert fit.parameters["psi"] == pytest.approx(0.3, abs=0.05)
    assert fit.theta > 5


def test_a_short_record_s_interval_is_not_shut_by_a_ridge():
    def event(years):
        return kc.analyse(kc.annual_maxima(kc.simulate_record(years, rng=1)), rng=1)

    rain = event(50).design_event(100).x
    assert rain.low < event(2000).design_event(100).x.value < rain.high
