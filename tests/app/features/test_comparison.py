"""The cards of the Compare and Bandwidth pages, without a browser."""

import base64
import re

import numpy as np
import plotly.graph_objects as go
import pytest

import kcopula_core as kc
from kcopula_app import datasets
from kcopula_app.features.bandwidth import curve_cards, live_cards, smoothing
from kcopula_app.features.compare import estimate_cards
from kcopula_app.features.compare.comparison import compare, estimator_options
from kcopula_app.features.compare.reference import chosen_reference
from kcopula_app.ui.components import Chart
from kcopula_app.ui.copula_settings import FIT_SETTINGS
from kcopula_core.kernel.estimators import ESTIMATORS

pytestmark = pytest.mark.usefixtures("user")

FIT = {
    **{setting.name: setting.initial for setting in FIT_SETTINGS},
    **{"family": "clayton", "flip": "none", "df": 4, "fit": "tau", "reference": "fit"},
}
COMPARE = {
    **FIT,
    "method": ("e", "ll", "t"),
    "bandwidth": "auto",
    "view": "differences",
    "axes": "uniform",
    "surface": "all",
    "quantity": "cdf",
    "surface_axes": "uniform",
}
BANDWIDTH = {
    **FIT,
    "method": ("ll", "lls"),
    "bandwidth_ll": "auto",
    "bandwidth_lls": 0.3,
    "view": "differences",
    "draw": 1,
    "slice": "lower",
    "alpha": 0.5,
    "margins": "ranks",
    "margin_bandwidth": "auto",
    "narrow": False,
}


@pytest.fixture
def data():
    return datasets.load(datasets.simulated_reference(n=60, tau=-0.5, flip="x"))


def decoded(array):
    shape = [int(side) for side in array["shape"].split(",")]
    return np.frombuffer(base64.b64decode(array["bdata"]), "<f4").reshape(shape)


def compared(data, **changes):
    return compare(data, {**COMPARE, "narrow": False, **changes})


def printed_by(code, capsys):
    exec(code, {})
    printed = re.findall(r"(?:bandwidth|ks|cm|q)=([\w.+-]+)", capsys.readouterr().out)
    return np.array([one.replace("None", "nan") for one in printed], dtype=float).reshape(-1, 4)


@pytest.mark.parametrize(
    "changes",
    [
        {"family": "gumbel", "flip": "y", "bandwidth": "paper"},
        {"family": "student", "df": 3.5, "fit": "mpl"},
        {"reference": "true"},
        {"view": "surfaces", "surface": "mrs"},
    ],
)
def test_the_compare_page_s_python_prints_its_table(data, changes, capsys):
    comparison = compared(data, **changes)
    options = estimator_options(comparison.settings)
    printed = printed_by(comparison.reference.to_python(options), capsys)
    table = estimate_cards.distance_table(comparison).download()
    np.testing.assert_allclose(printed, table[["Bandwidth h", "KS", "CM", "Q"]], rtol=1e-9)


def test_every_option_of_the_bandwidth_page_reaches_the_estimator(data, capsys):
    settings = {**BANDWIDTH, "alpha": 0.25, "margins": "kernel", "margin_bandwidth": 0.4}
    reference = chosen_reference(data, settings)
    code = reference.to_python(smoothing.estimator_options(settings))
    estimate = kc.kernel_copula(
        data.sample.values, "lls", 0.3, alpha=0.25, margins="kernel", margin_bandwidth=0.4
    )
    expected = kc.distances(estimate, reference.copula)
    assert printed_by(code, capsys)[1].tolist() == [0.3, expected.ks, expected.cm, expected.q]


def test_the_differences_have_u_across_and_share_a_scale_centred_on_zero(data):
    comparison = compared(data, family="frank")
    figure = estimate_cards.CHARTS["differences"](comparison).figure
    gap = kc.kernel_copula(data.sample, "ll").cdf(0.2, 0.7) - comparison.reference.copula.cdf(
        0.2, 0.7
    )
    assert decoded(figure["data"][1]["z"])[70, 20] == pytest.approx(gap, rel=1e-5)
    scale = figure["layout"]["coloraxis"]
    largest = max(np.abs(decoded(trace["z"])).max() for trace in figure["data"])
    assert -scale["cmin"] == scale["cmax"] >= largest


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize("view", estimate_cards.CHARTS)
def test_each_view_is_a_valid_figure_with_a_column_for_each_estimator(data, view, narrow):
    chart = estimate_cards.CHARTS[view](compared(data, narrow=narrow, axes="normal"))
    titles = " ".join(title.text for title in go.Figure(chart.figure).layout.annotations)
    columns = [name.split()[0] for name in chart.download().columns]
    assert all(f"<b>{label}</b>" in titles and label in columns for label in ("E", "LL", "T"))


def test_negative_cells_are_crossed_and_counted(data):
    chart = estimate_cards.CHARTS["density"](compared(data, method=("ll",)))
    n_negative = (chart.download()["LL"] < 0).sum()
    assert n_negative > 0
    assert len(chart.figure["data"][-1]["x"]) == n_negative
    assert f"{n_negative} in LL" in chart.sentence


def live_charts(data, **changes):
    settings = {**BANDWIDTH, **changes}
    chosen = smoothing.smoothings(data, chosen_reference(data, settings), settings)
    cards = live_cards.live_cards(chosen)
    return [card for card in cards if isinstance(card, Chart)]


def test_the_scales_hold_still_while_a_slider_moves(data):
    def scales(bandwidth):
        heatmap, cut = (one.figure["layout"] for one in live_charts(data, bandwidth_lls=bandwidth))
        return heatmap["coloraxis"]["cmax"], cut["yaxis"]["range"]

    assert scales(0.01) == scales(1.0)


def test_a_slice_holds_the_gaps_along_its_line(data):
    cut = live_charts(data, reference="true")[1].download()
    expected = kc.kernel_copula(data.sample, "lls", 0.3).cdf(cut["u"], 0.05)
    expected -= data.truth.cdf(cut["u"].to_numpy(), 0.05)
    np.testing.assert_allclose(cut["LLS minus reference"], expected, atol=1e-12)


def test_the_curves_hold_the_distances_at_each_bandwidth(data):
    settings = {name: value for name, value in BANDWIDTH.items() if "bandwidth_" not in name}
    settings |= {"method": tuple(ESTIMATORS), "reference": "true"}
    ks, _ = curve_cards.curve_cards(data, chosen_reference(data, settings), settings)
    row = ks.download().query("Estimator == 'T'").iloc[10]
    expected = kc.distances(kc.kernel_copula(data.sample, "t", row["Bandwidth h"]), data.truth)
    assert (row["KS"], row["CM"]) == (expected.ks, expected.cm)
    assert len(go.Figure(ks.figure).data) == len(ESTIMATORS)


def test_real_data_are_compared_with_the_fit_even_if_the_truth_is_asked_for():
    tips = datasets.load(datasets.example_reference("tips"))
    reference = compared(tips, reference="true").reference
    assert (reference.truth, reference.name) == (None, "the Clayton fit")
