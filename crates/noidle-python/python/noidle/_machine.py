"""The functions for one machine."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ._native import Instance, Request
from ._plant import plan_table
from ._problem import Frame, Jobs, MachineOptions, Origin, Path, ReadOptions, machine_flags, to_instance, warn
from ._results import Check, Comparison, Number, OnProgress, Outcome, Result, forwarding

if TYPE_CHECKING:
    from typing_extensions import Unpack

Algorithm: TypeAlias = Literal["auto", "block", "carlier", "schrage"]
Goals: TypeAlias = str | Iterable[str] | None
Seconds: TypeAlias = float | Literal["none"] | None


def solve(
    jobs: Jobs,
    *,
    allow_idle: bool = False,
    pauses: int | None = None,
    minimise: Goals = None,
    minimize: Goals = None,
    initial: Outcome | Iterable[str | int] | None = None,
    time_limit: Seconds = None,
    algorithm: Algorithm = "auto",
    node_limit: int | None = None,
    threads: int | None = None,
    progress: OnProgress | None = None,
    tree: bool = False,
    **options: Unpack[MachineOptions],
) -> Result:
    """Finds the order that delivers everything soonest, or least late, and proves it.

    `jobs` is rows of (release, duration, delivery), `Job`s or dicts, a NumPy array, a pandas or
    Polars frame, a path, or a `Problem`. `MachineOptions` lists the keywords for changeovers, shifts
    and replanning. The machine may wait `pauses` times, or freely with `allow_idle`. `minimise` takes
    any of lateness, late-jobs, tardiness and changeovers, most important first. The result is no worse
    than the order `initial`, if that keeps the rules.

    At `time_limit` seconds or `node_limit` nodes, the best schedule so far is returned. Changeovers,
    closed times, `pauses` and `minimise` bring a limit of 10 s, which `math.inf` lifts.
    `progress` is called with a `Progress` on each improvement and about every 20 ms; an exception from
    it ends the search and reaches the caller. `tree` records the search of block or carlier for
    `Result.save_tree`. Other threads run meanwhile.
    """
    instance, origin = to_instance(jobs, options)
    known = initial.order if isinstance(initial, Outcome) else initial
    request = Request(
        allow_idle,
        algorithm,
        _seconds(time_limit),
        node_limit,
        threads,
        forwarding(progress),
        tree,
        0,
        pauses,
        _goals(minimise, minimize),
        None if known is None else _names(known),
    )
    _warn_of(request, instance, options)
    return Result(request.solve(instance), origin)


def solve_many(
    problems: Iterable[Jobs],
    *,
    allow_idle: bool = False,
    pauses: int | None = None,
    minimise: Goals = None,
    minimize: Goals = None,
    time_limit: Seconds = None,
    algorithm: Algorithm = "auto",
    node_limit: int | None = None,
    threads: int | None = None,
    **options: Unpack[MachineOptions],
) -> list[Result]:
    """Solves problems on all cores, or on `threads`, and returns the results in order.

    The limits hold for each problem.
    """
    read, goals = [to_instance(jobs, options) for jobs in problems], _goals(minimise, minimize)
    request = Request(
        allow_idle, algorithm, _seconds(time_limit), node_limit, threads, pauses=pauses, goals=goals
    )
    for instance, _ in read:
        _warn_of(request, instance, options)
    reports = request.solve_many([instance for instance, _ in read])
    return [Result(report, origin) for report, (_, origin) in zip(reports, read, strict=True)]


def evaluate(
    jobs: Jobs,
    order: Iterable[str | int],
    *,
    allow_idle: bool = False,
    pauses: int | None = None,
    minimise: Goals = None,
    minimize: Goals = None,
    algorithm: Algorithm = "auto",
    **options: Unpack[MachineOptions],
) -> Result:
    """The best timing of an order of the jobs' names, or of their numbers from 1 if they have none.

    With the algorithm block, it is explained in the paper's terms.
    """
    instance, origin = to_instance(jobs, options)
    request = Request(allow_idle, algorithm, pauses=pauses, goals=_goals(minimise, minimize))
    _warn_of(request, instance, options)
    return Result(request.evaluate(instance, _names(order)), origin)


def compare(
    jobs: Jobs,
    *,
    each_pause: bool = False,
    pauses: int | None = None,
    minimise: Goals = None,
    minimize: Goals = None,
    time_limit: Seconds = None,
    algorithm: Algorithm = "auto",
    progress: OnProgress | None = None,
    charts: Sequence[str] = (),
    **options: Unpack[MachineOptions],
) -> Comparison:
    """The optimum with and without idling, and with `pauses` if that is given.

    `each_pause` gives the best plan for 0, 1, 2 and more pauses, until another gains nothing.
    `charts` chooses what is drawn, among no_idle, idle, schrage_no_idle and schrage_idle.
    """
    instance, origin = to_instance(jobs, options)
    request = Request(
        algorithm=algorithm,
        time_limit=_seconds(time_limit),
        progress=forwarding(progress),
        pauses=pauses,
        goals=_goals(minimise, minimize),
    )
    _warn_of(request, instance, options)
    return Comparison(request.compare(instance, charts, each_pause), origin)


def check(
    jobs: Jobs,
    plan: Outcome | Path | Frame | Iterable[Any],
    *,
    allow_idle: bool = False,
    pauses: int | None = None,
    minimise: Goals = None,
    minimize: Goals = None,
    **options: Unpack[MachineOptions],
) -> Check:
    """Verifies a plan: a result, a file, a frame with the columns job and start, or `Slot`s or dicts."""
    instance, origin = to_instance(jobs, options)
    request = Request(allow_idle, pauses=pauses, goals=_goals(minimise, minimize))
    if isinstance(plan, str | os.PathLike):
        report = request.check_file(instance, plan, machine_flags(options))
        origin = Origin((*origin.paths, os.path.abspath(plan)))
    else:
        report = request.check_table(instance, plan_table(plan), machine_flags(options))
    warn(report.warnings()[len(instance.warnings()) :])
    return Check(report, origin)


def preemptive_bound(jobs: Jobs, *, allow_idle: bool = False, **options: Unpack[ReadOptions]) -> Number:
    """Jackson's bound: the optimum if jobs could be interrupted and resumed."""
    return to_instance(jobs, {**options})[0].preemptive_bound(allow_idle)


def _seconds(limit: Seconds) -> float | None:
    return math.inf if limit == "none" else limit


def _names(names: Iterable[str | int]) -> list[str]:
    return names.split(",") if isinstance(names, str) else [str(name) for name in names]


def _goals(minimise: Goals, minimize: Goals) -> list[str]:
    if minimise is not None and minimize is not None:
        raise TypeError("give minimise or minimize, not both")
    goals = minimize if minimise is None else minimise
    return [] if goals is None else _names(goals)


def _warn_of(request: Request, instance: Instance, options: MachineOptions) -> None:
    if messages := request.warnings(instance):
        if options.get("strict"):
            raise ValueError(messages[0])
        warn(messages)
