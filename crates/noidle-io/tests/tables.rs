//! Planners' tables: layouts, encodings and values. Rows are shown as job, release, duration, delivery and so
//! on.

mod support;

use noidle::Mode;
use serde_json::json;
use support::{assert_read_as, assert_refused, json, read, read_all, rows, solve};

const CLEAN: &str = "A,1,2,3 | B,4,5,6";

#[test]
fn every_layout_gives_the_same_jobs() {
    let layouts = [
        "job,release,duration,delivery\nA,1,2,3\nB,4,5,6",
        "\u{FEFF}Q;P;R;Name;Customer\r\n3;2;1;A;north\r\n\r\n;;;;\r\n6;5;4;B;south\r\n",
        "Kiln 2, week 14\rOrder\tReady at\tProcessing time\tCooling\rA\t1\t2\t3\rB\t4\t5\t6\r",
        "sep=|\njob|r|p|q\nA|1|2|3\nB|4|5|6\n",
        "| Task | r_j | p_j | q_j |\n|---|---|---|---|\n| A | 1 | 2 | 3 |\n| B | 4 | 5 | 6 |\n",
        "job r p q\nA 1 2 3\n# a remark\nB 4 5 6\n",
        "Job name  Release time  Duration  Delivery time\nA  1  2  3\nB  4  5  6\n",
        "job, release, duration, delivery\n\"A\", \"1\", 2, 3\njob, release, duration, delivery\nB, 4, 5, 6\nTotal,,7,\n",
        "A,1,2,3\nB,4,5,6\n",
        "A 1 2 3\nB 4 5 6\n",
        "Kiln load,r,p,q\nA,1,2,3\nB,4,5,6\n",
        "Table 1: Test data\nParametr\tA\tB\nrelease time – $r_i$\t1\t4\nexecution time – $p_i$\t2\t5\ndelivery time – $q_i$\t3\t6\n",
        "job,A,B\nr,1,4\np,2,5\nq,3,6\n",
        "id,name,r,p,q\n7,A,1,2,3\n8,B,4,5,6\n",
        r#"[{"job": "A", "r": 1, "p": 2, "q": 3}, {"q": 6, "p": "5", "r": 4.0, "job": "B", "due": null}]"#,
        r#"{"jobs": [["A", 1, 2, 3], ["B", 4, 5, 6]]}"#,
        r#"{"job": ["A", "B"], "r": [1, 4], "p": [2, 5], "q": [3, 6]}"#,
        "{\"job\": \"A\", \"r\": 1, \"p\": 2, \"q\": 3}\n{\"job\": \"B\", \"r\": 4, \"p\": 5, \"q\": 6}\n",
    ];
    assert_read_as(&layouts.map(|text| (text, "", CLEAN)));
    assert_read_as(&[
        (
            "x,y,z,w\nA,1,2,3\nB,4,5,6",
            "--column job=x --column release=y --column duration=z --column delivery=w",
            CLEAN,
        ),
        (
            "3,2,1,A\n6,5,4,B",
            "--column job=4 --column release=3 --column duration=2 --column delivery=1",
            CLEAN,
        ),
        ("job,r,p,q,due\nA,1,2,3,9\nB,4,5,6,9", "--column ignore=due", CLEAN),
        ("duration\n3\n4\n", "", "1,0,3,0 | 2,0,4,0"),
        ("job,duration\nRelease,3\nTime,4\n", "", "Release,0,3,0 | Time,0,4,0"),
        ("job,r,p,q\n,,2,\nB,4,5,-", "", "1,0,2,0 | B,4,5,0"),
        (
            "job,p,after\n\"A, B\",1,\nC,1,\"A, B\"\nD,1,\"C; A, B\"",
            "",
            "\"A, B\",0,1,0, | C,0,1,0,\"A, B\" | D,0,1,0,\"A, B;C\"",
        ),
    ]);
}

#[test]
fn every_encoding_gives_the_same_names() {
    let text = "job;p\r\nPłytki żółte;1\r\nŻeliwo;2\r\nCegła;3\r\n";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{text}");
    let code_page = encoding_rs::WINDOWS_1250.encode(text).0.into_owned();
    for bytes in [
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_be_bytes, &marked),
        utf16(u16::to_le_bytes, text),
        code_page.clone(),
    ] {
        assert_eq!(rows(&read(bytes, "")), rows(&read(text, "")));
    }
    assert_eq!(read(code_page, "--encoding windows-1252").job_name(2), "Ceg³a");
    let stray_byte = [text.as_bytes(), b"X\xFF;4"].concat();
    assert!(read_all(stray_byte, "").unwrap_err().to_string().contains("line 5"));
}

