"""`kcopula analyse FILE`: find the family that fits, test it, and say what follows."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from kcopula_app.cli.output_files import check_writable
from kcopula_app.cli.pipes import print_safely
from kcopula_app.cli.progress import progress_bar
from kcopula_app.cli.questions import add_questions, questions_from
from kcopula_app.cli.reading_options import add_reading_options, pair_from, paths_from
from kcopula_app.cli.results import as_json, as_text
from kcopula_app.settings.typed_numbers import count, number
from kcopula_core import InputError
from kcopula_core.analysis import BEST, TLL, Options, analyse
from kcopula_core.families import FAMILIES, FLIPS, known_parameters
from kcopula_core.fitting.fitter import FITS
from kcopula_core.kernel.estimators import OFFERED_METHODS
from kcopula_core.marginals import MARGINALS
from kcopula_core.risk import TAILS, UNITS
from kcopula_core.support.phrases import listing
from kcopula_core.testing.ranking import LIKELIHOOD
from kcopula_core.testing.statistics import TEST_STATISTICS

_SAME_NAMES = (
    "flip fit test_fit marginals events_per_year method statistic bandwidth n_resamples rng"
)
_DEFAULT = "default: %(default)s"


def configure(parser: argparse.ArgumentParser) -> None:
    add_options(parser, BEST, Options(), "--fit, but tau for likelihood", more_families=[TLL])
    add_questions(parser)
    add = parser.add_argument_group("the analysis").add_argument
    add("--families", type=_keys, metavar="A,B", help="those to rank (default: all)")
    about = f"one for both, or X,Y: auto (the default), {', '.join(MARGINALS)}"
    add("--marginals", type=_keys, default="auto", metavar="KIND", help=about)
    add("--python", action="store_true", help="print the Python that does all this, and stop")


def run(args: argparse.Namespace) -> None:
    if args.python and (args.json or args.report):
        raise InputError("--python computes nothing. Leave it out, or else --json and --report.")
    show(args, args.family, args.families or "all")


def add_options(
    parser: argparse.ArgumentParser,
    every_family: str,
    defaults: Options,
    about_test_fit: str,
    more_families: Sequence[str] = (),
) -> None:
    """Those that `test` shares. `every_family` is the command's word for ranking them."""
    parser.set_defaults(every=every_family)
    add_reading_options(parser)
    add = parser.add_argument_group("the test").add_argument
    families = [*FAMILIES, *more_families, every_family]
    about = f"{', '.join(families)} (default: {defaults.family})"
    add("--family", choices=families, default=defaults.family, metavar="NAME", help=about)
    add("--flip", choices=FLIPS, help="the variable that the family is flipped in")
    for name, parameter in known_parameters().items():
        usual = "fit" if defaults.fit == LIKELIHOOD else parameter.when_fitting
        about = f"{parameter.label}, or fit (default: {usual})"
        add(f"--{name}", type=_number_or_word, help=about)
    add("--method", choices=OFFERED_METHODS, default="lls", help="the estimator (default: lls)")
    add("--statistic", choices=TEST_STATISTICS, default=defaults.statistic, help=_DEFAULT)
    about = "auto (the default), paper or a number"
    add("--bandwidth", type=_number_or_word, default="auto", metavar="H", help=about)
    add("--fit", choices=FITS, default=defaults.fit, help=_DEFAULT)
    add("--test-fit", choices=FITS, help=f"the fit that is tested (default: {about_test_fit})")
    flags = "--resamples", "--n-resamples"
    add(*flags, dest="n_resamples", type=count, default=999, metavar="B", help="default: 999")
    add("--seed", "--rng", dest="rng", type=int, default=1, metavar="SEED", help="default: 1")
    add("--workers", type=int, default=1, help="threads, which change no result (default: 1)")
    add = parser.add_argument_group("joint risk").add_argument
    add(
        "--thresholds",
        "--joint-risk",
        nargs=2,
        type=number,
        metavar=("X", "Y"),
        help="add the chance of both",
    )
    add("--unit", choices=UNITS, default="quantile", help="of the thresholds (default: quantile)")
    add("--tail", choices=TAILS, default="upper", help="default: upper")
    add("--events-per-year", type=number, metavar="RATE", help="default: from the dates, or else 1")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the results as JSON")
    add("--all-rows", action="store_true", help="print a whole ranking by likelihood")
    add("--report", type=Path, metavar="FILE", help="also write a self-contained HTML report")


def show(args: argparse.Namespace, family: str, families: str | list[str] | None) -> None:
    """Build the analysis, run what the flags ask of it, and print that."""
    options = {name: getattr(args, name) for name in (*_SAME_NAMES.split(), *known_parameters())}
    analysis = analyse(pair_from(args), family, families=families, **options)
    ranks = analysis.options.chooses_family or args.families is not None
    questions = questions_from(args, ranks)
    results = ["ranking", "test"] if ranks else ["test"]
    if args.python:
        print_safely(analysis.to_python(*results, *questions))
        return
    if args.report:
        check_writable(args.report, "--report", paths_from(args))

    with progress_bar(unit=" resamples", delay=1, leave=False, disable=None) as progress:
        analysis = replace(analysis, workers=args.workers, progress=progress)
        answers = [(each, each(analysis)) for each in questions]  # first: one may be refused
        for result in results:
            getattr(analysis, result)
    if args.report:
        from kcopula_app.report.contents import report  # only this needs Dash, which loads slowly

        name = listing(Path(file).name for file in paths_from(args))
        args.report.write_text(report(name, analysis, answers), encoding="utf-8")
        print(f"The report is in {args.report}.", file=sys.stderr)
    found = {question.name: answer for question, answer in answers}
    if args.json:
        print_safely(as_json(analysis, found))
    else:
        print_safely(as_text(analysis, found, args.every, args.all_rows))


def _keys(given: str) -> str | list[str]:
    return [key.strip() for key in given.split(",")] if "," in given else given


def _number_or_word(given: str) -> float | str:
    try:
        return float(given)
    except ValueError:
        return given  # the library says which words it takes
