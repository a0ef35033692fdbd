"""The gaps in rows that keep no single step, such as a list of storms or a gauge that turns hourly.

Few rows may mean a calm time there, so only a pause that stands out counts as missing.
"""

import numpy as np
from scipy import ndimage

from kcopula_core.series.rate import PAUSE
from kcopula_core.types import Floats

_GAP_STEPS, _GAP_DAYS = 10, 62  # a gap is longer than both so many mean steps and so many days
_STEADY_STEPS = 21  # or it interrupts a steady step, on either side; odd, to have a middle
_YEAR = 366


def missing_days(days: Floats) -> Floats:
    """How much of the time from each of these sorted days to the next is a gap."""
    steps = np.diff(days).round(8)
    missing = np.where(steps > max(_GAP_STEPS * steps.mean(), _GAP_DAYS), steps, 0)
    if steps.size > (reach := _STEADY_STEPS // 2 + 1) * 2:
        longest = ndimage.maximum_filter1d(steps, _STEADY_STEPS)
        steady = np.where(longest == ndimage.minimum_filter1d(steps, _STEADY_STEPS), steps, np.inf)
        usual, pauses = np.maximum(steady[: -2 * reach], steady[2 * reach :]), steps[reach:-reach]
        missing[reach:-reach] = np.where(
            pauses > PAUSE * usual, pauses - usual, missing[reach:-reach]
        )
    # A long pause in most years is a season without events.
    is_seasonal = (missing > _GAP_DAYS) & (missing < _YEAR)
    if 2 * is_seasonal.sum() > (days[-1] - days[0] - missing[missing >= _YEAR].sum()) / _YEAR:
        missing[is_seasonal] = 0
    return missing
