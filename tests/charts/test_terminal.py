from hypothesis import given
from hypothesis import strategies as st

from lateless.charts.terminal import gantt_lines
from lateless.charts.timeline import Timeline
from lateless.text.display import width
from tests.support.drawn import result_of


def lines_of(result, columns=43, unicode=True):
    return gantt_lines(Timeline.of(None, result), columns, lambda text, colour: text, unicode=unicode)


def test_few_tasks_are_named_bars_whose_marks_need_no_colour():
    rows = [("cut", 0, 0, 10, 0), ("glue", 0, 20, 40, 5), ("paint", 1, 10, 30, None)]
    assert lines_of(result_of(rows, bottleneck=["paint"])) == [
        "0  [cut-----]          [glue!!!!!!!!!!!!!!]",
        "1            [paint=============]",
        "   |0        |10       |20       |30",
        "   [!!] late   [==] bottleneck",
    ]


def test_many_tasks_and_processors_become_a_few_shaded_rows():
    rows = [(task, task % 100, task // 100, task // 100 + 1, int(task == 4999)) for task in range(5000)]
    lines = lines_of(result_of(rows), unicode=False)
    assert len(lines) < 20
    assert lines[0].split() == ["0–6", "#" * 31]
    assert next(line for line in lines if "late" in line) == "      late  " + "!".rjust(31)


@given(st.lists(st.tuples(st.text(), st.text(), st.integers(0, 30), st.integers(0, 30)), min_size=1))
def test_no_name_widens_the_chart_or_reaches_the_terminal_as_a_control(tasks):
    rows = [(name, lane, start, start + duration, None) for name, lane, start, duration in tasks]
    for line in lines_of(result_of(rows), columns=60):
        assert width(line) <= 60
        assert not any(ord(character) < 32 or 127 <= ord(character) < 160 for character in line)
