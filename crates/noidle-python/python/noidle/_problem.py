"""Jobs and problems, from files, rows, arrays and frames."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

from . import _native
from ._values import as_list, common_width, named_table, records_table, table

if TYPE_CHECKING:
    from typing_extensions import Unpack

Path: TypeAlias = "str | os.PathLike[str]"
Length: TypeAlias = int | float | Decimal | timedelta | str
Moment: TypeAlias = int | float | Decimal | date | str


class Frame(Protocol):
    """A pandas or Polars frame."""

    @property
    def columns(self) -> Any: ...


Jobs: TypeAlias = "Problem | Path | Frame | Iterable[Any]"


class ReadOptions(TypedDict, total=False):
    """Overrides for the reader's guesses, as the command line's flags of the same names.

    `columns` maps a role, or "ignore", to a heading or a number from 1, or to a list of them.
    """

    columns: Mapping[str, str | int | Sequence[str | int]]
    sheet: str | int
    encoding: str
    unit: str
    time_zone: str
    date_order: Literal["dmy", "mdy"]
    decimal_mark: Literal["point", "comma"]
    start: Moment


@dataclass(frozen=True)
class Job:
    """A piece of work. It is delivered at its end plus `delivery`.

    `due` is when it should be delivered and `deadline` when it must be. `after` names the jobs that
    must end before it starts. Jobs with no name are numbered from 1.
    """

    release: Moment | None = None
    duration: Length | None = None
    delivery: Length | None = None
    _: KW_ONLY
    name: str | None = None
    due: Moment | None = None
    deadline: Moment | None = None
    after: Sequence[str | int] = ()


class Problem:
    """Jobs that have been read and validated, from anything that `solve` takes. It can be pickled."""

    __slots__ = ("_inputs", "_instance")
    _instance: _native.Instance
    _inputs: tuple[str, ...]

    def __init__(self, jobs: Jobs, **options: Unpack[ReadOptions]) -> None:
        self._instance, self._inputs = to_instance(jobs, options)

    @property
    def label(self) -> str:
        """Its label in the file, or else the file's name."""
        return self._instance.label()

    @property
    def jobs(self) -> list[Job]:
        """The jobs, as they were understood."""
        return [self._job(index) for index in range(len(self))]

    def _job(self, index: int) -> Job:
        name, after, (release, duration, delivery, due, deadline) = self._instance.job(index)
        if isinstance(release, datetime):
            duration, delivery = timedelta(seconds=duration), timedelta(seconds=delivery)
        return Job(release, duration, delivery, name=name, due=due, deadline=deadline, after=tuple(after))

    def __len__(self) -> int:
        return self._instance.job_count()

    def __repr__(self) -> str:
        return f"<Problem {self.label!r} of {len(self)} jobs>"

    def __getstate__(self) -> tuple[str, tuple[str, ...]]:
        return self._instance.store(), self._inputs

    def __setstate__(self, state: tuple[str, tuple[str, ...]]) -> None:
        self._instance, self._inputs = _native.Instance.restore(state[0]), state[1]


def read(path: Path, **options: Unpack[ReadOptions]) -> Problem:
    """Reads a file of one instance: CSV, a workbook, JSON, or lines of `r p q`."""
    return Problem(os.fspath(path), **options)


def read_all(path: Path, **options: Unpack[ReadOptions]) -> list[Problem]:
    """Reads every instance in a file, in order."""
    return [_wrapped(instance, (os.path.abspath(path),)) for instance in _read_file(path, options)]


def generate(family: str, jobs: int, seed: int = 0) -> Problem:
    """A seeded random problem; `noidle generate --help` lists the families."""
    if jobs < 1 or not 0 <= seed < 2**64:
        raise ValueError("jobs must be at least 1, and the seed from 0 to 2**64 - 1")
    return _wrapped(_native.Instance.generate(family, jobs, seed), ())


def _wrapped(instance: _native.Instance, inputs: tuple[str, ...]) -> Problem:
    problem = Problem.__new__(Problem)
    problem._instance, problem._inputs = instance, inputs
    return problem


def flags(options: Mapping[str, Any]) -> dict[str, list[str]]:
    """The reading options as the command line would spell them."""
    spelt = {name: [str(value)] for name, value in options.items() if value is not None}
    if "columns" in spelt:
        choices = options["columns"].items()
        lists = ((role, [named] if isinstance(named, str | int) else named) for role, named in choices)
        spelt["columns"] = [f"{role}={column}" for role, columns in lists for column in columns]
    return spelt


def warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=5)


def _read_file(path: Path, options: ReadOptions) -> list[_native.Instance]:
    instances = _native.Instance.from_file(path, flags(options))
    warn(instances[0].warnings())
    return instances


def to_instance(jobs: Jobs, options: ReadOptions) -> tuple[_native.Instance, tuple[str, ...]]:
    """The native instance, and the files that saving a result must not overwrite."""
    if isinstance(jobs, Problem):
        if options:
            raise TypeError(f"a Problem has been read already, so {', '.join(options)} cannot apply")
        return jobs._instance, jobs._inputs
    if type(jobs) is not list and isinstance(jobs, str | os.PathLike):
        instances = _read_file(jobs, options)
        if len(instances) > 1:
            raise ValueError(
                f"{os.fspath(jobs)}: it holds {len(instances)} instances; use read_all and solve_many"
            )
        return instances[0], (os.path.abspath(jobs),)
    return (None if options else _from_integers(jobs)) or _from_cells(jobs, options), ()


def _from_integers(jobs: Any) -> _native.Instance | None:
    if type(jobs) is list:
        return _native.Instance.from_integer_rows(jobs)
    if type(jobs).__name__ == "ndarray" and jobs.shape[1:] == (3,) and jobs.dtype.kind in "iuf":
        # What does not survive the conversion is left to the general reader, which can explain it.
        is_signed = jobs.dtype.kind == "i"
        if is_signed or ((abs(jobs) < 2**53).all() and (jobs == jobs.round()).all()):
            return _native.Instance.from_integer_bytes(jobs.astype("=i8", copy=False).tobytes())
    return None


def _from_cells(jobs: Any, options: ReadOptions) -> _native.Instance:
    instance = _native.Instance.from_table(named_table(jobs) or _rows_table(as_list(jobs)), flags(options))
    warn(instance.warnings())
    return instance


def _rows_table(rows: list[Any]) -> _native.Table:
    if rows and all(isinstance(row, Job | Mapping) for row in rows):
        return records_table([vars(row) if isinstance(row, Job) else row for row in rows])
    width = common_width(rows)
    if width not in (2, 3):
        raise ValueError(
            f"a row is (release, duration, delivery), not {width} values; for more, use noidle.Job"
        )
    return table(["release", "duration", "delivery"][:width], rows, allows_missing=False)
