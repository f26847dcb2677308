"""Links with a type, a lag and a transfer."""

import numpy as np

from lateless.instance.arrays import Flags, Ints, ints
from lateless.instance.rules import ELAPSED, FROM_START, TO_END, Links, new_links
from lateless.problem.rules.machines import checked_grains
from lateless.problem.times import Survey
from lateless.problem.validation import Graph, Numbers

_KINDS = {"FS": 0, "SS": FROM_START, "FF": TO_END, "SF": FROM_START | TO_END}


def read_links(found: Survey, numbers: Numbers, graph: Graph, takes_time: Flags, has_calendar: bool) -> Links:
    earlier, later = graph.earlier, graph.later
    kind, lag, transfer = (ints(len(earlier)) for _ in range(3))
    places = np.array(found.link_places, np.int64)
    elapsed = np.array([link.elapsed for link in found.links], np.bool_)
    kind[places] = [_KINDS[link.type] for link in found.links]
    # Without a calendar of the plan, all time is working time.
    kind[places[elapsed]] |= ELAPSED * has_calendar
    lag[places[~elapsed]], lag[places[elapsed]] = map(checked_grains, (numbers.lag, numbers.elapsed_lag))
    transfer[places] = checked_grains(numbers.transfer)
    transfer *= takes_time[earlier] & takes_time[later]
    # A milestone's start is its end.
    kind &= ~(FROM_START * ~takes_time[earlier] | TO_END * ~takes_time[later])
    return new_links(earlier, later, kind, lag, transfer, len(takes_time))


def only(links: Links, kept: Flags, lag: Ints) -> Links:
    """The links that are `kept`, with other lags."""
    columns = (links.earlier, links.later, links.kind, lag, links.transfer)
    earlier, later, kind, lag, transfer = (column[kept] for column in columns)
    return new_links(earlier, later, kind, lag, transfer, len(links.first) - 1)
