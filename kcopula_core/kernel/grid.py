"""The grid on which KS and Q are taken."""

import numpy as np

# Dividing gives the same doubles as rank / (n + 1) where the two coincide; `linspace` does not.
GRID = np.arange(101) / 100
GRID.flags.writeable = False
