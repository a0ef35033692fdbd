"""The flags of `kcopula analyse` that ask the four questions."""

import argparse
from typing import Any

from kcopula_app.settings.typed_numbers import number
from kcopula_core import InputError
from kcopula_core.analysis import Analysis, Question
from kcopula_core.answers import KINDS

# Each flag that only refines a question, with the flags that ask such a question.
_REFINES = {"kind": ["design_event"], "quantile": ["y_given_x", "x_given_y"], "level": ["total"]}


def add_questions(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("more questions, which --tail also applies to").add_argument
    about = "answer --thresholds by each family alone, with empirical marginals"
    add("--by-family", action="store_true", help=about)
    add("--design-event", type=number, metavar="YEARS", help="the likeliest event of this period")
    add("--kind", choices=KINDS, help="of that return period (default: both)")
    add("--y-given-x", type=number, metavar="X", help="a quantile of y, when x has this value")
    add("--x-given-y", type=number, metavar="Y", help="a quantile of x, when y has this value")
    add("--quantile", type=number, help="that quantile (default: 0.5)")
    about = "the value at risk and the expected shortfall of A x + B y"
    add("--total", nargs=2, type=number, metavar=("A", "B"), help=about)
    add("--level", type=number, help="of those (default: 0.99)")


def questions_from(args: argparse.Namespace, ranks: bool) -> list[Question[Any]]:
    """`kcopula test` has the flags of the first question alone."""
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
