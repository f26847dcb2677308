"""Working time minute by minute on the wall clock. Nothing here comes from lateless."""

from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import holidays

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
# Every zone and shift here keeps to whole quarters of an hour, so these stand for their minutes.
STEP = 15
# Each start lies a few days before a change of clocks or a holiday.
PLACES = [
    ("Europe/Berlin", "2027-03-24", "DE-BY"),
    ("Europe/Berlin", "2027-10-27", "DE-BY"),
    ("America/New_York", "2027-03-11", "US"),
    ("America/New_York", "2027-11-04", "US"),
    ("Australia/Lord_Howe", "2027-04-01", "AU"),
    ("America/Santiago", "2027-09-02", "CL"),
    ("Asia/Kathmandu", "2027-12-22", "GB"),
]


class Hours(NamedTuple):
    """Shifts are a day, the minute at which they open, and their length. Pairs are instants."""

    shifts: list[tuple[int, int, int]]
    holidays: str | None
    days_off: list[date]
    off: list[tuple[datetime, datetime]]
    extra: list[tuple[datetime, datetime]]

    def document(self):
        def clock(minute):
            return f"{minute // 60 % 24:02}:{minute % 60:02}"

        def pairs(stretches):
            return [[moment.isoformat() for moment in pair] for pair in stretches]

        week = (f"{DAYS[day]} {clock(opens)}-{clock(opens + length)}" for day, opens, length in self.shifts)
        return {
            "week": "; ".join(week),
            "holidays": self.holidays,
            "off": [*map(str, self.days_off), *pairs(self.off)],
            "extra": pairs(self.extra),
        }

    def working(self, zone, moments):
        country, _, region = (self.holidays or "").partition("-")
        feasts = holidays.country_holidays(country, subdiv=region or None) if country else ()

        def works(moment):
            local = moment.astimezone(ZoneInfo(zone))
            if local.date() in self.days_off or any(opens <= moment < closes for opens, closes in self.off):
                return False
            minute = local.weekday() * 1440 + local.hour * 60 + local.minute
            return any(opens <= moment < closes for opens, closes in self.extra) or (
                any((minute - day * 1440 - opens) % 10080 < length for day, opens, length in self.shifts)
                and local.date() not in feasts
            )

        return list(map(works, moments))


def midnight(zone, day):
    return datetime.fromisoformat(day).replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)


def steps(start, first_day, last_day):
    return [start + timedelta(minutes=minute) for minute in range(first_day * 1440, last_day * 1440, STEP)]


def random_hours(random, zone, day, code):
    start = midnight(zone, day)

    def pairs():
        opens = (start + timedelta(hours=random.randint(-90, 240)) for _ in range(random.randint(0, 2)))
        return [(each, each + timedelta(minutes=STEP * random.randint(1, 120))) for each in opens]

    shifts = [(each, STEP * random.randrange(96), STEP * random.randint(8, 64)) for each in range(7)]
    return Hours(
        # All calendars have Wednesday noon in common.
        [(2, 540, 360), *random.sample(shifts, random.randint(2, 7))],
        random.choice((None, code)),
        [date.fromisoformat(day) + timedelta(random.randint(-4, 9)) for _ in range(random.randint(0, 2))],
        pairs(),
        pairs(),
    )
