"""SVG elements as text, and the chart's colours. Users' text enters a chart only through here."""

from collections.abc import Iterable
from html import escape

from lateless.text.display import printable, shorten, width

INK, MUTED, GRID, STRIPE = "#1c2430", "#5b6675", "#dde2e9", "#f5f7fa"
TASK, TASK_EDGE = "#cfe0f8", "#4479c4"
LATE, LATE_EDGE, LATE_HATCH = "#fddcd6", "#c0362c", "#f0a79d"
BOTTLENECK, OVERLOAD = "#1c2430", "#b7791f"
DONE, DONE_EDGE, SHADOW = "#dcebdf", "#74a081", "#d5cdea"
SETUP, SETUP_EDGE = "#f6d68c", "#b7791f"
TIME_OFF, NOW, RESOURCE = "#e4e7ec", "#0b7a5c", "#3b8f8a"

_FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_LONGEST_TEXT = 400


def element(name: str, content: str = "", /, **attributes: object) -> str:
    """`content` is markup. Attributes are ours, never users'; `_` in their names stands for `-`."""
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{number(value) if isinstance(value, float) else value}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{listed}>{content}</{name}>" if content else f"<{name}{listed}/>"


def words(name: str, text: str, /, **attributes: object) -> str:
    """An element that holds text."""
    return element(name, escape(shorten(printable(text), _LONGEST_TEXT), quote=False), **attributes)


def picture(title: str, width: int, height: int, parts: Iterable[str]) -> str:
    """A whole file. It is white, so that it can be read on a dark page too."""
    sheet = element("rect", width=width, height=height, rx=8, fill="#fff")
    content = "\n".join(["", words("title", title), sheet, *filter(None, parts), ""])
    frame = {"width": width, "height": height, "viewBox": f"0 0 {width} {height}", "role": "img"}
    return (
        element("svg", content, xmlns="http://www.w3.org/2000/svg", **frame, font_family=_FONTS, fill=INK)
        + "\n"
    )


def heading(title: str, subtitle: str, left: float) -> str:
    bold = words("text", title, x=left, y=34, font_size=18, font_weight="bold")
    return bold + words("text", subtitle, x=left, y=55, font_size=13, fill=MUTED)


def number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def text_width(text: str, size: float) -> float:
    """An estimate on the wide side, since the reader's font is not known."""
    narrow = sum(map(text.count, " .,:;'|!()-fijlrtI"))
    wide = sum(map(str.isupper, text)) + 2 * sum(map(text.count, "mwMW…"))
    return size * (0.57 * width(text) - 0.26 * narrow + 0.14 * wide)


def fit(text: str, room: float, size: float) -> str:
    """As much of `text` as fits `room` pixels; nothing where that is too little to read."""
    cells = min(width(text), int(room / (0.3 * size)))
    while cells > 0 and text_width(shorten(text, cells), size) > room:
        cells -= 1
    return shorten(text, cells) if cells >= min(width(text), 4) else ""


def wrap(text: str, room: float, size: float, most_lines: int) -> list[str]:
    lines = [""]
    for word in text.split(" "):
        longer = f"{lines[-1]} {word}" if lines[-1] else word
        if lines[-1] and len(lines) < most_lines and text_width(longer, size) > room:
            lines.append(word)
        else:
            lines[-1] = longer
    fitted = [fit(line, room, size) for line in lines]
    return fitted if all(fitted) else [line for line in [fit(text, room, size)] if line]
