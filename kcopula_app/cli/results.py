"""What an analysis found, as text and as JSON."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from kcopula_app.cli.answers import answer_json, answer_text, marginal_json
from kcopula_app.cli.layout import records, table, wrapped
from kcopula_app.cli.step_options import step_summary
from kcopula_app.features.test import ranking_text, result_text
from kcopula_app.features.test.close_calls import close_call
from kcopula_app.ui import text
from kcopula_core import __version__
from kcopula_core.analysis import Analysis, knows
from kcopula_core.answers import Answer
from kcopula_core.marginals import EMPIRICAL
from kcopula_core.risk import JointRisk
from kcopula_core.series.steps import title_of
from kcopula_core.testing.choice import choice_text, is_at_peaks
from kcopula_core.testing.departures import LARGE
from kcopula_core.testing.statistics import TEST_STATISTICS

Answers = Mapping[str, Answer | JointRisk]  # by the name of the question

_KEYS = {"joint_risk": "risk", "risk_by_family": "risk"}
# A program that reads the output, or a console that lacks them, wants plain signs.
_PLAIN_SIGNS = str.maketrans({"−": "-", "–": "-", "±": "+/-", "∞": "inf", "×": "*"})


def as_text(analysis: Analysis, answers: Answers, every_family: str, all_rows: bool) -> str:
    """`every_family` is the value of --family that the hint after a single test offers."""
    pair, test = analysis.pair, analysis.test
    facts = {
        "x": pair.names[0],
        "y": pair.names[1],
        "Pairs": title_of(pair) or text.count(pair.n),
        "Kendall's tau": text.fixed(analysis.sample.tau),
        **result_text.describe_options(analysis.options, test.bandwidth),
    }
    notes = [f"Note: {note}" for note in (*pair.notes, *result_text.notes_on_fits(analysis))]
    notes += [f"Warning: {warning}" for warning in pair.warnings]
    ranking = _ranking(analysis, all_rows) if knows(analysis, "ranking") else ""
    if not analysis.options.chooses_family:
        hint = f"To compare every family, use --family {every_family}."
        findings = [_single(analysis, "" if ranking else hint), _departures(analysis), ranking]
    else:
        findings = [ranking, wrapped(test.reason), _departures(analysis)]
    blocks = [
        _aligned(facts),
        *findings,
        *(answer_text(answer, pair) for answer in answers.values()),
        "\n".join(map(wrapped, notes)),
    ]
    return "\n\n".join(filter(None, blocks)).translate(_PLAIN_SIGNS)


def as_json(analysis: Analysis, answers: Answers) -> str:
    pair, test, options, copula = (
        analysis.pair,
        analysis.test,
        analysis.options,
        analysis.family_fit,
    )
    found: dict[str, Any] = {
        "version": __version__,
        "x": pair.names[0],
        "y": pair.names[1],
        "n": pair.n,
        "tau": analysis.sample.tau,
        "family": copula.family,
        "flip": copula.flip,
        "df": copula.df,
        "theta": copula.theta,
        "parameters": copula.parameters,
        "theta_interval": test.theta_interval(),
        "at_limit": copula.at_limit,
        "fit": options.fit,
        "method": options.method,
        "bandwidth": test.bandwidth,
        "statistic_name": options.statistic,
        "statistic": test.statistic,
        "pvalue": test.pvalue,
        "pvalue_error": test.pvalue_error,
        "rejected": test.rejected,
        "n_resamples": options.n_resamples,
        "seed": options.rng,
        "notes": [*pair.notes, *result_text.notes_on_fits(analysis)],
        "warnings": pair.warnings,
        **step_summary(pair),
    }
    if test.departures:
        found |= {"departures": test.departures, "parts": test.parts, "reason": test.reason}
    if result_text.tests_another_fit(options):
        found["theta_interval"] = None  # the resamples give one only for the fit that they test
        found["tested"] = {
            "fit": options.fit_in_tests,
            "parameters": test.copula.parameters,
            "intervals": {name: test.interval(name) for name in test.resampled_parameters},
        }
    if knows(analysis, "ranking"):
        ranked, verdict = analysis.ranking, analysis.verdict
        found["ranking"] = records(ranked)
        found["verdict"] = asdict(verdict)
        found["close_call"] = close_call(analysis) or None
        if is_at_peaks(ranked):
            found["verdict"]["rejected"] = verdict.rejected
            found["close_call"] = choice_text(ranked) if verdict.close else None
    if options.marginals != EMPIRICAL or any(isinstance(one, Answer) for one in answers.values()):
        found["marginals"] = list(map(marginal_json, analysis.marginals))
    found |= {_KEYS.get(name, name): answer_json(answer) for name, answer in answers.items()}
    return json.dumps(found, indent=2, allow_nan=False)


def _single(analysis: Analysis, hint: str) -> str:
    test, statistic = analysis.test, TEST_STATISTICS[analysis.options.statistic].label
    error = result_text.monte_carlo_error(test)
    facts = {
        "Family": test.copula.label,
        **result_text.describe_fits(analysis),
        "Result": f"{statistic} = {text.number(test.statistic)}, p = {text.pvalue(test.pvalue)} "
        f"(Monte Carlo error {error})",
    }
    said = wrapped(f"{result_text.headline(test)} {result_text.meaning(test, analysis.pair.n)}")
    return f"{_aligned(facts)}\n\n{said}\n{hint}".rstrip()


def _departures(analysis: Analysis) -> str:
    if not analysis.test.departures:
        return ""
    facts = {}
    for row in result_text.departure_rows(analysis).to_dict("records"):
        size = f"{text.signed(row['standard_deviations'], 1):>5}"
        facts[row["label"]] = f"{size}  {row['meaning']}" if row["large"] else size
    heading = f"Departures from {analysis.test.copula.label}, in standard deviations"
    return f"{heading} (beyond {LARGE:g} is large)\n{_aligned(facts)}"


def _ranking(analysis: Analysis, all_rows: bool) -> str:
    rows = ranking_text.ranking_rows(analysis.ranking, analysis.options.statistic)
    left_out = [] if all_rows else ranking_text.lesser_rows(analysis.ranking)
    more = f"\nAnd {len(left_out)} more, which --all-rows shows." if left_out else ""
    said = text.sentences(analysis.verdict.text, close_call(analysis))
    shown = rows.drop(index=left_out)
    return f"{table(shown.loc[:, (shown != '').any()])}{more}\n\n{wrapped(said)}"


def _aligned(facts: dict[str, str]) -> str:
    return "\n".join(f"{name:<15}{fact}" for name, fact in facts.items())
