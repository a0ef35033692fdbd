"""The arguments that say which pair to read from which file, for every command that reads one."""

import argparse
from dataclasses import fields

from kcopula_app.cli.step_options import add_step_options, take_step
from kcopula_app.server.configuration import config
from kcopula_core import InputError, Pair, read_pair
from kcopula_core.series.joining import JOINS
from kcopula_core.series.returns import TRANSFORMS
from kcopula_core.support.phrases import quoted
from kcopula_core.tables import ReadOptions, Table, read_table
from kcopula_core.tables.codes import with_codes
from kcopula_core.tables.read_options import DATE_ORDERS, DECIMALS, SEPARATORS
from kcopula_core.tables.values.missing import parse_words


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a text table or a workbook")
    add = parser.add_argument_group("the pair").add_argument
    add("--x", metavar="COLUMN", help="a name, or a position from 0 (default: the likeliest)")
    add("--y", metavar="COLUMN", help="likewise")
    add("--second", metavar="FILE", help="take y from this file")
    add("--join", choices=JOINS, default="date", help="how its rows are paired (default: date)")
    add(
        "--where",
        metavar="COLUMN=VALUE",
        action="append",
        help="keep only these rows, such as site=East; may be repeated",
    )
    about = "values (the default), or their changes; log-returns for prices"
    add("--transform", choices=TRANSFORMS, default="values", help=about)
    add = parser.add_argument_group("reading (found from the file unless given)").add_argument
    add("--separator", metavar="NAME", help=", ".join(SEPARATORS))
    add("--decimal", metavar="NAME", help=" or ".join(DECIMALS))
    add("--header", metavar="LINE", type=int, help="the line with the names; 0 for none")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--sheet", metavar="SHEET", help="a name, or a position from 0")
    add("--missing", metavar="CODES", help="such as --missing=-9999,99, or none")
    add("--zeros", metavar="WORDS", action="append", help='words to read as 0, such as "no rain,T"')
    add("--date-order", choices=DATE_ORDERS, help="for dates such as 01/02/2024")
    add_step_options(parser)


def paths_from(args: argparse.Namespace) -> list[str]:
    return [args.file] if args.second is None else [args.file, args.second]


def tables_from(args: argparse.Namespace) -> list[Table]:
    """The missing codes come last, since the files settle whether -99,9 is one code or two."""
    options = {field.name: getattr(args, field.name) for field in fields(ReadOptions)}
    options |= {"missing": None, "zeros": parse_words(";".join(args.zeros or []))}
    tables = [read_table(path, limits=config.limits, **options) for path in paths_from(args)]
    return with_codes(tables, args.missing or "")


def pair_from(args: argparse.Namespace, kept: list[Table] | None = None) -> Pair:
    """`kept` are the tables with `--where` applied to them, if the caller has them already."""
    where = None if kept else where_from(args)
    first, *others = kept or tables_from(args)
    second = others[0] if others else None
    pair = read_pair(
        first, args.x, args.y, second=second, join=args.join, where=where, transform=args.transform
    )
    return take_step(args, pair)


def where_from(args: argparse.Namespace) -> dict[str, str] | None:
    where: dict[str, str] = {}
    for condition in args.where or []:
        column, equals, value = (part.strip() for part in condition.partition("="))
        if not column or not equals:
            raise InputError(f"--where is {quoted(condition)}. Write it as in --where site=East.")
        if where.setdefault(column, value) != value:
            raise InputError(f"--where gives {quoted(column)} two values. Give it one.")
    return where or None
