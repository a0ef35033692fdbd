"""For a benchmark that prints several tables, of which --only chooses some."""

import argparse
from collections.abc import Callable


def parser_of(description: str | None, *parts: Callable[..., None]) -> argparse.ArgumentParser:
    """Its `only` holds the chosen functions, and by default all."""
    by_name = {part.__name__: part for part in parts}

    def named(name: str) -> Callable[..., None]:
        if name not in by_name:
            raise argparse.ArgumentTypeError(f"choose from {', '.join(by_name)}")
        return by_name[name]

    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", nargs="+", type=named, default=parts, help=", ".join(by_name))
    return parser
