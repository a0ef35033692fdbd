"""The registry of estimators.

An `Estimator` is a weight, the scale that it smooths, and a bandwidth rule. A `DensityEstimator`
fits a density instead. Callers ask either for its `bandwidths_of` a sample, and for its `form`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from scipy.special import ndtri

from kcopula_core.kernel.bandwidth import RULES, frank_rule, normal_rule
from kcopula_core.kernel.engine.bands import Axis
from kcopula_core.kernel.engine.exact import ExactSmoother
from kcopula_core.kernel.forms import Form, GridSmoother, ProductForm
from kcopula_core.kernel.pseudo_observations import (
    rank_levels,
    smoothed_levels,
    smoothed_quantiles,
    standardise,
)
from kcopula_core.kernel.tll.fit import WIDEST
from kcopula_core.kernel.tll.form import DensityForm, DensitySmoother, automatic_bandwidths
from kcopula_core.kernel.tll.rule import usual_rule
from kcopula_core.kernel.weights import DEFAULT_ALPHA, WEIGHTS, KernelWeight
from kcopula_core.marginals import Marginal
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.checks import check_choice, check_number
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats

Bandwidth = str | float | None
_NARROWEST = 1e-100  # any narrower kernel gives the same weights, but its reciprocal overflows
_NARROWEST_ON_DATA = 1e-10  # SE solves for a quantile inside one kernel, which needs more digits


@dataclass(frozen=True)
class Estimator:
    key: str
    label: str
    name: str
    weight: str = "plain"  # a key of WEIGHTS
    rule: Callable[[Floats, int, str, float], Floats] | None = None
    shrinks: bool = False
    scale: Literal["uniform", "normal", "data", "ranks"] = "uniform"
    standard: bool = True  # in the default lists, which never change
    teaching: bool = False  # only there to be compared with, so most menus leave it out

    @property
    def full_name(self) -> str:
        """In words, and then by the paper's letters if it has any: "Local linear (LL)"."""
        return self.name.capitalize() + (f" ({self.label})" if self.label.isupper() else "")

    @property
    def max_bandwidth(self) -> float | None:
        if self.rule is None:
            return None
        return 1.0 if self.scale == "uniform" else 5.0

    @property
    def smooths(self) -> bool:
        return self.rule is not None or not isinstance(WEIGHTS[self.weight], KernelWeight)

    @property
    def rank_based(self) -> bool:
        return self.scale != "data"

    @property
    def can_be_tested(self) -> bool:
        """Whether the bootstrap test takes it. If not, `smoother` says why."""
        return self.rank_based

    @property
    def is_slow(self) -> bool:
        """Whether each sample takes milliseconds, and not microseconds."""
        return False

    @property
    def takes_margins(self) -> bool:
        return self.scale in ("uniform", "normal")

    def exponent(self, alpha: float | None) -> float:
        """The alpha of b(u), which is 0 for an estimator that does not shrink."""
        alpha = DEFAULT_ALPHA if alpha is None else check_number(alpha, "alpha", 0, 1)
        return alpha if self.shrinks else 0.0

    def bandwidths(
        self, taus: Floats, n: int, bandwidth: Bandwidth = "auto", alpha: float | None = None
    ) -> Floats:
        """The bandwidth for each tau, by a rule's name or as given; 0 where there is none."""
        if bandwidth is None or isinstance(bandwidth, str):
            rule = check_choice("auto" if bandwidth is None else bandwidth, RULES, "bandwidth rule")
            if self.rule:
                return self.rule(taus, n, rule, self.exponent(alpha))
        if (highest := self.max_bandwidth) is None:
            return np.zeros(len(taus))
        if not 0 < (fixed := check_number(bandwidth, "The bandwidth")) <= highest:
            raise InputError(
                f"The bandwidth is {bandwidth}. For {self.label}, give a number above 0 and at "
                f"most {highest:g}, or “auto”."
            )
        return np.full(len(taus), max(fixed, _NARROWEST if self.rank_based else _NARROWEST_ON_DATA))

    def bandwidths_of(
        self, batch: Batch, bandwidth: Bandwidth = "auto", alpha: float | None = None
    ) -> Floats:
        """The same for each sample, of which a rule may use more than its tau."""
        return self.bandwidths(batch.taus, batch.x.n, bandwidth, alpha)

    def form(
        self, sample: RankedSample, h: float, margins: str, margin_h: float, alpha: float
    ) -> Form:
        """The estimate of one sample. The arguments are those of `kernel_copula`, checked."""

        def axis(blocks: TieBlocks, marginal: Marginal) -> Axis:
            if not self.rank_based:
                return self.data_axis(blocks, standardise(marginal.values), h)
            if margins == "kernel":
                levels = smoothed_levels(standardise(marginal.values), margin_h)
                return self.axis(blocks, levels, alpha)
            return self.axis(blocks, rank_levels(sample.n, margins), alpha)

        if self.rank_based and (margins == "ranks" or not self.takes_margins):
            smoother = self.smoother(sample.x, sample.y, alpha)
        else:
            smoother = ExactSmoother(*map(axis, (sample.x, sample.y), sample.marginals))
        return ProductForm(self.label, smoother, sample.batch, h)

    def grid_smoother(self, x: TieBlocks, y: TieBlocks) -> GridSmoother:
        """For a study, which can wait longer than the bootstrap's `smoother` can."""
        return self.smoother(x, y)

    def smoother(self, x: TieBlocks, y: TieBlocks, alpha: float | None = None) -> ExactSmoother:
        """For any samples with these ties, with rank / (n + 1) as their pseudo-observations."""
        if not self.rank_based:
            raise InputError(
                f"{self.label} depends on the margins, which a copula does not give, so it cannot "
                "be resampled. Use its rank-based version, the estimator T."
            )
        levels = rank_levels(x.n, "ranks")
        x_axis = self.axis(x, levels, alpha)
        same_ties = np.array_equal(x.edges, y.edges)
        return ExactSmoother(x_axis, x_axis if same_ties else self.axis(y, levels, alpha))

    def axis(self, blocks: TieBlocks, levels: Floats, alpha: float | None) -> Axis:
        """A column whose ranks have the pseudo-observations `levels`."""
        weight, positions = WEIGHTS[self.weight], levels
        to_scale: Callable[[Floats], Floats] = np.asarray
        if self.scale == "normal":
            # A level of 1 is infinite here. Observations stop at 50 and points at 100, so that the
            # point u = 1 still lies more than any bandwidth above every observation.
            positions = np.clip(ndtri(levels), -50, 50)
            to_scale = _normal_scores
        elif self.scale == "ranks" and isinstance(weight, KernelWeight):
            # (2) counts the rank r as soon as u passes (r - 1) / n.
            positions = np.nextafter(np.arange(blocks.n) / blocks.n, 1)
        return Axis(weight, blocks, positions, to_scale, self.exponent(alpha))

    def data_axis(self, blocks: TieBlocks, scores: Floats, bandwidth: float) -> Axis:
        """A standardised column, read at the quantiles of its own smoothed cdf, as in (4)."""
        to_scale = partial(smoothed_quantiles, scores, bandwidth)
        return Axis(WEIGHTS[self.weight], blocks, scores, to_scale, 0.0)


