"""Small data sets on which a sentence is apt to say more than its numbers."""

import numpy as np

import kcopula_core as kc
from kcopula_app import datasets
from kcopula_app.datasets import Dataset
from kcopula_core.samples.ranks import rank_sample


def made_up(name, values):
    values = np.asarray(values, dtype=float)
    python = f"import kcopula_core as kc\ndata = {values.tolist()}"
    return Dataset(
        name, {}, "upload", name, kc.Pair.of(values, "xy", python=python), rank_sample(values)
    )


def simulated(**settings):
    return datasets.load(datasets.simulated_reference(**settings))


def _uniforms(n):
    return kc.simulate("gumbel", 0.5, n, 3)


AWKWARD = {
    "worked example": lambda: simulated(seed=11, margins="normal"),
    "four pairs": lambda: made_up("four", [[1, 1], [2, 3], [3, 2], [4, 4]]),
    "four tied pairs": lambda: made_up("four tied", [[0, 0], [0, 1], [1, 0], [1, 1]]),
    "seven pairs": lambda: simulated(n=7, seed=2),
    "ten pairs": lambda: simulated(n=10, tau=-0.5, flip="x"),
    "five values": lambda: made_up("five values", np.floor(5 * _uniforms(200))),
    "60% zeros": lambda: made_up("zeros", np.maximum(_uniforms(300) - 0.6, 0)),
    "binary": lambda: made_up("binary", _uniforms(120) > [0.7, 0.4]),
    "one binary": lambda: made_up("one binary", np.ceil(_uniforms(80) * [2, 1e6])),
    "negative": lambda: simulated(family="frank", tau=-0.6),
    "near perfect": lambda: simulated(family="normal", tau=0.98),
    "independent": lambda: simulated(family="independence"),
    "iris": lambda: datasets.load(datasets.example_reference("iris")),
    "tips": lambda: datasets.load(datasets.example_reference("tips")),
}
