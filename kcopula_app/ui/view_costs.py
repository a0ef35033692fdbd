"""The parts of which the views' estimates are built. What is already remembered costs nothing.

Each page has its own estimates in a costs.py beside its cards. Those of jobs are in ui/costs.py.
"""

from collections.abc import Iterable
from typing import Any

from kcopula_app.datasets import NO_WORK, Outline
from kcopula_app.datasets.loading_costs import Growth
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui.costs import cost_of_fits, tested_models
from kcopula_app.ui.page_analysis import (
    fit_key,
    fits_for,
    is_held,
    options_of,
    with_best_by_likelihood,
)
from kcopula_app.ui.remembered_fits import Fits
from kcopula_core.analysis import BEST, Options
from kcopula_core.families import Model
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.tll.nodes import nodes_for
from kcopula_core.testing.ranking import LIKELIHOOD

CARDS = Cost(0.02, 10_000_000)  # a view's figures and sentences, and their JSON
CSV_CELLS = Growth(1.2, 110, least_megabytes=15)

# One estimate on the grid and at the pairs.
_MEASURING = {
    "e": Growth(0.14, 110, 0.001),
    "inverse": Growth(0.16, 110, 0.001),
    "se": Growth(0.5, 300, 0.003),
    "t": Growth(0.33, 230, 0.001),
    "beta": Growth(0.7, 260, 0.005),
    "tll": Growth(0.35, 190, least_megabytes=20),
}
_MEASURING_OTHERS = Growth(0.28, 160, 0.001)
# A narrow kernel takes longer for each distinct value, and a finer lattice, up to the finest.
_NARROW, _NARROW_KERNEL = 0.03, Growth(0.3, 150)
_LATTICE_BYTES_A_PAIR, _MOST_LATTICE_BYTES = 700, 150_000_000
_FEWEST_VALUES_FOR_A_LATTICE, _TIMES_FOR_A_TIED_LATTICE = 1_000, 2
_SMOOTHED_MARGINS = Growth(0.35, 220)
# TLL is fitted at nodes, which lie closer as the sample or its dependence grows.
_SECONDS_A_NODE, _TIMES_WITH_TIES, _TIMES_BY_RULE = 7e-7, 7, 2
_CDF, _COSTLY_CDF = Growth(0.14, 190, 0.001), Growth(0.6, 240, 0.007)

_FIT, _FIT_OF_TWO = Growth(0.2, 75, 0.003), Growth(0.5, 95, 0.012)
_FITTING_DF_BY_TAU = Growth(5, 250)  # for each distinct value, whose quantile is found at each df
_CORRECTING_TAU = Growth(0.2, 40, 0.04, 15)
# These grow with the rectangles of large ties. A search surveys some of them, and ends on all.
_SURVEYING, _MOST_SURVEYED, _RECTANGLES = Growth(5, 0), 2_000, Growth(0.3, 200)
_TIMES_FOR_TWO = _TIMES_FOR_COSTLY_CDF = 5


def no_work(*_arguments: object) -> Cost:
    """For a view that only puts a few words together."""
    return NO_WORK


def in_turn(costs: Iterable[Cost]) -> Cost:
    return sum(costs, NO_WORK)


def expected_settings(data: Outline, settings: Settings) -> Settings:
    """`with_best_by_likelihood`, as far as that is known without fitting."""
    is_open = settings.get("family") == BEST and fits_for(data, settings).known(data) is None
    return settings if is_open else with_best_by_likelihood(data, settings)


def expected_options(data: Outline, settings: Settings) -> Options:
    return options_of(expected_settings(data, settings))


def cost_of_naming(data: Outline, settings: Settings) -> Cost:
    """Of `with_best_by_likelihood`, which is all that writing a page's Python needs."""
    if settings["family"] != BEST or settings["fit"] == LIKELIHOOD:
        return NO_WORK
    return fits_for(data, settings).cost_in_request(data)


