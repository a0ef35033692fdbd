"""What `kcopula test` found, as text and as JSON."""

import json
import math
import sys
import textwrap
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from kcopula_app.features.apply.answer import Answer
from kcopula_app.features.apply.chance_text import quantities, span
from kcopula_app.features.apply.threshold_text import describe_thresholds
from kcopula_app.features.test import result_text
from kcopula_app.features.test.close_calls import close_call
from kcopula_app.features.test.result_text import Arguments
from kcopula_app.ui import text
from kcopula_core import GoodnessOfFit, Pair, __version__
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.testing.verdict import verdict

_WIDTH = 100
# A program that reads the output, or a console that lacks them, wants plain signs.
_PLAIN_SIGNS = str.maketrans({"−": "-", "–": "-", "±": "+/-", "∞": "inf"})


@dataclass
class Results:
    """With a ranking, `test` is that of its best family."""

    pair: Pair
    sample: RankedSample
    arguments: Arguments
    test: GoodnessOfFit
    ranking_arguments: Arguments
    ranking: pd.DataFrame | None
    answer: Answer | None = None

    @property
    def columns(self) -> tuple[str, str]:
        return self.pair.names


def print_text(results: Results) -> None:
    pair, test = results.pair, results.test
    facts = {
        "x": pair.names[0],
        "y": pair.names[1],
        "Pairs": text.count(pair.n),
        "Kendall's tau": text.fixed(results.sample.tau),
        **result_text.describe_settings(results.arguments, test.bandwidth),
    }
    notes = [f"Note: {note}" for note in (*pair.notes, *test.notes)]
    notes += [f"Warning: {warning}" for warning in pair.warnings]
    blocks = [
        _aligned(facts),
        _single(results) if results.ranking is None else _ranking(results, results.ranking),
        _risk(results.answer) if results.answer else "",
        "\n".join(map(_wrapped, notes)),
    ]
    output, encoding = "\n\n".join(filter(None, blocks)), sys.stdout.encoding or "utf-8"
    print(output.translate(_PLAIN_SIGNS).encode(encoding, "backslashreplace").decode(encoding))


def print_json(results: Results) -> None:
    pair, test, arguments = results.pair, results.test, results.arguments
    fit = test.copula
    found: dict[str, Any] = {
        "version": __version__,
        "x": pair.names[0],
        "y": pair.names[1],
        "n": pair.n,
        "tau": results.sample.tau,
        "family": fit.family,
        "flip": fit.flip,
        "df": fit.df,
        "theta": fit.theta,
        "theta_interval": test.theta_interval(),
        "at_limit": fit.at_limit,
        "fit": arguments["fit"],
        "method": arguments["method"],
        "bandwidth": test.bandwidth,
        "statistic_name": arguments["statistic"],
        "statistic": test.statistic,
        "pvalue": test.pvalue,
        "pvalue_error": test.pvalue_error,
        "rejected": result_text.is_rejected(test),
        "n_resamples": arguments["n_resamples"],
        "seed": arguments["rng"],
        "notes": [*pair.notes, *test.notes],
        "warnings": pair.warnings,
    }
    if results.ranking is not None:
        found["ranking"] = _records(results.ranking)
        found["verdict"] = asdict(verdict(results.ranking, pair.n))
        found["close_call"] = _close_call(results, results.ranking) or None
    if answer := results.answer:
        risk = answer.risk
        found["risk"] = {
            **{name: answer.arguments[name] for name in ("tail", "events_per_year")},
            "x": asdict(risk.x),
            "y": asdict(risk.y),
            "table": _records(risk.table),
            "withheld": risk.withheld,
            "notes": [*risk.notes, answer.rate.statement],
        }
    print(json.dumps(found, indent=2, allow_nan=False))


def _single(results: Results) -> str:
    test, statistic = results.test, STATISTICS[results.arguments["statistic"]].label
    error = result_text.monte_carlo_error(test)
    facts = {
        "Family": test.copula.label,
        "Fit": result_text.describe_fit(test),
        "Result": f"{statistic} = {text.number(test.statistic)}, p = {text.pvalue(test.pvalue)} "
        f"(Monte Carlo error {error})",
    }
    said = _wrapped(f"{result_text.headline(test)} {result_text.meaning(test, results.pair.n)}")
    return f"{_aligned(facts)}\n\n{said}\nTo compare every family, use --family all."


def _ranking(results: Results, ranking: pd.DataFrame) -> str:
    rows = result_text.ranking_rows(ranking, results.arguments["statistic"])
    said = text.sentences(verdict(ranking, results.pair.n).text, _close_call(results, ranking))
    return f"{_table(rows)}\n\n{_wrapped(said)}"


def _close_call(results: Results, ranking: pd.DataFrame) -> str:
    return close_call(ranking, results.pair.n, results.ranking_arguments["n_resamples"])


def _risk(answer: Answer) -> str:
    risk = answer.risk
    names, rows = answer.data.columns, risk.table.to_dict("records")
    blocks = ["\n".join([*describe_thresholds(risk), _wrapped(answer.rate.statement)])]
    for name, (heading, write) in quantities(names).items():
        table = {
            heading: [row["label"] for row in rows],
            "": [write(row[name]) for row in rows],
            "95% interval": [span(row, name, write) for row in rows],
        }
        blocks.append(_table(pd.DataFrame(table)))
    return "\n\n".join([*blocks, _wrapped(" ".join([risk.withheld or "", *risk.notes]).strip())])


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """JSON has no infinity, so the period of what never happens is null."""
    return [
        {
            name: None if isinstance(value, float) and not math.isfinite(value) else value
            for name, value in row.items()
        }
        for row in table.to_dict("records")
    ]


def _table(frame: pd.DataFrame) -> str:
    columns = [[name, *frame[name]] for name in frame]
    widths = [max(map(len, column)) for column in columns]
    return "\n".join(
        "  ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*columns, strict=True)
    )


def _aligned(facts: dict[str, str]) -> str:
    return "\n".join(f"{name:<15}{fact}" for name, fact in facts.items())


def _wrapped(sentences: str) -> str:
    return textwrap.fill(sentences, _WIDTH)
