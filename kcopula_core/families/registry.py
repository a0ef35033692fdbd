"""The families on offer. Each key names a module of this package that defines `FAMILY`.

A hyphen in a key is an underscore in its module's name.
"""

from importlib import import_module

import numpy as np

from kcopula_core.families.family import Family, NonExchangeableFamily
from kcopula_core.families.level import Level
from kcopula_core.families.parameter import Parameter

_KEYS = (
    "clayton",
    "gumbel",
    "frank",
    "normal",
    "student",
    "plackett",
    "joe",
    "amh",
    "fgm",
    "independence",
    "bb1",
    "bb7",
    "tawn-x",
    "tawn-y",
)


@np.errstate(all="ignore")
def load_family(key: str) -> Family:
    """Refuses a family whose defaults would be wrong, because they swap u and v."""
    family: Family = import_module(f"{__package__}.{key.replace('-', '_')}").FAMILY
    thetas = np.clip(family.independent_theta + np.array([-0.6, 0.6, 1.6]), *family.theta_range)
    vector = thetas, *(np.array(float(each.usual)) for each in family.other_parameters)
    u, v = Level.of(0.2), Level.of(0.7)
    gaps = np.abs(family.cdf(u, v, *vector) - family.cdf(v, u, *vector))
    if (gaps > 1e-6).any() and not isinstance(family, NonExchangeableFamily):
        raise TypeError(f"C(u, v) is not C(v, u) in {key}. Derive it from NonExchangeableFamily.")
    return family


FAMILIES = {key: load_family(key) for key in _KEYS}


def known_parameters() -> dict[str, Parameter]:
    """Every family's parameters beyond theta, by name.

    Families that share a name, as BB1 and BB7 do, may bound it differently. Only a family's own
    declaration can check a value.
    """
    return {one.name: one for family in FAMILIES.values() for one in family.other_parameters}
