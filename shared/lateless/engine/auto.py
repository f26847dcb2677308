"""`auto`: an exact method where one fits and pays, otherwise the anytime search for the objective."""

from lateless.catalog import fits
from lateless.engine.search import Search, Slices


def auto(search: Search) -> Slices:
    # Imported late, so that a problem loads only the methods that it uses.
    if search.objective == "total_tardiness":
        from lateless.engine.tardiness.anytime import minimise_tardiness

        return minimise_tardiness(search)
    if fits("brucker-garey-johnson", search.instance, search.objective):
        from lateless.engine.brucker_garey_johnson import brucker_garey_johnson

        return brucker_garey_johnson(search)
    from lateless.engine.lateness.anytime import minimise_lateness

    return minimise_lateness(search)
