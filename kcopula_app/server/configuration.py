"""How a deployment is configured. The field `x` is read from the variable `KCOPULA_X`."""

import os
import re
from importlib.util import find_spec
from typing import Annotated

import pydantic
from pydantic import Field, PositiveFloat, PositiveInt, ValidationError, field_validator
from pydantic_core import PydanticUseDefault
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from kcopula_core import InputError
from kcopula_core.tables import Limits

MEGABYTE = 1_000_000
_PORT_VARIABLES = pydantic.AliasChoices("KCOPULA_PORT", "PORT")  # container hosts set the second

Words = Annotated[tuple[str, ...], NoDecode]  # with commas or spaces between them
_NAME = r"(\*\.)?[a-z0-9_-]+(\.[a-z0-9_-]+)*"


class Configuration(BaseSettings):
    model_config = SettingsConfigDict(
        alias_generator=lambda name: f"KCOPULA_{name.upper()}",
        case_sensitive=True,
        env_ignore_empty=True,
        allow_inf_nan=False,
        validate_default=False,
        frozen=True,
    )

    host: str = "127.0.0.1"
    port: PositiveInt = Field(default=8050, validation_alias=_PORT_VARIABLES)
    url_prefix: str = "/"
    allowed_hosts: Words = ()
    frame_ancestors: Words = ()

    data_dir: str = ""  # the user's cache folder, if empty
    precompiled_dir: str = ""
    redis_url: str = ""
    idle_hours: PositiveFloat = 24
    store_mb: PositiveFloat = 2_000
    cache_mb: PositiveFloat = 500
    memory_mb: PositiveFloat = 500

    max_upload_mb: PositiveFloat = Limits.max_bytes / MEGABYTE
    max_rows: PositiveInt = Limits.max_rows
    max_columns: PositiveInt = Limits.max_columns
    max_unpacked_mb: PositiveFloat = Limits.max_unpacked_bytes / MEGABYTE

    job_threads: PositiveInt = min(os.cpu_count() or 1, 4)
    max_jobs: PositiveInt = 1_000
    max_jobs_per_user: PositiveInt = 6
    max_job_seconds: PositiveFloat = 1_800
    job_memory_mb: PositiveFloat = 1_100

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

    @field_validator("allowed_hosts", "frame_ancestors", mode="before")
    @classmethod
    def _as_words(cls, text: str) -> list[str]:
        return text.lower().replace(",", " ").split()

    @field_validator("*", mode="before")
    @classmethod
    def _unless_blank(cls, text: str) -> str:
        if not text.strip():
            raise PydanticUseDefault
        return text.strip()

    @field_validator("url_prefix")
    @classmethod
    def _between_slashes(cls, text: str) -> str:
        parts = [part for part in text.split("/") if part]
        if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
            raise ValueError(f"is {text!r}. Give a plain path such as /copula/.")
        return "/".join(["", *parts, ""])

    @field_validator("allowed_hosts")
    @classmethod
    def _host_names(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if not re.fullmatch(rf"\*|{_NAME}", name):
                example = "stats.example.edu or *.example.edu"
                raise ValueError(f"has {name!r}. Give names with no port, such as {example}.")
        return names

    @field_validator("frame_ancestors")
    @classmethod
    def _sites(cls, sites: tuple[str, ...]) -> tuple[str, ...]:
        """They go into the content security policy, so nothing else may pass."""
        for site in sites:
            if not re.fullmatch(rf"https?://{_NAME}(:[0-9]{{1,5}})?/?", site):
                example = "https://courses.example.edu"
                raise ValueError(f"has {site!r}. Give sites with no path, such as {example}.")
        return tuple(site.removesuffix("/") for site in sites)

    @field_validator("redis_url")
    @classmethod
    def _usable(cls, url: str) -> str:
        """The messages leave the address out, because it may hold a password."""
        if not url.startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("is no Redis address. Write it as redis://HOST:6379/0.")
        if not (find_spec("celery") and find_spec("redis")):
            install = 'In the project\'s folder, run: pip install ".[cluster]"'
            raise ValueError(f"needs Celery and its Redis client. {install}")
        return url


def read_configuration() -> Configuration:
    """The configuration in the environment. A bad value raises an `InputError` that names it."""
    try:
        return Configuration()
    except ValidationError as error:
        fault = error.errors()[0]
    name = str(fault["loc"][0])  # the field's first variable, even if its value came from PORT
    variable = name if os.environ.get(name) else "PORT"
    if fault["type"] == "value_error":
        raise InputError(f"{variable} {fault['ctx']['error']}")
    field = Configuration.model_fields[name.removeprefix("KCOPULA_").lower()]
    wanted = "whole number" if field.annotation is int else "number"
    raise InputError(f"{variable} is {os.environ[variable].strip()!r}. Give a {wanted} above 0.")


config = read_configuration()
