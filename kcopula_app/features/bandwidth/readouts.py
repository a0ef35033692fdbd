"""The figures beside the picture, and the sentence that says what is happening at this h."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.bandwidth.smoothing import Smoothing
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import STYLES
from kcopula_app.ui.components import explained, readouts
from kcopula_app.ui.gaps import ROUNDING
from kcopula_core.analysis import Measured
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import ESTIMATORS, DensityEstimator
from kcopula_core.types import Floats

SENTENCE = "sentence"

Figures = Mapping[str, float]
Texts = dict[str, str]  # h and each figure under its name, and the sentence

_SHOWN = ("KS", "CM", "Spread", "Drift")  # the other figures serve only the sentence
_SMALL, _LARGE = 0.5, 2  # times the automatic bandwidth
_NEARLY_NORMAL = 3.0  # the h from which a fitted density keeps little but its correlation
_WORSE, _FAR_WORSE = 1.1, 2  # times the squared error of no smoothing
_OUTWEIGHS = 1.5


def distance_figures(estimate: Measured) -> dict[str, float]:
    return {one.label: getattr(estimate.distances, key) for key, one in STATISTICS.items()}


def bundle_figures(bundle: Floats) -> dict[str, float]:
    """Root mean squares along the slice: of the samples about their mean, and of that mean."""
    mean = bundle.mean(axis=0)
    return {
        "Spread": float(np.sqrt(bundle.var(axis=0, ddof=1).mean())),
        "Drift": float(np.sqrt(np.mean(mean**2))),
        "Farthest": float(np.abs(mean).max()),
    }


@dataclass(frozen=True)
class Narrator:
    """Writes one estimator's readouts. A ladder holds its words for every stop of the slider.

    It judges by Q. CM is taken at the pairs, where E counts each pair in full and any kernel about
    a quarter of it, so that CM flatters even a kernel too narrow to smooth anything.
    """

    label: str
    automatic: float
    unsmoothed_q: float
    knows_truth: bool
    bundle_limit: float | None = None  # the reach of the fresh samples' chart, if that is shown
    noisy_below: float = math.inf  # in place of `automatic`, where that is wider
    normal_from: float = math.inf

    @classmethod
    def of(cls, one: Smoothing) -> "Narrator":
        q, truth = one.reference.measure("e", {}).distances.q, one.reference.truth
        limit = one.bundle_limit() if one.settings["view"] == "samples" else None
        normal_from = _NEARLY_NORMAL if isinstance(one.estimator, DensityEstimator) else math.inf
        marks = one.noisy_below(), normal_from
        return cls(one.estimator.label, one.by_rule(), q, truth is not None, limit, *marks)

    def texts(self, h: float | None, figures: Figures) -> Texts:
        return {**figure_texts(h, figures), SENTENCE: self._sentence(h, figures)}

    def _sentence(self, h: float | None, figures: Figures) -> str:
        if self.bundle_limit:
            off = "They run off the chart." if figures["Farthest"] > self.bundle_limit else ""
            return text.sentences(self._bias_or_variance(figures["Spread"], figures["Drift"]), off)
        ratio = (figures["Q"] + ROUNDING**2) / (self.unsmoothed_q + ROUNDING**2)
        return f"{self._state(h, ratio)} {self._against_no_smoothing(ratio)}"

    def _state(self, h: float | None, ratio: float) -> str:
        if h is None:
            return f"{self.label} has no bandwidth to choose."
        # Only an error can show that h is too large. A distance from a fit cannot.
        if self.knows_truth and ratio > _WORSE:
            return f"h is too large here: {self.label} blurs the shape, and that bias dominates."
        if h >= self.normal_from:
            return f"h is large: {self.label} is nearly a normal copula, with little noise."
        if h < _SMALL * min(self.automatic, self.noisy_below):
            return f"h is small: each kernel covers little, so {self.label} follows the noise."
        if h > _LARGE * self.automatic:
            return f"h is large: {self.label} removes the noise, and flattens any real shape too."
        return f"h is moderate: {self.label} weighs noise against flattening the shape."

    def _against_no_smoothing(self, ratio: float) -> str:
        if self.label == ESTIMATORS["e"].label:
            return "It counts the pairs below and to the left of each point."
        amount = f"{text.percent(abs(ratio - 1))} {'below' if ratio < 1 else 'above'}"
        if ratio >= _FAR_WORSE:
            amount = f"{text.number(ratio, 2)} times"
        elif amount.startswith("0%"):
            amount = "about"
        kind = "error" if self.knows_truth else "gap"
        return f"Its mean squared {kind} is {amount} that of no smoothing."

    def _bias_or_variance(self, spread: float, drift: float) -> str:
        if spread >= _OUTWEIGHS * drift:
            return f"{self.label}'s slices scatter around the truth: the error is mostly variance."
        if drift >= _OUTWEIGHS * spread:
            return f"{self.label}'s slices agree but miss the truth: the error is mostly bias."
        return f"{self.label}'s slices drift about as far as they scatter: bias rivals variance."


def figure_texts(h: float | None, figures: Figures) -> Texts:
    shown = {name: text.number(figures[name]) for name in _SHOWN if name in figures}
    return {"h": text.number(h, 3), **shown}


def readout_card(
    texts: Mapping[str, Texts], narrated: str, empirical: Measured, caveat: str
) -> Component:
    """A tile for each estimator in `texts`, and for E. The sentence is the `narrated` one's."""
    shown = {**texts, "e": texts.get("e") or figure_texts(None, distance_figures(empirical))}
    tiles = [_tile(method, own, method in texts) for method, own in shown.items()]
    return html.Section(
        [
            html.Div(tiles, className="readout-row"),
            html.P(texts[narrated][SENTENCE], id="bandwidth-sentence"),
            html.P(explained(caveat), className="sentence"),
        ],
        id="readouts",
        className={1: "card single", 2: "card pair"}.get(len(texts), "card"),
    )


def _tile(method: str, texts: Texts, is_chosen: bool) -> Component:
    name = ESTIMATORS[method].full_name + ("" if is_chosen else ", unsmoothed")
    figures = [key for key in texts if key != SENTENCE and (is_chosen or key != "h")]
    return html.Div(
        [html.H2(name), readouts({key: texts[key] for key in figures}, explains=False)],
        id=f"readout-{method}",
        className="readout" if is_chosen else "readout baseline",
        style={"borderColor": STYLES[method].colour},
    )
