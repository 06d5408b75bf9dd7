"""The page of `noidle serve` in a real browser, from a workbook to a checked plan."""

import json
import re
import subprocess
from datetime import datetime

import openpyxl
import pytest
from playwright.sync_api import expect

expect.set_options(timeout=30_000)
MONDAY = datetime(2027, 3, 15, 6)
HOSTILE = "<img src=x onerror=alert(1)>"
ORDERS = [
    ["Week 11"],
    ["Order", "Colour", "Ready", "Time (min)", "Booth (min)", "Due", "After"],
    ["Doors", "white", MONDAY, 5, 120, MONDAY.replace(hour=9)],
    [HOSTILE, "black", MONDAY, 7, 180, MONDAY.replace(day=16, hour=13)],
    ["Lids", "white", MONDAY, 6, 60, MONDAY.replace(hour=10), "Doors"],
    ["Rails", "black", MONDAY, 9, 240, MONDAY.replace(hour=14)],
    ["Total", None, None, 27, 600],
]


@pytest.fixture
def open_tab(browser):
    context, faults = browser.new_context(viewport={"width": 1280, "height": 720}), []

    def opened(address):
        page, origin = context.new_page(), address.split("?")[0]
        page.on(
            "console", lambda message: None if "status of 4" in message.text else faults.append(message.text)
        )
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: None if origin in request.url else faults.append(request.url))
        page.goto(address)
        return page

    yield opened
    context.close()
    assert faults == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def type_in(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.get_by_label(label, exact=True).blur()


def figure(page, title):
    return page.locator("#figures div", has_text=title).locator("dd")


def expect_order(page, names):
    expect(page.locator("#report tbody td:first-child")).to_have_text(names)


def drag(page, source, target):
    expect(source).to_be_visible()
    source.hover(force=True)
    page.mouse.down()
    # A chart draws anew under the pointer, and a shape that it has just replaced has no box.
    box = next(filter(None, (target.bounding_box() for _ in range(5))))
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()


def download(page, button, path):
    with page.expect_download() as started:
        press(page, button)
    started.value.save_as(path)


def write_workbook(path, rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(path)


def describe_the_machine(page):
    press(page, "Describe the machine")
    drag(page, page.locator("[title='Mon 06:00']"), page.locator("[title='Fri 13:30']"))
    expect(page.get_by_label("Shifts", exact=True)).to_have_value("Mon-Fri 06:00-14:00")
    type_in(page, "white to black", "30")
    type_in(page, "black to white", "ninety")
    expect(page.locator("#machine-remarks")).to_contain_text('"ninety"')
    type_in(page, "black to white", "90")
    page.get_by_label("Closed day").fill("2027-03-18")
    press(page, "Add")
    page.get_by_label("Goal 1").select_option("late-jobs")
    expect(page.get_by_label("Goal 2").locator("option[value=lateness]")).to_have_count(1)
    page.get_by_label("Goal 2").select_option("lateness")


def test_the_whole_way_and_then_a_rush_order(serve, open_tab, command, tmp_path):
    write_workbook(tmp_path / "orders.xlsx", ORDERS)
    page = open_tab(serve()[1])
    page.locator("#welcome input").set_input_files(tmp_path / "orders.xlsx")
    expect(page.locator("#verdict")).to_contain_text("Read 4 orders")
    expect(page.locator("tr.aside", has_text="Total")).to_contain_text("set aside")
    expect(page.get_by_label("Role of Time (min)")).to_have_value("duration")
    page.get_by_label("Role of Booth (min)").select_option("duration")
    expect(page.get_by_label("Role of Time (min)")).to_have_value("ignore")
    expect(page.locator("#cells td.doubt")).to_have_text("Time (min)")
    press(page, "Time (min): not used")
    expect(page.locator("#remarks li")).to_have_count(0)
    page.get_by_label("Role of Colour").select_option("family")

    describe_the_machine(page)
    press(page, "Make the plan")
    best = ["Doors", "Lids", "Rails", HOSTILE]
    expect(figure(page, "How sure")).to_have_text("proved best")
    expect_order(page, best)
    expect(figure(page, "Changeovers")).to_have_text("30 min")
    assert page.locator("img").count() == 0

    name = page.locator(".chart .name").filter
    drag(page, name(has_text="Rails"), name(has_text="Lids"))
    expect(figure(page, "Late orders")).to_have_text("1+1")
    expect(figure(page, "Changeovers")).to_have_text("2 h 30 min+2 h")
    page.reload()
    expect_order(page, ["Doors", "Rails", "Lids", HOSTILE])
    press(page, "Undo")
    expect_order(page, best)
    page.locator(".chart").press("ArrowUp")
    page.locator(".chart").press("ArrowUp")
    page.locator(".chart").press("ArrowUp")
    page.locator(".chart").press("Shift+ArrowDown")
    expect(page.locator("#broken")).to_contain_text(re.compile("Lids.*Doors"))
    page.keyboard.press("Control+z")
    expect(figure(page, "How sure")).to_have_text("proved best")

    download(page, "Download the workbook", tmp_path / "plan.xlsx")
    download(page, "Save settings", tmp_path / "booth.toml")
    line = [
        command,
        "check",
        "orders.xlsx",
        "plan.xlsx",
        "--settings",
        "booth.toml",
        "--strict",
        "--format",
        "json",
    ]
    verdict = json.loads(subprocess.check_output(line, cwd=tmp_path))
    assert verdict["valid"] and verdict["measures"]["changeovers"] == 1800
    page.evaluate("window.print = () => (document.title = 'printed'); null")
    press(page, "Print")
    expect(page).to_have_title("printed")
    page.emulate_media(media="print")
    expect(page.locator("#report .still svg")).to_be_visible()
    expect(page.locator("nav")).to_be_hidden()

    rush = ["Rush", "white", MONDAY, 1, 30, MONDAY.replace(hour=10)]
    write_workbook(tmp_path / "later.xlsx", [*ORDERS[:-1], rush])
    page = open_tab(serve()[1])
    page.locator("#settings-file").set_input_files(tmp_path / "booth.toml")
    page.locator("#welcome input").set_input_files(tmp_path / "later.xlsx")
    press(page, "Describe the machine")
    expect(page.get_by_label("black to white")).to_have_value("90")
    page.locator("#keep-file").set_input_files(tmp_path / "plan.xlsx")
    expect(page.locator("#machine-remarks")).to_contain_text("needs “Now”")
    type_in(page, "Now", "2027-03-15T08:30")
    press(page, "Make the plan")
    expect(page.locator("#report header")).to_contain_text(
        "Kept: 2 jobs that began before Mon 15 Mar 08:30. New: Rush."
    )
    expect_order(page, ["Doors", "Lids", "Rush", "Rails", HOSTILE])


def test_two_tabs_keep_their_own_entries(serve, open_tab, root):
    address = serve(
        root / "examples/furnace/orders.csv", "--settings", root / "examples/furnace/furnace.toml"
    )[1]
    one, other = open_tab(address), open_tab(address)
    press(one, "Describe the machine")
    expect(one.locator("#changeovers")).to_contain_text("changeovers.csv")
    type_in(one, "Shifts", "daily 8am-4pm")
    expect(one.locator("#week .open")).to_have_count(7 * 16)
    other.locator("#understood input[type=file]").set_input_files(root / "examples/kiln.csv")
    for page, count, shifts in [(one, 40, "daily 8am-4pm"), (other, 7, "Mon-Fri 06:00-22:00")]:
        expect(page.locator("#verdict")).to_contain_text(f"Read {count} orders")
        page.reload()
        expect(page.locator("#verdict")).to_contain_text(f"Read {count} orders")
        expect(page.locator("#shifts")).to_have_value(shifts)


def test_the_example_is_planned_with_no_doubt(serve, open_tab):
    page = open_tab(serve()[1])
    press(page, "Load an example")
    expect(page.locator("#verdict")).to_have_text("Read 24 orders. Check the menus over the columns.")
    page.get_by_role("tab", name="Plan").click()
    expect(page.locator("#report tbody tr")).to_have_count(24)


def test_a_faulty_cell_is_marked_and_its_row_can_be_set_aside(serve, open_tab, tmp_path):
    (tmp_path / "jobs.csv").write_text("job,release,duration,due\nA,0,2,2\nB,10,2,12\nC,3,-1,9\n")
    page = open_tab(serve("jobs.csv")[1])
    expect(page.locator("#cells td.problem")).to_have_text("-1")
    page.get_by_role("tab", name="Plan").click()
    expect(page.locator("#message")).to_contain_text("mend")
    page.get_by_label("Row 4 is an order").click()
    expect(page.locator("#verdict")).to_contain_text("Read 2 orders")

    page.get_by_role("tab", name="Plan").click()
    expect(figure(page, "Worst delay")).to_have_text("8")
    press(page, "What would a pause buy?")
    expect(page.locator("dialog h1")).to_contain_text("from 8 to 0")
    press(page, "Allow one pause and plan")
    expect(figure(page, "Worst delay")).to_have_text("0")


def test_stop_keeps_the_best_and_a_closed_tab_ends_its_search(serve, open_tab, command, tmp_path):
    (tmp_path / "jobs.csv").write_bytes(
        subprocess.check_output([command, "generate", "bottling", "--jobs", "200"])
    )
    (tmp_path / "endless.toml").write_text('minimise = "tardiness"\ntime-limit = "none"\nthreads = 1')
    address = serve("jobs.csv", "--settings", "endless.toml")[1]
    *searching, waiting = [open_tab(address) for _ in range(3)]
    for page in searching:
        page.get_by_role("tab", name="Plan").click()
        expect(page.locator("#report tbody tr")).to_have_count(200)
    waiting.get_by_role("tab", name="Plan").click()
    expect(waiting.locator("#message")).to_contain_text("other tabs")
    searching[0].close()
    for _ in range(300):
        press(waiting, "Search again")
        waiting.wait_for_selector("#message:visible, #report section")
        if waiting.locator("#message").is_hidden():
            break
    expect(waiting.locator("#report tbody tr")).to_have_count(200)
    press(searching[1], "Stop")
    expect(searching[1].get_by_role("button", name="Search again")).to_be_visible()
    expect(figure(searching[1], "How sure")).to_have_text("best found")
