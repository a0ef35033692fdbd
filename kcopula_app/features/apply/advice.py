"""What the Apply page advises about the family, and about the question."""

from collections.abc import Callable

from dash import html
from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.features.apply import question
from kcopula_app.features.apply.chance_text import chance
from kcopula_app.features.apply.threshold_text import Risk, chance_of_value, written
from kcopula_app.features.test.close_calls import close_call
from kcopula_app.settings.declarations import Settings
from kcopula_app.settings.family_settings import settings_for
from kcopula_app.ui import text
from kcopula_app.ui.components import notice, notice_with_buttons, page_link
from kcopula_app.ui.components.controls import reveal_button
from kcopula_core.analysis import BEST, Analysis, knows, with_best_family
from kcopula_core.analysis.rivals import with_rivals
from kcopula_core.risk.rates import RateInUse
from kcopula_core.series.origins import AXES
from kcopula_core.testing.choice import choice_text, is_at_peaks
from kcopula_core.testing.verdict import rejected_rivals

Button = Callable[[str, Settings], Component]  # from its label and the settings that it changes


def family_advice(analysis: Analysis, button: Button) -> Component:
    """What the tests say of the chosen copula, with a button for a better one."""
    label = analysis.family_fit.label
    if not knows(analysis, "ranking") and analysis.options.family == BEST:
        untested = "It is not yet tested: “Test every family”, below, does that."
        return notice(f"{choice_text(analysis.fits)} {untested}")
    if not knows(analysis, "ranking"):
        return notice(
            f"{label} is not yet checked against the other families, which can give very "
            "different answers. “Test every family”, below, does that."
        )
    ranked, (_, rejected) = analysis.verdict, with_rivals(analysis.family_fit, analysis.ranking)[0]
    is_best = rejected is not None and ranked.best == label
    is_close = is_best and bool(ranked.close)
    if ranked.kind == "none":
        said = f"All families are rejected, so these figures are rough. {ranked.best} is the best."
    elif is_best and is_at_peaks(analysis.ranking):
        tested = "rejects {}, so these figures are rough" if rejected else "does not reject {}"
        said = f"{choice_text(analysis.ranking)} The test {tested.format(label)}."
        said += rejected_rivals(analysis.ranking)
    elif is_close:
        said = f"{label} fits best, but it is a close call with {text.listing(ranked.close)}."
    elif rejected is False and label in ranked.close:
        said = f"{label} is not rejected, and fits almost as well as {ranked.best}."
    elif is_best:
        said = f"{label} fits best of the families that are not rejected."
    elif rejected and ranked.rejected:
        said = f"{label} is rejected by the test. So is {ranked.best}, but that fits better."
    elif rejected:
        said = f"{label} is rejected by the test, and {ranked.best} is not."
    elif rejected is None:
        said = f"{label} is not among the families tested, of which {ranked.best} is the best."
    elif ranked.rejected:
        said = f"{label} is not rejected. {ranked.best} fits better, though the test rejects it."
    else:
        said = f"{label} is not rejected, but {ranked.best} fits better."
    narrow = close_call(analysis)
    if ranked.kind == "undecided":
        said += " These data can hardly tell the families apart."
    elif narrow:
        said += f" {narrow}"
    sound = rejected is False and ranked.kind != "undecided"
    kind = "warning" if not sound else "good" if is_best and not (is_close or narrow) else "info"
    better = settings_for(with_best_family(analysis))
    return _with_buttons(said, kind, *([] if is_best else [button(f"Use {ranked.best}", better)]))


def unranked_choice(analysis: Analysis) -> Component | None:
    """How close the best family's rivals are. Once the ranking is there, its verdict says that."""
    is_unranked = analysis.options.family == BEST and not knows(analysis, "ranking")
    return notice(choice_text(analysis.fits)) if is_unranked else None


def rate_advice(rate: RateInUse, button: Button) -> Component | None:
    if not rate.contradicts_dates:
        return None
    use_dates = button("Use the dates", {"events_per_year": question.AUTO})
    return _with_buttons(rate.statement, "warning", use_dates)


def ask_about_losses(data: Dataset, tail: str, button: Button) -> Component | None:
    if tail == "lower" or not data.pair.volatility:
        return None
    said = "High sums of returns are gains, unless the position is short."
    return _with_buttons(said, "info", button("Ask about losses", {"tail": "lower"}))


def threshold_advice(risk: Risk, button: Button) -> list[Component]:
    """Where a threshold does not suit the data, with a button that mends it."""
    advice = []
    for axis, limit in enumerate((risk.x, risk.y)):
        if limit.value is None and (tied := limit.observed) is not None:
            # A cut at the largest value would leave every row on one side of it.
            column = risk.marginals[axis].values
            cut = float(column[column < tied][-1]) if tied == column[-1] else tied
            value = written(risk, axis, cut)
            said = (
                f"No value of {limit.name} is passed with chance {chance(limit.chance)}, since "
                f"many rows equal {written(risk, axis, tied)}. The value {value} is passed with "
                f"chance {chance(chance_of_value(risk, axis, cut))}."
            )
            record = question.given(AXES[axis], cut, "value", risk.tail)
            advice.append(_with_buttons(said, "warning", button(f"Ask about {value}", record)))
    return advice


def other_tail(data: Dataset, tail: str, button: Button) -> Component | None:
    if not (events := data.pair.events) or not (doubt := events.doubt_about(tail)):
        return None
    turn = (
        [button(f"Ask about the {events.tail} tail", {"tail": events.tail})] if events.tail else []
    )
    return _with_buttons(doubt, "warning", *turn)


def unread_dates(data: Dataset) -> Component | None:
    if not data.why_undated:
        return None
    said = f"The file has dates, but they could not give the events a year. {data.why_undated}"
    return _with_buttons(said, "warning", page_link("Go to Data", "/", className="button primary"))


def ask_for_rate(
    data: Dataset, reason: question.UnknownRateError, button: Button, has_thresholds: bool
) -> Component:
    by_quantiles = {"unit": "quantile", **dict.fromkeys(AXES, question.AUTO)}
    annual = [] if data.why_undated else [button("Each row is a year", {"events_per_year": 1})]
    other_way = [button("Ask by quantiles", by_quantiles)] if has_thresholds else []
    typed = reveal_button("Type the number", "apply-events_per_year")
    return _with_buttons(str(reason), "warning", *annual, typed, *other_way)


def _with_buttons(said: str, kind: str, *buttons: Component) -> Component:
    return notice_with_buttons(html.Span(said), buttons, kind)
