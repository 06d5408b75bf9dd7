import _thread
import json
import pickle
import runpy
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import noidle
import pytest

LINE = [[3, 6, 2], [5, 1, 4], [1, 2, 7]]


def endless():
    return noidle.generate("rush-vast", 300)


def test_evaluate_compare_check_and_the_bound(paper):
    schrage = noidle.evaluate(paper, [9, 6, 5, 1, 8, 3, 2, 10, 7, 4])
    assert (schrage.objective, schrage.critical_path) == (46, {"a": 9, "b": 6, "kind": "i_block"})
    both = noidle.compare(paper)
    assert (both.no_idle.objective, both.idle.objective, both.cost) == (43, 41, 2)
    assert noidle.check(paper, both.idle, allow_idle=True).objective == 41
    assert {violation["rule"] for violation in noidle.check(paper, both.idle).violations} == {"idle"}
    assert noidle.preemptive_bound([(0, 10, 0), (1, 1, 5)], allow_idle=True) == 11


def test_what_does_not_exist_is_none():
    result = noidle.solve([noidle.Job(5, 2, deadline=6, name="Late")])
    assert (result.status, result.objective, result.schedule, result.order) == (
        "infeasible",
        None,
        None,
        None,
    )
    assert result.conflict["jobs"] == ["Late"]


def test_shops():
    result = noidle.flowshop(LINE)
    assert (result.status, result.objective, len(result.to_frame())) == ("optimal", 17, 9)
    assert noidle.flowshop(LINE, no_idle=[]).objective == 16
    assert noidle.bound(LINE, "flow").lower_bound == 16
    assert noidle.bound([[(1, 5), (2, 4)], [(2, 6), (1, 2)]], "job").bottleneck["names"] == ["2"]
    assert noidle.bound([[[(1, 4), (2, 4)]]] * 4, "flexible").lower_bound == 8


def test_a_result_prints_draws_and_converts(paper):
    result = noidle.solve(paper)
    assert "Optimal" in repr(result) and "█" in str(result) and result._repr_html_().startswith("<svg")
    for library in ("pandas", "polars"):
        frame = result.to_frame(library)
        assert list(frame.columns) == ["job", "release", "start", "end", "delivered", "critical"]
        assert frame["delivered"].max() == 43


def test_saving_matches_the_installed_command_and_spares_the_input(root, tmp_path):
    jobs = Path(shutil.copy(root / "examples/kiln.csv", tmp_path))
    command = shutil.which("noidle", path=Path(sys.executable).parent)
    result = noidle.solve(jobs)
    for kind in ("csv", "svg"):
        result.save(tmp_path / f"ours.{kind}")
        subprocess.run([command, "solve", jobs, "--output", tmp_path / f"theirs.{kind}"], check=True)
        assert (tmp_path / f"ours.{kind}").read_bytes() == (tmp_path / f"theirs.{kind}").read_bytes()
    with pytest.raises(ValueError, match="overwritten"):
        result.save(jobs)
    assert subprocess.run([command, "solve", tmp_path / "missing.csv"], check=False).returncode == 2


def test_a_tree_is_saved_only_if_it_was_recorded(paper, tmp_path):
    noidle.solve(paper, algorithm="block", tree=True).save_tree(tmp_path / "tree.json")
    assert len(json.loads((tmp_path / "tree.json").read_text())["nodes"]) == 14
    with pytest.raises(ValueError, match="tree=True"):
        noidle.solve(paper).save_tree(tmp_path / "tree.json")


def test_problems_and_results_pickle(root):
    problem = pickle.loads(pickle.dumps(noidle.read(root / "examples/kiln.csv", time_zone="Europe/Warsaw")))
    solved = noidle.solve(problem)
    others = [
        noidle.compare(problem),
        noidle.check(problem, solved),
        noidle.flowshop(LINE),
        noidle.bound(LINE, "flow"),
    ]
    for result in [solved, *others]:
        copy = pickle.loads(pickle.dumps(result))
        assert (type(copy), copy.to_dict(), str(copy)) == (type(result), result.to_dict(), str(result))


def test_a_pickle_of_the_first_release_still_opens():
    problem, result = pickle.loads((Path(__file__).parent / "version-1.pickle").read_bytes())
    assert (
        noidle.solve(problem).objective == result.objective == noidle.check(problem, result).objective == 2700
    )


def test_progress_is_reported_and_its_exception_reaches_the_caller(paper):
    seen = []
    noidle.solve(paper, progress=seen.append)
    assert (seen[-1].objective, seen[-1].lower_bound) == (43, 43)
    with pytest.raises(ZeroDivisionError):
        noidle.solve(endless(), progress=lambda _: 1 / 0)


@pytest.mark.parametrize("solve", [noidle.solve, lambda problem: noidle.solve_many([problem] * 50)])
def test_another_thread_runs_meanwhile_and_can_interrupt(solve):
    problem = endless()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, _thread.interrupt_main).start()
        solve(problem)


def test_solve_many_keeps_the_order():
    problems = [noidle.generate("rush", 30, seed) for seed in range(20)]
    assert [result.order for result in noidle.solve_many(problems)] == [
        noidle.solve(one).order for one in problems
    ]
    assert noidle.solve_many([]) == []


def test_the_sweep_example_runs_on_a_local_cluster(root):
    from dask.distributed import Client, LocalCluster

    sweep = runpy.run_path(str(root / "examples/dask_sweep.py"))["sweep"]
    problems = [noidle.generate("due", 30, seed) for seed in range(6)]
    with (
        LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        results = sweep(client, problems)
    assert [result.cost for result in results] == [noidle.compare(problem).cost for problem in problems]


def test_the_stubs_match_the_native_module(tmp_path):
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "noidle._native"], check=True, cwd=tmp_path)
