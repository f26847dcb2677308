"""Units of time, and durations written with them: 90m, 1h30m, 1:30, PT90M."""

import re
from typing import Literal, NamedTuple

Unit = Literal["seconds", "minutes", "hours", "days", "weeks"]

SECONDS: dict[Unit, int] = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}

# English, German, French, Spanish and Russian.
_NAMES: dict[Unit, str] = {
    "seconds": "s sec secs second seconds sek sekunden secondes segundos с сек",
    "minutes": "m min mins minute minutes minuten minutos мин минут минуты",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas ч час часа часов часы",
    "days": "d day days tag tage tagen jour jours día días dia dias д дн день дня дней дни",
    "weeks": "w wk wks week weeks woche wochen semaine semaines semana semanas нед неделя недели недель",
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}
_MICROSECONDS = {name: SECONDS[unit] * 10**6 for name, unit in _UNITS.items()}
_MICROSECONDS |= dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1000)
_MICROSECONDS |= dict.fromkeys(("us", "µs", "μs", "microsecond", "microseconds"), 1)

# A comma before exactly three digits may mark thousands, so it is not taken for a decimal mark.
_NUMBER = r"(?:\d+(?:\.\d*|,(?!\d{3}(?!\d))\d+)?|\.\d+)(?:e[+-]?\d{1,3})?"
_PART = rf"({_NUMBER}) ?([^\W\d_]+)\.?,? ?(?:and )?"
_CLOCK = r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?"
_ISO = rf"p(?:({_NUMBER})w)?(?:({_NUMBER})d)?(?:t(?:({_NUMBER})h)?(?:({_NUMBER})m)?(?:({_NUMBER})s)?)?"
_LONGEST = 80


class Lengths(NamedTuple):
    """The seconds that a day and a week stand for. Under a calendar they are working ones."""

    days: int = SECONDS["days"]
    weeks: int = SECONDS["weeks"]

    def of(self, unit: Unit) -> int:
        return self.days if unit == "days" else self.weeks if unit == "weeks" else SECONDS[unit]


ELAPSED_LENGTHS = Lengths()


def unit_named(name: str) -> Unit | None:
    return _UNITS.get(name.strip().rstrip(".").lower())


def is_unit_word(name: str) -> bool:
    """Whether a number followed by `name` is a duration."""
    return name in _MICROSECONDS


def looks_like_time_of_day(text: str) -> bool:
    return re.fullmatch(_CLOCK, text.strip()) is not None


def parse_duration(text: str, lengths: Lengths = ELAPSED_LENGTHS) -> float | None:
    """In seconds, or None where `text` is no duration. A bare number is none."""
    if len(text) > _LONGEST:
        return None
    text = " ".join(text.lower().split())
    sign = -1 if text.startswith(("-", "−")) else 1
    text = text[1:] if text.startswith(("-", "−", "+")) else text
    parts = _iso_parts(text) if text.startswith("p") else _parts(text)
    if not parts:
        return None
    sizes = (lengths.of(_UNITS[name]) * 10**6 if name in _UNITS else _MICROSECONDS[name] for _, name in parts)
    counts = (float(count.replace(",", ".")) for count, _ in parts)
    return sign * sum(count * size for count, size in zip(counts, sizes, strict=True)) / 10**6


def _iso_parts(text: str) -> list[tuple[str, str]]:
    found = re.fullmatch(_ISO, text)
    return (
        [(count, name) for count, name in zip(found.groups(), "wdhms", strict=True) if count] if found else []
    )


def _parts(text: str) -> list[tuple[str, str]]:
    parts = []
    while found := re.match(_PART, text):
        parts.append((found[1], found[2]))
        text = text[found.end() :]
    if found := re.fullmatch(_CLOCK, text):
        parts += [(count, name) for count, name in zip(found.groups(), "hms", strict=True) if count]
    elif parts and parts[-1][1] == "h" and re.fullmatch(r"[0-5]\d", text):
        parts.append((text, "m"))
    elif text:
        return []
    sizes = [_MICROSECONDS.get(name, 0) for _, name in parts]
    return parts if 0 not in sizes and sizes == sorted(set(sizes), reverse=True) else []
