"""Jobs and problems, from files, rows, arrays and frames."""

from __future__ import annotations

import json
import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

from . import _native
from ._plant import KEYWORDS, plant_of
from ._tables import POSITIONAL, common_width, gathered, named_table, table

if TYPE_CHECKING:
    from typing_extensions import Unpack

Path: TypeAlias = "str | os.PathLike[str]"
Length: TypeAlias = int | float | Decimal | timedelta | str
Moment: TypeAlias = int | float | Decimal | date | str


class Frame(Protocol):
    """A pandas or Polars frame."""

    @property
    def columns(self) -> Any: ...


class Planned(Protocol):
    """A result."""

    @property
    def schedule(self) -> Any: ...


Closing: TypeAlias = Literal["finish", "resume", "continue"]
Jobs: TypeAlias = "Problem | Path | Frame | Iterable[Any]"


class ReadOptions(TypedDict, total=False):
    """Overrides for the reader's guesses, as the command line's flags of the same names.

    `columns` maps a role, or "ignore", to a heading or a number from 1, or to a list of them.
    `rows` maps "job", "header" or "ignore" to a row's number, a list of them, or "hidden".
    `unit` is that of every bare number, or maps a heading to its own.
    """

    columns: Mapping[str, str | int | Sequence[str | int]]
    sheet: str | int
    encoding: str
    unit: str | Mapping[str | int, str]
    time_zone: str
    date_order: Literal["dmy", "mdy"]
    decimal_mark: Literal["point", "comma"]
    start: Moment
    rows: Mapping[str, str | int | Sequence[str | int]]
    jobs_in: Literal["rows", "columns"]
    bare_date: Literal["start", "end"]
    strict: bool


class MachineOptions(ReadOptions, total=False):
    """The reading options, and what is known of the machine, as the command line's flags of the same names.

    `changeovers` is a path, a sheet's name, a frame, `{from: {to: time}}`, `{(from, to): time}`, rows of
    (from, to, time), or a square array in the order of the jobs or of numbered families.
    `closed` is a path, a frame with the columns from and to, or a list of pairs, dates and "FROM..TO".
    `keep` is a `Result`, a path, a frame, or `Slot`s.
    """

    changeovers: Path | Frame | Mapping[Any, Any] | Iterable[Any] | None
    shifts: str | Iterable[str] | None
    closed: Path | Frame | date | Iterable[Any] | None
    at_closing: Closing | None
    now: Moment | None
    keep: Path | Planned | Frame | Iterable[Any] | None


@dataclass(frozen=True)
class Origin:
    """What jobs came from: the files that saving a result must not overwrite, and the caller's rows."""

    paths: tuple[str, ...] = ()
    rows: Any = None


_NOWHERE = Origin()


@dataclass(frozen=True)
class Job:
    """A piece of work. It is delivered at its end plus `delivery`.

    `due` is when it should be delivered and `deadline` when it must be. `after` names the jobs that
    must end before it starts. Jobs with no name are numbered from 1. `setup` is paid when the
    `family` changes, and `weight` counts in the goals late-jobs and tardiness.
    """

    release: Moment | None = None
    duration: Length | None = None
    delivery: Length | None = None
    _: KW_ONLY
    name: str | None = None
    due: Moment | None = None
    deadline: Moment | None = None
    after: Sequence[str | int] = ()
    family: str | int | None = None
    setup: Length | None = None
    weight: int | float | Decimal | None = None
    at_closing: Closing | None = None


class Problem:
    """Jobs that have been read and validated, from anything that `solve` takes. It can be pickled."""

    __slots__ = ("_instance", "_origin")
    _instance: _native.Instance
    _origin: Origin

    def __init__(self, jobs: Jobs, **options: Unpack[MachineOptions]) -> None:
        self._instance, self._origin = to_instance(jobs, options)

    @property
    def label(self) -> str:
        """Its label in the file, or else the file's name."""
        return self._instance.label()

    @property
    def jobs(self) -> list[Job]:
        """The jobs, as they were understood."""
        return [self._job(index) for index in range(len(self))]

    @property
    def account(self) -> dict[str, Any]:
        """How the file was understood, as `noidle read --format json` gives it. A pickle does not keep it."""
        return dict(json.loads(self._instance.account(10).text("json")))

    def _job(self, index: int) -> Job:
        name, after, (release, duration, delivery, *values) = self._instance.job(index)
        named = dict(zip(("due", "deadline", "family", "setup", "weight", "at_closing"), values, strict=True))
        if isinstance(release, datetime):
            duration, delivery = timedelta(seconds=duration), timedelta(seconds=delivery)
            named["setup"] = None if named["setup"] is None else timedelta(seconds=named["setup"])
        return Job(release, duration, delivery, name=name, after=tuple(after), **named)

    def __len__(self) -> int:
        return self._instance.job_count()

    def __repr__(self) -> str:
        return f"<Problem {self.label!r} of {len(self)} jobs>"

    def __getstate__(self) -> tuple[str, tuple[str, ...]]:
        return self._instance.store(), self._origin.paths

    def __setstate__(self, state: tuple[str, tuple[str, ...]]) -> None:
        self._instance, self._origin = _native.Instance.restore(state[0]), Origin(state[1])


