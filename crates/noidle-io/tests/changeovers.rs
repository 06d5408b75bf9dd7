//! Changeovers, set-ups and weights: how they are read, and what is refused.

mod support;

use noidle::Mode;
use noidle::plan::Goal;
use noidle_io::{Input, Source};
use rust_xlsxwriter::Workbook;
use serde_json::json;
use support::{go_on, json, options, read, read_all, request, rows, solve};

const JOBS: &str = "job,family,duration (min)\nA,Red,60\nB,Blue,60\nC,red,60\n";

/// The rows of the matrix as it was understood, the start's first, and any warning.
fn understood(jobs: &str, flags: &str) -> Result<String, String> {
    let instance = read_all(jobs, flags).map_err(|error| error.to_string())?.remove(0);
    let mut csv = Vec::new();
    instance.write_changeovers(&mut csv).unwrap();
    let rows = String::from_utf8(csv).unwrap().lines().skip(1).collect::<Vec<_>>().join(" | ");
    Ok(rows + &instance.warnings().concat())
}

#[test]
fn every_layout_gives_the_same_matrix() {
    for table in [
        ",Red,Blue / Red,0,30 / Blue,90,0",
        "from\\to;BLUE;Green;red / Green;1;1;1 / blue;;5;90 / RED;30;5;",
        "Changeovers 2027 /  / from,Red,Blue / Red,0,30 / Blue,90,0",
        "from/to (h),Red,Blue / Red,0,0.5 / Blue,1.5,0",
        ",Red,Blue / Red,0,0:30 / Blue,1h 30m,0",
        "from,to,time / Red,Blue,30 / Blue,Red,90",
        "To,From,Minutes / Blue,Red,30 / Red,Blue,90 / Red,Green,7",
        "Red,Blue,30 / Blue,Red,90",
        "from,to,time / *,*,1 / *,Red,2 / Blue,*,90 / Red,*,3 / Red,Blue,30",
        r#"{"Red": {"Blue": 30, "Red": 0}, "Blue": {"Red": 90, "Blue": 0}}"#,
        r#"[{"from": "Red", "to": "Blue", "time": 30}, {"from": "Blue", "to": "Red", "time": 90}]"#,
    ] {
        let found = understood(JOBS, &format!("--changeovers {table}"));
        assert_eq!(found.as_deref(), Ok("start,0,0 | Red,0,30 | Blue,90,0"), "{table}");
    }
}

#[test]
fn the_start_the_diagonal_and_never_are_read() {
    for table in [
        ",Red,Blue / start,5,never / Red,2,never / Blue,90,0",
        "from,to,time / start,Red,5 / start,Blue,NEVER / Red,Red,2 / Red,Blue,never / *,*,90",
    ] {
        let found = understood(JOBS, &format!("--changeovers {table}"));
        assert_eq!(found.as_deref(), Ok("start,5,never | Red,2,never | Blue,90,0"), "{table}");
    }
    let of_jobs = understood("job,p\nA,1\nB,1", "--changeovers ,B,A / A,4,0 / B,0,7");
    assert_eq!(of_jobs.as_deref(), Ok("start,0,0 | A,0,4 | B,7,0"));
}

#[test]
fn names_match_however_they_are_stored_and_a_stray_row_is_pointed_out() {
    let found =
        understood("family,p\nGrün,1\nWeiß,1", "--changeovers ,Gru\u{308}n,WEISS / GRÜN,0,1 / weiß,2,0");
    assert_eq!(found.as_deref(), Ok("start,0,0 | Grün,0,1 | Weiß,2,0"));
    let found = understood(JOBS, "--changeovers ,Red,Blue / from cold,5,5 / Red,0,30 / Blue,90,0").unwrap();
    assert!(found.contains("\"from cold\" was passed over"), "{found}");
}

