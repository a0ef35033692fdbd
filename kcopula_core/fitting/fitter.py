"""Fitting a family to a sample, or to a batch of resamples in the same way.

fit           theta alone                            with a second parameter
"tau-b"       invert the sample's tau-b              the likeliest vector with that tau
"tau"         the same, less what ties add to tau-b  the same, with ties in the likelihood
"mpl"         the nearest peak at average ranks      the highest peak at average ranks
"likelihood"  the highest peak, allowing for ties    the same
"""

import numpy as np

from kcopula_core.families import MAX_FITTED_TAU, Copula, Model
from kcopula_core.families.building import Given, model_to_fit
from kcopula_core.fitting.collapse import collapse_note, collapsed_onto
from kcopula_core.fitting.corner_table import CornerTable
from kcopula_core.fitting.expected_tau import is_flat_at
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.fitting.nearest_peak import fit_held_parameter, likeliest_taus
from kcopula_core.fitting.peaks import Peaks, highest_peaks, peaks_above
from kcopula_core.fitting.search_box import search_box
from kcopula_core.fitting.tau_surface import TauSurface
from kcopula_core.fitting.tie_correction import TieCorrection
from kcopula_core.fitting.two_parameters import fit_along_tau
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.caching import cached_with_data
from kcopula_core.support.checks import check_choice
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Mask

FITS = {
    "tau": "Kendall's tau, corrected for ties",
    "tau-b": "Kendall's tau-b, uncorrected",
    "mpl": "maximum pseudo-likelihood",
    "likelihood": "maximum likelihood, allowing for ties",
}
_BIASED_BY_TIES = ("tau-b", "mpl")
_ROUNDING = 1e-9  # of tau
_HEAVY_TIE = 0.1  # as a share of the sample


class Fitter:
    """Fits one family to any samples that have the ties `x` and `y`.

    `start` is a vector near their fits, such as the one that drew them. A search by likelihood
    over all free parameters then climbs from it, instead of surveying the whole range.
    """

    def __init__(
        self,
        model: Model,
        x: TieBlocks,
        y: TieBlocks,
        fit: str = "tau",
        start: Floats | None = None,
    ) -> None:
        self.model, self._start = model, start
        self._fit = check_choice(fit, FITS, "fit")
        self._has_theta = model.formulas.n_parameters > 0
        if self._has_theta and model.tau_range[0] == model.tau_range[1]:
            raise InputError(
                f"{model.label} has no Kendall's tau within ±{MAX_FITTED_TAU:g}, where a fit ends. "
                "Give a value that allows a weaker dependence, or none, so that it is fitted."
            )
        self._corrects = fit == "tau" and self._has_theta and (x.has_ties or y.has_ties)
        self._climbs = self._has_theta and _climbs(model, fit)
        self._correction = self._surface = self._table = None
        self._censors = fit == "likelihood" or (self._corrects and bool(model.free))
        if self._censors and start is not None and CornerTable.pays(model, x, y):
            self._table = CornerTable(model, x, y, start)
        if model.free and not self._climbs:
            self._surface = _tied_surface(x, y, model) if self._corrects else TauSurface(model)
        elif self._corrects:
            self._correction = _tie_correction(x, y, model)

    def vectors(self, batch: Batch) -> tuple[Floats, Mask]:
        """Each sample's free parameters, and whether it stopped at an end of the family's range."""
        if self._climbs:
            vectors = self._peaks(batch).vectors
            return vectors, _is_at_limit(self.model, vectors)
        if self._surface:
            return fit_along_tau(self.model, self._surface, self._likelihood(batch))
        taus = self._taus(batch)
        reached = np.clip(taus, *self.model.tau_range)
        at_limit = np.isin(taus, self.model.tau_range) if self._fit == "mpl" else reached != taus
        return self.model.vectors_at(reached), at_limit & self._has_theta

    def copula(self, sample: RankedSample) -> Copula:
        if self._fit != "mpl" and not (self._climbs or self._surface):
            return self.model.fit_tau(float(self._taus(sample.batch)[0]))
        vectors, at_limit = self.vectors(sample.batch)
        return self.model.member(vectors[0].tolist(), bool(at_limit[0]))

    def _peaks(self, batch: Batch) -> Peaks:
        if self._start is None:
            return highest_peaks(self.model, batch, self._censors)
        return peaks_above(self.model, self._likelihood(batch), self._start)

    def _likelihood(self, batch: Batch) -> Likelihood:
        likelihood = Likelihood(batch, self._censors)
        if self._table:
            likelihood.take_corners_from(self.model, self._table)
        return likelihood

    def _taus(self, batch: Batch) -> Floats:
        if self._fit == "mpl":
            return likeliest_taus(self.model, Likelihood(batch), batch.taus)
        return self._correction(batch.taus) if self._correction else batch.taus


