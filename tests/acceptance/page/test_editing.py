"""The grid of tasks, the settings, and what they make of the problem."""

from playwright.sync_api import expect

import lateless
from tests.acceptance.page.steps import downloaded, drop, enter, expect_no_flag, problem_of, solve

JOINERY = {
    "processors": [{"id": "Ann"}, {"id": "Bob", "speed": 2}],
    "tasks": [
        {"id": "cut, roughly", "duration": 4, "allowed": ["Ann"]},
        {"id": "glue", "duration": 2, "after": ["cut, roughly"], "allowed": ["Bob"]},
        {"id": "sand", "duration": 2, "after": [{"task": "glue", "transfer": 1}]},
    ],
    "exclusions": [["glue", "sand"]],
}


def test_a_plan_starts_empty_and_is_typed_in(page, service):
    page.get_by_role("button", name="Start with an empty plan").click()
    page.keyboard.type("cut\n3\n")
    page.keyboard.type("glue\n")
    page.locator("#solve").click()
    expect(page.get_by_role("alert")).to_contain_text("duration")
    expect_no_flag(page)
    page.get_by_role("button", name="Go to the task").click()
    page.keyboard.type("90m\n")
    enter(page, "Waits for: glue", "CUT")
    enter(page, "Owner: glue", "Ann")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#job-name")).to_contain_text("2 tasks on 1 processor")
    assert problem_of(page, service)["tasks"] == [
        {"id": "cut", "duration": 3},
        {"id": "glue", "duration": "90m", "after": ["cut"], "allowed": ["Ann"]},
    ]


def test_links_follow_a_rename_and_a_removal_and_undo_brings_them_back(show, service):
    page = show(JOINERY)
    enter(page, "Waits for: sand", "cutt")
    expect(page.locator("#grid-note")).to_have_text("There is no task “cutt”.")
    enter(page, "Waits for: sand", "cut, roughly SS+1, glue -1")
    enter(page, "Task: glue", "press")
    page.get_by_label("Remove: cut, roughly").click()
    expect(page.get_by_label("Waits for: sand")).to_have_value("press -1")
    page.keyboard.press("Control+z")
    solve(page)
    problem = problem_of(page, service)
    assert problem["exclusions"] == [["press", "sand"]]
    assert problem["tasks"][2]["after"] == [
        {"task": "cut, roughly", "type": "SS", "lag": 1},
        {"task": "press", "lag": -1, "transfer": 1},
    ]
    expect(page.locator("#changes")).not_to_contain_text("New")


def test_a_pin_holds_a_task_and_those_before_it_in_place(show):
    page = show(JOINERY)
    page.get_by_label("Pin: glue").check()
    expect(page.get_by_label("Pin: cut, roughly")).to_be_checked()
    enter(page, "Duration: cut, roughly", "1")
    solve(page)
    expect(page.locator("#tasks td.planned").nth(1)).to_contain_text("4 – 5")
    page.get_by_label("Pin: cut, roughly").uncheck()
    expect(page.get_by_label("Pin: glue")).not_to_be_checked()
    solve(page)
    expect(page.locator("#tasks td.planned").nth(1)).to_contain_text("Bob · moved1 – 2")


def test_a_renamed_processor_keeps_its_tasks_and_one_that_goes_frees_them(show, service):
    page = show(JOINERY)
    page.locator("#processors").fill("Ann, Cy")
    solve(page)
    problem = problem_of(page, service)
    assert (problem["processors"][1], problem["tasks"][1]["allowed"]) == ({"id": "Cy", "speed": 2}, ["Cy"])
    page.locator("#processors").fill("Ann")
    page.keyboard.press("Tab")
    expect(page.locator("#remarks")).to_contain_text("anyone may now do glue")
    expect(page.get_by_label("Owner: glue")).to_have_value("")


def test_back_finds_the_edits_that_were_not_yet_solved(show):
    page = show(JOINERY)
    enter(page, "Due: sand", "5")
    page.get_by_role("button", name="Start with an empty plan").click()
    page.keyboard.type("paint\n")
    page.go_back()
    expect(page.locator("#pending")).to_have_text("1 change to plan: Due of “sand”.")
    page.go_forward()
    expect(page.get_by_label("Task: paint")).to_be_visible()


def test_the_edited_problem_is_saved_as_a_workbook_that_opens_the_same(show, service):
    page = show(JOINERY)
    enter(page, "Due: sand", "5")
    enter(page, "Percent done: cut, roughly", "25%")
    workbook = downloaded(page, "Save as a workbook")
    solve(page)
    edited = lateless.read(problem_of(page, service))
    assert lateless.read(workbook, time_limit=10) == edited
    drop(page, "saved.xlsx", workbook)
    expect(page.locator("#job-name")).to_contain_text("saved.xlsx")
    assert lateless.read(problem_of(page, service)) == edited
