"""Which step a record is offered."""

import numpy as np
import pytest

import kcopula_core as kc
from kcopula_core.series.steps import suited_step
from tests.core.series.made_up_records import daily, noise, persistent


@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        (daily(persistent(14610, 1)), "annual-maxima"),
        (daily(persistent(3653, 1)), "peaks-over-threshold"),
        (
            kc.Pair.of(persistent(3653, 1), "ab", times=np.r_[0, 0:3652].astype("M8[D]")),
            "peaks-over-threshold",
        ),
        (daily(noise(3653)), None),
        (daily(100 + noise(3653).cumsum(axis=0)), None),
        (daily(noise(3653) + np.linspace(0, 3, 3653)[:, None]), None),
        (daily(noise(3653) * np.exp(persistent(3653, 1) / 4)), "filter-volatility"),
        (daily(persistent(200, 1), "1800", "Y"), None),
        (kc.Pair.of(persistent(3653, 1), "ab"), None),
    ],
    ids=[
        "long",
        "short",
        "a repeat",
        "independent",
        "prices",
        "trend",
        "returns",
        "annual",
        "undated",
    ],
)
def test_the_step_that_suits(pair, expected):
    assert suited_step(pair) == expected
