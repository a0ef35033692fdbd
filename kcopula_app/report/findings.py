"""What an analysis has found so far, for the report's opening and its methods. Nothing is run."""

from collections.abc import Sequence

from kcopula_app.features.test.result_text import parameter
from kcopula_core.analysis import Analysis, knows
from kcopula_core.answers import Answer
from kcopula_core.families import FAMILIES, Copula
from kcopula_core.kernel.tll.copula import EstimatedCopula
from kcopula_core.risk import JointRisk

Answers = Sequence[Answer | JointRisk]


def pvalue_of(analysis: Analysis) -> float | None:
    """That of the fitted family, from its own test or from the ranking that chose it."""
    if knows(analysis, "test"):
        return analysis.test.pvalue
    if knows(analysis, "ranking") and analysis.options.chooses_family:
        pvalues = analysis.ranking.set_index("label")["pvalue"]
        return float(pvalues[analysis.family_fit.label])
    return None


def rejected_by_screen(analysis: Analysis) -> bool | None:
    """The search for an interval tests the family too, but may stop early and keeps no p-value."""
    if knows(analysis, "plausible") and analysis.plausible.families:
        return analysis.plausible.is_rejected
    return None


def n_compared(analysis: Analysis) -> int:
    """How many families and flips were fitted side by side."""
    if knows(analysis, "ranking"):
        return len(analysis.ranking)
    return len(analysis.fits) if analysis.options.chooses_family else 0


def kernel_in(answers: Answers) -> EstimatedCopula | None:
    """The kernel estimate, if it gives any of these answers."""
    copulas = (one.copula for one in answers if isinstance(one, Answer))
    return next((copula for copula in copulas if isinstance(copula, EstimatedCopula)), None)


def parameters_of(copula: Copula) -> dict[str, str]:
    """Those that were fitted. The label gives any that is held."""
    if not FAMILIES[copula.family].n_parameters:
        return {}
    names = ["theta", *(one.name for one in copula.model.free)]
    return {name: parameter(copula.parameters[name]) for name in names}


def has_ties(analysis: Analysis) -> bool:
    return analysis.sample.x.has_ties or analysis.sample.y.has_ties
