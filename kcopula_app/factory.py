"""Builds the Dash application."""

import functools
from collections.abc import Iterable
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash import Dash, set_props
from werkzeug.exceptions import HTTPException

from kcopula_app.server.compression import compress
from kcopula_app.server.configuration import config
from kcopula_app.server.failures import explain
from kcopula_app.server.folders import ASSETS, SITE, STYLE_SHEETS
from kcopula_app.server.grid_cache import cache
from kcopula_app.server.health import health
from kcopula_app.server.hosts import refuse_foreign_host
from kcopula_app.server.jobs.deferred_answers import DeferringFlask
from kcopula_app.server.lifecycle import start_background_threads
from kcopula_app.server.security import protect
from kcopula_app.server.static_files import serve_static_files
from kcopula_app.ui import shell

_INDEX = """<!DOCTYPE html>
<html lang="en-GB">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="{%prefix%}assets/icon.svg">
{%css%}
</head>
<body>
<noscript>kcopula needs JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


@functools.cache
def get_app() -> Dash:
    """The process's one application: Dash keeps pages and callbacks in global registries."""
    server = DeferringFlask("kcopula_app")
    server.before_request(refuse_foreign_host)
    server.before_request(start_background_threads)
    server.after_request(compress)  # the first of these to be added is the last to run
    for route in ("/healthz", shell.HEALTH_ROUTE):
        server.add_url_rule(route, view_func=health)
    server.register_error_handler(Exception, _answer_failure)
    server.wsgi_app = _without_prefix(server.wsgi_app)  # type: ignore[assignment]
    cache.init_app(server)

    app = Dash(
        "kcopula_app",
        server=server,  # type: ignore[arg-type]
        title="kcopula",
        update_title=None,
        index_string=_INDEX.replace("{%prefix%}", config.url_prefix),
        use_pages=True,
        pages_folder=str(SITE / "pages"),
        assets_folder=str(ASSETS),
        # These are linked below, in our order. Dash would put features/ before ui/.
        assets_ignore=r"\.css$|^frame\.js$",
        external_scripts=[_versioned_url(ASSETS / "ui" / "frame.js")],
        external_stylesheets=[_versioned_url(sheet) for sheet in STYLE_SHEETS],
        routes_pathname_prefix="/",
        requests_pathname_prefix=config.url_prefix,
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        routing_callback_inputs={**shell.ROUTING_INPUTS},
        on_error=_show_failure,
    )
    app.layout = shell.layout
    serve_static_files(server)
    protect(app)
    return app


def _versioned_url(asset: Path) -> str:
    """The address changes with the file, so that no cache keeps an earlier release's copy."""
    path = asset.relative_to(ASSETS).as_posix()
    return f"{config.url_prefix}assets/{path}?m={asset.stat().st_mtime}"


def _show_failure(error: Exception) -> None:
    set_props("app-notice", {"children": explain(error)})


def _answer_failure(error: Exception) -> HTTPException | tuple[dict[str, str], int]:
    """In place of Flask's handler, which would log the error's text."""
    return error if isinstance(error, HTTPException) else ({"error": explain(error)}, 500)


def _without_prefix(application: WSGIApplication) -> WSGIApplication:
    """Serve both the proxies that strip the URL prefix and those that pass it on."""
    prefix = config.url_prefix.rstrip("/")

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if prefix and path == prefix:  # the cookie and Dash's router need the final slash
            query = environ.get("QUERY_STRING")
            location = f"{config.url_prefix}?{query}" if query else config.url_prefix
            start_response("308 Permanent Redirect", [("Location", location)])
            return []
        if path.startswith(config.url_prefix):
            environ["PATH_INFO"] = path.removeprefix(prefix)
        return application(environ, start_response)

    return serve
