"""From a file, pasted rows or an example to a schedule, or to an error that can be acted on."""

import re

from playwright.sync_api import expect

from lateless_api.page import EXAMPLES as OFFERED
from tests.support.command import EXAMPLES

DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def choose(page, name, text):
    page.locator("#file").set_input_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def test_one_drop_of_a_spreadsheet_gives_a_chart_and_its_guess_is_easy_to_change(page):
    page.evaluate(DROP, ["workshop.xlsx", list((EXAMPLES / "workshop.xlsx").read_bytes())])
    expect(page.locator("#chart")).to_have_attribute("aria-label", re.compile("from Mon 1 Mar 2027"))
    expect(page.locator("#notes")).to_contain_text("this plan assumes 3")
    expect(page.locator("#bottleneck")).to_contain_text("Bottleneck: ")

    page.get_by_role("button", name="Change that").click()
    page.keyboard.type("5\n")
    expect(page.locator("#job-name")).to_contain_text("15 tasks on 5 processors")
    expect(page.locator("#notes")).not_to_contain_text("assumes")


def test_every_example_solves(page):
    for example in OFFERED:
        page.get_by_role("button", name=example.title).click()
        expect(page.locator("#job-name")).to_contain_text(example.file)
        expect(page.locator("#chart")).to_be_visible()


def test_cells_pasted_from_a_spreadsheet_are_solved_with_the_forms_settings(page):
    page.get_by_label("Processors").fill("1")
    page.get_by_label("Objective").select_option("makespan")
    page.evaluate(PASTE, "Task\tDuration\tDue\ncut\t3\t4\nglue\t2\t4\n")
    expect(page.locator("#outcome")).to_have_text("Everything is done at 5.")


def test_an_error_points_at_its_row(page):
    page.get_by_label("Processors").fill("2")
    choose(page, "tasks.csv", "Task,Duration,After\nsand,2,\npaint,1,sandd\nship,1,paint\n")
    expect(page.get_by_role("alert")).to_contain_text('Did you mean "sand"?')
    expect(page.locator("#error .at-fault")).to_have_text("3paint,1,sandd")


def test_an_ambiguity_is_settled_with_one_click_and_for_that_file_alone(page):
    rows = "Task,Duration,Release\ncut,2h,03/04/2027\n"
    choose(page, "british.csv", rows)
    page.get_by_role("button", name="Date order: dmy").click()
    expect(page.locator("#outcome")).to_contain_text("3 Apr 2027")
    choose(page, "american.csv", rows)
    page.get_by_role("button", name="Date order: mdy").click()
    expect(page.locator("#outcome")).to_contain_text("4 Mar 2027")


def test_each_doubt_of_an_export_has_its_answer_on_a_button(page):
    choose(page, "export.csv", "ID,Name,Duration,Start date,Due date\n7,Paint,2,2027-03-01,2027-03-01\n")
    page.get_by_role("button", name='Columns: release="Start date"').click()
    page.get_by_role("button", name="Unit: days").click()
    expect(page.locator("#outcome")).to_have_text("1 of 1 task is late, by 1d.")
    expect(page.locator("#tasks button")).to_have_text("7 Paint")


def test_any_header_can_be_mapped(page):
    page.get_by_text("How to read the file").click()
    page.get_by_label("Columns").fill("due=Promised to Ann")
    choose(page, "tasks.csv", "Task,Duration,Promised to Ann\ncut,5,3\n")
    expect(page.locator("#outcome")).to_have_text("1 of 1 task is late, by 2.")


def test_the_keyboard_alone_gets_from_an_example_to_a_tasks_facts(page):
    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
        raise AssertionError(f"Tab does not reach {selector}")

    tab_to("#file")
    tab_to("#examples button")
    page.keyboard.press("Enter")
    page.locator("#result").wait_for()
    tab_to("#chart")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#tooltip strong")).to_have_text("checkout")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#tooltip")).to_contain_text("Waits forcheckout")
