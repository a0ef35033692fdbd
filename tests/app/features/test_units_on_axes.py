"""Units from a file's row of units reach the axes, through the store and a step to events."""

import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app import datasets
from kcopula_app.datasets import uploads
from kcopula_app.features.apply.answer_cards import answer_cards
from kcopula_app.features.data.summary_cards import overview
from tests.app.data_tab import DataTab

TITLES = ["rain (mm)", "sea (m)"]


def axis_titles(chart):
    return [chart.figure["layout"][axis]["title"]["text"] for axis in ("xaxis", "yaxis")]


@pytest.mark.usefixtures("user")
def test_the_values_and_the_design_curve_name_their_units():
    record = kc.simulate_record(20, rng=1)
    rows = pd.DataFrame(record.values, record.times.astype("datetime64[D]")).to_csv(header=False)
    reference = DataTab().upload({"gauge.csv": f"date,rain,sea\n,mm,m\n{rows}".encode()}).reference
    assert uploads._read(reference["id"]).pair.units == ("mm", "m")

    data = datasets.load(reference | {"data_step": "annual-maxima"})
    [values] = [item for item in overview(data) if getattr(item, "name", "") == "values"]
    analysis = kc.analyse(data.pair, family="gumbel", n_resamples=19, rng=1)
    _, curve, _ = answer_cards(analysis, analysis.design_event(20))
    assert axis_titles(values) == axis_titles(curve) == TITLES
