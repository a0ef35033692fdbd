"""The sentences of a methods paragraph that say how the answers and their intervals were found."""

from kcopula_app.features.apply.answer_text import key_to_sum, sum_in_words
from kcopula_app.features.apply.threshold_text import describe_thresholds, plain
from kcopula_app.report.findings import Answers, kernel_in
from kcopula_app.report.references import Citations
from kcopula_app.ui import text
from kcopula_core import Marginal
from kcopula_core.analysis import TLL, Analysis
from kcopula_core.answers import Answer, Conditional, DesignEvent, JointChance, Total
from kcopula_core.families import Copula
from kcopula_core.marginals.fitted_law import FittedLaw
from kcopula_core.plausible.limit import PLAUSIBLE_AIC
from kcopula_core.plausible.no_family import HALVES
from kcopula_core.risk import JointRisk
from kcopula_core.risk.rates import events_a_year

_L_MOMENTS, _LIKELIHOOD = "L-moments", "maximum likelihood"
# Each kind of marginal: what it is, and how it is fitted.
MARGINAL_METHODS = {
    "empirical": ("its empirical distribution", None),
    "gev": ("a generalised extreme value distribution", _L_MOMENTS),
    "gumbel": ("a Gumbel distribution", _L_MOMENTS),
    "normal": ("a normal distribution", _LIKELIHOOD),
    "lognormal": ("a lognormal distribution", _LIKELIHOOD),
    "gamma": ("a gamma distribution", _LIKELIHOOD),
    "weibull": ("a Weibull distribution", _LIKELIHOOD),
    "log-pearson3": ("a log-Pearson type III distribution", "the moments of the logarithms"),
    "pareto-tails": ("a generalised Pareto distribution", _L_MOMENTS),
}
_CURVES = {
    "both": "both variables pass their values",
    "either": "either variable passes its value",
    "kendall": "an event lies beyond the curve (Kendall's return period)",
}


def answer_methods(analysis: Analysis, answers: Answers, cite: Citations) -> list[str]:
    assessed = [one for one in answers if isinstance(one, Answer)]
    said = [_kernel(analysis, answers, cite), _marginals(analysis, cite) if assessed else ""]
    for one in answers:
        is_in_doubt = isinstance(one, Answer) and bool(one.doubt)
        doubt = "The data could not answer that reliably." * is_in_doubt
        said.append(text.sentences(_question(analysis, one, cite), doubt))
    said += [_interval(analysis, one) for one in assessed]
    if any(one.shares["marginals"] for one in assessed):
        said.append(
            f"The marginals' sampling error, from {len(analysis.redraws[0].ranks)} random "
            "reweightings of the pairs, was added in quadrature."
        )
    if any(one.is_extrapolated for one in assessed):
        said.append("The results extrapolate beyond the observed range.")
    return list(dict.fromkeys(said))


def _kernel(analysis: Analysis, answers: Answers, cite: Citations) -> str:
    if not (kernel := kernel_in(answers)):
        return ""
    why = (
        "In place of a family" if analysis.options.family == TLL else "As every family was rejected"
    )
    return (
        f"{why}, we used the local likelihood (TLL) "
        f"estimate of the copula {cite('geenens2017')}, with the automatic bandwidth "
        f"(h = {text.number(kernel.bandwidth, 3)})."
    )


def _marginals(analysis: Analysis, cite: Citations) -> str:
    x, y = analysis.pair.names
    of_x, of_y = (_marginal(each, cite) for each in analysis.marginals)
    if of_x == of_y:
        return f"We described each variable by {of_x}."
    return f"We described {x} by {of_x}, and {y} by {of_y}."


def _marginal(marginal: Marginal, cite: Citations) -> str:
    law, fit = MARGINAL_METHODS[marginal.key]
    if fit is None:
        return law
    pieces = marginal.spliced.pieces
    fitted = [piece for piece in pieces if piece.law]
    source = f" {cite('hosking1990')}" if fit == _L_MOMENTS else ""
    how = f"fitted by {fit}{source}"
    if marginal.key == "pareto-tails" and "threshold" not in marginal.parameters:
        tails = [
            f"its {piece.stop - piece.start:,} {'highest' if piece.start else 'lowest'}"
            + " (on a logarithmic scale)" * _is_on_logs(piece.law)
            for piece in fitted
        ]
        return f"its empirical distribution, with {law} for {text.listing(tails)} values, {how}"
    if marginal.key == "pareto-tails":
        law += " on a logarithmic scale" * _is_on_logs(fitted[0].law) + " beyond the threshold"
    law += " for minima" * marginal.label.endswith("minima")
    heaps = ", apart from tied values at an end, which kept their observed share"
    return f"{law}, {how}{heaps * (len(fitted) < len(pieces))}"


def _is_on_logs(fitted: FittedLaw | None) -> bool:
    return bool(fitted and fitted.law.on_logs)


def _question(analysis: Analysis, answer: Answer | JointRisk, cite: Citations) -> str:
    pair = analysis.pair
    match answer:
        case DesignEvent():
            return (
                f"The {answer.period:,.10g}-year design event was the point of greatest joint "
                f"density on the curve where {_CURVES[answer.kind]}"
                f"{' downwards' * (answer.tail == 'lower')} once in that time "
                f"{cite('salvadori2011')}, at {events_a_year(answer.rate.per_year)}."
            )
        case Conditional():
            known, other = pair.names[:: 1 if answer.given == "x" else -1]
            return (
                f"We took the {answer.quantile:.10g} quantile of {other}, given that {known} is "
                f"{plain(answer.at)}, from the copula's conditional distribution."
            )
        case Total():
            scaled = (
                ", for the next step: the residuals were scaled by the forecast of volatility, "
                "which was taken as known, and the mean was added"
            )
            return (
                f"We computed the {100 * answer.level:.8g}% value at risk and expected shortfall "
                f"in the {answer.tail} tail of {sum_in_words(answer, pair)}{key_to_sum(pair)}"
                f"{scaled * bool(pair.volatility)}."
            )
    assert isinstance(answer, JointChance | JointRisk)
    x, y = describe_thresholds(answer)
    periods = f", and its return period at {events_a_year(answer.rate.per_year)}" * answer.in_years
    asked = f"We computed the joint probability of {x} and {y}{periods}."
    return asked if isinstance(answer, JointChance) else f"{asked} {_by_family(answer, cite)}"


def _by_family(risk: JointRisk, cite: Citations) -> str:
    labels = text.listing(copula.label for copula in risk.copulas)
    kernel = "" if risk.withheld else ", and under the nonparametric estimate"
    ranks = ""
    if not risk.withheld or "value" in (risk.x.unit, risk.y.unit):
        ranks = f", and from a Bayesian bootstrap {cite('rubin1981')} of the ranks"
    return (
        f"We did so with empirical marginals, under {labels}{kernel}. The 95% percentile intervals "
        f"came from a parametric bootstrap, which takes each family to be right{ranks}."
    )


def _interval(analysis: Analysis, answer: Answer) -> str:
    if not isinstance(answer.copula, Copula):
        return f"The 95% intervals ranged over the TLL estimates from {HALVES} random half-samples."
    among = (
        "the parameters of that family"
        if analysis.plausible.is_fixed
        else "all the families, some mixtures of two, and their parameters"
    )
    return (
        f"The 95% intervals ranged over {among}, wherever the AIC was within {PLAUSIBLE_AIC} of "
        "the best (or more, where simulation from the fit called for it)."
    )
