"""Tables and paragraphs for a console, and values for JSON."""

import math
import textwrap
from typing import Any

import pandas as pd

_WIDTH = 100


def table(frame: pd.DataFrame) -> str:
    columns = [[name, *frame[name]] for name in frame]
    widths = [max(map(len, column)) for column in columns]
    return "\n".join(
        "  ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*columns, strict=True)
    )


def wrapped(sentences: str) -> str:
    return textwrap.fill(sentences, _WIDTH)


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return [finite(row) for row in frame.to_dict("records")]


def finite(values: dict[Any, Any]) -> dict[str, Any]:
    """JSON has no infinity, so the period of what never happens is null."""
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in values.items()
    }
