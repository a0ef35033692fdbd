"""The rows of a ranking, and the table that they make."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from kcopula_core.families import FAMILIES, Copula, Model
from kcopula_core.families.building import model_to_fit
from kcopula_core.fitting.collapse import collapsed_onto
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.testing.bootstrap import GoodnessOfFit
from kcopula_core.testing.choice import weighed

Row = dict[str, Any]

_UNTESTED = dict.fromkeys(("statistic", "pvalue", "rejected"))


def fit_row(sample: RankedSample, model: Model, fitted: Copula, at_peak: bool) -> Row:
    """The row of a fit that is not tested yet. `model` says which parameters were fitted."""
    n_parameters = model.n_fitted
    tie_aware = plain = Likelihood(sample.batch, censored=True).of(fitted)
    if sample.has_ties and not at_peak:  # at a peak, only the likelihood that was maximised counts
        plain = Likelihood(sample.batch).of(fitted)
    lower_tail, upper_tail = fitted.tail_dependence
    row = {
        "family": fitted.family,
        "flip": fitted.flip,
        "df": fitted.df,
        "label": fitted.label,
        **dict(fitted.parameters, theta=fitted.theta),
        "tau": fitted.tau,
        "at_limit": fitted.at_limit,
        "log_likelihood": plain,
        "aic": 2 * n_parameters - 2 * plain,
        "tie_adjusted_aic": 2 * n_parameters - 2 * tie_aware,
        "lower_tail": lower_tail,
        "upper_tail": upper_tail,
        **_UNTESTED,
    }
    if at_peak:
        simpler = collapsed_onto(sample, fitted)
        row["n_parameters"], row["collapsed_to"] = n_parameters, simpler and simpler.label
        row["bic"] = n_parameters * math.log(sample.n) - 2 * tie_aware
    return row


def with_test(row: Row, test: GoodnessOfFit, with_intervals: bool) -> Row:
    """The intervals belong in the row only if the test fitted the family as the row did."""
    intervals = {
        f"{name}_{side}": end
        for name in (test.resampled_parameters if with_intervals else ())
        for side, end in zip(("low", "high"), test.interval(name), strict=True)
    }
    estimates = dict(list(row.items())[: list(row).index("tau")])
    outcome = {name: getattr(test, name) for name in _UNTESTED}
    return estimates | intervals | row | outcome | ({"reason": test.reason} if test.parts else {})


def ranking_table(rows: Sequence[Row]) -> pd.DataFrame:
    """The table of one or more rows."""
    rows = sorted(rows, key=lambda row: row["aic"])
    table = pd.DataFrame(rows)
    for column in table.columns[table.isna().any()]:
        # pandas turns None into NaN, which `copula` and JSON refuse.
        table[column] = pd.Series([row.get(column) for row in rows], dtype=object)
    return weighed(table) if "collapsed_to" in table else table


def fitted_copula(row: Mapping[str, Any] | pd.Series) -> Copula:
    """The copula that a row of the ranking describes."""
    names = [each.name for each in FAMILIES[row["family"]].other_parameters]
    all_free = row.get("n_parameters") == 1 + len(names)
    free = [name for name in names if all_free or row.get(f"{name}_low") is not None]
    given = {name: "fit" if name in free else row[name] for name in names}
    model = model_to_fit(row["family"], row["flip"], **given)
    return model.member([row[name] for name in ("theta", *free)])
