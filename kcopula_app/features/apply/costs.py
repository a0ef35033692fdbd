"""What the Apply page's answers and scenarios are expected to take."""

from kcopula_app.datasets import NO_WORK, Outline
from kcopula_app.datasets.loading_costs import Growth
from kcopula_app.features.apply import interval_job
from kcopula_app.features.apply.asking import DESIGN, GIVEN, TOTAL, apply_options
from kcopula_app.features.apply.question import BY_FAMILY, JOINT
from kcopula_app.features.data.costs import cost_of_warnings
from kcopula_app.features.test.bootstrap_jobs import finished_ranking
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import view_costs as parts
from kcopula_app.ui.costs import cost_of_fits, cost_of_plausible, tested_models
from kcopula_app.ui.page_analysis import is_held, marginals_key, plausible_key, redraws_key
from kcopula_core.analysis import BEST, TLL, Options
from kcopula_core.analysis.rivals import with_rivals
from kcopula_core.families import Model
from kcopula_core.testing.ranking import LIKELIHOOD
from kcopula_core.testing.rows import fitted_copula

_MARGINALS = Growth(0.12, 70, 0.015)
_REDRAWS = Growth(0, 150, least_megabytes=65)
# Redraws pool the ranks of a large sample, so their time grows as a cube root, and then stops.
_SECONDS_A_ROOT, _MOST_REDRAWN_PAIRS = 0.016, 100_000
_CHARTS = Growth(0.15, 80, 0.05, 15)
_QUESTIONS = {  # each with its interval
    JOINT: Cost(0.03),
    DESIGN: Cost(0.3),
    GIVEN: Cost(0.08),
    TOTAL: Cost(0.4, 85_000_000),
}
# Family by family, each is fitted again to resamples of at most so many pairs.
_MOST_REFITTED_PAIRS = 2_000
_FEWEST_DRAWN_PAIRS = 400  # a likelihood takes equal pairs at once, but they must still be drawn
_REFITS_BY_TAU, _REFITS, _REFITS_OF_TWO = (
    Growth(20, 0, 0.03),
    Growth(120, 0, 0.03),
    Growth(330, 0, 0.07),
)
_TIMES_FOR_COSTLY_REFITS = 2.5
_SCENARIOS, _COSTLY_SCENARIOS = Growth(0.45, 200), Growth(1.1, 200)


def cost_of_main(data: Outline, settings: Settings) -> Cost:
    options = apply_options(settings)
    cost = parts.CARDS + cost_of_warnings(data)
    if _needs_ranking(options) and finished_ranking(data, settings) is None:
        return cost
    return cost + _cost_of_copula(data, options) + cost_of_answer(data, settings, options)


def cost_of_answer(data: Outline, settings: Settings, options: Options) -> Cost:
    """Of an answer and its cards, once the copula is fitted."""
    cost, question = _CHARTS.at(data.n) + _cost_of_marginals(data, options), settings["question"]
    if question == BY_FAMILY:
        models = _compared_models(data, settings, options)
        cost += parts.in_turn(_cost_of_refits(data, one, options.fit) for one in models)
        return cost + parts.cost_of_grid(data, options.method)
    if not is_held(data, redraws_key(options)):
        cost += _REDRAWS.at(data.n) + Cost(
            _SECONDS_A_ROOT * min(data.n, _MOST_REDRAWN_PAIRS) ** (1 / 3)
        )
    if interval_job.is_quick(data, settings) and not is_held(data, plausible_key(options)):
        cost += _cost_of_interval(data, options)
    return cost + _QUESTIONS[question]


def cost_of_thresholds(data: Outline, _settings: Settings | None = None) -> Cost:
    """Of putting the question into numbers, as its boxes and its Python do."""
    return _MARGINALS.at(data.n)


def cost_of_scenarios(data: Outline, settings: Settings) -> Cost:
    options, n = apply_options(settings), settings["n_scenarios"]
    is_costly = options.family == TLL or parts.has_costly_cdf(parts.likely_model(data, options))
    drawing = (_COSTLY_SCENARIOS if is_costly else _SCENARIOS).at(n) + parts.CSV_CELLS.at(2 * n)
    return _cost_of_copula(data, options) + _cost_of_marginals(data, options) + drawing


def _needs_ranking(options: Options) -> bool:
    return options.family == BEST and options.fit != LIKELIHOOD


def _cost_of_copula(data: Outline, options: Options) -> Cost:
    if options.family == TLL:
        return parts.cost_of_grid(data, TLL)
    if _needs_ranking(options):
        return parts.cost_of_fitting(data, None, options.fit)
    return parts.cost_of_fit(data, options)


def _cost_of_interval(data: Outline, options: Options) -> Cost:
    """The job's estimate includes the fits, which a page counts by themselves."""
    whole = cost_of_plausible(data, options)
    fits = cost_of_fits(data, options) if options.family == BEST else NO_WORK
    return Cost(max(whole.seconds - fits.seconds, 0), whole.bytes)


def _cost_of_marginals(data: Outline, options: Options) -> Cost:
    return NO_WORK if is_held(data, marginals_key(options)) else _MARGINALS.at(data.n)


def _compared_models(data: Outline, settings: Settings, options: Options) -> list[Model | None]:
    """The chosen one, and its rivals once the ranking has finished."""
    if (ranking := finished_ranking(data, settings)) is None:
        return [parts.likely_model(data, options)]
    rivals = with_rivals(fitted_copula(ranking.iloc[0].to_dict()), ranking)
    named = [] if options.chooses_family else tested_models(data, options)
    return [*named, *(copula.model for copula, _ in rivals)]


def _cost_of_refits(data: Outline, model: Model | None, fit: str) -> Cost:
    n = min(data.n, _MOST_REFITTED_PAIRS, data.n_values**2 + _FEWEST_DRAWN_PAIRS)
    if model and not model.free:
        return (_REFITS if fit in (LIKELIHOOD, "mpl") else _REFITS_BY_TAU).at(n)
    is_costly = data.n_rectangles and parts.has_costly_cdf(model)
    return _REFITS_OF_TWO.at(n) * (_TIMES_FOR_COSTLY_REFITS if is_costly else 1)
