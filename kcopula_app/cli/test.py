"""`kcopula test FILE`: an analysis of one family, or of the default ranking's."""

import argparse

from kcopula_app.cli import analyse
from kcopula_core import InputError
from kcopula_core.analysis import BEST

_ALL = "all"


def configure(parser: argparse.ArgumentParser) -> None:
    analyse.add_options(parser, _ALL, default_family="frank")
    parser.set_defaults(families=None, marginals="empirical", python=False)


def run(args: argparse.Namespace) -> None:
    if args.family == _ALL and args.flip:
        raise InputError("--family all tries every flip. Leave out --flip, or name one family.")
    analyse.show(args, BEST if args.family == _ALL else args.family, args.families)
