import gzip
import mimetypes
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import PurePath

import pytest

from app import app, server
from kcopula_app.server import static_files
from kcopula_app.server.folders import ASSETS

GZIP = {"Accept-Encoding": "gzip, br"}
PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"
OUR_SCRIPT = "/assets/ui/shell.js"


@pytest.fixture
def client():
    return server.test_client()


@pytest.fixture
def linked(client):
    return re.findall(r'(?:src|href)="(/[^"]+)"', client.get("/").text)


def test_types_do_not_come_from_the_system(client, linked, monkeypatch):
    mimetypes.guess_type("a.js")  # the system's table is read on first use
    wanted = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    for suffix in wanted:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    for address in [*linked, PLOTLY]:
        assert client.get(address).mimetype == wanted[PurePath(address.split("?")[0]).suffix]


def test_every_kind_of_file_has_a_type(linked):
    ours = [path for path in ASSETS.rglob("*.*") if not path.name.startswith(".")]
    libraries = [PurePath(path) for paths in app.registered_paths.values() for path in paths]
    assert libraries
    assert {path.suffix for path in [*ours, *libraries]} <= set(static_files.TYPES)


@pytest.mark.parametrize("path", [PLOTLY, OUR_SCRIPT, "/_dash-dependencies"])
def test_only_a_browser_that_takes_gzip_gets_it(client, linked, path):
    packed = client.get(path, headers=GZIP)
    assert packed.content_encoding == "gzip"
    for headers in ({}, {"Accept-Encoding": "br, gzip;q=0"}):
        plain = client.get(path, headers=headers)
        assert plain.content_encoding is None
        assert gzip.decompress(packed.data) == plain.data
        assert "Accept-Encoding" in packed.vary
        assert "Accept-Encoding" in plain.vary
    assert packed.content_length == len(packed.data) < len(plain.data) / 2


@pytest.mark.parametrize("path", [PLOTLY, OUR_SCRIPT])
def test_a_copy_that_the_browser_has_is_not_sent_again(client, linked, path):
    first = client.get(path, headers=GZIP)
    again = client.get(path, headers={**GZIP, "If-None-Match": first.headers["ETag"]})
    assert (again.status_code, again.data) == (304, b"")
    assert client.get(path, headers={**GZIP, "If-None-Match": '"older"'}).data == first.data


def test_only_an_address_that_changes_with_its_file_is_kept_unasked(client, linked):
    assert all(client.get(address).cache_control.max_age >= 86_400 for address in linked)
    assert client.get(PLOTLY).cache_control.no_cache


def test_a_class_that_arrives_together_has_each_file_compressed_once(linked, monkeypatch):
    sizes, compress = [], gzip.compress

    def counted(content, **options):
        sizes.append(len(content))
        return compress(content, **options)

    def fetch(path):
        return server.test_client().get(path, headers=GZIP).status_code

    monkeypatch.setattr(gzip, "compress", counted)
    static_files._with_compressed_copy.cache_clear()
    unseen = PLOTLY.replace("plotly.min", "plotly.v0m0.min")
    with ThreadPoolExecutor(8) as students:
        assert set(students.map(fetch, [unseen, OUR_SCRIPT] * 8)) == {200}
    assert len(sizes) == 2


@pytest.mark.parametrize("path", ["/assets/none.js", "/assets/../app.py"])
def test_no_other_file_is_served(client, path):
    assert client.get(path).status_code == 404
