//! Every guess is settled by the file, warned of with the flag that settles it, or refused.

mod support;

use noidle::Mode;
use noidle_io::{Format, Source, Style};
use serde_json::json;
use support::{assert_accounts, assert_refused, json, options, read, read_all, request, solve};

const TWO: &str = "A,0,2,0 | B,0,3,0";

#[test]
fn totals_are_no_jobs_wherever_they_stand() {
    assert_accounts(&[
        ("Job,Duration\nA,2\nB,3\nTotal time,5", "", TWO, ""),
        ("Job,Duration\nSumme,5\nA,2\nB,3", "", TWO, ""),
        ("Job,Duration\nA,2\nOven 1 total,2\nB,3\nSubtotal oven 2,3\nGrand total:,5", "", TWO, ""),
        ("Site,Job,Duration\nNorth,A,2\nNorth,B,3\nNorth total,,5", "", TWO, ""),
        ("| Job | Duration |\n|--|--|\n| A | 2 |\n| B | 3 |\n| **Total** | **5** |", "", TWO, ""),
        ("Job,Duration\nA,2\nB,3\nTotal,", "", TWO, ""),
        ("Job,Duration\nA,0.7\nB,0.7\nTotal,1.3", "", "A,0,0.7,0 | B,0,0.7,0", ""),
        ("Job,Duration\nA,1 h\nB,30 min\nTotal,1:30", "", "A,0,60,0 | B,0,30,0", ""),
        ("Job,Duration\nA,20:00\nB,6:00\nTotal,2:00", "", "A,0,1200,0 | B,0,360,0", ""),
        ("Job,A,B,Total\nrelease,0,0,\nduration,2,3,5", "", TWO, ""),
        ("Job,Duration\nA,2\nB,3\n,5", "", TWO, "Line 4 + a total + --row job=4"),
        ("Job,Duration\nA,2\nB,3\n,5", "--row job=4", "A,0,2,0 | B,0,3,0 | 3,0,5,0", ""),
        ("Job,Duration\nA,2\nB,3\nTotal,9", "", TWO, "does not add up"),
        ("Job,Duration\nA,2\nB,3\nAverage,2.5", "", TWO, "a summary"),
        ("r,p\n0,2\n0,3\n,5", "", "1,0,2,0 | 2,0,3,0", "a total"),
    ]);
}

#[test]
fn a_job_that_equals_the_sum_stays_a_job() {
    assert_accounts(&[
        ("Job,Duration\nA,2\nB,3\nC,5", "", "A,0,2,0 | B,0,3,0 | C,0,5,0", ""),
        ("Job,Duration\nA,2\nB,3\nSummer tiles,5", "", "A,0,2,0 | B,0,3,0 | Summer tiles,0,5,0", ""),
        ("Job,Customer,Duration\nA,X,2\nB,X,3\nC,Total,5", "", "A,0,2,0 | B,0,3,0 | C,0,5,0", ""),
        ("Job,p,due\nA,2,4\nB,3,9\nTotal refit,5,20", "", "A,0,2,0,4 | B,0,3,0,9 | Total refit,0,5,0,20", ""),
        ("r,p\n1,2\n2,3\n3,5", "", "1,1,2,0 | 2,2,3,0 | 3,3,5,0", ""),
        ("Job,Duration\nA,20\nB,30\nTotal,4", "", "A,0,20,0 | B,0,30,0 | Total,0,4,0", "--row ignore=4"),
    ]);
}

#[test]
fn notes_rules_and_fences_are_set_aside() {
    assert_accounts(&[
        ("Job,Duration\n-,-\nA,2\nB,3", "", TWO, ""),
        ("Job  Duration\n────────────\nA  2\nB  3\n(2 rows)", "", TWO, ""),
        ("Job,Duration\nA,2\nB,3\n\nChecked by the shift leader", "", TWO, ""),
        ("Job,Duration\nA,2\nB,3\n\nPrinted on:,2027-05-03", "", TWO, ""),
        ("Job,Duration\nA,2\nB,3\n\nC", "", TWO, "Line 5 + --row job=5"),
        ("Here are the jobs:\n```csv\nJob,Duration\nA,2\nB,3\n```\nShall I plan them?", "", TWO, ""),
        ("```\nJob,Duration\nA,2\nB,3\n```\nC,4", "", TWO, "Line 6 + outside the fence"),
        ("Job,Duration\nA,2\nMonday\nB,3", "--row ignore=3", TWO, ""),
        ("Job,Hours\nX,7\nY,8\nJob,Duration,Due\nA,2,\nB,3,", "", TWO, "Line 2 + --row header"),
    ]);
    assert_refused(&[("Job,Duration\nA,2\nC\nB,3", "", "line 3 + no duration + --row ignore")]);
}

