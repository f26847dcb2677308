"""Which algorithm takes which problem. The gateway reads this table, so it loads no kernel."""

from collections.abc import Callable
from typing import NamedTuple

from lateless.errors import InvalidProblem
from lateless.instance.arrays import lengths
from lateless.instance.model import Instance, has_identical_processors
from lateless.instance.rules import Rules
from lateless.problem.document import Objective, Options
from lateless.problem.encoded import EncodedProblem


def _needs_lateness(instance: Instance, objective: Objective) -> str | None:
    return None if objective in ("max_lateness", "makespan") else "it minimises max_lateness or makespan"


def _takes_all(instance: Instance, objective: Objective) -> str | None:
    return None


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
    takes_rules: bool = False


ALGORITHMS = {
    "auto": Algorithm("auto:auto", _takes_all, True, True),
    "greedy": Algorithm("thesis.greedy:greedy", _takes_all, False, True),
    "els-iit": Algorithm("thesis.greedy:els_iit", _takes_all, False, True),
    "els-nd": Algorithm("thesis.greedy:els_nd", _takes_all, False, True),
    "bounded": Algorithm("thesis.bounded:bounded", _needs_lateness, True, True),
    "brucker-garey-johnson": Algorithm(
        "thesis.brucker_garey_johnson:brucker_garey_johnson", _needs_equal_tasks_in_trees, True
    ),
    "kovalyov-xu": Algorithm("thesis.kovalyov_xu:kovalyov_xu", _needs_lateness, True),
    "yalaoui-chu": Algorithm("thesis.yalaoui_chu:yalaoui_chu", _needs_plain_tardiness, True),
}


def fits(name: str, instance: Instance, objective: Objective) -> bool:
    return ALGORITHMS[name].misfit(instance, objective) is None


def require_fit(encoded: EncodedProblem, objective: Objective, options: Options) -> None:
    def misfit(name: str) -> str | None:
        if encoded.rules and not ALGORITHMS[name].takes_rules:
            return f"it takes no {_first_rule(encoded.rules)}"
        return ALGORITHMS[name].misfit(encoded.instance, objective)

    if reason := misfit(options.algorithm):
        fitting = ", ".join(name for name in ALGORITHMS if not misfit(name))
        raise InvalidProblem(
            f"The algorithm {options.algorithm} does not fit this problem: {reason}. These do: {fitting}.",
            field="algorithm",
        )


def _first_rule(rules: Rules) -> str:
    links = rules.links
    used = {
        "set-ups": len(rules.setups.size),
        "links with a type, a lag or a transfer": links.kind.any() or links.lag.any() or links.transfer.any(),
        "calendars but the plan's, and no task that may not pause": len(rules.calendars.pieces),
        "fixed tasks": rules.pinned.any(),
        "resources that several tasks share at once": (
            rules.resources.capacity[rules.resources.uses.items] > 1
        ).any(),
    }
    return next((name for name, is_used in used.items() if is_used), "durations for each processor")
