"""Users' text inside our messages: short, on one line, and with the nearest known name."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

_LONGEST = 60
_MOST_COMPARED = 2_000


def plain(text: str, longest: int = _LONGEST) -> str:
    """`text` cut in the middle, with control characters spelled out."""
    if len(text) > longest:
        tail = longest // 4
        text = f"{text[: longest - tail - 1]}…{text[-tail:]}"
    return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in text)


def quoted(name: object) -> str:
    """An id, a header or a field's name."""
    return f'"{plain(name if isinstance(name, str) else shown(name))}"'


def typed(name: str) -> str | None:
    """As the value of a flag, if a shell would hand it on unchanged."""
    is_plain = 0 < len(name) <= _LONGEST and name.isprintable() and not set(name) & set('"$`\\!')
    return f'"{name}"' if is_plain else None


def shown(value: Any) -> str:
    """Any value, as the author of a JSON document would know it."""
    if isinstance(value, str):
        return quoted(value)
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    if isinstance(value, int | float):
        return "NaN" if value != value else str(value)
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list" if value else "an empty list"
    return f"a value of the type {plain(type(value).__name__)}"


def listed(names: Sequence[object], most: int = 8) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest


def nearest(name: object, known: Iterable[object]) -> str | None:
    """The known name that `name` is most likely a slip for."""
    from difflib import get_close_matches

    wanted = (name if isinstance(name, str) else shown(name))[:_LONGEST].strip().casefold()
    names = list(map(str, islice(known, 100 * _MOST_COMPARED)))
    if len(names) > _MOST_COMPARED:
        names = [text for text in names if text[:3].casefold() == wanted[:3] or text[-3:] == wanted[-3:]]
    folded = {text[:_LONGEST].casefold(): text for text in names[:_MOST_COMPARED]}
    close = get_close_matches(wanted, folded, 1)
    return folded[close[0]] if close else None


def suggestion(name: object, known: Iterable[object], otherwise: str = "") -> str:
    """A sentence to add to a message, with its leading space."""
    near = nearest(name, known)
    return otherwise if near is None else f" Did you mean {quoted(near)}?"
