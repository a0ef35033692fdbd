"""The paper's tables and figures, computed afresh. What it printed is in `published`."""

from itertools import product

import pandas as pd

from kcopula_core.families import copula, copula_model
from kcopula_core.samples.simulation import PAPER_MODELS
from kcopula_core.studies.accuracy import estimation_errors
from kcopula_core.studies.arguments import check_samples
from kcopula_core.studies.plans import Plan, Study, joined, stacked
from kcopula_core.studies.power import PAPER_METHODS, PAPER_STATISTICS, plan_by_table
from kcopula_core.studies.tradeoff import bandwidths_around_rule
from kcopula_core.studies.untied_tests import Tests

PAPER_N = 150
TABLE_OF_TAU = {0.25: 2, 0.5: 3, 0.75: 4}
CELL = ["tau", "null_family", "true_family", "statistic", "estimator"]
_NULL_FAMILIES = ("clayton", "gumbel", "frank", "normal", "student")
_TRUE_FAMILIES = ("clayton", "gumbel", "frank", "plackett", "normal", "student")
_FIGURE_1_METHODS = ("e", "ll", "mr", "lls", "t")
_SEARCHED_BANDWIDTHS = tuple(step / 20 for step in range(1, 41))  # the paper does not give its own


@Study
def tables(n_samples: int = 2_000) -> Plan:
    """Tables 2 to 4. Each tabulated critical value rests on twice as many samples as a cell."""
    n_samples = check_samples(n_samples)
    plans = [
        plan_by_table(
            Tests(copula_model(null), PAPER_METHODS, PAPER_STATISTICS),
            [copula(family, tau=tau) for family in _TRUE_FAMILIES],
            PAPER_N,
            n_samples,
            2 * n_samples,
        )
        for tau, null in product(TABLE_OF_TAU, _NULL_FAMILIES)
    ]

    def join(blocks: list[pd.DataFrame]) -> pd.DataFrame:
        cells = stacked(blocks)
        return cells.assign(table=cells.tau.map(TABLE_OF_TAU))[
            ["table", *CELL, "rejection_percent"]
        ]

    return joined(plans, join)


@Study
def table1(n_samples: int = 2_000) -> Plan:
    """Table 1: the mean ratio of the bandwidth from (21) to the sample's best one, for T."""
    cases = list(product((50, PAPER_N), ("clayton", "frank", "normal"), (0.25, 0.75)))
    bandwidths: list[str | float] = ["paper", *_SEARCHED_BANDWIDTHS]
    plans = [
        estimation_errors.plan(
            family, tau, n, methods=["t"], bandwidths=bandwidths, n_samples=n_samples
        )
        for n, family, tau in cases
    ]

    def join(errors: list[pd.DataFrame]) -> pd.DataFrame:
        rows = [
            (*case, statistic, ratios.mean(), ratios.sem(), ratios.median())
            for case, table in zip(cases, errors, strict=True)
            for statistic in ("ks", "cm")
            for ratios in [_ratios_to_best(table, statistic)]
        ]
        names = ["n", "family", "tau", "statistic", "ratio", "error", "median_ratio"]
        return pd.DataFrame(rows, columns=names)

    return joined(plans, join)


@Study
def figure1(n_samples: int = 10_000) -> Plan:
    """Figure 1: `estimation_errors` in both models, with the paper's bandwidth rules."""
    plans = [
        estimation_errors.plan(
            *model, methods=_FIGURE_1_METHODS, bandwidths="paper", n_samples=n_samples
        )
        for model in PAPER_MODELS.values()
    ]
    return joined(plans, _by_model)


@Study
def figure2(n_samples: int = 10_000) -> Plan:
    """Figure 2: `estimation_errors` of E, and of LL at fixed bandwidths and by its rule."""
    plans = [
        estimation_errors.plan(
            *model,
            methods=["e", "ll"],
            bandwidths=["auto", *bandwidths_around_rule("ll", model.tau, model.n)],
            n_samples=n_samples,
        )
        for model in PAPER_MODELS.values()
    ]
    return joined(plans, _by_model)


def _ratios_to_best(errors: pd.DataFrame, statistic: str) -> pd.Series:
    fixed = errors[errors.rule == "fixed"]
    best = fixed.pivot(index="sample", columns="bandwidth", values=statistic).idxmin(axis=1)
    # The rule "paper" is half of (21), and Table 1 is about (21) itself.
    halved = errors[errors.rule == "paper"].set_index("sample").bandwidth
    return 2 * halved / best


def _by_model(errors: list[pd.DataFrame]) -> pd.DataFrame:
    return stacked(
        table.assign(model=name) for name, table in zip(PAPER_MODELS, errors, strict=True)
    )
