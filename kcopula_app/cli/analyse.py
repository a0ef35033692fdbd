"""`kcopula analyse FILE`: find the family that fits, test it, and say what follows."""

import argparse
import sys

from kcopula_app.cli import running
from kcopula_app.cli.pipes import print_safely
from kcopula_app.cli.questions import add_questions
from kcopula_app.cli.reading_options import add_reading_options
from kcopula_app.cli.remedies import advice
from kcopula_app.cli.results import answers_first, as_json
from kcopula_core import InputError
from kcopula_core.analysis import BEST, TLL, Options
from kcopula_core.marginals import MARGINALS

_EXAMPLES = """

examples:
  which family fits:
    kcopula analyse floods.csv
  the 100-year design event of a daily record, with a report:
    kcopula analyse gauges.csv --annual-maxima --design-event 100 --report r.html
  tomorrow's expected shortfall, from two files of prices:
    kcopula analyse a.csv --second b.csv --transform log-returns \\
      --filter-volatility --total 0.5 0.5 --tail lower"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [options]"
    parser.description = f"{parser.description}{_EXAMPLES}"
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    add_questions(parser)
    add_reading_options(parser)
    add = parser.add_argument_group("the analysis").add_argument
    add("--families", type=_keys, metavar="A,B", help="those to rank (default: all)")
    about = f"one for both, or X,Y: auto (the default), {', '.join(MARGINALS)}"
    add("--marginals", type=_keys, default="auto", metavar="KIND", help=about)
    add("--python", action="store_true", help="print the Python that does all this, and stop")
    running.add_test_options(parser, [TLL, BEST], Options(), "--fit, but tau for likelihood")
    running.add_output_options(parser)


def run(args: argparse.Namespace) -> None:
    if args.python and (args.json or args.report):
        raise InputError("--python computes nothing. Leave it out, or else --json and --report.")
    if args.by_family and not args.thresholds:
        raise InputError("--by-family belongs to a question. Add --thresholds, or leave it out.")
    plan = running.plan_from(args, args.family, args.families or "all")
    if args.python:
        print_safely(plan.analysis.to_python(*plan.results, *plan.questions))
        return
    for sentence in advice(args, plan.analysis.pair):  # before the work, which may take minutes
        print(f"Advice: {sentence}", file=sys.stderr)
    analysis, answers = running.carry_out(plan, args)
    if args.json:
        print_safely(as_json(analysis, answers))
    else:
        print_safely(answers_first(analysis, answers, args.all_rows))


def _keys(given: str) -> str | list[str]:
    return [key.strip() for key in given.split(",")] if "," in given else given
