//! The real binary: exit codes, streams and files.

mod support;

use std::fs;
use std::io::Read;
use std::process::Stdio;

use serde_json::json;
use support::{Folder, objects};

const JOBS: &str = "job,r,p,q\nA,0,4,1\nB,6,2,9\nC,1,1,12\n";
const INFEASIBLE: &str = "job,r,p,deadline\nA,0,1,2\nB,10,3,\n";

#[test]
fn standard_input_is_solved_and_written_as_the_documented_json() {
    let command = Folder::with(&[]);
    let output = assert_cmd::Command::from_std(command.command("solve - --format json"))
        .write_stdin(JOBS)
        .output()
        .unwrap();
    let [result] = &objects(&output.stdout)[..] else { panic!("not one result") };
    assert_eq!([&result["instance"], &result["status"], &result["stop"]], ["stdin", "optimal", "completed"]);
    assert_eq!([&result["objective"], &result["lower_bound"]], [17, 17]);
    assert_eq!(result["schedule"][0], json!({"job": "C", "start": 1, "end": 2, "delivered": 14}));
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn exit_codes_tell_a_result_from_no_plan_and_from_giving_up() {
    let hard = "job,r,p,deadline\nA,0,3,\nB,0,5,\nC,5,1,6\n";
    let folder = Folder::with(&[
        ("jobs.csv", JOBS),
        ("none.csv", INFEASIBLE),
        ("hard.csv", hard),
        ("plan.csv", "job,start\nA,0"),
    ]);
    for (line, code) in [
        ("solve jobs.csv", 0),
        ("solve none.csv", 1),
        ("solve none.csv --allow-idle", 0),
        ("solve jobs.csv none.csv", 1),
        ("compare none.csv", 0),
        ("solve hard.csv --node-limit 1", 3),
        ("check jobs.csv plan.csv", 1),
        ("evaluate jobs.csv --order A,B,C", 0),
    ] {
        assert_eq!(folder.json(line).0, code, "{line}");
    }
}

#[test]
fn bad_input_gives_exit_2_a_cause_and_nothing_else() {
    let folder = Folder::with(&[("jobs.csv", JOBS), ("none.csv", INFEASIBLE), ("bad.txt", "2\n1 2 3\n")]);
    for (line, cause) in [
        ("solve jobs.csv bad.txt --output plan.csv", "bad.txt, line 1: the count is 2"),
        ("solve missing.csv", "missing.csv: cannot read it"),
        ("solve jobs.csv none.csv --algorithm carlier", "carlier algorithm cannot honour deadlines"),
        ("solve jobs.csv --tree tree.svg", "use block or carlier"),
        ("solve jobs.csv --output ./jobs.csv", "would be overwritten"),
        ("solve jobs.csv --output a.json --algorithm block --tree a.json", "would be overwritten"),
        ("solve jobs.csv --output missing/plan.csv", "missing/plan.csv: cannot write it"),
        ("solve jobs.csv --output plan.pdf", "must end in one of"),
        ("solve jobs.csv --time-limit -1", "number of seconds"),
        ("solve jobs.csv --time-limit NaN", "number of seconds"),
        ("evaluate jobs.csv --order A,B", "leaves out job \"C\""),
        ("evaluate jobs.csv --order A,B,X", "\"X\", which is no job"),
        ("flowshop jobs.csv --no-idle 9", "--no-idle names \"9\""),
        ("generate nothing --jobs 3", "possible values"),
    ] {
        let output = folder.run(line);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2) && output.stdout.is_empty() && message.contains(cause),
            "{line}: {message}"
        );
    }
    assert_eq!(folder.names(), ["bad.txt", "jobs.csv", "none.csv"]);
    assert_eq!(fs::read_to_string(folder.0.path().join("jobs.csv")).unwrap(), JOBS);
}

#[test]
fn several_instances_come_in_order_and_alike_for_any_number_of_threads() {
    let folder = Folder::with(&[("two.txt", "a:\n1\n1 2 3\n\nb:\n1\n4 5 6\n")]);
    folder.generate("large.csv", "windows --jobs 40000");
    folder.generate("grid.csv", "rush-grid --jobs 60");
    let solved = |threads: usize| {
        let (_, results) = folder.json(&format!("solve large.csv two.txt grid.csv --threads {threads}"));
        results
            .iter()
            .map(|result| (result["instance"].clone(), result["schedule"].clone()))
            .collect::<Vec<_>>()
    };
    let alone = solved(1);
    assert_eq!(alone.iter().map(|(label, _)| label).collect::<Vec<_>>(), ["large", "a", "b", "grid"]);
    assert!(alone == solved(4));
    folder.run("solve grid.csv two.txt --output plans.xlsx");
    let (code, verdicts) = folder.json("check two.txt plans.xlsx");
    assert_eq!((code, [&verdicts[0]["objective"], &verdicts[1]["objective"]]), (0, [&json!(6), &json!(15)]));
}

#[test]
fn a_closed_pipe_is_no_error_and_the_files_are_still_written() {
    let folder = Folder::with(&[]);
    folder.generate("jobs.csv", "due --jobs 20000");
    for line in [
        "solve jobs.csv --format csv",
        "solve jobs.csv --format json --output plan.csv",
        "generate due --jobs 20000",
    ] {
        let mut child = folder.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}");
    }
    assert_eq!(folder.json("check jobs.csv plan.csv").0, 0);
}

