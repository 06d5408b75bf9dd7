"""Reading, proving and writing a large instance, against `sort -n` on the same file. Needs Linux and GNU time."""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

NOIDLE = "target/release/noidle"


def measure(command: list[str], output: Path) -> tuple[float, int]:
    """The best of two runs, in seconds and peak bytes."""
    runs = []
    for _ in range(2):
        with output.open("w") as sink:
            began = time.perf_counter()
            done = subprocess.run(
                ["time", "-f", "%M", *command], stdout=sink, stderr=subprocess.PIPE, check=True
            )
            runs.append((time.perf_counter() - began, 1024 * int(done.stderr)))
    return min(runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1_000_000)
    parser.add_argument("--families", nargs="+", default=["uniform", "wide", "due", "windows", "rush"])
    arguments = parser.parse_args()
    subprocess.run(["cargo", "build", "--release", "--quiet"], check=True)
    os.environ["LC_ALL"] = "C"
    print("| Family | Jobs | Seconds | Against `sort -n` | Bytes a job |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        listing, output = Path(folder, "jobs.txt"), Path(folder, "output")
        for family in arguments.families:
            to_listing = (
                f"{NOIDLE} generate {family} --jobs {arguments.jobs} | tail -n +2 | cut -d, -f2- | tr , ' '"
            )
            listing.write_bytes(subprocess.check_output(to_listing, shell=True))
            sorting, _ = measure(["sort", "-n", str(listing)], output)
            seconds, peak = measure(
                [NOIDLE, "solve", str(listing), "--time-limit", "60", "--format", "json"], output
            )
            with output.open() as result:
                proved = "" if '"status":"optimal"' in result.read(200) else " (not proved)"
            ratio, size = seconds / sorting, peak // arguments.jobs
            print(
                f"| {family} | {arguments.jobs:,} | {seconds:.2f}{proved} | {ratio:.2f}× | {size} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
