"""What a report opens with: the answer, or else the verdict on the family."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from kcopula_app.features.apply.answer_cards import figures_with_intervals
from kcopula_app.features.apply.answer_text import wording
from kcopula_app.features.test import result_text
from kcopula_app.report.findings import parameters_of, pvalue_of
from kcopula_app.ui import text
from kcopula_app.ui.components import card, readouts
from kcopula_core.analysis import Analysis, knows
from kcopula_core.answers import Answer, DesignEvent, JointChance, Total

_INTERVALS = "The small figures are 95% intervals."


def answer_card(analysis: Analysis, answer: Answer, id: str) -> Component:
    said, names = wording(answer, analysis.pair), analysis.pair.names
    meaning = said.meaning
    if isinstance(answer, JointChance | DesignEvent):  # the rate stands among the assumptions
        meaning = meaning.replace(answer.rate.statement, "").strip()
    if said.figures and not isinstance(answer, Total) and text.short_names(names) != names:
        meaning += f" Here x is {names[0]}, and y is {names[1]}."
    shown = figures_with_intervals(answer, said)
    sentence = text.sentences(meaning, _INTERVALS * bool(shown))
    figures = readouts(shown) if shown else None
    return card(said.headline, figures, html.P(sentence, className="sentence"), id=id)


def family_card(analysis: Analysis) -> Component:
    """The verdict, with the fit that it is about."""
    is_tested = knows(analysis, "test")
    copula = analysis.test.copula if is_tested else analysis.family_fit
    shown: dict[str, Any] = {}
    if (pvalue := pvalue_of(analysis)) is not None:
        shown["p-value"] = text.pvalue(pvalue)
    shown |= parameters_of(copula)
    shown["Kendall's tau"] = text.fixed(copula.tau)
    if is_tested:
        test = analysis.test
        refitted = [name for name in test.resampled_parameters if name in shown]
        for name in refitted:
            shown[name] = _figure(shown[name], result_text.interval(*test.interval(name)))
        fit = "The figures are of the fit that was tested."
        headline = result_text.headline(test).removesuffix(".")
        sentence = text.sentences(
            result_text.meaning(test, analysis.pair.n),
            fit * (bool(refitted) and result_text.tests_another_fit(analysis.options)),
            _INTERVALS * bool(refitted),
        )
    elif pvalue is not None:
        outcome = "rejected" if analysis.verdict.rejected else "not rejected"
        headline, sentence = f"{copula.label} fits best, and is {outcome}", analysis.verdict.text
    else:
        headline = f"{copula.label} was fitted, but not tested"
        sentence = "So there is no verdict, and no interval. The Test page gives both."
    return card(headline, readouts(shown), html.P(sentence, className="sentence"), id="answer")


def _figure(value: str, interval: str) -> list[Any]:
    return [value, html.Small(interval, className="interval")]
