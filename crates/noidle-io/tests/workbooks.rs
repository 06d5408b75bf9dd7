//! Workbooks in all three formats, and the readers under damaged input.

mod support;

use noidle::Mode;
use noidle_io::{Format as Output, ShopKind, Source};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
use support::{bytes, json, options, read, read_all, request, rows, solve};

const XLS: &[u8] = include_bytes!("data/orders.xls");
const ODS: &[u8] = include_bytes!("data/orders.ods");
const ORDERS: &str =
    "Mugs,2027-03-15 06:00,1:30,0:00,2027-03-15 09:00 | Płytki,2027-03-15 08:00,0:45,0:00,2027-03-16 00:00";

fn orders_sheet(sheet: &mut Worksheet) {
    let [moment, day, length] =
        ["yyyy-mm-dd hh:mm", "dd.mm.yyyy", "[h]:mm"].map(|pattern| Format::new().set_num_format(pattern));
    let time = |text| ExcelDateTime::parse_from_str(text).unwrap();
    sheet.write(0, 1, "Week 11").unwrap().write_row(2, 1, ["Job", "Ready", "Duration", "Due"]).unwrap();
    sheet.write_column(3, 1, ["Mugs", "Płytki"]).unwrap();
    for (row, column, text, format) in [
        (3, 2, "2027-03-15T06:00", &moment),
        (3, 3, "1:30", &length),
        (3, 4, "2027-03-15T09:00", &moment),
        (4, 2, "2027-03-15T08:00", &moment),
        (4, 3, "0:45", &length),
        (4, 4, "2027-03-15", &day),
    ] {
        sheet.write_datetime_with_format(row, column, time(text), format).unwrap();
    }
}

fn xlsx(change: impl FnOnce(&mut Workbook)) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Ask about the glaze").unwrap();
    orders_sheet(book.add_worksheet().set_name("Orders").unwrap());
    change(&mut book);
    book.save_to_buffer().unwrap()
}

fn refusal(bytes: Vec<u8>, flags: &str) -> String {
    read_all(bytes, flags).map(|all| rows(&all[0])).unwrap_err().to_string()
}

#[test]
fn date_cells_on_a_later_sheet_are_read_from_xlsx_xls_and_ods() {
    for bytes in [&xlsx(|_| {}), XLS, ODS] {
        assert_eq!(rows(&read(bytes, "")), ORDERS);
    }
}

#[test]
fn two_sheets_of_jobs_need_a_choice_unless_one_is_hidden() {
    let two = |is_hidden| xlsx(|book| orders_sheet(book.add_worksheet().set_hidden(is_hidden)));
    assert!(
        refusal(two(false), "")
            .contains("\"Orders\" and \"Sheet3\" could each hold the jobs; choose one with --sheet")
    );
    assert!(refusal(two(false), "--sheet Plan").contains("there is no sheet \"Plan\""));
    for (is_hidden, flags) in [(true, ""), (false, "--sheet orders"), (false, "--sheet 3")] {
        assert_eq!(rows(&read(two(is_hidden), flags)), ORDERS);
    }
}

#[test]
fn a_cell_in_the_far_corner_costs_nothing_and_is_accounted_for() {
    let book = xlsx(|book| {
        book.worksheet_from_index(1).unwrap().write(1_048_575, 16_383, "x").unwrap();
    });
    let instance = read(book, "");
    assert_eq!(rows(&instance), ORDERS);
    let aside = &json(&instance.account(0))["rows_set_aside"][1];
    assert_eq!((&aside["number"], &aside["reason"]), (&1_048_576.into(), &"outside the table".into()));
}

#[test]
fn a_formula_that_failed_is_not_taken_for_an_empty_cell() {
    let book = xlsx(|book| {
        book.worksheet_from_index(1)
            .unwrap()
            .write_formula(3, 2, "=1/0")
            .unwrap()
            .set_formula_result(3, 2, "#DIV/0!");
    });
    assert!(refusal(book, "").contains("row 4, column 3 (\"Ready\"): the cell holds the error #DIV/0!"));
}

