"""How late each task of a plan may start."""

from lateless.engine.reshape.compaction import compact
from lateless.engine.reshape.mirror import mirrored, turned_round
from lateless.instance.arrays import Ints
from lateless.instance.model import Instance, Plan, ends


def latest_starts(instance: Instance, plan: Plan, lateness: int) -> Ints:
    """With every order of `plan` kept and no task later than `lateness`. Releases are left out."""
    mirror = mirrored(instance)
    return lateness - ends(mirror, compact(mirror, turned_round(instance, plan)))
