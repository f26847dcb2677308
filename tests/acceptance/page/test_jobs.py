"""Following, stopping, finding again and downloading a job."""

import json

from playwright.sync_api import expect

import lateless
from lateless.result.verdict import OBJECTIVE_NAMES
from tests.support.service import SMALL, Api, endless


def test_a_search_shows_its_value_and_bound_and_can_be_stopped(visit, service):
    id = service.submit(endless())
    try:
        page = visit(f"{service.url}/#job={id}")
        objective = OBJECTIVE_NAMES[lateless.read(endless()).objective]
        expect(page.locator("#progress-figures dt")).to_contain_text([objective, "Lower bound"])
        assert page.locator("#plot-bound").get_attribute("d").startswith("M")
        page.get_by_role("button", name="Stop and keep the best").click()
        expect(page.locator("#assurance")).to_contain_text("The search was stopped early.")
        expect(page.locator("#chart")).to_be_visible()
        assert service.job(id)["state"] == "cancelled"
    finally:
        service.request("DELETE", f"/v1/jobs/{id}")


def test_one_more_processor_is_compared_with_the_plan_before(show):
    tasks = [{"id": task, "duration": 6} for task in range(3)]
    for processors in (2, [{"id": "Ann"}, {"id": "extra 1"}]):
        page = show({"processors": processors, "tasks": tasks})
        page.get_by_role("button", name="Try with one more processor").click()
        expect(page.locator("#notes")).to_have_text(
            "With 3 processors instead of 2, the makespan goes from 12 to 6."
        )
        page.go_back()
        expect(page.locator("#outcome")).to_have_text("Everything is done at 12.")


def test_recent_jobs_are_links(visit, service):
    id = service.submit(SMALL, "?name=<i>Monday</i>")
    page = visit(service.url)
    page.get_by_role("link", name="<i>Monday</i>").click()
    expect(page.locator("#outcome")).to_have_text("Everything is on time, with 1 or more to spare.")
    assert page.url.endswith(id)


def test_a_link_to_no_job_says_so(visit, service):
    expect(visit(f"{service.url}/#job={'0' * 32}").get_by_role("alert")).to_contain_text("no such job")


def downloaded(page, label):
    with page.expect_download() as download:
        page.get_by_role("button", name=label, exact=True).click()
    return download.value.path().read_bytes()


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

    for route in ("chart", "measure", "result.json", "one-more-processor"):
        path = f"/page/jobs/{page.url.partition('#job=')[2]}/{route}"
        keys = (None, "the-other-key-of-bob", "the-right-key-of-ann")
        assert [Api(cluster.url, key).get(path).status for key in keys] == [401, 404, 200]
