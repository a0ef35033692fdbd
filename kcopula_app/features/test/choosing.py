"""A row of the ranking as the fit on every page."""

from collections.abc import Mapping
from typing import Any

from kcopula_app.settings.declarations import Settings
from kcopula_core.families import FAMILIES


def fit_settings(row: Mapping[str, Any], student_df: object) -> Settings:
    """The settings that make the row the fit. `student_df` is that of the ranking."""
    df = {"df": student_df} if FAMILIES[row["family"]].has_df else {}
    return {"family": row["family"], "flip": row["flip"] or "none", **df}
