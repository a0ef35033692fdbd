"""`kcopula test FILE`: test one family or all of them, and say what follows."""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd

from kcopula_app.cli.progress import progress_bar
from kcopula_app.cli.reading_options import add_reading_options, pair_from
from kcopula_app.cli.report_file import check_report_path, write_report
from kcopula_app.cli.results import Results, print_json, print_text
from kcopula_app.features.apply.answer import Answer, answer
from kcopula_app.features.apply.candidates import Candidate, ranked_candidates, side_by_side
from kcopula_app.features.test.result_text import is_rejected
from kcopula_app.settings import typed_numbers
from kcopula_core import GoodnessOfFit, InputError, Pair, goodness_of_fit, rank_families
from kcopula_core.families import FAMILIES, FLIPS
from kcopula_core.fitting.fitter import FITS
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import STANDARD_METHODS
from kcopula_core.risk import TAILS, UNITS, threshold
from kcopula_core.risk.rates import RateInUse
from kcopula_core.samples.ranks import RankedSample, rank_sample
from kcopula_core.testing.verdict import verdict

_COMMON = ("fit", "method", "statistic", "bandwidth", "n_resamples", "rng")


def configure(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    add = parser.add_argument_group("the test").add_argument
    families = [*FAMILIES, "all"]
    add(
        "--family",
        choices=families,
        default="frank",
        metavar="NAME",
        help=f"{', '.join(families)} (default: frank)",
    )
    add("--flip", choices=FLIPS, help="the variable that the family is flipped in")
    add("--df", type=_number_or_word, help="Student's degrees of freedom, or fit (default: 4)")
    add("--method", choices=STANDARD_METHODS, default="lls", help="the estimator (default: lls)")
    add("--statistic", choices=STATISTICS, default="cm", help="default: cm")
    add(
        "--bandwidth",
        type=_number_or_word,
        default="auto",
        metavar="H",
        help="auto (the default), paper or a number",
    )
    add("--fit", choices=FITS, default="tau", help="default: tau")
    add(
        "--resamples",
        "--n-resamples",
        dest="n_resamples",
        type=typed_numbers.count,
        default=999,
        metavar="B",
        help="default: 999",
    )
    add("--seed", "--rng", dest="rng", type=int, default=1, metavar="SEED", help="default: 1")
    add(
        "--workers", type=int, default=1, help="threads; they do not change the result (default: 1)"
    )
    add = parser.add_argument_group("joint risk").add_argument
    add(
        "--thresholds",
        nargs=2,
        type=typed_numbers.number,
        metavar=("X", "Y"),
        help="add the chance of passing both",
    )
    add("--unit", choices=UNITS, default="quantile", help="of the thresholds (default: quantile)")
    add("--tail", choices=TAILS, default="upper", help="default: upper")
    add(
        "--events-per-year",
        type=typed_numbers.number,
        metavar="RATE",
        help="default: from the file's dates, or 1 if it has none",
    )
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the results as JSON")
    add("--report", type=Path, metavar="FILE", help="also write a self-contained HTML report")


def run(args: argparse.Namespace) -> None:
    pair = pair_from(args)
    sample = rank_sample(pair)
    _check_before_the_work(args, pair, sample)
    common = {name: getattr(args, name) for name in _COMMON}
    ranking_arguments = {"df": args.df, **common}
    with progress_bar(unit=" resamples", delay=1, leave=False, disable=None) as progress:
        how = {"workers": args.workers, "progress": progress}
        if args.family == "all":
            ranking, test = _test_all(sample, {**ranking_arguments, **how})
        else:
            ranking = None
            test = goodness_of_fit(sample, args.family, flip=args.flip, df=args.df, **common, **how)

    fit = test.copula
    shape = {"flip": fit.flip, "df": args.df if FAMILIES[fit.family].has_df else None}
    results = Results(
        pair, sample, {"family": fit.family, **shape, **common}, test, ranking_arguments, ranking
    )
    if args.thresholds:
        results.answer = _answer(results, args, {"fit": args.fit, **shape})
    if args.report:
        write_report(results, args)
    (print_json if args.json else print_text)(results)


def _check_before_the_work(args: argparse.Namespace, pair: Pair, sample: RankedSample) -> None:
    if args.family == "all" and args.flip:
        raise InputError("--family all tries every flip. Leave out --flip, or name one family.")
    for axis, amount in enumerate(args.thresholds or ()):
        rate, name = _rate(args, pair).per_year, pair.names[axis]
        threshold(sample, axis, amount, args.unit, tail=args.tail, events_per_year=rate, name=name)
    if args.report:
        check_report_path(args)


def _test_all(sample: RankedSample, options: dict[str, Any]) -> tuple[pd.DataFrame, GoodnessOfFit]:
    """The ranking, and the test of its best family."""
    tests: dict[str, GoodnessOfFit] = {}
    ranking = rank_families(
        sample, **options, on_row=lambda row, test: tests.update({row["label"]: test})
    )
    return ranking, tests[verdict(ranking, sample.n).best]


def _answer(results: Results, args: argparse.Namespace, fit_options: dict[str, Any]) -> Answer:
    ranking, test, rate = results.ranking, results.test, _rate(args, results.pair)
    ranked = [] if ranking is None else ranked_candidates(ranking, results.ranking_arguments)
    candidates = side_by_side(Candidate(test.copula, fit_options, is_rejected(test)), ranked)
    x, y = args.thresholds
    arguments = {"x": x, "y": y, "unit": args.unit, "tail": args.tail}
    arguments["events_per_year"] = rate.per_year
    arguments |= {name: getattr(args, name) for name in ("method", "bandwidth", "fit", "rng")}
    return answer(results, candidates, arguments, rate)


def _rate(args: argparse.Namespace, pair: Pair) -> RateInUse:
    return RateInUse(args.events_per_year, pair.rate, pair.why_undated)


def _number_or_word(given: str) -> float | str:
    try:
        return float(given)
    except ValueError:
        return given  # the library says which words it takes
