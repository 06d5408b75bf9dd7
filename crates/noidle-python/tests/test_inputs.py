import subprocess
import sys
from datetime import date, datetime, timedelta
from decimal import Decimal

import noidle
import numpy as np
import pandas as pd
import polars as pl
import pytest

HEADINGS = ["release", "duration", "delivery"]
FORMS = {
    "tuples": list,
    "lists": lambda rows: [list(row) for row in rows],
    "generator": iter,
    "jobs": lambda rows: [noidle.Job(*row) for row in rows],
    "dicts": lambda rows: [dict(zip("rpq", row, strict=True)) for row in rows],
    "columns": lambda rows: dict(zip("rpq", zip(*rows, strict=True), strict=True)),
    "int64": np.array,
    "uint8": lambda rows: np.array(rows, dtype="uint8"),
    "float": lambda rows: np.array(rows, dtype="float32"),
    "fortran": lambda rows: np.asfortranarray(np.array(rows, dtype=">i4")),
    "structured": lambda rows: np.array(rows, dtype=[(name, "i4") for name in HEADINGS]),
    "pandas": lambda rows: pd.DataFrame(rows, columns=HEADINGS),
    "pandas without headings": pd.DataFrame,
    "polars": lambda rows: pl.DataFrame(rows, schema=HEADINGS, orient="row"),
    "problem": noidle.Problem,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_papers_optimum(paper, form):
    result = noidle.solve(FORMS[form](paper))
    assert (result.status, result.objective, result.lower_bound) == ("optimal", 43, 43)
    assert result.schedule == noidle.solve(paper).schedule


def test_importing_needs_no_other_library():
    code = "import sys, noidle; noidle.solve([(0, 1.5, 2)]); print({'numpy', 'pandas', 'polars'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    "rows",
    [
        [(0.1, 0.2, 0)],
        [(Decimal("0.1"), Decimal("0.2"), 0)],
        np.array([(0.1, 0.2, 0)], dtype="float32"),
        pd.DataFrame({"r": [0.1], "p": [0.2]}, dtype="float32"),
        pl.DataFrame({"r": [0.1], "p": [0.2]}).cast(pl.Float32),
    ],
)
def test_decimals_are_exact(rows):
    assert noidle.solve(rows).objective == 0.3


@pytest.mark.parametrize(
    "frame", [pd.DataFrame, pl.DataFrame, lambda columns: pd.DataFrame(columns).set_index("job")]
)
def test_frames_carry_names_clock_times_and_gaps(frame):
    morning = datetime(2027, 3, 15, 8)
    columns = {
        "job": ["Fire", "Glaze"],
        "ready": [morning, None],
        "duration": [timedelta(hours=2), timedelta(minutes=30)],
        "due": [morning + timedelta(hours=2), None],
        "after": [["Glaze"], []],
    }
    result = noidle.solve(frame(columns))
    assert (result.order, result.objective) == (["Glaze", "Fire"], 1800)
    assert result.schedule[1].start == datetime(2027, 3, 15, 8, 30)
    assert noidle.check(frame(columns), result.to_frame())


def test_zones_dates_and_numpy_times_are_understood():
    night = pd.Timestamp("2027-03-27 22:00", tz="Europe/Warsaw")
    assert noidle.solve([(night, timedelta(hours=6))]).schedule[0].end == pd.Timestamp(
        "2027-03-28 05:00+02:00"
    )
    job = noidle.Job(np.datetime64("2027-03-15T23:00", "ns"), np.timedelta64(90, "m"), due=date(2027, 3, 15))
    assert noidle.solve([job]).objective == 1800


def test_a_problem_gives_back_jobs_that_read_the_same(root):
    problem = noidle.read(root / "examples/kiln.csv")
    assert (problem.label, len(problem), problem.jobs[3].after) == ("kiln", 7, ("Vases bisque",))
    assert noidle.solve(problem.jobs).schedule == noidle.solve(problem).schedule


def test_reading_options_and_warnings_are_the_command_lines(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("job,Brennen,dedline\nA,2,1\n")
    with pytest.warns(UserWarning, match="dedline"):
        assert noidle.solve(path, columns={"duration": "Brennen"}).objective == 2
    assert noidle.solve(path, columns={"duration": 2, "deadline": "dedline"}).status == "infeasible"
    path.write_text("1\n1 2 3\n1\n4 5 6\n")
    assert [result.objective for result in noidle.solve_many(noidle.read_all(path))] == [6, 15]
    with pytest.raises(ValueError, match="2 instances"):
        noidle.solve(path)


@pytest.mark.parametrize(
    ("jobs", "error", "message"),
    [
        ([], ValueError, "no jobs"),
        ([(0, 1, 2), (0, -1, 2)], ValueError, 'row 2, column 2 \\("duration"\\): "-1" is negative'),
        ([(0, 1, 2), (0, 1)], ValueError, "row 2: it has 2 values"),
        ([(0, 1, 2, 3)], ValueError, "4 values"),
        ([(0, 1, None)], ValueError, "row 1, column 3: the value is missing"),
        ([(0, True, 1)], ValueError, "not a number"),
        ([(0, 10**30, 1)], ValueError, "too large"),
        ([(0, float("inf"), 1)], ValueError, "not a number"),
        (np.array([(np.nan, 1, 2)]), ValueError, "missing"),
        (np.ma.array([(0, 1, 2)], mask=[(0, 1, 0)]), ValueError, "missing"),
        (np.array([(0, 2**63, 1)], dtype="uint64"), ValueError, "too large"),
        (
            pd.DataFrame({"r": [0, 1], "p": pd.array([1, None], dtype="Int64")}),
            ValueError,
            "row 2.*no duration",
        ),
        (pl.DataFrame({"p": [1, None]}), ValueError, "row 2"),
        ([noidle.Job(0, 1, after=["X"])], ValueError, 'no job named "X"'),
        ([1, 2, 3], TypeError, "row 1"),
        (None, TypeError, "NoneType"),
        ("no-such-file.csv", FileNotFoundError, "no-such-file.csv"),
    ],
)
def test_bad_jobs_raise_with_the_place_and_cause(jobs, error, message):
    with pytest.raises(error, match=message):
        noidle.solve(jobs)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"time_limit": -1}, ValueError),
        ({"threads": 0}, ValueError),
        ({"algorithm": "fast"}, ValueError),
        ({"unit": "fortnight"}, ValueError),
        ({"allow_idel": True}, TypeError),
    ],
)
def test_bad_options_raise(paper, options, error):
    with pytest.raises(error):
        noidle.solve(paper, **options)
