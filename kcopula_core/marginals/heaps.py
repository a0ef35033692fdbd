"""Values that repeat far more often than their neighbours: zeros, and the limits of a gauge."""

import numpy as np

from kcopula_core.types import Floats, Integers

_TIMES_THE_NEIGHBOURS = 3
_NEIGHBOURS = 5
_FEWEST_AT_AN_END, _FEWEST_NEAR_THE_TOP = 3, 5
_TOP_RANKS = 20
_FEW_VALUES = 12
_LARGE_SHARE = 0.2


def has_few_values(counts: Integers) -> bool:
    """Whether the column is a count or a grade, and not a measurement."""
    return counts.size <= _FEW_VALUES and 2 * counts.size <= counts.sum()


def heap_at_top(counts: Integers) -> int:
    """How many values are heaped at the largest, given the counts of the distinct ones; or 0."""
    return int(counts[-1]) if _stands_out(counts, _FEWEST_AT_AN_END) else 0


def heap_at_bottom(distinct: Floats, counts: Integers) -> int:
    """Zeros are a heap whatever their neighbours."""
    return int(counts[0]) if distinct[0] == 0 and counts[0] > 1 else heap_at_top(counts[::-1])


def has_heap_inside(counts: Integers) -> bool:
    inner = int(counts[1:-1].max(initial=0))
    usual = float(np.median(counts))
    return inner >= _LARGE_SHARE * int(counts.sum()) and inner > _TIMES_THE_NEIGHBOURS * usual


def capping_warnings(distinct: Floats, counts: Integers, name: str) -> list[str]:
    """A heap at the largest values, or among them, is the mark of a limit."""
    if has_few_values(counts):
        return []
    above = np.cumsum(counts[::-1]) - counts[::-1]
    near_top = counts.size - 1 - np.flatnonzero(above < _TOP_RANKS)
    heaps = [int(k) for k in near_top if _stands_out(counts[: k + 1], _FEWEST_NEAR_THE_TOP)]
    place, where = (heaps or [-1])[0], "among its largest"
    if heap_at_top(counts):
        place, where = -1, "its largest"
    elif not heaps or counts[place] >= _LARGE_SHARE * counts.sum():
        return []
    return [
        f"{name} has {counts[place]:,} values of {distinct[place]:,.10g}, {where}. If they were "
        "capped by a gauge or a limit, its upper tail is understated."
    ]


def _stands_out(counts: Integers, fewest: int) -> bool:
    """Whether the last count does, against those before it."""
    neighbours = counts[-1 - _NEIGHBOURS : -1]
    return bool(
        neighbours.size and counts[-1] >= max(fewest, _TIMES_THE_NEIGHBOURS * neighbours.mean())
    )
