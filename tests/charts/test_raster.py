import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lateless.charts.axis import Axis
from lateless.charts.raster import Raster
from lateless.charts.timeline import Timeline
from lateless.charts.working_time import TimeOff
from tests.support.drawn import result_of


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 5), st.integers(1, 5)), min_size=1, max_size=6))
def test_cells_hold_what_counting_moment_by_moment_gives(tasks):
    free, rows = {}, []
    for lane, wait, duration in tasks:
        start = free.get(lane, 0) + wait
        free[lane] = start + duration
        rows.append((len(rows), lane, start, start + duration, None))
    timeline = Timeline.of(None, result_of(rows))
    busy = np.zeros((len(free), 64))
    for lane, (_, _, start, end, _) in zip(timeline.lane, rows, strict=True):
        busy[lane, start:end] = 1
    expected = busy.reshape(len(free), 16, 4).mean(axis=2)

    axis = Axis(timeline.clock, 0, 64)
    pauses = TimeOff(timeline, axis, 0).pauses
    raster = Raster(timeline, axis, 16, 1, pauses)
    assert np.allclose(raster.share(), expected)
    assert (raster.touched(np.ones(len(rows), bool)) == (expected > 0)).all()
    assert np.allclose(Raster(timeline, axis, 16, 3, pauses).busy_processors(), expected.sum(axis=0))