#[test]
fn a_header_may_have_two_rows_and_a_row_of_units() {
    assert_accounts(&[
        ("Job,Due,Times,\n,,Release,Duration\nA,9,1,2", "", "A,1,2,0,9", ""),
        ("Job,Run,Delivery\nname,time,date\nA,2,9", "--row header=1-2", "A,0,2,0,9", ""),
        (",Times (h),\nJob,Release,Duration (min)\nA,1,2", "", "A,60,2,0", ""),
        ("Job,Duration,Cooling,Mass\n---,---,---,---\n,min,in hours,kg\nA,30,1,4", "", "A,0,30,60", ""),
        ("Made by,Ola\nJob,Duration\nA,2\nB,3", "", TWO, ""),
    ]);
}

#[test]
fn a_unit_is_found_anywhere_in_a_heading() {
    for heading in [
        "Cooling (h) roughly",
        "Hours of cooling",
        "coolingHours",
        "Cooling [in hours]",
        "Cooling in hour(s)",
        "Cooling h approx.",
    ] {
        assert_accounts(&[(format!("Duration (min),{heading}\n90,2"), "", "1,0,90,120", "")]);
    }
    assert_accounts(&[
        ("Hours,Due\n2,9", "", "1,0,2,0,9", ""),
        ("Duration (min),Cooling\n90,2", "", "1,0,90,2", "Column 2 + --unit \"Cooling\"=UNIT"),
        ("Duration (min),Cooling\n90,2", "--unit Cooling=h", "1,0,90,120", ""),
        ("Duration (min),Due\n90,2", "", "1,0,90,0,2", "Column 2 + no unit"),
        ("Duration (h),Cooling (shifts)\n3,2", "", "1,0,3,2", "\"shifts\" is no unit"),
        ("Cycle time (s/pc),Qty\n30,200", "", "1,0,30,0", "for each piece"),
        ("Duration (h),Length (mm)\n3,200", "", "1,0,3,0", ""),
    ]);
}

#[test]
fn a_table_is_turned_or_split_at_spaces_only_on_evidence() {
    assert_accounts(&[
        ("Stage,Hours\nFiring,2\nCooling,3", "", "Firing,0,2,0 | Cooling,0,3,0", ""),
        ("release,1\nduration,2", "", "1,1,2,0", "--jobs-in columns"),
        ("release,1\nduration,2", "--jobs-in columns", "1,1,2,0", ""),
        ("Part,Oven Hours\nPipe 20,2\nBend 45,3", "", "Pipe 20,0,2,0 | Bend 45,0,3,0", ""),
        ("Part\tOven Hours\nPipe 20\t2\nBend 45\t3", "", "Pipe 20,0,2,0 | Bend 45,0,3,0", ""),
        ("r p q\n1,5 2 3\n4 0,25 6", "", "1,1.5,2,3 | 2,4,0.25,6", ""),
    ]);
    assert_refused(&[("Stage,Zeit\nFiring,2\nCooling,3", "", "--column duration")]);
}

#[test]
fn an_ignored_column_that_could_change_the_answer_is_warned_of() {
    assert_accounts(&[
        ("Job,Duration,Start,End\nA,2,3,5\nB,3,0,3", "", TWO, "old plan + --column release=\"Start\""),
        ("Job,Duration,Start\nA,2,3", "", "A,3,2,0", "Column 3 + --column ignore=\"Start\""),
        ("Job,Duration,Start\nA,2,3", "--column release=Start", "A,3,2,0", ""),
        ("Job,Duration,Wanted\nA,2,2027-05-03\nB,3,", "", TWO, "holds dates + --column due=\"Wanted\""),
        ("Job,Duration,Rest\nA,2,1:30\nB,3,45 min", "", TWO, "lengths + --column delivery=\"Rest\""),
        ("Job,Duration,Behind\nA,2,B\nB,3,", "", TWO, "names of other jobs + --column after"),
        (
            "Job,Duration,Where\nA,2,Kiln 1\nB,3,Kiln 2\nC,1,Kiln 1",
            "",
            "A,0,2,0 | B,0,3,0 | C,0,1,0",
            "--column machine=\"Where\"",
        ),
        ("Job,Duration,Work centre\nA,2,North\nB,3,South", "", TWO, "several machines"),
        ("Job,Duration,Wanted\nA,2,2027-05-03\nB,3,", "--column ignore=Wanted", TWO, ""),
        (
            "Job,Duration,Planned duration\nA,0,2",
            "",
            "A,0,0,0",
            "every duration is 0 + duration=\"Planned duration\"",
        ),
        (
            "Job,Duration,Machine,Customer,Qty,Priority,Weight (kg),Note\nA,2,K1,X,1,2,9,\nB,3,K1,Y,2,1,8,3D",
            "",
            TWO,
            "",
        ),
    ]);
    assert_refused(&[("Job,Duration,Start\nA,2,3", "--strict", "column 3 + --column ignore")]);
}

