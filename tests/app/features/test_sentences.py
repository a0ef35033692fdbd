"""Each computed sentence of Compare, Bandwidth and Test, read against its own chart's numbers."""

import itertools
import re
from functools import partial

import numpy as np
import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app.features.bandwidth import curve_cards
from kcopula_app.features.compare import estimate_cards, miss_cards
from kcopula_app.features.compare.reference import chosen_reference
from kcopula_app.features.test import ranking_text, result_text
from kcopula_app.features.test import result_cards as goodness
from kcopula_app.features.test.ranking_cards import ranking_verdict
from kcopula_app.features.test.result_figures import count_bars, histogram
from kcopula_app.ui.charts.template import PALETTE
from kcopula_app.ui.components import Chart
from kcopula_core.analysis import supply
from kcopula_core.fitting.fitter import fit_notes
from kcopula_core.kernel.estimators import STANDARD_METHODS
from kcopula_core.testing.verdict import verdict
from tests.app.awkward_data import AWKWARD, made_up, simulated
from tests.app.features.test_comparison import BANDWIDTH, compared, decoded, live_charts

pytestmark = pytest.mark.usefixtures("user")

NUMBER = r"[−-]?\d+(?:\.\d+)?(?:e−\d+)?"


def analysed(data, family="gumbel", **options):
    return kc.analyse(data.pair, family, rng=1, **options)


@pytest.fixture(params=AWKWARD)
def data(request, user):
    return AWKWARD[request.param]()


def said(card):
    return card.sentence.replace("\u00a0", " ")


def numbers(words):
    return [float(one.replace("−", "-")) for one in re.findall(NUMBER, words)]


def two_digits(value):
    return pytest.approx(value, rel=0.05, abs=1e-12)


def assert_placed(sentence, gaps):
    """`gaps` has u as its first index."""
    if np.abs(gaps).max() < 1e-9:
        assert "no gap anywhere" in sentence
        return
    worst = np.argwhere(np.abs(gaps) >= (1 - 1e-6) * np.abs(gaps).max()) / 100
    size, words = re.search(rf"largest gap[^,]*, ({NUMBER}).*?, is ([a-z ]+)", sentence).groups()
    assert abs(numbers(size)[0]) == two_digits(np.abs(gaps).max())
    assert (np.sign(numbers(size)[0]) * gaps).max() >= (1 - 1e-6) * np.abs(gaps).max()

    def fits(u, v):
        reach = 0.5 if "quarter" in words else 0.25
        limits = {"left": u, "right": 1 - u, "lower": v, "upper": 1 - v}
        is_central = 0.25 < u < 0.75 and 0.25 < v < 0.75
        named = [distance <= reach for word, distance in limits.items() if word in words]
        return is_central if "centre" in words else named and all(named)

    assert any(fits(*point) for point in worst), sentence
    assert numbers(re.search(r"at \((.*?)\)", sentence)[1]) in worst.tolist()


def test_a_gap_a_fifth_of_the_way_in_is_not_near_the_centre():
    chart = live_charts(AWKWARD["iris"](), method=("ll",))[0]
    saved = chart.download()
    assert saved.u[saved["LL minus reference"].abs().idxmax()] == 0.2
    assert "centre" not in chart.sentence
    assert "left" in chart.sentence


def test_the_largest_gap_is_where_each_map_shows_it(data):
    chart = estimate_cards.CHARTS["differences"](compared(data, method=("t",)))
    assert_placed(said(chart), decoded(chart.figure["data"][0]["z"]).T)
    assert "closest" not in chart.sentence

    chart = live_charts(data)[0]
    panel = ["LL", "LLS"].index(re.match(r"\w+", chart.sentence)[0])
    assert_placed(said(chart), decoded(chart.figure["data"][panel]["z"]).T)

    fit = kc.fit_copula(data.sample, "gumbel")
    chart = goodness.miss_map(analysed(data, fit.family, method="beta"))
    assert_placed(said(chart), decoded(chart.figure["data"][0]["z"]).T)


