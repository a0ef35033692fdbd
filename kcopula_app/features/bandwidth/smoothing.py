"""One estimator on the page, and the values that its slider moves.

The exact charts and the ladder take their values from here, so the two cannot differ in kind.
"""

import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcopula_app.datasets import Dataset
from kcopula_app.features.compare.reference import Reference
from kcopula_app.server.jobs import checkpoint
from kcopula_app.server.storage import memory
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import nice_limit
from kcopula_core import InputError, KernelCopula, kernel_copula
from kcopula_core.analysis import Measured
from kcopula_core.diagnostics.density import density_between
from kcopula_core.kernel.estimate import grids_of
from kcopula_core.kernel.estimators import ESTIMATORS, Estimator, usual_bandwidth
from kcopula_core.kernel.footprint import footprints, tilt
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.weights import DEFAULT_ALPHA
from kcopula_core.samples.batch import Batch, draw_batch
from kcopula_core.types import Floats

N_FRESH = 20
MOST_FRESH_PAIRS, MOST_FRESH_PAIRS_WHEN_SLOW = 100_000, 10_000
_ROOM_TO_DRIFT = 1.5

_ALONG = np.arange(len(GRID))
_NEAR_THE_EDGE = np.full(len(GRID), 5)
# Each slice: its name, and the indices of its points in u and in v.
SLICES = {
    "diagonal": ("Diagonal, v = u", _ALONG, _ALONG),
    "antidiagonal": ("Other diagonal, v = 1 − u", _ALONG, _ALONG[::-1]),
    "lower": ("Lower edge, v = 0.05", _ALONG, _NEAR_THE_EDGE),
    "upper": ("Upper edge, v = 0.95", _ALONG, _ALONG[-1] - _NEAR_THE_EDGE),
}


def estimator_options(settings: Settings) -> dict[str, dict[str, Any]]:
    """The arguments of `kernel_copula` for each chosen estimator: those that change its default."""
    chosen = {}
    for method in settings["method"]:
        estimator, options = ESTIMATORS[method], {}
        if settings.get(f"bandwidth_{method}", "auto") != "auto":
            options["bandwidth"] = settings[f"bandwidth_{method}"]
        if estimator.shrinks and settings["alpha"] != DEFAULT_ALPHA:
            options["alpha"] = settings["alpha"]
        if estimator.takes_margins and settings["margins"] != "ranks":
            options["margins"] = settings["margins"]
            if settings["margin_bandwidth"] != "auto":
                options["margin_bandwidth"] = settings["margin_bandwidth"]
        chosen[method] = options
    return chosen


def most_fresh_pairs(estimator: Estimator) -> int:
    return MOST_FRESH_PAIRS_WHEN_SLOW if estimator.is_slow else MOST_FRESH_PAIRS


@dataclass(frozen=True)
class Smoothing:
    """An estimator with all that the page has set for it. `options` are `kernel_copula`'s."""

    data: Dataset
    reference: Reference
    settings: Settings
    method: str
    options: dict[str, Any]

    @property
    def estimator(self) -> Estimator:
        return ESTIMATORS[self.method]

    def by_rule(self) -> float:
        batch, alpha = self.data.sample.batch, self.options.get("alpha")
        return float(self.estimator.bandwidths_of(batch, "auto", alpha)[0])

    def noisy_below(self) -> float:
        """The automatic h, or the usual one for this n where a rule that adapts goes wider."""
        sample, alpha = self.data.sample, self.options.get("alpha")
        usual = usual_bandwidth(self.method, sample.tau, sample.n, alpha=alpha)
        return min(self.by_rule(), usual)

    def at(self, bandwidth: float | str) -> "Smoothing":
        options = {name: value for name, value in self.options.items() if name != "bandwidth"}
        options |= {} if bandwidth == "auto" else {"bandwidth": bandwidth}
        return replace(self, options=options)

    def measure(self) -> Measured:
        """The cached result. One that is needed only once, as for a ladder, is `measure_once`."""
        return self.reference.measure(self.method, self.options)

    def measure_once(self) -> Measured:
        checkpoint()
        return self.reference.question(self.method, self.options)(self.reference.analysis)

    def picture(self, gaps: Floats) -> Floats:
        """What the chosen picture shows, from the estimate's gaps. The first index is u."""
        if self.settings["view"] == "differences":
            return gaps
        cdf = gaps + self.reference.grid
        return cdf if self.settings["view"] == "contours" else density_between(GRID, cdf).density

    def along_slice(self, grids: Floats) -> Floats:
        _, u, v = SLICES[self.settings["slice"]]
        return grids[..., u, v]

    def kernel(self) -> Floats:
        """For each axis and level: the fields of its `Footprint`, one after another."""
        return np.stack([np.column_stack(one) for one in footprints(self._estimate())])

    def tilt(self) -> float | None:
        return tilt(self._estimate())

    def bundle(self) -> Floats:
        """A row for each fresh sample: its estimate minus the reference, along the slice."""
        grids = grids_of(self._estimate(), self._fresh_samples())
        return self.along_slice(grids - self.reference.grid)

    def bundle_limit(self) -> float:
        """The reach of their chart. The unsmoothed slices set it, so that it holds still."""
        unsmoothed = replace(self, method="e", options={})
        return memory.get(
            f"bundle-limit/{self.reference!r}/{self.settings['draw']}/{self.settings['slice']}",
            lambda: nice_limit(_ROOM_TO_DRIFT * np.abs(unsmoothed.bundle()).max()),
            sys.getsizeof,
        )

    def _estimate(self) -> KernelCopula:
        checkpoint()
        return kernel_copula(self.data.sample, self.method, **self.options)

    def _fresh_samples(self) -> Batch:
        """From the reference, with the data's size and ties. All estimators get the same ones."""
        sample, copula, seed = self.data.sample, self.reference.copula, self.settings["draw"]
        if sample.n > (most := most_fresh_pairs(self.estimator)):
            raise InputError(
                f"For {self.estimator.label}, fresh samples are drawn for up to {text.count(most)} "
                f"pairs, and these data have {text.count(sample.n)}. Under “Show”, choose another "
                "picture."
            )

        def draw() -> Batch:
            generator = np.random.default_rng([seed, N_FRESH])  # not the stream of the data's seed
            return draw_batch(copula.model, copula.vector, sample.x, sample.y, N_FRESH, generator)

        name = f"fresh/{self.reference!r}/{seed}"
        return memory.get(name, draw, lambda batch: 2 * batch.permutations.nbytes)


def smoothings(data: Dataset, reference: Reference, settings: Settings) -> list[Smoothing]:
    chosen = estimator_options(settings).items()
    return [Smoothing(data, reference, settings, *one) for one in chosen]
