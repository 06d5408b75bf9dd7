import subprocess
import sys
from collections import namedtuple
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


ORDERS = pd.DataFrame({"duration": [3, 1], "release": [2, 0], "job": ["Pots", "Lids"]})
Row = namedtuple("Row", "duration release job")


@pytest.mark.parametrize(
    "jobs",
    [
        *(ORDERS.to_dict(orient) for orient in ("dict", "list", "series", "split", "records", "index")),
        ORDERS.set_index("job").to_dict(),
        ORDERS.set_index("job").to_dict("index"),
        list(ORDERS.itertuples()),
        list(ORDERS.set_index("job").itertuples()),
        [row for _, row in ORDERS.iterrows()],
        [Row(3, 2, "Pots"), Row(1, 0, "Lids")],
        ORDERS.assign(collect=1, iter_rows=2),
        ORDERS.astype({"duration": "Float32"}),
        ORDERS.reindex([0, 5, 1]),
        pl.DataFrame(ORDERS.to_dict("list")).lazy(),
        np.array([(b"Pots", 2, 3), (b"Lids", 0, 1)], [("job", "S4"), ("r", int), ("p", int)]),
    ],
)
def test_rows_that_name_their_values_are_read_by_the_names(jobs):
    assert [(job.name, job.release, job.duration) for job in noidle.Problem(jobs).jobs] == [
        ("Pots", 2, 3),
        ("Lids", 0, 1),
    ]


def test_a_named_tuple_goes_by_position_only_if_its_names_agree():
    assert noidle.solve([namedtuple("Row", "a b tail")(1, 2, 4)]).schedule[0].start == 1
    assert noidle.solve([namedtuple("Row", "p r q")(1, 2, 4)]).schedule[0].start == 2


@pytest.mark.parametrize("zone", [None, "Europe/Warsaw"])
def test_a_date_alone_in_pandas_is_the_end_of_its_day_as_in_its_file(tmp_path, zone):
    path = tmp_path / "orders.csv"
    path.write_text("job,release,duration,due\nA,2027-03-27 06:00,50 h,2027-03-28\n")
    frame = pd.read_csv(path, parse_dates=["release", "due"])
    for name in ("release", "due"):
        frame[name] = frame[name].dt.tz_localize(zone)
    assert noidle.solve(frame).objective == noidle.solve(path, time_zone=zone).objective
    assert noidle.solve(frame, bare_date="start").objective == 32 * 3600


def test_a_midnight_among_other_times_is_in_doubt():
    due = pd.to_datetime(["2027-05-04 00:00", "2027-05-09 12:00"])
    frame = pd.DataFrame({"release": pd.Timestamp("2027-05-03 22:00"), "duration": "3 h", "due": due})
    with pytest.warns(UserWarning, match="--bare-date") as caught:
        assert noidle.solve(frame).objective == 3600
    assert caught[0].filename == __file__
    assert noidle.solve(frame, bare_date="end").objective < 0
    with pytest.raises(ValueError, match="row 1, column 3"):
        noidle.solve(frame, strict=True)


def test_computed_numbers_give_a_plan_that_passes_its_check():
    rows = [(1000 * job / 7, 1 / (job + 3), 100 / 3) for job in range(20)]
    result = noidle.solve(rows)
    assert noidle.check(rows, result).objective == result.objective
    assert any("rounded" in note for note in result.notes)


def test_a_frame_of_several_machines_is_read_as_several_problems():
    frame = pd.DataFrame({"press": ["P1", "P2", "P1"], "p": [1, 2, 4], "qty": [10, 20, 40]})
    problems = noidle.read_all(frame, columns={"machine": "press"})
    results = noidle.solve_many(problems)
    assert [(result.instance, result.objective) for result in results] == [("P1", 5), ("P2", 2)]
    assert list(results[1].to_frame(original=True)["qty"]) == [20]
    assert problems[0].account["column_roles"][0]["role"] == "machine"


@pytest.mark.parametrize("library", ["pandas", "polars"])
@pytest.mark.parametrize("form", ["pandas", "polars", "records", "file"])
def test_a_plan_joins_back_to_the_callers_rows(tmp_path, form, library):
    columns = {"job": [71, 72], "release": [5, 0], "duration": [1, 5], "start": ["x", "y"], "qty": [3, 4]}
    frame = pd.DataFrame(columns, index=[8, 9])
    frame.to_csv(tmp_path / "orders.csv", index=False)
    forms = {"pandas": frame, "polars": pl.DataFrame(columns), "records": frame.to_dict("records")}
    plan = noidle.solve(forms.get(form, tmp_path / "orders.csv")).to_frame(library, original=True)
    assert list(plan["job"]) == (["72", "71"] if form == "file" else [72, 71])
    assert [list(plan[name]) for name in ("start", "start_original", "qty")] == [[0, 5], ["y", "x"], [4, 3]]
    if form == library == "pandas":
        assert list(plan.index) == [9, 8]


def test_a_result_carries_its_unit_and_its_zone():
    night = pd.Timestamp("2027-03-27 22:00", tz="Europe/Warsaw")
    result = noidle.solve([(night, timedelta(hours=6)), (night, timedelta(hours=1))])
    assert (result.unit, result.time_zone) == ("s", "Europe/Warsaw")
    assert (
        str(result.to_frame()["start"].dt.tz)
        == result.to_frame("polars")["end"].dtype.time_zone
        == "Europe/Warsaw"
    )
    assert (noidle.solve([(0, 1)], unit={"duration": "h"}).unit, noidle.solve([(0, 1)]).time_zone) == (
        "h",
        None,
    )
