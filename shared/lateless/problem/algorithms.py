"""Which algorithm takes which problem. The gateway reads this table, so it loads no kernel."""

from collections.abc import Callable
from typing import NamedTuple

from lateless.errors import InvalidProblem
from lateless.instance.arrays import lengths
from lateless.instance.model import Instance, has_identical_processors
from lateless.problem.document import Objective, Options


def _takes_all(instance: Instance, objective: Objective) -> str | None:
    return None


def _needs_lateness(instance: Instance, objective: Objective) -> str | None:
    return "it minimises max_lateness or makespan" if objective == "total_tardiness" else None


def _needs_plain_start(instance: Instance) -> str | None:
    if not has_identical_processors(instance):
        return "it needs processors of one speed, each allowed for every task"
    if instance.available_from.any():
        return "it needs every processor available from 0"
    if instance.release.any():
        return "it takes no release times"
    if (lengths(instance.members) > 1).any():
        return "it takes no exclusions"
    return None


def _needs_equal_tasks_in_trees(instance: Instance, objective: Objective) -> str | None:
    if reason := _needs_lateness(instance, objective) or _needs_plain_start(instance):
        return reason
    if instance.duration.min() != instance.duration.max():
        return "it needs tasks of equal duration"
    if lengths(instance.successors).max() <= 1:
        return None
    if objective != "makespan":
        return "it needs an in-tree, where no task has two successors (or, for makespan, an out-tree)"
    if lengths(instance.predecessors).max() > 1:
        return (
            "it needs an in-tree or an out-tree: no task with two successors, or none with two predecessors"
        )
    return None


def _needs_plain_tardiness(instance: Instance, objective: Objective) -> str | None:
    if objective != "total_tardiness":
        return "it minimises total_tardiness"
    if len(instance.predecessors.items):
        return "it takes no dependencies"
    weight = instance.weight[instance.due <= instance.horizon]
    if len(weight) and weight.min() != weight.max():
        return "it needs equal weights"
    return _needs_plain_start(instance)


class Algorithm(NamedTuple):
    entry: str  # "module:function" below lateless.engine
    misfit: Callable[[Instance, Objective], str | None]  # why it does not take a problem
    searches: bool


ALGORITHMS = {
    "auto": Algorithm("auto:auto", _takes_all, True),
    "greedy": Algorithm("thesis.greedy:greedy", _takes_all, False),
    "els-iit": Algorithm("thesis.greedy:els_iit", _takes_all, False),
    "els-nd": Algorithm("thesis.greedy:els_nd", _takes_all, False),
    "bounded": Algorithm("thesis.bounded:bounded", _needs_lateness, True),
    "brucker-garey-johnson": Algorithm(
        "thesis.brucker_garey_johnson:brucker_garey_johnson", _needs_equal_tasks_in_trees, True
    ),
    "kovalyov-xu": Algorithm("thesis.kovalyov_xu:kovalyov_xu", _needs_lateness, True),
    "yalaoui-chu": Algorithm("thesis.yalaoui_chu:yalaoui_chu", _needs_plain_tardiness, True),
}


def fits(name: str, instance: Instance, objective: Objective) -> bool:
    return ALGORITHMS[name].misfit(instance, objective) is None


def require_fit(instance: Instance, objective: Objective, options: Options) -> None:
    if reason := ALGORITHMS[options.algorithm].misfit(instance, objective):
        fitting = ", ".join(name for name in ALGORITHMS if fits(name, instance, objective))
        raise InvalidProblem(
            f"The algorithm {options.algorithm} does not fit this problem: {reason}. These do: {fitting}.",
            field="algorithm",
        )
