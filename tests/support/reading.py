"""Shorthands for the tests of problems and readers."""

import io

import openpyxl
import pytest

from lateless import InvalidProblem, Problem, formats
from lateless.text.doubts import is_doubt


def problem(*tasks, **fields):
    return Problem.from_dict({"processors": 2, "tasks": list(tasks), **fields})


def task(id="a", duration=1, **fields):
    return {"id": id, "duration": duration, **fields}


def refusal(call, *args, kind=InvalidProblem, **options):
    with pytest.raises(kind) as caught:
        call(*args, **options)
    return caught.value


def table(text, **options):
    data = text.encode() if isinstance(text, str) else text
    return formats.parse(data, **{"name": "plan.csv", "processors": 2, **options})


def workbook(*rows, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if change:
        change(book)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def column(problem, field):
    return [getattr(task, field) for task in problem.tasks]


def links(made):
    return [sorted(after) for after in column(made, "after")]


def doubts(made):
    """The warnings that could change the plan."""
    return " ".join(filter(is_doubt, made.warnings))


def fields(text, **options):
    return [use.field for use in formats.inspect(text.encode(), **options).columns]
