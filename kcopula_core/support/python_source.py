"""Python source for users to copy, which repeats what the product computed."""

import numpy as np


def python_call(function: str, *arguments: str, **options: object) -> str:
    """The source of a call. Arguments are source already; options that are None are left out."""
    given = [
        f"{name}={python_literal(value)}" for name, value in options.items() if value is not None
    ]
    return f"{function}({', '.join([*arguments, *given])})"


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
