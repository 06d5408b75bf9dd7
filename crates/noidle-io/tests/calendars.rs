//! Shifts, closed times and replanning, in the user's terms.

mod support;

use noidle::Mode;
use noidle::plan::Goal;
use noidle_io::{Format, Instance, Source};
use serde_json::{Value, json};
use support::{bytes, go_on, input, json, options, read, read_all, request, solve};

/// The start and the end of one job that may resume.
fn worked(release: &str, hours: u32, flags: &str) -> String {
    let instance =
        read(format!("release,duration\n{release},{hours}h"), &format!("--at-closing resume {flags}"));
    let slot = &json(&solve(&instance, Mode::NoIdle))["schedule"][0];
    ["start", "end"].map(|field| slot[field].as_str().unwrap()[5..16].to_owned()).join(" ")
}

#[test]
fn shifts_are_read_as_people_type_them() {
    // 15 March 2027 is a Monday.
    for (shifts, expected) in [
        ("Mon-Fri 6-22", "03-15T06:00 03-16T10:00"),
        ("mon,wed 06:00-14:00", "03-15T06:00 03-22T10:00"),
        ("Sun-Thu 22:00-06:00", "03-15T00:00 03-17T04:00"),
        ("daily 8am-4pm", "03-15T08:00 03-17T12:00"),
        ("Sat 0:00-24:00", "03-20T00:00 03-20T20:00"),
        ("Fri-Mon 6-14 --shifts Monday 14-22 --shifts Mon 10-15", "03-15T06:00 03-19T10:00"),
        ("Mon-Fri 6-22 --closed 2027-03-16", "03-15T06:00 03-17T10:00"),
        ("Mon-Fri 6-22 --closed 2027-03-15..2027-03-16", "03-17T06:00 03-18T10:00"),
        ("Mon-Fri 6-22 --closed 2027-03-15 12:00..2027-03-15 15:00", "03-15T06:00 03-16T13:00"),
    ] {
        assert_eq!(worked("2027-03-15 00:00", 20, &format!("--shifts {shifts}")), expected, "{shifts}");
    }
    for shifts in ["Mon-Fry 6-22", "Mon 6", "Mon 6-25", "Mon 6:75-9", "whenever", "Mon-Fri"] {
        let message =
            read_all("release,p\n2027-03-15,1h", &format!("--shifts {shifts}")).unwrap_err().to_string();
        assert!(message.contains(shifts) && message.contains("\"Mon-Fri 06:00-22:00\""), "{message}");
    }
}

#[test]
fn a_night_shift_has_its_true_length_at_both_clock_changes() {
    let flags = "--shifts Sat 22:00-06:00 --time-zone Europe/Warsaw";
    assert_eq!(worked("2027-03-27 12:00", 8, flags), "03-27T22:00 04-03T23:00");
    assert_eq!(worked("2027-10-30 12:00", 9, flags), "10-30T22:00 10-31T06:00");
    assert_eq!(worked("2027-03-15 00:00", 1000, "--shifts Mon 6-7"), "03-15T06:00 05-07T07:00");
}

#[test]
fn each_rule_at_closing_and_a_jobs_own() {
    let end = |jobs: &str, flags: &str| {
        json(&solve(&read(jobs, &format!("--closed 4..10 {flags}")), Mode::NoIdle))["objective"].clone()
    };
    assert_eq!([end("p\n4", ""), end("p\n5", ""), end("p\n4\n0", "")], [4, 15, 4]);
    assert_eq!([end("p\n5", "--at-closing resume"), end("p\n5", "--at-closing continue")], [11, 5]);
    assert_eq!(end("p,at closing\n7,continue\n5,", ""), 15);
}

#[test]
fn a_book_with_no_plan_says_when_by_how_much_and_what_would_help() {
    let said = |jobs: &str, flags: &str| solve(&read(jobs, flags), Mode::NoIdle).sentences().join(" ");
    for (jobs, flags, words) in [
        ("job,release,p\nVat,2027-03-15,9h", "--shifts Mon-Fri 6-14", "Vat + 8 h + --at-closing"),
        ("job,r,p,deadline\nA,0,5,8\nB,1,5,8\nC,0,1,", "", "A and B + 10 + 8 + deadline"),
        ("job,r,p,deadline\nA,0,1,2\nB,10,3,", "", "Job A + 8 too late + --pauses 1"),
        ("job,p\nA,1\nB,1", "--changeovers from,to,time / *,*,never", "A and B + never"),
    ] {
        let text = said(jobs, flags);
        assert!(
            text.starts_with("No plan exists") && words.split(" + ").all(|word| text.contains(word)),
            "{text}"
        );
    }
    let conflict = &json(&solve(&read("r,p,deadline\n0,5,8\n1,5,8", ""), Mode::NoIdle))["conflict"];
    assert_eq!(conflict["shortfall"], 2);
}

const WEEK: &str = "job,family,release,duration,due
A,x,2027-03-15 06:00,3h,2027-03-15 10:00
B,y,2027-03-15 06:00,4h,2027-03-15 15:00
C,x,2027-03-15 06:00,2h,2027-03-19
D,x,2027-03-15 06:00,2h,2027-03-19
E,y,2027-03-15 06:00,2h,2027-03-19
";
const MACHINE: &str =
    "--shifts Mon-Fri 6-14 --time-zone Europe/Warsaw --changeovers from,to,time / *,*,30 min";

fn keeping(jobs: &str, plan: impl Into<Vec<u8>>, flags: &str) -> Instance {
    let mut options = options(flags);
    options.plant.keep = Some(input(plan));
    Source::new("jobs.csv", jobs).instances(&options).unwrap().remove(0)
}

