"""Work in progress: takes the past out of a problem, and pins what must not move.

A finished task becomes a milestone at `now`. Of a begun one the rest is left, and links into it go.
Links out of the past count on from `now`, with what is left of their lags.
"""

from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Flags, Floats, Ints, ints, owners
from lateless.instance.rules import ELAPSED, FROM_START, TO_END
from lateless.problem.id_index import IdIndex
from lateless.problem.rules.baseline import Baseline
from lateless.problem.rules.draft import Draft
from lateless.problem.rules.links import only
from lateless.problem.rules.machines import checked_grains, rounded_up
from lateless.problem.rules.pins import History, Pins, settle
from lateless.problem.times import Survey
from lateless.problem.validation import Numbers, no_processor
from lateless.text.quoting import listed, quoted, shown


class Past(NamedTuple):
    """By task, with real moments in millionths."""

    now: int
    done: Floats  # as given; 1 for a finished task
    finished: Flags
    started: Flags  # its row starts at `start`, which is not after `now`
    start: Ints
    end: Ints  # of a finished task
    processor: Ints  # where `fixed` or the baseline names one, else -1


class _Places(NamedTuple):
    """Where `fixed` or the baseline puts each task that is `placed`."""

    placed: Flags
    fixed: Flags
    start: Ints
    processor: Ints


def apply_progress(draft: Draft, found: Survey, numbers: Numbers, baseline: Baseline | None) -> Past:
    done, now = _shares(draft, found), int(checked_grains(numbers.now).sum())
    is_tracked, done = not np.isnan(done).all(), np.nan_to_num(done)
    places = _fixed_places(draft, found, numbers)
    frozen = np.zeros(len(done), np.bool_)
    if baseline:
        frozen = _take_from_baseline(draft, places, baseline, done, checked_grains(numbers.freeze), now)
        # Where progress is reported, a task without any has not begun, whatever the baseline planned.
        places.placed[frozen & (done == 0) & (places.start < now) & is_tracked] = False
    elif len(numbers.freeze):
        draft.warnings.append("freeze has no effect without a baseline.")
    past, rest = _past(draft, places, done, now)
    _keep_the_rest(draft, places, past, rest)
    _remember_families(draft, places, past)
    links = draft.links
    draft.links = only(links, ~(past.started | (past.done > 0))[links.later], links.lag)
    _pin(draft, places, past, rest)
    past.started[~past.finished & ~draft.pinned] = False
    # A frozen task that was taken for begun and then freed waits for its links again.
    draft.links = only(links, ~(past.started | (past.done > 0))[links.later], links.lag)
    if len(freed := np.flatnonzero(frozen & ~draft.pinned & ~past.finished)):
        names = listed([draft.document.tasks[task].id for task in freed])
        draft.warnings.append(f"These frozen tasks can no longer run as planned, and were freed: {names}.")
    _count_links_from_now(draft, places, past)
    np.maximum(draft.release, now, out=draft.release)
    return past


def _shares(draft: Draft, found: Survey) -> Floats:
    done = np.full(len(draft.release), np.nan)
    for position in found.special:
        if (share := draft.document.tasks[position].done) is not None:
            if not 0 <= share <= 1:
                rest = f": done is {shown(share)}, but must be a share from 0 to 1, or true."
                raise draft.place(position).fault("done", rest)
            done[position] = share
    return done


def _fixed_places(draft: Draft, found: Survey, numbers: Numbers) -> _Places:
    count, tasks = len(draft.release), draft.document.tasks
    places = _Places(np.zeros(count, np.bool_), np.zeros(count, np.bool_), ints(count), ints(count, -1))
    given = {position: fixed for position in found.special if (fixed := tasks[position].fixed)}
    index = IdIndex(draft.processor_ids if given else ())
    named = {str(fixed.processor) for fixed in given.values()}
    unnamed = (lane for lane in range(count) if str(lane) not in named)
    for position, fixed in given.items():
        if fixed.processor is not None:
            places.processor[position] = index.places([fixed.processor])[0]
            if places.processor[position] < 0:
                rest = f" is fixed on {no_processor(fixed.processor, draft.processor_ids)}"
                raise draft.place(position).fault("fixed", rest)
        elif draft.document.processors == "unlimited":
            places.processor[position] = next(unnamed, position)
        elif len(lanes := draft.choices.processors_of(position)) == 1 or tasks[position].done == 1:
            places.processor[position] = lanes[0]
        else:
            raise draft.place(position).fault("fixed", ' is fixed, but on no processor. Add "processor".')
    places.placed[list(given)] = places.fixed[list(given)] = True
    places.start[list(given)] = checked_grains(numbers.fixed)
    return places


def _take_from_baseline(
    draft: Draft, places: _Places, baseline: Baseline, done: Floats, freeze: Ints, now: int
) -> Flags:
    """Returns the frozen tasks."""
    rows = baseline.has_start & ~places.fixed
    frozen = rows & (baseline.start < freeze[0]) if len(freeze) else np.zeros_like(rows)
    tasks = np.flatnonzero((frozen | (rows & (done > 0))) & (baseline.processor >= 0))
    tasks = tasks[(draft.choices.on(tasks, baseline.processor[tasks]) >= 0) | (done[tasks] == 1)]
    places.placed[tasks], places.processor[tasks] = True, baseline.processor[tasks]
    # What has begun ahead of its plan goes on now.
    places.start[tasks] = np.where(
        done[tasks] > 0, baseline.start[tasks].clip(max=now), baseline.start[tasks]
    )
    return frozen


