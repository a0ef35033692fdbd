"""Forty made-up storms, from which the reading tests write files with any columns."""

from datetime import date, timedelta

import numpy as np

N = 40
_RNG = np.random.default_rng(11)
RAIN = _RNG.gamma(2, 8, N).round(1) + 0.25
WIND = (RAIN + _RNG.gamma(9, 3, N)).round(2)
MINUTES = _RNG.integers(5, 3000, N)
DAYS = [date(2011, 1, 1) + timedelta(days=day) for day in range(N)]


def csv(columns, separator=",", header=True):
    """The bytes of a file with these columns, given by name."""
    rows = zip(*columns.values(), strict=True)
    lines = [columns, *rows] if header else rows
    return "".join(separator.join(map(str, line)) + "\n" for line in lines).encode()


def in_turn(*labels):
    return [labels[row % len(labels)] for row in range(N)]


def in_blocks(*labels):
    return [labels[row * len(labels) // N] for row in range(N)]


def at_random(*labels, p=None):
    return np.random.default_rng(2).choice(labels, N, p=p).tolist()
