"""The chart of a result."""

import re

import pytest
from playwright.sync_api import expect

from lateless.charts.axis import ticks
from lateless.time.clock import Clock, TimeFrame
from tests.acceptance.page.steps import problem_of, solve

CHAIN = {
    "processors": 1,
    "tasks": [
        {"id": "cut", "duration": 30},
        {"id": "glue", "duration": 40, "release": 20, "due": 65, "after": ["cut"], "meta": {"Order": 17}},
        {"id": "ship", "duration": 30, "after": ["glue"]},
    ],
}


def middle_of(page):
    page.locator("#chart").scroll_into_view_if_needed()
    box = page.locator("#chart").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] - 30


def expect_view(page, text):
    expect(page.locator("#chart")).to_have_attribute("aria-label", re.compile(f"from {text}$"))


def test_pointing_at_a_task_shows_its_window_lateness_and_links(show):
    page = show(CHAIN)
    page.mouse.move(*middle_of(page))
    for fact in ("Ready from20", "Due65", "5 late", "Waits forcut", "Holds upship", "Order17"):
        expect(page.locator("#tooltip")).to_contain_text(fact)


def test_zooming_and_dragging(show):
    page = show(CHAIN)
    expect_view(page, "0 to 100")
    page.get_by_label("Zoom in").click()
    expect_view(page, "25 to 75")
    x, y = middle_of(page)
    page.mouse.move(x + 350, y)
    page.mouse.down()
    page.mouse.move(x - 350, y)
    page.mouse.up()
    expect_view(page, "50 to 100")
    page.keyboard.press("0")
    expect_view(page, "0 to 100")
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    expect_view(page, r"[\d.]+ to \d\d\.\d+")


def test_one_of_10000_tasks_is_found_by_name(show):
    tasks = [{"id": f"part {task}", "duration": 1 + task % 7} for task in range(10_000)]
    page = show({"processors": 200, "tasks": tasks, "options": {"algorithm": "greedy"}})
    expect(page.locator("#task-count")).to_have_text("10,000 tasks")
    page.locator("#grid-scroller").evaluate("(box) => box.scrollTo(0, box.scrollHeight)")
    expect(page.get_by_label("Task: part 9999")).to_be_visible()
    assert page.locator("#tasks tr").count() < 50
    page.get_by_label("Find a task").fill("PART 7777")
    for view in ("By processor", "By task"):
        page.get_by_label(view).check()
        page.locator("#tasks .planned button").first.click()
        expect(page.locator("#tooltip strong")).to_have_text("part 7777")
        expect(page.locator("#tooltip")).to_be_in_viewport()


def test_by_task_the_arrows_go_down_the_rows_in_the_order_of_starts(show):
    page = show(CHAIN)
    page.get_by_label("By task").check()
    for name in ("cut", "glue", "ship"):
        page.locator("#chart").press("ArrowDown")
        expect(page.locator("#tooltip strong")).to_have_text(name)


def test_time_off_set_ups_and_resources_are_shown(show):
    tasks = [
        {"id": "oak", "duration": "6h", "family": "oak", "uses": {"hands": 2}, "due": "2027-03-05"},
        {"id": "pine", "duration": "1d", "family": "pine", "uses": {"hands": 1}, "after": ["oak"]},
    ]
    plan = {
        "start": "2027-03-05",
        "now": "2027-03-05T09:00",
        "calendar": "mon-fri 09:00-17:00",
        "processors": 1,
    }
    rules = {"resources": [{"id": "hands", "capacity": 3}], "setups": [{"default": "1h"}]}
    page = show(plan | rules | {"tasks": tasks})
    expect(page.locator("#legend li:visible")).to_contain_text(["set-up", "time off", "now"])
    expect(page.locator("#usage")).to_have_attribute("aria-label", "hands: up to 2 of 3 in use")
    # The weekend is folded away, so three quarters along the axis is within the second task, on Monday.
    box = page.locator("#chart").bounding_box()
    page.locator("#chart").hover(position={"x": box["width"] * 0.75, "y": box["height"] - 30})
    for fact in ("Set-up first1h", "Mon 8 Mar 2027 16:00 (takes 1d)", "Uses1 of hands"):
        expect(page.locator("#tooltip")).to_contain_text(fact)


def test_markup_and_large_ids_come_back_as_written(show, service):
    names = ['<img src=x onerror="alert(1)">', "=1+1", 2**63 - 1, 2**63 - 2]
    tasks = [{"id": name, "duration": 1, "release": place, "due": 0} for place, name in enumerate(names)]
    page = show({"processors": [{"id": "<script>"}], "tasks": tasks})
    page.get_by_label(f"Duration: {names[3]}").fill("2")
    solve(page)
    assert [task["id"] for task in problem_of(page, service)["tasks"]] == names
    expect(page.locator("#lists li > :first-child")).to_have_text(list(map(str, names)))
    page.locator("#tasks .planned button").first.click()
    expect(page.locator("#tooltip strong")).to_have_text(names[0])
    assert page.locator("main img, main script").count() == 0


def test_dates_are_the_plans_own_across_a_change_of_clocks(show):
    plan = {"start": "2027-03-28T01:00", "timezone": "Europe/Berlin", "processors": 1}
    page = show(plan | {"tasks": [{"id": "bake", "duration": "2h"}]}, timezone_id="Asia/Tokyo")
    expect(page.locator("#tasks td.planned").first).to_contain_text("Sun 28 Mar 01:00 – 04:00")


AXIS = """async ([frame, lengths]) => {
  const { Clock } = await import("/static/clock.js");
  const { ticks } = await import("/static/chart/ticks.js");
  const clock = new Clock(frame);
  const labels = (to) => ticks(clock, 0, to, 8).map((tick) => tick.label);
  return lengths.map((to) => [clock.moment(to), clock.span(-to), labels(to)]);
}"""


@pytest.mark.parametrize("start", [None, "2027-10-30T22:10:00", "2027-10-30T22:10:00+02:00"])
def test_the_page_words_times_as_the_library_does(page, start):
    frame = {"unit": "hours", "start": start, "timezone": "Europe/Berlin" if "+" in str(start) else None}
    clock, lengths = Clock(TimeFrame(**frame)), [0.01, 1.5, 7, 30, 200, 1000, 5000, 90_000]
    assert page.evaluate(AXIS, [frame, lengths]) == [
        [clock.say_moment(to), clock.say_span(-to), [tick.label for tick in ticks(clock, 0, to, 8)]]
        for to in lengths
    ]


def test_a_phone_needs_no_sideways_scrolling_and_a_tap_shows_a_task(show):
    tasks = [*CHAIN["tasks"], {"id": "a" * 300, "duration": 0, "due": -50}]
    phone = {"viewport": {"width": 340, "height": 700}, "has_touch": True, "color_scheme": "dark"}
    page = show(CHAIN | {"tasks": tasks}, **phone)
    expect(page.locator("#outcome")).to_be_in_viewport()
    page.touchscreen.tap(*middle_of(page))
    expect(page.locator("#tooltip strong")).to_have_text("glue")
    assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_the_content_policy_allows_nothing_inline_or_from_elsewhere(service):
    policy = service.get("/").headers["Content-Security-Policy"]
    sources = {source for rule in policy.split(";") for source in rule.split()[1:]}
    assert "default-src 'none'" in policy
    assert sources == {"'none'", "'self'", "'script'"}