#[test]
fn jobs_wait_for_each_other_by_name_by_id_or_by_order() {
    assert_accounts(&[
        (
            "No,Task,p,after\n10,Saw,1,\n20,Sand,1,10\n30,Oil,1,10 20.0",
            "",
            "Saw,0,1,0, | Sand,0,1,0,Saw | Oil,0,1,0,Saw;Sand",
            "",
        ),
        ("Order,p,after\nK7,1,\nK7,2,\nM1,1,K7", "", "K7/1,0,1,0, | K7/2,0,2,0, | M1,0,1,0,K7/1;K7/2", ""),
        ("Order,p\nK7,1\nK7,1", "", "K7/1,0,1,0 | K7/2,0,1,0", "Line 3 + the same as line 2"),
        ("Job,p\nK7,1\nK7,2", "--column job=Job", "K7/1,0,1,0 | K7/2,0,2,0", ""),
        (
            "ID,Job,p,after\n1,2,1,\n2,3,1,\n3,1,1,2",
            "",
            "2,0,1,0, | 3,0,1,0, | 1,0,1,0,2",
            "--column job=\"ID\"",
        ),
    ]);
}

#[test]
fn each_machine_is_an_instance_with_a_sheet_of_its_own() {
    use calamine::Reader;
    let file = "Job,Line,Ready,Duration\nA,Press: 1,2027-05-03 06:00,1h\nA,Summary,2027-05-03 08:00,2h\nC,press: 1,,1h";
    let instances = read_all(file, "--column machine=Line").unwrap();
    let reports: Vec<_> = instances.iter().map(|instance| solve(instance, Mode::NoIdle)).collect();
    let found: Vec<_> =
        reports.iter().map(json).map(|report| json!([report["instance"], report["objective"]])).collect();
    assert_eq!(found, [json!(["Press: 1", 7200]), json!(["Summary", 7200])]);
    for format in [Format::Xlsx, Format::Csv, Format::Json, Format::Table] {
        let mut plans = Vec::new();
        format.write(&reports, Style::default(), &mut plans).unwrap();
        let checks = request(Mode::NoIdle)
            .check_all(&instances, &Source::new("plans", &*plans), &options(""))
            .unwrap();
        assert!(checks.iter().all(|check| json(check)["valid"] == true), "{format:?}");
        if format == Format::Xlsx {
            let sheets = calamine::Xlsx::new(std::io::Cursor::new(plans)).unwrap().sheet_names();
            assert_eq!(sheets, ["Press  1", "Summary (2)", "Summary"]);
        }
    }
    assert_refused(&[
        ("Job,M,p,after\nA,1,1,\nB,2,1,A", "--column machine=M", "line 3 + another machine"),
        ("Job,M,p\nA,1,1\nB,,1", "--column machine=M", "line 3 + no machine"),
    ]);
}

#[test]
fn computed_numbers_are_rounded_to_what_fits_and_it_is_said() {
    for (file, rows, note) in [
        ("r,p\n500,0.3333333333333333", "1,500,0.33333333333,0", "nearest 0.00000000001"),
        ("2\n500 0.3333333333333333\n0 1", "1,500,0.33333333333,0 | 2,0,1,0", "nearest 0.00000000001"),
        ("r,p\n1e-40,1", "1,0,1,0", "15 digits"),
        ("r,p (h)\n2027-05-03,0.142857142857143", "1,2027-05-03 00:00,0:08:34.286,0:00", "nearest 0.001 s"),
    ] {
        assert_accounts(&[(file, "", rows, "")]);
        assert!(json(&solve(&read(file, ""), Mode::NoIdle))["notes"].to_string().contains(note), "{file}");
    }
    assert_accounts(&[(
        "r,p\n90000000000000000,0.4",
        "",
        "1,90000000000000000,0,0",
        "rounded to the nearest 1",
    )]);
}

