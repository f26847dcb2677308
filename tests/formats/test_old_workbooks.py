"""Workbooks in .xls and .ods."""

from datetime import date, datetime, timedelta

import pytest

from lateless import LimitExceeded, UnreadableInput, formats
from lateless.limits import Limits
from tests.support.old_workbooks import ods, xls
from tests.support.reading import column, refusal, table, workbook

PLAN = [
    ["Porch"],
    [None],
    ["No.", "Task", "Duration", "Release", "Due", "After"],
    [1, "Prime", timedelta(minutes=90), datetime(2027, 3, 1, 8), date(2027, 3, 2)],
    [2, "Coat", timedelta(hours=26), None, datetime(2027, 3, 4, 12, 30), 1],
]
SMALL = [["Task", "Duration", "Machines"], ["a", 1, "saw"], ["b", 2]]
both = pytest.mark.parametrize("save", [xls, ods])


@both
def test_the_same_cells_give_the_same_problem_as_in_xlsx(save):
    problem = table(save({"Read me": [["Do not edit"]], "Plan": PLAN}))
    assert problem == table(workbook(*PLAN))
    assert column(problem, "duration") == [90, 26 * 60]


@both
def test_a_refusal_names_the_row_of_the_chosen_sheet(save):
    data = save({"Plan": PLAN, "Next": [[None], [None], *SMALL, ["c", "soon"]]})
    assert refusal(table, data, sheet="Next").row == 6


def test_a_merged_cell_counts_in_each_row_or_gets_a_warning():
    data = xls({"Plan": SMALL}, lambda book: book.get_sheet(0).merge(1, 2, 2, 2))
    assert column(formats.parse(data), "allowed") == [("saw",), ("saw",)]
    data = ods(
        {"Plan": SMALL},
        lambda xml: xml.replace(b"><text:p>saw", b' table:number-rows-spanned="2"><text:p>saw'),
    )
    assert "merged down" in " ".join(formats.parse(data).warnings)


def test_a_text_table_may_end_in_xls():
    assert column(table("Task\tDuration\na\t3\n", name="export.xls"), "duration") == [3]


@both
def test_a_damaged_workbook(save):
    assert "damaged" in str(refusal(table, save({"Plan": PLAN})[:600], name="plan.xls", kind=UnreadableInput))


@both
def test_the_limits_hold(save):
    assert (
        refusal(table, save({"Plan": PLAN}), limits=Limits(values=20), kind=LimitExceeded).limit == "values"
    )


def test_an_archive_that_unpacks_to_too_much():
    data = ods({"Plan": PLAN}, lambda xml: xml + b" " * 10**6)
    assert (
        refusal(table, data, limits=Limits(unpacked_bytes=10**5), kind=LimitExceeded).limit
        == "unpacked_bytes"
    )


def test_a_few_bytes_that_ask_for_all_memory():
    def repeated(xml):
        xml = xml.replace(b"<table:table-row>", b'<table:table-row table:number-rows-repeated="1000000">')
        return xml.replace(b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="99" ')

    refusal(
        table,
        ods({"Plan": [[1]]}, repeated),
        limits=Limits(values=10**6),
        kind=(UnreadableInput, LimitExceeded),
    )
