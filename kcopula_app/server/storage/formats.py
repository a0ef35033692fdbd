"""How a stored value becomes bytes, and which releases can read them."""

import json
import logging
import pickle
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kcopula_core import __version__

logger = logging.getLogger("kcopula")


@dataclass(frozen=True)
class Format:
    """`version` starts every name, so a value is only ever read in the format it was written in."""

    version: str
    encode: Callable[[Any], bytes]
    decode: Callable[[bytes], Any]


def _to_plain(value: tuple[Any, bytes]) -> bytes:
    description, content = value
    return json.dumps(description).encode() + b"\n" + content


def _from_plain(stored: bytes) -> tuple[Any, bytes]:
    description, _, content = stored.partition(b"\n")
    return json.loads(description), content


def _checksum(content: bytes | memoryview) -> bytes:
    return zlib.crc32(content).to_bytes(4)


def _to_pickle(value: object) -> bytes:
    content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return content + _checksum(content)


def _from_pickle(stored: bytes) -> Any:
    """None if it cannot be read, so that it counts as absent and is computed again."""
    try:
        content = memoryview(stored)[:-4]
        # Damage inside an array would unpickle without complaint, as wrong numbers.
        if _checksum(content) != stored[-4:]:
            raise pickle.UnpicklingError
        return pickle.loads(content)
    except MemoryError:
        raise
    except Exception as error:
        logger.warning(
            "A stored result cannot be read (%s), and counts as absent.", type(error).__name__
        )
        return None


# Jobs and their results. Each release has its own, since its classes and numbers may differ.
PICKLED = Format(__version__, _to_pickle, _from_pickle)

# What users uploaded, which every later release must open: a line of JSON, then raw bytes.
# It cannot be computed again, so a value that cannot be read raises.
PLAIN = Format("plain-1", _to_plain, _from_plain)
