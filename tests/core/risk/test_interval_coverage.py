"""Small copies of `benchmarks.intervals`."""

import pytest

from benchmarks.intervals import coverage


@pytest.mark.parametrize(
    "case",
    [
        ("gumbel", 0.5, 100, "none"),
        pytest.param(("gumbel", 0.5, 300, "ten values"), marks=pytest.mark.slow),
    ],
)
def test_intervals_cover_at_about_their_nominal_rate(case):
    shares = coverage(*case, n_samples=60, n_resamples=79)
    assert (shares >= 0.86).all(), shares  # three standard errors under 95%
    assert shares.mean() < 0.99, shares
