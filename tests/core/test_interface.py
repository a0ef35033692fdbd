"""The public interface, called as a newcomer would, and the forms that its arguments may take."""

import inspect
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import kcopula_core as kc
from kcopula_app.cli import main
from kcopula_core.risk import return_period_curves
from tests.core import twins
from tests.core.example_samples import sample

DATA, FRANK = sample(20), kc.copula("frank", tau=0.4)


def test_from_a_file_to_a_return_period(tmp_path):
    np.savetxt(tmp_path / "floods.csv", DATA, "%.17g", ",", header="peak,volume", comments="")
    pair = kc.read_pair(str(tmp_path / "floods.csv"), x="peak", y=1)
    assert (pair.values, pair.names, pair.notes) == (pytest.approx(DATA), ("peak", "volume"), ())
    fit = kc.fit_copula(pair, "gumbel")
    assert fit.theta == pytest.approx(1 / (1 - stats.kendalltau(*pair.values.T).statistic))
    estimate, test = kc.kernel_copula(pair), kc.goodness_of_fit(pair, "gumbel", rng=1)
    expected = twins.distances(pair.values, fit, "lls", estimate.bandwidth)
    assert vars(kc.distances(estimate, fit)) == pytest.approx(expected)
    assert (test.statistic, test.copula) == (pytest.approx(expected["cm"]), fit)
    assert (test.bandwidth, test.null_distribution.size) == (estimate.bandwidth, 999)
    table = kc.rank_families(pair, n_resamples=9, rng=1)
    assert {"family", "flip", "theta", "aic", "pvalue"} < set(table)
    neither = 0.99 ** (2 ** (1 / fit.theta))
    periods = kc.return_periods(fit, 0.99, 0.99)
    assert (periods.both, periods.either) == pytest.approx(
        (1 / (neither - 0.98), 1 / (1 - neither))
    )


ESTIMATE = {"method": "lls", "bandwidth": "auto"}
FIT = {"fit": "tau", "flip": None, "df": None}
TEST = {"statistic": "cm", "n_resamples": 999, "rng": None, "workers": 1, "progress": None}


@pytest.mark.parametrize(
    ("function", "defaults"),
    [
        (kc.read_pair, {"x": None, "y": None}),
        (kc.copula, {"tau": None, "theta": None, "flip": None, "df": None}),
        (kc.fit_copula, FIT),
        (kc.kernel_copula, ESTIMATE),
        (kc.goodness_of_fit, ESTIMATE | FIT | TEST),
        (kc.rank_families, ESTIMATE | TEST | {"fit": "tau"}),
        (kc.return_periods, {"events_per_year": 1}),
    ],
)
def test_names_and_defaults_are_kept(function, defaults):
    parameters = inspect.signature(function).parameters
    assert {name: parameters[name].default for name in defaults} == defaults


def test_data_may_be_an_iterator_and_a_pair_lends_its_names():
    tau = stats.kendalltau(*DATA.T).statistic
    assert kc.fit_copula(zip(*DATA.T, strict=True), "frank").tau == pytest.approx(tau)
    with pytest.raises(kc.InputError, match="'side' and 'area' are perfectly monotone"):
        kc.kernel_copula(kc.read_pair(b"side,area\n1.5,2.25\n2,4\n3,9\n5,25", "side", "area"))


@pytest.mark.parametrize("wrap", [np.array, lambda value: np.array(value)[()]])
def test_numpys_numbers_serve_as_pythons(wrap):
    def results(wrap):
        study = {"methods": "ll", "bandwidths": wrap(0.2), "n_samples": wrap(2), "rng": 1}
        return [
            kc.copula("student", tau=wrap(0.3), df=wrap(5)).sample(wrap(3), rng=wrap(1)).tolist(),
            kc.estimation_errors("frank", wrap(0.3), wrap(20), **study).to_dict(),
            return_period_curves(DATA, FRANK, wrap(10)).u.tolist(),
        ]

    assert results(wrap) == results(lambda value: value)


@pytest.mark.parametrize("seed", [7, [7, 8], np.random.SeedSequence(7)])
def test_a_seed_is_whatever_numpy_takes(seed):
    uniforms = np.random.default_rng(seed).random((3, 2))
    assert np.array_equal(kc.copula("independence").sample(3, rng=seed), uniforms)


def test_fits_may_come_alone_or_from_an_iterator():
    for fits in FRANK, iter([FRANK]):
        table = kc.joint_risk(DATA, fits, 0.9, 0.9, n_resamples=9, rng=1).table
        assert table.label.tolist() == ["Frank"]


def test_the_command_names_monotone_columns_and_checks_its_report_first(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    Path("fields.csv").write_text("side,area,price\n1.5,2.25,8\n2,4,7\n3,9,12\n5,25,11\n")
    assert main(["test", "fields.csv", "--x", "side", "--y", "area"]) == 2
    assert "'side' and 'area' are perfectly monotone" in capsys.readouterr().err
    monkeypatch.setattr(os, "access", lambda *_: False)  # an administrator may write anywhere
    assert main(["test", "fields.csv", "--x", "side", "--y", "price", "--report", "a.html"]) == 2
    assert "a.html cannot be written" in capsys.readouterr().err


def test_a_study_pickles_by_name():
    assert pickle.loads(pickle.dumps(kc.mean_error)) is kc.mean_error


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kc.copula("frank", theta=10**400), "finite number"),
        (lambda: kc.copula("frank", tau=np.ma.masked), "tau is nan"),
        (lambda: kc.copula("independence", tau=0.3), "Give a tau of 0, or"),
        (lambda: FRANK.cdf(np.array([0.5 + 1j]), 0.5), "u is not numeric"),
        (lambda: FRANK.cdf(0.5, np.timedelta64(1, "D")), "v is not numeric"),
        (lambda: FRANK.cdf(10**400, 0.5), "u is not numeric"),
        (lambda: FRANK.cdf(np.ma.masked_equal([0.1, 0.2], 0.2), 0.5), "u holds nan"),
        (lambda: kc.kernel_copula(list(np.ma.masked_equal(DATA, DATA[3, 1]))), "at index 3"),
        (lambda: FRANK.conditional_inverse([0.1] * 2, [0.1] * 3), r"p has \(3,\)"),
        (lambda: FRANK.sample(10**10), "to 50,000,000"),
        (lambda: FRANK.sample(5, rng=True), "seed is True"),
        (lambda: FRANK.sample(5, rng=1.5), "seed is 1.5"),
        (lambda: kc.goodness_of_fit(DATA, "frank", progress=True), "progress is True"),
        (lambda: kc.rank_families(DATA, progress=True), "progress is True"),
        (lambda: kc.rank_families(DATA, on_row=[]), r"on_row is \[\]"),
        (lambda: kc.joint_risk(DATA, FRANK, 0.9, 0.9, progress=True), "progress is True"),
        (lambda: kc.mean_error("frank", 0.3, progress=True), "progress is True"),
        (lambda: kc.mean_error("frank", 0.3, workers=0), "number of workers"),
        (lambda: return_period_curves(DATA, FRANK, 1), "is 1 year. With 1 event a.*,000 years"),
    ],
)
def test_bad_arguments_name_their_cause(call, message):
    with pytest.raises(kc.InputError, match=message):
        call()
