"""Among the schedules with the best maximum lateness L, looks for the shortest.

One that ends by k exists if the dues min(k, due + L) can all be met, which is a question that the
main method answers. Bisection on k does the rest (the thesis, section 2.1).
"""

import numpy as np

from lateless.engine.search import Method, Search, Slices


def shorten(search: Search, method: Method) -> Slices:
    """Ends when the plan is proven to be the shortest of its value."""
    instance = search.instance
    impossible = int((search.windows.release + instance.duration).max()) - 1
    patience = 200
    while impossible + 1 < search.makespan:
        low = length = impossible + 1
        while low < search.makespan:
            due = np.minimum(length, instance.due + search.value)
            trial = search.part(instance._replace(due=due))
            trial.target = 0
            spent = 0.0
            for iterations in method(trial):
                yield iterations
                spent += iterations
                if trial.target_decided or spent > patience:
                    break
            if trial.has_plan:
                search.offer(trial.plan)
            if trial.lower_bound > 0:
                # Raising k by some ticks lowers no lateness by more than that.
                impossible = length + trial.lower_bound - 1
            if trial.value > 0:
                low = max(length, impossible) + 1
            length = (low + search.makespan - 1) // 2
        patience *= 3
