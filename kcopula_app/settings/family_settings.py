"""The three settings that name a copula's shape: its family, flip and degrees of freedom."""

from kcopula_app.settings.declarations import Choice, Number, Setting
from kcopula_core.families import FAMILIES

_FLIPS = {"none": "None", "x": "x", "y": "y", "both": "Both"}
_MOST_DEGREES_OF_FREEDOM = 1000


def family_settings(prefix: str, default: str, fitted: bool = False) -> tuple[Setting, ...]:
    """A fitted copula is shared between the pages, and its degrees of freedom may be fitted."""
    family = f"{prefix}family"
    labels = {key: entry.label for key, entry in FAMILIES.items()}
    flippable = [key for key, entry in FAMILIES.items() if entry.offers_flips]
    with_df = [key for key, entry in FAMILIES.items() if entry.has_df]
    return (
        Choice(family, "Family", labels, default, help="families", shared=fitted),
        Choice(
            f"{prefix}flip",
            "Flip",
            _FLIPS,
            "none",
            buttons=True,
            help="families",
            shared=fitted,
            shown_if={family: flippable},
            comes_with=family if fitted else None,
        ),
        Number(
            f"{prefix}df",
            "Degrees of freedom",
            1,
            _MOST_DEGREES_OF_FREEDOM,
            4,
            words=("fit",) if fitted else (),
            hint="A number, or “fit” to estimate it." if fitted else None,
            shared=fitted,
            shown_if={family: with_df},
        ),
    )


def flip_of(choice: str) -> str | None:
    """The library's argument for a choice of flip."""
    return None if choice == "none" else choice
