"""The combined test: CM, and four moments of the normal scores, calibrated on the same resamples.

Gaps in the cdf count for little in the corners, where families differ most. The moments look
there, and CM keeps the test open to any other departure. The test is this project's own, and
docs/combined-test.md describes it. For the data and each of their B resamples:

    a, b       = z and z^2, each standardised, where z = Phi^-1(rank / (n + 1))
    moments    = the means of ax ay,  ax by + bx ay,  bx by  and  ax by - bx ay
    departures = the moments' residuals on 1, tau and tau^2, over their standard deviations
    M          = departures' R^-1 departures, where R is their correlation matrix
    statistic  = -log(p_CM p_M), where each p is the share of the B + 1 samples that are as far out
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from kcopula_core.samples.batch import Batch
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.testing.pvalues import count_each_as_far, p_values
from kcopula_core.types import Floats

_NOISE = 1e-10  # the scores are standardised, so a smaller spread comes from rounding alone


class Moments:
    """The four moments of any samples that have the ties `x` and `y`."""

    def __init__(self, x: TieBlocks, y: TieBlocks, tau: float) -> None:
        self._x_scores, self._y_scores = _scores(x) / x.n, _scores(y)
        if tau < 0:  # y is read upside down, so that the moments follow the data's own diagonal
            self._y_scores[0] *= -1

    def __call__(self, batch: Batch) -> Floats:
        """An array of (moments, samples), in the order of `DEPARTURES`."""
        products = self._y_scores.take(batch.permutations, axis=1) @ self._x_scores.T
        (ax_ay, bx_ay), (ax_by, bx_by) = products.swapaxes(1, 2)
        return np.stack((ax_ay, ax_by + bx_ay, bx_by, ax_by - bx_ay))


def _scores(blocks: TieBlocks) -> Floats:
    """a and b at each rank: z and z^2, standardised, and then averaged over each tie."""
    z = ndtri(np.arange(1, blocks.n + 1) / (blocks.n + 1))
    powers = np.stack((z, z**2))
    scores = (powers - powers.mean(axis=1, keepdims=True)) / powers.std(axis=1, keepdims=True)
    return blocks.averaged(scores)


class NullMoments:
    """How the moments vary among samples of one copula, beyond what each one's tau explains."""

    def __init__(self, moments: Floats, taus: Floats) -> None:
        self._centre = taus.mean()
        self._slopes = np.linalg.lstsq(self._powers(taus).T, moments.T)[0].T
        spreads = self._residuals(moments, taus).std(axis=1, keepdims=True)
        self.varies = spreads[:, 0] > _NOISE
        self._spreads = np.where(spreads > _NOISE, spreads, np.inf)
        departures = self.departures(moments, taus)
        correlations = departures @ departures.T / taus.size
        self._precision = np.linalg.pinv(correlations, rtol=_NOISE, hermitian=True)

    def departures(self, moments: Floats, taus: Floats) -> Floats:
        """In standard deviations. That of a moment which tau fixes is 0."""
        return self._residuals(moments, taus) / self._spreads + 0.0  # never -0.0

    def lengths(self, moments: Floats, taus: Floats) -> Floats:
        """M, each sample's squared Mahalanobis length."""
        departures = self.departures(moments, taus)
        return np.abs(np.einsum("is,is->s", departures, self._precision @ departures))

    def _residuals(self, moments: Floats, taus: Floats) -> Floats:
        return moments - self._slopes @ self._powers(taus)

    def _powers(self, taus: Floats) -> Floats:
        """1, tau and tau^2, about the mean tau."""
        return (taus - self._centre) ** np.arange(3)[:, None]


@dataclass(frozen=True)
class Combined:
    """The test on the data, which are sample 0, and on their resamples."""

    statistics: Floats  # minus the log of the product of each sample's two p-values
    departures: Floats  # the data's
    parts: dict[str, float]  # the data's two p-values


def combine(cms: Floats, moments: Floats, taus: Floats) -> Combined:
    """The last axis of each argument has the data first, and then the resamples."""
    null = NullMoments(moments, taus)
    if (nearest := np.clip(taus[0], taus[1:].min(), taus[1:].max())) != taus[0]:
        # The family cannot reach the data's tau. A curve would bend to pass through that lone
        # point, and so explain away the clearest departure of all.
        taus = np.append(nearest, taus[1:])
        null = NullMoments(moments * null.varies[:, None], taus)
    lengths = null.lengths(moments, taus)
    by_cm, by_moments = (count_each_as_far(each, each) for each in (cms, lengths))
    return Combined(
        statistics=np.log(taus.size**2 / (by_cm * by_moments)),
        departures=null.departures(moments, taus)[:, 0],
        parts={"cm": float(by_cm[0] / taus.size), "moments": float(by_moments[0] / taus.size)},
    )


def products_against(resamples: tuple[Floats, ...], others: tuple[Floats, ...]) -> Floats:
    """The product of the two p-values of each of `others`, with one set of resamples for them all.

    Both hold CM, the moments and tau. A power study uses this in place of a bootstrap for each.
    """
    (null_cms, null_moments, null_taus), (cms, moments, taus) = resamples, others
    null, size = NullMoments(null_moments, null_taus), null_taus.size
    lengths = null.lengths(moments, np.clip(taus, null_taus.min(), null_taus.max()))
    by_moments = count_each_as_far(null.lengths(null_moments, null_taus), lengths)
    return p_values(count_each_as_far(null_cms, cms), size) * p_values(by_moments, size)
