"""What every answer rests on."""

from collections.abc import Callable
from dataclasses import dataclass

from kcopula_core.kernel.tll.copula import AnyCopula, EstimatedCopula
from kcopula_core.marginals import Marginal
from kcopula_core.marginals.spliced import Spliced
from kcopula_core.plausible.search import Group
from kcopula_core.risk.rates import RateInUse
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.series.pair import Pair

Margins = tuple[Spliced, Spliced]


@dataclass(frozen=True)
class Plausible:
    """The copulas that the data leave open. It is the slow part, and serves every question.

    With no groups, the work is yet to be done, and answers have no interval.
    """

    families: tuple[Group, ...] = ()
    n_tried: int = 0
    is_fixed: bool = False  # the user named the family
    is_rejected: bool = False  # that family, or else the best one
    are_all_rejected: bool = False
    kernel: EstimatedCopula | None = None  # if it was asked for, or every family is rejected
    kernel_group: Group | None = None

    @property
    def is_pending(self) -> bool:
        return not (self.families or self.kernel_group)


@dataclass(frozen=True)
class Grounds:
    """The slow parts are functions, so that a bad question is refused before they run."""

    pair: Pair
    sample: RankedSample
    rate: RateInUse
    marginals: tuple[Marginal, Marginal]
    redraws: Callable[[], Margins]
    copula: Callable[[], AnyCopula]
    plausible: Callable[[], Plausible]

    @property
    def margins(self) -> Margins:
        return self.marginals[0].spliced, self.marginals[1].spliced
