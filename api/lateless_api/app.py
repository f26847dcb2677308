"""Puts the Flask application together."""

from flask import Flask, Response

from lateless.settings import Settings
from lateless_api.access import Access
from lateless_api.gateway import EXTENSION, Gateway
from lateless_api.page import page
from lateless_api.refusals import answer_error
from lateless_api.routes import batches, downloads, inspection, jobs, operations


def create_app(settings: Settings) -> Flask:
    app = Flask(__name__, static_folder=None)
    gateway = app.extensions[EXTENSION] = Gateway(settings)
    app.before_request(Access(settings).admit)
    app.after_request(gateway.memory.spool)
    app.teardown_request(gateway.memory.leave)
    app.after_request(_add_safety_headers)
    app.register_error_handler(Exception, answer_error)
    for module in (jobs, downloads, batches, inspection, operations):
        app.register_blueprint(module.routes)
    app.register_blueprint(page)
    return app


def _add_safety_headers(response: Response) -> Response:
    response.headers.setdefault("X-Content-Type-Options", "nosniff")
    response.headers.setdefault("Cache-Control", "no-store")
    return response
