//! What a sheet can hide or imply, in xlsx, xls and ods alike. `data/make_workbooks.py` makes the files.

mod support;

use std::io::{Cursor, Write};

use noidle_io::{ShopKind, Source};
use rust_xlsxwriter::{Formula, Workbook};
use support::{assert_accounts, json, options, read, read_all};

const TRAPS: [&[u8]; 3] =
    [include_bytes!("data/traps.xlsx"), include_bytes!("data/traps.xls"), include_bytes!("data/traps.ods")];

fn assert_in_every_format(cases: &[(&str, &str, &str)]) {
    for book in TRAPS {
        assert_accounts(
            &cases.iter().map(|&(flags, rows, words)| (book, flags, rows, words)).collect::<Vec<_>>(),
        );
    }
}

fn refusal(bytes: impl Into<Vec<u8>>, flags: &str) -> String {
    read_all(bytes, flags).map(|all| all.len()).unwrap_err().to_string()
}

/// A spreadsheet of one sheet with these rows.
fn ods(rows: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    let text = |text: &str| format!(r#"<table-cell value-type="string"><p>{text}</p></table-cell>"#);
    let header = format!("<table-row>{}{}</table-row>", text("Duration"), text("Due"));
    write!(archive, r#"<document><table name="Orders">{header}{rows}</table></document>"#).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_merged_value_stands_in_each_of_its_cells() {
    assert_in_every_format(&[
        ("--sheet merged", "A,7,2,0 | B,7,3,0", ""),
        ("--sheet tall", "A,0,2,0 | B,0,3,0", ""),
        ("--sheet shared", "A,0,2,0 | B,0,2,0", "Row 3, column 2 + merged + --column duration"),
        ("--sheet stacked", "A,1,2,0,9", ""),
    ]);
}

#[test]
fn what_is_hidden_is_read_with_a_warning_until_a_flag_settles_it() {
    assert_in_every_format(&[
        ("--sheet hidden", "A,0,2,0 | B,0,3,0 | C,0,4,0", "Row 3 + hidden + --row ignore=hidden"),
        ("--sheet hidden --row ignore=hidden", "A,0,2,0 | C,0,4,0", ""),
        ("--sheet hidden --row job=hidden", "A,0,2,0 | B,0,3,0 | C,0,4,0", ""),
        ("--sheet helper", "A,0,2,0,5", "Column 3 + hidden + --column ignore"),
    ]);
    for book in TRAPS {
        // Thirteen sheets hold jobs, and the hidden one is not among those offered.
        assert!(refusal(book, "").contains("and 7 more could each hold the jobs"), "{}", refusal(book, ""));
    }
}

#[test]
fn a_visible_sheet_wins_over_a_hidden_one_with_a_better_header() {
    let mut book = Workbook::new();
    book.add_worksheet().write_column(0, 0, ["Minutes", "5"]).unwrap();
    book.add_worksheet()
        .set_hidden(true)
        .write_row(0, 0, ["Job", "Duration"])
        .unwrap()
        .write_row(1, 0, ["Z", "9"])
        .unwrap();
    assert_accounts(&[(book.save_to_buffer().unwrap(), "", "1,0,5,0", "")]);
}

#[test]
fn a_cells_format_tells_its_unit_and_whether_midnight_is_a_time() {
    assert_in_every_format(&[
        ("--sheet units", "A,0,45,90", ""),
        ("--sheet times", "A,2027-05-03 20:00,1:30,0:00,2027-05-04 00:00,2027-05-05 00:00", ""),
    ]);
    for book in TRAPS {
        let shops = Source::new("line", book).shops(ShopKind::Flow, &options("--sheet line")).unwrap();
        assert_eq!(shops[0].shop().route(0).flatten().collect::<Vec<_>>(), [&(0, 1200), &(1, 5400)]);
    }
}

#[test]
fn sums_footnotes_and_far_cells_are_no_jobs() {
    assert_in_every_format(&[
        ("--sheet sum", "A,0,2,0 | B,0,3,0 | C,0,5,0", ""),
        ("--sheet footnote", "A,0,2,0", ""),
        ("--sheet far", "A,0,2,0", ""),
    ]);
}

#[test]
fn every_error_cell_that_is_read_is_reported_at_once() {
    for book in TRAPS {
        let message = refusal(book, "--sheet error");
        let lines: Vec<_> = message.lines().collect();
        assert!(
            lines.len() == 2 && lines[0].contains("row 2, column 3") && lines[0].contains("#N/A"),
            "{message}"
        );
        assert!(lines[1].contains("row 3, column 2") && lines[1].contains("#DIV/0!"), "{message}");
    }
}

#[test]
fn a_formula_that_was_never_calculated_is_refused() {
    let xlsx = |row: u32, result: &str| {
        let mut book = Workbook::new();
        let sheet = book
            .add_worksheet()
            .write_column(0, 0, ["Duration", "2"])
            .unwrap()
            .write_column(0, 1, ["Due", "6"])
            .unwrap();
        sheet.write_formula(row, 1, Formula::new("=A2*3").set_result(result)).unwrap();
        book.save_to_buffer().unwrap()
    };
    let two = r#"<table-cell value-type="float" value="2"/>"#;
    let books = [
        xlsx(1, ""),
        xlsx(0, ""),
        include_bytes!("data/uncalculated.xls").to_vec(),
        ods(&format!(r#"<table-row>{two}<table-cell formula="of:=[.A2]*3"/></table-row>"#)),
    ];
    for book in books {
        assert!(refusal(book, "").contains("the formula has no saved value"));
    }
    let zero = ods(&format!(
        r#"<table-row>{two}<table-cell formula="of:=[.A2]*3" value-type="float" value="0"/></table-row>"#
    ));
    assert_accounts(&[(xlsx(1, "6"), "", "1,0,2,0,6", ""), (zero, "", "1,0,2,0,0", "formula gives 0")]);
}

#[test]
fn an_ods_sheet_costs_only_its_filled_cells() {
    let repeated = |rows: usize, columns: usize, value: &str| {
        format!(
            r#"<table-row number-rows-repeated="{rows}"><table-cell number-columns-repeated="{columns}" {value}/></table-row>"#
        )
    };
    let three = r#"value-type="float" value="3""#;
    let far = format!(
        r#"<table-row><table-cell number-columns-repeated="16383"/><table-cell {three}/></table-row>"#
    );
    let instance = read(ods(&[repeated(2, 2, three), repeated(1_048_000, 16_384, ""), far].concat()), "");
    assert_eq!(
        json(&instance.account(0))["cells"],
        serde_json::json!({"filled": 7, "used": 6, "set_aside": 1})
    );
    let message = refusal(ods(&repeated(1_048_000, 16_384, three)), "");
    assert!(
        message.contains("limit of 16 million filled cells") && !message.contains("damaged"),
        "{message}"
    );
}
