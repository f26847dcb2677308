"""A planner's week, as docs/how-to/team-week.md tells it."""

import re
from datetime import datetime

import icalendar
from playwright.sync_api import expect

import lateless
from tests.acceptance.page.steps import downloaded, drop, expect_no_flag, job_of, problem_of, solve
from tests.support.command import EXAMPLES

WEDNESDAY = "2027-03-03"


def test_from_a_sheet_to_a_new_plan_and_one_persons_calendar(page, service):
    def plan():
        result = service.job(job_of(page))["result"]
        assert lateless.check(problem_of(page, service), result) == []
        return {row["id"]: row for row in result["schedule"]}

    drop(page, "team-week.csv", (EXAMPLES / "team-week.csv").read_bytes())
    expect(page.locator("#notes")).to_contain_text('"Promised" may hold dues')
    page.get_by_role("tab", name="How the file was read").click()
    page.get_by_label("Read “Promised” as").select_option(label="Due")
    expect(page.get_by_role("alert")).to_contain_text("nothing says when the plan starts")
    expect_no_flag(page)

    page.get_by_role("button", name="Set the start").click()
    page.locator("#start:focus").fill("2027-03-01")
    page.locator("#processors").fill("Ann, Bob, Cy, Dee")
    page.get_by_label("Working hours").select_option(label="Mon–Fri 09:00–17:00")
    page.get_by_label("Public holidays").select_option(label="Germany")
    page.get_by_label("Region").select_option(label="Bayern")
    page.get_by_role("button", name="Days off and own hours").click()
    page.get_by_label("First day off: Bob").fill("2027-03-04")
    page.get_by_role("button", name="Done", exact=True).click()
    expect(page.locator("#days-off-summary")).to_have_text("Bob: Thu 4 Mar")
    solve(page)
    expect(page.locator("#outcome")).to_contain_text("Everything is on time")
    monday, problem = plan(), problem_of(page, service)
    assert problem["calendar"] == {"week": "mon-fri 09:00-17:00", "holidays": "DE-BY"}
    bob = {"id": "Bob", "calendar": {"off": ["2027-03-04"]}}
    assert problem["processors"] == [{"id": "Ann"}, bob, {"id": "Cy"}, {"id": "Dee"}]
    assert monday["Agree the brief"]["start"] == "2027-03-01T09:00:00"

    page.get_by_label("Today is").fill(WEDNESDAY)
    page.get_by_role("button", name="Mark work done as planned").click()
    page.get_by_role("tab", name="Tasks").click()
    expect(page.get_by_label("Done: Write the copy", exact=True)).to_be_checked()
    page.get_by_label("Percent done: Build the page").fill("10")
    page.get_by_role("button", name="Add a task").click()
    for cell in ("Rush: fix the banner", "4h", WEDNESDAY):
        page.keyboard.type(cell)
        page.keyboard.press("Tab")
    expect(page.locator("#pending")).to_contain_text("Added “Rush: fix the banner”")
    solve(page)
    expect(page.locator("#changes")).to_contain_text("NewRush: fix the banner")
    expect(page.locator("#edit-bar")).to_be_hidden()
    rows = plan()
    assert rows["Write the copy"]["done"] == 1
    assert rows["Write the copy"]["start"] == monday["Write the copy"]["start"]
    assert rows["Build the page"]["done"] == 0.1
    assert all(row["start"] >= WEDNESDAY for row in rows.values() if not row.get("done"))
    rush = rows["Rush: fix the banner"]
    assert rush["lateness"] <= 0

    page.get_by_role("tab", name="Who does what").click()
    events = icalendar.Calendar.from_ical(downloaded(page, f"Calendar of {rush['processor']}")).walk("VEVENT")
    starts = {str(event["SUMMARY"]): event.start for event in events}
    assert starts["Rush: fix the banner"] == datetime.fromisoformat(rush["start"])
    assert {rows[name]["processor"] for name in starts} == {rush["processor"]}
    expect_no_flag(page)

    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1
