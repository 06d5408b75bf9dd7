"""How soon the page of `noidle serve` shows a first plan, and answers a dragged job. Needs chromium.

Each time runs, inside the browser, from the click or the drop to the frame after the new chart.
"""

import argparse
import shutil
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from order_book import generate
from playwright.sync_api import Page, sync_playwright

STOPWATCH = """(type) => {
  window.took = new Promise((resolve) => addEventListener(type, ({ timeStamp }) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector("#report .chart")) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
    });
    observer.observe(document.querySelector("#report"), { childList: true });
  }, { once: true, capture: true }));
}"""


def first_plan(page: Page) -> float:
    page.wait_for_selector("#cells table")
    page.evaluate(STOPWATCH, "click")
    page.get_by_role("tab", name="Plan").click()
    took: float = page.evaluate("window.took")
    page.evaluate("document.querySelector('#stop').click()")
    page.get_by_role("button", name="Search again").wait_for()
    return took


def drag(page: Page, row: int) -> float:
    page.evaluate(STOPWATCH, "pointerup")
    frame = page.locator(".chart").evaluate("(chart) => chart.getBoundingClientRect().toJSON()")
    page.mouse.move(frame["x"] + 20, frame["y"] + 63 + 18 * row)
    page.mouse.down()
    page.mouse.move(frame["x"] + 20, frame["y"] + 63 + 18 * (row + 4), steps=2)
    page.mouse.up()
    return float(page.evaluate("window.took"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=500)
    jobs = parser.parse_args().jobs
    print("| Book | First plan, ms | Drag, median of 10, ms | Slowest drag, ms |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        for kind in ("workshop", "furnace", "furnace-nights", "press-shifts"):
            paths, settings = generate(kind, jobs, 0, Path(folder)).files, Path(folder, "settings.toml")
            settings.write_text(
                "".join(f'{flag} = "{path.name}"\n' for flag, path in paths.items() if flag != "jobs")
            )
            line = ["noidle", "serve", str(paths["jobs"]), "--settings", str(settings), "--no-open"]
            with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
                try:
                    page = browser.new_page(viewport={"width": 1280, "height": 720})
                    page.goto(next(iter(server.stdout or ())).strip())
                    first, drags = first_plan(page), [drag(page, row) for row in range(10)]
                    print(
                        f"| {kind} {jobs} | {first:.0f} | {median(drags):.0f} | {max(drags):.0f} |",
                        flush=True,
                    )
                    page.close()
                finally:
                    server.kill()


if __name__ == "__main__":
    main()
