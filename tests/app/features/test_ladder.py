"""The Bandwidth page's ladders, pictures and sentences, against the library and its twins."""

import base64
import gzip
import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest

import kcopula_core as kc
from app import server
from kcopula_app import datasets
from kcopula_app.features.bandwidth import ladder
from kcopula_app.features.bandwidth.ladder_route import ROUTE, ladder_request
from kcopula_app.features.bandwidth.live_cards import live_cards
from kcopula_app.features.bandwidth.readouts import Narrator
from kcopula_app.features.bandwidth.sliders import SMOOTHED
from kcopula_app.features.bandwidth.smoothing import smoothings
from kcopula_app.features.compare.reference import chosen_reference
from kcopula_core.kernel.estimators import ESTIMATORS
from tests.app.features.test_comparison import BANDWIDTH, decoded
from tests.core import twins

pytestmark = pytest.mark.usefixtures("user")

NORMAL = kc.simulate("gumbel", 0.5, 300, rng=1, margins="normal")
SAMPLES = {
    "ten pairs": NORMAL[:10],
    "strong": kc.simulate("clayton", 0.9, 150, rng=2),
    "rounded": NORMAL.round(),
    "mostly zeros": np.maximum(NORMAL, 0.3),
}


def uploaded(values):
    return datasets.load(datasets.save_upload(values, name="a", columns="xy", python=""))


def chosen(data=None, method="lls", **changes):
    data = data or datasets.load(None)
    settings = {**BANDWIDTH, "bandwidth_lls": "auto", "reference": "true", **changes}
    settings["method"] = tuple(method.split(","))
    return smoothings(data, chosen_reference(data, settings), settings)


def unpacked(packed):
    line, _, planes = gzip.decompress(packed).partition(b"\n")
    header, layers = json.loads(line), {}
    for layer in header["layers"]:
        count = len(header["rungs"]) * layer["size"]
        low, high = np.frombuffer(planes, np.uint8, 2 * count).reshape(2, -1, layer["size"])
        codes = (low + 256 * high.astype(int)).cumsum(0).cumsum(1).astype(np.int16)
        layers[layer["name"]], planes = codes * layer["step"], planes[2 * count :]
    return header, layers


@pytest.mark.parametrize("method", SMOOTHED)
@pytest.mark.parametrize("name", SAMPLES)
def test_the_readouts_at_every_stop_are_near_the_exact_ones(name, method):
    one = chosen(uploaded(SAMPLES[name]), method)[0]
    header, _ = ladder.ladder_parts(one)
    copula = kc.fit_copula(SAMPLES[name], "clayton")
    stops = list(zip(header["stops"], header["texts"], strict=True))
    for h, texts in stops[3::23] if one.estimator.is_slow else stops:
        exact = kc.distances(kc.kernel_copula(one.data.sample, method, h), copula)
        assert float(texts["h"]) == h
        assert float(texts["KS"]) == pytest.approx(exact.ks, rel=0.03)
        assert float(texts["CM"]) == pytest.approx(exact.cm, rel=0.005)


@pytest.mark.parametrize("view", ["density", "contours", "differences"])
def test_a_packed_rung_and_the_exact_chart_both_hold_the_twin_s_picture(view):
    header, layers = unpacked(ladder.packed_ladder(chosen(method="ll", view=view)[0]))
    data, h = datasets.load(None), header["rungs"][30]
    cdf = twins.cdf_grid(data.sample.values, "ll", h)
    gaps = cdf - data.truth.cdf(twins.GRID[:, None], twins.GRID)
    density = 100**2 * np.diff(np.diff(cdf, axis=0), axis=1)
    expected = {"density": density, "contours": cdf, "differences": gaps}[view]
    steps = {layer["name"]: layer["step"] for layer in header["layers"]}
    assert steps["picture"] <= np.abs(expected).max() / 200
    np.testing.assert_allclose(layers["picture"][30], expected.T.ravel(), atol=steps["picture"])
    np.testing.assert_allclose(layers["slice"][30], gaps[:, 5], atol=steps["slice"])

    chart = live_cards(chosen(method="ll", view=view, bandwidth_ll=h))[1]
    np.testing.assert_allclose(decoded(chart.figure["data"][-1]["z"]), expected.T, atol=1e-5)
    np.testing.assert_allclose(chart.download().iloc[:, 2], expected.ravel(), atol=1e-9)


def test_the_dots_are_the_ranks():
    source = live_cards(chosen(uploaded(NORMAL[:4])))[1].figure["layout"]["images"][0]["source"]
    dots = re.findall(r"M(\d+) (\d+)", base64.b64decode(source.partition(",")[2]).decode())
    ranks = NORMAL[:4].argsort(0).argsort(0) + 1
    assert np.array(dots, int).tolist() == [[200 * x, 1000 - 200 * y] for x, y in ranks]


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize("view", ["density", "contours", "differences", "samples"])
def test_every_estimator_has_every_picture(view, narrow):
    _, *charts, _ = live_cards(chosen(None, ",".join(ESTIMATORS), view=view, narrow=narrow))
    for chart in charts:
        moving = {trace.meta["method"] for trace in go.Figure(chart.figure).data if trace.meta}
        assert moving == set(ESTIMATORS)


