"""The days on which an exception of a calendar falls, such as the fourth Thursday of each November."""

from calendar import monthrange
from collections.abc import Callable
from datetime import date, timedelta

from lateless.formats.projects.markup import Element

_YEARLY_BY_DATE, _YEARLY_BY_POSITION, _MONTHLY_BY_DATE, _MONTHLY_BY_POSITION, _WEEKLY, _SPACED = range(2, 8)
_RANKS = {
    _WEEKLY: 0,
    _MONTHLY_BY_DATE: 1,
    _MONTHLY_BY_POSITION: 1,
    _YEARLY_BY_DATE: 2,
    _YEARLY_BY_POSITION: 2,
}
_RANKS[_SPACED] = 3
# By MonthItem: any day, a weekday, a day of the weekend, then Sunday to Saturday.
_WEEKDAYS = (range(7), range(5), (5, 6), (6,), (0,), (1,), (2,), (3,), (4,), (5,))
_LAST = 4


def rank(exception: Element) -> int:
    """Where exceptions meet, the one with the highest rank holds."""
    return _RANKS.get(exception.whole("Type"), 4)


def falls_on(exception: Element, first: date, week_start: int) -> Callable[[date], bool]:
    """For the days of the exception's period, which begins on `first`. In `week_start`, Sunday is 0."""
    kind, every = exception.whole("Type"), max(exception.whole("Period"), 1)
    if kind == _SPACED:
        return lambda day: (day - first).days % every == 0
    if kind == _WEEKLY:
        opening = first - timedelta((first.isoweekday() - week_start) % 7)
        chosen = exception.whole("DaysOfWeek")
        return lambda day: bool(chosen >> day.isoweekday() % 7 & 1) and (day - opening).days // 7 % every == 0
    if kind not in _RANKS:
        return lambda day: True
    in_month = _by_date(exception) if kind in (_YEARLY_BY_DATE, _MONTHLY_BY_DATE) else _by_position(exception)
    if kind in (_YEARLY_BY_DATE, _YEARLY_BY_POSITION):
        month = exception.whole("Month") + 1
        return lambda day: day.month == month and in_month(day)
    return lambda day: ((day.year - first.year) * 12 + day.month - first.month) % every == 0 and in_month(day)


def _by_date(exception: Element) -> Callable[[date], bool]:
    number = exception.whole("MonthDay", 1)
    return lambda day: day.day == min(number, monthrange(day.year, day.month)[1])


def _by_position(exception: Element) -> Callable[[date], bool]:
    item, position = exception.whole("MonthItem"), exception.whole("MonthPosition")
    if item not in range(len(_WEEKDAYS)):
        exception.refuse("MonthItem", "from 0 to 9")
    if position not in range(_LAST + 1):
        exception.refuse("MonthPosition", "from 0 to 4")
    chosen: dict[tuple[int, int], int] = {}

    def is_chosen(day: date) -> bool:
        if (month := (day.year, day.month)) not in chosen:
            opening, days = monthrange(*month)
            fitting = [n + 1 for n in range(days) if (opening + n) % 7 in _WEEKDAYS[item]]
            chosen[month] = fitting[-1 if position == _LAST else position]
        return day.day == chosen[month]

    return is_chosen