#[test]
fn a_limit_ends_any_search_with_a_schedule_and_a_bound() {
    let folder = Folder::with(&[]);
    folder.generate("hard.csv", "rush-vast --jobs 300");
    for algorithm in ["auto", "block", "carlier"] {
        for (flag, stop) in [("--time-limit 0.01", "time_limit"), ("--node-limit 3", "node_limit")] {
            let (code, results) = folder.json(&format!("solve hard.csv --algorithm {algorithm} {flag}"));
            assert_eq!(
                (code, [&results[0]["status"], &results[0]["stop"]]),
                (0, [&json!("feasible"), &json!(stop)])
            );
            assert!(results[0]["lower_bound"].as_i64().unwrap() < results[0]["objective"].as_i64().unwrap());
        }
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_schedule() {
    use std::io::{BufRead, BufReader};
    let folder = Folder::with(&[("jobs.csv", JOBS)]);
    folder.generate("hard.csv", "rush-vast --jobs 300");
    let mut child =
        folder.command("solve jobs.csv hard.csv --format json").stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    // The first result shows that the handler is in place.
    assert!(lines.next().unwrap().unwrap().contains("optimal"));
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let result = &objects(lines.next().unwrap().unwrap().as_bytes())[0];
    assert_eq!([&result["status"], &result["stop"]], ["feasible", "interrupted"]);
    assert!(child.wait().unwrap().success());
}

#[test]
fn shops_are_bounded_and_solved() {
    let folder = Folder::with(&[("line.csv", "job,Cut,Fire,Pack\nA,3,6,2\nB,5,1,4\nC,1,2,7\n")]);
    let (_, solved) = folder.json("flowshop line.csv --output line.html");
    assert_eq!(
        (&solved[0]["status"], solved[0]["timetable"].as_array().unwrap().len()),
        (&json!("optimal"), 9)
    );
    let (_, bound) = folder.json("bound line.csv --shop flow --no-idle all");
    assert_eq!(bound[0]["bottleneck"], json!({"kind": "machine", "names": ["Pack"]}));
    assert_eq!((&bound[0]["lower_bound"], &solved[0]["objective"]), (&json!(16), &json!(17)));
}

#[test]
fn the_command_describes_itself() {
    let folder = Folder::with(&[]);
    for (line, expected) in [
        ("--version", env!("CARGO_PKG_VERSION")),
        ("solve --help", "Examples:"),
        ("completions bash", "--allow-idle"),
    ] {
        let output = folder.run(line);
        assert!(
            output.status.success() && String::from_utf8(output.stdout).unwrap().contains(expected),
            "{line}"
        );
    }
}

#[test]
fn read_shows_the_account_and_strict_makes_its_warnings_errors() {
    let folder = Folder::with(&[
        ("jobs.csv", JOBS),
        ("doubt.csv", "Job,Hours\nA,2\nB,3\n,5\n"),
        ("bad.csv", "Job,Hours\nA,x\nB,-1\n"),
    ]);
    let streams = |line: &str| {
        let output = folder.run(line);
        (
            output.status.code().unwrap(),
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    let (code, out, warnings) = streams("read doubt.csv");
    assert!(
        code == 0 && out.contains("Read 2 jobs") && out.contains("a total") && !out.contains("Optimal"),
        "{out}"
    );
    for line in ["solve doubt.csv", "solve doubt.csv --format json"] {
        let (code, out, said) = streams(line);
        assert!(
            code == 0 && out.contains("--row job=4") && said == warnings && said.starts_with("warning: "),
            "{line}"
        );
    }
    let (code, out, said) = streams("solve doubt.csv --strict");
    assert!(code == 2 && out.is_empty() && said.starts_with("error: doubt.csv, line 4"), "{said}");
    for line in ["solve doubt.csv --strict --row ignore=4", "solve jobs.csv --strict", "read jobs.csv"] {
        assert!(matches!(streams(line), (0, _, said) if said.is_empty()), "{line}");
    }
    let (code, out, said) = streams("read bad.csv");
    assert!(
        code == 2 && out.is_empty() && said.contains("read as") && said.matches("error: ").count() == 2,
        "{said}"
    );
}

#[cfg(unix)]
#[test]
fn overwriting_keeps_a_files_mode_and_follows_a_dangling_link() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    let folder = Folder::with(&[("jobs.csv", JOBS), ("shared.csv", "old")]);
    let path = |name: &str| folder.0.path().join(name);
    fs::set_permissions(path("shared.csv"), fs::Permissions::from_mode(0o666)).unwrap();
    // Only some users may give a file away; for the others the group is their own.
    let _ = chown(path("shared.csv"), None, Some(4321));
    let group = fs::metadata(path("shared.csv")).unwrap().gid();
    symlink("target.csv", path("link.csv")).unwrap();
    assert!(folder.run("solve jobs.csv --output shared.csv --output link.csv").status.success());
    let kept = fs::metadata(path("shared.csv")).unwrap();
    assert_eq!((kept.mode() & 0o777, kept.gid()), (0o666, group));
    assert!(
        path("link.csv").is_symlink()
            && fs::read(path("target.csv")).unwrap() == fs::read(path("shared.csv")).unwrap()
    );
}

#[test]
fn a_plan_that_no_sheet_can_hold_is_refused_before_the_search() {
    let folder = Folder::with(&[("jobs.csv", &format!("job,p\n{},1", "x".repeat(40_000)))]);
    let output = folder.run("solve jobs.csv --output plan.xlsx");
    assert!(output.status.code() == Some(2) && output.stdout.is_empty());
    assert!(String::from_utf8(output.stderr).unwrap().contains("limit of 32767"));
}
