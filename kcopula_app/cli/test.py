"""`kcopula test FILE`: an analysis of one family, or of the default ranking's."""

import argparse

from kcopula_app.cli import analyse
from kcopula_core import InputError
from kcopula_core.analysis import BEST, Options
from kcopula_core.testing.ranking import LIKELIHOOD

_ALL = "all"
_RELEASED_DEFAULTS = Options(family="frank", fit="tau", statistic="cm")


def configure(parser: argparse.ArgumentParser) -> None:
    analyse.add_options(parser, _ALL, _RELEASED_DEFAULTS, about_test_fit="--fit")
    parser.set_defaults(families=None, marginals="empirical", python=False, by_family=True)


def run(args: argparse.Namespace) -> None:
    if args.family == _ALL and args.flip:
        raise InputError("--family all tries every flip. Leave out --flip, or name one family.")
    if args.fit == LIKELIHOOD:  # as in `goodness_of_fit`, the fit that is asked for is tested
        args.test_fit = args.test_fit or LIKELIHOOD
    analyse.show(args, BEST if args.family == _ALL else args.family, args.families)