def _past(draft: Draft, places: _Places, done: Floats, now: int) -> tuple[Past, Ints]:
    """Also the work that is left of each placed task."""
    tasks = np.flatnonzero(places.placed)
    lanes, start, share = places.processor[tasks], places.start[tasks], done[tasks]
    work = draft.choices.on(tasks, lanes)
    for place in np.flatnonzero((work < 0) & (share < 1))[:1]:
        rest = f" is fixed on {quoted(draft.processor_ids[lanes[place]])}, where it may not run."
        raise draft.place(tasks[place]).fault("fixed", rest)
    work = np.where(work < 0, draft.choices.least()[tasks], work)
    end = draft.calendars.stretch(tasks, lanes, start, work)[1]
    worked = np.subtract(*(draft.calendars.worked(tasks, lanes, at) for at in (start.clip(min=now), start)))
    is_over = (share == 0) & (end <= now) & ((start < now) | (now > 0))
    done, count = done.copy(), len(done)
    done[tasks[is_over]] = 1
    past = Past(now, done, done == 1, done == 1, ints(count, now), ints(count, now), ints(count, -1))
    past.processor[tasks] = lanes
    past.started[tasks[start < now]] = True
    past.start[tasks], past.end[tasks] = start.clip(max=now), end.clip(max=now)
    left = ints(count)
    left[tasks] = np.where(share > 0, _rest(work, share, draft.step), work - worked)
    return past, left * ~past.finished


def _rest(work: Ints, done: Floats, step: int) -> Ints:
    left = np.ceil(work * (1 - done) - 1e-3).astype(np.int64).clip(min=(work > 0) & (done < 1))
    return np.where(done > 0, rounded_up(left, step), work)


def _keep_the_rest(draft: Draft, places: _Places, past: Past, rest: Ints) -> None:
    """A task that has begun also keeps its processor."""
    choices = draft.choices
    if past.done.any():
        choices = choices._replace(
            run_time=_rest(choices.run_time, past.done, draft.step),
            listed=_rest(choices.listed, past.done[owners(choices.allowed)], draft.step),
        )
    stays = np.flatnonzero(places.placed & (past.done > 0))
    draft.choices = choices.replaced(stays, places.processor[stays], rest[stays])


def _remember_families(draft: Draft, places: _Places, past: Past) -> None:
    tasks = np.flatnonzero(past.finished & places.placed & (past.end > past.start))
    tasks = tasks[np.lexsort((past.start[tasks], past.end[tasks]))]
    draft.setups.opening_family[places.processor[tasks]] = draft.setups.family[tasks]


def _pin(draft: Draft, places: _Places, past: Past, rest: Ints) -> None:
    tasks = np.flatnonzero(places.placed & ~past.finished)
    if not len(tasks):
        return
    lanes, wanted = places.processor[tasks], places.start[tasks]
    resumes = past.started[tasks] | ((past.done[tasks] > 0) & ~places.fixed[tasks])
    ready = np.where(resumes, draft.available_from[lanes].clip(min=past.now), wanted)
    start, end = draft.calendars.stretch(tasks, lanes, ready, rest[tasks])
    pins = Pins(
        tasks, lanes, start, end, rest[tasks], places.fixed[tasks], resumes, ~resumes & (start != wanted)
    )
    kept = settle(draft, pins, History(past.finished, past.processor, past.start, past.end))
    draft.pinned[tasks[kept]], draft.release[tasks[kept]] = True, start[kept]
    draft.choices = draft.choices.replaced(tasks[kept], lanes[kept], rest[tasks[kept]])


def _count_links_from_now(draft: Draft, places: _Places, past: Past) -> None:
    links, on_plan = draft.links, draft.calendars.on_plan
    earlier, from_start, elapsed = links.earlier, links.kind & FROM_START > 0, links.kind & ELAPSED > 0
    is_past = past.finished[earlier] | (from_start & (past.started | (past.done > 0))[earlier])
    since = np.where(from_start, past.start[earlier], past.end[earlier])
    # The engine counts from where it puts the earlier task.
    anchor = np.where(draft.pinned[earlier], draft.release[earlier], past.now)
    lag = links.lag - is_past * np.where(elapsed, anchor - since, on_plan(anchor) - on_plan(since))
    links.transfer[is_past & ~places.placed[earlier]] = 0
    links.kind[past.finished[earlier]] &= ~FROM_START
    is_release = is_past & (links.kind & TO_END == 0) & (links.transfer == 0) & ~draft.pinned[links.later]
    opens = on_plan(since) + links.lag
    if plan := draft.calendars.plan:
        opens = np.where(elapsed, since + links.lag, plan.closing(opens))
    np.maximum.at(draft.release, links.later[is_release], opens[is_release])
    is_spent = past.finished[earlier] & (lag + links.transfer <= 0)
    draft.links = only(links, ~(is_release | is_spent | draft.pinned[links.later]), lag)