def cost_of_fit(data: Outline, options: Options, *, at_any_cost: bool = False) -> Cost:
    """Of an analysis's `family_fit`. A page's analysis may raise `UnfittedError` instead."""
    if named := _named(data, options):
        is_fitted = is_held(data, fit_key(named))
        return NO_WORK if is_fitted else cost_of_fitting(data, likely_model(data, named), named.fit)
    fits = Fits.of(data, options)
    return cost_of_fits(data, fits.options) if at_any_cost else fits.cost_in_request(data)


def cost_of_fitting(data: Outline, model: Model | None, fit: str) -> Cost:
    if model and not model.formulas.n_parameters:
        return NO_WORK
    has_two = model is None or bool(model.free)
    cost = _CORRECTING_TAU.at(data.n) if fit == "tau" and data.has_ties else NO_WORK
    if has_two or fit in (LIKELIHOOD, "mpl"):
        cost += (_FIT_OF_TWO if has_two else _FIT).at(data.n)
    if has_two and fit != LIKELIHOOD and has_costly_cdf(model):
        cost += _FITTING_DF_BY_TAU.at(data.n_values)
    if fit == LIKELIHOOD or (has_two and fit == "tau"):
        rectangles = _SURVEYING.at(min(data.n_rectangles, _MOST_SURVEYED))
        rectangles += _RECTANGLES.at(data.n_rectangles)
        times = _TIMES_FOR_COSTLY_CDF if has_costly_cdf(model) else 1
        cost += rectangles * (times * _TIMES_FOR_TWO if has_two else times)
    return cost


def likely_model(data: Outline, options: Options) -> Model | None:
    """The one that will be fitted, or None if that is still open."""
    named = _named(data, options)
    return tested_models(data, named)[0] if named else None


def has_costly_cdf(model: Model | None) -> bool:
    return bool(model and model.formulas.has_costly_cdf)


def cost_of_cdf(data: Outline, model: Model | None) -> Cost:
    """Of a copula on the grid and at the pairs, which then serves every estimate."""
    return (_COSTLY_CDF if has_costly_cdf(model) else _CDF).at(data.n)


def cost_of_estimate(data: Outline, method: str, **options: Any) -> Cost:
    """Of one kernel estimate, on the grid and at the pairs. `options` are `kernel_copula`'s."""
    cost = _MEASURING.get(method, _MEASURING_OTHERS).at(data.n)
    if options.get("margins") == "kernel":
        cost += _SMOOTHED_MARGINS.at(data.n)
    h = options.get("bandwidth", "auto")
    if ESTIMATORS[method].is_slow:
        nodes = Cost(_SECONDS_A_NODE * nodes_for(data.n, data.tau, False).size ** 2)
        times = _TIMES_WITH_TIES if data.has_ties else 1
        return cost + nodes * (times * _TIMES_BY_RULE if isinstance(h, str) else times)
    is_narrow = not isinstance(h, str) and h < _NARROW
    extra = _NARROW_KERNEL.at(data.n_values * is_narrow)
    # Ties need a finer lattice, and so does the long axis of an estimator on normal scores.
    is_long = data.has_ties and ESTIMATORS[method].scale in ("normal", "data")
    if (is_narrow or is_long or method == "beta") and data.n_values >= _FEWEST_VALUES_FOR_A_LATTICE:
        lattice = min(_LATTICE_BYTES_A_PAIR * data.n, _MOST_LATTICE_BYTES)
        extra += Cost(bytes=lattice * (_TIMES_FOR_A_TIED_LATTICE if data.has_ties else 1))
    return Cost(cost.seconds + extra.seconds, cost.bytes + extra.bytes)


def cost_of_grid(data: Outline, method: str, **options: Any) -> Cost:
    """Of one kernel estimate on the grid alone. Beta is slow only at the pairs."""
    return cost_of_estimate(data, "ll" if method == "beta" else method, **options) * 0.8


def _named(data: Outline, options: Options) -> Options | None:
    if not options.chooses_family:
        return options
    table = Fits.of(data, options).known(data)
    return None if table is None else options.naming(*table.iloc[0][["family", "flip"]])
