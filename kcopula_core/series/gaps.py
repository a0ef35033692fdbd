"""The gaps in rows that keep no single step, such as a list of storms or a gauge that turns hourly.

Few rows may mean a calm time there, so only a pause that stands out counts as missing.
"""

import numpy as np
from scipy import ndimage

from kcopula_core.series.rate import PAUSE
from kcopula_core.types import Floats

# A pause is a gap if it is longer than both 10 mean steps and 62 days,
_GAP_STEPS, _GAP_DAYS = 10, 62
# or if the 21 steps before it are all equal, and so are the 21 after it.
_STEADY_STEPS = 21
_LONGEST_YEAR = 366  # days


def missing_days(days: Floats) -> Floats:
    """How much of the time from each of these sorted days to the next is a gap."""
    steps = np.diff(days).round(8)
    missing = np.where(steps > max(_GAP_STEPS * steps.mean(), _GAP_DAYS), steps, 0)
    usual = _steady_step_around(steps)
    missing = np.where(steps > PAUSE * usual, steps - usual, missing)
    # A long pause in most years is a season without events.
    is_seasonal = (missing > _GAP_DAYS) & (missing < _LONGEST_YEAR)
    years = (days[-1] - days[0] - missing[missing >= _LONGEST_YEAR].sum()) / _LONGEST_YEAR
    if is_seasonal.sum() > years / 2:
        missing[is_seasonal] = 0
    return missing


def _steady_step_around(steps: Floats) -> Floats:
    """The longer of the steady steps on each step's two sides. Infinite if either is unsteady."""
    usual = np.full(steps.size, np.inf)
    reach = _STEADY_STEPS // 2 + 1  # from a step to the middle of those on one side of it
    if steps.size > 2 * reach:
        longest = ndimage.maximum_filter1d(steps, _STEADY_STEPS)
        shortest = ndimage.minimum_filter1d(steps, _STEADY_STEPS)
        steady = np.where(longest == shortest, steps, np.inf)
        usual[reach:-reach] = np.maximum(steady[: -2 * reach], steady[2 * reach :])
    return usual
