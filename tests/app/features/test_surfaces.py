"""The Compare page's surfaces, against the plain twins of the estimators and Clayton's formula."""

import base64
import re

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.special import ndtr

from kcopula_app import datasets
from kcopula_app.features.compare.estimate_cards import distance_table
from kcopula_app.features.compare.estimate_figures import NEGATIVE_COLOUR
from kcopula_app.features.compare.surface_cards import surface_chart
from kcopula_app.features.compare.surface_mesh import mesh
from kcopula_core.kernel.estimators import STANDARD_METHODS
from tests.app.features.test_comparison import compared, decoded
from tests.core import twins

pytestmark = pytest.mark.usefixtures("user")

THETA = 2  # Clayton's, at a tau of 0.5


@pytest.fixture
def data():
    return datasets.load(datasets.simulated_reference(family="clayton", tau=0.5, n=60))


def comparison_of(data, **changes):
    return compared(data, **{"view": "surfaces", "surface": "ll", "reference": "true", **changes})


def chart_of(data, **changes):
    return surface_chart(comparison_of(data, **changes))


def clayton(levels):
    with np.errstate(divide="ignore"):
        powers = levels**-THETA
    return (powers[:, None] + powers - 1) ** (-1 / THETA)


def local_linear(data):
    bandwidth = next(one for one in comparison_of(data).estimates if one.method == "ll").bandwidth
    return twins.cdf_grid(data.sample.values, "ll", bandwidth)


def as_grid(trace, name):
    """One of a mesh's arrays, placed by the mesh's own x and y, with x as the first index."""
    x, y = (np.unique(decoded(trace[axis]), return_inverse=True)[1] for axis in "xy")
    grid = np.full((x.max() + 1, y.max() + 1), np.nan)
    grid[x, y] = decoded(trace[name])
    return grid


@pytest.mark.parametrize("tau", [-0.5, 0.5])
def test_the_triangles_cover_the_square_once_and_are_cut_along_the_ridge(tau):
    trace = mesh(np.linspace(0, 1, 4), np.zeros((4, 4)), np.zeros((4, 4)), tau)
    points = decoded(trace["x"]) + 1j * decoded(trace["y"])
    a, b, c = (points[np.frombuffer(base64.b64decode(trace[n]["bdata"]), "<u2")] for n in "ijk")
    np.testing.assert_allclose(((b - a).conjugate() * (c - a)).imag / 2, [1 / 18] * 18, rtol=1e-6)
    assert len(np.unique((a + b + c).round(3))) == 18
    slopes = sum((side**2).imag for side in (b - a, c - b, a - c))  # only a diagonal adds to it
    assert set(np.sign(slopes)) == {np.sign(tau)}


def test_the_cdfs_are_the_estimate_and_the_reference(data):
    chart = chart_of(data)
    estimate, truth = (as_grid(trace, "z") for trace in chart.figure["data"])
    np.testing.assert_allclose(estimate, local_linear(data)[::2, ::2], atol=1e-7)
    np.testing.assert_allclose(truth, clayton(np.linspace(0, 1, 51)), atol=1e-7)
    np.testing.assert_allclose(chart.download()["LL"], local_linear(data).ravel(), atol=1e-11)
    assert chart.title == "Local linear (LL) beside the true Clayton copula"


def test_the_difference_is_a_height_in_one_scene_and_a_colour_in_both(data):
    chart = chart_of(data, quantity="difference")
    truth = clayton(np.linspace(0, 1, 101))
    gaps = local_linear(data) - truth
    left, right = chart.figure["data"]
    for trace, name, expected in (left, "z", gaps), (right, "z", truth):
        np.testing.assert_allclose(as_grid(trace, name), expected, atol=1e-7)
        np.testing.assert_allclose(as_grid(trace, "intensity"), gaps, atol=1e-7)
        assert trace["coloraxis"] == "coloraxis"
    scale = chart.figure["layout"]["coloraxis"]
    assert -scale["cmin"] == scale["cmax"] >= np.abs(gaps).max()

    u, v, size, side = re.search(
        r"\((\S+),\s(\S+)\), where it is (\S+) (\w+)", chart.sentence
    ).groups()
    quoted = gaps[round(100 * float(u)), round(100 * float(v))]
    assert abs(quoted) == np.abs(gaps).max()
    assert (float(size), side) == (float(f"{abs(quoted):.2g}"), "above" if quoted > 0 else "below")


