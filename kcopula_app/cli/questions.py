"""The flags that ask the four questions. `kcopula test` has only those of joint risk."""

import argparse
from collections.abc import Callable
from typing import Any

from kcopula_app.settings.typed_numbers import number
from kcopula_core import InputError
from kcopula_core.analysis import Analysis, Question
from kcopula_core.answers import KINDS
from kcopula_core.risk import TAILS, UNITS

# Each flag that only refines a question, with the flags that ask such a question.
_REFINES = {"kind": ["design_event"], "quantile": ["y_given_x", "x_given_y"], "level": ["total"]}


def add_questions(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("questions, of which a run may ask several").add_argument
    about = "the likeliest pair of values with this return period"
    add("--design-event", type=number, metavar="YEARS", help=about)
    add("--kind", choices=KINDS, help="what is passed in that period (default: both)")
    about = "the value at risk and the expected shortfall of A x + B y"
    add("--total", nargs=2, type=number, metavar=("A", "B"), help=about)
    add("--level", type=number, help="their level (default: 0.99)")
    add("--y-given-x", type=number, metavar="X", help="a quantile of y, when x has this value")
    add("--x-given-y", type=number, metavar="Y", help="a quantile of x, when y has this value")
    add("--quantile", type=number, help="that quantile (default: 0.5)")
    add_joint_risk(add)
    about = "answer --thresholds by each family alone, with empirical marginals"
    add("--by-family", action="store_true", help=about)


def add_joint_risk(add: Callable[..., object]) -> None:
    """`add` is the `add_argument` of a group."""
    flags, about = ("--thresholds", "--joint-risk"), "add the chance that both are passed"
    add(*flags, nargs=2, type=number, metavar=("X", "Y"), help=about)
    add("--unit", choices=UNITS, default="quantile", help="of the thresholds (default: quantile)")
    add("--tail", choices=TAILS, default="upper", help="upper (the default), or lower for losses")
    add("--events-per-year", type=number, metavar="RATE", help="default: from the dates, or else 1")


def questions_from(args: argparse.Namespace, ranks: bool) -> list[Question[Any]]:
    """`ranks` says that the families are ranked, so that the best one's rivals answer too."""
    given = {name: value for name, value in vars(args).items() if value is not None}
    for name, questions in _REFINES.items():
        if name in given and given.keys().isdisjoint(questions):
            flags = " or ".join(f"--{each.replace('_', '-')}" for each in questions)
            raise InputError(f"--{name} belongs to a question. Add {flags}, or leave it out.")

    def own(*names: str) -> dict[str, Any]:
        return {name: given[name] for name in names if name in given}

    asked: list[Question[Any]] = []
    if args.thresholds:
        (x, y), how = args.thresholds, own("unit", "tail")
        if args.by_family:
            asked.append(Question(Analysis.risk_by_family, x, y, **how, rivals=ranks or None))
        else:
            asked.append(Question(Analysis.joint_risk, x, y, **how))
    if "design_event" in given:
        asked.append(Question(Analysis.design_event, args.design_event, **own("kind", "tail")))
    for name in "y_given_x", "x_given_y":
        if name in given:
            asked.append(Question(getattr(Analysis, name), given[name], **own("quantile")))
    if "total" in given:
        asked.append(Question(Analysis.total, tuple(args.total), **own("level", "tail")))
    return asked
