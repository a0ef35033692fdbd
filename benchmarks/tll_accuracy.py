"""TLL's error against pyvinecopulib's and LLS's, and its cost: python -m benchmarks.tll_accuracy

Name parts to run only those: untied, tied, cost. The rule for the bandwidth was developed on other
models and seeds than these.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import kcopula_core as kc
from benchmarks.tables import heading, row
from benchmarks.ties import Tie, levels, zeros
from benchmarks.timing import best_of
from benchmarks.truths import Mixture, Skewed, Truth
from kcopula_core.diagnostics.density import density_between
from kcopula_core.kernel.grid import GRID
from kcopula_core.types import Floats

SEED = 2017
SIZES, N_SAMPLES = (50, 150, 400, 1_000), 50
TIED_SIZES, N_TIED_SAMPLES = (50, 150, 1_000), 20
POINTS = np.column_stack((GRID.repeat(GRID.size), np.tile(GRID, GRID.size)))


MODELS: dict[str, Truth] = {
    "Normal 0.6": kc.copula("normal", tau=0.6),
    "Student (3 df) −0.3": kc.copula("student", tau=-0.3, df=3),
    "Clayton 0.4": kc.copula("clayton", tau=0.4),
    "Clayton −0.65, y flipped": kc.copula("clayton", tau=-0.65, flip="y"),
    "Gumbel 0.5": kc.copula("gumbel", tau=0.5),
    "Gumbel 0.8": kc.copula("gumbel", tau=0.8),
    "Frank −0.45": kc.copula("frank", tau=-0.45),
    "Joe 0.25": kc.copula("joe", tau=0.25),
    "Plackett 0.35": kc.copula("plackett", tau=0.35),
    "Ali-Mikhail-Haq 0.15": kc.copula("amh", tau=0.15),
    "Gumbel 0.7 mixed with independence": Mixture(
        kc.copula("gumbel", tau=0.7), kc.copula("independence"), 0.6
    ),
    "Clayton 0.5 mixed with Frank −0.4": Mixture(
        kc.copula("clayton", tau=0.5), kc.copula("frank", tau=-0.4), 0.5
    ),
    "Normal 0.2 mixed with normal 0.8": Mixture(
        kc.copula("normal", tau=0.2), kc.copula("normal", tau=0.8), 0.5
    ),
    "Clayton 0.75, skewed": Skewed(kc.copula("clayton", tau=0.75), 0.9, 0.55),
}
# How the levels are tied, and the levels of the grid that then lie at the edge of a tie block.
TIES: dict[str, tuple[Tie, slice]] = {
    "ten levels": (levels(10), slice(10, 100, 10)),
    "60% zeros": (zeros(0.6), slice(60, 100)),
}


def samples(model: str, n: int, count: int) -> Iterator[Floats]:
    generator = np.random.default_rng([SEED, list(MODELS).index(model), n])
    return (MODELS[model].sample(n, generator) for _ in range(count))


def peer_grid(pairs: Floats) -> Floats:
    import pyvinecopulib as pv

    controls = pv.FitControlsBicop([pv.BicopFamily.tll], nonparametric_method="quadratic")
    fitted = pv.Bicop.from_data(pv.to_pseudo_obs(pairs), controls=controls)
    return fitted.cdf(POINTS).reshape(GRID.size, GRID.size)


def untied_errors(model: str, n: int) -> Floats:
    """(TLL, peer, LLS, E) by (the cdf's squared error, the density's, its absolute error)."""
    truth, errors = MODELS[model].cdf(GRID[:, None], GRID), []
    for pairs in samples(model, n, N_SAMPLES):
        tll, lls, e = (kc.kernel_copula(pairs, key).cdf_grid() for key in ("tll", "lls", "e"))
        for grid in tll, peer_grid(pairs), lls, e:
            cells = density_between(GRID, grid - truth).density
            errors.append([np.mean((grid - truth) ** 2), np.mean(cells**2), np.abs(cells).mean()])
    return np.reshape(errors, (N_SAMPLES, 4, 3)).mean(axis=0)


def tied_ratios(model: str, n: int, ties: str) -> Floats:
    """TLL's squared error over LLS's: on the whole grid, and at the blocks' edges."""
    (tie, edges), truth = TIES[ties], MODELS[model].cdf(GRID[:, None], GRID)
    squares = np.zeros((2, *truth.shape))
    for pairs in map(tie, samples(model, n, N_TIED_SAMPLES)):
        squares += [
            (kc.kernel_copula(pairs, key).cdf_grid() - truth) ** 2 for key in ("tll", "lls")
        ]
    whole, at_edges = squares.mean(axis=(1, 2)), squares[:, edges, edges].mean(axis=(1, 2))
    return np.array([whole[0] / whole[1], at_edges[0] / at_edges[1]])


