"""Query parameters and headers that steer a route. A mistyped one is refused, never ignored."""

import difflib
import math
from collections.abc import Collection, Iterable

from flask import request

from lateless.jobs.states import State
from lateless_api.gateway import gateway_of
from lateless_api.refusals import Refusal

MAX_PAGE = 1000
_MAX_KEY_LENGTH = 255


def refuse_unknown(given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            nearest = difflib.get_close_matches(name[:100], known, n=1)
            hint = f'Did you mean "{nearest[0]}"?' if nearest else f"It takes {', '.join(known) or 'none'}."
            raise Refusal(422, f'"{name[:100]}" is not a parameter of this route. {hint}', field=name[:100])


def wait_seconds(default: float = 0) -> float:
    text = request.args.get("wait")
    if text is None:
        return default
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise Refusal(422, "wait must be a number of seconds, 0 or more.", field="wait")
    return min(seconds, gateway_of().settings.max_wait)


def page_size(default: int) -> int:
    text = request.args.get("limit")
    if text is None:
        return default
    if not _is_count(text):
        raise Refusal(422, "limit must be a whole number, 0 or more.", field="limit")
    return min(int(text), MAX_PAGE)


def cursor() -> int | None:
    text = request.args.get("cursor")
    if text and not _is_count(text):
        raise Refusal(422, 'cursor must be the "next" of an earlier page.', field="cursor")
    return int(text) if text else None


def states() -> list[State]:
    names = [name for text in request.args.getlist("state") for name in text.split(",") if name]
    try:
        return [State(name) for name in dict.fromkeys(names)] or list(State)
    except ValueError:
        raise Refusal(422, f"state must be one of {', '.join(State)}.", field="state") from None


def idempotency_key() -> str | None:
    key = request.environ.get("HTTP_IDEMPOTENCY_KEY")
    if key is not None and not 0 < len(key) <= _MAX_KEY_LENGTH:
        raise Refusal(
            400, f"An Idempotency-Key has 1 to {_MAX_KEY_LENGTH} characters.", field="Idempotency-Key"
        )
    return key


def _is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= 17