def read(path: Path, **options: Unpack[MachineOptions]) -> Problem:
    """Reads a file of one instance: CSV, a workbook, JSON, or lines of `r p q`."""
    return Problem(os.fspath(path), **options)


def read_all(path: Path | Frame | Iterable[Any], **options: Unpack[MachineOptions]) -> list[Problem]:
    """Reads every instance in a file, in order; or, with `columns={"machine": ...}`, every machine's jobs."""
    instances, origin = _read(path, options)
    return [_wrapped(instance, origin) for instance in instances]


def generate(family: str, jobs: int, seed: int = 0) -> Problem:
    """A seeded random problem or order book; `noidle generate --help` lists the families."""
    if jobs < 1 or not 0 <= seed < 2**64:
        raise ValueError("jobs must be at least 1, and the seed from 0 to 2**64 - 1")
    return _wrapped(_native.Instance.generate(family, jobs, seed), Origin())


def _wrapped(instance: _native.Instance, origin: Origin) -> Problem:
    problem = Problem.__new__(Problem)
    problem._instance, problem._origin = instance, origin
    return problem


def flags(options: Mapping[str, Any]) -> dict[str, list[str]]:
    """The reading options as the command line would spell them."""
    spelt = {name: [str(value)] for name, value in options.items() if value is not None}
    for name in ("columns", "rows", "unit"):
        if isinstance(options.get(name), Mapping):
            choices = options[name].items()
            lists = ((key, [named] if isinstance(named, str | int) else named) for key, named in choices)
            spelt[name] = [f"{key}={value}" for key, values in lists for value in values]
    if "strict" in spelt:
        spelt["strict"] = [str(bool(options["strict"]))]
    return spelt


def machine_flags(options: Mapping[str, Any]) -> dict[str, list[str]]:
    """As `flags`, where the options may also describe the machine."""
    return flags({name: value for name, value in options.items() if name not in KEYWORDS})


def warn(messages: list[str]) -> None:
    """Warns at the caller's line, however deep in the package this is."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, stacklevel=level)


def _read(jobs: Any, options: MachineOptions) -> tuple[list[_native.Instance], Origin]:
    spelt, (plant, paths) = machine_flags(options), plant_of(options)
    if isinstance(jobs, str | os.PathLike):
        instances, origin = (
            _native.Instance.from_file(jobs, spelt, plant),
            Origin((os.path.abspath(jobs), *paths)),
        )
    else:
        origin = Origin(paths, gathered(jobs, spelt))
        instances = _native.Instance.from_table(
            named_table(origin.rows) or _rows_table(origin.rows), spelt, plant
        )
    warn(list(dict.fromkeys(message for instance in instances for message in instance.warnings())))
    return instances, origin


def to_instance(jobs: Jobs, options: MachineOptions) -> tuple[_native.Instance, Origin]:
    if isinstance(jobs, Problem):
        return _on_machine(jobs, options) if options else (jobs._instance, jobs._origin)
    if plain := None if options else _from_integers(jobs):
        return plain, _NOWHERE
    instances, origin = _read(jobs, options)
    if len(instances) > 1:
        place = "".join(f"{path}: " for path in origin.paths[:1] if origin.rows is None)
        raise ValueError(f"{place}it holds {len(instances)} instances; use read_all and solve_many")
    return instances[0], origin


def _on_machine(problem: Problem, options: MachineOptions) -> tuple[_native.Instance, Origin]:
    spelt, (plant, paths) = machine_flags(options), plant_of(options)
    is_of_changeovers = all(unit.startswith("changeovers=") for unit in spelt.get("unit", ()))
    allowed = ("strict", "date_order", *["unit"] * is_of_changeovers) if plant else ()
    if unfit := [name for name in spelt if name not in allowed]:
        raise TypeError(f"a Problem has been read already, so {', '.join(unfit)} cannot apply")
    instance = problem._instance if plant is None else problem._instance.with_plant(spelt, plant)
    warn(instance.warnings()[len(problem._instance.warnings()) :])
    return instance, Origin((*problem._origin.paths, *paths), problem._origin.rows)


def _from_integers(jobs: Any) -> _native.Instance | None:
    if type(jobs) is list:
        return _native.Instance.from_integer_rows(jobs)
    if type(jobs).__name__ == "ndarray" and jobs.shape[1:] == (3,) and jobs.dtype.kind in "iuf":
        # What does not survive the conversion is left to the general reader, which can explain it.
        is_signed = jobs.dtype.kind == "i"
        if is_signed or ((abs(jobs) < 2**53).all() and (jobs == jobs.round()).all()):
            return _native.Instance.from_integer_bytes(jobs.astype("=i8", copy=False).tobytes())
    return None


def _rows_table(rows: list[Any]) -> _native.Table:
    width = common_width(rows)
    if width not in (2, 3):
        raise ValueError(
            f"a row is (release, duration, delivery), not {width} values; for more, use noidle.Job"
        )
    return table(POSITIONAL[:width], rows, allows_missing=False)
