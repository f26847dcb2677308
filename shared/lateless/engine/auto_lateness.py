"""The greedy's plan at once, then better plans and stronger bounds in turn until they meet."""

from itertools import islice

from lateless.engine.bound.ancestry import bound_by_ancestry
from lateless.engine.bound.by_parts import bound_by_parts
from lateless.engine.bound.overload import sweep_resources
from lateless.engine.bound.packing import bound_by_packing
from lateless.engine.build.branch_first import hurry
from lateless.engine.build.without_idling import dispatch
from lateless.engine.core import core_turns
from lateless.engine.improve.justification import justify
from lateless.engine.search import Search, Slices, Steps
from lateless.engine.thesis.els import els, priority_order
from lateless.engine.thesis.greedy import greedy
from lateless.engine.thesis.probe import bisect_with_probes, node_steps
from lateless.engine.turns import Turn, take_turns
from lateless.instance.model import has_identical_processors

_LEAST_STEPS_AN_ITERATION = 4000
_STEPS_A_TASK = 30


def minimise_lateness(search: Search) -> Slices:
    """An iteration is about the work of building one schedule."""
    count = len(search.instance.duration)
    # A few rounds of justification settle most small problems sooner than the greedy's other passes.
    yield from greedy(search, islice(justify(search), 2 if count <= 1000 else 0))
    for rule in ("latest-start", "due"):
        order = priority_order(search.instance, search.windows, rule)
        search.offer(els(search.instance, search.windows, order, insert_idle=False, waits_for_first=False))
        yield 0
    size = _STEPS_A_TASK * count + 2 * len(search.instance.predecessors.items)
    turns = [*core_turns(search), Turn(sweep_resources, 2 if count <= 3000 else 0.2, size * 4)]
    turns.append(Turn(bound_by_packing, 0.5, 20 * size + 200_000))
    if len(search.instance.predecessors.items):
        turns.append(Turn(bound_by_ancestry, 1 if count <= 3000 else 0.5, 20 * size + 200_000))
    if count > 1000 and len(search.instance.predecessors.items):
        turns.append(Turn(hurry, 0.5, 10 * size + 100_000))
    if count > 40 and not has_identical_processors(search.instance):
        turns.append(Turn(dispatch, 7 if count > 200 else 2, 50_000))
    if count <= 400:
        turns.append(Turn(_probe, 2 if count <= 20 else 0.5, 300_000))
    if count > 40:
        turns.append(Turn(bound_by_parts, 0.7, 20 * size + 300_000))
    for steps in take_turns(search, turns):
        yield steps / max(size, _LEAST_STEPS_AN_ITERATION)


def _probe(search: Search) -> Steps:
    for nodes in bisect_with_probes(search):
        yield nodes * node_steps(search.instance) + 10_000