#[test]
fn serial_numbers_are_dates_beside_dates() {
    let dated = "1,2027-05-03 06:00,1:00,0:00,2027-05-04 08:20";
    assert_accounts(&[
        ("r,p,due\n46510.25,1h,2027-05-04 08:20", "", dated, ""),
        ("r,p,due\n2027-05-03 06:00,1h,46511.34722", "", dated, ""),
        ("r,p,due\n2027-05-03 06:00,1h,46511", "", "1,2027-05-03 06:00,1:00,0:00,2027-05-05 00:00", ""),
        ("r,p,due\n46510.25,1h,46511.34722", "", dated, "--unit \"r\"=date"),
        ("r,p,due\n46510.25,1h,46511.34722", "--unit r=date", dated, ""),
        ("r,p\n46510.25,1", "", "1,46510.25,1,0", "may be a date"),
    ]);
}

#[test]
fn json_is_read_as_pandas_writes_it_and_keyed_by_name() {
    let dated = "A,2027-05-03 06:00,1:30,0:00,2027-05-05 00:00";
    assert_accounts(&[
        (r#"{"job": {"0": "A", "1": "B"}, "duration": {"0": 2, "1": 3}}"#, "", TWO, ""),
        (r#"{"duration": {"A": 2, "B": 3}}"#, "", TWO, ""),
        (r#"{"0": {"job": "A", "duration": 2}, "1": {"job": "B", "duration": 3}}"#, "", TWO, ""),
        (r#"{"jobs": {"A": {"duration": 2}, "B": {"duration": 3}}}"#, "", TWO, ""),
        (r#"{"p": {"duration": 2}, "B": {"duration": 3}}"#, "", "p,0,2,0 | B,0,3,0", ""),
        (r#"{"columns": ["job", "duration"], "index": [0, 1], "data": [["A", 2], ["B", 3]]}"#, "", TWO, ""),
        (r#"{"schema": {"fields": []}, "data": [{"job": "A", "p": 2}, {"job": "B", "p": 3}]}"#, "", TWO, ""),
        (r#"[{"job": "A", "r": 1809324000000, "p": 5400000, "due": 1809388800000}]"#, "", dated, ""),
        (
            r#"[{"job": "A", "r": "2027-05-03T06:00:00.000", "p": "P0DT1H30M0S", "due": "2027-05-04T00:00:00.000"}]"#,
            "",
            dated,
            "",
        ),
        (
            r#"{"jobs": [{"job": "A", "p": 2}, {"job": "B", "p": 3}], "precedences": [["B", "A"]]}"#,
            "",
            TWO,
            "\"precedences\"",
        ),
    ]);
    assert_refused(&[(r#"[{"r": 1809324000000, "p": 2}]"#, "", "item 1 + --unit")]);
}

#[test]
fn all_of_a_files_problems_are_reported_at_once() {
    let file = "job,r,p,deadline,after,Wanted\nA,x,-1,#N/A,Z,2027-05-03\nB,y,,=C2*2,,\n#REF!,0,1,,,";
    let error = read_all(file, "").unwrap_err();
    let message = error.to_string();
    let words = [
        "\"x\" is not",
        "\"y\" on line 3",
        "negative",
        "#N/A",
        "named \"Z\"",
        "no duration",
        "formula",
        "#REF!",
        "warning: ",
    ];
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
    let first = &json(&error.account("jobs").unwrap())["errors"][0];
    assert_eq!((&first["row"], &first["column"]), (&json!(2), &json!(2)));
}

#[test]
fn the_account_names_each_column_and_each_row_set_aside() {
    let account = json(&read("Week 18\nOrder,Hours,Customer\nA,2,X\nB,3,\nTotal,5,", "").account(1));
    assert_eq!(
        [&account["column_roles"][1], &account["rows_set_aside"][1], &account["cells"], &account["jobs"]],
        [
            &json!({"number": 2, "heading": "Hours", "role": "duration", "unit": "h", "reason": null, "cells": 2}),
            &json!({"number": 5, "reason": "a total", "text": "Total  5", "cells": 2}),
            &json!({"filled": 11, "used": 7, "set_aside": 4}),
            &json!([{"job": "A", "release": 0, "duration": 2, "delivery": 0, "due": null, "deadline": null}]),
        ]
    );
    assert_accounts(&[("set1:\n2\n0 2 0\n0 3 0\n\nbest:\n5\n# end", "", "1,0,2,0 | 2,0,3,0", "")]);
}
