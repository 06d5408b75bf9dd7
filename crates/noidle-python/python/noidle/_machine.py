"""The functions for one machine."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ._native import Request
from ._problem import Frame, Jobs, Origin, Path, ReadOptions, flags, to_instance, warn
from ._results import Check, Comparison, Number, OnProgress, Outcome, Result, forwarding
from ._tables import gathered, named_table

if TYPE_CHECKING:
    from typing_extensions import Unpack

Algorithm: TypeAlias = Literal["auto", "block", "carlier", "schrage"]


def solve(
    jobs: Jobs,
    *,
    allow_idle: bool = False,
    time_limit: float | None = None,
    algorithm: Algorithm = "auto",
    node_limit: int | None = None,
    threads: int | None = None,
    progress: OnProgress | None = None,
    tree: bool = False,
    **options: Unpack[ReadOptions],
) -> Result:
    """Finds the order that delivers everything soonest, or least late, and proves it.

    `jobs` is rows of (release, duration, delivery), `Job`s or dicts, a NumPy array, a pandas or
    Polars frame, a path, or a `Problem`. At `time_limit` seconds or `node_limit` nodes, the best
    schedule so far is returned. `progress` is called with a `Progress` on each improvement and about
    every 20 ms; an exception from it ends the search and reaches the caller. `tree` records the
    search of block or carlier for `Result.save_tree`. Other threads run meanwhile.
    """
    instance, origin = to_instance(jobs, options)
    request = Request(allow_idle, algorithm, time_limit, node_limit, threads, forwarding(progress), tree)
    return Result(request.solve(instance), origin)


def solve_many(
    problems: Iterable[Jobs],
    *,
    allow_idle: bool = False,
    time_limit: float | None = None,
    algorithm: Algorithm = "auto",
    node_limit: int | None = None,
    threads: int | None = None,
    **options: Unpack[ReadOptions],
) -> list[Result]:
    """Solves problems on all cores, or on `threads`, and returns the results in order.

    The limits hold for each problem.
    """
    read = [to_instance(jobs, options) for jobs in problems]
    reports = Request(allow_idle, algorithm, time_limit, node_limit, threads).solve_many(
        [pair[0] for pair in read]
    )
    return [Result(report, origin) for report, (_, origin) in zip(reports, read, strict=True)]


def evaluate(
    jobs: Jobs, order: Iterable[str | int], *, allow_idle: bool = False, **options: Unpack[ReadOptions]
) -> Result:
    """The earliest schedule of an order of the jobs' names, or of their numbers from 1 if they have none."""
    instance, origin = to_instance(jobs, options)
    names = order.split(",") if isinstance(order, str) else [str(job) for job in order]
    return Result(Request(allow_idle).evaluate(instance, names), origin)


def compare(
    jobs: Jobs,
    *,
    time_limit: float | None = None,
    algorithm: Algorithm = "auto",
    progress: OnProgress | None = None,
    charts: Sequence[str] = (),
    **options: Unpack[ReadOptions],
) -> Comparison:
    """The optimum with and without idling.

    `charts` chooses what is drawn, among no_idle, idle, schrage_no_idle and schrage_idle.
    """
    instance, origin = to_instance(jobs, options)
    request = Request(algorithm=algorithm, time_limit=time_limit, progress=forwarding(progress))
    return Comparison(request.compare(instance, charts), origin)


def check(
    jobs: Jobs,
    plan: Outcome | Path | Frame | Iterable[Any],
    *,
    allow_idle: bool = False,
    **options: Unpack[ReadOptions],
) -> Check:
    """Verifies a plan: a result, a file, a frame with the columns job and start, or `Slot`s or dicts."""
    (instance, origin), request = to_instance(jobs, options), Request(allow_idle)
    if isinstance(plan, str | os.PathLike):
        report = request.check_file(instance, plan, flags(options))
        origin = Origin((*origin.paths, os.path.abspath(plan)))
    else:
        rows = gathered((plan.schedule or []) if isinstance(plan, Outcome) else plan, {})
        table = named_table(rows)
        if table is None:
            raise TypeError("each row of a plan is a Slot, or a dict with a job and a start")
        report = request.check_table(instance, table, flags(options))
    warn(report.warnings()[len(instance.warnings()) :])
    return Check(report, origin)


def preemptive_bound(jobs: Jobs, *, allow_idle: bool = False, **options: Unpack[ReadOptions]) -> Number:
    """Jackson's bound: the optimum if jobs could be interrupted and resumed."""
    return to_instance(jobs, options)[0].preemptive_bound(allow_idle)
