"""Python's values as the native reader's cells. No other library is imported."""

from __future__ import annotations

import numbers
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any


def parse_moment(iso: str) -> datetime:
    # Python 3.10 reads only fractions of three or six digits.
    return datetime.fromisoformat(re.sub(r"\.\d+", lambda fraction: fraction[0].ljust(7, "0")[:7], iso))


def simplify(cell: Any, row: int) -> object:
    """A cell as None, an int, a float, a str, or a kind with its exact text and any time zone."""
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
        return None if cell.is_nan() else ("number", str(cell), None)
    if isinstance(cell, numbers.Real):
        return float(cell)
    if isinstance(cell, datetime):
        # pandas has no dates without a time of day, so its midnight may be one.
        zone = getattr(cell.tzinfo, "key", None) or getattr(cell.tzinfo, "zone", None)
        return ("timestamp" if hasattr(cell, "to_pydatetime") else "text", cell.isoformat(), zone)
    if isinstance(cell, bytes):
        try:
            return cell.decode()
        except UnicodeDecodeError:
            raise ValueError(f"row {row}: {bytes(cell)!r} is not text in UTF-8") from None
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        nanoseconds = cell // timedelta(microseconds=1) * 1000 + getattr(cell, "nanoseconds", 0)
        return ("seconds", f"{nanoseconds}e-9", None)
    if isinstance(cell, list | tuple | set | frozenset) or hasattr(cell, "tolist"):
        return "\n".join(map(_name, cell))
    return str(cell)


def _name(item: object) -> str:
    return item.decode(errors="replace") if isinstance(item, bytes) else str(item)


def _in_microseconds(cell: Any, row: int) -> Any:
    coarse = cell.astype(f"{cell.dtype.kind}8[us]")
    if coarse.item() is not None and coarse != cell:
        raise ValueError(f"row {row}: {cell} is finer than a microsecond")
    return coarse.item()
