"""What `analyse` and `test` share: the flags of a test, and the way from flags to results."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from kcopula_app.cli.output_files import check_writable
from kcopula_app.cli.progress import progress_bar
from kcopula_app.cli.questions import questions_from
from kcopula_app.cli.reading_options import pair_from, paths_from
from kcopula_app.cli.results import Answers
from kcopula_app.settings.typed_numbers import count
from kcopula_core.analysis import Analysis, Options, Question, analyse
from kcopula_core.families import FAMILIES, FLIPS, known_parameters
from kcopula_core.fitting.fitter import FITS
from kcopula_core.kernel.estimators import OFFERED_METHODS
from kcopula_core.support.phrases import listing
from kcopula_core.testing.ranking import LIKELIHOOD
from kcopula_core.testing.statistics import TEST_STATISTICS

# The flags that go to `analyse` under their own names.
_SAME_NAMES = (
    "flip fit test_fit marginals events_per_year method statistic bandwidth n_resamples rng"
)
_DEFAULT = "default: %(default)s"


class Plan(NamedTuple):
    """An analysis that has computed nothing yet, and what the flags ask of it."""

    analysis: Analysis
    results: list[str]  # the names of its attributes
    questions: list[Question[Any]]


def add_test_options(
    parser: argparse.ArgumentParser, words: Sequence[str], defaults: Options, about_test_fit: str
) -> None:
    """`words` are the values of --family that name no family, such as "best"."""
    add = parser.add_argument_group("the test").add_argument
    families = [*FAMILIES, *words]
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


def add_output_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the results as JSON")
    add("--all-rows", action="store_true", help="print a whole ranking by likelihood")
    add("--report", type=Path, metavar="FILE", help="also write a self-contained HTML report")


def plan_from(args: argparse.Namespace, family: str, families: str | list[str] | None) -> Plan:
    options = {name: getattr(args, name) for name in (*_SAME_NAMES.split(), *known_parameters())}
    analysis = analyse(pair_from(args), family, families=families, **options)
    ranks = analysis.options.chooses_family or args.families is not None
    return Plan(analysis, ["ranking", "test"] if ranks else ["test"], questions_from(args, ranks))


def carry_out(plan: Plan, args: argparse.Namespace) -> tuple[Analysis, Answers]:
    """Computes the results and the answers, and writes the report if one is wanted."""
    if args.report:
        check_writable(args.report, "--report", paths_from(args))
    with progress_bar(unit=" resamples", delay=1, leave=False, disable=None) as progress:
        analysis = replace(plan.analysis, workers=args.workers, progress=progress)
        # The questions come first, so that one that is refused costs no wait.
        answers = [(question, question(analysis)) for question in plan.questions]
        for result in plan.results:
            getattr(analysis, result)
    if args.report:
        from kcopula_app.report.contents import report  # only this needs Dash, which loads slowly

        name = listing(Path(file).name for file in paths_from(args))
        args.report.write_text(report(name, analysis, answers), encoding="utf-8")
        print(f"The report is in {args.report}.", file=sys.stderr)
    return analysis, {question.name: answer for question, answer in answers}


def _number_or_word(given: str) -> float | str:
    try:
        return float(given)
    except ValueError:
        return given  # the library says which words it takes
