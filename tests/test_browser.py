"""The HTML report in a real browser. CI installs one, and may not skip these."""

import os
import shutil

import noidle
import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
pytestmark = pytest.mark.skipif(
    CHROMIUM is None and not os.environ.get("NOIDLE_NEEDS_BROWSER"),
    reason="the browser tests need chromium on the PATH",
)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-background-networking"])


@pytest.fixture
def open_report(browser, tmp_path):
    page, faults, path = browser.new_page(), [], tmp_path / "plan.html"
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: faults.append(request.url) if request.url != path.as_uri() else None)

    def opened(result):
        result.save(path)
        page.goto(path.as_uri())
        page.wait_for_selector(".chart .tick")
        return page

    yield opened
    page.close()
    assert faults == []


def test_zoom_search_hover_and_keys(open_report, root):
    page = open_report(noidle.solve(root / "examples/kiln.csv"))
    expect(page.locator("h1")).to_contain_text("Optimal")
    quarter_past = page.locator(".tick", has_text=":15")
    expect(quarter_past).to_have_count(0)
    for _ in range(3):
        page.get_by_label("Zoom in").click()
    expect(quarter_past.first).to_be_visible()
    page.get_by_text("Fit").click()
    expect(quarter_past).to_have_count(0)

    page.get_by_label("Find a job").fill("vases")
    expect(page.locator("tbody tr")).to_have_count(2)
    expect(page.locator(".details")).to_contain_text("job Vases bisque")
    page.get_by_label("Find a job").fill("")
    expect(page.locator("tbody tr")).to_have_count(7)
    page.locator(".chart").hover(position={"x": 400, "y": 80})
    expect(page.locator(".details")).to_contain_text("job Mugs")
    page.locator(".chart").press("ArrowUp")
    expect(page.locator(".details")).to_contain_text("job Planters")


def test_ten_thousand_jobs_draw_only_what_is_in_view(open_report):
    page = open_report(noidle.solve(noidle.generate("due", 10_000)))
    page.get_by_label("Find a job").fill("9876")
    expect(page.locator(".chart .name", has_text="9876")).to_be_visible()
    assert page.locator(".chart svg *").count() < 1000


def test_names_stay_text_and_the_page_fits_a_phone_and_paper(open_report):
    name = "</script><img src=x onerror=alert(1)>"
    page = open_report(noidle.compare([noidle.Job(0, 2, 1, name=name), noidle.Job(5, 1, 0, name="&amp;")]))
    expect(page.locator("td", has_text=name)).to_have_count(2)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.locator("img").count() == 0 and page.evaluate("document.documentElement.scrollWidth") <= 360
    page.emulate_media(media="print")
    expect(page.locator(".still svg")).to_be_visible()


def test_a_search_that_lasted_is_plotted(open_report):
    page = open_report(noidle.solve(noidle.generate("rush-vast", 100), time_limit=0.3))
    expect(page.locator(".history svg")).to_contain_text("lower bound")
