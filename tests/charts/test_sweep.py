import re
from pathlib import Path

import pytest

import lateless
from lateless import Problem, Resource, Task
from lateless.charts import sweep_svg
from tests.support.command import EXAMPLES
from tests.support.drawn import parsed, texts

NAME = "<crew>"
CREW = Problem(
    [Task(n, "1d", uses={NAME: 2}) for n in range(4)],
    4,
    resources=[Resource(NAME, 2)],
    start="2027-03-01",
    calendar="mon-fri 9-17",
)


def heights(chart, curve):
    return list(map(float, re.findall(r" ([\d.]+)", chart.find(f".//path[@class='{curve}']").get("d"))))


def test_values_bounds_and_the_target_lie_to_scale():
    sweep = lateless.sweep(CREW, resource={NAME: [1, 2, 4, 8]}, target="2d", algorithm="greedy")
    sweep.points[1].lower_bound, sweep.points[1].status = sweep.points[2].value, "feasible"
    chart = parsed(sweep_svg(sweep))
    assert [title.text for title in chart.iterfind("./*/title")] == [
        "1: too few for some task",
        "2: 4d, lower bound 2d",
        "4: 2d, proven best",
        "8: 1d, proven best",
    ]
    four, two, one = heights(chart, "value")
    assert two - four == pytest.approx(2 * (one - two), abs=0.3)
    assert heights(chart, "bound") == [two, two, one]
    assert heights(chart, "target") == [two]
    assert texts(chart, "axis") == ["0", "1d", "2d", "3d", "4d", "1", "2", "4", "8"]
    assert f"Makespan by the capacity of {NAME}" in chart.itertext()
    assert "<svg" in sweep._repr_html_()


@pytest.mark.parametrize("counts", [[3], range(1, 120)])
def test_one_count_or_many_with_the_same_value_can_be_plotted(counts):
    sweep = lateless.sweep({"tasks": [{"id": 1, "duration": 1, "due": 1}]}, counts, algorithm="greedy")
    assert len(heights(parsed(sweep_svg(sweep)), "value")) == len(counts)


def test_the_command_saves_the_plot(command):
    assert (
        command("sweep", EXAMPLES / "release.json", "-m", "2-3", "--iterations", 0, "-o", "needs.svg").code
        == 0
    )
    assert len(heights(parsed(Path("needs.svg").read_text()), "value")) == 2