def test_a_gap_that_a_tie_causes_is_not_blamed_on_the_family():
    def sentence(data):
        return goodness.miss_map(analysed(data)).sentence

    assert "inside a large tie" in sentence(AWKWARD["60% zeros"]())  # drawn from Gumbel
    assert "tie" not in sentence(AWKWARD["worked example"]())


def test_no_estimator_is_closest_alone_when_another_is_as_close(data):
    comparison = compared(data, family="gumbel", method=STANDARD_METHODS)
    cm = estimate_cards.distance_table(comparison).download().set_index("Estimator").CM
    sentence = estimate_cards.CHARTS["contours"](comparison).sentence
    named = re.split(", | and ", re.match("By CM, (.*?) (is|are) ", sentence)[1])
    assert set(named) == set(cm.index[cm <= 1.01 * cm.min() + 1e-18])


@pytest.mark.parametrize("line", ["diagonal", "upper"])
def test_a_slice_gives_the_largest_gap_of_the_estimates_and_of_e(data, line):
    chart = live_charts(data, slice=line)[1]
    drawn = {trace["name"]: decoded(trace["y"]) for trace in chart.figure["data"]}
    gap, u, of_e = numbers(said(chart))
    assert abs(gap) == two_digits(np.abs([drawn["LL"], drawn["LLS"]]).max())
    assert gap == two_digits(drawn[re.match(r"\w+", chart.sentence)[0]][round(100 * u)])
    assert abs(of_e) == two_digits(np.abs(drawn["E"]).max())


def curves(data, *methods):
    settings = {name: value for name, value in BANDWIDTH.items() if "bandwidth_" not in name}
    settings |= {"method": methods, "reference": "true", "family": "gumbel"}
    return curve_cards.curve_cards(data, chosen_reference(data, settings), settings)


def test_the_end_of_a_slider_is_not_called_an_optimum():
    _, cm = curves(AWKWARD["independent"](), "ll", "lls")
    assert all(np.diff(decoded(trace["y"]))[-1] < 0 for trace in cm.figure["data"][:2])
    assert "widest tried" in cm.sentence


def test_a_curve_is_least_where_it_is_said_to_be(data):
    for chart in curves(data, "ll"):
        h, values = (decoded(chart.figure["data"][0][axis]) for axis in "xy")
        ends = [np.abs(np.log(h / x)).argmin() for x in numbers(said(chart).partition("least")[2])]
        assert values[ends[0] : ends[-1] + 1].max() <= 1.006 * values.min()
        assert ("narrowest tried" in chart.sentence) == (ends[0] == 0)
        assert ("widest tried" in chart.sentence) == (ends[-1] == h.size - 1)
        level = h[values <= 1.0001 * values.min()]
        assert len(ends) == 2 or level.max() < 2 * level.min()


def stretches(sentence, side):
    found = re.search(rf"{side} it at u = ([^;]*)", sentence)
    runs = [numbers(run) for run in re.split(", | and ", found[1])] if found else []
    return [step for run in runs for step in range(round(100 * run[0]), round(100 * run[-1]) + 1)]


def test_the_stretches_outside_a_band_are_named_and_not_bridged():
    data = AWKWARD["worked example"]()
    chart = miss_cards.band_card(analysed(data, fit="tau"))
    assert "at 5 of 101 points" in chart.sentence
    assert "below it at u = 0.21 to 0.22; above it at u = 0.89 to 0.90 and 0.93." in chart.sentence


@pytest.mark.parametrize(("method", "v"), [("lls", None), ("e", 0.05), ("t", 0.95)])
def test_a_fit_leaves_the_band_where_the_chart_shows_it(data, method, v):
    chart = miss_cards.band_card(analysed(data, "joe", method=method), v)
    outline = decoded(chart.figure["data"][0]["y"])
    low, high = outline[:101], outline[:100:-1]
    below, above = np.flatnonzero(low > 1e-9).tolist(), np.flatnonzero(high < -1e-9).tolist()
    assert ("stays inside" in chart.sentence) == (not below and not above)
    assert [stretches(chart.sentence, side) for side in ("below", "above")] == [below, above]


