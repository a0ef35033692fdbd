"""Whether a fit with two parameters has landed on a simpler family."""

import numpy as np

from kcopula_core.families import Copula, Model
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.fitting.peaks import highest_peaks, nested_models
from kcopula_core.samples.ranks import RankedSample

_SLIGHT_GAIN = 0.05  # in log-likelihood; the AIC asks 1 of a parameter
_INDEPENDENCE = Model("independence")


def collapsed_onto(sample: RankedSample, copula: Copula) -> Model | None:
    """The simplest nested model that the copula is a member of, or fits no better than."""
    nested = nested_models(copula.model)
    if not nested:
        return None
    if copula.tau == 0 and copula.model.formulas.offers_flips:
        return _INDEPENDENCE
    for model, vector in nested.items():
        if all(end in (None, value) for end, value in zip(vector, copula.vector, strict=True)):
            return model
    height = Likelihood(sample.batch, censored=True).of(copula)
    gaps = {
        model: np.abs(highest_peaks(model, sample.batch, censored=True).heights[0] - height)
        for model in nested
    }
    nearest = min(gaps, key=gaps.__getitem__)
    return nearest if gaps[nearest] < _SLIGHT_GAIN else None


def collapse_note(copula: Copula, simpler: Model) -> str:
    return (
        f"{copula.label} has collapsed onto {simpler.label}, a simpler family that it contains. "
        f"It fits these data no better, so use {simpler.label}."
    )
