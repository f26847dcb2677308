"""A schedule as a pandas DataFrame."""

from collections.abc import Sequence
from typing import Any

from lateless.result.parts import Row, row_fields
from lateless.time.clock import Clock


def to_dataframe(rows: Sequence[Row], clock: Clock) -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError(
            "A DataFrame needs pandas, which lateless does not install: pip install pandas"
        ) from None

    frame = pandas.DataFrame({field: [row[field] for row in rows] for field in row_fields(rows)})
    for field in frame.columns[4:]:
        frame[field] = pandas.to_numeric(frame[field])
    if clock.start:
        zone = clock.start.tzinfo
        for field in ("start", "end"):
            dates = pandas.to_datetime(frame[field], format="ISO8601", utc=bool(zone))
            frame[field] = dates.dt.tz_convert(zone) if zone else dates
    metas = [row.meta for row in rows]
    if not all(isinstance(meta, dict | None) for meta in metas):
        return frame.assign(meta=metas)
    extra = pandas.DataFrame([meta or {} for meta in metas])
    return frame.join(extra.rename(columns=lambda key: f"meta.{key}" if key in frame else key))
