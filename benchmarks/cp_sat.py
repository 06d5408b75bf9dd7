"""noidle beside OR-Tools CP-SAT on the generated families. Fails if they ever contradict each other.

Prints a table, and draws the instances proved against time.
"""

import argparse
import itertools
import os
import time
from dataclasses import dataclass
from statistics import geometric_mean, median
from typing import cast

import noidle
from matplotlib.figure import Figure
from ortools.sat.python import cp_model

FAMILIES = [
    "uniform",
    "wide",
    "due",
    "windows",
    "windows-grid",
    "windows-wide",
    "long-short",
    "rush",
    "rush-grid",
    "rush-wide",
    "rush-off-grid",
    "rush-few",
    "rush-narrow",
    "rush-dense",
    "planted",
]


@dataclass(frozen=True)
class Answer:
    seconds: float
    lower_bound: int
    objective: int | None

    @property
    def is_proved(self) -> bool:
        return self.lower_bound == self.objective


def by_noidle(problem: noidle.Problem, allow_idle: bool, limit: float) -> Answer:
    began = time.perf_counter()
    result = noidle.solve(problem, allow_idle=allow_idle, time_limit=limit, threads=1)
    return Answer(time.perf_counter() - began, cast(int, result.lower_bound), cast(int, result.objective))


def by_cp_sat(problem: noidle.Problem, allow_idle: bool, limit: float) -> Answer:
    """No overlap, inside a window as long as the total work. Building the model is not timed."""
    jobs = cast(
        list[tuple[int, int, int]], [(job.release, job.duration, job.delivery) for job in problem.jobs]
    )
    work, latest_release = sum(job[1] for job in jobs), max(job[0] for job in jobs)
    model = cp_model.CpModel()
    last_delivery = model.new_int_var(0, latest_release + work + max(job[2] for job in jobs), "")
    window = model.new_int_var(0, latest_release, "")
    intervals = []
    for release, duration, delivery in jobs:
        start = model.new_int_var(release, latest_release + work - duration, "")
        intervals.append(model.new_fixed_size_interval_var(start, duration, ""))
        model.add(start + duration + delivery <= last_delivery)
        if not allow_idle:
            model.add_linear_constraint(start - window, 0, work - duration)
    model.add_no_overlap(intervals)
    model.minimize(last_delivery)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = os.cpu_count() or 1
    began = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - began
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
        raise SystemExit(f"CP-SAT calls {problem.label} {solver.status_name(status)}")
    objective = None if status == cp_model.UNKNOWN else round(solver.objective_value)
    return Answer(seconds, round(solver.best_objective_bound), objective)


def table_row(name: str, pairs: list[tuple[Answer, Answer]]) -> str:
    ratios = [theirs.seconds / ours.seconds for ours, theirs in pairs if ours.is_proved and theirs.is_proved]
    proved = [str(sum(answer.is_proved for answer in answers)) for answers in zip(*pairs, strict=True)]
    milliseconds = f"{1000 * median(ours.seconds for ours, _ in pairs):.2f}"
    speed = f"{geometric_mean(ratios):,.0f}×" if ratios else "–"
    return f"| {' | '.join([name, str(len(pairs)), *proved, milliseconds, speed])} |"


def plot(pairs: list[tuple[Answer, Answer]], limit: float, path: str) -> None:
    figure = Figure(figsize=(7, 3.4), layout="constrained")
    axes = figure.subplots()
    styles = [("noidle", "#0072b2", "-"), ("CP-SAT", "#d55e00", "--")]
    for answers, (label, colour, line) in zip(zip(*pairs, strict=True), styles, strict=True):
        times = sorted(answer.seconds for answer in answers if answer.is_proved)
        axes.step(
            [*times, limit],
            [*range(1, len(times) + 1), len(times)],
            line,
            where="post",
            color=colour,
            label=label,
        )
    axes.set(
        xscale="log",
        xlabel="seconds",
        ylabel=f"instances proved, of {len(pairs)}",
        ylim=(0, 1.03 * len(pairs)),
    )
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[30, 100, 300])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--plot", default="docs/pictures/proved.svg")
    arguments = parser.parse_args()
    print(
        "| Family | Instances | noidle proves | CP-SAT proves | noidle's median, ms | Faster where both prove |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    everything = []
    for family in FAMILIES:
        pairs = []
        for jobs, seed, allow_idle in itertools.product(
            arguments.jobs, range(arguments.seeds), (False, True)
        ):
            case = noidle.generate(family, jobs, seed), allow_idle, arguments.time_limit
            pair = by_noidle(*case), by_cp_sat(*case)
            if any(
                one.objective is not None and one.objective < other.lower_bound
                for one, other in (pair, pair[::-1])
            ):
                raise SystemExit(
                    f"contradiction on {family}, {jobs} jobs, seed {seed}, {allow_idle=}: {pair}"
                )
            pairs.append(pair)
        print(table_row(family, pairs), flush=True)
        everything += pairs
    print(table_row("**all**", everything))
    plot(everything, arguments.time_limit, arguments.plot)


if __name__ == "__main__":
    main()
