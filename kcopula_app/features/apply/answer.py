"""What several fits say about one pair of thresholds. Nothing here imports Dash."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

from kcopula_app.features.apply.candidates import Candidate
from kcopula_core.families import Copula
from kcopula_core.risk import JointRisk, Threshold, joint_risk
from kcopula_core.risk.rates import RateInUse
from kcopula_core.samples.ranks import RankedSample


class NamedPairs(Protocol):
    @property
    def sample(self) -> RankedSample: ...

    @property
    def columns(self) -> tuple[str, str]: ...


@dataclass(frozen=True)
class Answer:
    """`risk.table` has a row for each candidate, the chosen one first, then the kernel estimate.

    `arguments` are the keywords of `joint_risk`. With no rate among them, periods count rows.
    """

    data: NamedPairs
    arguments: Mapping[str, Any]
    rate: RateInUse
    candidates: list[Candidate]
    risk: JointRisk

    @property
    def fit(self) -> Copula:
        return self.candidates[0].copula

    @property
    def in_years(self) -> bool:
        return self.arguments["events_per_year"] is not None

    @property
    def limits(self) -> tuple[Threshold, Threshold]:
        return self.risk.x, self.risk.y

    @property
    def units(self) -> tuple[str, str]:
        unit = self.arguments["unit"]
        return (unit, unit) if isinstance(unit, str) else unit


def answer(
    data: NamedPairs, candidates: list[Candidate], arguments: Mapping[str, Any], rate: RateInUse
) -> Answer:
    fits = [one.copula for one in candidates]
    options: dict[str, Any] = {**arguments, "events_per_year": rate.per_year}
    risk = joint_risk(data.sample, fits, **options, names=data.columns)
    risk = replace(risk, rate=rate, in_years=arguments["events_per_year"] is not None)
    return Answer(data, arguments, rate, candidates, risk)
