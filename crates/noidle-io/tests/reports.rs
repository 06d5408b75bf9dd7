//! What the reports say, and that `check` accepts every plan that is written and rejects a broken one.

mod support;

use noidle::Mode;
use noidle_io::{Format, Instance, Report, Source, Verdict};
use serde_json::{Value, json};
use support::{PAPER, bytes, go_on, json, options, read, request, rows, solve, text};

const KILN: &str = "job,ready,duration,cooling,due,deadline,after
=1+1,2027-10-31 00:30,1:45,0:10,2027-10-31 06:00,,
Wał  12,2027-10-31 00:00,0:40:30,0,,2027-10-31 09:00,=1+1
007,2027-10-31 01:00,1h,0,2027-10-31 05:00,,Wał  12
";

fn check(instance: &Instance, plan: impl Into<Vec<u8>>, mode: Mode) -> Value {
    json(&request(mode).check(instance, &Source::new("plan", plan), &options("")).unwrap())
}

#[test]
fn every_plan_that_is_written_passes_its_check() {
    let kiln = KILN.replace("  ", " ");
    let cases = [
        (PAPER, ""),
        ("r,p\n0.5,0.25\n0,1.125", ""),
        ("r,p\n8:00,1:30\n8:15,20 min", ""),
        (&kiln, ""),
        (KILN, "--time-zone Europe/Warsaw"),
    ];
    for (file, flags) in cases {
        let instance = read(file, flags);
        for mode in [Mode::NoIdle, Mode::AllowIdle] {
            let (solved, compared) =
                (solve(&instance, mode), request(mode).compare(&instance, &mut go_on).unwrap());
            for format in [Format::Json, Format::Csv, Format::Xlsx, Format::Table, Format::Html] {
                for report in [&solved, &compared] {
                    let verdict = check(&instance, bytes(report, format), mode);
                    assert_eq!(
                        (&verdict["violations"], &verdict["objective"], &verdict["notes"]),
                        (&json!([]), &json(&solved)["objective"], &json(&solved)["notes"]),
                        "{format:?} {file}"
                    );
                }
            }
        }
    }
}

#[test]
fn check_names_each_broken_rule_and_its_job() {
    let instance = read("job,r,p,q,deadline,after\nA,0,2,1,,\nB,3,2,0,8,A\nC,0,1,0,,", "");
    let broken = |plan: &str, mode| {
        let verdict = check(&instance, plan, mode);
        let found = verdict["violations"].as_array().unwrap().iter().map(|found| {
            format!("{} {}", found["job"].as_str().unwrap_or("plan"), found["rule"].as_str().unwrap())
        });
        found.collect::<Vec<_>>().join(", ")
    };
    for (plan, expected) in [
        ("job,start\nB,3\nA,0\nC,2", ""),
        ("job,start\nA,0.5\nC,2.5\nB,3.5", ""),
        ("job,start\nA,0\nB,2\nC,4", "B release"),
        ("job,start\nA,0\nC,1\nB,3", "C overlap, B idle"),
        ("job,start\nC,4\nA,5\nB,7", "B deadline"),
        ("job,start\nC,2\nB,3\nA,5", "B after"),
        ("job,start,end,delivered\nA,0,3,3\nC,2,3,4\nB,3,5,5", "A duration, C delivery"),
        ("job,start\nA,1\nB,3\nB,5\nD,7", "B duplicate, D unknown, C missing"),
        (
            r#"{"objective": 4, "schedule": [{"job": "A", "start": 0}, {"job": "C", "start": 2}, {"job": "B", "start": 3}]}"#,
            "plan objective",
        ),
    ] {
        assert_eq!(broken(plan, Mode::NoIdle), expected, "{plan}");
    }
    assert_eq!(broken("job,start\nA,0\nC,2\nB,5", Mode::AllowIdle), "");
}

#[test]
fn a_set_of_jobs_is_called_the_proof_only_when_it_is_one() {
    let reason = |file: &str, mode| json(&solve(&read(file, ""), mode))["reason"].clone();
    let i_block = reason(PAPER, Mode::NoIdle);
    assert_eq!((&i_block["is_proof"], &i_block["holds_back_start"]), (&json!(false), &json!("7")));
    assert!(!i_block["text"].as_str().unwrap().contains("proof"));
    let pair = reason("job,r,p,q\nA,5,2,9\nB,6,3,8\nC,0,1,0", Mode::AllowIdle);
    assert_eq!((&pair["is_proof"], &pair["bottleneck"]), (&json!(true), &json!(["A", "B"])));
    // Optimal at 12, though the two jobs alone prove only 11.
    assert_eq!(reason("job,r,p,q\nA,0,10,0\nB,1,1,5", Mode::AllowIdle)["is_proof"], json!(false));
}

#[test]
fn a_conflict_names_few_jobs_and_says_whether_idling_would_help() {
    let conflict = |file: &str| {
        let report = solve(&read(file, ""), Mode::NoIdle);
        let found = json(&report);
        assert_eq!((report.verdict(), &found["status"]), (Verdict::Rejected, &json!("infeasible")));
        assert!(
            found["objective"].is_null() && found["lower_bound"].is_null() && found["schedule"].is_null()
        );
        (found["conflict"]["jobs"].clone(), found["conflict"]["idling_resolves"].clone())
    };
    assert_eq!(
        conflict("job,r,p,deadline\nA,0,1,50\nB,10,3,14\nC,0,4,\nD,11,2,14\nE,0,2,60"),
        (json!(["B", "D"]), json!(false))
    );
    assert_eq!(conflict("job,r,p,deadline\nA,0,1,2\nB,10,3,99\nC,0,4,50"), (json!(["A"]), json!(true)));
}

