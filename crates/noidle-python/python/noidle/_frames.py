"""A report's table as a data frame, joined to the caller's rows if asked."""

from __future__ import annotations

import importlib
from datetime import datetime, timezone
from typing import Any, Literal, TypeAlias

from . import _native
from ._tables import columns_of, heading_of, library_of

Library: TypeAlias = Literal["pandas", "polars"]


def to_frame(report: _native.Report, library: Library, rows: Any, fields: dict[str, Any] | None) -> Any:
    """With the report's `fields`, the caller's `rows` are joined to it, or else what it kept of the file's."""
    if library not in ("pandas", "polars"):
        raise ValueError(f"the library is pandas or polars, not {library!r}")
    module = importlib.import_module(library)
    columns = {name: report.column(name) for name in report.column_names()}
    plan = {
        name: _in_zone(cells, report.value("time_zone"), module)
        for name, cells in columns.items()
        if cells.count(None) < len(cells) or not cells
    }
    places = [] if fields is None else [row - 1 for row in report.source_rows()]
    if fields is None or not places:
        return module.DataFrame(plan)
    read_as = {heading: role for role, heading in fields["columns"].items()}
    for heading, cells in _originals(report, rows, places, library):
        if read_as.get(heading) == "job" and _are_names(cells):
            plan["job"] = cells
        if heading not in plan:
            plan[heading] = cells
        elif read_as.get(heading) != heading:
            plan[f"{heading}_original"] = cells
    if library == "polars":
        return module.DataFrame(plan, strict=False)
    return module.DataFrame(plan, index=rows.index[places] if library_of(rows) == "pandas" else None)


def _are_names(cells: Any) -> bool:
    """Jobs with no name were given their numbers."""
    return all(cell is not None and str(cell) not in ("nan", "<NA>") for cell in cells)


def _originals(
    report: _native.Report, rows: Any, places: list[int], library: Library
) -> list[tuple[str, Any]]:
    """Each column in running order. Between frames of one library it keeps its type."""
    if library_of(rows) == "pandas":
        taken = [(heading_of(label), rows.iloc[places, place]) for place, label in enumerate(rows.columns)]
        if library == "pandas":
            return [(heading, column.array) for heading, column in taken]
        return [
            (heading, column.astype(object).where(column.notna(), None).tolist()) for heading, column in taken
        ]
    if library_of(rows) == "polars":
        taken = [(column.name, column.gather(places)) for column in rows.get_columns()]
        return [(heading, column if library == "polars" else column.to_list()) for heading, column in taken]
    if isinstance(rows, list) and hasattr(rows[0], "keys"):
        rows = columns_of(rows)
    if not isinstance(rows, dict):
        return report.other_columns()
    filled = {heading: cells for heading, cells in rows.items() if any(cell is not None for cell in cells)}
    return [(str(heading), [cells[place] for place in places]) for heading, cells in filled.items()]


def _in_zone(cells: list[Any], zone: str | None, module: Any) -> Any:
    """Times on either side of a clock change have different offsets, and make one column only in their zone."""
    if zone is None or zone[0] in "+-" or not any(isinstance(cell, datetime) for cell in cells):
        return cells
    instants = [cell and cell.astimezone(timezone.utc) for cell in cells]
    if module.__name__ == "polars":
        return module.Series(instants).dt.convert_time_zone(zone)
    return module.to_datetime(instants, utc=True).tz_convert(zone).array
