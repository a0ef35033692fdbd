"""A grid of heights as triangles.

Plotly's own `surface` trace first interpolates any grid to hundreds of points a side. Without a
graphics card, a mesh of the grid's own points is drawn several times as fast.
"""

import base64

import numpy as np

from kcopula_app.ui.charts.panels import Trace
from kcopula_app.ui.charts.template import typed
from kcopula_core.types import Floats, Integers

# Plotly takes very small triangles to have no slope, and so leaves them unshaded.
_LIGHTING = {
    "ambient": 0.74,
    "diffuse": 0.28,
    "specular": 0,
    "fresnel": 0,
    "vertexnormalsepsilon": 0,
    "facenormalsepsilon": 0,
}


def mesh(
    levels: Floats, heights: Floats, colours: Floats, tau: float, notes: Floats | None = None
) -> Trace:
    """The grids' first index is x. `notes` are what a hover template reads as `customdata`.

    Each cell is cut along the diagonal that the sign of `tau` gives, or a ridge would look sawn.
    """
    x, y = np.meshgrid(levels, levels, indexing="ij")
    points = {"x": x, "y": y, "z": heights, "intensity": colours, "customdata": notes}
    index = np.arange(x.size).reshape(x.shape)
    if tau < 0:
        index = np.rot90(index)
    low, right, high, left = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    corners = {"i": (low, low), "j": (right, high), "k": (high, left)}
    return {
        "type": "mesh3d",
        **{name: typed(grid.ravel()) for name, grid in points.items() if grid is not None},
        **{name: _indices(np.ravel(halves)) for name, halves in corners.items()},
        "lighting": _LIGHTING,
    }


def _indices(values: Integers) -> dict[str, str]:
    """As Plotly's 16-bit typed array, which is enough for 256 points a side."""
    return {"dtype": "u2", "bdata": base64.b64encode(values.astype("<u2").tobytes()).decode()}
