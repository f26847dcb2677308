"""Every file of the reference suites, against the reference checker and CP-SAT's figures."""

import csv
import json

import pytest

import lateless
from tests.support.data import DATA, needs_data, outside_faults


@needs_data
@pytest.mark.parametrize("algorithm", ["greedy", "bounded", "auto"])
def test_results_are_valid_and_do_not_contradict_the_reference(algorithm):
    with open(DATA / "suites" / "reference.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(list((DATA / "suites").glob("*/*.json")))
    for row in rows:
        problem = json.loads((DATA / "suites" / row["file"]).read_bytes())
        if algorithm == "bounded" and problem.get("objective") == "total_tardiness":
            continue
        result = lateless.solve(problem, algorithm=algorithm, iterations=1000)
        assert not outside_faults(problem, result.to_dict()), row["file"]
        assert not lateless.check(problem, result), row["file"]
        assert result.lower_bound <= float(row["value"] or "inf") + 1e-6, row["file"]
        assert result.value >= float(row["lower_bound"] or "-inf") - 1e-6, row["file"]
