import re
from dataclasses import fields

import pytest

from kcopula_app.server.configuration import Configuration, read_configuration
from kcopula_core import InputError
from tests.processes import ROOT


def test_the_defaults_are_loopback_and_the_stated_limits():
    settings = read_configuration({})
    assert (settings.host, settings.port, settings.url_prefix) == ("127.0.0.1", 8050, "/")
    limits = settings.limits
    assert (limits.max_bytes, limits.max_rows) == (50_000_000, 1_000_000)
    assert (limits.max_columns, limits.max_unpacked_bytes) == (2_000, 500_000_000)


def test_variables_override_the_defaults():
    settings = read_configuration(
        {"KCOPULA_MAX_UPLOAD_MB": "0.5", "PORT": "9000", "KCOPULA_HOST": ""}
    )
    assert (settings.limits.max_bytes, settings.port, settings.host) == (500_000, 9000, "127.0.0.1")
    assert read_configuration({"PORT": "9000", "KCOPULA_PORT": "9001"}).port == 9001


@pytest.mark.parametrize("text", ["class/copula", "/class/copula", "/class//copula/"])
def test_a_prefix_may_be_written_with_any_slashes(text):
    assert read_configuration({"KCOPULA_URL_PREFIX": text}).url_prefix == "/class/copula/"


@pytest.mark.parametrize(
    ("variable", "text"),
    [
        ("KCOPULA_MAX_ROWS", "1.5"),
        ("KCOPULA_IDLE_HOURS", "nan"),
        ("KCOPULA_JOB_THREADS", "0"),
        ("KCOPULA_URL_PREFIX", "https://example.org/copula"),
        ("KCOPULA_URL_PREFIX", "/../"),
        ("KCOPULA_REDIS_URL", "localhost:6379"),
        ("PORT", "http"),
    ],
)
def test_a_bad_value_is_refused_by_name(variable, text):
    with pytest.raises(InputError, match=variable):
        read_configuration({variable: text})


def test_the_manual_lists_every_setting():
    manual = (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `KCOPULA_(\w+)`", manual, re.MULTILINE)
    assert listed == [field.name.upper() for field in fields(Configuration)]
