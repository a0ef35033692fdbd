import os
import re
import subprocess
import sys

import pytest

from kcopula_app.server.configuration import Configuration, read_configuration
from kcopula_core import InputError
from tests.processes import ROOT


@pytest.fixture
def read(monkeypatch):
    def read_from(variables):
        with monkeypatch.context() as patch:
            patch.setattr(os, "environ", variables)
            return read_configuration()

    return read_from


def test_the_defaults_are_loopback_and_the_stated_limits(read):
    config = read({})
    assert (config.host, config.port, config.url_prefix) == ("127.0.0.1", 8050, "/")
    limits = config.limits
    assert (limits.max_bytes, limits.max_rows) == (50_000_000, 1_000_000)
    assert (limits.max_columns, limits.max_unpacked_bytes) == (2_000, 500_000_000)


def test_variables_override_the_defaults(read):
    config = read({"KCOPULA_MAX_UPLOAD_MB": "0.5", "PORT": "9000", "KCOPULA_HOST": ""})
    assert (config.limits.max_bytes, config.port, config.host) == (500_000, 9000, "127.0.0.1")
    assert read({"PORT": "9000", "KCOPULA_PORT": "9001"}).port == 9001


@pytest.mark.parametrize("text", ["class/copula", "/class/copula", "/class//copula/"])
def test_a_prefix_may_be_written_with_any_slashes(read, text):
    assert read({"KCOPULA_URL_PREFIX": text}).url_prefix == "/class/copula/"


def test_names_and_sites_are_lists(read):
    assert (read({}).allowed_hosts, read({}).frame_ancestors) == ((), ())
    names = read({"KCOPULA_ALLOWED_HOSTS": "Stats.example.edu, *.example.org"}).allowed_hosts
    assert names == ("stats.example.edu", "*.example.org")
    sites = read({"KCOPULA_FRAME_ANCESTORS": "https://*.a.edu/ http://localhost:81"})
    assert sites.frame_ancestors == ("https://*.a.edu", "http://localhost:81")


@pytest.mark.parametrize(
    ("variable", "words"),
    [
        ("KCOPULA_ALLOWED_HOSTS", ["https://a.edu", "a.edu:80", "a*.edu", ".a.edu", "é.edu"]),
        ("KCOPULA_FRAME_ANCESTORS", ["*", "a.edu", "https://*", "https://a.edu/x", "https://a;b"]),
    ],
)
def test_a_bad_name_or_site_is_quoted(read, variable, words):
    for word in words:
        with pytest.raises(InputError, match=re.escape(f"{variable} has {word!r}. Give")):
            read({variable: word})


def test_the_manuals_upload_limit_fits_a_request_of_32_mib(read):
    manual = (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")
    megabytes = int(re.search(r"KCOPULA_MAX_UPLOAD_MB=(\d+)", manual)[1])
    fitting, larger = (read({"KCOPULA_MAX_UPLOAD_MB": str(megabytes + more)}) for more in (0, 1))
    assert fitting.max_request_bytes <= 32 * 2**20 < larger.max_request_bytes


def test_blank_and_lower_case_variables_are_ignored(read):
    blank = {"KCOPULA_HOST": " ", "KCOPULA_MAX_ROWS": "\t", "KCOPULA_REDIS_URL": " "}
    blank |= {"KCOPULA_ALLOWED_HOSTS": " ", "KCOPULA_FRAME_ANCESTORS": ""}
    assert read({**blank, "kcopula_port": "1", "port": "2", "HOST": "a"}) == read({})
    config = read({"KCOPULA_PORT": "", "PORT": " 9000 ", "KCOPULA_HOST": " 0.0.0.0 "})
    assert (config.host, config.port) == ("0.0.0.0", 9000)


@pytest.mark.parametrize(
    ("variable", "text", "message"),
    [
        ("KCOPULA_MAX_ROWS", "1.5", "is '1.5'. Give a whole number above 0."),
        ("KCOPULA_IDLE_HOURS", "nan", "is 'nan'. Give a number above 0."),
        ("KCOPULA_STORE_MB", "inf", "is 'inf'. Give a number above 0."),
        ("KCOPULA_JOB_THREADS", "0", "is '0'. Give a whole number above 0."),
        (
            "KCOPULA_URL_PREFIX",
            "http://a/b",
            "is 'http://a/b'. Give a plain path such as /copula/.",
        ),
        ("KCOPULA_URL_PREFIX", "/../", "is '/../'. Give a plain path such as /copula/."),
        ("KCOPULA_REDIS_URL", "a:6379", "is no Redis address. Write it as redis://HOST:6379/0."),
        ("KCOPULA_PORT", "-1", "is '-1'. Give a whole number above 0."),
        ("PORT", "http", "is 'http'. Give a whole number above 0."),
    ],
)
def test_a_bad_value_is_refused_by_name(read, variable, text, message):
    with pytest.raises(InputError) as refusal:
        read({variable: text})
    assert str(refusal.value) == f"{variable} {message}"


def test_the_command_refuses_a_bad_value_in_one_line():
    command = [sys.executable, "-m", "kcopula_app", "worker"]
    environment = {**os.environ, "KCOPULA_MAX_JOBS": "many"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr == "kcopula: KCOPULA_MAX_JOBS is 'many'. Give a whole number above 0.\n"


def test_the_manual_lists_every_variable():
    manual = (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `KCOPULA_(\w+)`", manual, re.MULTILINE)
    assert listed == [name.upper() for name in Configuration.model_fields]
