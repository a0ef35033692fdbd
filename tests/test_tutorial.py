"""Every figure in the tutorial's text, against plain pandas and SciPy wherever they can give it.

test_manual.py runs its Python.
"""

import re
import shutil
from html import unescape

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import kcopula_core as kc
from kcopula_app.cli import main
from tests.test_manual import TUTORIAL, assert_figures, blocks, commands, figures

GAUGES = TUTORIAL.with_name("gauges.csv")
DAYS = pd.read_csv(GAUGES, index_col="Date", parse_dates=True)
YEARS = DAYS.loc[DAYS.iloc[:, 0].groupby(DAYS.index.year).idxmax()].to_numpy()


def gev_by_l_moments(values):
    l1, l2, skew, _ = stats.lmoment(values)
    k = optimize.brentq(lambda k: 2 * (1 - 3**-k) / (1 - 2**-k) - 3 - skew, -0.9, 1)
    scale = l2 * k / ((1 - 2**-k) * special.gamma(1 + k))
    return stats.genextreme(k, l1 - scale * (1 - special.gamma(1 + k)) / k, scale)


def joe_sum(u, v, theta):
    return 1 - (1 - (1 - u) ** theta) * (1 - (1 - v) ** theta)


def joe_both(u, v, theta):
    return 2 - u - v - joe_sum(u, v, theta) ** (1 / theta)


def joe_density(u, v, theta):
    s = joe_sum(u, v, theta)
    return s ** (1 / theta - 2) * ((1 - u) * (1 - v)) ** (theta - 1) * (theta - 1 + s)


@pytest.fixture(scope="module")
def plain():
    """Theta, the marginals and the design event, with nothing from kcopula."""
    rain, sea = map(gev_by_l_moments, YEARS.T)
    levels = stats.rankdata(YEARS, axis=0).T / (len(YEARS) + 1)
    theta = optimize.minimize_scalar(
        lambda theta: -np.log(joe_density(*levels, theta)).sum(), bounds=(1, 10)
    ).x

    def v_on_the_curve(u):
        return optimize.brentq(lambda v: joe_both(u, v, theta) - 0.01, 0, 1)

    def rarity(u):
        v = v_on_the_curve(u)
        return -joe_density(u, v, theta) * rain.pdf(rain.ppf(u)) * sea.pdf(sea.ppf(v))

    u = optimize.minimize_scalar(rarity, bounds=(0.95, 0.9899), options={"xatol": 1e-8}).x
    return theta, (rain, sea), (rain.ppf(u), sea.ppf(v_on_the_curve(u)))


@pytest.fixture(scope="module")
def analysis():
    return kc.analyse(kc.annual_maxima(kc.read_pair(GAUGES)), rng=1)


@pytest.fixture(scope="module")
def event(analysis):
    return analysis.design_event(100)


def test_the_file_is_the_simulated_record():
    record = kc.simulate_record(40, rng=1)
    assert np.array_equal(DAYS.to_numpy(), record.values)
    assert np.array_equal(DAYS.index, record.times)
    assert GAUGES.read_text("utf-8").startswith(blocks(TUTORIAL, "text")[0])


def test_the_answers_agree_with_plain_ones(plain, analysis, event):
    """The likelihood's allowance for the few ties is all that sets them apart."""
    theta, marginals, likeliest = plain
    assert np.array_equal(analysis.pair.values, YEARS)
    assert analysis.copula.theta == pytest.approx(theta, rel=1e-3)
    assert (event.x.value, event.y.value) == pytest.approx(likeliest, rel=1e-3)
    risk = analysis.joint_risk(100, 100, unit="period")
    assert [risk.x.value, risk.y.value] == pytest.approx([each.ppf(0.99) for each in marginals])
    assert risk.both_period.value == pytest.approx(1 / joe_both(0.99, 0.99, theta), rel=1e-3)


def test_what_the_text_says_in_words(analysis, event):
    assert (analysis.copula.label, analysis.test.rejected) == ("Joe", False)
    assert analysis.fits.aic_gap.iloc[1] < 2
    assert [each.key for each in analysis.marginals] == ["gev", "gev"]
    assert (event.is_extrapolated, event.matters_most) == (True, "marginals")
    assert "serial dependence" in kc.read_pair(GAUGES).warnings[0]
    assert analysis.pair.warnings == event.warnings == ()


def test_every_figure_in_the_text(plain, analysis, event):
    study = TUTORIAL.with_name("answers.md").read_text("utf-8")
    claims = {
        "each day of # years": [DAYS.index.year.nunique()],
        "n = #,": [len(DAYS)],
        "leaves # events": [len(YEARS)],
        "the # events": [len(YEARS)],
        "is now #.": [stats.kendalltau(*YEARS.T).statistic],
        "# mm of rain with a sea level of # m": plain[2],
        "had only # mm": [DAYS.iloc[:, 0].max()],
        "from # to # mm": [event.x.low, event.x.high],
        "from # to # m for": [event.y.low, event.y.high],
        "held it for #%": [re.search(r"([\d.]+)% hold on average", study)[1]],
        "cause #% of the doubt": [100 * event.shares["marginals"]],
        "Here p = #,": [analysis.test.pvalue],
        "take # years": [1 / 0.01**2],
    }
    text = re.sub(r"```.*?```|`.*?`|## \d\.", "", TUTORIAL.read_text("utf-8"), flags=re.S)
    text = re.sub(r"(?<=\d),(?=\d)", "", " ".join(text.split()))
    for claim, found in claims.items():
        pattern = re.escape(claim).replace(r"\#", r"(\d+(?:\.\d+)?)")
        assert_figures(found, re.search(pattern, text).groups(), claim)
        text = re.sub(pattern, "", text, count=1)
    by_definition = {"-1", "0", "1", "0.05", "95", "100"}
    assert set(figures(text)) <= by_definition


def test_the_commands_give_the_same_event(event, tmp_path, monkeypatch, capsys):
    shutil.copy(GAUGES, tmp_path)
    monkeypatch.chdir(tmp_path)
    inspect, analyse = commands(TUTORIAL)
    assert main(inspect) == 0
    assert f"{len(DAYS):,} rows" in capsys.readouterr().out
    assert main([*analyse, "--resamples", "99"]) == 0
    report = unescape((tmp_path / analyse[-1]).read_text("utf-8"))
    for text in capsys.readouterr().out, report:
        for found in event.x, event.y:
            assert f"{found.value:.4g}" in text
            assert f"{found.low:.4g} to {found.high:.4g}" in text
