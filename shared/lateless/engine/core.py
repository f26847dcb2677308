"""The methods that work on a whole problem and on any part cut from it."""

from lateless.engine.improve.justification import justify
from lateless.engine.improve.window_annealing import balance
from lateless.engine.prove.learning.prover import prove
from lateless.engine.search import Search
from lateless.engine.turns import Turn
from lateless.instance.model import Instance, has_identical_processors

_LARGEST_PAIR_MODEL = 200_000


def core_turns(search: Search) -> list[Turn]:
    instance = search.instance
    count = len(instance.duration)
    is_linked = len(instance.predecessors.items) or len(instance.members.items)
    turns = [
        Turn(justify, 2 if is_linked else 0.5),
        Turn(balance, 1 if is_linked else 4, 40_000 + 100 * count),
    ]
    if _can_learn(instance):
        share = 1 if has_identical_processors(instance) else 3
        turns.append(Turn(prove, share, 40_000 + 1000 * count))
    return turns


def _can_learn(instance: Instance) -> bool:
    count = len(instance.duration)
    if has_identical_processors(instance):
        return count <= 500
    return count * count * (len(instance.speed_class) + 4) <= _LARGEST_PAIR_MODEL
