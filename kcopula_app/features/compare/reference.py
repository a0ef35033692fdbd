"""The copula that the Compare and Bandwidth pages measure their estimates against."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import starmap
from typing import Any

from dash import html
from dash.development.base_component import Component

from kcopula_app.datasets import Dataset, Identity
from kcopula_app.settings.declarations import Choice, Settings
from kcopula_app.ui import text
from kcopula_app.ui.best_family import best_family_note
from kcopula_app.ui.copula_settings import FIT_NAMES, limit_notices
from kcopula_app.ui.gaps import largest_gap
from kcopula_app.ui.page import Opened
from kcopula_app.ui.page_analysis import PageAnalysis, options_of, page_analysis, unfitted_analysis
from kcopula_app.ui.remembered import remembered
from kcopula_core import Copula
from kcopula_core.analysis import Analysis, Measured, Options, Question
from kcopula_core.kernel.distances import copula_grid
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.types import Floats


@dataclass(frozen=True)
class Reference:
    """The analysis's own copula, or else the `truth` behind simulated data."""

    analysis: PageAnalysis
    truth: Copula | None

    @property
    def copula(self) -> Copula:
        return self.truth or self.analysis.family_fit

    @property
    def name(self) -> str:
        return f"the true {self.copula.label} copula" if self.truth else f"the {self.label}"

    @property
    def short_name(self) -> str:
        return "the true copula" if self.truth else "the fit"

    @property
    def label(self) -> str:
        return "True copula" if self.truth else f"{self.copula.label} fit"

    @property
    def grid(self) -> Floats:
        return copula_grid(self.copula)

    def caveat(self, distances: str) -> str:
        if self.truth:
            return f"{distances} are the sample's errors: the distances to {self.name}."
        return f"{distances} are not errors, but distances to {self.name}, which may be wrong too."

    def question(self, method: str, options: Mapping[str, Any]) -> Question[Measured]:
        """`options` are those of `kernel_copula`."""
        return Question(Analysis.compare, method, against=self.truth, **options)

    def measure(self, method: str, options: Mapping[str, Any]) -> Measured:
        analysis, question = self.analysis, self.question(method, options)
        name = measured_name(None if self.truth else analysis.options, method, options)
        return remembered(analysis.data, name, lambda: question(analysis))

    def to_python(self, options: Mapping[str, Mapping[str, Any]]) -> str:
        return self.analysis.to_python(*starmap(self.question, options.items()))


def measured_name(fitted: Options | None, method: str, options: Mapping[str, Any]) -> str:
    """Under this an estimate is remembered. With nothing `fitted`, it is against the truth."""
    return f"measured/{fitted}/{method}/{sorted(options.items())}"


def describe_gap(estimate: Measured, sample: RankedSample, aside: str = "") -> str:
    gap = largest_gap(estimate.gaps)
    if gap.is_nil:
        return f"{estimate.label} has no gap anywhere."
    said = f"{estimate.label}'s largest gap, {text.number(gap.value, 2)}{aside}, is {gap.place}."
    return text.sentences(said, gap.tie_note(sample))


def reference_setting(default: str) -> Choice:
    options = {"fit": "The fit", "true": "The true copula"}
    return Choice("reference", "Compare with", options, default, buttons=True, on_uploads="fit")


def reference_control(opened: Opened) -> Component:
    """Only simulated data have a true copula to choose."""
    known = isinstance(opened.reference, dict) and opened.reference.get("data") == "simulated"
    return html.Div(opened.controls("reference"), hidden=not (known or opened.reference is None))


def is_against_truth(data: Identity, settings: Settings) -> bool:
    return data.kind == "simulated" and settings["reference"] == "true"


def chosen_reference(data: Dataset, settings: Settings) -> Reference:
    of_fit = {name: settings[name] for name in FIT_NAMES}
    if is_against_truth(data, settings):  # then no family need be fitted
        return Reference(page_analysis(data, options_of(of_fit)), data.truth)
    return Reference(unfitted_analysis(data, of_fit), None)


def reference_notices(data: Dataset, settings: Settings) -> list[Component | None]:
    """Which family a fit is of, if the data chose it, and whether it can reach their tau."""
    reference = chosen_reference(data, settings)
    if reference.truth:
        return []
    return [best_family_note(data, settings), *limit_notices(data, reference.copula)]
