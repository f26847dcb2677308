"""examples/ holds what the README and the web page show."""

import pytest

import lateless
from lateless.charts import gantt_svg
from lateless_api.page import EXAMPLES as OFFERED
from tests.support.command import EXAMPLES, ROOT


@pytest.mark.parametrize("example", OFFERED, ids=lambda example: example.file)
def test_each_example_is_solved_with_a_proof(example):
    problem = lateless.read(EXAMPLES / example.file, processors=example.processors)
    result = lateless.solve(problem, time_limit=120)
    assert result.status == "optimal"
    assert lateless.check(problem, result) == []


def test_the_workbook_and_its_csv_twin_say_the_same():
    workbook, table = (lateless.read(EXAMPLES / f"workshop.{kind}", processors=3) for kind in ("xlsx", "csv"))
    assert workbook == table


def test_the_readmes_chart_is_current():
    problem = lateless.read(EXAMPLES / "workshop.xlsx", processors="Ann,Bob,Cy", calendar="mon-fri 8-16")
    drawn = gantt_svg(problem, lateless.solve(problem, iterations=5000))
    remedy = "Run the README's command for the chart, with --gantt docs/images/gantt.svg"
    assert (ROOT / "docs" / "images" / "gantt.svg").read_text(encoding="utf-8") == drawn, remedy
