"""The correction simulates only the knots that it needs, and no result depends on which."""

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from kcopula_core.families import copula_model
from kcopula_core.fitting import tie_correction
from kcopula_core.fitting.tie_correction import TieCorrection, mean_shift
from kcopula_core.samples.ranks import rank_sample
from tests.core.example_samples import sample


def twin(model, x, y, tau_b):
    """With every knot, and one curve over the whole range."""
    low, high = model.tau_range
    knots = np.linspace(low, high, round((high - low) / 0.07) + 1)
    knots[np.abs(knots).argmin()] = 0
    shifts = np.array([mean_shift(model, x, y, each) for each in model.vectors_at(knots)])
    shifts -= shifts[knots == 0] * (1 - np.abs(knots))
    taus = np.union1d(np.linspace(low, high, 1001), knots)
    expected = np.maximum.accumulate(taus + PchipInterpolator(knots, shifts)(taus))
    within = np.clip(tau_b, expected[0], expected[-1])
    return np.interp(within, expected, taus) + tau_b - within


@pytest.mark.parametrize("model", [copula_model("frank"), copula_model("gumbel", "x")], ids=repr)
@pytest.mark.parametrize(
    "data",
    [sample(150, "zeros"), sample(40, "five levels"), (sample(1000, tau=0.05) > [0.9, 0.2]) * 1.0],
    ids=["zeros", "five levels", "binary"],
)
def test_each_tau_is_corrected_as_by_the_whole_curve(model, data):
    ranked, tau_b = rank_sample(data), np.random.default_rng(1).uniform(-1, 1, 60)
    correction = TieCorrection(model, ranked.x, ranked.y)
    found = [correction(np.array([each]))[0] for each in tau_b]
    assert found == pytest.approx(twin(model, ranked.x, ranked.y, tau_b), abs=1e-13)


def test_one_tau_needs_few_knots(monkeypatch):
    ranked, simulated = rank_sample(sample(150, "rounded")), []
    monkeypatch.setattr(tie_correction, "mean_shift", lambda *_: simulated.append(1) or 0.0)
    TieCorrection(copula_model("frank"), ranked.x, ranked.y)(np.array([0.4]))
    assert len(simulated) <= 6
