"""The fits that are set side by side. The command line uses this, so it imports no Dash."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from kcopula_core.families import FAMILIES, Copula
from kcopula_core.support.python_source import python_call
from kcopula_core.testing.ranking import fitted_copula

_SHOWN_WHEN_ALL_FAIL = 3


@dataclass(frozen=True)
class Candidate:
    """A fit, the options of `fit_copula` that give it, and the test's verdict if there is one."""

    copula: Copula
    options: Mapping[str, Any]
    rejected: bool | None = None


def ranked_candidates(ranking: pd.DataFrame, arguments: Mapping[str, Any]) -> list[Candidate]:
    """Each row of a ranking that was made with these arguments, in the verdict's order."""
    return [
        Candidate(fitted_copula(row), _fit_options(row, arguments), row["rejected"])
        for row in ranking.sort_values("tie_adjusted_aic", kind="stable").to_dict("records")
    ]


def side_by_side(chosen: Candidate | None, ranked: list[Candidate]) -> list[Candidate]:
    """The chosen fit, then the survivors or, failing any, the least bad of the rejected."""
    rivals = [one for one in ranked if not one.rejected] or ranked[:_SHOWN_WHEN_ALL_FAIL]
    if chosen is None:
        return rivals
    same = (one for one in ranked if one.copula.model == chosen.copula.model)
    first = next(same, chosen)
    return [first, *(one for one in rivals if one is not first)]


def risk_lines(candidates: list[Candidate], arguments: Mapping[str, Any]) -> str:
    fits = [
        python_call("kc.fit_copula", "data", f'"{one.copula.family}"', **one.options)
        for one in candidates
    ]
    lines = [
        "fits = [",
        *(f"    {fit}," for fit in fits),
        "]",
        f"risk = {python_call('kc.joint_risk', 'data', 'fits', **arguments)}",
        "print(risk.table.to_string())",
    ]
    if arguments["events_per_year"] is None:
        lines.insert(-1, "# With no events a year, the periods in this table count rows.")
    return "\n".join(lines)


def _fit_options(row: Mapping[str, Any], arguments: Mapping[str, Any]) -> dict[str, Any]:
    df = arguments["df"] if FAMILIES[row["family"]].has_df else None
    return {"fit": arguments["fit"], "flip": row["flip"], "df": df}
