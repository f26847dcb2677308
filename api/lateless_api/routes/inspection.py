"""/v1/inspect"""

from flask import Blueprint, Response

from lateless_api.answers import answer
from lateless_api.intake.submission import read_inspection

routes = Blueprint("inspection", __name__)


@routes.post("/v1/inspect")
def inspect() -> Response:
    return answer(read_inspection())
