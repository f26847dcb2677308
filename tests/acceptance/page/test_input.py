"""From a file, pasted rows or an example to a schedule, or to an error that can be acted on."""

import os
import re

from playwright.sync_api import expect

from lateless_api.page import EXAMPLES as OFFERED
from tests.acceptance.page.steps import choose, drop, expect_no_flag, solve

PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def test_one_drop_of_a_spreadsheet_gives_a_chart_and_its_guess_is_easy_to_change(page):
    drop(page, "tasks.csv", b"Task,Duration,Ready\ncut,30h,2027-03-01\nglue,2h,\n")
    expect(page.locator("#chart")).to_have_attribute("aria-label", re.compile("from Mon 1 Mar 2027"))
    expect(page.locator("#notes")).to_contain_text("this plan assumes 3")
    expect(page.locator("#bottleneck")).to_contain_text("Bottleneck: ")

    page.get_by_role("button", name="Give a count or names").click()
    page.keyboard.type("5\n")
    expect(page.locator("#job-name")).to_contain_text("2 tasks on 5 processors")
    expect(page.locator("#notes")).to_contain_text("works through nights")
    page.get_by_role("button", name="Work Mon–Fri 08:00–17:00").click()
    expect(page.locator("#outcome")).to_have_text("Everything is done by Thu 4 Mar 2027 11:00.")
    expect(page.locator("#notes")).to_be_empty()


def test_every_example_solves(page):
    for example in OFFERED:
        page.locator("#home").click()
        page.get_by_role("button", name=example.title).click()
        expect(page.locator("#job-name")).to_contain_text(example.file)
        expect(page.locator("#chart")).to_be_visible()
        expect_no_flag(page)


def test_cells_pasted_from_a_spreadsheet_are_solved_with_the_forms_settings(page):
    page.evaluate(PASTE, "Task\tDuration\tDue\ncut\t3\t4\nglue\t2\t4\n")
    page.locator("#result").wait_for()
    page.get_by_label("Processors").first.fill("1")
    page.get_by_text("Goal and more settings").click()
    page.locator("#objective").select_option("makespan")
    solve(page)
    expect(page.locator("#outcome")).to_have_text("Everything is done at 5.")


def test_an_error_points_at_its_row(page):
    choose(page, "tasks.csv", "Task,Duration,After\nsand,2,\npaint,1,sandd\nship,1,paint\n")
    expect(page.get_by_role("alert")).to_contain_text('Did you mean "sand"?')
    expect(page.locator("#error .at-fault")).to_have_text("3paint,1,sandd")


def test_an_ambiguity_is_settled_with_one_click_and_for_that_file_alone(page):
    rows = "Task,Duration,Release\ncut,2h,03/04/2027\n"
    choose(page, "british.csv", rows)
    page.get_by_role("button", name="Day first").click()
    expect(page.locator("#outcome")).to_contain_text("3 Apr 2027")
    choose(page, "american.csv", rows)
    page.get_by_role("button", name="Month first").click()
    expect(page.locator("#outcome")).to_contain_text("4 Mar 2027")


def test_each_doubt_of_a_table_has_its_answer_on_a_button(page):
    choose(page, "export.csv", "ID,Name,Duration,Ready,Promised\n7,Paint,2,2027-03-01,2027-03-01\n")
    expect(page.get_by_role("alert")).to_contain_text("bare number")
    expect_no_flag(page)
    page.get_by_role("button", name="Numbers are days").click()
    page.get_by_role("button", name="Use “Promised” as Due").click()
    expect(page.locator("#outcome")).to_have_text("1 of 1 task is late, by 1d.")
    expect(page.locator("#tasks td.name").first).to_have_text("Paint")


def test_a_column_of_amounts_becomes_a_resource_whose_capacity_is_a_setting(page):
    choose(page, "jobs.csv", "Task,Duration,CPUs\nalign,5,48\nsort,2,32\n")
    page.get_by_role("button", name="Plan with 48 of “CPUs”").click()
    expect(page.locator("#outcome")).to_have_text("Everything is done at 7.")
    page.locator("summary", has_text="Resources").click()
    page.locator("#resources input").fill("80")
    solve(page)
    expect(page.locator("#outcome")).to_have_text("Everything is done at 5.")


def test_a_column_gets_any_field_from_its_menu_and_a_total_can_be_a_task(page):
    choose(page, "tasks.csv", "Task,Duration,Agreed with Ann\ncut,5,3\nglue,2,9\nTotal,7,\n")
    page.get_by_role("button", name="See how the file was read").click()
    menu = page.get_by_label("Read “Agreed with Ann” as")
    for field, outcome in [("due", "late, by 2"), ("release", "done at 11"), ("meta", "done at 5")]:
        menu.select_option(field)
        expect(page.locator("#outcome")).to_contain_text(outcome)
    expect(page.locator("#other-rows tbody td")).to_contain_text(["4", "Total", "A total, skipped"])
    page.get_by_role("button", name="It is a task").click()
    expect(page.locator("#outcome")).to_contain_text("done at 7")


def test_a_file_that_was_saved_again_is_not_solved_from_its_old_copy(page, tmp_path):
    path = tmp_path / "tasks.csv"
    path.write_text("Task,Duration\ncut,5\nglue,2\n")
    page.locator("#file").set_input_files(path)
    page.locator("#result").wait_for()
    page.locator("#processors").fill("1")
    page.get_by_label("Duration: glue").fill("3")
    path.write_text("Task,Duration\ncut,50\nglue,2\n")
    os.utime(path, (0, path.stat().st_mtime + 5))
    page.locator("#solve").click()
    expect(page.get_by_role("alert")).to_contain_text("tasks.csv was saved again")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose it again").click()
    chooser.value.set_files(path)
    expect(page.locator("#outcome")).to_have_text("Everything is done at 53.")


def test_the_keyboard_alone_gets_from_an_example_to_a_tasks_facts(page):
    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
        raise AssertionError(f"Tab does not reach {selector}")

    tab_to("#file")
    tab_to("#examples li:nth-child(3) button")
    page.keyboard.press("Enter")
    page.locator("#result").wait_for()
    tab_to("#chart")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#tooltip strong")).to_have_text("checkout")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#tooltip")).to_contain_text("Waits forcheckout")
