"""Files that the user takes away. assets/ui/downloads.js shows that one is on its way."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from dash import Output, callback, dcc, html, no_update, set_props
from dash.development.base_component import Component

from kcopula_app.server.jobs import checkpoint
from kcopula_app.server.users import new_id
from kcopula_app.ui.components.controls import attributes
from kcopula_core.kernel.grid import GRID
from kcopula_core.tables import write_csv
from kcopula_core.types import Floats

_LONGEST_STEM = 80
_ROWS_AT_A_TIME = 100_000

Write = Callable[..., dict[str, Any]]


def file_name(text: str, suffix: str) -> str:
    """A name that is safe on every system, whatever the text holds."""
    stem = re.sub(r"\W+", "-", text).strip("-")[:_LONGEST_STEM]
    return f"{stem or 'kcopula'}.{suffix}"


def send_csv(frame: pd.DataFrame, stem: str) -> dict[str, Any]:
    """The data of a `dcc.Download` that saves the frame."""
    parts = [header := write_csv(frame.head(0))]
    for start in range(0, len(frame), _ROWS_AT_A_TIME):
        checkpoint()
        parts.append(write_csv(frame.iloc[start : start + _ROWS_AT_A_TIME]).removeprefix(header))
    return dcc.send_string("".join(parts), file_name(stem, "csv"), type="text/csv")


def export_button(label: str, id: str) -> Component:
    """A button that shows it is working until the `export_callback` with its id has ended."""
    return html.Button(label, id=id, className="button", **attributes(data_action="export"))


def export_callback(sign_id: str, file_id: str, **inputs: Any) -> Callable[[Write], Write]:
    """Decorates a function that turns these inputs and states into a `dcc.Download`'s data.

    The element `sign_id` is an output, so Dash marks it as loading for as long as the request
    lasts. Dash's `running=` would stay on for ever after a request that gets no answer.
    """

    def register(write: Write) -> Write:
        @callback(
            output=[Output(file_id, "data"), Output(sign_id, "data-exported")],
            inputs=inputs,
            prevent_initial_call=True,
        )
        def answer(**values: Any) -> list[Any]:
            file = write(**values)
            # Tells the browser of success. As an output, it would come after the loading mark ends.
            set_props(sign_id, {"data-exported": new_id()})
            return [file, no_update]

        return write

    return register


def grid_frame(
    grids: Mapping[str, Floats], levels: Floats = GRID, axes: tuple[str, str] = ("u", "v")
) -> pd.DataFrame:
    """Grids whose first index is the first of the `axes`, as one row a point, one column a grid."""
    points = dict(zip(axes, np.meshgrid(levels, levels, indexing="ij"), strict=True))
    return pd.DataFrame({name: grid.ravel() for name, grid in {**points, **grids}.items()})
