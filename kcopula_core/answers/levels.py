"""A marginal against its data: the value that is passed at each return period."""

import numpy as np
import pandas as pd

from kcopula_core.answers.grounds import Grounds
from kcopula_core.families.level import Level
from kcopula_core.marginals.marginal import is_out_of_reach
from kcopula_core.risk.thresholds import is_upper
from kcopula_core.samples.reweighting import INTERVAL_ENDS

_N_POINTS = 80
_BEYOND_THE_RECORD = 10  # times its length


def return_levels(grounds: Grounds, axis: int, tail: str) -> pd.DataFrame:
    marginal, n = grounds.marginals[axis], grounds.sample.n
    chances = np.geomspace(n / (n + 1), 1 / (_BEYOND_THE_RECORD * n), _N_POINTS)
    chances[0] = min(chances[0], 0.99)
    level = ~Level.of(chances) if is_upper(tail) else Level.of(chances)
    value = marginal.spliced.value_at(level)[0]
    ends = np.quantile(grounds.redraws()[axis].value_at(level), INTERVAL_ENDS, axis=0)
    table = pd.DataFrame(
        {
            "period": 1 / (grounds.rate.per_year * chances),
            "value": value,
            "low": np.minimum(ends[0], value),
            "high": np.maximum(ends[1], value),
        }
    )
    return table[[not is_out_of_reach(marginal, each) for each in level.p]].reset_index(drop=True)
