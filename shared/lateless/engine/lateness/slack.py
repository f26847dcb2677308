"""How late each task of a plan may start."""

from lateless.arrays import Ints
from lateless.engine.compaction import compact
from lateless.engine.mirror import mirrored, turned_round
from lateless.instance import Instance, Plan, ends


def latest_starts(instance: Instance, plan: Plan, lateness: int) -> Ints:
    """With every order of `plan` kept and no task later than `lateness`. Releases are left out."""
    mirror = mirrored(instance)
    return lateness - ends(mirror, compact(mirror, turned_round(instance, plan)))
