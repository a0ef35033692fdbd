"""What a report's answer rests on, in a line for each assumption."""

import math

from kcopula_app.report.findings import (
    Answers,
    kernel_in,
    n_compared,
    pvalue_of,
    rejected_by_screen,
)
from kcopula_app.ui import text
from kcopula_core.analysis import Analysis, knows
from kcopula_core.answers import Answer, Conditional, DesignEvent, JointChance, Total
from kcopula_core.risk import JointRisk
from kcopula_core.risk.probabilities import MIN_BEYOND
from kcopula_core.series.steps import title_of
from kcopula_core.testing.bootstrap import SIGNIFICANCE
from kcopula_core.testing.ranking import LIKELIHOOD


def assumptions(analysis: Analysis, answers: Answers) -> dict[str, str]:
    """With no answers, they are those of the verdict on the family."""
    lines = {
        "Independent rows": _rows(analysis, answers),
        "No trend": "All rows are taken to come from one distribution, which does not change.",
        "Events a year": _rate(answers),
        "Family": _family(analysis, answers),
        "Marginals": _marginals(analysis, answers),
        "Extrapolation": _extrapolation(analysis, answers),
        "Left out": _left_out(analysis, answers),
    }
    return {name: line for name, line in lines.items() if line}


def _rows(analysis: Analysis, answers: Answers) -> str:
    rows = title_of(analysis.pair) or f"{text.count(analysis.pair.n)} rows as they were given"
    scopes = dict.fromkeys(one.scope or "" for one in answers if isinstance(one, Answer))
    return text.sentences(f"The data are {rows}. They are taken to be independent.", *scopes)


def _rate(answers: Answers) -> str:
    for one in answers:
        if isinstance(one, DesignEvent) or (
            isinstance(one, JointChance | JointRisk) and one.in_years
        ):
            return one.rate.statement
    return ""


def _family(analysis: Analysis, answers: Answers) -> str:
    label, options, compared = analysis.family_fit.label, analysis.options, n_compared(analysis)
    chosen = f"{label} was asked for by name, and not chosen by AIC."
    if options.chooses_family:
        among = f"{compared} families and flips"
        chosen = f"{label} has the lowest AIC of {among}."
        if options.fit != LIKELIHOOD:
            chosen = f"{label} was chosen among {among}, by their tests and their AIC."
    kernel = "The kernel estimate (TLL) answers, and assumes no family." * bool(kernel_in(answers))
    return text.sentences(kernel, chosen, _test(analysis) * bool(answers))


def _test(analysis: Analysis) -> str:
    pvalue, rejected = pvalue_of(analysis), rejected_by_screen(analysis)
    if pvalue is None and rejected is None:
        return "It was not tested."
    if 1 / (analysis.options.n_resamples + 1) > SIGNIFICANCE:
        return "Its test had too few resamples to reject anything."
    shown = ""
    if pvalue is not None:
        rejected, shown = pvalue <= SIGNIFICANCE, f" (p-value {text.pvalue(pvalue)})"
    if rejected:
        return f"The test rejects it{shown}."
    return f"The test does not reject it{shown}, which does not prove it right."


def _marginals(analysis: Analysis, answers: Answers) -> str:
    if not answers:
        return "None is assumed: the fit and the test use only the ranks."
    if all(isinstance(one, JointRisk) for one in answers):
        return "Empirical: they follow the observations, and stop with the record."
    each = [
        f"{marginal.label} for {name}{' (a poor fit)' * marginal.is_poor}"
        for marginal, name in zip(analysis.marginals, analysis.pair.names, strict=True)
    ]
    x, y = analysis.marginals
    if x.label == y.label and not (x.is_poor or y.is_poor):
        return f"{x.label} for both variables."
    return f"{', and '.join(each)}."


def _extrapolation(analysis: Analysis, answers: Answers) -> str:
    n, said = analysis.pair.n, []
    assessed = [one for one in answers if isinstance(one, Answer) and not isinstance(one, Total)]
    if any(one.is_extrapolated for one in assessed):
        said.append("A value lies beyond the record, so it rests on a marginal's fitted tail.")
    elif assessed:
        said.append("The values lie within the record's range.")
    chances = [_chance(one) for one in answers if not isinstance(one, Conditional)]
    if (expected := n * min(chances, default=math.inf)) < MIN_BEYOND:
        said.append(
            f"An event this rare is expected {text.number(expected, 2)} times in {text.count(n)} "
            "rows, so the answer comes from the fit more than from a count."
        )
    return text.sentences(*said)


def _chance(answer: Answer | JointRisk) -> float:
    """That of the event in question, in one row."""
    if isinstance(answer, DesignEvent):
        return 1 / (answer.period * answer.rate.per_year)
    if isinstance(answer, Total):
        return 1 - answer.level
    assert isinstance(answer, JointChance | JointRisk)
    return answer.both.value


def _left_out(analysis: Analysis, answers: Answers) -> str:
    is_chosen = analysis.options.chooses_family
    if not answers and not knows(analysis, "test"):
        return ""
    if not answers:
        choice = "The p-value does not allow for the choice of the family from the same data."
        return text.sentences("An interval holds only if the family is right.", choice * is_chosen)
    by_family = any(isinstance(one, JointRisk) for one in answers)
    omitted = [] if kernel_in(answers) and not by_family else ["a family that was not tried"]
    if omitted and (by_family or not is_chosen):
        omitted = ["a wrong family"]
    if any(isinstance(one, Answer) for one in answers):
        omitted.append("a wrong kind of marginal")
    omitted += ["dependent rows", "a trend"]
    if analysis.pair.volatility:
        omitted.append("an error in the fitted volatility")
    return f"The interval does not allow for {', '.join(omitted[:-1])} or {omitted[-1]}."
