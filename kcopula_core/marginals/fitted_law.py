"""A law with its parameters: one set for the fit, or a set for each redraw."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.stats import rankdata

from kcopula_core.families.level import Level
from kcopula_core.marginals.laws import Law, Summary
from kcopula_core.types import Floats, Integers

# A fit whose `record_chance` is under the first is widened until that passes the second.
_IMPOSSIBLE, _POSSIBLE = 1e-6, 0.05
_MISFIT_RESAMPLES = 199

_quietly = np.errstate(all="ignore")


@dataclass(frozen=True, eq=False)
class FittedLaw:
    """The law describes sign * g(x) - anchor, where g is the logarithm or nothing.

    The parameters have one entry for each set. Methods take `sets`, the set for each point.
    """

    law: Law
    values: Floats = field(repr=False)  # ascending
    sign: int = 1
    anchor: float = 0.0
    location: Floats = field(default_factory=lambda: np.zeros(1))
    scale: Floats = field(default_factory=lambda: np.ones(1))
    shape: Floats = field(default_factory=lambda: np.zeros(1))
    was_widened: bool = False

    @classmethod
    @_quietly
    def fit(cls, law: Law, values: Floats, sign: int = 1, threshold: float | None = None) -> Self:
        """With a `threshold`, the law is that of the excesses beyond it."""
        blank = cls(law, values, sign)
        if threshold is not None:
            blank = replace(blank, anchor=float(blank._transformed(np.array(threshold))))
        observed = law.summary(blank._sample(slice(None)))
        fitted = blank._fitted_to(observed)
        if not law.can_end or fitted.record_chance > _IMPOSSIBLE:
            return fitted
        # The fit ends short of an observed value. At the shape 0 these laws have no such end.
        for shape in fitted.shape * np.linspace(1, 0, 101)[:, None]:
            fitted = blank._matching(observed, law.population(shape), shape)
            if fitted.record_chance > _POSSIBLE:
                break
        return replace(fitted, was_widened=True)

    @property
    def parameters(self) -> dict[str, float]:
        location = self.sign * self.location
        return self.law.named(*(float(each[0]) for each in (location, self.scale, self.shape)))

    @property
    def record_chance(self) -> float:
        """Roughly, the chance that such a record reaches as far out as this one does."""
        ends = self.level_of(self.values[[0, -1]], np.zeros(2, np.int64))
        below, above = ends.p[0], ends.q[1]
        near, far = (below, above) if self.sign > 0 else (above, below)
        return float(self.values.size * (far if self.law.of_excesses else min(near, far)))

    @_quietly
    def value_at(self, level: Level, sets: Integers) -> Floats:
        level = level if self.sign > 0 else ~level
        standard, is_high = np.empty(level.p.shape), level.q < 0.5
        shapes, distribution = self.law.scipy_shapes(self.shape[sets]), self.law.distribution
        standard[is_high] = distribution.isf(level.q[is_high], *(s[is_high] for s in shapes))
        standard[~is_high] = distribution.ppf(level.p[~is_high], *(s[~is_high] for s in shapes))
        plain = self.sign * (self.anchor + self.location[sets] + self.scale[sets] * standard)
        return np.exp(plain) if self.law.on_logs else plain

    @_quietly
    def level_of(self, x: Floats, sets: Integers) -> Level:
        point, distribution = self._standardised(x, sets), self.law.distribution
        level = Level(distribution.cdf(*point), distribution.sf(*point))
        return level if self.sign > 0 else ~level

    @_quietly
    def log_density(self, x: Floats, sets: Integers) -> Floats:
        plain = self.law.distribution.logpdf(*self._standardised(x, sets))
        plain = np.where(np.isinf(x), -np.inf, plain - np.log(self.scale[sets]))
        return np.where(x > 0, plain - np.log(x), -np.inf) if self.law.on_logs else plain

    def tail_index(self, upper: bool) -> Floats:
        """The xi of a tail that falls as x^(-1 / xi), or else at most 0. From 1 it has no mean."""
        is_open = (self.sign > 0) == upper and (upper or not self.law.on_logs)
        return self.law.tail_index(self.scale, self.shape) * is_open

    @property
    def resampled_places(self) -> Integers:
        """Those of the sorted values that a resample uses: all, or an even selection."""
        n = self.values.size
        m = min(n, self.law.most_values)
        return ((np.arange(m) + 0.5) * (n / m)).astype(np.int64)

    @_quietly
    def redrawn(self, levels: Floats) -> Self:
        """For each row of levels, the parameters under which they give the data's own fit.

        The levels are a guess at where the values at `resampled_places` truly lie. This is the
        fiducial bootstrap. Unlike the percentile one, it is exact for a location and a scale.
        """
        law, places, beyond = self.law, self.resampled_places, self._chances_beyond(levels)
        sample = self._sample(places)
        if places.size < self.values.size:  # a selection has another fit, so take this one's own
            expected = self._chances_beyond((places[None] + 1) / (self.values.size + 1))
            standard = law.distribution.isf(expected, *law.scipy_shapes(self.shape))
            sample = self.location + self.scale * standard
        observed = law.summary(sample)

        def summary(shape: Floats, rows: Integers) -> Summary:
            shapes = law.scipy_shapes(shape[:, None])
            return law.summary(law.distribution.isf(beyond[rows], *shapes))

        rows = np.arange(len(levels))
        shape = _solve(law, summary, np.broadcast_to(observed.form, rows.shape), self.shape[0])
        return self._matching(observed, summary(shape, rows), shape)

    @_quietly
    def misfit_pvalue(self) -> float:
        """Of the gaps between the fitted and the observed levels, by a parametric bootstrap.

        The gaps are weighted as in Anderson and Darling's test, and ties take their mean rank.
        """
        law, n, places = self.law, self.values.size, self.resampled_places
        steps = np.diff(places, prepend=-1, append=n)
        levels = np.random.default_rng(0).dirichlet(steps, _MISFIT_RESAMPLES).cumsum(axis=1)[:, :-1]
        drawn = law.distribution.isf(self._chances_beyond(levels), *law.scipy_shapes(self.shape))
        rows = np.vstack([self._sample(places), drawn])
        refit = self._fitted_to(law.summary(rows))
        standard = (rows - refit.location[:, None]) / refit.scale[:, None]
        fitted = law.distribution.sf(standard, *law.scipy_shapes(refit.shape[:, None]))
        ranks = np.vstack([rankdata(self.values)[places], np.tile(places + 1, (len(drawn), 1))])
        observed = self._chances_beyond(ranks / (n + 1))
        gaps = ((fitted - observed) ** 2 / (observed * (1 - observed))).sum(axis=1)
        return float(np.mean(~(gaps < gaps[0])))

    def _fitted_to(self, observed: Summary) -> Self:
        """The law whose own statistics match each summary."""
        forms = np.broadcast_to(observed.form, observed.spread.shape)
        shape = _solve(self.law, lambda shape, _rows: self.law.population(shape), forms)
        return self._matching(observed, self.law.population(shape), shape)

    def _matching(self, observed: Summary, standard: Summary, shape: Floats) -> Self:
        scale = observed.spread / standard.spread
        location = observed.centre - scale * standard.centre
        return replace(self, location=location, scale=scale, shape=shape)

    def _chances_beyond(self, levels: Floats) -> Floats:
        """In the order, and on the side, in which the law sees the values."""
        return 1 - levels if self.sign > 0 else levels[:, ::-1]

    def _sample(self, places: Integers | slice) -> Floats:
        return self._transformed(self.values[places])[None, :: self.sign]

    def _transformed(self, x: Floats) -> Floats:
        return self.sign * (np.log(np.maximum(x, 0)) if self.law.on_logs else x) - self.anchor

    def _standardised(self, x: Floats, sets: Integers) -> tuple[Floats, ...]:
        standard = (self._transformed(x) - self.location[sets]) / self.scale[sets]
        return standard, *self.law.scipy_shapes(self.shape[sets])


def _solve(
    law: Law,
    summary: Callable[[Floats, Integers], Summary],
    forms: Floats,
    near: float | None = None,
) -> Floats:
    """For each row, the shape at which the summary has this form, or else the nearer end."""
    if law.shapes is None:
        return np.zeros(forms.size)

    def miss(shape: Floats, places: Floats) -> Floats:
        rows = places.astype(np.int64)
        return summary(shape, rows).form - forms[rows]

    low, high = law.shapes
    if near is not None:  # a redraw needs few digits, and lies near the fit
        low, high = max(low, near - 4), min(high, near + 4)
    tolerances = {"xatol": 1e-12 if near is None else 1e-4}
    search = find_root(miss, (low, high), args=(np.arange(forms.size),), tolerances=tolerances)
    return np.where(search.success, search.x, np.where(search.f_bracket[0] > 0, low, high))