def test_the_tails_and_the_rank_plots_say_what_they_show(data):
    tails, extremes, k_plot, chi_plot = miss_cards.miss_cards(analysed(data, "student", df=1))
    for tail, rows in tails.download().groupby("tail"):
        words = re.search(rf"The {tail} tail[^.]*", tails.sentence)[0]
        counts = {"above": sum(rows.observed > rows.high), "below": sum(rows.observed < rows.low)}
        assert [side in words for side in counts] == [count > 0 for count in counts.values()]
        if len(rows) > 1 and any(counts.values()):
            assert numbers(words) == [*filter(None, counts.values()), len(rows)]
    for trace in tails.figure["data"]:
        assert trace["mode"] == "markers" or len(decoded(trace["x"])) != 1

    n_flagged = extremes.frame["95% range"].str.contains("too").sum()
    assert f"{n_flagged or 'None'} of the {len(extremes.frame)} counts" in extremes.sentence
    for name in extremes.frame["Both among the"]:
        sizes, shares = (np.array(numbers(part)) for part in name.split("("))
        assert np.abs(100 * sizes / data.sample.n - shares).max() < 1

    gaps = np.subtract(*(decoded(trace["y"]) for trace in k_plot.figure["data"][:2]))
    size, side = re.search(rf"({NUMBER}) (above|below) it", k_plot.sentence).groups()
    assert float(size) == pytest.approx(np.abs(gaps).max(), abs=6e-4)
    assert float(size) == pytest.approx((gaps if side == "above" else -gaps).max(), abs=6e-4)

    if isinstance(chi_plot, Chart):
        band, points = (decoded(trace["y"]) for trace in chi_plot.figure["data"][:2])
        assert numbers(chi_plot.sentence)[0] == pytest.approx(band.max(), rel=0.005)
        inside = np.mean(np.abs(points) <= band.max())
        words = re.search(r"holds (.*?)%", chi_plot.sentence)[1]
        assert numbers(words)[0] == pytest.approx(100 * inside, abs=1)
        assert (words in ("0", "100")) == (inside in (0, 1))


def coloured(figure):
    bars = figure["data"][0]
    return sum(itertools.compress(bars["y"], [c == PALETTE[1] for c in bars["marker"]["color"]]))


def test_the_resamples_counted_are_those_that_the_histogram_colours(data):
    chart = goodness.histogram(analysed(data, n_resamples=99))
    assert chart.sentence.startswith(f"{coloured(chart.figure) or 'None'} of 99 lie")


@pytest.mark.parametrize(("observed", "as_far"), [(1.001, 0), (1 + 1e-12, 1), (0.2 + 1e-12, 2)])
def test_a_resample_is_coloured_only_if_it_lies_as_far_up_to_rounding(observed, as_far):
    assert coloured(histogram(count_bars(np.array([0.2, 1.0]), observed), observed, "CM")) == as_far


def test_a_narrow_interval_is_not_rounded_shut():
    assert result_text.interval(1.9962, 2.0041) == "1.996 to 2.004"
    assert result_text.interval(1.6912, 2.3041) == "1.69 to 2.30"


def test_student_at_its_normal_limit_has_infinite_degrees_of_freedom():
    analysis = kc.analyse(kc.simulate("frank", 0.5, 150, rng=1), "student", rng=1)
    fits = result_text.describe_fits(analysis)
    assert re.search(rf"df ∞ \(95% interval {NUMBER} to ∞\)", fits["Tested fit"])
    assert "df ∞," in fits["Fit elsewhere"]


