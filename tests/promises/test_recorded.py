"""The comparison that guards the promises notices a change, and allows an addition."""

import numpy as np
import pandas as pd
import pytest

from tests.promises.recorded import differences, summary

GRID = np.random.default_rng(1).random((101, 101))
WORDS = ["e", "ll", "lls"] * 10


@pytest.mark.parametrize(
    ("found", "recorded"),
    [
        (0.5 + 1e-8, 0.5),
        (np.nan, 0.5),
        (0.5, np.nan),
        (None, 0.0),
        (np.nan, None),
        ("0.5", 0.5),
        ({"b": 1}, {"a": 1}),
        (None, {"a": 1}),
        ([1, 2, 3], [1, 2]),
        (pd.DataFrame({"a": [2, 1]}), {"a": [1, 2]}),
        (GRID.T, summary(GRID)),
        (GRID.ravel(), summary(GRID)),
        (np.where(GRID[7, 9] == GRID, GRID + 1e-4, GRID), summary(GRID)),
        ([*WORDS[:-2], "lls", "ll"], summary(WORDS)),
    ],
)
def test_a_change_is_noticed(found, recorded):
    assert list(differences(found, recorded))


def test_additions_and_rounding_are_allowed():
    found = {"new": 1, "table": pd.DataFrame({"new": 0, "a": [0.1 + 0.2]}), "grid": GRID + 1e-15}
    assert list(differences(found, {"table": {"a": [0.3]}, "grid": summary(GRID)})) == []