def test_the_bundle_tightens_as_it_drifts_off_and_matches_a_simulation():
    header, layers = unpacked(ladder.packed_ladder(chosen(view="samples", slice="diagonal")[0]))
    narrow, wide = header["texts"][0], header["texts"][-1]
    assert float(wide["Spread"]) < float(narrow["Spread"]) / 2
    assert "mostly variance" in narrow["sentence"]
    assert "mostly bias" in wide["sentence"]

    truth, u = kc.copula("clayton", tau=0.5), twins.GRID
    samples = (truth.sample(150, seed) for seed in range(300))
    errors = np.array([twins.cdf(one, u, u, "lls", 1.0) for one in samples]) - truth.cdf(u, u)
    standard_error = errors.std(axis=0) * np.sqrt(1 / 20 + 1 / 300)
    assert np.all(np.abs(layers["mean"][-1] - errors.mean(axis=0)) <= 4 * standard_error + 1e-4)
    bundle = layers["bundle"][-1].reshape(20, -1)
    assert float(wide["Drift"]) == pytest.approx(np.sqrt(np.mean(bundle.mean(0) ** 2)), rel=0.01)
    assert float(wide["Spread"]) == pytest.approx(np.sqrt(bundle.var(0, ddof=1).mean()), rel=0.01)


def test_tll_s_bundles_between_those_that_are_fitted_are_near_the_exact_ones():
    one = chosen(method="tll", view="samples", slice="diagonal")[0]
    header, layers = ladder.ladder_parts(one)
    for rung in 1, 13, -2:
        exact = one.at(header["rungs"][rung]).bundle()
        assert np.abs(layers["bundle"][rung] - exact).max() < 0.02 * np.abs(exact).max()


def test_tll_s_slider_is_marked_at_its_own_choice_and_reaches_the_noise():
    data = kc.simulate("normal", 0.5, 150, rng=1)
    card, *_, store = live_cards(chosen(uploaded(data), "tll"))
    sent = store.data["tll"]
    assert sent["h"] == sent["automatic"]["h"] == kc.kernel_copula(data, "tll").bandwidth > 3
    assert (sent["stops"][0], sent["stops"][-1]) == (0.04, 10)
    assert "TLL is nearly a normal copula" in str(card)


def test_a_draw_fixes_its_samples_and_real_data_draw_from_the_fit():
    def chart(draw):
        return live_cards(chosen(uploaded(NORMAL.round()), view="samples", draw=draw))[1]

    assert chart(1).download().equals(chart(1).download())
    assert not chart(1).download().equals(chart(2).download())
    assert "the Clayton fit, which stands in for the truth" in chart(1).sentence
    assert "size and ties" in chart(1).sentence


def test_too_many_pairs_for_fresh_samples_are_refused():
    large = datasets.load(datasets.simulated_reference(n=100_001))
    with pytest.raises(kc.InputError, match="up to 100,000 pairs, and these data have 100,001"):
        live_cards(chosen(large, view="samples"))


@pytest.mark.parametrize(
    ("h", "q", "knows_truth", "said"),
    [
        (0.05, 0.9, True, "h is small.* 10% below"),
        (0.2, 1.001, True, "h is moderate.* about that of"),
        (0.3, 1.2, True, "h is too large.* 20% above"),
        (0.2, 2.8, True, "h is too large.* squared error is 2.8 times"),
        (0.9, 0.5, True, "h is large.* 50% below"),
        (0.9, 5.25, False, "h is large.* squared gap is 5.2 times"),
    ],
)
def test_only_an_error_says_that_h_is_too_large(h, q, knows_truth, said):
    texts = Narrator("LL", 0.2, 1.0, knows_truth).texts(h, {"Q": q})
    assert re.match(said, texts["sentence"])


def test_a_kernel_too_narrow_to_smooth_gets_no_credit():
    readouts = live_cards(chosen(bandwidth_lls=0.0001))[0]
    assert "is about that of no smoothing" in readouts.children[1].children


def test_a_bundle_that_leaves_its_chart_says_so():
    data = datasets.load(datasets.simulated_reference(n=1000))
    for h, is_off in (0.1, False), (1, True):
        one = chosen(data, view="samples", slice="diagonal", bandwidth_lls=h)
        readouts, chart, *_ = live_cards(one)
        limit = chart.figure["layout"]["yaxis"]["range"][1]
        assert (chart.download().iloc[:, 2:].mean(axis=1).abs().max() > limit) == is_off
        assert ("off the chart" in readouts.children[1].children) == is_off


def post(client, request):
    return client.post(ROUTE, data=request, content_type="application/json")


def test_one_ladder_serves_a_class(monkeypatch):
    request = ladder_request(chosen(datasets.load(datasets.simulated_reference(seed=77)))[0])
    first = post(server.test_client(), request)
    assert (first.status_code, first.content_encoding) == (200, "gzip")
    monkeypatch.delattr(ladder, "ladder_parts")
    assert post(server.test_client(), request).data == first.data


def test_another_browser_gets_no_ladder_of_an_upload():
    answer = post(server.test_client(), ladder_request(chosen(uploaded(NORMAL))[0]))
    assert (answer.status_code, "no longer on the server" in answer.text) == (400, True)


@pytest.mark.parametrize("change", [{"method": "e"}, {"method": "ll,lls"}, {"alpha": "<b>"}, None])
def test_a_bad_request_for_a_ladder_is_refused(change):
    request = json.loads(ladder_request(chosen()[0]))
    request["settings"] = change and request["settings"] | change
    answer = post(server.test_client(), json.dumps(request))
    assert (answer.status_code, "<b>" in answer.text) == (400, False)
