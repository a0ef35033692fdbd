"""How long a column remembers its past, which tells returns, prices and weather apart."""

import math

import numpy as np
from scipy import fft, ndimage, stats

from kcopula_core.series.cautions import ROWS_CHECKED
from kcopula_core.series.record import DAY, Record
from kcopula_core.types import Floats

LIKE_PRICES = 0.7  # a correlation of neighbouring rows; that of returns is near 0

_SHORTEST_DAYS, _LONGEST_DAYS = 3, 30
_LONGEST_STEPS = 30  # for rows that are more than a day apart
_FORGOTTEN = 0.1  # an autocorrelation


def automatic_separation(record: Record, column: int) -> float:
    """The whole days after which the autocorrelation of the column's ranks is below 0.1.

    Seasons and trends would keep it high however far apart two storms are. So a running mean,
    four times as wide as the longest separation, is taken out first.
    """
    ranks = stats.rankdata(record.values[:ROWS_CHECKED, column])
    steps = np.diff(record.ticks[:ROWS_CHECKED]) / DAY
    step = float(np.median(steps))
    if not record.rate.is_regular and step > 1:  # the rows are events already
        return float(_SHORTEST_DAYS)
    longest = min(max(round(_LONGEST_DAYS / step), _LONGEST_STEPS), len(ranks) - 1)
    centred = ranks - ndimage.uniform_filter1d(ranks, 4 * longest + 1)
    # The autocovariances at every lag, by the Fourier transform of the padded ranks.
    covariances = fft.irfft(np.abs(fft.rfft(centred, 2 * len(centred))) ** 2)[: longest + 1]
    is_forgotten = covariances[1:] <= _FORGOTTEN * covariances[0]
    lag = is_forgotten.argmax() + 1 if is_forgotten.any() else longest
    return float(max(math.ceil(round(lag * step, 6)), _SHORTEST_DAYS))


def neighbour_correlation(column: Floats) -> float:
    """The rank correlation of each row with the next."""
    ranks = stats.rankdata(column[:ROWS_CHECKED])
    centred = ranks - ranks.mean()
    return float(centred[1:] @ centred[:-1] / (centred @ centred)) if centred.any() else 0.0
