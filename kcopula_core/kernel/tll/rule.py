"""The automatic bandwidth: the one that Akaike's criterion chooses, drawn towards a fixed rule.

A wide kernel gives the normal copula, with the least noise. A narrower one must earn its noise by
the likelihood that it gains:

    h_A = the h with the greatest log-likelihood - 9 / h
    h   = h_A^(3/4) (0.75 n^(-1/5))^(1/4)

docs/tll.md says where the constants come from.
"""

import numpy as np
from scipy.special import ndtri

from kcopula_core.kernel.tll.counts import Counts
from kcopula_core.kernel.tll.fit import WIDEST, refit
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats

_CANDIDATES = WIDEST / 2.0 ** np.arange(11)
_PARAMETERS = 9.0  # over h, the effective number of parameters that a kernel adds
_LEAST_VISIBLE = 0.4  # even under coarse ties, a narrow kernel must gain something
_HOPELESS = 20.0  # so far below the best criterion, no narrower kernel is tried
_FIRST_ROUNDS, _LATER_ROUNDS = 6, 2  # of spreading ties; each fit starts from the one before
_ANCHOR, _PULL = 0.75, 0.25  # Akaike's h suits the density, and the cdf needs a narrower one
_LARGE = 1_000
_USUAL = 2.5


def usual_rule(taus: Floats, n: int, rule: str, alpha: float) -> Floats:
    """The best h = c n^(-1/5) over many copulas, for when there is no sample to adapt to."""
    return np.full(len(taus), _USUAL * n**-0.2)


def adapted_bandwidth(counts: Counts, x: TieBlocks, y: TieBlocks) -> float:
    penalty = _PARAMETERS * max(_visible_share(x) * _visible_share(y), _LEAST_VISIBLE)
    criteria: list[float] = []
    density = None
    for h in _CANDIDATES:
        rounds = (_LATER_ROUNDS if criteria else _FIRST_ROUNDS) if counts.has_wide_ties else 1
        density = refit(counts, np.full(rounds, h), density)
        criteria.append(counts.log_likelihood(density) - penalty / h)
        if criteria[-1] < max(criteria) - _HOPELESS:
            break
    by_akaike = WIDEST / 2 ** _peak(np.array(criteria))
    h = by_akaike ** (1 - _PULL) * (_ANCHOR * counts.n**-0.2) ** _PULL
    # The density's best h falls as n^(-1/5) and the cdf's as n^(-2/7), which shows for a large n.
    h *= min(_LARGE / counts.n, 1) ** (2 / 7 - 1 / 5)
    return float(f"{h:.3g}")  # as the pages show it, so that typing it in gives the same estimate


def _visible_share(blocks: TieBlocks) -> float:
    """How much of the variance of the squared normal scores is left when ties take their mean.

    Those squares carry the first departures from the normal copula. Ties hide noise there too.
    """
    if not blocks.has_ties:
        return 1.0
    squares = ndtri(np.arange(1, blocks.n + 1) / (blocks.n + 1)) ** 2
    return float(blocks.averaged(squares).var() / squares.var())


def _peak(values: Floats) -> float:
    """The place of the largest value, between whole places by a parabola through three."""
    best = int(values.argmax())
    if not 0 < best < values.size - 1:
        return best
    before, top, after = values[best - 1 : best + 2]
    return best + (after - before) / (2 * (2 * top - before - after))
