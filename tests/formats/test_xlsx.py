import io
from datetime import date, datetime, time, timedelta

import xlsxwriter

from lateless import UnreadableInput, formats
from tests.support.reading import column, problem, refusal, table, task, workbook


def sheet(data, **options):
    return formats.parse(data, processors=2, **options)


def test_typed_cells_under_a_title():
    data = workbook(
        ["Kitchen"],
        [],
        [None, "Task", "Duration", "Ready", "Due", "Depends on"],
        [None, "sand", time(1, 30), datetime(2027, 3, 1, 8), date(2027, 3, 1)],
        [None, "paint", timedelta(hours=30), None, datetime(2027, 3, 4), "sand"],
    )
    assert sheet(data) == problem(
        task("sand", "90m", due="16h"),
        task("paint", "30h", due="64h", after=["sand"]),
        start="2027-03-01T08:00",
    )


def test_numeric_ids_are_those_of_the_same_table_as_csv():
    data = workbook(["id", "duration", "after"], [1, 2.0], [2, 1.5, 1], [3, "4", "1, 2"])
    assert sheet(data) == table('id,duration,after\n1,2\n2,1.5,1\n3,4,"1, 2"\n')


def test_the_sheet_with_tasks_is_found_or_chosen():
    def add_sheets(book):
        for title in ("March", "April"):
            added = book.create_sheet(title)
            added.append(["task", "duration"])
            added.append([title, 1])

    data = workbook(["Read me first"], change=add_sheets)
    assert column(sheet(data), "id") == ["March"]
    assert '"April"; see --sheet' in sheet(data).warnings[0]
    assert column(sheet(data, sheet="april"), "id") == column(sheet(data, sheet=3), "id") == ["April"]
    assert 'Did you mean "April"?' in str(refusal(sheet, data, sheet="Apri"))


def test_a_merged_cell_holds_for_all_its_rows():
    rows = ["task", "duration", "due"], ["a", 1, 5], ["b", 1], ["c", 1], ["d", 1]
    data = workbook(*rows, change=lambda book: book.active.merge_cells("C2:C4"))
    assert column(sheet(data), "due") == [5, 5, 5, None]


def test_a_formula_gives_its_saved_value():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["task", "duration"])
        page.write(1, 0, "a")
        page.write_formula(1, 1, "=2*3", None, 6)
    assert column(sheet(data.getvalue()), "duration") == [6]


def test_a_formula_without_a_saved_value_is_no_blank():
    error = refusal(sheet, workbook(["task", "duration", "due"], ["a", 1, "=B2*3"]))
    assert (error.row, error.field) == (2, "due")
    assert column(sheet(workbook(["task", "duration"], ["=1+1", 1])), "id") == ["=1+1"]


def test_a_workbook_that_is_cut_short():
    assert "damaged" in str(refusal(sheet, workbook(["task"])[:-100], kind=UnreadableInput))


def test_a_unit_in_a_cells_format_counts():
    def in_minutes(book):
        book.active["B2"].number_format = '0" min"'
        book.active["B3"].number_format = '0.000\\ "h"'

    data = workbook(["Task", "Duration", "Due (h)"], ["a", 90, 3], ["b", 1.125, 3], change=in_minutes)
    assert column(sheet(data), "duration") == [1.5, 1.125]


def test_hidden_rows_are_read_with_a_warning():
    def hide(book):
        book.active.row_dimensions[2].hidden = True

    made = sheet(workbook(["Task", "Duration"], ["a", 1], ["b", 2], change=hide))
    assert column(made, "id") == ["a", "b"]
    assert "Hidden" in made.warnings[0]