def untied() -> None:
    errors = np.array([[untied_errors(model, n) for n in SIZES] for model in MODELS])
    over_peer, over_e = errors[:, :, 0] / errors[:, :, 1], errors[..., 0] / errors[:, :, 3:, 0]
    heading("TLL over pyvinecopulib", "", *(f"n = {n:,}" for n in SIZES), "all")
    rows = {model: ratios[None, :, 0] for model, ratios in zip(MODELS, over_peer, strict=True)}
    rows["the cdf's squared error, all models"] = over_peer[..., 0]
    rows["the density's squared error"] = over_peer[..., 1]
    rows["the density's absolute error"] = over_peer[..., 2]
    for name, ratios in rows.items():
        ratio_row(name, *geometric_mean(ratios, axis=0), geometric_mean(ratios))
    heading("the cdf's squared error over E's", "", *(f"n = {n:,}" for n in SIZES), "all")
    for column, name in enumerate(("TLL", "pyvinecopulib", "LLS")):
        ratio_row(
            name, *geometric_mean(over_e[..., column], axis=0), geometric_mean(over_e[..., column])
        )
    cdf = over_peer[..., 0]
    print(f"\nArithmetic mean {cdf.mean():.2f}; lower in {np.sum(cdf < 1)} of {cdf.size} cells.")


def tied() -> None:
    heading(
        "TLL over LLS", "", *(f"n = {n:,}" for n in TIED_SIZES), "all", "arithmetic", "worst cell"
    )
    for ties in TIES:
        ratios = np.array([[tied_ratios(model, n, ties) for n in TIED_SIZES] for model in MODELS])
        for where, own in zip(("whole grid", "blocks' edges"), ratios.T, strict=True):
            means = *geometric_mean(own, axis=1), geometric_mean(own), own.mean()
            ratio_row(f"{ties}, {where}", *means, own.max())


def cost() -> None:
    def milliseconds(work: Callable[..., object], *arguments: object) -> float:
        return 1000 * best_of(3, partial(work, *arguments))

    def estimate(pairs: Floats, bandwidth: str | float) -> Floats:
        return kc.kernel_copula(pairs, "tll", bandwidth).cdf_grid()

    heading(
        "Milliseconds", "n", "automatic h", "fixed h", "automatic h, ten levels", "pyvinecopulib"
    )
    for n in (150, 1_000, 10_000, 100_000, 1_000_000):
        pairs = MODELS["Gumbel 0.5"].sample(n, np.random.default_rng(SEED))
        cases = (pairs, "auto"), (pairs, 0.5), (levels(10)(pairs), "auto")
        ours = [f"{milliseconds(estimate, *case):,.0f}" for case in cases]
        peer = f"{milliseconds(peer_grid, pairs):,.0f}" if n <= 100_000 else "not run"
        row(f"{n:,}", *ours, peer)


def geometric_mean(ratios: Floats, axis: int | None = None) -> Floats:
    return np.exp(np.log(ratios).mean(axis=axis))


def ratio_row(name: str, *ratios: float | Floats) -> None:
    row(name, *(f"{ratio:.2f}" for ratio in ratios))


if __name__ == "__main__":
    for part in (untied, tied, cost):
        if part.__name__ in sys.argv or not sys.argv[1:]:
            part()
