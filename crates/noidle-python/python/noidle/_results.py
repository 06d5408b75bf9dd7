"""What the functions return. Each prints, draws, saves and pickles through the command line's code."""

from __future__ import annotations

import html
import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, Generic, Literal, TypeAlias, TypeVar, cast, overload

from . import _native
from ._frames import Library, to_frame
from ._problem import Origin, Path

Number: TypeAlias = int | float
Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Slot:
    """One job's place on the machine. Times are numbers in the input's unit, or datetimes.

    `changeover` is the length of the changeover before it, in seconds with datetimes. A job is `kept` if it
    began before `now`.
    """

    job: str
    start: Number | datetime
    end: Number | datetime
    delivered: Number | datetime
    changeover: Number = 0
    kept: bool = False


def _restore_slot(slot: Slot, state: list[Any]) -> None:
    """The first release pickled four values."""
    Slot.__init__(slot, *state)


# Python 3.10 would replace a method of this name.
Slot.__setstate__ = _restore_slot  # type: ignore[attr-defined]


@dataclass(frozen=True, slots=True)
class Progress:
    """The state of a running search: the best objective so far, and what no schedule can beat."""

    seconds: float
    nodes: int
    objective: Number | None
    lower_bound: Number | None


OnProgress: TypeAlias = Callable[[Progress], object]


def forwarding(progress: OnProgress | None) -> Callable[..., object] | None:
    return None if progress is None else lambda *values: progress(Progress(*values))


class _Field(Generic[T]):
    """A read-only attribute that is the JSON field of the same name."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, fields: None, owner: type) -> _Field[T]: ...
    @overload
    def __get__(self, fields: _Fields, owner: type) -> T: ...
    def __get__(self, fields: _Fields | None, owner: type) -> _Field[T] | T:
        return self if fields is None else cast(T, fields._field(self._name))


class _Fields:
    """The JSON fields of a report, or of one plan in it."""

    def __init__(self, report: _native.Report, origin: Origin, plan: str | None = None) -> None:
        self._report, self._origin, self._plan = report, origin, plan

    @cached_property
    def _summary(self) -> Any:
        summary = json.loads(self._report.summary_json())
        return summary[self._plan] if self._plan else summary

    def _field(self, name: str) -> Any:
        single = None if self._plan else self._report.value(name)
        return self._summary.get(name) if single is None else single

    def __getstate__(self) -> tuple[str, tuple[str, ...], str | None]:
        return self._report.store(), self._origin.paths, self._plan

    def __setstate__(self, state: tuple[str, tuple[str, ...], str | None]) -> None:
        self._report = _native.Report.restore(state[0])
        self._origin, self._plan = Origin(state[1]), state[2]


class Report(_Fields):
    """What every result can do. `print` shows it as the command line does; a notebook shows its chart."""

    instance = _Field[str]("The instance's label.")
    unit = _Field[str | None](
        "The unit of the objective and of lengths: ms, s, min, h, d or wk, if one is known."
    )
    time_zone = _Field[str | None]("The zone of clock times, if they have one.")
    notes = _Field[list[str]]("What the reader settled, and what it warned of.")

    def to_dict(self) -> dict[str, Any]:
        """The command line's JSON."""
        return cast(dict[str, Any], json.loads(self._report.text("json")))

    def to_frame(self, library: Library = "pandas", *, original: bool = False) -> Any:
        """The table as a data frame, without the columns that are empty.

        `original` adds the caller's other columns, and gives `job` the type that it had there.
        """
        return to_frame(self._report, library, self._origin.rows, self._summary if original else None)

    def save(self, path: Path) -> None:
        """Writes a .csv, .json, .xlsx, .svg, .html or .txt file: whole or not at all, and never over the input."""
        self._report.save(path, self._origin.paths, False)

    def __str__(self) -> str:
        return self._report.text("table").rstrip()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.instance!r}: {self._report.sentences()[0]}>"

    def _repr_html_(self) -> str:
        if "start" not in self._report.column_names():
            return f"<pre>{html.escape(str(self))}</pre>"
        return self._report.text("svg").replace("<svg ", '<svg style="max-width: 100%; height: auto" ', 1)


