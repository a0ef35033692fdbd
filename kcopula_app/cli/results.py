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
from kcopula_core.analysis import BEST, Analysis, knows
from kcopula_core.answers import Answer
from kcopula_core.marginals import EMPIRICAL
from kcopula_core.risk import JointRisk
from kcopula_core.series.steps import title_of
from kcopula_core.testing.choice import choice_text, is_at_peaks
from kcopula_core.testing.departures import LARGE
from kcopula_core.testing.statistics import TEST_STATISTICS

Answers = Mapping[str, Answer | JointRisk]  # by the name of the question

_NEXT = "Next, ask a question, such as --design-event 100, --thresholds 0.9 0.9 or --total 1 1."
_KEYS = {"joint_risk": "risk", "risk_by_family": "risk"}  # in the JSON, where they differ
# A program that reads the output, or a console that lacks them, wants plain signs.
_PLAIN_SIGNS = str.maketrans({"−": "-", "–": "-", "±": "+/-", "∞": "inf", "×": "*"})


def answers_first(analysis: Analysis, answers: Answers, all_rows: bool) -> str:
    """It leads with the answers, or else with the verdict. The evidence and the settings follow."""
    ranking = [_verdict(analysis), _ranking(analysis, all_rows)]
    if analysis.options.chooses_family:
        findings = [*ranking, wrapped(analysis.test.reason), _departures(analysis)]
    else:
        said = _meaning(analysis, every_family=BEST)
        findings = [said, _fit(analysis), _departures(analysis), *ranking]
    return _joined(
        *(answer_text(answer, analysis.pair) for answer in answers.values()),
        *findings,
        _settings(analysis),
        _notes(analysis),
        "" if answers else _NEXT,
    )


def write_up(analysis: Analysis, answers: Answers, all_rows: bool) -> str:
    """In the order in which a test is written up: the settings, the evidence and the verdict."""
    if analysis.options.chooses_family:
        findings = [_ranking(analysis, all_rows), _verdict(analysis), wrapped(analysis.test.reason)]
    else:
        findings = [_fit(analysis), _meaning(analysis, every_family="all")]
    return _joined(
        _settings(analysis),
        *findings,
        _departures(analysis),
        *(answer_text(answer, analysis.pair) for answer in answers.values()),
        _notes(analysis),
    )


def as_json(analysis: Analysis, answers: Answers) -> str:
    pair, options = analysis.pair, analysis.options
    test, copula = analysis.test, analysis.family_fit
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


def _joined(*blocks: str) -> str:
    return "\n\n".join(filter(None, blocks)).translate(_PLAIN_SIGNS)


def _settings(analysis: Analysis) -> str:
    pair = analysis.pair
    facts = {
        "x": pair.names[0],
        "y": pair.names[1],
        "Pairs": title_of(pair) or text.count(pair.n),
        "Kendall's tau": text.fixed(analysis.sample.tau),
        **result_text.describe_options(analysis.options, analysis.test.bandwidth),
    }
    return _aligned(facts)


def _notes(analysis: Analysis) -> str:
    pair = analysis.pair
    notes = [f"Note: {note}" for note in (*pair.notes, *result_text.notes_on_fits(analysis))]
    notes += [f"Warning: {warning}" for warning in pair.warnings]
    return "\n".join(map(wrapped, notes))


def _fit(analysis: Analysis) -> str:
    test, statistic = analysis.test, TEST_STATISTICS[analysis.options.statistic].label
    error = result_text.monte_carlo_error(test)
    facts = {
        "Family": test.copula.label,
        **result_text.describe_fits(analysis),
        "Result": f"{statistic} = {text.number(test.statistic)}, p = {text.pvalue(test.pvalue)} "
        f"(Monte Carlo error {error})",
    }
    return _aligned(facts)


def _meaning(analysis: Analysis, every_family: str) -> str:
    """Of the test of one family. `every_family` is the value of --family that ranks them all."""
    test = analysis.test
    said = wrapped(f"{result_text.headline(test)} {result_text.meaning(test, analysis.pair.n)}")
    if knows(analysis, "ranking"):
        return said
    return f"{said}\nTo compare every family, use --family {every_family}."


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
    if not knows(analysis, "ranking"):
        return ""
    rows = ranking_text.ranking_rows(analysis.ranking, analysis.options.statistic)
    left_out = [] if all_rows else ranking_text.lesser_rows(analysis.ranking)
    more = f"\nAnd {len(left_out)} more, which --all-rows shows." if left_out else ""
    shown = rows.drop(index=left_out)
    return table(shown.loc[:, (shown != "").any()]) + more


def _verdict(analysis: Analysis) -> str:
    if not knows(analysis, "ranking"):
        return ""
    return wrapped(text.sentences(analysis.verdict.text, close_call(analysis)))


def _aligned(facts: dict[str, str]) -> str:
    return "\n".join(f"{name:<15}{fact}" for name, fact in facts.items())
