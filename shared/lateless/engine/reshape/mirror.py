"""The same problem with time running backwards, which is often the easier one."""

import numpy as np

from lateless.instance.model import Instance, Plan, ends


def mirrored(instance: Instance) -> Instance:
    """Has the same maximum lateness, unless a processor is available late: that is left out."""
    release = -instance.due
    return instance._replace(
        release=release,
        due=-instance.release,
        available_from=np.full(len(instance.available_from), release.min()),
        predecessors=instance.successors,
        successors=instance.predecessors,
        order=instance.order[::-1].copy(),
    )


def mirrors_exactly(instance: Instance) -> bool:
    return bool(instance.available_from.max() <= instance.release.min())


def turned_round(instance: Instance, plan: Plan) -> Plan:
    """A plan for the mirror of `instance`, with the same maximum lateness."""
    end = ends(instance, plan)
    return Plan((end - instance.due).max() - end, plan.processor)
