"""noidle beside CP-SAT and didppy on generated order books. Fails if a proof is ever contradicted."""

import argparse
import itertools
import json
import subprocess
import tempfile
from pathlib import Path

import book_cp_sat
import book_didp
from order_book import Answer, Book, generate

# The kind of book, the goal, and the most pauses.
CASES = [
    ("workshop", "tardiness", None),
    ("furnace", "lateness", None),
    ("bottling", "late-jobs", None),
    ("paint", "tardiness", 0),
    ("trickle", "lateness", 2),
    ("workshop-shifts", "tardiness", 0),
    ("furnace-nights", "lateness", 0),
    ("press-shifts", "late-jobs", 1),
]
QUICK = 0.1


def by_noidle(book: Book, goal: str, pauses: int | None, limit: float) -> Answer:
    """Reading the files is not timed."""
    line = ["noidle", "solve", "--minimise", goal, "--time-limit", str(limit), "--format", "json"]
    line += ["--allow-idle" if pauses is None else f"--pauses={pauses}"]
    line += [str(path) if flag == "jobs" else f"--{flag}={path}" for flag, path in book.files.items()]
    result = json.loads(subprocess.check_output(line))
    return Answer(result["seconds"], result["objective"], result["status"] == "optimal")


def cell(answer: Answer | None) -> str:
    if answer is None or answer.value is None:
        return "–" if answer is None else "no plan"
    return f"{answer.value:,}" + (f", proved in {answer.seconds:.2g} s" if answer.is_proved else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[40])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=2, help="of noidle's longer run")
    parser.add_argument("--peer-limit", type=float, default=60)
    arguments = parser.parse_args()
    limit, peers = arguments.time_limit, arguments.peer_limit
    print(
        f"| Book | Goal | Pauses | noidle, {QUICK} s | noidle, {limit:g} s | CP-SAT, {peers:g} s | didppy, {peers:g} s |"
    )
    print("|---|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for (kind, goal, pauses), jobs, seed in itertools.product(
            CASES, arguments.jobs, range(arguments.seeds)
        ):
            book = generate(kind, jobs, seed, Path(folder))
            answers = [
                by_noidle(book, goal, pauses, QUICK),
                by_noidle(book, goal, pauses, limit),
                book_cp_sat.solve(book, goal, pauses, peers),
                book_didp.solve(book, goal, peers) if pauses is None and not book.closed else None,
            ]
            names = [f"{kind} {jobs}", goal, "any" if pauses is None else str(pauses)]
            print(f"| {' | '.join([*names, *map(cell, answers)])} |", flush=True)
            best = min(answer.value for answer in answers if answer and answer.value is not None)
            if any(answer and answer.is_proved and answer.value != best for answer in answers):
                raise SystemExit(f"contradiction on {kind}, {jobs} jobs, seed {seed}")


if __name__ == "__main__":
    main()
