"""What a user does on the page, in several tests."""

import re

from playwright.sync_api import expect

_DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def drop(page, name, data):
    page.evaluate(_DROP, [name, list(data)])


def choose(page, name, text):
    page.locator("#file").set_input_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def solve(page):
    """Presses Solve, and waits for the new job's plan."""
    before = page.url
    page.locator("#solve").click()
    expect(page).not_to_have_url(before)
    expect(page.locator("#main")).not_to_have_attribute("aria-busy", "true")
    expect(page.locator("#error")).to_be_hidden(timeout=1)


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def downloaded(page, label):
    with page.expect_download() as download:
        page.get_by_role("button", name=label, exact=True).click()
    return download.value.path().read_bytes()


def job_of(page):
    return page.url.partition("#job=")[2]


def problem_of(page, service):
    return service.get(f"/v1/jobs/{job_of(page)}/problem").json


def expect_no_flag(page):
    """Also in what is folded away, or under another tab."""
    assert not re.search(r"(?<![\w-])(--[a-z]|-m\b).{0,40}", page.locator("body").text_content())
