"""A real browser, and the installed command. CI installs a browser, and may not skip its tests."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def command():
    return shutil.which("noidle", path=Path(sys.executable).parent)


@pytest.fixture
def furnace(root):
    folder = root / "examples/furnace"
    machine = {"changeovers": folder / "changeovers.csv", "shifts": "Mon-Fri 6-22", "at_closing": "continue"}
    return {"jobs": folder / "orders.csv", "node_limit": 1, **machine}


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None and not os.environ.get("NOIDLE_NEEDS_BROWSER"):
        pytest.skip("the browser tests need chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-background-networking"])


@pytest.fixture
def serve(command, tmp_path):
    """Starts servers in the test's own folder. Each gives its process and its address."""
    processes = []

    def start(*arguments):
        line = [command, "serve", "--port", "0", "--no-open", *map(str, arguments)]
        processes.append(subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE, text=True))
        return processes[-1], processes[-1].stdout.readline().strip()

    yield start
    for process in processes:
        process.kill()
        process.communicate()
