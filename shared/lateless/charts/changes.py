"""A schedule beside its baseline: where the tasks were, and what changed in words."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lateless.charts.timeline import Timeline, and_more
from lateless.instance.arrays import Flags, Floats, Ints
from lateless.result import Result
from lateless.result.verdict import counted
from lateless.text.display import shorten

_MOST_NAMED = 4


class Before(NamedTuple):
    """By row of the schedule: its place in the baseline."""

    start: Floats  # NaN where it is not known
    end: Floats  # as if the task had been as long as it is now
    processor: Ints  # -1 where it is gone
    changed: Flags
    newly_late: Flags  # late, though its old place would have been in time

    @classmethod
    def of(cls, timeline: Timeline, result: Result) -> "Before | None":
        world, clock, task = timeline.world, timeline.clock, timeline.task
        if not (world and (baseline := world.baseline) and result.changes):
            return None
        calendars, known, processor = world.calendars, baseline.has_start[task], baseline.processor[task]
        here, has_begun = timeline.processor[timeline.lane], (timeline.done > 0) & (timeline.done < 1)
        # A task that has begun may have overrun, so its length comes from the share that is left.
        opens = np.where(has_begun, timeline.start.clip(min=timeline.now), timeline.start)
        since, until = (calendars.worked(task, here, clock.to_grains(at)) for at in (opens, timeline.end))
        work = ((until - since) / (1 - timeline.done * has_begun)).round().astype(np.int64)
        ends = calendars.stretch(task, np.where(processor < 0, here, processor), baseline.start[task], work)[
            1
        ]
        start, end = (np.where(known, clock.from_grains(at), np.nan) for at in (baseline.start[task], ends))
        late_by = np.subtract(*(clock.spans_until(np.nan_to_num(at)) for at in (end, timeline.due)))
        changed = timeline.among([*result.changes.moved, *result.changes.reassigned])
        return cls(start, end, processor, changed, timeline.late & known & (late_by < 1e-6))


def say_changes(timeline: Timeline, result: Result) -> Iterator[tuple[str, str]]:
    """Labels and texts, such as "Moved" and "paint (2h later), ship (1h earlier) and 3 more"."""
    if not (changes := result.changes):
        return
    before = Before.of(timeline, result)
    reassigned, added = timeline.among(changes.reassigned), timeline.among(changes.added)
    moved = timeline.among(changes.moved) & ~reassigned
    counts = {
        "moved": moved.sum(),
        "reassigned": reassigned.sum(),
        "new": added.sum(),
        "removed": len(changes.removed),
    }
    parts = [f"{count:,} {what}" for what, count in counts.items() if count]
    kept = int((~(moved | reassigned | added) & (timeline.done < 1)).sum())
    yield (
        "Changes",
        f"{', '.join(parts)}; {counted(kept, 'task')} as before"
        if parts
        else "none: every task keeps its place",
    )
    shift = np.zeros(len(moved))
    if before:
        spans_until = timeline.clock.spans_until
        shift = spans_until(timeline.start) - spans_until(
            np.where(np.isnan(before.start), timeline.start, before.start)
        )

    def how_far(task: int) -> str:
        return (
            f"{timeline.clock.say_span(abs(shift[task]))} {'later' if shift[task] > 0 else 'earlier'}"
            if shift[task]
            else ""
        )

    def whither(task: int) -> str:
        was = (
            timeline.processor_ids[before.processor[task]] if before and before.processor[task] >= 0 else None
        )
        return ("to" if was is None else f"{was} →") + f" {timeline.rows[task].processor}"

    if before and before.newly_late.any():
        yield "Newly late", timeline.name_latest(_MOST_NAMED, before.newly_late)
    by_shift = np.argsort(-abs(shift), kind="stable")
    lists: list[tuple[str, Flags, Callable[[int], str]]] = [
        ("Reassigned", reassigned, whither),
        ("Moved", moved, how_far),
        ("New", added, lambda _: ""),
    ]
    for label, chosen, remark in lists:
        if chosen.any():
            yield label, timeline.name_some(by_shift[chosen[by_shift]], _MOST_NAMED, remark)
    if changes.removed:
        yield (
            "Removed",
            and_more([shorten(str(id), 40) for id in changes.removed[:_MOST_NAMED]], len(changes.removed)),
        )
