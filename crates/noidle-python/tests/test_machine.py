"""Changeovers, goals, closed times, pauses and replanning from Python."""

import math
import pickle
from datetime import date, datetime

import noidle
import numpy as np
import pandas as pd
import polars as pl
import pytest
from noidle import Job

JOBS = [
    Job(0, 2, name="A", family="x", due=20),
    Job(0, 3, name="B", family="y", due=4),
    Job(0, 1, name="C", family="x", due=9),
]
MATRIX = {"x": {"x": 0, "y": 5}, "y": {"x": 2, "y": 0}}


@pytest.mark.parametrize(
    "changeovers",
    [
        MATRIX,
        {("x", "y"): 5, ("*", "*"): 2},
        [("x", "y", 5), ("y", "x", 2)],
        [("x", "y", math.inf), ("y", "x", 2), ("y", "y", 0)],
        [{"from": "x", "to": "y", "time": 5}, {"from": "y", "to": "x", "time": 2}],
        {"from": ["x", "y"], "to": ["y", "x"], "time": [5, 2]},
        pd.DataFrame(MATRIX).T,
        pd.DataFrame(MATRIX).T.stack(),
        pd.DataFrame({"from": ["x", "y"], "to": ["y", "x"], "time": [5, 2]}, index=[7, 3]),
        pl.DataFrame({"from": ["y", "x"], "x": [2, 0], "y": [0, 5]}),
    ],
)
def test_changeovers_come_in_every_form(changeovers):
    result = noidle.solve(JOBS, changeovers=changeovers, minimise=["changeovers", "lateness"])
    assert [(slot.job, slot.start, slot.changeover) for slot in result.schedule][:2] == [
        ("B", 0, 0),
        (result.order[1], 5, 2),
    ]
    assert result.measures == {"lateness": -1, "late_jobs": 0, "tardiness": 0, "changeovers": 2, "pauses": 0}
    assert noidle.check(JOBS, result, changeovers=changeovers) and not noidle.check(JOBS, result)


@pytest.mark.parametrize("convert", [list, np.array, pd.DataFrame])
def test_an_array_is_in_the_order_of_the_jobs(convert):
    matrix = convert([[0, 9, 9], [9, 0, 1], [1, 9, 0]])
    result = noidle.solve([(0, 1, 0)] * 3, changeovers=matrix)
    assert (result.order, result.objective) == (["2", "3", "1"], 5)


@pytest.mark.parametrize(
    "closed", [(3, 10), [(3, 10)], "3..10", np.array([[3, 10]]), pd.DataFrame({"from": [3], "to": [10]})]
)
def test_closed_times_come_in_every_form(closed):
    rules = ("finish", "resume", "continue")
    assert [noidle.solve([(0, 5, 0)], closed=closed, at_closing=rule).objective for rule in rules] == [
        15,
        12,
        5,
    ]


def test_a_result_is_kept_up_to_now():
    monday = datetime(2027, 3, 15, 6)
    jobs = [Job(monday, "6h", name=name, due=date(2027, 3, 17)) for name in "AB"]
    machine = {"shifts": "Mon-Fri 6-14", "closed": [date(2027, 3, 16)]}
    old = noidle.solve(jobs, **machine)
    assert [slot.start.day for slot in old.schedule] == [15, 17]
    rush = Job(monday, "2h", name="Rush", due=monday.replace(hour=14))
    for keep in (old, old.to_frame(), pickle.loads(pickle.dumps(old.schedule))):
        new = noidle.solve([*jobs, rush], keep=keep, now=monday.replace(hour=7), **machine)
        assert [(slot.start.hour, slot.kept) for slot in new.schedule] == [(6, True), (12, False), (6, False)]
        assert new.changes == {"new": ["Rush"], "moved": [], "newly_late": [], "dropped": []}
    done = noidle.solve(jobs, keep=old, now="2027-04-01", **machine)
    assert done.objective is None and done.order == old.order


def test_a_problem_takes_a_machine_and_keeps_it_in_a_pickle():
    problem = noidle.Problem(noidle.Problem(JOBS), changeovers=MATRIX, closed=[(4, 6)])
    assert [job.family for job in problem.jobs] == ["x", "y", "x"]
    result = pickle.loads(pickle.dumps(noidle.solve(pickle.loads(pickle.dumps(problem)))))
    assert result.schedule == noidle.solve(JOBS, changeovers=MATRIX, closed=[(4, 6)]).schedule
    assert result.measures["changeovers"] == 2


def test_each_pause_buys_something():
    jobs = [Job(release, 2, due=release + 2) for release in (0, 10, 30)]
    ladder = noidle.compare(jobs, each_pause=True).each_pause
    assert [(plan.pauses, plan.objective) for plan in ladder] == [(0, 26), (1, 8), (2, 0), (None, 0)]
    assert noidle.solve(jobs, pauses=1).schedule == ladder[1].schedule
    assert noidle.evaluate(jobs, [1, 2, 3], pauses=1).objective == 8


@pytest.mark.parametrize("algorithm", ["auto", "block", "carlier", "schrage"])
def test_a_known_order_is_never_beaten_by_the_result(paper, algorithm):
    best = noidle.solve(paper)
    assert noidle.solve(paper, algorithm="schrage").objective > best.objective
    assert (
        noidle.solve(paper, algorithm=algorithm, node_limit=1, initial=best.order).objective == best.objective
    )


def test_weights_count_only_for_a_weighted_goal_and_books_are_generated():
    jobs = [Job(0, 2, name="light", due=2, weight=0.5), Job(0, 2, name="heavy", due=2, weight=3)]
    assert noidle.solve(jobs, minimize="late_jobs").objective == 0.5
    assert noidle.solve(jobs).measures["late_jobs"] == 1
    assert noidle.solve(noidle.generate("furnace", 6), time_limit="none").measures["changeovers"] > 0


@pytest.mark.parametrize(
    "keywords, words",
    [
        ({"changeovers": {"x": {"x": 0}}}, '"y"'),
        ({"changeovers": {**MATRIX, "y": {"x": -1}}}, "negative"),
        ({"minimise": "cost"}, "no goal 'cost'"),
        ({"pauses": -1}, "below 0"),
        ({"pauses": 1, "allow_idle": True}, "not both"),
        ({"closed": [(1, 2, 3)]}, "pair"),
        ({"shifts": "Mon 6-14"}, "clock times"),
        ({"initial": ["A", "B"]}, 'leaves out job "C"'),
        ({"changeovers": MATRIX, "algorithm": "block"}, "cannot honour changeovers"),
        ({"minimise": "changeovers", "strict": True}, "no effect"),
    ],
)
def test_what_cannot_be_meant_is_refused(keywords, words):
    with pytest.raises(ValueError, match=words):
        noidle.solve(JOBS, **keywords)


def test_plain_jobs_stay_the_papers_problem():
    result = noidle.solve([Job(0, 1, 2), Job(1, 1, 0)]).to_dict()
    assert result["default_time_limit"] is None and result["reason"] and result["ignored_columns"] == []


def test_a_slot_pickled_by_the_first_release_opens():
    stored = b"\x80\x02cnoidle._results\nSlot\n)\x81](X\x01\x00\x00\x00AK\x01K\x02K\x03eb."
    assert pickle.loads(stored) == noidle.Slot("A", 1, 2, 3, changeover=0)
