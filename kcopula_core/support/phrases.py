"""Phrases that notes and messages share."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

_SHOWN = 5
_LONGEST_QUOTE = 60


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float) -> str:
    """Four significant digits, or all those before the point."""
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e15 else f"{value:.4g}"


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= _LONGEST_QUOTE else f"'{text[:_LONGEST_QUOTE]}...'"


def first_few(items: Sequence[object] | NDArray[np.integer], shown: int = _SHOWN) -> str:
    listed = ", ".join(str(item) for item in items[:shown])
    return listed if len(items) <= shown else f"{listed} and {len(items) - shown:,} more"


def listing(items: Iterable[str], last: str = "and") -> str:
    words = list(items)
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def either(words: Sequence[str]) -> str:
    return " or ".join(map(quoted, words))


def on_lines(lines: NDArray[np.integer]) -> str:
    return f"line{'' if len(lines) == 1 else 's'} {first_few(lines)}"
