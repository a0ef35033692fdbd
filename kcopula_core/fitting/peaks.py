"""The likeliest vector of a model, over all of its free parameters."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter

from kcopula_core.families import Model
from kcopula_core.fitting.climb import climb
from kcopula_core.fitting.likelihood import Likelihood, has_large_ties
from kcopula_core.fitting.search_box import SearchBox, search_box
from kcopula_core.samples.batch import Batch
from kcopula_core.support.caching import cached_with_data
from kcopula_core.types import Floats, Integers

SURVEYED_PAIRS = 1_500  # a larger sample is thinned to about so many, to find where its peak is

_CLOSER_PAIRS = 30_000  # and then to so many, so that all of it needs only a step or two
_GRID = (17, 9)  # points for theta and for the second parameter
_HILLS = 3
GAIN = 1e-3  # in log-likelihood: a search ends after a step that promises less
_FINE_GAIN = 1e-6  # instead, where steps are cheap


class Peaks(NamedTuple):
    """For each sample of a batch."""

    vectors: Floats
    heights: Floats  # the log-likelihoods


def highest_peaks(model: Model, batch: Batch, censored: bool) -> Peaks:
    """A search of the whole range, which never ends below a nested family's own peak.

    The result is kept for as long as the batch is, since the families that nest this one ask again.
    """
    return _search(batch, model, censored and has_large_ties(batch))


def peaks_above(model: Model, likelihood: Likelihood, start: Floats) -> Peaks:
    """Each sample's peak that is reached from one vector, such as that which drew the samples."""
    starts = np.tile(start, (likelihood.rows.size, 1))
    return _climb(model, likelihood, starts, likelihood.rows)


def _least_gain(likelihood: Likelihood) -> float:
    is_costly = likelihood.rows.size > 1 and likelihood.is_censored
    return GAIN if is_costly or likelihood.cost > _CLOSER_PAIRS else _FINE_GAIN


def nested_models(model: Model) -> dict[Model, tuple[float | None, ...]]:
    """The simpler models that a fit with a second parameter can land on, with their vectors."""
    nested = model.formulas.nested if model.free else ()
    return {Model(each.family, model.flip): each.vector for each in nested}


@cached_with_data
def _search(batch: Batch, model: Model, censored: bool) -> Peaks:
    """Climb from the simpler models' peaks and from a grid's hills, on ever more of the pairs."""
    likelihood = Likelihood(batch, censored)
    rows, simpler = likelihood.rows, _simpler_peaks(model, likelihood)
    survey = likelihood.thinned(SURVEYED_PAIRS)
    starts = np.stack(
        [*(each.vectors for each in simpler), *_hills(model, likelihood.rough(SURVEYED_PAIRS))]
    )
    tops = _climb(model, survey, np.concatenate(starts), np.tile(rows, len(starts)))
    peaks = _highest([*map(Peaks, *(np.split(each, len(starts)) for each in tops))])
    if survey is not likelihood:
        if (closer := likelihood.thinned(_CLOSER_PAIRS)) is not likelihood:
            peaks = _climb(model, closer, peaks.vectors, rows)
        peaks = _climb(model, likelihood, peaks.vectors, rows)
        # Thinning can lead up a lower hill than the one on which a simpler model stands.
        if simpler and ((rival := _highest(simpler)).heights > peaks.heights + _FINE_GAIN).any():
            peaks = _highest([peaks, _climb(model, likelihood, rival.vectors, rows)])
    return _highest([*simpler, peaks])


def _simpler_peaks(model: Model, likelihood: Likelihood) -> list[Peaks]:
    """Those of the nested models, or else independence, as vectors of this model."""
    batch, found = likelihood.batch, []
    for simpler, vector in nested_models(model).items():
        thetas, heights = highest_peaks(simpler, batch, likelihood.is_censored)
        is_theta = [value is None for value in vector]
        found.append(Peaks(np.where(is_theta, thetas, np.array(vector, np.float64)), heights))
    if not model.free and model.tau_range[0] <= 0 <= model.tau_range[1]:
        found.append(Peaks(np.tile(model.vectors_at(0.0), (len(batch), 1)), np.zeros(len(batch))))
    return found


def _hills(model: Model, likelihood: Likelihood) -> Floats:
    """For each sample, the highest few points of a grid that stand above their neighbours."""
    grid, rows = _grid(_box(model, likelihood), model), likelihood.rows
    vectors = grid.reshape(-1, grid.shape[-1])
    heights = likelihood(model, np.tile(vectors, (rows.size, 1)), rows.repeat(len(vectors)))
    heights = np.fmax(heights, -np.inf).reshape(rows.size, *grid.shape[:-1])
    is_hill = heights == maximum_filter(heights, 3, axes=range(1, heights.ndim))
    order = np.argsort(-np.where(is_hill, heights, -np.inf).reshape(rows.size, -1), kind="stable")
    return vectors[order[:, : np.clip(is_hill.reshape(rows.size, -1).sum(1).max(), 1, _HILLS)].T]


def _box(model: Model, likelihood: Likelihood) -> SearchBox:
    return search_box(model, likelihood.batch.x.n)


@lru_cache(maxsize=256)
def _grid(box: SearchBox, model: Model) -> Floats:
    shares = [np.linspace(0, 1, size) for size in _GRID[: box.low.size]]
    if model.formulas.offers_flips:  # its range starts at independence, and most data lie near that
        shares[0] **= 2
    return box.vectors(box.at_shares(np.stack(np.meshgrid(*shares, indexing="ij"), axis=-1)))


def _climb(model: Model, likelihood: Likelihood, starts: Floats, rows: Integers) -> Peaks:
    box = _box(model, likelihood)

    def heights(points: Floats, climbers: Integers) -> Floats:
        return likelihood(model, box.vectors(points), rows[climbers])

    points, tops = climb(heights, box.points(starts), box.low, box.high, _least_gain(likelihood))
    return Peaks(box.vectors(points), tops)


def _highest(rivals: list[Peaks]) -> Peaks:
    """For each sample, the first that is as high as any, but for rounding."""
    vectors, heights = map(np.stack, zip(*rivals, strict=True))
    best = (heights >= heights.max(axis=0) - 1e-7).argmax(axis=0), np.arange(heights.shape[1])
    return Peaks(vectors[best], heights[best])
