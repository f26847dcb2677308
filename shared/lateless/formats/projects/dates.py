"""What the dates in a file say of a task: its progress, and when it may start and should end."""

from collections.abc import Sequence
from datetime import datetime

from lateless.formats.projects.markup import Element
from lateless.formats.projects.notes import Notes
from lateless.formats.projects.outline import Activity

_LATE, _START_ON, _FINISH_ON, _START_FROM, _START_BY, _FINISH_FROM, _FINISH_BY = range(1, 8)
_LATEST = (_START_ON, _FINISH_ON, _START_BY, _FINISH_BY)
_USUAL_PRIORITY = 500


def read_progress(activity: Activity) -> None:
    element, duration = activity.element, activity.duration
    share = element.number("PercentComplete") / 100
    activity.begun = element.date("ActualStart") or (activity.start if share > 0 else None)
    if not activity.finish and (start := activity.begun or activity.start):
        activity.finish = activity.calendar.after(start, duration) if duration else start
    if share >= 1 or element.date("ActualFinish"):
        activity.is_finished = True
        activity.finish = element.date("ActualFinish") or activity.finish
    elif share > 0 or activity.begun:
        left = element.seconds("RemainingDuration")
        if not left or (left >= duration and share > 0):  # some programs do not keep it up to date
            left = round(duration * (1 - max(share, 0)))
        activity.duration, activity.remaining = max(duration, left), left
        # The rest stays where the file has it, however the work so far was spread.
        if activity.finish:
            activity.wait_until(activity.calendar.resumed(activity.calendar.after(activity.finish, -left)))
    else:
        activity.remaining = duration


def read_constraints(activity: Activity, notes: Notes) -> None:
    element = activity.element
    kind, date = element.whole("ConstraintType"), element.date("ConstraintDate")
    activity.end_by(element.date("Deadline"))
    if date and kind in (_FINISH_ON, _FINISH_BY):
        activity.end_by(date)
    if date and kind in (_START_ON, _START_BY) and not activity.has_begun:
        activity.end_by(activity.calendar.after(date, activity.duration) if activity.duration else date)
    if activity.has_begun:
        return
    if date and kind in (_START_ON, _START_FROM):
        activity.wait_until(date)
    if date and kind in (_FINISH_ON, _FINISH_FROM):
        back = activity.calendar.after(date, -activity.duration)
        activity.wait_until(activity.calendar.resumed(back) if activity.duration else date)
    for note, applies in {
        "late as possible": kind == _LATE and activity.is_work,
        "hard date": date and kind in _LATEST,
        "levelled": element.number("LevelingDelay") > 0,
        "priority": element.whole("Priority", _USUAL_PRIORITY) not in (0, _USUAL_PRIORITY)
        and activity.is_work,
    }.items():
        if applies:
            notes.add(note, activity.id)


def is_placed(activity: Activity, start: datetime | None) -> bool:
    """By hand. ProjectLibre gives a task that is dragged before the project's `start` a latest date."""
    has_latest = activity.element.whole("ConstraintType") in _LATEST
    is_early = start is not None and (activity.start or start) < start
    return activity.element.flag("Manual") or (has_latest and is_early)


def keep_place(activity: Activity, start: datetime | None, notes: Notes) -> None:
    """Where the planner, or another file, chose the dates."""
    element = activity.element
    is_outside = element.flag("ExternalTask") or (element.flag("IsSubproject") and not activity.children)
    if (is_outside or is_placed(activity, start)) and activity.start and not activity.has_begun:
        activity.wait_until(activity.start)
        notes.add("other file" if is_outside else "by hand", activity.id)


def keep_unexplained_start(activity: Activity, bounds: Sequence[datetime | None], notes: Notes) -> None:
    """For a task with no link of its own. GanttProject and others do not mark one that was placed by hand."""
    element = activity.element
    is_explained = element.whole("ConstraintType") == _LATE or element.number("LevelingDelay") > 0
    if is_explained or activity.has_begun or None in bounds or not (activity.is_work and activity.start):
        return
    if activity.calendar.between(max(filter(None, [*bounds, activity.release])), activity.start) > 0:
        activity.wait_until(activity.start)
        notes.add("by hand", activity.id)


def present(
    project: Element, activities: Sequence[Activity], start: datetime | None, notes: Notes
) -> datetime | None:
    """The status date. Without one, the end of the finished work, but no later than any work that is left."""
    left = [activity for activity in activities if activity.is_work and not activity.is_finished]
    resumes = {each: each.release if each.has_begun else each.start for each in left}
    if now := project.date("StatusDate"):
        for activity, moment in resumes.items():
            if moment and activity.calendar.between(moment, now) > 0:
                notes.add("overdue", activity.id)
    elif ends := [each.finish for each in activities if each.is_finished and each.finish]:
        now = min([max(ends), *(moment or datetime.min for moment in resumes.values())])
        if now < max(ends):
            notes.add("no status date")
    return now if now and now > (start or datetime.min) else None
