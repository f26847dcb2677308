"""The peers on the public benchmarks: PyJobShop, and CP-SAT itself for transfers, which PyJobShop lacks.

They read only the fields that those benchmarks use, and answer with a result document.
"""

from itertools import permutations

import pyjobshop
from ortools.sat.python import cp_model

from benchmarks.cases import Document

WORKERS = 2


def solve(problem: Document, seconds: float) -> Document | None:
    """None if it found no schedule."""
    has_transfers = any(isinstance(link, dict) for task in problem["tasks"] for link in task.get("after", ()))
    return (_with_transfers if has_transfers else _with_pyjobshop)(problem, seconds)


def _run_times(task: Document, processors: int) -> dict[int, int]:
    if "durations" in task:
        return {int(processor): time for processor, time in task["durations"].items()}
    return dict.fromkeys(task.get("allowed") or range(processors), int(task["duration"]))


def _result(problem: Document, rows: list[tuple[int, int, int]], value: float, bound: float) -> Document:
    schedule = [
        {"id": task["id"], "processor": processor, "start": start, "end": end}
        for task, (processor, start, end) in zip(problem["tasks"], rows, strict=False)
    ]
    status = "optimal" if round(bound) == round(value) else "feasible"
    return {"status": status, "value": round(value), "lower_bound": round(bound), "schedule": schedule}


def _with_pyjobshop(problem: Document, seconds: float) -> Document | None:
    model, is_unlimited = pyjobshop.Model(), problem["processors"] == "unlimited"
    machines = [] if is_unlimited else [model.add_machine() for _ in range(problem["processors"])]
    resources = {each["id"]: model.add_renewable(each["capacity"]) for each in problem.get("resources", ())}
    tasks = {}
    for task in problem["tasks"]:
        job = model.add_job(task.get("weight", 1), due_date=task["due"]) if "due" in task else None
        tasks[task["id"]] = added = model.add_task(job)
        if is_unlimited:
            uses = task.get("uses", {})
            model.add_mode(added, [resources[name] for name in uses], task["duration"], list(uses.values()))
        else:
            for processor, time in _run_times(task, len(machines)).items():
                model.add_mode(added, machines[processor], time)
    for task in problem["tasks"]:
        for earlier in task.get("after", ()):
            model.add_end_before_start(tasks[earlier], tasks[task["id"]])
    for table in problem.get("setups", ()):
        place = {family: index for index, family in enumerate(table["families"])}
        places = [(tasks[task["id"]], place[task["family"]]) for task in problem["tasks"]]
        for processor in table.get("processors", range(len(machines))):
            machine = machines[processor]
            for (one, row), (other, column) in permutations(places, 2):
                model.add_setup_time(machine, one, other, table["matrix"][row][column])
            if "first" in table:
                # It has no set-up before a machine's first task, so an empty task opens the machine.
                opening = model.add_task(latest_end=0)
                model.add_mode(opening, machine, 0)
                for other, column in places:
                    model.add_setup_time(machine, opening, other, table["first"][column])
    model.set_objective(**{f"weight_{problem['objective']}": 1})
    found = model.solve(time_limit=seconds, display=False, num_workers=WORKERS)
    if not found.best.tasks or found.objective == float("inf"):
        return None
    rows = [
        (index if is_unlimited else task.resources[0], task.start, task.end)
        for index, task in enumerate(found.best.tasks)
    ]
    return _result(problem, rows, found.objective, found.lower_bound)


def _with_transfers(problem: Document, seconds: float) -> Document | None:
    """Makespan on identical processors. The kth task may use the first k, which breaks their symmetry."""
    model, tasks, count = cp_model.CpModel(), problem["tasks"], problem["processors"]
    number, durations = {task["id"]: k for k, task in enumerate(tasks)}, [task["duration"] for task in tasks]
    horizon = sum(durations)
    makespan, starts = model.new_int_var(0, horizon, ""), [model.new_int_var(0, horizon, "") for _ in tasks]
    runs_on = [[model.new_bool_var("") for _ in range(count)] for _ in tasks]
    for k, task in enumerate(tasks):
        model.add_exactly_one(runs_on[k])
        model.add_exactly_one(runs_on[k][: k + 1])
        model.add(makespan >= starts[k] + durations[k])
        for given in task.get("after", ()):
            link = given if isinstance(given, dict) else {"task": given}
            earlier, apart = number[link["task"]], model.new_bool_var("")
            model.add(starts[k] >= starts[earlier] + durations[earlier] + link.get("transfer", 0) * apart)
            for here, there in zip(runs_on[k], runs_on[earlier], strict=True):
                model.add_bool_or([~here, there, apart])
                model.add_bool_or([here, ~there, apart])
    for processor in range(count):
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(start, duration, choices[processor], "")
            for start, duration, choices in zip(starts, durations, runs_on, strict=True)
        )
    spans = [model.new_fixed_size_interval_var(*pair, "") for pair in zip(starts, durations, strict=True)]
    model.add_cumulative(spans, [1] * len(tasks), count)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    rows = [
        ([*map(solver.value, choices)].index(1), solver.value(start), solver.value(start) + duration)
        for start, duration, choices in zip(starts, durations, runs_on, strict=True)
    ]
    return _result(problem, rows, solver.objective_value, solver.best_objective_bound)
