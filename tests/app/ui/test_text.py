import io
import math

import numpy as np
import pandas as pd
import pytest

from kcopula_app.ui import text
from kcopula_app.ui.charts.template import STYLES, nice_limit, thin, thinning_note
from kcopula_app.ui.downloads import file_name, grid_frame, send_csv
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.support.python_source import python_call


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (0.0123456, "0.01235"),
        (-0.5, "−0.5000"),
        (9.99996, "10.00"),
        (123456.7, "123,457"),
        (1.5e-7, "1.500e−7"),
        (0, "0"),
        (None, "–"),
        (math.nan, "–"),
        (math.inf, "∞"),
    ],
)
def test_numbers_have_four_significant_digits(value, shown):
    assert text.number(value) == shown


def test_rounding_gives_neither_a_negative_zero_nor_a_zero_pvalue():
    assert text.fixed(-0.0001) == "0.000"
    assert [text.pvalue(p) for p in (0.12345, 0.001, 0.0001)] == ["0.123", "0.001", "0.0001"]


def test_plotly_is_given_nothing_that_it_would_interpret():
    escaped = "&lt;a href=x&gt;&#36;y&#36; &#37;{z} &amp;lt;"
    assert text.plotly_text("<a href=x>$y$ %{z} &lt;") == escaped


@pytest.mark.parametrize("name", ["peak", 'say "x"', "it's", "back\\slash\n", "'\"); exit(); ('"])
def test_a_name_stays_one_string_in_shown_python(name):
    assert eval(python_call("dict", x=name, y=None)) == {"x": name}


def test_places_are_named_with_u_across_and_v_up():
    assert text.place(0.9, 0.1) == "near the lower right corner"
    assert text.place(0.1, 0.5) == "near the left edge"
    assert text.place(0.35, 0.29) == "near the centre"
    assert text.place(0.2, 0.5) == "near the left edge"
    assert text.place(0.73, 0.28) == "in the lower right quarter"


def test_rounding_does_not_turn_a_share_into_none_or_all():
    shares = [text.share(x) for x in (0, 0.004, 0.5, 0.996, 1)]
    assert shares == ["0%", "under 1%", "50%", "over 99%", "100%"]


def test_a_pvalue_just_above_the_level_does_not_read_as_the_level():
    assert [text.pvalue(p) for p in (0.05, 0.0504, 0.05001)] == ["0.050", "0.0504", "0.05001"]


def test_file_names_hold_no_path():
    assert file_name('../a b/"c"\r\n', "csv") == "a-b-c.csv"
    assert file_name("..", "csv") == "kcopula.csv"


def test_a_grid_is_saved_with_u_as_its_first_index():
    levels = np.array([0.25, 0.5])
    sent = send_csv(grid_frame({"C": levels[:, None] + 10 * levels}, levels), "grid")
    saved = pd.read_csv(io.StringIO(sent["content"]))
    assert saved["C"].tolist() == (saved["u"] + 10 * saved["v"]).tolist()


def test_each_estimator_differs_from_the_others_in_colour_dash_and_marker():
    for part in ("colour", "dash", "marker"):
        assert len({getattr(STYLES[key], part) for key in ESTIMATORS}) == len(ESTIMATORS)


def test_limits_are_round_and_never_too_small():
    assert [nice_limit(x) for x in (0.0301, 0.03, 0.99, 11)] == [0.04, 0.03, 1, 15]


def test_thinning_is_repeatable_and_is_announced():
    assert thin(10).tolist() == list(range(10))
    assert thinning_note(10) == ""
    assert len(set(thin(10**6, 500))) == 500
    assert thin(10**6, 500).tolist() == thin(10**6, 500).tolist()
    assert "500 of the 1,000,000" in thinning_note(10**6, 500)
