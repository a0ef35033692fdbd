"""The grid on which KS and Q are taken."""

import numpy as np

# 35 / 100 is the same double as the pseudo-observation 7 / 20, but `linspace`'s 35 * 0.01 is not.
GRID = np.arange(101) / 100
GRID.flags.writeable = False
