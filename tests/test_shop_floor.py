"""What the command hands to the shop floor and to students, read back by other programs."""

import json
import subprocess

import openpyxl


def run(command, folder, *arguments):
    return subprocess.run(
        [command, *map(str, arguments)], cwd=folder, capture_output=True, text=True, check=False
    )


def test_the_workbook_prints_one_page_wide_with_the_users_columns_as_text(command, tmp_path):
    (tmp_path / "orders.csv").write_text("job,duration,due,Customer,Quantity\nA,2,1,=1+1,40\nB,1,9,Rail,7\n")
    run(command, tmp_path, "solve", "orders.csv", "--output", "plan.xlsx")
    plan, summary = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for sheet in (plan, summary):
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0
    assert plan.print_title_rows == "$1:$1"
    assert [[cell.value for cell in row[-3:]] for row in plan.rows] == [
        ["late", "Customer", "Quantity"],
        ["LATE", "=1+1", 40],
        [None, "Rail", 7],
    ]
    assert list(plan.rows)[1][-2].data_type == "s"
    assert summary["A2"].value.startswith("1 of 2 jobs is late") and summary["A2"].alignment.wrap_text


def test_no_plan_comes_with_its_window_its_shortfall_and_a_remedy(command, tmp_path):
    (tmp_path / "orders.csv").write_text("job,release,duration,deadline\nA,0,5,8\nB,1,5,8\n")
    answer = run(command, tmp_path, "solve", "orders.csv", "--format", "json")
    conflict = json.loads(answer.stdout)["conflict"]
    assert answer.returncode == 1 and conflict["shortfall"] == 2
    assert conflict["window"] == {"from": 0, "to": 8, "work": 10, "open": 8}
    assert conflict["remedies"][0] == {"change": "deadline", "job": "B", "by": 2}


def test_a_tree_shows_each_bound_the_best_so_far_and_why_a_child_is_cut(command, root, tmp_path):
    for algorithm, words in [
        ("carlier", ["bound 14, best so far 16", "bound 15, best so far 15", "bound 16 cannot beat"]),
        ("block", [">best so far 16", "later release than A", "longer delivery than D"]),
    ]:
        flags = ["--allow-idle", "--algorithm", algorithm, "--tree", "tree.dot"]
        assert (
            "visited 2 nodes"
            in run(command, tmp_path, "solve", root / "examples/four-jobs.csv", *flags).stdout
        )
        assert all(word in (tmp_path / "tree.dot").read_text() for word in words)


def test_a_lone_name_may_hold_a_semicolon(command, tmp_path):
    (tmp_path / "orders.json").write_text('[{"job": "A;B", "duration": 2}]')
    assert run(command, tmp_path, "evaluate", "orders.json", "--order", "A;B").returncode == 0
