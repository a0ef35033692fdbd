"""The figures beside the picture, and the sentence that says what is happening at this h."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.bandwidth.smoothing import Smoothing
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import STYLES
from kcopula_app.ui.components import readouts
from kcopula_app.ui.gaps import ROUNDING
from kcopula_core.analysis import Measured
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.types import Floats

SENTENCE = "sentence"

Figures = Mapping[str, float]
Texts = dict[str, str]  # h and each figure under its name, and the sentence

_SMALL, _LARGE = 0.5, 2  # times the automatic bandwidth
_SURELY_WIDER = 1.25
_OUTWEIGHS = 1.5


def distance_figures(estimate: Measured) -> dict[str, float]:
    return {"KS": estimate.distances.ks, "CM": estimate.distances.cm}


def bundle_figures(bundle: Floats) -> dict[str, float]:
    """Root mean squares along the slice: of the samples about their mean, and of that mean."""
    squares = {"Spread": bundle.var(axis=0, ddof=1), "Drift": bundle.mean(axis=0) ** 2}
    return {name: float(np.sqrt(values.mean())) for name, values in squares.items()}


@dataclass(frozen=True)
class Narrator:
    """Writes one estimator's readouts. A ladder holds its words for every stop of the slider."""

    label: str
    automatic: float
    unsmoothed_cm: float
    knows_truth: bool

    @classmethod
    def of(cls, one: Smoothing) -> "Narrator":
        cm = one.reference.measure("e", {}).distances.cm
        return cls(one.estimator.label, one.by_rule(), cm, one.reference.truth is not None)

    def texts(self, h: float | None, figures: Figures) -> Texts:
        return {**figure_texts(h, figures), SENTENCE: self._sentence(h, figures)}

    def _sentence(self, h: float | None, figures: Figures) -> str:
        if "Spread" in figures:
            return self._bias_or_variance(figures["Spread"], figures["Drift"])
        ratio = (figures["CM"] + ROUNDING**2) / (self.unsmoothed_cm + ROUNDING**2)
        return text.sentences(self._state(h, ratio), self._against_no_smoothing(ratio))

    def _state(self, h: float | None, cm_ratio: float) -> str:
        if h is None:
            return f"{self.label} has no bandwidth to choose."
        times = h / self.automatic
        if times < _SMALL:
            return f"h is small: each kernel covers little, so {self.label} follows the noise."
        # Only an error can show that h is too large. A distance from a fit cannot.
        if self.knows_truth and times > _SURELY_WIDER and cm_ratio > 1:
            return f"h is too large: {self.label} flattens the shape, and that bias now dominates."
        if times > _LARGE:
            return f"h is large: {self.label} removes the noise, and flattens any real shape too."
        return f"h is moderate: {self.label} weighs noise against flattening the shape."

    def _against_no_smoothing(self, ratio: float) -> str:
        if self.label == ESTIMATORS["e"].label:
            return "It counts the pairs below and to the left of each point."
        if ratio >= _LARGE:
            return f"Its CM is {text.number(ratio, 2)} times that of no smoothing."
        change = text.percent(abs(ratio - 1))
        if change == text.percent(0):
            return "Its CM is about that of no smoothing."
        return f"Its CM is {change} {'below' if ratio < 1 else 'above'} that of no smoothing."

    def _bias_or_variance(self, spread: float, drift: float) -> str:
        if spread >= _OUTWEIGHS * drift:
            return f"{self.label}'s slices scatter around the truth: the error is mostly variance."
        if drift >= _OUTWEIGHS * spread:
            return f"{self.label}'s slices agree but miss the truth: the error is mostly bias."
        return f"{self.label}'s slices drift about as far as they scatter: bias rivals variance."


def figure_texts(h: float | None, figures: Figures) -> Texts:
    return {"h": text.number(h, 3), **{name: text.number(x) for name, x in figures.items()}}


def readout_card(texts: Mapping[str, Texts], empirical: Measured, caveat: str) -> Component:
    """A tile for each estimator in `texts`, and for E. The sentence is the first slider's."""
    shown = {**texts, "e": texts.get("e") or figure_texts(None, distance_figures(empirical))}
    tiles = [_tile(method, own, method in texts) for method, own in shown.items()]
    first = min(texts, key=lambda method: ESTIMATORS[method].max_bandwidth is None)
    return html.Section(
        [
            html.Div(tiles, className="readout-row"),
            html.P(texts[first][SENTENCE], id="bandwidth-sentence"),
            html.P(caveat, className="sentence"),
        ],
        id="readouts",
        className={1: "card single", 2: "card pair"}.get(len(texts), "card"),
    )


def _tile(method: str, texts: Texts, is_chosen: bool) -> Component:
    name = ESTIMATORS[method].full_name + ("" if is_chosen else ", unsmoothed")
    figures = [key for key in texts if key != SENTENCE and (is_chosen or key != "h")]
    return html.Div(
        [html.H2(name), readouts({key: texts[key] for key in figures})],
        id=f"readout-{method}",
        className="readout" if is_chosen else "readout baseline",
        style={"borderColor": STYLES[method].colour},
    )
