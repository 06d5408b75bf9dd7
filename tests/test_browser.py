"""The HTML report in a real browser."""

import re

import noidle
import pytest
from playwright.sync_api import expect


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
    minutes = page.locator(".tick", has_text=re.compile(":15|:10"))
    expect(minutes).to_have_count(0)
    for _ in range(3):
        page.get_by_label("Zoom in").click()
    expect(minutes.first).to_be_visible()
    page.get_by_text("Fit").click()
    expect(minutes).to_have_count(0)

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
    # Far beyond what is proved in that time, so the search lasts on any machine.
    page = open_report(noidle.solve(noidle.generate("rush-vast", 3000), time_limit=0.5))
    expect(page.locator(".history svg")).to_contain_text("no plan can beat this")


def test_late_jobs_changeovers_and_closed_time_are_drawn_and_no_label_is_cut(open_report, furnace):
    result = noidle.solve(**furnace)
    late = sum(lateness > 0 for lateness in result.to_frame()["lateness"])
    page = open_report(result)
    page.set_viewport_size({"width": 1280, "height": 1400})
    # The chart replaces its shapes a frame later, and only then has a name for the machine and every job.
    expect(page.locator(".chart .name")).to_have_count(1 + 40)
    expect(page.locator("h1")).to_contain_text(f"{late} of 40 jobs are late")
    expect(page.locator("tr.late", has_text="LATE")).to_have_count(late)
    expect(page.locator(".chart .amount")).to_have_count(late)
    assert page.locator(".chart .closed").count() >= 4 and page.locator(".chart .changeover").count() >= 4
    frame = page.locator(".chart").bounding_box()
    assert min(name.bounding_box()["x"] for name in page.locator(".chart .name").all()) >= frame["x"]
    page.set_viewport_size({"width": 800, "height": 700})
    lateness = page.locator("th", has_text="lateness").bounding_box()
    assert lateness["x"] + lateness["width"] <= 800
    assert page.locator("th").all_inner_texts()[-3:] == ["Customer", "Article", "Quantity"]


def test_a_month_prints_week_by_week_and_within_the_page(open_report):
    jobs = [noidle.Job("2027-03-15 06:00", "2h", name=f"Order {job}", due="2027-04-02") for job in range(150)]
    page = open_report(noidle.solve(jobs, shifts="Mon-Fri 6-22", node_limit=1))
    page.set_viewport_size({"width": 1030, "height": 700})
    page.emulate_media(media="print")
    titles = page.locator(".still svg text", has_text="The week of")
    expect(titles).to_have_count(4)
    names = page.locator(".still svg text", has_text=re.compile(r"^Order \d+$"))
    assert len(set(names.all_text_contents())) == 150
    assert min(name.bounding_box()["height"] for name in names.all()[::10]) >= 9
    assert page.evaluate("document.documentElement.scrollWidth") <= 1030


def test_each_pause_has_its_table_its_bars_and_a_lane_for_each_plan(open_report):
    jobs = [noidle.Job(release, 2, due=release + 2) for release in (0, 10, 30)]
    page = open_report(noidle.compare(jobs, each_pause=True))
    expect(page.locator(".aside tbody td:nth-child(3)")).to_have_text(["26", "8", "0", "0"])
    expect(page.locator(".history svg")).to_contain_text("1 pause")
    expect(page.locator(".chart .name")).to_have_text(["no pause", "1 pause", "2 pauses", "any number"])
