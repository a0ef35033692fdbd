"""How a deployment is configured. The field `x` is read from the variable `KCOPULA_X`."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from importlib.util import find_spec
from typing import Any

from kcopula_core import InputError
from kcopula_core.tables import Limits

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Configuration:
    host: str = "127.0.0.1"
    port: int = 8050
    url_prefix: str = "/"

    data_dir: str = ""  # the user's cache folder, if empty
    precompiled_dir: str = ""
    redis_url: str = ""
    idle_hours: float = 24
    store_mb: float = 2_000
    cache_mb: float = 500
    memory_mb: float = 500

    max_upload_mb: float = Limits.max_bytes / MEGABYTE
    max_rows: int = Limits.max_rows
    max_columns: int = Limits.max_columns
    max_unpacked_mb: float = Limits.max_unpacked_bytes / MEGABYTE

    job_threads: int = min(os.cpu_count() or 1, 4)
    max_jobs: int = 150
    max_jobs_per_user: int = 6
    max_job_seconds: float = 1_800

    @property
    def limits(self) -> Limits:
        return Limits(
            max_bytes=round(self.max_upload_mb * MEGABYTE),
            max_rows=self.max_rows,
            max_columns=self.max_columns,
            max_unpacked_bytes=round(self.max_unpacked_mb * MEGABYTE),
        )

    @property
    def max_request_bytes(self) -> int:
        """Room for one file of the greatest size, to which base64 adds a third."""
        return self.limits.max_bytes * 4 // 3 + MEGABYTE


def read_configuration(environment: Mapping[str, str]) -> Configuration:
    values: dict[str, Any] = {}
    for field in fields(Configuration):
        variable = f"KCOPULA_{field.name.upper()}"
        if field.name == "port" and not environment.get(variable):
            variable = "PORT"  # what container hosts set
        if text := environment.get(variable, "").strip():
            values[field.name] = text if field.type is str else _number(variable, text, field.type)
    values["url_prefix"] = _url_prefix(values.get("url_prefix", ""))
    if "redis_url" in values:
        _check_cluster(values["redis_url"])
    return Configuration(**values)


def _check_cluster(url: str) -> None:
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise InputError("KCOPULA_REDIS_URL is no Redis address. Write it as redis://HOST:6379/0.")
    if not (find_spec("celery") and find_spec("redis")):
        raise InputError(
            "KCOPULA_REDIS_URL needs Celery and its Redis client. "
            'In the project\'s folder, run: pip install ".[cluster]"'
        )


def _number(variable: str, text: str, kind: Any) -> float:
    try:
        value = kind(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        wanted = "whole number" if kind is int else "number"
        raise InputError(f"{variable} is {text!r}. Give a {wanted} above 0.")
    return value


def _url_prefix(text: str) -> str:
    parts = [part for part in text.split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise InputError(f"KCOPULA_URL_PREFIX is {text!r}. Give a plain path such as /copula/.")
    return "/".join(["", *parts, ""])


config = read_configuration(os.environ)
