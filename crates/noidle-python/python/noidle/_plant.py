"""The keywords that describe the machine, as the native reader's tables."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from . import _native
from ._tables import as_list, gathered, library_of, named_table, table

KEYWORDS = ("changeovers", "shifts", "closed", "at_closing", "now", "keep")
_SUCCESSION = ("from", "to", "time")


def plant_of(options: Mapping[str, Any]) -> tuple[_native.Plant | None, tuple[str, ...]]:
    """The machine, if the options say anything of it, and the files that they name."""
    changeovers, shifts, closed, at_closing, now, keep = values = [options.get(name) for name in KEYWORDS]
    if all(value is None for value in values):
        return None, ()
    matrix = changeovers if changeovers is None or _is_path(changeovers) else _changeovers(changeovers)
    if hasattr(type(keep), "schedule") and getattr(keep, "schedule", None) is None:
        raise ValueError("keep: the result has no schedule")
    old = keep if keep is None or _is_path(keep) else plan_table(keep)
    times = [] if closed is None else _closed(closed)
    shifts = [shifts] if isinstance(shifts, str) else [] if shifts is None else list(shifts)
    plant = _native.Plant(matrix, shifts, times, at_closing, None if now is None else str(now), old)
    files = (side for side in (matrix, old, *times) if isinstance(side, str | os.PathLike))
    return plant, tuple(os.path.abspath(path) for path in files if os.path.isfile(path))


def plan_table(plan: Any) -> _native.Table:
    """A result's schedule, a frame, or `Slot`s or dicts."""
    rows = (plan.schedule or []) if hasattr(type(plan), "schedule") else plan
    named = named_table(gathered(rows, {}))
    if named is None:
        raise TypeError("each row of a plan is a Slot, or a dict with a job and a start")
    return named


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _with_never(rows: Iterable[Iterable[Any]]) -> list[list[Any]]:
    return [
        ["never" if isinstance(cell, float) and cell == math.inf else cell for cell in row] for row in rows
    ]


def _changeovers(source: Any) -> _native.Table:
    if library_of(source) == "pandas":
        return _changeovers_of_pandas(source)
    if library_of(source) == "polars":
        return table(source.columns, _with_never(source.iter_rows()), is_frame=True)
    if hasattr(source, "items"):
        pairs = list(source.items())
        if all(isinstance(key, tuple) for key, _ in pairs):
            return table(_SUCCESSION, _with_never((*key, time) for key, time in pairs))
        if all(isinstance(row, Mapping) for _, row in pairs):
            return table(_SUCCESSION, _with_never((key, *pair) for key, row in pairs for pair in row.items()))
        columns = gathered(source, {})
        return table(columns, _with_never(zip(*columns.values(), strict=True)))
    rows = as_list(source.tolist() if hasattr(source, "tolist") else source)
    if rows and all(isinstance(row, Mapping) for row in rows):
        headings = dict.fromkeys(key for row in rows for key in row)
        return table(headings, _with_never([row.get(key) for key in headings] for row in rows))
    rows = _with_never(map(as_list, rows))
    is_list = (
        len(rows) != 3 and all(len(row) == 3 for row in rows) and not isinstance(rows and rows[0][2], str)
    )
    return table(_SUCCESSION if is_list else [], rows)


def _changeovers_of_pandas(frame: Any) -> _native.Table:
    """The index holds the families that a changeover is from, unless it only counts the rows."""
    if frame.index.nlevels > 1:
        frame = frame.reset_index()
    index, headings = list(frame.index), list(frame.columns)
    rows = _with_never(frame.itertuples(index=False, name=None))
    if headings == list(range(len(headings))) and index == list(range(len(index))):
        return _changeovers(rows)
    if frame.index.dtype.kind == "O" or {str(name) for name in index} & {str(name) for name in headings}:
        corner = frame.index.name or "from"
        return table([corner, *headings], ([name, *row] for name, row in zip(index, rows, strict=True)))
    return table(headings, rows, is_frame=True)


def _closed(source: Any) -> list[Any]:
    """Texts and paths as they are, and everything else in one table."""
    if _is_path(source) or isinstance(source, date):
        source = [source]
    elif library_of(source) or isinstance(source, Mapping):
        named = named_table(gathered(source, {}))
        return [named] if named is not None and len(source) else []
    elif isinstance(source, tuple) and len(source) == 2 and all(map(_is_one_time, source)):
        source = [source]
    items = as_list(source)
    sides: list[Any] = [item for item in items if _is_path(item)]
    sides += [item.isoformat() for item in items if isinstance(item, date)]
    rows = [item for item in items if not _is_path(item) and not isinstance(item, date)]
    if any(not isinstance(row, Mapping) and len(as_list(row)) != 2 for row in rows):
        raise ValueError("closed: each closed time is a pair (from, to), a date, or text such as FROM..TO")
    if rows:
        sides.append(named_table(rows) or table(("from", "to"), rows))
    return sides


def _is_one_time(value: object) -> bool:
    if isinstance(value, str):
        return ".." not in value and not os.path.isfile(value)
    return not isinstance(value, Iterable | os.PathLike)
