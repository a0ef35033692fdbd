"""Scale a table's rows and columns until both of its margins are the given ones.

The result is r_i table_ij c_j. A sweep sets r = margin / (table c), then c = margin / (r table).
"""

import numpy as np

from kcopula_core.types import Floats

_SWEEPS = 10  # between two of Newton's steps
_MOST_STEPS = 60
_TOLERANCE = 1e-12  # of each sum
_LONGEST_STEP = 2.0  # in the logarithm of a column's factor
_RIDGE = 1e-10  # one factor can move from all rows to all columns, so the equations are singular


def with_margins(table: Floats, margin: Floats) -> Floats:
    """The positive `table`, scaled so that its rows and its columns each sum to `margin`.

    Scaling rows and columns in turn (Sinkhorn) needs thousands of sweeps under strong dependence,
    so Newton's steps come between. Should those stall, a last repair still makes the sums right.
    """
    columns = np.ones_like(margin)
    for _ in range(_MOST_STEPS):
        for _ in range(_SWEEPS):
            rows = margin / (table @ columns)
            columns = margin / (rows @ table)
        rows = margin / (table @ columns)
        scaled = rows[:, None] * table * columns
        sums = scaled.sum(axis=0)
        if np.abs(sums / margin - 1).max() <= _TOLERANCE:
            break
        # Newton's step: `slopes` are those of the columns' sums in log c, with the rows kept right.
        slopes = np.diag((1 + _RIDGE) * sums) - scaled.T @ (scaled / margin[:, None])
        step = np.linalg.solve(slopes, margin - sums)
        step -= margin @ step
        columns *= np.exp(step / max(np.abs(step).max() / _LONGEST_STEP, 1))
    return _repaired(scaled, margin)


def _repaired(table: Floats, margin: Floats) -> Floats:
    """Shrink the columns that are too heavy, and share out what is then missing as if independent.

    The rows must be right already (Altschuler, Weed and Rigollet 2017).
    """
    table = table * np.minimum(margin / table.sum(axis=0), 1)
    by_row, by_column = (np.maximum(margin - table.sum(axis=axis), 0) for axis in (1, 0))
    return table + np.outer(by_row, by_column) / max(by_row.sum(), by_column.sum(), 1e-300)
