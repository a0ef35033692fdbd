"""What the Compare page's views are expected to take."""

from collections.abc import Iterable, Mapping
from typing import Any

from kcopula_app.datasets import NO_WORK, Outline
from kcopula_app.datasets.loading_costs import Growth
from kcopula_app.datasets.simulated import true_model
from kcopula_app.features.compare.comparison import density_name, estimator_options
from kcopula_app.features.compare.reference import is_against_truth, measured_name
from kcopula_app.features.compare.surface_settings import lone_surface
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import view_costs as parts
from kcopula_app.ui.copula_settings import FIT_NAMES
from kcopula_app.ui.page_analysis import band_name, misses_name
from kcopula_app.ui.remembered import is_remembered
from kcopula_core.analysis import Options
from kcopula_core.diagnostics.band import resampled_method
from kcopula_core.families import Model

_MOST_SIMULATED_PAIRS = 5_000  # beyond, the tails' bands are not simulated pair by pair
_SIMULATED_TAILS = Growth(50, 0, 0.02, 15)
_RANK_PLOTS = Growth(0.25, 90, 0.04, 15)
_BAND = Growth(0.1, 40, 0.13, 15)
_TIED_BAND = Growth(1, 0)
_TIMES_FOR_COSTLY_DRAWS = 2


def cost_of_main(data: Outline, settings: Settings) -> Cost:
    chosen = estimator_options(settings)
    cost = parts.CARDS * 2 + cost_of_measuring(data, settings, chosen.items())
    is_surface = settings["view"] == "surfaces" and settings["quantity"] == "density"
    if is_surface or settings["view"] == "density":
        axes = settings["surface_axes" if is_surface else "axes"]
        cost += parts.in_turn(
            parts.cost_of_grid(data, method)
            for method, options in chosen.items()
            if lone_surface(settings) in (None, method)
            and not is_remembered(data, density_name(method, options, axes))
        )
    return cost


def cost_of_python(data: Outline, settings: Settings) -> Cost:
    return NO_WORK if is_against_truth(data, settings) else parts.cost_of_naming(data, settings)


def cost_of_measuring(
    data: Outline,
    settings: Settings,
    estimates: Iterable[tuple[str, Mapping[str, Any]]],
    others: Cost = NO_WORK,
) -> Cost:
    """Of the reference, and of each method with its options against it.

    `others` is the cost of more such estimates, which are not remembered one by one.
    """
    model: Model | None
    if is_against_truth(data, settings):
        fitted, model, cost = None, true_model(data.reference), NO_WORK
    else:
        fitted = parts.expected_options(data, {name: settings[name] for name in FIT_NAMES})
        model, cost = parts.likely_model(data, fitted), parts.cost_of_fit(data, fitted)
    named = {measured_name(fitted, *one): one for one in estimates}
    missing = others + parts.in_turn(
        parts.cost_of_estimate(data, method, **options)
        for name, (method, options) in named.items()
        if not is_remembered(data, name)
    )
    return cost + missing + parts.cost_of_cdf(data, model) if missing.seconds else cost


def cost_of_misses_view(data: Outline, settings: Settings) -> Cost:
    options = parts.expected_options(data, settings)
    return parts.CARDS + parts.cost_of_fit(data, options) + cost_of_misses(data, options)


def cost_of_band_view(data: Outline, settings: Settings, v: float | None) -> Cost:
    options = parts.expected_options(data, settings)
    return parts.CARDS + parts.cost_of_fit(data, options) + cost_of_band(data, options, v)


def cost_of_misses(data: Outline, options: Options) -> Cost:
    if is_remembered(data, misses_name(options)):
        return NO_WORK
    cost = _RANK_PLOTS.at(data.n) + _SIMULATED_TAILS.at(data.n * (data.n <= _MOST_SIMULATED_PAIRS))
    model = parts.likely_model(data, options)
    is_costly = model and model.formulas.other_parameters  # those are the slow ones to draw
    return cost * _TIMES_FOR_COSTLY_DRAWS if is_costly else cost


def cost_of_band(data: Outline, options: Options, v: float | None = None) -> Cost:
    if is_remembered(data, band_name(options, v)):
        return NO_WORK
    methods = {options.method, resampled_method(options.method)}
    cost = _BAND.at(data.n) + parts.in_turn(parts.cost_of_grid(data, one) for one in methods)
    return cost + _TIED_BAND.at(data.n) if data.has_ties else cost
