"""The Apply page's main view: the answer to its question, with the advice that goes round it."""

from typing import Any

from kcopula_app.datasets import Dataset
from kcopula_app.features.apply import advice, asking, interval_job, question
from kcopula_app.features.apply.answer_cards import answer_cards, marginal_cards, warnings_of
from kcopula_app.features.apply.risk_cards import risk_cards
from kcopula_app.features.data.summary_cards import folded_warnings
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui.components import empty_state
from kcopula_app.ui.copula_settings import limit_notices
from kcopula_app.ui.page_analysis import UnrankedError
from kcopula_core import Copula
from kcopula_core.analysis import Analysis, knows
from kcopula_core.answers.answer import rejection
from kcopula_core.risk.side_by_side import tail_doubts


def answer_view(
    data: Dataset, settings: Settings, analysis: Analysis, button: advice.Button
) -> list[Any]:
    kind, tail = settings["question"], settings["tail"]
    has_thresholds = kind in question.WITH_THRESHOLDS["question"]
    is_ready = kind == question.BY_FAMILY or interval_job.has_interval(analysis, data, settings)
    try:
        copula = analysis.copula
        found = question.page_answer(asking.page_question(data, settings, analysis), analysis)
    except UnrankedError as reason:
        return [folded_warnings(data), empty_state("The answer will appear here", str(reason))]
    except question.UnknownRateError as reason:
        return [
            advice.unread_dates(data),
            advice.ask_for_rate(data, reason, button, has_thresholds),
        ]
    rate = question.rate_in_use(data, settings)
    before = [
        folded_warnings(data),
        *(limit_notices(data, copula) if isinstance(copula, Copula) else ()),
    ]
    if has_thresholds or kind == asking.DESIGN:
        before += [advice.unread_dates(data), advice.other_tail(data, tail, button)]
        before += [advice.rate_advice(rate, button)]
    if has_thresholds:
        before += advice.threshold_advice(found, button)
    charts = settings["event"], settings["axes"]
    if kind == question.BY_FAMILY:
        return [
            *before,
            advice.family_advice(analysis, button),
            *risk_cards(analysis, found, *charts),
        ]

    headline, chart, explanation = answer_cards(analysis, found, *charts)
    in_advice = rejection(copula) if knows(analysis, "ranking") else None
    return [
        *before,
        advice.ask_about_losses(data, tail, button) if kind == asking.TOTAL else None,
        headline,
        *warnings_of(found, *data.pair.warnings, *tail_doubts(data.pair, tail), in_advice),
        None if analysis.options.chooses_family else advice.family_advice(analysis, button),
        None if is_ready else interval_job.waiting_card(data, settings),
        chart,
        advice.unranked_choice(analysis) if isinstance(found.copula, Copula) else None,
        explanation,
        marginal_cards(analysis, tail, rate.per_year if rate.is_known else None),
    ]