@cached_with_data
def _tie_correction(x: TieBlocks, y: TieBlocks, model: Model) -> TieCorrection:
    return TieCorrection(model, x, y)


@cached_with_data
def _tied_surface(x: TieBlocks, y: TieBlocks, model: Model) -> TauSurface:
    return TauSurface(model, x, y)


def _climbs(model: Model, fit: str) -> bool:
    """Whether the search covers all free parameters. "mpl" otherwise takes the nearest peak."""
    has_second = model.free or any(not each.is_held for each in model.held_values)
    return fit == "likelihood" or (fit == "mpl" and bool(has_second))


def _is_at_limit(model: Model, vectors: Floats) -> Mask:
    """Whether a search ended on an edge of its box, at an end of the range of tau."""
    box, (low, high) = search_box(model), model.tau_range
    points = box.points(vectors)
    at_limit = ((points == box.low) | (points == box.high)).any(axis=1)
    taus = model.taus(vectors[at_limit])
    at_limit[at_limit] = np.minimum(taus - low, high - taus) < _ROUNDING
    return at_limit


def fit_copula(
    data: Data,
    family: str,
    *,
    fit: str = "tau",
    flip: str | None = None,
    df: Given = None,
    **parameters: Given,
) -> Copula:
    """The member of a family that fits the data.

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, in two columns.
    family : str
        The family's key, such as "clayton".
    fit : {"tau", "tau-b", "mpl", "likelihood"}
        By Kendall's tau corrected for ties, by tau-b uncorrected as in R, by maximum
        pseudo-likelihood at average ranks, or by the likelihood that allows for ties.
    flip : {"x", "y", "both"}, optional
        The variables to replace by one minus themselves.
    df : float or "fit", optional
        Student's degrees of freedom: a number, or "fit" to fit them to the data. By default
        "likelihood" fits them, and the other fits hold them at 4.
    **parameters : float or "fit"
        Any other parameter beyond theta. It is fitted by likelihood unless it is given a number.

    Returns
    -------
    Copula
        Data beyond the family's reach get its nearest member, with `at_limit` set.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 150, rng=1)
    >>> fitted = kc.fit_copula(data, "clayton")
    >>> round(fitted.theta, 3), round(fitted.tau, 3)
    (1.796, 0.473)
    """
    model, sample = model_to_fit(family, flip, fit, df=df, **parameters), rank_sample(data)

    def fitted(model: Model) -> Copula:
        return Fitter(model, sample.x, sample.y, fit).copula(sample)

    if fit == "likelihood" or not any(each.is_held for each in model.free):
        return fitted(model)
    if check_choice(fit, FITS, "fit") == "mpl":
        return fit_held_parameter(model, sample.batch, None)
    tau = fitted(model.holding([float(model.free[0].usual)])).tau
    # The correction for ties depends a little on the held value, so tau is fitted again.
    return fitted(fit_held_parameter(model, sample.batch, tau).model)


def limit_note(sample: RankedSample, copula: Copula) -> str:
    """Why a fit stopped at the end of its range."""
    low, high = copula.model.tau_range
    # Enough decimal places for the two to differ: 0.2224 against 0.2222, not 0.222 twice.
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
    has_theta = copula.model.formulas.n_parameters > 0
    if fit in _BIASED_BY_TIES and has_theta and largest_tie >= max(_HEAVY_TIE * sample.n, 5):
        notes.append(
            f"One value fills {min(largest_tie / sample.n, 0.99):.0%} of a column. Such ties bias "
            f"this fit, and its intervals and p-value with it. Fit by {FITS['tau']}, instead."
        )
    if simpler := collapsed_onto(sample, copula):
        notes.append(collapse_note(copula, simpler))
    if fit == "tau" and has_theta and sample.has_ties and _ties_hide_tau(sample, copula):
        notes.append(
            "The ties hide Kendall's tau: a wide range of values would give nearly the same "
            "data, so the fitted theta is poorly determined."
        )
    return notes


def _ties_hide_tau(sample: RankedSample, copula: Copula) -> bool:
    if copula.model.free:
        return is_flat_at(copula, sample.x, sample.y)
    return _tie_correction(sample.x, sample.y, copula.model).is_flat_at(copula.tau)
