"""Estimates measured against a reference copula, for the Compare and Bandwidth pages."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.server.grid_cache import cache
from kcopula_app.settings.declarations import Choice, Settings
from kcopula_app.ui import text
from kcopula_app.ui.chosen_fit import chosen_fit, fit_arguments
from kcopula_app.ui.gaps import Gap, largest_gap
from kcopula_app.ui.page import Opened
from kcopula_core.families import Copula
from kcopula_core.kernel.distances import Distances, distances
from kcopula_core.kernel.estimate import kernel_copula
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.grid import GRID
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.support.python_source import python_call
from kcopula_core.types import Floats


@dataclass(frozen=True)
class Reference:
    """What the estimates are compared with. `python` makes it again as `reference`."""

    copula: Copula
    is_truth: bool
    python: str

    @property
    def name(self) -> str:
        return f"the true {self.copula.label} copula" if self.is_truth else f"the {self.label}"

    @property
    def short_name(self) -> str:
        return "the true copula" if self.is_truth else "the fit"

    @property
    def label(self) -> str:
        return "True copula" if self.is_truth else f"{self.copula.label} fit"

    @property
    def grid(self) -> Floats:
        return _cdf_grid(self.copula)

    @property
    def caveat(self) -> str:
        if self.is_truth:
            return f"These are the sample's errors: the distances are to {self.name}."
        return (
            f"These are not errors: they are distances to {self.name}, which may be wrong itself."
        )


@dataclass(frozen=True)
class Measured:
    """An estimate on the standard grid, its gaps to the reference, and its distances."""

    method: str
    bandwidth: float | None
    grid: Floats
    gaps: Floats
    distances: Distances

    @property
    def label(self) -> str:
        return ESTIMATORS[self.method].label

    @property
    def largest_gap(self) -> Gap:
        return largest_gap(self.gaps)

    def describe_gap(self, sample: RankedSample, aside: str = "") -> str:
        gap = self.largest_gap
        if gap.is_nil:
            return f"{self.label} has no gap anywhere."
        said = f"{self.label}'s largest gap, {text.number(gap.value, 2)}{aside}, is {gap.place}."
        return text.sentences(said, gap.tie_note(sample))


def reference_setting(default: str) -> Choice:
    options = {"fit": "The fit", "true": "The true copula"}
    return Choice("reference", "Compare with", options, default, buttons=True, on_uploads="fit")


def reference_control(opened: Opened) -> Component:
    """Only simulated data have a true copula to choose."""
    known = isinstance(opened.reference, dict) and opened.reference.get("data") == "simulated"
    return html.Div(opened.controls("reference"), hidden=not (known or opened.reference is None))


def chosen_reference(data: Dataset, settings: Settings) -> Reference:
    truth = data.truth
    if settings["reference"] == "true" and truth is not None:
        options = {"tau": round(truth.tau, 12), "flip": truth.flip, "df": truth.df}
        return Reference(truth, True, python_call("kc.copula", f'"{truth.family}"', **options))
    family = f'"{settings["family"]}"'
    python = python_call("kc.fit_copula", "data", family, **fit_arguments(settings))
    return Reference(chosen_fit(data, settings), False, python)


@cache.memoize()
def measure(data: Dataset, copula: Copula, method: str, options: Mapping[str, Any]) -> Measured:
    """`options` are those of `kernel_copula`."""
    estimate = kernel_copula(data.sample, method, **options)
    grid = estimate.cdf_grid()
    gaps = grid - _cdf_grid(copula)
    return Measured(method, estimate.bandwidth, grid, gaps, distances(estimate, copula))


@cache.memoize()
def _cdf_grid(copula: Copula) -> Floats:
    return copula.cdf(GRID[:, None], GRID)


def python_lines(
    data: Dataset, reference: Reference, options: Mapping[str, Mapping[str, Any]]
) -> str:
    """A script that prints each estimator's bandwidth and distances."""
    calls = [
        f"    {python_call('kc.kernel_copula', 'data', method=method, **chosen)},"
        for method, chosen in options.items()
    ]
    lines = [
        data.python,
        f"reference = {reference.python}",
        "estimates = [",
        *calls,
        "]",
        "for estimate in estimates:",
        "    d = kc.distances(estimate, reference)",
        "    print(estimate.method, estimate.bandwidth, d.ks, d.cm, d.q)",
    ]
    return "\n".join(lines)
