"""The settings that name a copula's shape: its family, its flip and its parameters beyond theta."""

from typing import Any

from kcopula_app.settings.declarations import Choice, Number, Setting, Settings
from kcopula_core.analysis import Options
from kcopula_core.families import FAMILIES
from kcopula_core.families.parameter import Parameter

_FLIPS = {"none": "None", "x": "x", "y": "y", "both": "Both"}
_LARGEST_VALUE = 1000  # of a parameter that has no bound
_AUTO = "auto"


def family_settings(prefix: str, default: str, fitted: bool = False) -> tuple[Setting, ...]:
    """A fitted copula is shared between the pages, and its parameters may be set to "fit"."""
    family = f"{prefix}family"
    labels = {key: entry.label for key, entry in FAMILIES.items()}
    flippable = [key for key, entry in FAMILIES.items() if entry.offers_flips]
    numbers = (
        Number(
            prefix + name,
            parameter.label,
            max(parameter.bounds[0], -_LARGEST_VALUE),
            min(parameter.bounds[1], _LARGEST_VALUE),
            shown_if={family: [key for key in FAMILIES if parameter in _declared(key)]},
            **_default_and_words(parameter, fitted),
            shared=fitted,
        )
        for parameter, name in _setting_names().items()
    )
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
        *numbers,
    )


def shape_names(prefix: str = "") -> tuple[str, ...]:
    """The names of `family_settings`."""
    return tuple(prefix + name for name in ("family", "flip", *_setting_names().values()))


def chosen_parameters(settings: Settings, prefix: str = "") -> dict[str, float | str]:
    """The library's keywords for the chosen family's parameters beyond theta."""
    names, family = _setting_names(), settings[f"{prefix}family"]
    chosen = {each.name: settings[prefix + names[each]] for each in _declared(family)}
    return {name: value for name, value in chosen.items() if value != _AUTO}


def settings_for(options: Options) -> Settings:
    """The settings that choose these options' family, flip and parameters."""
    given, names = dict(options.parameters), _setting_names()
    parameters = {
        names[each]: given.get(each.name, each.default_in(options.fit))
        for each in _declared(options.family)
    }
    return {"family": options.family, "flip": options.flip or "none", **parameters}


def shape_arguments(settings: Settings, prefix: str = "") -> dict[str, Any]:
    """The library's keywords for the chosen flip and parameters."""
    return {"flip": flip_of(settings[f"{prefix}flip"]), **chosen_parameters(settings, prefix)}


def copula_arguments(settings: Settings, prefix: str = "") -> dict[str, Any]:
    """The library's keywords for a simulated copula, whose settings include a tau."""
    family = settings[f"{prefix}family"]
    tau = settings[f"{prefix}tau"] if FAMILIES[family].n_parameters else 0.0
    return {"family": family, "tau": tau, **shape_arguments(settings, prefix)}


def flip_of(choice: str) -> str | None:
    """The library's argument for a choice of flip."""
    return None if choice == "none" else choice


def _default_and_words(parameter: Parameter, fitted: bool) -> dict[str, Any]:
    if fitted:
        hint = "A number, or “fit” to estimate it."
        return {"default": parameter.when_fitting, "words": ("fit",), "hint": hint}
    if parameter.is_held:
        return {"default": parameter.usual}
    # No one number reaches every tau, so a fixed default would fail on a change of family.
    hint = f"A number, or “{_AUTO}” for {parameter.usual:g} or a value that can reach the tau."
    return {"default": _AUTO, "words": (_AUTO,), "hint": hint}


def _declared(family: str) -> tuple[Parameter, ...]:
    return FAMILIES[family].other_parameters


def _setting_names() -> dict[Parameter, str]:
    """Each parameter's setting has its name, such as `delta`. Equal declarations share one.

    A later family whose delta has other bounds gets a setting of its own, such as `bb7_delta`.
    """
    names: dict[Parameter, str] = {}
    for key in FAMILIES:
        for each in _declared(key):
            is_taken = each.name in names.values()
            names.setdefault(each, f"{key}_{each.name}" if is_taken else each.name)
    return names
