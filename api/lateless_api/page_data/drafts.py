"""/page/drafts: for a problem that is being edited, and is stored nowhere."""

from flask import Blueprint, Response

from lateless import formats
from lateless.formats.inspection.notices import as_notice
from lateless_api.answers import JSON, answer, answer_bytes
from lateless_api.gateway import gateway_of
from lateless_api.intake.body import upload

routes = Blueprint("drafts", __name__, url_prefix="/page/drafts")

_LONGEST_MESSAGE = 4000


@routes.post("/workbook")
def workbook() -> Response:
    problem = formats.parse(upload().data, media_type=JSON, limits=gateway_of().limits)
    return answer_bytes(formats.write_problem(problem, "xlsx"), formats.MEDIA_TYPES["xlsx"], compress=False)


@routes.post("/notice")
def notice() -> Response:
    """The body is an error's message. The answer names no flag, and has the advice as fixes."""
    return answer(as_notice(upload().data[:_LONGEST_MESSAGE].decode(errors="replace")))
