"""Fitting a family to a sample, or to a batch of resamples in the same way."""

from dataclasses import replace

import numpy as np

from kcopula_core.families import FAMILIES, Copula, Model, copula_model
from kcopula_core.fitting.likelihood import (
    fit_degrees_of_freedom,
    likelihood_levels,
    maximise_likelihood,
)
from kcopula_core.fitting.tie_correction import tie_correction
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.checks import check_choice
from kcopula_core.types import Floats, Mask

FITS = {
    "tau": "Kendall's tau, corrected for ties",
    "tau-b": "Kendall's tau-b, uncorrected",
    "mpl": "maximum pseudo-likelihood",
}
_HEAVY_TIE = 0.1


class Fitter:
    """Fits one family to any samples that have the ties `x` and `y`."""

    def __init__(self, model: Model, x: TieBlocks, y: TieBlocks, fit: str = "tau") -> None:
        self.model = model
        self._fit = check_choice(fit, FITS, "fit")
        self._has_theta = FAMILIES[model.family].n_parameters > 0
        corrects = fit == "tau" and self._has_theta and (x.has_ties or y.has_ties)
        self.correction = tie_correction(model, x, y) if corrects else None

    def thetas(self, batch: Batch) -> tuple[Floats, Mask]:
        """Each sample's theta, and whether it stopped at an end of the family's range."""
        model = self.model
        if self._fit == "mpl":
            thetas = maximise_likelihood(model, *likelihood_levels(batch), batch.taus)
            ends = model.theta_from_tau(np.array(model.tau_range))
            return thetas, np.isin(thetas, ends) & self._has_theta
        taus = self._taus(batch)
        reached = np.clip(taus, *model.tau_range)
        return model.theta_from_tau(reached), (reached != taus) & self._has_theta

    def copula(self, sample: RankedSample) -> Copula:
        if self._fit != "mpl":
            return self.model.fit_tau(float(self._taus(sample.batch)[0]))
        thetas, at_limit = self.thetas(sample.batch)
        return replace(self.model.at(theta=float(thetas[0])), at_limit=bool(at_limit[0]))

    def _taus(self, batch: Batch) -> Floats:
        return self.correction(batch.taus) if self.correction else batch.taus


def fit_copula(
    data: Data,
    family: str,
    *,
    fit: str = "tau",
    flip: str | None = None,
    **parameters: float | str | None,
) -> Copula:
    """The member of a family that fits the data.

    `fit` is "tau" (Kendall's tau, corrected for ties), "tau-b" (uncorrected, as in R) or "mpl"
    (maximum pseudo-likelihood). `df` is Student's degrees of freedom, or "fit" to fit them too.
    Data beyond the family's reach get its nearest member, with `at_limit` set.
    """
    df = parameters.get("df")
    fits_df = isinstance(df, str) and check_choice(df, ["fit"], "degrees of freedom")
    # Any number will do to refuse "fit" for a family that has no degrees of freedom.
    model = copula_model(
        family, flip, **{k: 4.0 if isinstance(x, str) else x for k, x in parameters.items()}
    )
    sample = rank_sample(data)
    fitted = Fitter(model, sample.x, sample.y, fit).copula(sample)
    if not fits_df:
        return fitted
    u, v = likelihood_levels(sample.batch)
    best = fit_degrees_of_freedom(u[0], v[0], flip, None if fit == "mpl" else fitted.tau)
    # The correction for ties depends a little on the degrees of freedom.
    return best if fit == "mpl" else Fitter(best.model, sample.x, sample.y, fit).copula(sample)


def limit_note(sample: RankedSample, copula: Copula) -> str:
    """Why a fit stopped at the end of its range."""
    low, high = copula.model.tau_range
    # Places enough to tell a tau that is just out of reach from the end of the range.
    places = next((n for n in range(3, 7) if round(sample.tau, n) != round(copula.tau, n)), 3)
    tau, end = (f"{value:z.{places}f}" for value in (sample.tau, copula.tau))
    if low <= sample.tau <= high:  # the correction for ties, or the likelihood, led further
        return (
            f"{copula.label} was fitted at the end of its range, tau {end}. The data's plain "
            f"Kendall's tau is {tau}, but this way of fitting points to or beyond that end."
        )
    return (
        f"{copula.label} cannot reach the dependence in these data (Kendall's tau {tau}), so it "
        f"was fitted at the end of its range, tau {end}."
    )


def fit_notes(sample: RankedSample, copula: Copula, fit: str) -> list[str]:
    """What a reader should know about a fit."""
    notes = [limit_note(sample, copula)] if copula.at_limit else []
    largest_tie = max(sample.x.sizes.max(), sample.y.sizes.max())
    has_theta = FAMILIES[copula.family].n_parameters > 0
    if fit != "tau" and has_theta and largest_tie >= max(_HEAVY_TIE * sample.n, 5):
        notes.append(
            f"One value fills {min(largest_tie / sample.n, 0.99):.0%} of a column. Such ties bias "
            f"this fit, and its intervals and p-value with it. Fit by {FITS['tau']}, instead."
        )
    correction = Fitter(copula.model, sample.x, sample.y, fit).correction
    if correction and correction.is_flat_at(copula.tau):
        notes.append(
            "The ties hide Kendall's tau: a wide range of values would give nearly the same "
            "data, so the fitted theta is poorly determined."
        )
    return notes
