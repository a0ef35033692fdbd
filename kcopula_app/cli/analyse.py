"""`kcopula analyse FILE`: find the family that fits, test it, and say what follows."""

import argparse
from dataclasses import replace
from pathlib import Path

from kcopula_app.cli.progress import progress_bar
from kcopula_app.cli.reading_options import add_reading_options, pair_from
from kcopula_app.cli.report_file import check_report_path, write_report
from kcopula_app.cli.results import as_json, as_text
from kcopula_app.settings import typed_numbers
from kcopula_core.analysis import BEST, Analysis, Question, analyse, check_thresholds
from kcopula_core.analysis.options import OTHER_PARAMETERS
from kcopula_core.families import FAMILIES, FLIPS
from kcopula_core.fitting.fitter import FITS
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import STANDARD_METHODS
from kcopula_core.risk import TAILS, UNITS

_SAME_NAMES = (
    "flip fit marginals events_per_year method statistic bandwidth n_resamples rng workers"
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_options(parser, BEST, default_family=BEST)
    add = parser.add_argument_group("the analysis").add_argument
    add("--families", nargs="+", metavar="NAME", help="those to rank (default: all)")
    add("--marginals", nargs="+", default="auto", metavar="KIND", help="auto or empirical")
    add("--python", action="store_true", help="print the Python that does all this, and stop")


def run(args: argparse.Namespace) -> None:
    show(args, args.family, "all" if args.families in (None, ["all"]) else args.families)


def add_options(parser: argparse.ArgumentParser, every_family: str, default_family: str) -> None:
    """Those that `test` shares. `every_family` is the command's word for ranking them."""
    parser.set_defaults(every_family=every_family)
    add_reading_options(parser)
    add = parser.add_argument_group("the test").add_argument
    families = [*FAMILIES, every_family]
    add(
        "--family",
        choices=families,
        default=default_family,
        metavar="NAME",
        help=f"{', '.join(families)} (default: {default_family})",
    )
    add("--flip", choices=FLIPS, help="the variable that the family is flipped in")
    for name, parameter in OTHER_PARAMETERS.items():
        usual = f"{parameter.usual:g}" if parameter.is_held else "fit"
        add(f"--{name}", type=_number_or_word, help=f"{parameter.label}, or fit (default: {usual})")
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


def show(args: argparse.Namespace, family: str, families: str | list[str] | None) -> None:
    """Build the analysis, run what the flags ask of it, and print that."""
    options = {name: getattr(args, name) for name in (*_SAME_NAMES.split(), *OTHER_PARAMETERS)}
    analysis = analyse(pair_from(args), family, families=families, **options)
    ranks, question = family == BEST or args.families is not None, None
    if args.thresholds:
        x, y = args.thresholds
        check_thresholds(analysis, x, y, args.unit, args.tail)
        rivals = ranks if family != BEST else None
        question = Question(
            Analysis.joint_risk, x, y, unit=args.unit, tail=args.tail, rivals=rivals
        )
    results = ["ranking", "test"] if ranks else ["test"]
    if args.python:
        print(analysis.to_python(*results, *filter(None, [question])))
        return
    if args.report:
        check_report_path(args)

    with progress_bar(unit=" resamples", delay=1, leave=False, disable=None) as progress:
        analysis = replace(analysis, progress=progress)
        for result in results:
            getattr(analysis, result)
    risk = question(analysis) if question else None
    if args.report:
        write_report(args, analysis, question, risk)
    print(as_json(analysis, risk) if args.json else as_text(analysis, risk, args.every_family))


def _number_or_word(given: str) -> float | str:
    try:
        return float(given)
    except ValueError:
        return given  # the library says which words it takes
