"""Celery's settings for the Redis server that holds the store."""

from typing import Any
from urllib.parse import quote

from redis.connection import SSLConnection, parse_url

from kcopula_app.server.storage.redis import TIMEOUT_SECONDS
from kcopula_app.server.storage.user_store import versioned

PREFIX = f"kcopula:celery:{versioned('')}"
UNACKED_INDEX = "unacked_index"  # kombu's record of when each unfinished task was handed out
VISIBILITY_SECONDS = 15

_TRANSPORT = {
    "global_keyprefix": PREFIX,
    "priority_steps": list(range(10)),
    # A task that has not been acknowledged or renewed for this long is handed out again.
    "visibility_timeout": VISIBILITY_SECONDS,
    "unacked_index_key": UNACKED_INDEX,
    "unacked_restore_interval": 2,
    "unacked_restore_throttle": 1,
    "unacked_mutex_expire": VISIBILITY_SECONDS,  # its holder may be the one that is killed
    # Together they notice a connection that was dropped without a word.
    "health_check_interval": 5,
    "socket_timeout": TIMEOUT_SECONDS,
    "socket_connect_timeout": TIMEOUT_SECONDS,
    "socket_keepalive": True,
    "max_retries": 0,  # a request must not wait for Redis to come back
    "client_name": None,
}


def broker_settings(url: str) -> dict[str, Any]:
    """The store's client reads the address, since kombu reads it otherwise and trusts any TLS."""
    given: dict[str, Any] = dict(parse_url(url))
    login = ":".join(quote(given.get(name, ""), safe="") for name in ("username", "password"))
    login, database = "" if login == ":" else f"{login}@", given.get("db", 0)
    if "path" in given:
        address = f"redis+socket://{login}{quote(given['path'])}?virtual_host={database}"
    else:
        host = given.get("host", "localhost")
        place = f"{f'[{host}]' if ':' in host else host}:{given.get('port', 6379)}"
        address = f"redis://{login}{place}/{database}"
    tls = {"ssl_cert_reqs": "required", "ssl_check_hostname": True}
    tls |= {name: value for name, value in given.items() if name.startswith("ssl_")}
    return {
        "broker_url": address,
        "broker_use_ssl": given.get("connection_class") is SSLConnection and tls,
        "broker_transport_options": {key: given.get(key, own) for key, own in _TRANSPORT.items()},
    }