fn starts(result: &Value) -> String {
    let slot = |slot: &Value| {
        let mark = if slot["kept"] == true { "*" } else { "" };
        format!("{}{mark} {}", slot["job"].as_str().unwrap(), &slot["start"].as_str().unwrap()[8..16])
    };
    result["schedule"].as_array().unwrap().iter().map(slot).collect::<Vec<_>>().join(", ")
}

#[test]
fn replanning_with_nothing_changed_gives_the_same_plan_from_every_format() {
    // What is left of the least sum is the least sum of what is left, which a greatest lateness need not be.
    let mut least_tardy = request(Mode::NoIdle);
    least_tardy.goals = vec![Goal::Tardiness];
    let solve = |instance: &Instance| least_tardy.solve(instance, &mut go_on).unwrap();
    let old = solve(&read(WEEK, MACHINE));
    for format in [Format::Json, Format::Csv, Format::Xlsx, Format::Table, Format::Html] {
        for now in
            ["2027-03-15 06:00", "2027-03-15 09:10", "2027-03-15 20:00", "2027-03-16 06:40", "2027-04-01"]
        {
            let instance = keeping(WEEK, bytes(&old, format), &format!("--now {now} {MACHINE}"));
            let new = solve(&instance);
            assert_eq!(starts(&json(&new)).replace('*', ""), starts(&json(&old)), "{format:?} {now}");
            let plan = Source::new("plan", bytes(&new, format));
            assert_eq!(
                json(&least_tardy.check(&instance, &plan, &options("")).unwrap())["violations"],
                json!([])
            );
        }
    }
}

#[test]
fn the_past_is_taken_as_it_was_and_the_changes_are_listed() {
    let corrected = "job,start,end\nA,2027-03-15 05:00,2027-03-15 10:30\nGone,2027-03-15 11:00,2027-03-15 11:10\n\
        B,2027-03-15 11:00,2027-03-15 15:00\nC,2027-03-16 06:30,\nD,2027-03-16 08:30,\n";
    let jobs = WEEK
        .replace("2h,2027-03-19\nE", "2h,2027-03-16 11:00\nE")
        .replace("y,2027-03-15 06:00,2h,2027-03-19", "y,2027-03-15 06:00,4h,2027-03-16 10:00");
    let result =
        json(&solve(&keeping(&jobs, corrected, &format!("--now 2027-03-15 12:00 {MACHINE}")), Mode::NoIdle));
    assert_eq!(starts(&result), "A* 15T05:00, B* 15T11:00, E 16T06:00, D 16T10:30, C 17T06:00");
    assert_eq!(
        result["changes"],
        json!({"new": ["E"], "moved": ["D", "C"], "newly_late": ["D"], "dropped": ["Gone"]})
    );
    assert_eq!((&result["objective"], &result["measures"]["changeovers"]), (&json!(5400), &json!(1800)));
}

#[test]
fn plans_of_the_first_release_are_kept() {
    let jobs = include_str!("data/plans-v1/jobs.csv");
    let plans: [&[u8]; 5] = [
        include_bytes!("data/plans-v1/plan.csv"),
        include_bytes!("data/plans-v1/plan.json"),
        include_bytes!("data/plans-v1/plan.xlsx"),
        include_bytes!("data/plans-v1/plan.txt"),
        include_bytes!("data/plans-v1/plan.html"),
    ];
    for plan in plans {
        let result = json(&solve(
            &keeping(jobs, plan, "--now 2027-03-15 10:00 --time-zone Europe/Warsaw"),
            Mode::NoIdle,
        ));
        assert_eq!(starts(&result), "Cups* 15T06:00, Bowls* 15T09:00, Jugs 15T13:00");
    }
}

#[test]
fn check_knows_every_rule_of_a_real_machine() {
    let jobs = "job,family,r,p\nA,x,0,2\nB,y,0,2\nC,z,0,2";
    let instance =
        read(jobs, "--now 1 --closed 12..20 --changeovers from,to,time / x,y,3 / z,x,never / *,*,0");
    let broken = |plan: &str, pauses| {
        let mut request = request(Mode::NoIdle);
        request.most_pauses = Some(pauses);
        let verdict = json(
            &request
                .check(&instance, &Source::new("plan", format!("job,start\n{plan}")), &options(""))
                .unwrap(),
        );
        let each =
            |found: &Value| format!("{} {}", found["job"].as_str().unwrap(), found["rule"].as_str().unwrap());
        verdict["violations"].as_array().unwrap().iter().map(each).collect::<Vec<_>>().join(", ")
    };
    for (plan, pauses, expected) in [
        ("A,1\nB,6\nC,8", 0, ""),
        ("A,1\nB,6\nC,25", 0, ""),
        ("A,1\nB,6\nC,9", 1, ""),
        ("A,1\nB,6\nC,9", 0, "C idle"),
        ("A,1\nB,7\nC,10", 1, "C idle"),
        ("A,1\nB,5\nC,7", 0, "B changeover"),
        ("A,0\nB,5\nC,7", 0, "A now"),
        ("A,4\nB,9\nC,11", 0, "C closed"),
        ("C,1\nA,3\nB,8", 0, "A never"),
    ] {
        assert_eq!(broken(plan, pauses), expected, "{plan}");
    }
}

#[test]
fn a_flag_with_no_effect_says_so() {
    for flags in ["--at-closing resume", "--time-zone UTC", "--unit changeovers=min", "--start 5"] {
        let instance = read("r,p\n0,1", flags);
        assert!(instance.warnings().concat().contains("no effect"), "{flags}");
        assert!(request(Mode::NoIdle).solve(&instance, &mut go_on).is_ok());
    }
}