#[test]
fn numbers_and_lengths_are_held_exactly() {
    assert_read_as(&[
        ("r,p\n0.1,0.25\n1e2,.5", "", "1,0.1,0.25,0 | 2,100,0.5,0"),
        ("r;p\n1.234,5;1.000\n2 000;0,125", "", "1,1234.5,1000,0 | 2,2000,0.125,0"),
        ("r,p\n\"1,200\",5\n\"1,234,567\",1.125", "", "1,1200,5,0 | 2,1234567,1.125,0"),
        ("r;p\n1.200;5", "--decimal-mark comma", "1,1200,5,0"),
        ("r,p\n1\u{A0}200,１２", "", "1,1200,12,0"),
        (
            "p\n90 min\n1.5 h\n1h 30m\n1h30\nPT1H30M\n1:30",
            "",
            "1,0,90,0 | 2,0,90,0 | 3,0,90,0 | 4,0,90,0 | 5,0,90,0 | 6,0,90,0",
        ),
        ("Ready (h),Duration (min)\n1.5,20", "", "1,90,20,0"),
        ("job,ready,duration\n,h,min\nA,2,20", "", "A,120,20,0"),
        ("ready,duration\n8:00,1:30\n1:15 PM,0:00:45", "", "1,8:00,1:30,0:00 | 2,13:15,0:00:45,0:00"),
        ("ready,Duration (mm:ss)\n0,1:30", "", "1,0,90,0"),
    ]);
    let report = json(&solve(&read("r,p\n0.1,0.2\n0.1,0.000000001", ""), Mode::NoIdle));
    assert_eq!(report["objective"], json!(0.300000001));
}

#[test]
fn clock_times_are_read_in_every_usual_spelling() {
    let spellings = [
        "2027-03-15 20:45",
        "2027-03-15T20:45:00.000",
        "15.03.2027 20:45",
        "15.3.27 20.45",
        "15/03/2027 20:45",
        "3/15/2027 8:45 PM",
        "2027/03/15 8:45pm",
        "15-Mar-2027 20:45",
        "\"Mon, March 15th, 2027 at 8:45 p.m.\"",
    ];
    for spelling in spellings {
        assert_read_as(&[(&format!("ready,duration\n{spelling},1:00"), "", "1,2027-03-15 20:45,1:00,0:00")]);
    }
    assert_read_as(&[
        ("r,p,due\n2027-03-15,1 h,2027-03-15", "", "1,2027-03-15 00:00,1:00,0:00,2027-03-16 00:00"),
        (
            "r,p,due\n03/04/2027 12:00 AM,1 h,13/04/2027 12:00 PM",
            "",
            "1,2027-04-03 00:00,1:00,0:00,2027-04-13 12:00",
        ),
        ("r,p\n03/04/2027 08:00,30", "--date-order mdy --unit min", "1,2027-03-04 08:00,0:30,0:00"),
        (
            "r,p\n2027-03-15T08:00+01:00,1h\n2027-03-15T08:00Z,1h\n,1h",
            "",
            "1,2027-03-15 08:00+01:00,1:00,0:00 | 2,2027-03-15 09:00+01:00,1:00,0:00 | 3,2027-03-15 \
             08:00+01:00,1:00,0:00",
        ),
        (
            "p,due\n1h,2027-03-15 10:00",
            "--start 2027-03-15 06:00",
            "1,2027-03-15 06:00,1:00,0:00,2027-03-15 10:00",
        ),
    ]);
}

#[test]
fn a_night_across_a_clock_change_has_its_true_length() {
    let night = |day: &str, next: &str, flags| {
        let report =
            json(&solve(&read(format!("r,p,due\n{day} 22:00,6:00,{next} 04:00"), flags), Mode::NoIdle));
        (report["objective"].clone(), report["schedule"][0]["end"].clone())
    };
    assert_eq!(night("2027-03-27", "2027-03-28", ""), (json!(0), json!("2027-03-28T04:00:00")));
    assert_eq!(
        night("2027-03-27", "2027-03-28", "--time-zone Europe/Warsaw"),
        (json!(3600), json!("2027-03-28T05:00:00+02:00"))
    );
    assert_eq!(
        night("2027-10-30", "2027-10-31", "--time-zone Europe/Warsaw"),
        (json!(-3600), json!("2027-10-31T03:00:00+01:00"))
    );
}

