"""The answers to the command line's questions, as text and for JSON."""

from dataclasses import fields
from typing import Any

import pandas as pd

from kcopula_app.cli.layout import finite, records, table, wrapped
from kcopula_app.features.apply.answer_text import wording
from kcopula_app.features.apply.chance_text import quantities, span
from kcopula_app.features.apply.threshold_text import describe_thresholds
from kcopula_app.ui import text
from kcopula_core import Marginal, Pair
from kcopula_core.answers import Answer, DesignEvent, JointChance
from kcopula_core.risk import JointRisk, Threshold
from kcopula_core.risk.side_by_side import Bracketed

_OF_A_THRESHOLD = "level", "value", "chance", "period", "n_beyond"
_LEFT_OUT = "curve", "in_years", "marginals", "rate"  # of an answer's fields, in the JSON


def answer_text(answer: Answer | JointRisk, pair: Pair) -> str:
    if isinstance(answer, JointRisk):
        return _by_family(answer)
    said = wording(answer, pair)
    blocks = [wrapped(f"{said.headline}. {said.meaning}")]
    if said.figures:
        columns = {
            said.topic: [one.label for one in said.figures],
            "": [one.write(one.found.value) for one in said.figures],
            "95% interval": [one.span for one in said.figures],
        }
        blocks.append(table(pd.DataFrame(columns)))
    # A doubt is the first note, and the meaning has said it. The warnings are printed later.
    elsewhere = " ".join([said.meaning, *pair.warnings])
    notes = (note for note in answer.notes[bool(answer.doubt) :] if note not in elsewhere)
    return "\n\n".join([*blocks, wrapped(" ".join(notes))])


def answer_json(answer: Answer | JointRisk) -> dict[str, Any]:
    if isinstance(answer, JointRisk):
        names = ["tail", "events_per_year", "x", "y", "table", "withheld", "notes"]
        return {name: _plain(getattr(answer, name)) for name in names}
    names = [each.name for each in fields(answer) if each.name not in _LEFT_OUT]
    found = finite({name: _plain(getattr(answer, name)) for name in [*names, "matters_most"]})
    if isinstance(answer, JointChance | DesignEvent):
        found["events_per_year"] = answer.rate.per_year
    return found | {"copula": answer.copula.label}


def marginal_json(marginal: Marginal) -> dict[str, Any]:
    names = "key", "parameters", "is_poor", "notes", "warnings"
    return {name: getattr(marginal, name) for name in names}


def _plain(value: object) -> Any:
    match value:
        case Bracketed():
            return finite(value._asdict())
        case Threshold():
            return {name: getattr(value, name) for name in _OF_A_THRESHOLD}
        case pd.DataFrame():
            return records(value)
    return value


def _by_family(risk: JointRisk) -> str:
    rows, (*notes, statement) = risk.table.to_dict("records"), risk.notes
    blocks = ["\n".join([*describe_thresholds(risk), wrapped(statement)])]
    for name, (heading, write) in quantities(risk.names).items():
        columns = {
            heading: [row["label"] for row in rows],
            "": [write(row[name]) for row in rows],
            "95% interval": [span(row, name, write) for row in rows],
        }
        blocks.append(table(pd.DataFrame(columns)))
    return "\n\n".join([*blocks, wrapped(text.sentences(risk.withheld or "", *notes))])
