"""What the data leave open under an analysis's options. It is the slow part of every interval."""

from dataclasses import replace
from functools import partial

import pandas as pd

from kcopula_core.analysis.options import Options
from kcopula_core.answers.grounds import Plausible
from kcopula_core.families import Copula, Model
from kcopula_core.families.building import model_to_fit
from kcopula_core.kernel.estimate import kernel_copula
from kcopula_core.kernel.tll.copula import EstimatedCopula
from kcopula_core.plausible.no_family import TLL, is_rejected, kernel_group
from kcopula_core.plausible.search import plausible_groups
from kcopula_core.samples.ranks import Data, RankedSample
from kcopula_core.testing import choice
from kcopula_core.testing.bootstrap import goodness_of_fit
from kcopula_core.testing.ranking import LIKELIHOOD, every_model, parameters_as_fitted
from kcopula_core.types import Progress

_STEPS = 1000


def of_named_family(
    sample: RankedSample, options: Options, workers: int, progress: Progress | None
) -> Plausible:
    groups, _ = plausible_groups(sample, _model(options), progress=_part(progress, 0, 0.3))
    pvalue = partial(_pvalue, options, workers, _part(progress, 0.3, 1))
    rejected = is_rejected(sample, pvalue, options.n_resamples)
    return Plausible(tuple(groups), n_tried=1, is_fixed=True, is_rejected=rejected)


def of_kernel(
    sample: RankedSample, kernel: EstimatedCopula, seed: int, progress: Progress | None
) -> Plausible:
    group = kernel_group(sample, kernel, seed, progress)
    return Plausible(is_fixed=True, kernel=kernel, kernel_group=group)


def of_every_family(
    sample: RankedSample,
    options: Options,
    best: Copula,
    fits: pd.DataFrame,
    workers: int,
    progress: Progress | None,
) -> Plausible:
    """The families are tested from the best down, and only until one is not rejected."""
    models = every_model(options.families, LIKELIHOOD, dict(options.ranking_parameters))
    lead = _model(options.naming(best.family, best.flip))
    groups, n_tried = plausible_groups(sample, lead, models, _part(progress, 0, 0.5))
    found = Plausible(tuple(groups), n_tried)
    rows = choice.rivals(fits) if choice.is_at_peaks(fits) else fits
    in_turn = dict.fromkeys([(best.family, best.flip), *zip(rows.family, rows.flip, strict=True)])
    for done, (family, flip) in enumerate(in_turn):
        start, end = (0.5 + 0.4 * (done + step) / len(in_turn) for step in (0, 1))
        named = options.naming(family, flip)
        pvalue = partial(_pvalue, named, workers, _part(progress, start, end))
        if not is_rejected(sample, pvalue, options.n_resamples):
            return replace(found, is_rejected=done > 0)
    kernel = kernel_copula(sample, TLL).as_copula()
    group = kernel_group(sample, kernel, options.rng, _part(progress, 0.9, 1))
    return replace(
        found, is_rejected=True, are_all_rejected=True, kernel=kernel, kernel_group=group
    )


def _model(named: Options) -> Model:
    """All of its parameters are free, but for those that were given as numbers."""
    return model_to_fit(named.family, named.flip, LIKELIHOOD, **dict(named.parameters))


def _pvalue(
    named: Options, workers: int, progress: Progress | None, data: Data, n_resamples: int
) -> float:
    """With all the resamples, it is that of the family's own test."""
    given = named.of_a_test
    given.update(parameters_as_fitted(named.family, named.fit, dict(named.parameters)))
    given.update(flip=named.flip, n_resamples=n_resamples, workers=workers, progress=progress)
    return goodness_of_fit(data, named.family, **given).pvalue


def _part(progress: Progress | None, start: float, end: float) -> Progress | None:
    """Reports one stretch of the whole work."""
    if progress is None:
        return None
    return lambda done, total: progress(
        round(_STEPS * (start + (end - start) * done / total)), _STEPS
    )
