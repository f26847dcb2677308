"""`auto`: an exact method where one fits and pays, otherwise the anytime search for the objective."""

from lateless.engine.search import Search, Slices
from lateless.problem.algorithms import fits


def auto(search: Search) -> Slices:
    # Imported late, so that a problem loads only the methods that it uses.
    if search.objective == "total_tardiness":
        from lateless.engine.auto_tardiness import minimise_tardiness

        return minimise_tardiness(search)
    if fits("brucker-garey-johnson", search.instance, search.objective):
        from lateless.engine.thesis.brucker_garey_johnson import brucker_garey_johnson

        return brucker_garey_johnson(search)
    from lateless.engine.auto_lateness import minimise_lateness

    return minimise_lateness(search)
