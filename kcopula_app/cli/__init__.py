"""The `kcopula` command. Each subcommand is a module with `configure(parser)` and `run(args)`."""

import argparse
import importlib
import sys
from collections.abc import Sequence

from kcopula_app.cli.pipes import quiet_on_closed_pipes
from kcopula_app.cli.remedies import flags_for
from kcopula_core import InputError, __version__

COMMANDS = {
    "serve": "open the dashboard (the default)",
    "inspect": "show how a file is read",
    "analyse": "find the copula family that fits a file's data, and what follows from it",
    "test": "test whether a copula family fits a file's data",
    "reproduce": "compute a table or figure of the paper afresh",
    "worker": "run jobs for dashboards that share a Redis server",
}
_WHERE_TO_START = "Start with `kcopula analyse FILE`. `kcopula analyse --help` has examples."


def main(argv: Sequence[str] | None = None) -> int:
    args = argparse.Namespace()
    try:
        with quiet_on_closed_pipes():
            args = _parse(list(sys.argv[1:] if argv is None else argv))  # reads the config too
            args.run(args)
    except (InputError, OSError) as error:
        flags = flags_for(str(error)) if "file" in args and isinstance(error, InputError) else ""
        with quiet_on_closed_pipes():
            print(f"kcopula: {error} {flags}".rstrip(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _parse(words: list[str]) -> argparse.Namespace:
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    parser = argparse.ArgumentParser(
        prog="kcopula",
        description="Kernel copula estimates and goodness-of-fit tests.",
        epilog=_WHERE_TO_START,
    )
    parser.add_argument("--version", action="version", version=f"kcopula {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if name == words[0]:  # importing only this one keeps Dash out of `inspect`
            command = importlib.import_module(f"{__name__}.{name}")
            command.configure(subparser)
            subparser.set_defaults(run=command.run)
    args, extra = parser.parse_known_args(words)
    if extra:
        may_be_second = "second" in args and not args.second and not extra[0].startswith("-")
        hint = ". A second file goes after --second." if may_be_second else ""
        parser.error(f"unrecognized arguments: {' '.join(extra)}{hint}")
    return args
