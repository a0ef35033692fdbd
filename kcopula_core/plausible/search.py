"""Every family and mixture whose AIC is near the best family's, at any parameters.

A copula with k parameters is plausible if

    2 k - 2 log-likelihood <= the best family's AIC + PLAUSIBLE_AIC

An answer's extremes lie on the edge of that region, so only the peak and the edge are kept.
"""

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from kcopula_core.families import Model
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.fitting.peaks import highest_peaks
from kcopula_core.plausible.copula_set import Member, Term
from kcopula_core.plausible.limit import PLAUSIBLE_AIC, own_limit
from kcopula_core.plausible.outline import Outline, outline
from kcopula_core.plausible.sheets import FamilySheet, MixtureSheet
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.types import Floats, Progress

MIXTURES = "Mixtures of two"

_MIXED = ("normal", "frank", "clayton", "gumbel")
_TIGHTER = 0.5  # see `MixtureSheet`
_SCREENED_PAIRS = 2_000
_HOPELESS_AIC = 50  # a mixture this far behind on a thinned sample is not tried on all of it
_STANDARD_ERRORS = 3.0  # of tau, either way: the window in which a search starts
_TAU_ERROR = 0.7  # over sqrt(n), about the largest standard error of tau


class Group(NamedTuple):
    """The plausible copulas of one family: its likeliest, and then some on the edge of the rest."""

    label: str
    aic_gap: float
    members: tuple[Member, ...]


class _Peak(NamedTuple):
    vector: Floats
    aic: float


def plausible_groups(
    sample: RankedSample,
    lead: Model,
    others: Sequence[Model] = (),
    progress: Progress | None = None,
) -> tuple[list[Group], int]:
    """The lead's group first, and then the others by AIC. Also, how many families were tried."""
    likelihood = Likelihood(sample.batch, censored=True)
    peaks: dict[Model, _Peak] = {}
    models = list(dict.fromkeys([lead, *others]))
    for model in sorted(models, key=lambda model: not _has_sign(model, sample.tau)):
        # Against the data's sign, a family can do no better than independence, whose AIC is 0.
        if model == lead or _has_sign(model, sample.tau) or _least(peaks) > -PLAUSIBLE_AIC:
            peaks[model] = _peak(sample, model)
    best = _least(peaks)
    kept = [lead] + [m for m in peaks if m != lead and peaks[m].aic < best + PLAUSIBLE_AIC]
    mixtures = _mixtures(list(peaks), kept)
    groups: list[Group] = []

    def report(done: int) -> None:
        if progress:
            progress(done, len(kept) + len(mixtures))

    for model in kept:
        (vector, aic), sheet = peaks[model], FamilySheet(model)
        limit = best + PLAUSIBLE_AIC
        if model == lead and sheet.n_parameters:
            limit = aic + own_limit(model, vector, sample.n)
        window = _window(sample, model, vector)
        edge = outline(sheet, likelihood, limit, window, sheet.point_of(vector))
        members = [(Term(model, vector),), *(sheet.members(*edge.points.T) if edge else ())]
        groups.append(Group(model.label, aic - best, tuple(members)))
        report(len(groups))

    leader = min(peaks, key=lambda model: peaks[model].aic)
    found: list[tuple[MixtureSheet, Outline]] = []
    for done, mixture in enumerate(mixtures, len(kept) + 1):
        window = _window(sample, leader, peaks[leader].vector)
        is_hopeful = _is_hopeful(mixture, likelihood, leader, peaks[leader].vector, window)
        if is_hopeful and (edge := outline(mixture, likelihood, best + PLAUSIBLE_AIC, window)):
            found.append((mixture, edge))
        report(done)
    if found:
        likeliest, top = min(found, key=lambda each: each[1].aic)
        members = likeliest.members(*top.peak[:, None])
        members += [one for mixture, edge in found for one in mixture.members(*edge.points.T)]
        groups.append(Group(MIXTURES, top.aic - best, tuple(members)))
    return [groups[0], *sorted(groups[1:], key=lambda group: group.aic_gap)], len(peaks)


def _has_sign(model: Model, tau: float) -> bool:
    """Whether the model can have dependence of the same sign as tau, or is independence."""
    low, high = model.tau_range
    return low == high or (high > 0 if tau >= 0 else low < 0)


def _least(peaks: dict[Model, _Peak]) -> float:
    return min((peak.aic for peak in peaks.values()), default=0)


def _peak(sample: RankedSample, model: Model) -> _Peak:
    if not model.n_fitted:
        return _Peak(model.vectors_at(0.0), 0.0)
    vectors, heights = highest_peaks(model, sample.batch, censored=True)
    return _Peak(vectors[0], 2 * model.n_fitted - 2 * float(heights[0]))


def _window(sample: RankedSample, model: Model, vector: Floats) -> Floats:
    tau, reach = float(model.taus(vector)), _STANDARD_ERRORS * _TAU_ERROR / np.sqrt(sample.n)
    return np.array([[tau - reach, 0], [tau + reach, 1]])


def _mixtures(tried: Sequence[Model], kept: Sequence[Model]) -> list[MixtureSheet]:
    sheets = [MixtureSheet(*two) for two in combinations(_of(tried, *_MIXED), 2)]
    # Plackett has no tail dependence, and can fit best by the middle of the data alone. Mixing
    # it with a tighter Gumbel keeps a joint tail within the interval.
    guards = product(_of(kept, "plackett"), _of(tried, "gumbel"))
    sheets += [MixtureSheet(*two, _TIGHTER) for two in guards]
    return [sheet for sheet in sheets if sheet.tau_range[0] < sheet.tau_range[1]]


def _of(models: Sequence[Model], *families: str) -> list[Model]:
    return [model for model in models if model.family in families]


def _is_hopeful(
    mixture: MixtureSheet, likelihood: Likelihood, best: Model, vector: Floats, window: Floats
) -> bool:
    """Whether the mixture comes near the best family on a thinned sample, which is cheap."""
    if (thinned := likelihood.thinned(_SCREENED_PAIRS)) is likelihood:
        return True
    to_beat = -2 * float(thinned(best, vector[None], thinned.rows)[0])
    return outline(mixture, thinned, to_beat + _HOPELESS_AIC, window) is not None
