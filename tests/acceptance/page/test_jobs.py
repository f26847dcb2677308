"""Following, stopping, finding again and downloading a job."""

import json
import re

from playwright.sync_api import expect

import lateless
from tests.acceptance.page.steps import downloaded, solve
from tests.support.service import SMALL, Api, endless


def test_a_search_shows_its_value_and_bound_and_can_be_stopped(visit, service):
    id = service.submit(endless())
    try:
        page = visit(f"{service.url}/#job={id}")
        expect(page.locator("#progress-figures dt")).to_contain_text(["No plan is below"])
        assert page.locator("#plot-bound").get_attribute("d").startswith("M")
        page.get_by_role("button", name="Stop and keep the best").click()
        expect(page.locator("#assurance")).to_contain_text("The search was stopped early.")
        expect(page.locator("#chart")).to_be_visible()
        assert service.job(id)["state"] == "cancelled"
    finally:
        service.request("DELETE", f"/v1/jobs/{id}")


def test_how_many_are_needed_is_one_click_and_a_count_is_planned_with_another(show):
    tasks = [{"id": task, "duration": 6, "due": 12, "uses": {"crew": 1}} for task in range(6)]
    named = [{"id": "Ann"}, {"id": "extra 1"}]
    page = show({"processors": named, "resources": [{"id": "crew", "capacity": 4}], "tasks": tasks})
    page.get_by_role("button", name="How many do I need?").click()
    expect(page.locator("#sweep-answer")).to_have_text("With 3, everything is on time. With 2, no plan is.")
    expect(page.locator("#curve .value")).to_have_text(["24 late", "6 late", *["on time"] * 4])
    page.get_by_label("What to count").select_option(label="crew")
    expect(page.locator("#sweep-answer")).to_have_text(
        "Even with 8, something is late. More than 2 do not help."
    )
    page.get_by_label("What to count").select_option(label="Processors")
    page.get_by_role("button", name="Plan with 3: on time").click()
    expect(page.locator("#outcome")).to_have_text("Everything is on time.")
    expect(page.locator("#processors")).to_have_value("Ann, extra 1, extra 2")
    page.go_back()
    expect(page.locator("#outcome")).to_contain_text("late")
    expect(page.locator("#processors")).to_have_value("Ann, extra 1")


def test_recent_jobs_are_links_that_say_what_tells_them_apart(visit, service):
    id = service.submit(SMALL, "?name=<i>Monday</i>")
    page = visit(service.url)
    page.get_by_role("link", name="<i>Monday</i>").click()
    expect(page.locator("#outcome")).to_have_text("Everything is on time, with 1 or more to spare.")
    assert page.url.endswith(id)
    page.get_by_label("Duration: fetch").fill("30")
    solve(page)
    expect(page.locator("#recent a").first).to_contain_text(
        re.compile(r"Duration of “fetch”\d late, by up to")
    )
    expect(page.locator("#recent a").nth(1)).to_contain_text("On time")


def test_a_link_to_no_job_says_so(visit, service):
    expect(visit(f"{service.url}/#job={'0' * 32}").get_by_role("alert")).to_contain_text("no such job")


def test_downloads(show):
    page = show(SMALL)
    assert lateless.check(SMALL, json.loads(downloaded(page, "JSON"))) == []
    assert b"fetch" in downloaded(page, "CSV")
    assert downloaded(page, "Excel").startswith(b"PK")
    assert downloaded(page, "SVG").startswith(b"<svg")


def test_a_key_is_asked_for_and_a_job_waits_out_a_missing_worker_and_gateway(visit, cluster):
    cluster.start_redis()
    gateway = cluster.start_gateway(api_keys="the-right-key-of-ann,the-other-key-of-bob")
    page = visit(cluster.url)
    page.get_by_label("API key", exact=True).fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_text("That key was not accepted.")).to_be_visible()
    page.get_by_label("API key", exact=True).fill("the-right-key-of-ann")
    page.keyboard.press("Enter")

    page.get_by_role("button", name="Software release").click()
    expect(page.locator("#progress-note")).to_contain_text("No worker is running")
    gateway.kill()
    expect(page.locator("#progress-note")).to_contain_text("keeps trying")
    gateway.start()
    cluster.start_worker()
    page.locator("#result").wait_for()
    page.reload()
    assert b"checkout" in downloaded(page, "CSV")

    for route in ("chart", "measure", "result.json", "summary"):
        path = f"/page/jobs/{page.url.partition('#job=')[2]}/{route}"
        keys = (None, "the-other-key-of-bob", "the-right-key-of-ann")
        assert [Api(cluster.url, key).get(path).status for key in keys] == [401, 404, 200]
    assert Api(cluster.url).post("/page/drafts/workbook", SMALL).status == 401
    assert Api(cluster.url).get(f"/page/batches/{'0' * 32}/sweep?count=1").status == 401
