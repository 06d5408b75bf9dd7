"""Python's values and frames as the native reader's tables. No other library is imported."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from . import _native


def parse_moment(iso: str) -> datetime:
    # Python 3.10 reads only fractions of three or six digits.
    return datetime.fromisoformat(re.sub(r"\.\d+", lambda fraction: fraction[0].ljust(7, "0")[:7], iso))


def simplify(cell: Any, row: int) -> object:
    """A cell as None, an int, a float, a str, or a kind with its exact digits."""
    kind = getattr(getattr(cell, "dtype", None), "kind", None)
    if cell is None or type(cell).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return None
    if kind in ("M", "m"):
        return simplify(cell.item() if cell.dtype == "datetime64[D]" else _in_microseconds(cell, row), row)
    if isinstance(cell, bool) or kind == "b":
        return str(cell)
    if isinstance(cell, numbers.Integral):
        return int(cell)
    if kind == "f":
        # The shortest digits: a 32-bit 0.1 is not the 64-bit one.
        return float(str(cell))
    if isinstance(cell, Decimal):
        return None if cell.is_nan() else ("number", str(cell))
    if isinstance(cell, numbers.Real):
        return float(cell)
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        nanoseconds = cell // timedelta(microseconds=1) * 1000 + getattr(cell, "nanoseconds", 0)
        return ("seconds", f"{nanoseconds}e-9")
    if isinstance(cell, list | tuple | set | frozenset) or hasattr(cell, "tolist"):
        return "\n".join(map(str, cell))
    return str(cell)


def _in_microseconds(cell: Any, row: int) -> Any:
    coarse = cell.astype(f"{cell.dtype.kind}8[us]")
    if coarse.item() is not None and coarse != cell:
        raise ValueError(f"row {row}: {cell} is finer than a microsecond")
    return coarse.item()


def named_table(source: Any) -> _native.Table | None:
    """A frame, a structured array or a mapping of columns; None for anything else."""
    if hasattr(source, "collect"):
        source = source.collect()
    if hasattr(source, "iter_rows"):
        return table(source.columns, zip(*map(_polars_cells, source.get_columns()), strict=True))
    if hasattr(source, "itertuples"):
        if any(source.index.names) or source.index.dtype.kind == "O":
            source = source.reset_index(
                names=[name or "name" for name in source.index.names], allow_duplicates=True
            )
        columns = (source.iloc[:, place] for place in range(source.shape[1]))
        cells = (column.array if column.dtype == "float32" else column.tolist() for column in columns)
        is_headed = list(source.columns) != list(range(source.shape[1]))
        return table(source.columns if is_headed else [], zip(*cells, strict=True), allows_missing=is_headed)
    if names := getattr(getattr(source, "dtype", None), "names", None):
        source = {name: source[name] for name in names}
    if not isinstance(source, Mapping):
        return None
    if len({len(column) for column in source.values()}) > 1:
        raise ValueError("the columns differ in length")
    return table(source, zip(*source.values(), strict=True))


def _polars_cells(column: Any) -> Any:
    if str(column.dtype) == "Float32":
        return [None if digits is None else float(digits) for digits in column.cast(str)]
    return column.to_list()


def table(
    headings: Iterable[object], rows: Iterable[Iterable[object]], *, allows_missing: bool = True
) -> _native.Table:
    return _native.Table([str(heading) for heading in headings], rows, allows_missing, simplify)


def records_table(records: Sequence[Mapping[str, object]]) -> _native.Table:
    headings = list(dict.fromkeys(key for record in records for key in record))
    return table(headings, ([record.get(key) for key in headings] for record in records))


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
    return source if type(source) is list else list(source)
