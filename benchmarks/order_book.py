"""A generated order book as plain numbers, for other solvers' models."""

import csv
import subprocess
from dataclasses import dataclass
from pathlib import Path

# The family of a machine that has run nothing yet.
START = "start"


@dataclass(frozen=True)
class Order:
    release: int
    duration: int
    delivery: int
    due: int
    weight: int
    setup: int
    family: str


@dataclass(frozen=True)
class Answer:
    seconds: float
    value: int | None
    is_proved: bool


@dataclass(frozen=True)
class Book:
    orders: list[Order]
    matrix: dict[str, dict[str, str]]
    closed: list[tuple[int, int]]
    at_closing: str
    # The file of the jobs, and that of each flag.
    files: dict[str, Path]

    def changeover(self, before: str, order: Order) -> int | None:
        """None if the order may never follow that family."""
        time = self.matrix[before][order.family] if self.matrix else "0"
        return None if time == "never" else int(time) + order.setup * (before != order.family)

    @property
    def families(self) -> list[str]:
        return [START, *sorted({order.family for order in self.orders})]

    @property
    def longest_changeover(self) -> int:
        return max(self.changeover(before, order) or 0 for before in self.families for order in self.orders)

    @property
    def horizon(self) -> int:
        """Some best plan ends by then."""
        work = sum(order.duration + self.longest_changeover for order in self.orders)
        return max([order.release for order in self.orders] + [to for _, to in self.closed]) + work


def generate(kind: str, jobs: int, seed: int, folder: Path) -> Book:
    paths = {name: folder / f"{kind}-{jobs}-{seed}-{name}.csv" for name in ("jobs", "changeovers", "closed")}
    line = ["noidle", "generate", kind, "--jobs", str(jobs), "--seed", str(seed)]
    line += ["--write-changeovers", str(paths["changeovers"]), "--write-closed", str(paths["closed"])]
    paths["jobs"].write_bytes(subprocess.run(line, capture_output=True, check=True).stdout)
    paths = {name: path for name, path in paths.items() if path.exists()}
    tables = {name: list(csv.DictReader(path.read_text().splitlines())) for name, path in paths.items()}

    def order(row: dict[str, str]) -> Order:
        release, duration, delivery, due = (
            int(row[name]) for name in ("release", "duration", "delivery", "due")
        )
        return Order(
            release,
            duration,
            delivery,
            due,
            int(row.get("weight", 1)),
            int(row.get("setup", 0)),
            row.get("family", ""),
        )

    return Book(
        [order(row) for row in tables["jobs"]],
        {row["from"]: row for row in tables.get("changeovers", [])},
        [(int(row["from"]), int(row["to"])) for row in tables.get("closed", [])],
        tables["jobs"][0].get("at closing", "finish"),
        paths,
    )
