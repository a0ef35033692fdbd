"""A seed, and so a link, gives one sample. NumPy does not promise that, so these tests watch it.

The ten families of release 0.1.0 were recorded with that release, and later ones when they came.
"""

import ast
import re
from pathlib import Path

import numpy as np
import pytest

import kcopula_core as kc
from kcopula_core.families import FAMILIES
from kcopula_core.support.draws import multinomial
from tests.promises import recorded

FLIPS, MARGINS = (None, "x", "y", "both"), ("uniform", "normal", "exponential")
SEED, N = 11, 150
CHANCES = np.array(
    [[0.02, 0.08, 0.2, 0.7], [0, 0.1, 0, 0.9], [0.4, 0.3, 0.3, 0], [1e-9, 0.5, 0, 0.5]]
)

# Each method with arguments that reach each of its algorithms that we use.
DRAWS = {
    "choice": lambda g: [g.choice(n, 5000, replace=False) for n in (6000, 20_000, 1_000_000)],
    "dirichlet": lambda g: g.dirichlet([1, 1, 4, 30], 500),
    "integers": lambda g: [g.integers(2**63, size=500) % 10**6, g.integers(500, 10**6, 500)],
    "multinomial": lambda g: [multinomial(g, n, CHANCES, 2000) for n in (9, 150, 1000, 9999)],
    "normal": lambda g: g.normal(size=5000),
    "permutation": lambda g: g.permutation(1000),
    "random": lambda g: g.random((500, 2)),
    "spawn": lambda g: [child.random(10) for child in g.spawn(3)],
    "standard_exponential": lambda g: g.standard_exponential(5000),
    "standard_gamma": lambda g: g.standard_gamma([0.4, 1, 2.5, 300], (500, 4)),
    "standard_normal": lambda g: g.standard_normal(5000),
}
SEEDINGS = {
    "a number": 2**40 + 1,
    "a list": [2**62 + 1, 48],
    "a spawned sequence": np.random.SeedSequence(SEED, spawn_key=[2]).spawn(3)[2],
}


def samples_of(family):
    samples = {}
    for flip in FLIPS:
        tau = 0 if family == "independence" else -0.25 if flip in ("x", "y") else 0.25
        tau *= 0.8 if family == "fgm" else 1  # its tau ends at 2/9
        for margins in MARGINS:
            samples[f"flip {flip}, {margins}"] = kc.simulate(family, tau, N, SEED, margins, flip)
    return samples


def check_stream(found, entry):
    changes = list(recorded.differences(found, recorded.load("seeded_samples")[entry], entry))
    assert not changes, "\n".join(
        [
            f"NumPy {np.__version__} draws other numbers from a seed than earlier releases did.",
            "With it, saved links and seeded programs give other samples, p-values or intervals.",
            "Do not record these values again. Exclude this NumPy in pyproject.toml, until the",
            "project draws the old numbers by itself. See 'Seeds' in docs/systems.md.",
            *changes,
        ]
    )


@pytest.mark.parametrize("method", DRAWS)
def test_numpy_draws_as_it_did(method):
    check_stream(DRAWS[method](np.random.default_rng(SEED)), f"Generator.{method}")


@pytest.mark.parametrize("seeding", SEEDINGS)
def test_numpy_seeds_as_it_did(seeding):
    check_stream(np.random.default_rng(SEEDINGS[seeding]).random(4), f"seeded by {seeding}")


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_gives_the_sample_that_it_gave(family):
    record = recorded.load("seeded_samples")
    assert family in record, "Add the new family's samples to seeded_samples.json."
    changes = list(recorded.differences(samples_of(family), record[family], family))
    assert not changes, "\n".join(
        [
            "A saved link now shows another sample. If the tests of NumPy's draws fail too, NumPy",
            "is the cause. Otherwise it is the family's formulas, or SciPy's functions in them.",
            *changes,
        ]
    )


def tail_bands():
    """Above 5,000 pairs they come from multinomial draws, which NumPy 2.5 changed."""
    bands = {}
    for family, tau in [("clayton", 0.5), ("normal", 0.97), ("frank", -0.9)]:
        data, truth = kc.simulate(family, tau, 6000, SEED), kc.copula(family, tau=tau)
        table = kc.diagnostics.tail_concentration(data, truth, rng=SEED)
        bands[family] = table[["low", "high"]].to_numpy()
    return bands


def test_a_seed_gives_the_tail_bands_that_it_gave():
    check_stream(tail_bands(), "tail bands")


def test_every_draw_in_the_source_is_watched():
    root = Path(__file__).parents[2]
    files = [f for top in ("kcopula_core", "kcopula_app") for f in (root / top).rglob("*.py")]
    used = {
        node.attr
        for file in files
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Attribute)
        and callable(getattr(np.random.Generator, node.attr, None))
        and re.search("generator|rng|seed", ast.unparse(node.value))
    }
    assert "random" in used
    assert used <= set(DRAWS)
