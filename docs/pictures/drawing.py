"""What the pictures share: the dashboard's colours, a row of panels, and small files."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from PIL import Image
from scipy.stats import norm

from kcopula_app.ui.charts import template
from kcopula_core.types import Floats

FOLDER = Path(__file__).parent.parent / "images" / "methods"
WIDTH = 7.6  # inches
INK, GREY = template.INK, template.MUTED
BLUE, ORANGE, GREEN, PINK = template.PALETTE[:4]
PALE = "#a9cde4"
GAPS = LinearSegmentedColormap.from_list("gaps", template.DIVERGING)
DENSITY = LinearSegmentedColormap.from_list("density", template.SEQUENTIAL)
NORMAL_SCORE = "Normal score of x", "Normal score of y"

PICTURES: dict[str, Callable[[], Figure]] = {}

mpl.rcParams.update(
    {
        "font.size": 9.5,
        "axes.titlesize": 10,
        "axes.edgecolor": template.FRAME,
        "axes.prop_cycle": mpl.cycler(color=template.PALETTE),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "legend.fontsize": 9,
        "xtick.color": GREY,
        "ytick.color": GREY,
    }
)


def picture(draw: Callable[[], Figure]) -> Callable[[], Figure]:
    PICTURES[draw.__name__.replace("_", "-")] = draw
    return draw


def panels(columns: int, height: float, rows: int = 1, **options: Any) -> tuple[Figure, list[Axes]]:
    figure = Figure((WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def square(axes: Axes, title: str, labels: tuple[str, str] = ("u", "v")) -> None:
    axes.set(title=title, xlabel=labels[0], ylabel=labels[1], box_aspect=1)
    axes.spines[:].set_visible(True)


def dots(axes: Axes, pairs: Floats, colour: str = GREY, size: float = 9, **options: Any) -> None:
    axes.scatter(*pairs.T, s=size, color=colour, linewidths=0, **options)


def normal_contours(axes: Axes, copula: Any) -> None:
    """The density that the copula gives to two standard normal variables."""
    z = np.linspace(-3, 3, 121)
    heights = copula.pdf(norm.cdf(z), norm.cdf(z)[:, None]) * np.outer(norm.pdf(z), norm.pdf(z))
    steps = [0.002, 0.01, 0.03, 0.07, 0.13, 0.2, 1]
    axes.contourf(z, z, heights, steps, colors=DENSITY(np.linspace(0.12, 0.9, len(steps) - 1)))


def plain_log_ticks(*scales: Axis) -> None:
    for scale in scales:
        scale.set_major_formatter("{x:,g}")


def levels_of(pairs: Floats) -> Floats:
    """The pseudo-observations of untied pairs."""
    return (np.argsort(np.argsort(pairs, axis=0), axis=0) + 1) / (len(pairs) + 1)


def save(figure: Figure, name: str) -> Path:
    figure.savefig(drawn := io.BytesIO(), dpi=170)
    return save_small(drawn.getvalue(), FOLDER / f"{name}.png")


def save_small(png: bytes, path: Path) -> Path:
    """With a palette, a chart takes a third of the room."""
    path.parent.mkdir(exist_ok=True)
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)
    return path
