"""`kcopula test FILE`: an analysis of one family, or of the default ranking's."""

import argparse

from kcopula_app.cli import running
from kcopula_app.cli.pipes import print_safely
from kcopula_app.cli.questions import add_joint_risk
from kcopula_app.cli.reading_options import add_reading_options
from kcopula_app.cli.results import as_json, write_up
from kcopula_core import InputError
from kcopula_core.analysis import BEST, Options
from kcopula_core.testing.ranking import LIKELIHOOD

_ALL = "all"
_RELEASED_DEFAULTS = Options(family="frank", fit="tau", statistic="cm")


def configure(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    running.add_test_options(parser, [_ALL], _RELEASED_DEFAULTS, about_test_fit="--fit")
    add_joint_risk(parser.add_argument_group("joint risk").add_argument)
    running.add_output_options(parser)
    parser.set_defaults(families=None, marginals="empirical", by_family=True)


def run(args: argparse.Namespace) -> None:
    if args.family == _ALL and args.flip:
        raise InputError("--family all tries every flip. Leave out --flip, or name one family.")
    if args.fit == LIKELIHOOD:  # as in `goodness_of_fit`, the fit that is asked for is tested
        args.test_fit = args.test_fit or LIKELIHOOD
    plan = running.plan_from(args, BEST if args.family == _ALL else args.family, None)
    analysis, answers = running.carry_out(plan, args)
    if args.json:
        print_safely(as_json(analysis, answers))
    else:
        print_safely(write_up(analysis, answers, args.all_rows))
