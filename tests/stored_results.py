"""Spoiling what a store holds in the pickled format, as a bad disk or a moved class would."""

import diskcache

from kcopula_core import __version__


def garbage(_stored):
    return b"\x80\x05damaged"


def spoil(data_dir, damage=garbage, only="", areas=("data", "grids")):
    """Damages the pickled values whose keys hold `only`, of which there must be some."""
    spoiled = 0
    for area in areas:
        with diskcache.Cache(f"{data_dir}/store/{area}") as cache:
            for key in [key for key in cache if f":{__version__}:" in key and only in key]:
                stored, tag = cache.get(key, tag=True)
                if stored is not None:
                    spoiled += cache.set(key, damage(stored), 600, tag=tag)
    assert spoiled
