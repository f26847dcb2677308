import pytest

import lateless

PROBLEM = {
    "processors": [{"id": "slow"}, {"id": "fast", "speed": 2, "available_from": 1}],
    "tasks": [
        {"id": "cut", "duration": 2, "due": 3, "allowed": ["slow"]},
        {"id": "sand", "duration": 4, "due": 5, "after": ["cut"]},
        {"id": "paint", "duration": 2, "release": 5, "due": 9},
        {"id": "oil", "duration": 2},
    ],
    "exclusions": [["paint", "oil"]],
}
PLAN = {"cut": ("slow", 0, 2), "sand": ("fast", 2, 4), "paint": ("slow", 5, 7), "oil": ("slow", 2, 4)}


def faults(**changes):
    names = ("id", "processor", "start", "end")
    rows = [dict(zip(names, (name, *row), strict=True)) for name, row in (PLAN | changes).items() if row]
    return " ".join(lateless.check(PROBLEM, {"schedule": rows}))


def test_a_valid_schedule_has_no_faults():
    assert faults() == ""


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sand": ("fast", 2, 6)}, '"sand" runs for the wrong length'),
        ({"paint": ("slow", 4, 6)}, '"paint" starts before its release'),
        ({"oil": ("fast", 0, 1)}, "before its processor is available"),
        ({"cut": ("fast", 1, 2)}, '"cut" may not run on processor "fast"'),
        ({"sand": ("fast", 1.5, 3.5)}, '"sand" starts before "cut" ends'),
        ({"oil": ("slow", 1, 3)}, '"cut" and "oil" overlap on processor "slow"'),
        ({"oil": ("fast", 6, 7)}, '"paint" and "oil" exclude each other'),
        ({"oil": None}, '"oil" is not in the schedule'),
        ({"wax": ("slow", 9, 10)}, '"wax" is in the schedule, but not in the problem'),
        ({"oil": ("hand", 2, 4)}, '"hand", which is not a processor'),
    ],
)
def test_each_broken_constraint_is_named(change, words):
    assert words in faults(**change)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"value": -2, "gap": -1}, "The value is given as -2"),
        ({"lower_bound": 0, "gap": -1}, "above the schedule's own value"),
        ({"gap": 1}, "The gap is not"),
        ({"lower_bound": -3, "gap": 2}, "The status is optimal, but"),
    ],
)
def test_false_figures_are_named(change, words):
    result = lateless.solve(PROBLEM).to_dict()
    assert (result["value"], lateless.check(PROBLEM, result)) == (-1, [])
    assert words in " ".join(lateless.check(PROBLEM, result | change))
