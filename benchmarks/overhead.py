"""What Python adds to the Rust library's time, for a million jobs and for twenty."""

import subprocess
import timeit
from functools import partial
from statistics import median

import noidle
import numpy as np

LIBRARY = ["cargo", "run", "--quiet", "--release", "-p", "noidle", "--example", "engine", "--", "large"]


def rows(jobs: int, seed: int) -> list[tuple[object, ...]]:
    return [(job.release, job.duration, job.delivery) for job in noidle.generate("uniform", jobs, seed).jobs]


def main() -> None:
    array = np.array(rows(1_000_000, 0))
    library = python = float("inf")
    for _ in range(3):
        library = min(library, float(subprocess.check_output(LIBRARY)))
        python = min(python, *timeit.repeat(partial(noidle.solve, array, threads=1), number=1, repeat=5))
    print(
        f"A million jobs from NumPy: {python:.3f} s, {python / library:.2f} times the library's {library:.3f} s"
    )
    calls = [
        min(timeit.repeat(partial(noidle.solve, rows(20, seed)), number=100, repeat=3)) / 100
        for seed in range(100)
    ]
    print(f"Twenty jobs from a list: a median of {1e6 * median(calls):.0f} µs a call")


if __name__ == "__main__":
    main()