def test_the_scale_of_the_differences_holds_still_among_the_ticked_estimators(data):
    charts = [chart_of(data, quantity="difference", surface=key) for key in ("e", "t", "all")]
    assert len({chart.figure["layout"]["coloraxis"]["cmax"] for chart in charts}) == 1


@pytest.mark.parametrize(
    ("axes", "levels", "side"),
    [("uniform", np.linspace(0, 1, 26), 0.04), ("normal", ndtr(np.linspace(-3, 3, 26)), 0.24)],
)
def test_a_density_is_a_cell_s_probability_over_its_area(data, axes, levels, side):
    chart = chart_of(data, quantity="density", surface_axes=axes)
    expected = np.diff(np.diff(clayton(levels), axis=0), axis=1) / side**2
    drawn = as_grid(chart.figure["data"][1], "customdata")
    np.testing.assert_allclose(drawn, expected, rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(chart.download()["True copula"], expected.ravel(), atol=1e-9)


def test_densities_share_a_scale_and_say_where_it_cuts_them_off(data):
    chart = chart_of(data, quantity="density", surface="e", reference="fit", family="frank")
    layout = chart.figure["layout"]
    cap = layout["coloraxis"]["cmax"]
    assert layout["scene"]["zaxis"] == layout["scene2"]["zaxis"]
    n_cut = 0
    for trace in chart.figure["data"]:
        uncut = decoded(trace["customdata"])
        np.testing.assert_array_equal(decoded(trace["z"]), np.minimum(uncut, cap))
        n_cut += (uncut > cap).sum()
    assert f"{n_cut} cells are cut off at {cap:g}." in chart.sentence


def test_negative_cells_lie_below_zero_in_the_warning_colour_and_are_counted(data):
    chart = chart_of(data, quantity="density")
    negative = np.diff(np.diff(local_linear(data)[::4, ::4], axis=0), axis=1) < -1e-12
    assert negative.any()
    trace, layout = chart.figure["data"][0], chart.figure["layout"]
    np.testing.assert_array_equal(as_grid(trace, "z") < 0, negative)
    assert as_grid(trace, "intensity")[negative] == pytest.approx(layout["coloraxis"]["cmin"])
    assert layout["coloraxis"]["colorscale"][0] == [0, NEGATIVE_COLOUR]
    assert layout["scene"]["zaxis"]["range"][0] < decoded(trace["z"]).min()
    assert f"{negative.sum()} in LL" in chart.sentence


def test_an_estimator_that_is_not_ticked_joins_the_table_only_while_it_is_drawn(data):
    def listed(**changes):
        return list(distance_table(comparison_of(data, **changes)).download()["Estimator"])

    assert listed(surface="mr") == ["E", "LL", "MR", "T"]
    assert listed(surface="all") == listed(surface="mr", view="contours") == ["E", "LL", "T"]


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize("quantity", ["cdf", "difference", "density"])
@pytest.mark.parametrize("surface", ["beta", "all"])
def test_each_choice_is_a_valid_figure_with_a_scene_for_each_surface(
    data, surface, quantity, narrow
):
    chart = chart_of(
        data, surface=surface, quantity=quantity, narrow=narrow, method=STANDARD_METHODS
    )
    expected = 2 if surface == "beta" else len(STANDARD_METHODS) + (quantity != "difference")
    assert len({trace.scene for trace in go.Figure(chart.figure).data}) == expected
