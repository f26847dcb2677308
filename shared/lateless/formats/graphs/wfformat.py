"""WfFormat, the JSON in which WfCommons records runs of workflows: version 1.5 and its forerunners."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import msgspec
from msgspec import Struct, field

from lateless.errors import InvalidProblem
from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.problem.place import Place
from lateless.text.doubts import doubt
from lateless.text.quoting import plain, quoted


class _File(Struct):
    id: str | None = None
    name: str | None = None
    link: str | None = None
    sizeInBytes: int | float = 0


class _Task(Struct):
    id: str | None = None
    name: str | None = None
    parents: list[str] = []
    children: list[str] = []
    runtimeInSeconds: int | float | None = None
    runtime: int | float | None = None
    inputFiles: list[str] = []
    outputFiles: list[str] = []
    files: list[_File] = []


class _Cpu(Struct):
    coreCount: int = 0
    count: int = 0


class _Machine(Struct):
    cpu: _Cpu = field(default_factory=_Cpu)


class _Part(Struct):
    tasks: list[_Task] = []
    jobs: list[_Task] = []
    machines: list[_Machine] = []
    files: list[_File] = []


class _Workflow(_Part):
    """Before version 1.5, the workflow itself holds what its two parts hold now."""

    specification: _Part | None = None
    execution: _Part | None = None


def converted(draft: Draft, reading: Reading) -> Draft:
    """A WfFormat document as a problem document. Any other comes back as it is."""
    document = draft.document
    if not isinstance(document, Mapping) or "workflow" not in document or "tasks" in document:
        return draft
    try:
        workflow = msgspec.convert(document["workflow"], _Workflow, strict=False)
    except (msgspec.ValidationError, UnicodeError) as error:
        reason = plain(str(error).replace("$", "workflow").replace("`", '"'), 200)
        raise InvalidProblem(f"This is not valid WfFormat: {reason}.", field="workflow") from None
    tasks = _tasks(workflow, reading.overrides.get("unit", "seconds"))
    problem: dict[str, Any] = {"tasks": tasks, "unit": "seconds"}
    warnings = list(draft.warnings)
    used = list(draft.used)
    if _has_sizes(workflow):
        used.append("bandwidth")
        if reading.bandwidth:
            _add_transfers(workflow, tasks, reading)
        else:
            warnings.append(
                doubt(
                    "Files pass between the tasks in no time. Say how fast they move, as in --bandwidth "
                    "100MB/s."
                )
            )
    machines = (workflow.execution or workflow).machines
    cores = sum(machine.cpu.coreCount or machine.cpu.count for machine in machines)
    if cores > 0 and "processors" not in reading.overrides:
        problem["processors"] = cores
        warnings.append(
            f"Unless -m says otherwise, each core of the recorded run is a processor, {cores:,} in all."
        )
    return draft._replace(document=problem, warnings=warnings, used=used)


def _has_sizes(workflow: _Workflow) -> bool:
    planned = workflow.specification or workflow
    files = chain(planned.files, *(task.files for task in planned.tasks or planned.jobs))
    return any(file.sizeInBytes for file in files)


def _add_transfers(workflow: _Workflow, tasks: list[dict[str, Any]], reading: Reading) -> None:
    """A link carries the files that its earlier task writes and its later one reads."""
    planned = workflow.specification or workflow
    sizes = {file.id: file.sizeInBytes for file in planned.files}
    reads, writes = [], {}
    for task, specified in zip(tasks, planned.tasks or planned.jobs, strict=True):
        sizes |= {file.name: file.sizeInBytes for file in specified.files}
        reads.append(
            {*specified.inputFiles, *(file.name for file in specified.files if file.link == "input")}
        )
        writes[task["id"]] = {
            *specified.outputFiles,
            *(file.name for file in specified.files if file.link == "output"),
        }
    for task, read in zip(tasks, reads, strict=True):
        loads = {id: sum(sizes.get(name, 0) for name in read & writes.get(id, set())) for id in task["after"]}
        task["after"] = [
            {"task": id, "transfer": f"{load / (reading.bandwidth or 1):.6f}s"} if load else id
            for id, load in loads.items()
        ]


def _tasks(workflow: _Workflow, unit: str) -> list[dict[str, Any]]:
    planned, run = workflow.specification or workflow, workflow.execution or workflow
    specified = planned.tasks or planned.jobs

    def key(task: _Task) -> str | None:
        return (task.id or task.name) if workflow.specification else (task.name or task.id)

    seconds = {
        key(task): task.runtime if task.runtimeInSeconds is None else task.runtimeInSeconds
        for task in run.tasks or run.jobs
    }
    parents: dict[str | None, list[Any]] = {key(task): list(task.parents) for task in specified}
    for position, task in enumerate(specified):
        place = Place("task", key(task), position)
        if seconds.get(key(task)) is None:
            raise place.fault("duration", " has no runtimeInSeconds in the workflow's execution.")
        for child in task.children:
            if child not in parents:
                raise place.fault("after", f" has the child {quoted(child)}, which is not a task.")
            parents[child].append(key(task))
    return [
        {
            "id": name,
            "duration": seconds[name] if unit == "seconds" else f"{seconds[name]}s",
            "after": list(dict.fromkeys(parents[name])),
        }
        for name in map(key, specified)
    ]
