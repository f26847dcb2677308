"""Project XML that is wrong, damaged or hostile."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from lateless import InvalidProblem, LatelessError, LimitExceeded, UnreadableInput, UnsupportedFormat, formats
from lateless.limits import Limits
from tests.support.project_files import (
    RICH_PROJECT,
    calendar,
    exception,
    link,
    project,
    task,
    week,
)
from tests.support.reading import refusal

ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))


@pytest.mark.parametrize(
    ("data", "kind", "words"),
    [
        (project(task(1, "a", Duration="soon")), InvalidProblem, 'Task "a": Duration is "soon"'),
        (project(task(1, "a", Start="1 March")), InvalidProblem, 'Start is "1 March"'),
        (project(task(1, "a"), task(1, "b")), InvalidProblem, 'Task "b": UID is "1"'),
        (project(task(1, "a"), task(2, "b", 1, link(1, 9))), InvalidProblem, 'Type is "9"'),
        (project(task(1, "a", 1, link(2)), task(2, "b", 1, link(1))), InvalidProblem, "wait for each other"),
        (project(task(1, "a"), StartDate=None), InvalidProblem, "--start"),
        (project(), InvalidProblem, "no tasks"),
        (project(task(1, "a"), calendars=[calendar(1, week(()))]), InvalidProblem, "no working time"),
        (
            project(task(1, "a"), calendars=[calendar(1, BaseCalendarUID=2), calendar(2, BaseCalendarUID=1)]),
            InvalidProblem,
            "BaseCalendarUID",
        ),
        (project(task(1, "a"))[:-30], UnreadableInput, "cut short"),
        (b"<beans><bean/></beans>", UnsupportedFormat, "<beans>"),
        (
            f'<!DOCTYPE Project [<!ENTITY e0 "a">{ENTITIES}]><Project>&e9;</Project>'.encode(),
            UnreadableInput,
            "DOCTYPE",
        ),
        (b'<!DOCTYPE Project SYSTEM "types.dtd"><Project></Project>', UnreadableInput, "DOCTYPE"),
        (b'<Project><Name a="' + b"x" * 2**22, UnreadableInput, "does not end"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_cause(data, kind, words):
    assert words in str(refusal(formats.parse, data, name="plan.xml", kind=kind))


def test_a_refusal_names_the_line():
    data = project(task(1, "a"), task(2, "b", Duration="-"))
    assert b"<Name>b<" in data.splitlines()[refusal(formats.parse, data).row - 1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb2312", "windows-1251"])
def test_the_declared_encoding_is_used(encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>{project(task(1, "Крыша")).decode()}'
    assert lateless.read(text.encode(encoding)).tasks[0].id == "Крыша"


HANDED_DOWN = [task(n, f"t{n}") for n in range(1, 21)] + [task(21, "phase", 1, *map(link, range(1, 21)))]
HANDED_DOWN += [task(n, f"t{n}", OutlineLevel=2) for n in range(22, 42)]
CENTURIES = [calendar(1, week(), exceptions=[exception("2027-01-01", "2199-01-01")] * 100)]


@pytest.mark.parametrize(
    ("data", "limits", "limit"),
    [
        (project(task(1, "a"), task(2, "b")), Limits(tasks=1), "tasks"),
        (project(*HANDED_DOWN), Limits(arcs=300), "arcs"),
        (project(task(1, "a", 1, "<a/>" * 1000)), Limits(values=2000), "values"),
        (project(task(1, "a"), calendars=CENTURIES), Limits(values=10**6), "values"),
        (b"<Project>" + b"<a>" * 100, Limits(), "nesting"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_limits_hold(data, limits, limit):
    assert refusal(formats.parse, data, limits=limits, kind=LimitExceeded).limit == limit


RICH = RICH_PROJECT.split(b"</")
ODD_VALUES = ["", "0", "-1", "2", "5", "1e-9", "99999999999", "-99999999999", "nan", "PT99999999H", "PT1S"]
ODD_VALUES += ["1900-01-01T00:00:00", "2199-12-31T23:59:59", "24:59:00"]


@settings(max_examples=200)
@given(st.dictionaries(st.sampled_from(range(len(RICH))), st.sampled_from(ODD_VALUES), max_size=4))
def test_odd_values_give_a_plan_or_a_refusal(changes):
    pieces = [
        piece[: piece.rfind(b">") + 1] + changes[place].encode() if place in changes else piece
        for place, piece in enumerate(RICH)
    ]
    try:
        problem = formats.parse(b"</".join(pieces), limits=Limits(values=10**6))
    except LatelessError:
        assert changes
    else:
        result = lateless.solve(problem, iterations=1)
        assert lateless.check(problem, result) == []
