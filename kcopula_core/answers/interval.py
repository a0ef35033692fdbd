"""One interval, from the range over the plausible copulas and the spread of the marginals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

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


class Figures(Protocol):
    def __call__(self, copulas: CopulaSet, margins: Margins, fine: bool) -> Floats:
        """A row of figures for each copula, or for each redraw. Only the estimate is `fine`."""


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

    `bounds` are the figures' least and greatest values. Two errors that each stay within them
    cannot pass them together.
    """
    own = CopulaSet.of(lead)
    value = scale.forward(figures(own, grounds.margins, fine=True)[0])
    rows = [(ALL_TOGETHER, np.nan, value, value, value)]
    shares = np.zeros((3, len(names)))
    if groups:
        everyone = CopulaSet(member for group in groups for member in group.members)
        by_copula = scale.forward(figures(everyone, grounds.margins, fine=False))
        by_copula[0] = value
        redraws = grounds.redraws() if uses_marginals else grounds.margins
        by_redraw = scale.forward(figures(own, redraws, fine=False))
        starts = np.cumsum([len(group.members) for group in groups])[:-1]
        for group, found in zip(groups, np.split(by_copula, starts), strict=True):
            rows.append((group.label, group.aic_gap, found[0], *_range(found)))
        spread = np.nanquantile(by_redraw, INTERVAL_ENDS, axis=0, method="inverted_cdf")
        rows.append((MARGINALS_ALONE, np.nan, value, *_range(np.vstack([value, spread]))))

        parameters, copulas, marginals = (
            _distances(value, *ends) for ends in (rows[1][3:], _range(by_copula), rows[-1][3:])
        )
        below, above = np.hypot(copulas, marginals)
        (least, most), farther = np.asarray(bounds), np.maximum(copulas, marginals)
        low = np.fmax(value - below, np.minimum(least, value - farther[0]))
        high = np.fmin(value + above, np.maximum(most, value + farther[1]))
        rows[0] = (ALL_TOGETHER, np.nan, value, low, high)
        squares = np.array([each.sum(axis=0) ** 2 for each in (copulas, parameters, marginals)])
        squares = np.nan_to_num([squares[0] - squares[1], *squares[1:]], posinf=1e300)
        shares = np.nan_to_num(squares / squares.sum(axis=0))

    labels, gaps, *ends = zip(*rows, strict=True)
    columns = {
        name + end: scale.back(np.array(found)[:, k])
        for k, name in enumerate(names)
        for end, found in zip(ENDS, ends, strict=True)
    }
    parts = "family", "parameters", "marginals"
    return Assessment(
        pd.DataFrame({"label": labels, "aic_gap": gaps, **columns}),
        {
            name: dict(zip(parts, shares[:, k].tolist(), strict=True))
            for k, name in enumerate(names)
        },
    )


def _range(found: Floats) -> tuple[Floats, Floats]:
    return np.fmin.reduce(found), np.fmax.reduce(found)


def _distances(value: Floats, low: Floats, high: Floats) -> Floats:
    """How far a range reaches below the value, and above it."""
    return np.fmax([value - low, high - value], 0)
