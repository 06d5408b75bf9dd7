"""The functions for many machines."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ._native import Request, Shop
from ._problem import Frame, Origin, Path, ReadOptions, flags, warn
from ._results import Bound, FlowResult, OnProgress, forwarding
from ._tables import as_list, common_width, gathered, named_table, table

if TYPE_CHECKING:
    from typing_extensions import Unpack

Machines: TypeAlias = str | Iterable[str | int] | None


def bound(
    jobs: Path | Frame | Iterable[Any],
    shop: Literal["flow", "job", "flexible"],
    *,
    no_idle: Machines = None,
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    index: int | None = None,
    **options: Unpack[ReadOptions],
) -> Bound:
    """A lower bound on a shop's makespan, from solving each machine alone.

    A flow shop is given as for `flowshop`. Otherwise `jobs` is a path, or a route for each job: of
    (machine, time) pairs for a job shop, and of lists of such pairs for a flexible one. Machines are
    numbered from 1. All may idle, unless the file or `no_idle` says otherwise.
    """
    native, origin = _to_shop(jobs, shop, index, options)
    request = Request(time_limit=time_limit, progress=forwarding(progress))
    return Bound(request.bound(native, _spelt(no_idle)), origin)


def flowshop(
    jobs: Path | Frame | Iterable[Any],
    *,
    no_idle: Machines = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: OnProgress | None = None,
    index: int | None = None,
    **options: Unpack[ReadOptions],
) -> FlowResult:
    """Orders the jobs of a permutation flow shop for the least makespan.

    `jobs` is a path, or a frame, array or rows with a row for each job and a column for each machine.
    `no_idle` is "all", "none", or machines' names or numbers from 1; by default the file decides, or
    else none may idle. `index` chooses one of a file's several shops, from 0. With no limit, the
    search gets 3 ms for each operation, but from 3 to 30 s.
    """
    native, origin = _to_shop(jobs, "flow", index, options)
    request = Request(False, "auto", time_limit, iterations, threads, forwarding(progress), seed=seed)
    return FlowResult(request.flow_shop(native, _spelt(no_idle)), origin)


def _spelt(machines: Machines) -> str | None:
    return machines if machines is None or isinstance(machines, str) else ",".join(map(str, machines))


def _to_shop(jobs: Any, kind: str, index: int | None, options: ReadOptions) -> tuple[Shop, Origin]:
    origin = Origin()
    if isinstance(jobs, str | os.PathLike):
        shops, origin = Shop.from_file(jobs, kind, flags(options)), Origin((os.path.abspath(jobs),))
    elif kind == "flow":
        origin = Origin(rows=gathered(jobs, {}))
        shops = [Shop.from_table(named_table(origin.rows) or _matrix(origin.rows), flags(options))]
    elif kind in ("job", "flexible"):
        routes = [[[step] if kind == "job" else step for step in route] for route in as_list(jobs)]
        shops = [
            Shop.from_routes(
                [[[(machine, time) for machine, time in step] for step in route] for route in routes]
            )
        ]
    else:
        raise ValueError(f"the shop is flow, job or flexible, not {kind!r}")
    if (index is None and len(shops) > 1) or not 0 <= (index or 0) < len(shops):
        raise ValueError(f"there are {len(shops)} shops; choose one with index, from 0")
    warn(shops[index or 0].warnings())
    return shops[index or 0], origin


def _matrix(rows: list[Any]) -> Any:
    common_width(rows)
    return table([], rows, allows_missing=False)
