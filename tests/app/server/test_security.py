import base64
import gzip
import hashlib
import json
import logging
import re

import pytest

from app import app, server
from kcopula_app.server.configuration import config
from kcopula_app.server.folders import ASSETS

CALLBACKS = "/_dash-update-component"


@pytest.fixture
def client():
    return server.test_client()


def test_the_policy_allows_no_other_host_and_only_our_inline_scripts(client):
    response = client.get("/")
    policy = dict(d.split(" ", 1) for d in response.headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'"
    for source in " ".join(policy.values()).split():
        assert source.startswith("'") or source in ("data:", "blob:")
    assert "unsafe-inline" not in policy["script-src"]
    scripts = re.findall(r"<script(?![^>]*(?:src=|json))[^>]*>(.*?)</script>", response.text, re.S)
    assert scripts
    for script in scripts:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        assert digest in policy["script-src"]


def test_the_page_has_protective_headers_and_no_debugging(client):
    headers = client.get("/").headers
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["Cache-Control"] == "no-store"
    assert headers["X-Frame-Options"] == "SAMEORIGIN"
    assert headers["Content-Security-Policy"].endswith("frame-ancestors 'self'")
    assert not server.debug
    assert not app._dev_tools.ui


def test_a_browser_gets_one_cookie_that_scripts_cannot_read(client):
    cookie = client.get("/").headers["Set-Cookie"]
    assert re.match("kcopula=[0-9a-f]{32};", cookie)
    assert "HttpOnly" in cookie
    assert "SameSite=Lax" in cookie
    assert "Set-Cookie" not in client.get("/").headers


def test_the_cookie_is_secure_behind_https(client):
    assert "Secure" in client.get("/", headers={"X-Forwarded-Proto": "https"}).headers["Set-Cookie"]


def test_a_malformed_cookie_is_replaced(client):
    client.set_cookie("kcopula", "everyone")
    assert "Set-Cookie" in client.get("/").headers


def test_files_that_a_proxy_may_keep_set_no_cookie(client):
    scripts = re.findall(r'<script src="([^"]+)"', server.test_client().get("/").text)
    for path in (scripts[0], "/assets/ui/job_panel.js"):
        with client.get(path) as response:
            assert response.status_code == 200
            assert "Set-Cookie" not in response.headers


def test_every_style_sheet_is_linked_once_and_the_shared_ones_first(client):
    links = re.findall(r'stylesheet" href="/assets/([^"?]+)', client.get("/").text)
    assert sorted(links) == sorted(p.relative_to(ASSETS).as_posix() for p in ASSETS.rglob("*.css"))
    parts = [link.split("/")[0] for link in links]
    assert parts == ["ui"] * parts.count("ui") + ["features"] * parts.count("features")


def test_oversized_and_compressed_bodies_are_refused(client):
    claimed = {"CONTENT_LENGTH": str(config.max_request_bytes + 1)}
    assert client.post(CALLBACKS, json={}, environ_overrides=claimed).status_code == 413
    packed = gzip.compress(json.dumps({}).encode())
    assert (
        client.post(CALLBACKS, data=packed, headers={"Content-Encoding": "gzip"}).status_code == 415
    )


def test_a_malformed_callback_shows_no_traceback_and_logs_no_value(client, caplog):
    with caplog.at_level(logging.DEBUG):
        response = client.post(CALLBACKS, json={"output": "private-42.5"})
    assert response.status_code == 500
    assert list(response.json) == ["error"]
    assert "42.5" not in response.text + caplog.text


@pytest.mark.parametrize("path", [CALLBACKS, "/_ladder"])
def test_what_another_sites_form_can_post_is_refused(client, path):
    assert client.post(path, data="{}", content_type="text/plain").status_code == 415


@pytest.mark.parametrize("route", ["/healthz", "/health"])
def test_health_counts_the_embedded_worker(client, route):
    answer = client.get(route).json
    assert (answer["status"], answer["store"], answer["workers"]) == ("ok", "disk", 1)
