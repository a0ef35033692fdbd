"""One interval, from the range over the plausible copulas and the spread of the marginals.

On each side of the estimate, two errors add as squares:

    c = how far the plausible copulas' answers reach, at the fitted marginals
    m = how far the middle 95% of the redrawn marginals' answers reach, at the leading copula
    end = estimate ± sqrt(c^2 + m^2)

The rule is this project's own. docs/answers.md has the coverage that it gives.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from kcopula_core.answers.grounds import Grounds, Margins
from kcopula_core.families.parameter import Scale
from kcopula_core.kernel.tll.copula import AnyCopula
from kcopula_core.plausible.copula_set import CopulaSet
from kcopula_core.plausible.search import Group
from kcopula_core.risk.side_by_side import ENDS, Bracketed, first_row
from kcopula_core.samples.reweighting import INTERVAL_ENDS
from kcopula_core.types import Floats

ALL_TOGETHER, MARGINALS_ALONE = "All together", "The marginals alone"
PARTS = "family", "parameters", "marginals"


class Figures(Protocol):
    def __call__(self, copulas: CopulaSet, margins: Margins, fine: bool) -> Floats:
        """A row of figures for each copula, or for each redraw.

        `fine` asks for full accuracy, which only the estimate needs.
        """


# The scales on which errors add up.
PLAIN = Scale(np.asarray, np.asarray)
LOGIT = Scale(lambda p: logit(np.clip(p, 1e-100, 1 - 1e-15)), expit)


@dataclass(frozen=True)
class Assessment:
    """`table` has the answer in its first row, and then each part of its interval."""

    table: pd.DataFrame
    shares: dict[str, dict[str, float]]  # for each figure, of its squared width

    def __getitem__(self, name: str) -> Bracketed:
        return first_row(self.table, name)


class _Range(NamedTuple):
    """A row of an assessment's table. Its arrays have an entry for each figure."""

    label: str
    aic_gap: float
    value: Floats
    low: Floats
    high: Floats

    @classmethod
    def over(cls, label: str, aic_gap: float, answers: Floats) -> "_Range":
        """The first row of `answers` is the estimate."""
        return cls(label, aic_gap, answers[0], np.fmin.reduce(answers), np.fmax.reduce(answers))

    @property
    def reach(self) -> Floats:
        """How far it runs below its value, and how far above."""
        return np.fmax([self.value - self.low, self.high - self.value], 0)


@np.errstate(all="ignore")
def assess(
    grounds: Grounds,
    lead: AnyCopula,
    groups: Sequence[Group],
    figures: Figures,
    names: Sequence[str],
    scale: Scale = PLAIN,
    uses_marginals: bool = True,
    bounds: ArrayLike = (-np.inf, np.inf),
) -> Assessment:
    """The first group is the lead's own. With no group, the interval is the estimate alone.

    `bounds` are the least and the greatest value that the figures can have.
    """
    own = CopulaSet.of(lead)
    value = scale.forward(figures(own, grounds.margins, fine=True)[0])
    if not groups:
        alone = _Range(ALL_TOGETHER, np.nan, value, value, value)
        return _assessment([alone], np.zeros((len(PARTS), len(names))), names, scale)

    everyone = CopulaSet(member for group in groups for member in group.members)
    by_copula = scale.forward(figures(everyone, grounds.margins, fine=False))
    by_copula[0] = value
    copulas = _Range.over(ALL_TOGETHER, np.nan, by_copula)
    starts = np.cumsum([len(group.members) for group in groups])[:-1]
    families = [
        _Range.over(group.label, group.aic_gap, answers)
        for group, answers in zip(groups, np.split(by_copula, starts), strict=True)
    ]

    redraws = grounds.redraws() if uses_marginals else grounds.margins
    by_redraw = scale.forward(figures(own, redraws, fine=False))
    middle = np.nanquantile(by_redraw, INTERVAL_ENDS, axis=0, method="inverted_cdf")
    marginals = _Range.over(MARGINALS_ALONE, np.nan, np.vstack([value, middle]))

    rows = [_joined(copulas, marginals, bounds), *families, marginals]
    return _assessment(rows, _shares(copulas, families[0], marginals), names, scale)


def _joined(copulas: _Range, marginals: _Range, bounds: ArrayLike) -> _Range:
    value, c, m = copulas.value, copulas.reach, marginals.reach
    below, above = np.hypot(c, m)
    # An end passes a bound only as far as one of the two errors does by itself.
    (least, most), (farther_below, farther_above) = np.asarray(bounds), np.maximum(c, m)
    low = np.fmax(value - below, np.minimum(least, value - farther_below))
    high = np.fmin(value + above, np.maximum(most, value + farther_above))
    return _Range(ALL_TOGETHER, np.nan, value, low, high)


def _shares(copulas: _Range, own_family: _Range, marginals: _Range) -> Floats:
    """Of the squared widths, in the order of `PARTS`.

    The lead's own family accounts for the parameters, and the rest of the copulas for the family.
    """
    c2, p2, m2 = (each.reach.sum(axis=0) ** 2 for each in (copulas, own_family, marginals))
    squares = np.nan_to_num([c2 - p2, p2, m2], posinf=1e300)
    return np.nan_to_num(squares / squares.sum(axis=0))


def _assessment(
    rows: Sequence[_Range], shares: Floats, names: Sequence[str], scale: Scale
) -> Assessment:
    labels, gaps, *ends = zip(*rows, strict=True)
    columns = {
        name + end: scale.back(np.array(found)[:, k])
        for k, name in enumerate(names)
        for end, found in zip(ENDS, ends, strict=True)
    }
    by_figure = [dict(zip(PARTS, each, strict=True)) for each in shares.T.tolist()]
    table = pd.DataFrame({"label": labels, "aic_gap": gaps, **columns})
    return Assessment(table, dict(zip(names, by_figure, strict=True)))