#[test]
fn what_cannot_be_told_names_the_flag_that_settles_it() {
    assert_refused(&[
        ("r,p\n03/04/2027 08:00,1h", "", "line 2 + --date-order"),
        ("r,p\n2027-03-15 08:00,30", "", "line 2 + column 2 + --unit"),
        ("r;p\n1.200;5", "", "line 2 + --decimal-mark"),
        ("r\tp\n1,200\t5", "", "line 2 + --decimal-mark"),
        ("r,p\n2027-03-15T08:00Z,1h\n2027-03-15 09:00,1h", "", "line 3 + --time-zone"),
        ("p,due\n1h,2027-03-15", "", "--start"),
        ("job,Duration,Processing time\nA,1,2", "", "line 1 + --column duration"),
        ("job,release,duraton\nA,1,2", "", "line 1 + duraton + --column duration"),
        ("a,b,c\n1,2,3", "", "line 1 + --column duration"),
        ("job,p,delivery\nA,1h,2027-03-15", "", "line 2 + --column due"),
        ("r,Duration (min)\n0,1:30", "", "line 2 + 1h 30m"),
    ]);
}

#[test]
fn bad_input_is_refused_with_its_place_and_cause() {
    assert_refused(&[
        ("job,r,p\n\n\nA,1,2\r\n\r\nB,1O,2", "", "line 6 + column 2 + \"1O\" + not a number"),
        ("job,r,p\nA,1,-2", "", "line 2 + column 3 + negative"),
        ("job,r,p\nA,1,\n", "", "line 2 + no duration"),
        ("job,r,p\nA,1,2\nB,1,2\nA,3,4", "", "line 4 + duplicate + line 2"),
        ("job,p,after\nMugs,1,\nB,1,mugs", "", "line 3 + column 3 + no job named \"mugs\"; is it \"Mugs\""),
        ("job,p,after\nA,1,C\nB,1,A\nC,1,B", "", "circle + \"A\" after \"C\" after \"B\" after \"A\""),
        ("job,p,after\nA,1,A", "", "line 2 + circle"),
        ("job,r,p\nA,1,5,2", "", "line 2 + 4 cells + quotes"),
        ("job,r,p,note\nA,1,2,\"fragile\nB,3,4,x\nC,5,6,y\n", "", "line 2 + quotation mark"),
        ("job r p q\nA 1 2\n", "", "line 2 + 3 cells"),
        ("job,A,B\nr,1,x\np,2,5", "", "column 3 + line 2 + \"x\""),
        ("r,p\n0,200000000000000000", "", "line 2 + too large"),
        ("r,p\n0,1e999", "", "line 2 + too large"),
        ("r,p\n0,90000000000000000\n0,90000000000000000", "", "line 3 + add up"),
        ("r,p\n2027-02-30,1h", "", "line 2 + calendar"),
        ("r,p\n2027-03-15,900000 wk", "", "calendar"),
        ("r,p\n13/03/2027,1h\n03/14/2027,1h", "", "line 3 + other way round"),
        ("r,p\n2027-03-28 02:30,1h", "--time-zone Europe/Warsaw", "line 2 + does not exist"),
        ("r,p\n2027-10-31 02:30,1h", "--time-zone Europe/Warsaw", "line 2 + occurs twice"),
        ("r,p\n2027-03-15,1h\n5,1h", "", "line 3 + not a date"),
        ("r,p\n0,1:75", "", "line 2 + 1:75"),
        ("r,p\n0,1", "--time-zone Mars/Olympus", "Mars/Olympus"),
        ("r,p\n0,1", "--column due=By", "\"By\" + \"r\" and \"p\""),
        ("job,r,p\n", "", "no jobs"),
        (" \n", "", "empty"),
        ("[{\"p\": 1}, {}]", "", "item 2 + no duration"),
        ("[{\"p\": 1, \"p\": 2}]", "", "item 1 + twice"),
        ("[{\"p\": 1}", "", "JSON + line 1"),
    ]);
}

#[test]
fn the_report_says_what_was_read_and_warns_of_a_misspelt_column() {
    let instance = read("Order,Hours,dedline,Customer\nA,2,1,north", "");
    assert_eq!(
        instance.warnings(),
        [
            "Column 3 (\"dedline\"): it may hold times, but was ignored; read it with --column deadline=\"dedline\", \
          or confirm that with --column ignore=\"dedline\"."
        ]
    );
    let report = json(&solve(&instance, Mode::NoIdle));
    assert_eq!(report["columns"], json!({"job": "Order", "duration": "Hours"}));
    assert_eq!((&report["ignored_columns"], &report["unit"]), (&json!(["dedline", "Customer"]), &json!("h")));
}
