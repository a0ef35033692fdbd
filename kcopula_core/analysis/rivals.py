"""The copulas whose answers stand beside those of the chosen one."""

import pandas as pd

from kcopula_core.families import Copula
from kcopula_core.testing import choice
from kcopula_core.testing.rows import fitted_copula

Judged = tuple[Copula, bool | None]  # with whether the ranking rejects it, if it is there

_RIVALS_WHEN_ALL_FAIL = 3


def with_rivals(copula: Copula, ranking: pd.DataFrame) -> list[Judged]:
    """The copula, and then the survivors or, failing any, the least bad of the rejected.

    Among families at their peaks, only those count that the AIC does not rule out.
    """
    table = ranking.sort_values("tie_adjusted_aic", kind="stable")
    judged = {
        row["label"]: (fitted_copula(row), row["rejected"]) for row in table.to_dict("records")
    }
    if choice.is_at_peaks(table):
        table = choice.rivals(table, choice.RULED_OUT_AIC)
    in_play = [judged[label] for label in table["label"]]
    rivals = [one for one in in_play if not one[1]] or in_play[:_RIVALS_WHEN_ALL_FAIL]
    own = judged.get(copula.label)
    if own and own[0].parameters != copula.parameters:
        own = None
    return [(copula, own and own[1]), *(one for one in rivals if one is not own)]
