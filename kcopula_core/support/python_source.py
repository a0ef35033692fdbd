"""Python source for users to copy, which repeats what the product computed."""

import textwrap
from collections.abc import Iterable

import numpy as np


def python_call(function: str, *arguments: str, **options: object) -> str:
    """The source of a call. Arguments are source already; options that are None are left out."""
    given = [
        f"{name}={python_literal(value)}" for name, value in options.items() if value is not None
    ]
    return f"{function}({', '.join([*arguments, *given])})"


def python_step(call: str, notes: Iterable[str]) -> str:
    """A line from `data` to `data`, and its notes as comments that no name can break out of."""
    printable = ("".join(c if c.isprintable() else " " for c in note) for note in notes)
    comments = [f"# {line}" for note in printable for line in textwrap.wrap(note, 98)]
    return "\n".join([f"data = {call}", *comments])


def python_literal(value: object) -> str:
    """Source that needs no import: NumPy's numbers are written as Python's own, at any depth."""
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    if isinstance(value, dict):
        return f"{{{', '.join(': '.join(map(python_literal, item)) for item in value.items())}}}"
    if isinstance(value, list | tuple):
        items = ", ".join(map(python_literal, value))
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
    source = repr(value)
    if isinstance(value, str) and '"' not in value and "'" not in value:
        return f'"{source[1:-1]}"'
    return source
