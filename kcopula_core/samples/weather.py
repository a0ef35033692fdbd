"""A made-up daily record, on which the steps from a record to events can be tried."""

import numpy as np

from kcopula_core.samples.simulation import simulate
from kcopula_core.series.pair import Pair
from kcopula_core.support.checks import check_count, check_seed, draw_seed, plain
from kcopula_core.support.python_source import python_call
from kcopula_core.types import Seed

_FIRST_YEAR = 1981
_RAIN_MEMORY, _SURGE_MEMORY, _SEA_MEMORY = 0.4, 0.6, 0.9  # from one day to the next


def simulate_record(years: int = 40, rng: Seed = None) -> Pair:
    """Simulate daily rain in millimetres and sea level in metres, which storms raise together.

    Each day's weather is a pair from a Gumbel copula, and fades over the next days.

    Parameters
    ----------
    years : int
        The length of the record, from 1 January 1981.
    rng : int, Generator or None
        The seed.

    Returns
    -------
    Pair
        One dated row for each day.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> record = kc.simulate_record(10, rng=1)
    >>> record.names, record.n, record.events_per_year
    (('Rain', 'Sea level'), 3652, 365.25)
    """
    from scipy import signal  # it is slow to import, and little else needs it

    years = check_count(years, "The number of years", high=5000)
    seed = rng if isinstance(rng := plain(rng), int) else draw_seed(rng)
    generator = check_seed(seed)
    days = np.arange(f"{_FIRST_YEAR}", f"{_FIRST_YEAR + years}", dtype="datetime64[D]")
    wetness, wind = simulate("gumbel", 0.3, days.size, generator, margins="exponential").T
    rain, surge, sea = (
        signal.lfilter([1], [1, -memory], pushes)
        for memory, pushes in (
            (_RAIN_MEMORY, wetness),
            (_SURGE_MEMORY, wind),
            (_SEA_MEMORY, generator.normal(size=days.size)),
        )
    )
    millimetres = 4 * np.maximum(rain - 1.5, 0) ** 1.4
    metres = 0.4 + 0.1 * surge + 0.04 * sea
    pair = Pair.of(np.empty((0, 2)), ("Rain", "Sea level"), python="import kcopula_core as kc\n")
    return pair.step(  # a step, so that the values are examined as a file's would be
        np.column_stack([millimetres.round(1), metres.round(3)]),
        times=days,
        notes=["These data are simulated, and come from no real place."],
        python=f"data = {python_call('kc.simulate_record', str(years), rng=seed)}",
    )
