"""Records with and without memory."""

import numpy as np
from scipy import signal

import kcopula_core as kc


def daily(values, start="2000-01-01", unit="D"):
    times = np.datetime64(start, unit) + np.arange(len(values))
    return kc.Pair.of(values, ("rain", "tide"), times=times)


def noise(n, seed=1):
    return np.random.default_rng(seed).normal(size=(n, 2))


def persistent(n, seed):
    pushes = kc.simulate("gumbel", 0.5, n, rng=seed, margins="normal")
    return signal.lfilter([1], [1, -0.9], pushes, axis=0)
