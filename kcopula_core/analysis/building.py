"""From a caller's arguments to an analysis."""

from collections.abc import Mapping, Sequence
from typing import Any

from kcopula_core.analysis.analysis import Analysis
from kcopula_core.analysis.options import BEST, Options, Parameters
from kcopula_core.families import known_parameters
from kcopula_core.families.building import model_to_fit
from kcopula_core.kernel.estimators import Bandwidth, find_estimator
from kcopula_core.plausible.no_family import TLL
from kcopula_core.risk.side_by_side import column_names
from kcopula_core.samples.ranks import Data, rank_sample
from kcopula_core.series.pair import Pair
from kcopula_core.support.checks import check_seed, draw_seed, listed, plain
from kcopula_core.support.errors import InputError
from kcopula_core.testing.ranking import candidate_models
from kcopula_core.types import Progress, Seed


def analyse(
    data: Data,
    family: str = BEST,
    *,
    flip: str | None = None,
    families: str | Sequence[str] | None = "all",
    fit: str = "likelihood",
    test_fit: str | None = None,
    marginals: str | Sequence[str] = "auto",
    events_per_year: float | None = None,
    method: str = "lls",
    statistic: str = "combined",
    bandwidth: Bandwidth = "auto",
    n_resamples: int = 999,
    rng: Seed = None,
    workers: int = 1,
    progress: Progress | None = None,
    ranking_parameters: Mapping[str, float | str] | None = None,
    **parameters: float | str | None,
) -> Analysis:
    """Set up the analysis of a pair: which copula fits, and what follows from it.

    Parameters
    ----------
    data : Pair, DataFrame or array of shape (n, 2)
        The observations.
    family : str
        A family's key, or "best": that of lowest AIC. Under a fit other than "likelihood", it is
        the lowest among those that the test does not reject. "tll" assumes no family, and answers
        only as far out as the data reach.
    flip : str, optional
        "x", "y" or "both", for a named family.
    families : str or sequence of str, optional
        Those in the ranking, as in `rank_families`.
    fit : str
        How each family is fitted, as in `fit_copula`.
    test_fit : str, optional
        The fit that the tests use. By default it is `fit`, but "tau" in place of "likelihood",
        since that test is the stronger.
    marginals : str or pair of str
        A key of `fit_marginal`, or one for each column.
    events_per_year : float, optional
        How many rows make a year. By default it comes from the dates of a `Pair`, or is 1.
    method, statistic, bandwidth, n_resamples, workers, progress
        How each family is tested, as in `goodness_of_fit`.
    rng : int or Generator, optional
        The seed of every result. Unless it is a whole number, one is drawn from it and kept.
    ranking_parameters : dict, optional
        Parameters for the ranking alone, such as {"df": 7} beside `family="gumbel"`.
    **parameters
        Values for parameters beyond theta, such as Student's `df`: each a number or "fit".
        With "best" they apply to the ranking, as `df` always does, unless `ranking_parameters` is
        given.

    Returns
    -------
    Analysis
        It computes each result when that is first used.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> analysis = kc.analyse(kc.simulate("clayton", 0.5, 200, rng=1), n_resamples=99, rng=1)
    >>> analysis.verdict.best, round(analysis.copula.theta, 1)
    ('Clayton', 1.7)
    """
    check_seed(rng := plain(rng))
    own = _pairs(parameters)
    # A delta that suits the named family may not suit another, so only a held parameter is shared.
    loose = {name for name, parameter in known_parameters().items() if not parameter.is_held}
    shared = tuple(one for one in own if family in (BEST, TLL) or one[0] not in loose)
    options = Options(
        family=family,
        flip=flip,
        parameters=own,
        families=_frozen(families),
        ranking_parameters=shared if ranking_parameters is None else _pairs(ranking_parameters),
        fit=fit,
        test_fit=test_fit,
        marginals=_frozen(marginals),
        events_per_year=plain(events_per_year),
        method=method,
        statistic=statistic,
        bandwidth=plain(bandwidth),
        n_resamples=plain(n_resamples),
        rng=rng if isinstance(rng, int) else draw_seed(rng),
    )
    sample = rank_sample(data)
    # Refuse now what would otherwise fail only when its result is first used.
    candidate_models(sample, options.families, **dict(options.ranking_parameters))
    if not options.chooses_family:
        model_to_fit(family, flip, fit, **dict(own))
    find_estimator(method).bandwidths(sample.batch.taus, sample.n, bandwidth)
    pair = data if isinstance(data, Pair) else Pair.of(sample.values, column_names(data, None))
    return Analysis(pair, options, sample, workers, progress)


def _pairs(parameters: Mapping[str, float | str | None]) -> Parameters:
    if not isinstance(parameters, Mapping):
        raise InputError(f"The parameters are {parameters!r}. Give a dict, such as {{'df': 7}}.")
    return tuple((name, plain(value)) for name, value in parameters.items() if value is not None)


def _frozen(keys: Any) -> Any:
    return keys if keys is None or isinstance(keys, str) else tuple(listed(keys))