#[test]
fn a_cut_off_workbook_is_called_damaged() {
    for bytes in [&xlsx(|_| {}), XLS, ODS] {
        assert!(refusal(bytes[..bytes.len() / 3].to_vec(), "").contains("damaged"));
    }
}

fn damage(good: &[u8], random: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    const PIECES: [&str; 14] = [
        "\n",
        "\"",
        ",",
        ";",
        "-",
        ":",
        ".",
        " ",
        "e99",
        "ł",
        "99999999999999999",
        "0.000000000000001",
        "wk",
        "9999-12-31",
    ];
    let mut bytes = good.to_vec();
    for _ in 0..random.random_range(1..=3) {
        let from = random.random_range(0..=bytes.len());
        let to = bytes.len().min(from + random.random_range(0..4));
        let replacement = match random.random_range(0..4) {
            0 => (from..to).map(|_| random.random()).collect(),
            1 => good[random.random_range(0..good.len())..].iter().copied().take(12).collect(),
            _ => PIECES[random.random_range(0..PIECES.len())].as_bytes().to_vec(),
        };
        bytes.splice(from..to, replacement);
    }
    bytes
}

#[test]
fn damaged_files_are_refused_or_solved_and_never_panic() {
    let clock = "job,ready,duration,due,deadline,after\nA,15.03.2027 20:45,1h 30m,2027-03-16T05:00:00.5,,\nB,3/15/2027 8:45 PM,0:30,,2027-03-17,A\n";
    let texts = [
        clock,
        "job;r;p;q\nA;1.234,5;0,6;3\nB;2;0,2;2,8\n",
        "job\tA\tB\nr\t1\t4\np\t2\t5\n",
        "d1:\n2\n1 2 3\n4 5 6\n\nbest:\n15\n1 0\n\nd2:\n1 3\n7 8 9\n",
        r#"{"instance": "x", "jobs": [{"job": "A", "p": 1.5}, {"job": "B", "p": "2", "after": ["A"]}]}"#,
        "2 2\n0 1 1 2\n0 3 1 4\nNOIDLE\n1\n0 1\n",
        "1 3 1.5\n2  2 1 4 3 6  1 2 7\n",
    ];
    let instance = read(clock, "--date-order mdy --column ignore=ready --start 2027-03-15");
    let plans = [Output::Csv, Output::Json, Output::Table]
        .map(|format| bytes(&solve(&instance, Mode::NoIdle), format));
    let book = xlsx(|_| {});
    let files = texts
        .iter()
        .map(|text| text.as_bytes())
        .chain(plans.iter().map(Vec::as_slice))
        .chain([&book, XLS, ODS]);
    let (mut random, mut accepted, mut refused) = (Xoshiro256PlusPlus::seed_from_u64(1), 0, 0);
    for good in files {
        for round in 0..150 {
            let source = Source::new("file", damage(good, &mut random));
            let options = options(["", "--time-zone Europe/Warsaw", "--unit h"][round % 3]);
            let _ = request(Mode::NoIdle).check(&instance, &source, &options);
            let _ = source.shops([ShopKind::Flow, ShopKind::Job, ShopKind::Flexible][round % 3], &options);
            match source.instances(&options) {
                Ok(instances) => {
                    accepted += 1;
                    let report = solve(&instances[0], Mode::NoIdle);
                    assert!(
                        [Output::Table, Output::Json, Output::Html]
                            .iter()
                            .all(|&format| !bytes(&report, format).is_empty())
                    );
                }
                Err(error) => {
                    refused += 1;
                    let is_placed = |line: &str| line.trim_start_matches("warning: ").starts_with("file");
                    assert!(error.to_string().lines().all(is_placed), "{error}");
                }
            }
        }
    }
    assert!(accepted > 100 && refused > 500, "{accepted} accepted and {refused} refused");
}