def test_every_drawn_number_is_in_its_csv_under_a_true_name():
    data = AWKWARD["worked example"]()
    charts = [
        *live_charts(data),
        *curves(data, "ll", "beta"),
        *(card for card in miss_cards.miss_cards(analysed(data)) if isinstance(card, Chart)),
        miss_cards.band_card(analysed(data)),
    ]
    for chart in charts:
        saved = np.append(chart.download().select_dtypes("number").to_numpy(np.float32), 0)
        # The chi-plot's band is one number, which its sentence gives.
        for trace in chart.figure["data"][chart.name == "chi-plot" :]:
            drawn = decoded(trace["z" if "z" in trace else "y"])
            assert np.isin(drawn, saved).all(), (chart.name, trace.get("name"))


def test_normal_scores_are_saved_under_their_own_names():
    data = AWKWARD["worked example"]()
    plain, scores = (
        estimate_cards.CHARTS["density"](compared(data, axes=axes)).download()
        for axes in ("uniform", "normal")
    )
    assert plain[["u", "v"]].stack().between(0, 1).all()
    assert list(scores.columns[:2]) == ["normal score of u", "normal score of v"]
    assert scores.iloc[:, :2].min().tolist() == pytest.approx([-2.88, -2.88])


def ranking(aic, pvalue, adjusted=None):
    columns = {"aic": aic, "tie_adjusted_aic": adjusted or aic, "pvalue": pvalue}
    table = pd.DataFrame({"label": [*"ABC"], **columns, "rejected": np.array(pvalue) <= 0.05})
    unused = ("log_likelihood", "lower_tail", "upper_tail", "statistic")
    return table.assign(family="independence", **dict.fromkeys(unused, 0.0))


@pytest.mark.parametrize(
    ("adjusted", "is_named"),
    [([-9, -6.5, 0], False), ([-8, -6.5, 0], True), ([-7.5, -7.6, 0], True), ([-3, 0, 5], True)],
)
def test_the_verdict_names_the_aic_that_the_table_shows(adjusted, is_named):
    table = ranking([-9, -6.6, 0], [0.5, 0.5, 0.001], adjusted)
    assert ("tie-adjusted" in verdict(table, 200).text) == is_named
    assert (ranking_text.TIE_ADJUSTED in ranking_text.ranking_rows(table, "cm")) == is_named


@pytest.mark.parametrize(
    ("pvalue", "n", "phrase"),
    [
        ([0.001, 0.001, 0.001], 200, "cannot separate A from B"),
        ([0.046, 0.4, 0.001], 200, "close call: A is only just rejected"),
        ([0.056, 0.4, 0.001], 200, "close call: A only just passes"),
        ([0.4, 0.001, 0.001], 12, "only A of 3 is not rejected"),
    ],
)
def test_the_verdict_owns_up_to_a_near_thing(pvalue, n, phrase):
    analysis = kc.analyse(kc.simulate("frank", 0.5, n, 1))
    said = ranking_verdict(supply(analysis, ranking=ranking([-9, -8, 0], pvalue)))
    assert phrase in str(said)


def test_a_family_is_not_said_to_fall_short_of_a_tau_that_it_reaches():
    sample = made_up("binary", kc.simulate("frank", 0.27, 400, 1) > [0.85, 0.85]).sample
    fit = kc.fit_copula(sample, "fgm")
    assert fit.at_limit
    assert 0 < sample.tau < 2 / 9
    assert "cannot reach" not in fit_notes(sample, fit, "tau")[0]


@pytest.mark.parametrize(
    "refused",
    [
        partial(simulated, family="gumbel", tau=-0.5),
        partial(simulated, family="gumbel", tau=0.5, flip="x"),
        partial(kc.copula, "frank", tau=0.5, df=3),
        partial(kc.kernel_copula, kc.simulate("frank", 0.5, 20, 1), "lls", 2),
        partial(kc.goodness_of_fit, kc.simulate("frank", 0.5, 20, 1), "frank", method="se"),
        partial(kc.mean_error, "frank", 0.5, methods=["se"]),
    ],
)
def test_a_refusal_holds_no_python(refused):
    with pytest.raises(kc.InputError) as refusal:
        refused()
    assert not re.search(r"""=|"|'\w+'|\bdf\b""", str(refusal.value))
