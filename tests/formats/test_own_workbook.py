"""A problem that is written as a workbook reads back the same, and may be edited in between."""

import io
from datetime import date

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from lateless import formats
from tests.support.command import EXAMPLES

AWKWARD = [
    "Total",
    "a, b",
    "7",
    " 7",
    "=1+1",
    "json: 1",
    "_x0041_",
    "<r>a</r>",
    "a SS+1",
    "-",
    "a\nb",
    "\ufffe",
]
ids = st.sampled_from([*AWKWARD, 8, 2**63 - 1]) | st.text(min_size=1, max_size=4).filter(str.strip)
scalars = st.none() | st.booleans() | st.floats(-1e18, 1e18) | st.text(max_size=3) | ids
metas = (
    scalars | st.lists(scalars, max_size=2) | st.dictionaries(st.sampled_from(["", "a.b", *AWKWARD]), scalars)
)


def edited(problem, change):
    workbook = openpyxl.load_workbook(io.BytesIO(formats.write_problem(problem, "xlsx")))
    change(workbook)
    workbook.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize("name", ["factory.json", "print-shop.json", "release.json"])
def test_the_examples_read_back_the_same(name):
    problem = lateless.read(EXAMPLES / name)
    back = lateless.read(formats.write_problem(problem, "xlsx"))
    assert back.to_dict() == problem.to_dict()


@settings(max_examples=40)
@given(
    st.lists(st.tuples(ids, metas, st.floats(0, 99)), min_size=1, max_size=4, unique_by=lambda t: str(t[0]))
)
def test_any_ids_links_and_meta_read_back_the_same(rows):
    names = [id for id, _, _ in rows]
    tasks = [
        {"id": id, "duration": time, "meta": meta, "after": names[:place], "allowed": names[place:]}
        for place, (id, meta, time) in enumerate(rows)
    ]
    tasks.append({"id": "the last", "duration": 1, "after": [{"task": names[0], "type": "SS", "lag": -1}]})
    problem = lateless.Problem(tasks, [{"id": id} for id in names], time_limit=2)
    assert lateless.read(formats.write_problem(problem, "xlsx")).to_dict() == problem.to_dict()


def test_cells_are_in_words_and_may_be_changed():
    tasks = [
        {"id": "cut", "duration": "2h"},
        {"id": "glue", "duration": "1h", "after": [{"task": "cut", "type": "SS", "lag": "30m"}]},
    ]

    def change(workbook):
        sheet = workbook["Tasks"]
        assert list(sheet.values)[::2] == [
            ("id", "duration", "due", "after", "allowed", "done"),
            ("glue", "1h", None, "cut SS+30m", None, None),
        ]
        sheet["G1"] = "Colour"
        sheet.append(["paint", "3h", date(2027, 3, 2), "cut, glue", 1, "50%", "red"])

    problem = lateless.read(edited(lateless.Problem(tasks, 2, start="2027-03-01"), change))
    added = problem.to_dict()["tasks"][2]
    assert added.pop("due").startswith("2027-03-02")
    assert added == {
        "id": "paint",
        "duration": "3h",
        "after": ["cut", "glue"],
        "allowed": [1],
        "done": 0.5,
        "meta": {"Colour": "red"},
    }
    assert '"Colour"' in problem.warnings[0]


@pytest.mark.parametrize(("cell", "error"), [("json: [", "cannot be read"), ("cutt", "cutt")])
def test_a_faulty_cell_is_refused_with_its_row(cell, error):
    problem = lateless.Problem([{"id": "cut", "duration": 1}, {"id": "glue", "duration": 1}], 1)
    with pytest.raises(lateless.InvalidProblem, match=f"row 3.*{error}"):
        lateless.read(edited(problem, lambda workbook: workbook["Tasks"].cell(3, 4, cell)))