#[test]
fn compare_gives_both_optima_and_their_difference() {
    let found = json(&request(Mode::NoIdle).compare(&read(PAPER, ""), &mut go_on).unwrap());
    assert_eq!([&found["no_idle"]["objective"], &found["idle"]["objective"], &found["cost"]], [43, 41, 2]);
}

#[test]
fn evaluate_reports_an_order_that_breaks_a_rule() {
    let report = request(Mode::NoIdle).evaluate(&read("job,p,after\nA,1,\nB,2,A", ""), &["B", "A"]).unwrap();
    assert_eq!(
        (report.verdict(), &json(&report)["violations"][0]["rule"]),
        (Verdict::Rejected, &json!("after"))
    );
}

#[test]
fn a_name_is_no_formula_and_a_time_is_a_date_in_a_spreadsheet() {
    use calamine::{Data, Reader, Xlsx};
    let report = solve(&read(KILN, ""), Mode::NoIdle);
    assert!(text(&report, Format::Csv).contains("\njobs,'=1+1,2027-10-31 00:30,"));
    let mut book = Xlsx::new(std::io::Cursor::new(bytes(&report, Format::Xlsx))).unwrap();
    let sheet = book.worksheet_range("Plan").unwrap();
    assert_eq!((&sheet[(1, 0)], &sheet[(3, 0)]), (&Data::String("=1+1".into()), &Data::String("007".into())));
    assert!(
        matches!(sheet[(1, 2)], Data::DateTime(time) if time.to_ymd_hms_milli() == (2027, 10, 31, 0, 30, 0, 0))
    );
    assert!(book.worksheet_formula("Plan").unwrap().is_empty());
}

/// The files are as the first release stored them, and must never be changed.
#[test]
fn what_version_1_stored_still_opens_whole() {
    let instance = read(KILN, "--time-zone Europe/Warsaw");
    assert_eq!(rows(&Instance::restore(include_str!("data/instance-v1.json")).unwrap()), rows(&instance));
    let report = Report::restore(include_str!("data/report-v1.json")).unwrap();
    assert_eq!(text(&report, Format::Csv), text(&solve(&instance, Mode::NoIdle), Format::Csv));
    assert!(text(&report, Format::Svg).contains("critical"));
    assert!(Report::restore("[2, {}]").unwrap_err().to_string().contains("newer"));
}

#[test]
fn a_plan_is_read_like_any_table_and_its_row_numbers_are_not_its_jobs() {
    let numbered = read("job,r,p\n1,0,2\n2,2,2", "");
    for (plan, is_valid) in [
        ("No,Job,Start\n1,2,0\n2,1,2", false),
        ("No,Job,Start\n1,1,0\n2,7,2", false),
        ("Monday's plan\nJob,Start\n---,---\n1,0\n2,2\n\nPrinted by the planning office", true),
    ] {
        assert_eq!(check(&numbered, plan, Mode::NoIdle)["valid"], is_valid, "{plan}");
    }
    let named = read("Piece,Duration (min)\nTotal,30\nVase,60", "--row job=2");
    for plan in
        ["Piece,Start (h),Finish (h)\nTotal,0,0.5\nVase,0.5,1.5", "No,What,Start\n1,Total,0\n2,Vase,30"]
    {
        assert_eq!(check(&named, plan, Mode::NoIdle)["objective"], 90, "{plan}");
    }
}

#[test]
fn any_name_reads_back_from_a_printed_plan_and_widens_no_other_row() {
    let instance =
        read(format!("job,p\n\"two\nlines\",1\n{},2\n\"a\tb \u{1b}[31m\",3", "x".repeat(5000)), "");
    let printed = text(&solve(&instance, Mode::NoIdle), Format::Table);
    assert_eq!(check(&instance, printed.clone(), Mode::NoIdle)["valid"], true);
    assert_eq!(printed.lines().filter(|line| line.chars().count() > 100).count(), 1);
}

#[test]
fn no_format_sends_a_control_character_to_a_terminal() {
    let report = solve(&read("job,p\n\u{1b}[2J\u{9b}0m\u{202e},1", ""), Mode::NoIdle);
    let mut style = noidle_io::Style::default();
    style.is_terminal = true;
    for format in [Format::Csv, Format::Json, Format::Table] {
        let mut bytes = Vec::new();
        format.write(std::slice::from_ref(&report), style, &mut bytes).unwrap();
        assert!(!String::from_utf8(bytes).unwrap().contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{format:?}");
    }
    assert!(text(&report, Format::Csv).contains("\u{1b}[2J"));
    assert_eq!(json(&report)["schedule"][0]["job"], "\u{1b}[2J\u{9b}0m\u{202e}");
}

#[test]
fn a_start_is_said_to_be_held_back_only_if_it_is() {
    let reason = |file: &str| json(&solve(&read(file, ""), Mode::NoIdle))["reason"]["text"].to_string();
    assert!(!reason("r,p,q\n0,2,0\n2,1,9").contains("holds back"));
    assert!(reason("r,p,q\n0,2,20\n5,1,9").contains("holds back the start to 3"));
}
