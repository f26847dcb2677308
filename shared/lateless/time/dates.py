"""Dates as ISO 8601 has them and as spreadsheets write them."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import Literal, NamedTuple

from lateless.errors import InvalidProblem
from lateless.text.quoting import quoted, suggestion

DateOrder = Literal["dmy", "mdy", "ymd"]

_MONTHS = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?:mo|di|mi|do|fr|sa|so)\.?,? )?"
_TIME = (
    r"(?:(?:t|,? | at )(?P<hour>\d{1,2})(?=:| ?[ap]\.?m)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?(?: ?(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<offset>z|utc|gmt|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?)?)?"
)
_DIGITS = r"(?P<a>\d{1,4})(?P<mark>[-/.]) ?(?P<b>\d{1,2})(?P=mark) ?(?P<c>\d{1,4})\.?"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th|\.)?"
_MONTH = r"(?P<month>[^\W\d_]{3,10})\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAMED = (
    rf"{_DAY}(?: de |[ /-]?){_MONTH},?(?: de |[ /-]?){_YEAR}(?: г\.)?",
    rf"{_MONTH}[ /-]{_DAY},?[ /-]{_YEAR}",
)
_EAST_ASIAN = r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]"
_YEAR_LAST = r"(\d\d?)[-/.](\d\d?)(?:[/.]\d\d|-\d{4})"  # in 27-03-04 it may be first
_LONGEST = 100


class Date(NamedTuple):
    moment: datetime  # aware where the text gives an offset
    whole_day: bool  # the text gives no hour
    zone: str | None = None  # from a suffix such as [Europe/Berlin]


class DateError(ValueError):
    """The rest of a sentence that begins with the date."""


def parse_date(text: str, order: DateOrder | None) -> Date | None:
    """None where `text` does not look like a date."""
    if len(text) > _LONGEST:
        return None
    text, _, suffix = " ".join(text.split()).partition("[")
    found = _iso(text)
    try:
        found = found or _written(text.lower(), order)
    except DateError:
        raise
    except (ValueError, OverflowError):
        raise DateError(
            "which is not in the calendar" + (f" when read as {order}." if order else ".")
        ) from None
    return found._replace(zone=suffix.removesuffix("]")) if found and suffix else found


def infer_order(texts: Iterable[str]) -> DateOrder | None:
    """The order of day and month, where some date such as 31/01/2027 shows it and none contradicts."""
    orders: set[DateOrder] = set()
    for text in texts:
        found = re.match(_WEEKDAY + _YEAR_LAST, text[:_LONGEST].strip().lower())
        if found and (int(found[1]) > 12) != (int(found[2]) > 12):
            orders.add("dmy" if int(found[1]) > 12 else "mdy")
    if len(orders) > 1:
        raise InvalidProblem(
            "Some dates have the day first and others the month. Write them all one way, "
            "or set date_order (--date-order dmy or mdy) to see which are wrong.",
            field="date_order",
        )
    return orders.pop() if orders else None


def zone_named(name: str) -> tzinfo:
    """A zone of the IANA database in any letter case, or a fixed offset."""
    from zoneinfo import ZoneInfo, available_timezones

    name = name.strip()
    try:
        if re.fullmatch(r"z|utc|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?", name.lower()):
            return _offset(name.lower())
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = sorted(available_timezones())
    if twin := next((zone for zone in known if zone.lower() == name.lower()), None):
        return ZoneInfo(twin)
    hint = suggestion(name, known, " Give a name such as Europe/Berlin, or an offset such as +01:00.")
    raise InvalidProblem(f"The timezone {quoted(name)} is not known.{hint}", field="timezone")


def in_utc(found: Date, zone: tzinfo | None, *, day_end: bool = False) -> datetime:
    """The instant that `found` means in `zone`. Without any zone, clocks never change, as in UTC."""
    moment = found.moment
    try:
        if found.whole_day and day_end:
            moment += timedelta(days=1)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=zone_named(found.zone) if found.zone else zone or UTC)
            if not found.whole_day:
                _require_one_meaning(moment)
        return moment.astimezone(UTC)
    except OverflowError:
        raise DateError("which is outside the calendar.") from None


def _require_one_meaning(moment: datetime) -> None:
    first, second = moment.utcoffset(), moment.replace(fold=1).utcoffset()
    if first is None or second is None or first == second:
        return
    if first < second:
        raise DateError(f"an hour that the change of clocks skips in {moment.tzinfo}. Give another time.")
    raise DateError(
        f"an hour that comes twice in {moment.tzinfo}, as the clocks change. "
        f"Write {moment.isoformat()} or {moment.replace(fold=1).isoformat()}."
    )


def _iso(text: str) -> Date | None:
    if not re.match(r"\d{4}-(?:\d\d-\d\d|W\d\d-\d)(?:$|[T ]\d)|\d{8}T", text):
        return None
    try:
        return Date(datetime.fromisoformat(text), len(text) == 10 and "T" not in text)
    except ValueError:
        return None


def _written(text: str, order: DateOrder | None) -> Date | None:
    text = re.sub(_EAST_ASIAN, r"\1-\2-\3", text)
    if found := re.fullmatch(_WEEKDAY + _DIGITS + _TIME, text):
        day = _from_digits(found, order)
    else:
        found = next(filter(None, (re.fullmatch(_WEEKDAY + form + _TIME, text) for form in _NAMED)), None)
        if not found or not (month := _month(found["month"])):
            _require_year(text)
            return None
        day = date(_year(found["year"]), month, int(found["day"]))
    midnight = datetime.combine(day, time(), _offset(found["offset"]) if found["offset"] else None)
    return Date(midnight + _time_of_day(found), False) if found["hour"] else Date(midnight, True)


def _month(word: str) -> int | None:
    word = {"mrz": "märz", "май": "мая"}.get(word, word)
    fits = {n for names in _MONTHS for n, name in enumerate(names.split(), 1) if name.startswith(word)}
    return fits.pop() if len(fits) == 1 else None


def _require_year(text: str) -> None:
    """Excel shows a typed date as 4-Mar, and saves it so as CSV."""
    for form in (rf"{_DAY}[ /-]?{_MONTH}", rf"{_MONTH}[ /-]{_DAY}"):
        if (found := re.fullmatch(_WEEKDAY + form + _TIME, text)) and _month(found["month"]):
            raise DateError(
                "which has no year. Format the dates with their year, or give the workbook itself."
            )


def _from_digits(found: re.Match[str], order: DateOrder | None) -> date:
    a, b, c = found["a"], int(found["b"]), found["c"]
    if len(a) > 2 or (order == "ymd" and len(c) <= 2):
        return date(_year(a), b, int(c))
    year, first = _year(c), int(a)
    if order is None and len(c) == 2 and found["mark"] == "-":
        raise DateError("where the year may be first or last. Set date_order: --date-order dmy, mdy or ymd.")
    if order in (None, "ymd") and found["mark"] != "." and first != b and max(first, b) <= 12:
        one, other = date(year, b, first), date(year, first, b)
        raise DateError(
            f"which may be {one.day} {one:%B} or {other.day} {other:%B}. "
            "Set date_order: --date-order dmy (day first) or --date-order mdy (month first)."
        )
    month_first = order == "mdy" or (order != "dmy" and b > 12)
    return date(year, first, b) if month_first else date(year, b, first)


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < 69 else 1900)


def _time_of_day(found: re.Match[str]) -> timedelta:
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 60 or (hour, minute, second) > ((12, 60, 0) if found["half"] else (24, 0, 0)):
        raise ValueError(found.string)
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _offset(text: str) -> tzinfo:
    found = re.search(r"([+-])(\d\d?):?(\d\d)?$", text)
    if not found:
        return UTC
    size = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
    return timezone(size if found[1] == "+" else -size)
