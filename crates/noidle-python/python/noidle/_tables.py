"""Python's frames, mappings and rows as the native reader's tables. No other library is imported."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _native
from ._values import simplify

POSITIONAL = ["release", "duration", "delivery"]
# Marks a field of `Job` that makes no column unless some job has it.
RARE = {"is_rare": True}
Flags = dict[str, list[str]]


def library_of(source: object) -> str | None:
    """Tells frames by their type, since a pandas frame has an attribute for each of its columns."""
    kind = type(source)
    return "polars" if hasattr(kind, "iter_rows") else "pandas" if hasattr(kind, "itertuples") else None


def gathered(source: Any, flags: Flags) -> Any:
    """Any collection of jobs as a frame, a dict of columns, or a list of rows or of records."""
    if hasattr(type(source), "collect"):
        return source.collect()
    if library_of(source) == "pandas":
        if any(source.index.names) or source.index.dtype.kind == "O":
            names = [name or "name" for name in source.index.names]
            return source.reset_index(names=names, allow_duplicates=True)
        return source.copy(deep=False)
    if library_of(source):
        return source.clone()
    if fields := getattr(getattr(source, "dtype", None), "names", None):
        return {name: source[name] for name in fields}
    if isinstance(source, Mapping):
        return _from_mapping(source, flags)
    rows = as_list(source)
    if not rows or _record(rows[0]) is None or _names_only_positions(rows[0], flags):
        return rows
    records = [_record(row) for row in rows]
    return rows if any(record is None for record in records) else records


def _from_mapping(source: Mapping[Any, Any], flags: Flags) -> Any:
    if source and all(isinstance(inner, Mapping) for inner in source.values()):
        return _from_nested(source, flags)
    if {"columns", "data"} <= source.keys():
        return [dict(zip(source["columns"], row, strict=True)) for row in source["data"]]
    for name, column in source.items():
        if isinstance(column, str | bytes) or not hasattr(column, "__len__"):
            raise TypeError(f"column {name!r}: a column is a sequence, not {type(column).__name__}")
    if len({len(column) for column in source.values()}) > 1:
        raise ValueError("the columns differ in length")
    return {name: list(column) for name, column in source.items()}


def _from_nested(source: Mapping[Any, Mapping[Any, object]], flags: Flags) -> list[Mapping[Any, object]]:
    """The outer keys are the columns' or the jobs': whichever has the larger share of known headings."""

    def share(keys: Iterable[object]) -> float:
        roles = _native.roles([str(key) for key in keys], flags)
        return 1 - roles.count(None) / len(roles) if roles else 0

    if share(source) >= share(next(iter(source.values()))):
        keys = dict.fromkeys(key for column in source.values() for key in column)
        source = {key: {heading: column.get(key) for heading, column in source.items()} for key in keys}
    if list(source) == list(range(len(source))):
        return list(source.values())
    return [{**record, "key": key} for key, record in source.items()]


def _record(row: Any) -> Mapping[str, object] | None:
    """A row that names its values: a mapping, a named tuple, a dataclass, or a row of pandas or NumPy."""
    if isinstance(row, Mapping):
        return row
    if hasattr(row, "_asdict"):
        # `itertuples` puts the frame's index first.
        pairs = row._asdict().items()
        return {("key" if name == "Index" and isinstance(cell, str) else name): cell for name, cell in pairs}
    if dataclasses.is_dataclass(row):
        values = ((field, getattr(row, field.name)) for field in dataclasses.fields(row))
        return {field.name: cell for field, cell in values if cell is not None or field.metadata != RARE}
    if names := getattr(getattr(row, "dtype", None), "names", None):
        return {name: row[name] for name in names}
    cells = row.to_dict() if hasattr(type(row), "to_dict") else {}
    return cells if cells and all(isinstance(key, str) for key in cells) else None


def _names_only_positions(row: Any, flags: Flags) -> bool:
    """Whether a short tuple's names, as far as they are known, say what the positions would."""
    if isinstance(row, Mapping) or not hasattr(row, "__len__") or len(row) > len(POSITIONAL):
        return False
    names = list(_record(row) or ())
    roles = _native.roles(names, flags)
    return "Index" not in names and all(
        role in (None, own) for role, own in zip(roles, POSITIONAL, strict=False)
    )


def heading_of(label: object) -> str:
    """The two rows of a header that pandas keeps as a tuple make one heading."""
    if not isinstance(label, tuple):
        return str(label)
    return " ".join(part for part in map(str, label) if part and not part.startswith("Unnamed: "))


def named_table(source: Any) -> _native.Table | None:
    """The table of what `gathered` gave, unless that is rows without names."""
    if library_of(source) == "polars":
        cells = zip(*map(_polars_cells, source.get_columns()), strict=True)
        return table(source.columns, cells, is_frame=True)
    if library_of(source) == "pandas":
        return _pandas_table(source)
    if isinstance(source, dict):
        return table(source, zip(*source.values(), strict=True))
    if source and all(isinstance(row, Mapping) for row in source):
        columns = columns_of(source)
        return table(columns, zip(*columns.values(), strict=True) if columns else [[]])
    return None


def columns_of(records: Sequence[Mapping[str, object]]) -> dict[str, list[object]]:
    headings = dict.fromkeys(key for record in records for key in record)
    return {heading: [record.get(heading) for record in records] for heading in headings}


def _pandas_table(frame: Any) -> _native.Table:
    def cells(place: int) -> Any:
        column = frame.iloc[:, place]
        if str(column.dtype).lower() in ("float32", "float16", "float[pyarrow]"):
            return column.to_numpy(
                dtype="float16" if "16" in str(column.dtype) else "float32", na_value=math.nan
            )
        return column.tolist()

    is_headed = list(frame.columns) != list(range(frame.shape[1]))
    headings = [re.sub(r"^Unnamed: \d+$", "", heading_of(label)) for label in frame.columns]
    rows = zip(*map(cells, range(frame.shape[1])), strict=True)
    return table(headings if is_headed else [], rows, allows_missing=is_headed, is_frame=True)


def _polars_cells(column: Any) -> Any:
    if str(column.dtype) == "Float32":
        return [None if digits is None else float(digits) for digits in column.cast(str)]
    return column.to_list()


def table(
    headings: Iterable[object],
    rows: Iterable[Iterable[object]],
    *,
    allows_missing: bool = True,
    is_frame: bool = False,
) -> _native.Table:
    return _native.Table([str(heading) for heading in headings], rows, allows_missing, simplify, is_frame)


def common_width(rows: Sequence[Any]) -> int:
    """The length that all the rows share."""
    if not rows:
        raise ValueError("there are no jobs")
    for number, row in enumerate(rows, 1):
        if isinstance(row, str | bytes | Mapping | set) or not hasattr(row, "__len__"):
            raise TypeError(f"row {number}: a row is a sequence of times, not {type(row).__name__}")
        if len(row) != len(rows[0]):
            raise ValueError(f"row {number}: it has {len(row)} values, but row 1 has {len(rows[0])}")
    return len(rows[0])


def as_list(source: Any) -> list[Any]:
    if isinstance(source, bytes) or not isinstance(source, Iterable):
        raise TypeError(f"expected a path, a frame, an array or rows, not {type(source).__name__}")
    return list(source)
