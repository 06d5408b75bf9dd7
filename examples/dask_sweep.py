"""What does running without a pause cost, over many instances? A sweep on Dask.

python examples/dask_sweep.py                    # on this machine
python examples/dask_sweep.py SCHEDULER_ADDRESS  # on a cluster whose workers have noidle
"""

import sys

import noidle
from dask.distributed import Client


def sweep(client: Client, problems: list[noidle.Problem]) -> list[noidle.Comparison]:
    """Problems and results pickle, so the function that runs locally runs on the workers unchanged."""
    return list(client.gather(client.map(noidle.compare, problems, time_limit=10)))


if __name__ == "__main__":
    with Client(sys.argv[1]) if len(sys.argv) > 1 else Client(dashboard_address=None) as cluster:
        for family in ("uniform", "due", "long-short"):
            results = sweep(cluster, [noidle.generate(family, 50, seed) for seed in range(200)])
            print(
                f"{family}: no-idle costs something in {sum(bool(result.cost) for result in results)} of 200"
            )
