"""The marginals of a pair, which suit the step that made it, and their redraws."""

from collections.abc import Sequence

from kcopula_core.answers.grounds import Margins
from kcopula_core.marginals import Marginal, fit_marginal
from kcopula_core.risk.rates import RateInUse
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.samples.redraws import redraw_ranks
from kcopula_core.series.origins import AXES, is_low
from kcopula_core.series.pair import Pair

_REDRAWS = 499


def fit_marginals(pair: Pair, keys: Sequence[str], rate: RateInUse) -> tuple[Marginal, Marginal]:
    events = pair.events

    def fitted(axis: int) -> Marginal:
        return fit_marginal(
            pair.values[:, axis],
            keys[axis],
            events_per_year=rate.per_year if rate.is_known else None,
            threshold=events.threshold if events and events.lead == AXES[axis] else None,
            low=bool(events and is_low(events.low, axis)),
            name=pair.names[axis],
        )

    return fitted(0), fitted(1)


def redraw_marginals(sample: RankedSample, marginals: Sequence[Marginal], seed: int) -> Margins:
    x, y = redraw_ranks(sample, _REDRAWS, seed)
    return marginals[0].spliced.redrawn(x), marginals[1].spliced.redrawn(y)
