"""How a figure differs in a saved image and in print. assets/ui/paper.js draws it so."""

from collections.abc import Mapping
from typing import Any


def on_paper(
    changes: Mapping[str, Any] | None = None,
    *,
    columns: int = 1,
    height: int | None = None,
    note: str = "",
) -> dict[str, Any]:
    """A layout's `meta`. Most figures need none.

    `changes` are new values in the layout, by paths such as "xaxis.title.text". `columns` are a
    journal's, 1 or 2. `height` is that of the axes, at 120 pixels an inch, unless they are square.
    `note` is plain text, which stands under the title.
    """
    given = {"changes": dict(changes or {}), "columns": columns, "height": height, "note": note}
    return {"paper": {name: value for name, value in given.items() if value}}


def full_titles(**titles: str) -> dict[str, str]:
    """The changes that give these axes their titles, which on paper may take several lines."""
    return {f"{axis}.title.text": title for axis, title in titles.items()}
