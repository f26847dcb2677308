import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lateless import Problem
from lateless.charts import gantt_svg
from tests.support.drawn import bars, edges, parsed, result_of, texts

ROWS = [("cut", "saw", 0, 4, -1), ("glue", "saw", 4, 10, 2), ("paint", "booth", 5, 10, None)]


def drawn(result, problem=None):
    return parsed(gantt_svg(problem, result))


def test_bars_lie_to_scale_in_their_processors_lanes():
    chart = drawn(result_of(ROWS))
    cut, glue, paint = (bars(chart)[name] for name in ("cut", "glue", "paint"))
    origin, unit = edges(cut)[0], float(cut.get("width")) / 4
    assert edges(glue) == pytest.approx((origin + 4 * unit, origin + 10 * unit), abs=0.5)
    assert edges(paint) == pytest.approx((origin + 5 * unit, origin + 10 * unit), abs=0.5)
    assert cut.get("y") == glue.get("y") != paint.get("y")
    assert texts(chart, "lanes") == ["booth", "saw"]


def test_a_code_is_shown_with_the_name_that_its_table_gave():
    result = result_of([("P", 0, 0, 4, None), ("glue", 0, 4, 8, None), (8, 0, 8, 9, None)])
    metas = [{"Owner": "Ann", "Task Name": "Paint"}, {"Title": "Step two"}, {"Owner": "Bob"}]
    for row, meta in zip(result.schedule, metas, strict=True):
        row.meta = meta
    assert list(bars(drawn(result))) == ["P Paint", "glue", "8"]


def test_an_idle_processor_keeps_its_lane_unless_there_are_many():
    result = result_of([("only", 1, 0, 1, None)])
    tasks = [{"id": "only", "duration": 1}]
    assert texts(drawn(result, Problem(tasks, 3)), "lanes") == ["0", "1", "2"]
    chart = drawn(result, Problem(tasks, 1000))
    assert texts(chart, "lanes") == ["1"]
    assert "999 processors with nothing to do" in "".join(chart.itertext())


def test_lateness_and_the_bottleneck_show_without_colour():
    chart = drawn(result_of(ROWS, bottleneck=["paint"]))
    assert [name for name, bar in bars(chart).items() if bar.get("fill") == "url(#late)"] == ["glue"]
    assert chart.find(".//pattern[@id='late']") is not None
    paint = bars(chart)["paint"]
    underlines = [path for path in chart.iter("path") if path.get("d", "").startswith(f"M{paint.get('x')} ")]
    assert any(path.get("d").endswith(f"h{paint.get('width')}") for path in underlines)


def test_each_due_has_a_mark_at_its_time():
    chart = drawn(result_of(ROWS))
    origin, unit = edges(bars(chart)["cut"])[0], float(bars(chart)["cut"].get("width")) / 4
    marks = chart.iterfind(".//g[@class='dues']/path")
    places = {mark.findtext("title"): (float(mark.get("d")[1:].split()[0]) - origin) / unit for mark in marks}
    assert places == pytest.approx({"cut is due 5": 5, "glue is due 8": 8}, abs=0.01)


def test_a_plan_with_dates_has_a_date_axis():
    rows = [("cut", 0, "2027-03-01T08:00:00", "2027-03-02T08:00:00", None)]
    chart = drawn(result_of(rows, time={"unit": "hours", "start": "2027-03-01T08:00:00"}))
    assert {"Mon 1 Mar", "Tue 2 Mar", "12:00", "00:00"} <= set(texts(chart, "axis"))


def test_markup_in_names_stays_text():
    name = '<script>alert("&")</script>'
    chart = drawn(result_of([(name, "<b>", 0, 1, 1)], bottleneck=[name]))
    assert {node.tag for node in chart.iter()}.isdisjoint({"script", "b"})
    assert name in [text.text for text in chart.iter("text")]


times = st.integers(0, 10**15) | st.floats(0, 1e9).map(lambda time: round(time, 6))
rows = st.tuples(st.text(), st.text(max_size=2) | st.integers(0, 2), times, times, st.none() | times)


@given(
    st.lists(rows, min_size=1, max_size=6), st.sampled_from([None, {"unit": "weeks"}, {"unit": "seconds"}])
)
def test_any_names_and_times_give_a_well_formed_chart(rows, time):
    rows = [(name, lane, min(one, other), max(one, other), late) for name, lane, one, other, late in rows]
    chart = drawn(result_of(rows, time=time))
    numbers = " ".join(value for node in chart.iter() for value in node.attrib.values())
    assert "nan" not in numbers
    assert "inf" not in numbers


@pytest.mark.parametrize(
    ("tasks", "processors", "name"), [(100_000, 80, "task"), (100_000, 1000, "task"), (2000, 2000, "&" * 99)]
)
def test_a_large_and_ragged_schedule_stays_under_2_mb_and_names_its_latest_task(tasks, processors, name):
    chance, free, rows = random.Random(0), [0] * processors, []
    for task in range(tasks):
        start = free[task % processors] + chance.randint(0, 90)
        free[task % processors] = end = start + chance.randint(1, 40)
        rows.append((f"{name} {task}", task % processors, start, end, chance.randint(-90, 20)))
    rows[1234] = ("the worst", *rows[1234][1:4], 500)
    result = result_of(rows, bottleneck=[row[0] for row in rows[::5]])
    assert len(gantt_svg(None, result).encode()) < 2_000_000
    assert "Late: the worst (+500)" in "".join(drawn(result).itertext())
