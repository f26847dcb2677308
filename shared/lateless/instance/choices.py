"""Where each task may run and for how long, for code that works on whole arrays."""

from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Flags, IntGrid, Ints, Lists, gather, lengths, lists_from_pairs, owners


class Choices(NamedTuple):
    """A task with a list in `allowed` has its times in `listed`. Any other runs anywhere, by speed class."""

    run_time: IntGrid  # [speed class, task], the fastest last
    speed_class: Ints
    allowed: Lists
    listed: Ints  # in step with `allowed.items`

    def on(self, tasks: Ints, processors: Ints) -> Ints:
        """The run time of each task on the processor beside it, or -1 where it may not run there."""
        times = self.run_time[self.speed_class[processors], tasks]
        first, items = self.allowed
        if not len(items):
            return times
        keys, wanted = owners(self.allowed) << 32 | items, tasks << 32 | processors
        place = keys.searchsorted(wanted).clip(max=len(keys) - 1)
        listed = np.where(keys[place] == wanted, self.listed[place], -1)
        return np.where(first[tasks + 1] > first[tasks], listed, times)

    def least(self) -> Ints:
        return self._over_lists(np.minimum, self.listed, self.run_time[-1].copy())

    def most(self) -> Ints:
        return self._over_lists(np.maximum, self.listed, self.run_time[0].copy())

    def first_of(self, moments: Ints) -> Ints:
        """For each task, the least of its processors' `moments`."""
        anywhere = np.full(self.run_time.shape[1], moments.min())
        return self._over_lists(np.minimum, moments[self.allowed.items], anywhere)

    def processors_of(self, task: int) -> Ints:
        return self.pairs(np.array([task]))[1]

    def pairs(self, tasks: Ints) -> tuple[Ints, Ints]:
        """Each of `tasks` with each of its processors."""
        listed, sizes = gather(self.allowed, tasks)
        free, count = tasks[sizes == 0], len(self.speed_class)
        return (
            np.concatenate((tasks.repeat(sizes), free.repeat(count))),
            np.concatenate((listed, np.tile(np.arange(count), len(free)))),
        )

    def replaced(self, tasks: Ints, processors: Ints, times: Ints) -> "Choices":
        """With these triples as the only choices of the tasks that they name."""
        if not len(tasks):
            return self
        owner = owners(self.allowed)
        kept = ~np.isin(owner, tasks)
        task = np.concatenate((owner[kept], tasks))
        processor = np.concatenate((self.allowed.items[kept], processors))
        listed = np.concatenate((self.listed[kept], times))[np.lexsort((processor, task))]
        changed = self._replace(
            allowed=lists_from_pairs(task, processor, self.run_time.shape[1]), listed=listed
        )
        run_time = self.run_time.copy()
        run_time[:, tasks] = changed.least()[tasks]
        return changed._replace(run_time=run_time)

    def own_times(self) -> Flags:
        """The tasks whose listed times are not those of their processors' speed classes."""
        owner, differs = owners(self.allowed), np.zeros(self.run_time.shape[1], np.bool_)
        differs[owner[self.listed != self.run_time[self.speed_class[self.allowed.items], owner]]] = True
        return differs

    def without_lists(self, dropped: Flags) -> "Choices":
        owner = owners(self.allowed)
        kept = ~dropped[owner]
        allowed = lists_from_pairs(owner[kept], self.allowed.items[kept], len(dropped))
        return self._replace(allowed=allowed, listed=self.listed[kept])

    def without_full_lists(self) -> "Choices":
        return self.without_lists((lengths(self.allowed) == len(self.speed_class)) & ~self.own_times())

    def _over_lists(self, choose: np.ufunc, values: Ints, otherwise: Ints) -> Ints:
        if len(values):
            restricted = np.flatnonzero(lengths(self.allowed))
            otherwise[restricted] = choose.reduceat(values, self.allowed.first[restricted])
        return otherwise
