"""The web page at `/`: its files and its examples. Routes under /page/ serve it alone and are no API."""

from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, Response, send_from_directory

from lateless.formats import READER_OPTIONS
from lateless_api import page_data
from lateless_api.answers import answer

page = Blueprint("page", __name__)
page.register_blueprint(page_data.routes)

_PACKAGE = Path(__file__).parent
_STATIC = _PACKAGE / "static"
# The build copies examples/ into the wheel. In a checkout they are read where they are.
_EXAMPLES = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parents[1] / "examples"

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)


class Example(NamedTuple):
    file: str
    title: str
    about: str
    processors: int | None = None  # where the file has no count


EXAMPLES = (
    Example("release.json", "Software release", "Builds and tests on three runners"),
    Example("workshop.xlsx", "Joinery workshop", "A spreadsheet with dates", 3),
    Example("print-shop.json", "Print shop", "Presses that differ in speed"),
    Example("nightly.dot", "Nightly data pipeline", "A Graphviz graph", 3),
)


@page.get("/")
def index() -> Response:
    return send_from_directory(_STATIC, "index.html")


@page.get("/static/<path:name>")
def static_file(name: str) -> Response:
    return send_from_directory(_STATIC, name)


@page.get("/page/examples/<name>")
def example(name: str) -> Response:
    return send_from_directory(_EXAMPLES, name, as_attachment=True)


@page.get("/page/setup")
def setup() -> Response:
    return answer(
        {
            "examples": [example._asdict() for example in EXAMPLES],
            "reader_options": [option._asdict() for option in READER_OPTIONS],
        }
    )


@page.after_request
def _add_policy(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["Referrer-Policy"] = "same-origin"
    return response
