"""What the Bandwidth page's views and ladders are expected to take."""

from kcopula_app.datasets import NO_WORK, Outline
from kcopula_app.datasets.loading_costs import Growth
from kcopula_app.features.bandwidth import ladder
from kcopula_app.features.bandwidth.curve_cards import curve_name, n_curve_points
from kcopula_app.features.bandwidth.sliders import SMALLEST_BANDWIDTH, SMOOTHED
from kcopula_app.features.bandwidth.smoothing import N_FRESH, estimator_options, most_fresh_pairs
from kcopula_app.features.compare.costs import cost_of_measuring
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import view_costs as parts
from kcopula_app.ui.remembered import is_remembered
from kcopula_core.kernel.estimators import ESTIMATORS

# A kernel's footprints, for which its estimate is set up anew.
_KERNEL, _KERNEL_ON_SMOOTHED_MARGINS = Growth(0.02, 60, 0.0005), Growth(0.2, 60, 0.001)
_DRAWING = Growth(0.07, 60)
_FRESH_GRID = Growth(0.04, 0, 0.0002)
_PACKING = Cost(0.08, 40_000_000)
_MEASURES_A_RUNG = 1.3  # more stops are measured where a curve bends


def cost_of_live(data: Outline, settings: Settings) -> Cost:
    chosen = estimator_options(settings)
    automatic = estimator_options(settings | {f"bandwidth_{one}": "auto" for one in chosen})
    cost = cost_of_measuring(data, settings, [("e", {}), *chosen.items(), *automatic.items()])
    for method in chosen:
        cost += _cost_of_picture(data, settings, method)
    return parts.CARDS + cost + _cost_of_drawing(data, settings)


def cost_of_curves(data: Outline, settings: Settings) -> Cost:
    flat, curves = [("e", dict[str, object]())], NO_WORK
    for method, options in estimator_options(settings).items():
        if method not in SMOOTHED:
            flat.append((method, options))
        elif not is_remembered(data, curve_name(settings, method, options)):
            curves += _cost_of_a_stop(data, settings, method) * n_curve_points(data.n)
    return parts.CARDS + cost_of_measuring(data, settings, flat, curves)


def cost_of_ladder(data: Outline, settings: Settings) -> Cost:
    [method] = settings["method"]
    n_rungs = ladder.n_rungs(ESTIMATORS[method], data.n)
    climb = _cost_of_a_stop(data, settings, method) * (n_rungs * _MEASURES_A_RUNG)
    is_thinned = ESTIMATORS[method].is_slow and settings["view"] == "samples"
    pictures = _cost_of_picture(data, settings, method) * (n_rungs / (1 + is_thinned))
    cost = cost_of_measuring(data, settings, [("e", {})], climb)
    return cost + _cost_of_drawing(data, settings) + pictures + _PACKING


def _cost_of_a_stop(data: Outline, settings: Settings, method: str) -> Cost:
    """The stops reach down to narrow kernels, which take the most."""
    margins = _margins(settings, method)
    return parts.cost_of_estimate(data, method, margins=margins, bandwidth=SMALLEST_BANDWIDTH)


def _cost_of_picture(data: Outline, settings: Settings, method: str) -> Cost:
    """Of what one bandwidth's picture needs beyond the estimate."""
    estimator = ESTIMATORS[method]
    if settings["view"] == "samples":
        grid = _FRESH_GRID.at(data.n)
        if estimator.is_slow:  # each sample is fitted afresh, at the data's bandwidth
            grid = parts.cost_of_grid(data, method, bandwidth=SMALLEST_BANDWIDTH)
        return grid * N_FRESH if data.n <= most_fresh_pairs(estimator) else NO_WORK
    is_smoothed = _margins(settings, method) == "kernel"
    return (_KERNEL_ON_SMOOTHED_MARGINS if is_smoothed else _KERNEL).at(data.n)


def _margins(settings: Settings, method: str) -> str:
    return settings["margins"] if ESTIMATORS[method].takes_margins else "ranks"


def _cost_of_drawing(data: Outline, settings: Settings) -> Cost:
    is_drawn = settings["view"] == "samples" and data.n <= most_fresh_pairs(ESTIMATORS["e"])
    return _DRAWING.at(N_FRESH * data.n) if is_drawn else NO_WORK