#[test]
fn a_faulty_table_is_refused_with_its_place() {
    for (table, words) in [
        (",Red / Red,0", "\"Blue\""),
        (",Red,Blue / Red,0, / Blue,90,0", "line 2 + column 3"),
        (",Red,Blue / Red,0,-30 / Blue,90,0", "line 2 + negative"),
        (",Red,Blue / Red,0,soon / Blue,90,0", "line 2 + \"soon\""),
        (",Red,Blue / Red,0,30 / Blue,90,0 / red,0,5", "line 4 + twice"),
        ("from,to,time / Red,Blue,30 / Blue,Red,90 / red,blue,35", "line 4 + line 2"),
        ("from,to,time / Red,Blue,30 / Blue,Red,90 / red,blue,30", "line 4 + line 2"),
        ("from,to,time / Red,Blue,30", "\"Blue\" to \"Red\""),
        ("0,30 / 90,0", "names no families"),
    ] {
        let message = understood(JOBS, &format!("--changeovers {table}")).unwrap_err();
        assert!(
            message.starts_with("side") && words.split(" + ").all(|word| message.contains(word)),
            "{table}: {message}"
        );
    }
    let many = (0..4001).fold("job,p".to_owned(), |jobs, job| format!("{jobs}\nJ{job},1"));
    assert!(understood(&many, "--changeovers from,to,time / *,*,1").unwrap_err().contains("limit of 4000"));
}

#[test]
fn a_sheet_of_the_jobs_workbook_holds_them() {
    let mut workbook = Workbook::new();
    for (name, rows) in [("Washes", ",Red,Blue\nRed,0,30\nBlue,90,0"), ("Orders", JOBS)] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        for (line, row) in rows.lines().zip(0..) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    let (source, mut options) = (Source::new("book.xlsx", workbook.save_to_buffer().unwrap()), options(""));
    for input in [Input::Sheet("washes".into()), Input::File(source.clone().into())] {
        options.plant.changeovers = Some(input);
        assert_eq!(json(&solve(&source.instances(&options).unwrap()[0], Mode::NoIdle))["objective"], 210);
    }
}

#[test]
fn a_set_up_is_paid_first_and_when_the_family_changes() {
    let changeovers =
        |jobs: &str, flags| json(&solve(&read(jobs, flags), Mode::NoIdle))["measures"]["changeovers"].clone();
    let jobs = "family,setup,p\nx,1,5\ny,10,5\nx,1,5";
    assert_eq!(changeovers(jobs, ""), 11);
    assert_eq!(changeovers(jobs, "--changeovers from,to,time / *,*,100"), 111);
    assert_eq!(changeovers(jobs, "--column ignore=family"), 12);
    assert_eq!(changeovers(jobs, "--column ignore=setup"), 0);
    assert_eq!(rows(&read("p,setup,family\n5,,", "")), "1,0,5,0");
}

#[test]
fn weights_count_when_asked_for_and_their_sums_are_exact() {
    let tardiness = |jobs: &str, flags: &str, goals: &[Goal]| {
        let mut request = request(Mode::NoIdle);
        request.goals = goals.to_vec();
        let report = read_all(jobs, flags).and_then(|all| request.solve(&all[0], &mut go_on));
        report.map(|report| json(&report)["measures"]["tardiness"].clone()).map_err(|error| error.to_string())
    };
    let jobs = "p,due,weight\n3,1,2.5";
    assert_eq!(tardiness(jobs, "", &[]), Ok(json!(2)));
    assert_eq!(tardiness(jobs, "", &[Goal::Tardiness]), Ok(json!(5)));
    assert_eq!(tardiness(jobs, "--column weight=weight", &[]), Ok(json!(5)));
    assert_eq!(tardiness(&jobs.replace("weight", "weight (kg)"), "", &[Goal::Tardiness]), Ok(json!(2)));
    assert!(tardiness("p,due,weight\n3,1,-2", "", &[Goal::Tardiness]).unwrap_err().contains("line 2"));
    assert!(tardiness("p\n3", "", &[Goal::Tardiness]).unwrap_err().contains("due date"));
    let vast = tardiness("p,due,weight\n100000000000,0,99999999999", "", &[Goal::Tardiness]);
    assert!(vast.unwrap_err().contains("weight"));
}
