//! The real binary on a real machine: its flags, its settings, and what a planner is shown.

mod support;

use std::fs;

use serde_json::{Value, json};
use support::Folder;

const ORDERS: &str = "Order,Customer,Alloy,Ready,Duration,Due
Long-named crankshaft order,=cmd(),soft,2027-03-15 06:00,3h,2027-03-15 08:00
B,Wind,hard,2027-03-15 06:00,2h,2027-03-15 13:00
C,Rail,soft,2027-03-16 09:00,2h,2027-03-16 12:00
";
const SETTINGS: &str = r#"changeovers = "alloys.csv"
shifts = ["Mon-Fri 6-14"]
time_zone = "Europe/Warsaw"
pauses = 1
output = "plan.csv"
column = { family = "Alloy", job = "Order" }
"#;

fn furnace(settings: &str) -> Folder {
    let alloys = "from,to,minutes\nsoft,hard,30\nhard,soft,60";
    Folder::with(&[("orders.csv", ORDERS), ("shop/alloys.csv", alloys), ("shop/furnace.toml", settings)])
}

fn printed(folder: &Folder, line: &str, columns: &str) -> String {
    String::from_utf8(folder.command(line).env("COLUMNS", columns).output().unwrap().stdout).unwrap()
}

#[test]
fn settings_serve_every_command_and_the_command_line_wins() {
    let folder = furnace(SETTINGS);
    let run = |line: &str| folder.json(&format!("{line} --settings shop/furnace.toml")).1.remove(0);
    let solved = run("solve orders.csv");
    assert_eq!((&solved["pauses"], &solved["measures"]["changeovers"]), (&json!(1), &json!(5400)));
    assert_eq!(run("check orders.csv shop/plan.csv")["measures"], solved["measures"]);
    assert_eq!(run("read orders.csv")["job_count"], 3);
    assert_eq!(run("solve orders.csv --allow-idle")["pauses"], Value::Null);
    assert_eq!(run("solve orders.csv --pauses 0 --changeover *,*,1min")["measures"]["changeovers"], 120);
    let renamed = run("solve orders.csv --column job=Customer");
    assert_eq!(
        (&renamed["columns"]["job"], &renamed["columns"]["family"]),
        (&json!("Customer"), &json!("Alloy"))
    );
}

#[test]
fn faulty_settings_are_refused_with_their_line() {
    for (settings, words) in [
        ("\nshift = \"Mon 6-14\"", "line 2: there is no setting \"shift\"; did you mean shifts?"),
        ("pauses = -1", "line 1: pauses: invalid value"),
        ("strict = \"yes\"", "true or false"),
        ("pauses = 1\nallow-idle = true", "cannot stand beside"),
        ("shifts = Mon", "line 1: this is not TOML"),
        ("settings = \"furnace.toml\"", "no setting"),
        ("[machine]\npauses = 1", "no setting \"machine\""),
    ] {
        let output = furnace(settings).run("solve orders.csv --settings shop/furnace.toml");
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(message.contains("furnace.toml: ") && message.contains(words), "{message}");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    }
}

#[test]
fn the_result_opens_with_what_a_planner_asks_in_plain_words() {
    let text = printed(&furnace(SETTINGS), "solve orders.csv --settings shop/furnace.toml", "200");
    let opening: Vec<&str> = text.lines().take(3).collect();
    assert!(opening[0].starts_with("orders: 1 of 3 jobs is late, by 1 h. Optimal"), "{text}");
    assert_eq!(opening[1], "Late: Long-named crankshaft order by 1 h.");
    assert_eq!(
        opening[2],
        "The machine runs from Mon 15 Mar 06:00 to Tue 16 Mar 11:00, and needs no pause. 2 changeovers take 1 h 30 min."
    );
    assert_eq!((text.matches("Europe/Warsaw").count(), text.matches("LATE").count()), (1, 1));
    let plain = printed(&furnace(""), "solve orders.csv", "200");
    assert!(
        ["block", "critical", "bound"].iter().all(|word| !text.contains(word) && !plain.contains(word)),
        "{plain}"
    );
    assert!(printed(&furnace(""), "solve orders.csv --algorithm carlier", "200").contains("visited 1 node"));
}

#[test]
fn every_line_fits_the_terminal() {
    let folder = furnace(SETTINGS);
    for command in ["solve", "compare", "compare --each-pause", "read"] {
        for width in [40, 60, 80, 120] {
            let text = printed(
                &folder,
                &format!("{command} orders.csv --settings shop/furnace.toml"),
                &width.to_string(),
            );
            assert!(
                !text.is_empty() && text.lines().all(|line| line.chars().count() <= width),
                "{width}\n{text}"
            );
        }
    }
}

#[test]
fn the_users_own_columns_follow_the_released_ones_as_text() {
    let folder = furnace("");
    folder.run("solve orders.csv --output plan.csv");
    let plan = fs::read_to_string(folder.0.path().join("plan.csv")).unwrap();
    assert!(plan.starts_with(
        "instance,job,release,start,end,delivered,due,lateness,deadline,critical,Customer,Alloy\n"
    ));
    assert!(plan.contains(",'=cmd(),soft\n"), "{plan}");
}

#[test]
fn a_table_that_a_flag_names_is_never_overwritten() {
    let folder = furnace("");
    for flag in ["--changeovers", "--now 2027-03-15 --keep"] {
        let output = folder.run(&format!("solve orders.csv {flag} shop/alloys.csv --output shop/alloys.csv"));
        assert!(String::from_utf8(output.stderr).unwrap().contains("would be overwritten"));
    }
}

#[test]
fn with_no_flag_as_few_jobs_are_late_as_the_same_objective_allows() {
    let folder = Folder::with(&[]);
    for seed in 0..5 {
        folder.generate("book.csv", &format!("workshop --jobs 12 --seed {seed}"));
        let late = |flags: &str| {
            let result = folder.json(&format!("solve book.csv --column ignore=weight{flags}")).1.remove(0);
            [result["objective"].clone(), result["measures"]["late_jobs"].clone()]
        };
        assert_eq!(late(""), late(" --minimize lateness,late-jobs --time-limit none"));
    }
}

#[test]
fn every_generated_book_is_planned_and_passes_its_check() {
    let folder = Folder::with(&[]);
    for (kind, tables) in [
        ("trickle", ""),
        ("paint", " --changeovers c.csv"),
        ("press-shifts", " --changeovers c.csv --closed x.csv"),
    ] {
        folder.generate("book.csv", &format!("{kind} --jobs 30{}", tables.replace("--", "--write-")));
        for pauses in ["--pauses 0", "--pauses 2", "--allow-idle"] {
            let flags = format!("{pauses} --minimise tardiness,changeovers{tables}");
            let (code, solved) =
                folder.json(&format!("solve book.csv {flags} --node-limit 50 --output plan.xlsx"));
            let (_, checked) = folder.json(&format!("check book.csv plan.xlsx {flags}"));
            assert_eq!((code, &solved[0]["measures"]), (0, &checked[0]["measures"]), "{kind} {pauses}");
        }
    }
}