class Outcome(_Fields):
    """What one search of one machine found. With clock times, the objective and its bound are seconds."""

    status = _Field[Status]("It is optimal exactly when the objective equals the lower bound.")
    objective = _Field[Number | None](
        "The first goal: by default the last delivery, or the greatest lateness."
    )
    lower_bound = _Field[Number | None]("No schedule is better than this.")
    stop = _Field[str]("Why the search ended: completed, time_limit or node_limit.")
    nodes = _Field[int]("The nodes visited.")
    seconds = _Field[float]("How long the search took.")
    critical_path = _Field[dict[str, Any] | None]("The paper's a and b, and the kind of path.")
    reason = _Field[dict[str, Any] | None]("The bottleneck, and whether it is a proof.")
    conflict = _Field[dict[str, Any] | None]("If there is no schedule, the jobs that conflict, and remedies.")
    goals = _Field[list[dict[str, Any]]]("Each goal with its value and lower bound.")
    measures = _Field[dict[str, Number] | None]("The lateness, late_jobs, tardiness, changeovers and pauses.")
    pauses = _Field[int | None]("The most pauses that were allowed; None for any number.")
    changes = _Field[dict[str, list[str]] | None](
        "With `keep`: the jobs that are new, moved, newly_late or dropped."
    )

    @cached_property
    def schedule(self) -> list[Slot] | None:
        """The jobs in running order, or None if there is no schedule."""
        if self.objective is None and self.measures is None:
            return None
        names = ("job", "start", "end", "delivered", "changeover", "kept")
        slots = map(
            Slot, *[self._report.column(name) for name in names if name in self._report.column_names()]
        )
        if self._plan is None:
            return list(slots)
        return [
            slot for slot, plan in zip(slots, self._report.column("plan"), strict=True) if plan == self._plan
        ]

    @property
    def order(self) -> list[str] | None:
        """The jobs' names in running order, or None if there is no schedule."""
        return None if self.schedule is None else [slot.job for slot in self.schedule]


class Result(Report, Outcome):
    """The result of `solve` or `evaluate`."""

    def save_tree(self, path: Path) -> None:
        """Writes the search tree that `tree=True` recorded, as .json, .svg or .dot."""
        self._report.save(path, self._origin.paths, True)


class Comparison(Report):
    """The result of `compare`."""

    cost = _Field[Number | None]("What running without a pause adds to the objective, if both are proved.")

    @property
    def no_idle(self) -> Outcome:
        """The search without idling."""
        return Outcome(self._report, self._origin, plan="no_idle")

    @property
    def idle(self) -> Outcome:
        """The search with idling allowed."""
        return Outcome(self._report, self._origin, plan="idle")

    @property
    def each_pause(self) -> list[Outcome]:
        """With `each_pause=True`, the searches with 0, 1, 2 and more pauses, and last with any number."""
        counts = [plan["pauses"] for plan in self._summary.get("each_pause", ())]
        names = ({0: "no_idle", None: "idle"}.get(count, f"pauses_{count}") for count in counts)
        return [Outcome(self._report, self._origin, plan=name) for name in names]


class Check(Report):
    """The result of `check`. It is true if the plan is valid."""

    valid = _Field[bool]("Whether the plan breaks no rule.")
    objective = _Field[Number | None]("The objective of a valid plan.")
    measures = _Field[dict[str, Number] | None]("The measures of a valid plan, as a result has them.")
    violations = _Field[list[dict[str, Any]]]("Each with its job, rule and message.")

    def __bool__(self) -> bool:
        return self.valid


class Bound(Report):
    """The result of `bound`. `to_frame` has a row for each machine."""

    lower_bound = _Field[Number]("No schedule of the shop takes less.")
    preemptive_bound = _Field[Number]("The same, if operations could be interrupted.")
    bottleneck = _Field[dict[str, Any]]("The machine, group or job that gives the bound.")


class FlowResult(Report):
    """The result of `flowshop`. `to_frame` is the timetable."""

    status = _Field[Status]("It is optimal exactly when the objective equals the lower bound.")
    objective = _Field[Number]("The makespan.")
    lower_bound = _Field[Number]("No order has a smaller makespan.")
    order = _Field[list[str]]("The jobs' names in running order.")
    stop = _Field[str]("Why the search ended: completed, time_limit, or node_limit for the iterations.")
    seconds = _Field[float]("How long the search took.")
