"""The web page at `/`: its files and its examples. Routes under /page/ serve it alone and are no API."""

from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, Response, send_from_directory

from lateless.formats import READER_OPTIONS
from lateless.problem.algorithms import ALGORITHMS
from lateless_api.answers import answer
from lateless_api.page_data import drafts, jobs, sweeps

page = Blueprint("page", __name__)
for _part in (jobs, drafts, sweeps):
    page.register_blueprint(_part.routes)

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
    Example("team-week.csv", "A team's week", "A spreadsheet with owners, and a column to settle"),
    Example("factory.json", "Metal shop", "Shifts, set-ups and a shared crew"),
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
    from holidays.registry import COUNTRIES

    return answer(
        {
            "examples": [example._asdict() for example in EXAMPLES],
            "reader_options": [option._asdict() for option in READER_OPTIONS],
            "countries": [code for _, code, *_ in COUNTRIES.values()],
            "without_baseline": [name for name, each in ALGORITHMS.items() if not each.takes_rules],
        }
    )


@page.get("/page/holidays/<country>")
def regions(country: str) -> Response:
    """The code and the name of each region that has holidays of its own."""
    import holidays

    if country not in (code for _, code, *_ in holidays.registry.COUNTRIES.values()):
        return answer([])
    known = holidays.country_holidays(country)
    names = {code: name for name, code in reversed(known.subdivisions_aliases.items())}
    return answer(
        sorted(((code, names.get(code, code)) for code in known.subdivisions), key=lambda one: one[1])
    )


@page.after_request
def _add_policy(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["Referrer-Policy"] = "same-origin"
    return response
