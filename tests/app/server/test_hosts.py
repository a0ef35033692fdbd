import pytest

from app import server
from kcopula_app.server import hosts

FOREIGN = "rebound.example:8050"


def answer(host, listening="127.0.0.1", protocol="HTTP/1.1", path="/healthz", **headers):
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    environ = {"SERVER_NAME": listening, "SERVER_PROTOCOL": protocol, "HTTP_HOST": host}
    return server.test_client().get(path, headers=headers, environ_overrides=environ)


@pytest.fixture
def allow(monkeypatch):
    def set_names(*names):
        changed = hosts.config.model_copy(update={"allowed_hosts": names})
        monkeypatch.setattr(hosts, "config", changed)

    return set_names


@pytest.mark.parametrize("path", ["/", "/healthz", "/_dash-layout", "/assets/icon.svg"])
@pytest.mark.parametrize("listening", ["127.0.0.1", "127.0.1.1", "::1"])
def test_loopback_refuses_a_foreign_name_and_says_how_to_allow_it(listening, path):
    refusal = answer(FOREIGN, listening, path=path)
    assert (refusal.status_code, refusal.mimetype) == (400, "text/plain")
    assert "'rebound.example'" in refusal.text
    assert "KCOPULA_ALLOWED_HOSTS" in refusal.text
    assert "Set-Cookie" not in refusal.headers


@pytest.mark.parametrize("host", ["localhost.example", "127.0.0.1.example:80", "notlocalhost", ""])
def test_a_name_that_only_looks_local_is_refused(host):
    assert answer(host).status_code == 400


@pytest.mark.parametrize(
    "host", ["127.0.0.1:8050", "[::1]:8050", "[::1]", "LocalHost.:1", "a.localhost", "192.0.2.7"]
)
def test_local_names_and_plain_addresses_are_answered(host):
    assert answer(host).status_code == 200


def test_the_name_given_to_listen_on_is_answered(monkeypatch):
    monkeypatch.setitem(server.config, hosts.LISTENING_NAME, "Laptop")
    assert answer("laptop:8050", "127.0.1.1").status_code == 200


@pytest.mark.parametrize("listening", ["0.0.0.0", "::", "192.0.2.7"])
def test_a_server_on_the_network_answers_any_name(listening):
    assert answer(FOREIGN, listening).status_code == 200


def test_a_proxy_is_believed_only_on_signs_that_no_script_can_give():
    for sign in ({"protocol": "HTTP/1.0"}, {"Via": "1.1 proxy"}, {"Sec_Fetch_Site": "none"}):
        assert answer(FOREIGN, **sign).status_code == 200
    claims = {"X_Forwarded_Host": "localhost", "X_Forwarded_Proto": "https", "Forwarded": "for=a"}
    assert answer(FOREIGN, X_Forwarded_For="192.0.2.7", **claims).status_code == 400


@pytest.mark.parametrize("listening", ["127.0.0.1", "0.0.0.0"])
def test_a_list_of_names_holds_on_any_address_and_behind_any_proxy(allow, listening):
    allow("stats.example.edu", "*.class.example")
    for host in ("stats.example.edu:443", "a.class.example", "localhost", "127.0.0.1:8050"):
        assert answer(host, listening).status_code == 200
    for host in (FOREIGN, "a.stats.example.edu", "subclass.example"):
        assert answer(host, listening, Via="1.1 proxy").status_code == 400
    allow("*")
    assert answer(FOREIGN, listening).status_code == 200