@dataclass(frozen=True)
class DensityEstimator(Estimator):
    """TLL. Its `rule` gives only a usual bandwidth, since a sample gets one adapted to it."""

    @property
    def max_bandwidth(self) -> float:
        return WIDEST

    @property
    def can_be_tested(self) -> bool:
        return False

    @property
    def is_slow(self) -> bool:
        return True

    @property
    def takes_margins(self) -> bool:
        return False

    def bandwidths_of(
        self, batch: Batch, bandwidth: Bandwidth = "auto", alpha: float | None = None
    ) -> Floats:
        checked = super().bandwidths_of(batch, bandwidth, alpha)
        by_rule = bandwidth is None or isinstance(bandwidth, str)
        return automatic_bandwidths(batch) if by_rule else checked

    def form(
        self, sample: RankedSample, h: float, margins: str, margin_h: float, alpha: float
    ) -> Form:
        return DensityForm(sample.batch, h)

    def grid_smoother(self, x: TieBlocks, y: TieBlocks) -> GridSmoother:
        return DensitySmoother()

    def smoother(self, x: TieBlocks, y: TieBlocks, alpha: float | None = None) -> ExactSmoother:
        raise InputError(
            f"{self.label} is too slow to bootstrap: each resample would need a density fitted "
            'afresh. Test with LLS (method="lls"), and use '
            f"{self.label} to estimate the copula."
        )


def _normal_scores(u: Floats) -> Floats:
    return np.clip(ndtri(u), -100, 100)


_TO_TEACH: dict[str, Any] = {"standard": False, "teaching": True}
ESTIMATORS = {
    estimator.key: estimator
    for estimator in (
        Estimator("e", "E", "empirical"),  # (3)
        Estimator("se", "SE", "smoothed empirical", rule=normal_rule, scale="data"),  # (4)
        Estimator("ll", "LL", "local linear", "local linear", frank_rule),  # (8)
        Estimator(
            "lls", "LLS", "local linear, shrunk", "local linear", frank_rule, shrinks=True
        ),  # (10)
        Estimator("mr", "MR", "mirror reflection", "mirrored", frank_rule),  # (13)
        Estimator(
            "mrs", "MRS", "mirror reflection, shrunk", "mirrored", frank_rule, shrinks=True
        ),  # (14)
        Estimator("t", "T", "transformation", rule=normal_rule, scale="normal"),  # (15)
        Estimator("beta", "Beta", "empirical beta", "beta", scale="ranks"),
        DensityEstimator(
            "tll", "TLL", "local likelihood", rule=usual_rule, scale="normal", standard=False
        ),
        Estimator("plain", "Uncorrected", "kernel, uncorrected", rule=frank_rule, **_TO_TEACH),
        Estimator("inverse", "Inverse", "empirical, by inverses", scale="ranks", **_TO_TEACH),
    )
}
STANDARD_METHODS = tuple(key for key, estimator in ESTIMATORS.items() if estimator.standard)
OFFERED_METHODS = tuple(key for key, estimator in ESTIMATORS.items() if not estimator.teaching)


def find_estimator(method: object) -> Estimator:
    return ESTIMATORS[check_choice(method, ESTIMATORS, "estimator")]


def usual_bandwidth(
    method: str, tau: float, n: int, bandwidth: Bandwidth = "auto", alpha: float | None = None
) -> float:
    """What a usual sample of n pairs with this tau gets; 0 for an estimator with no bandwidth."""
    return float(find_estimator(method).bandwidths(np.array([tau]), n, bandwidth, alpha)[0])
