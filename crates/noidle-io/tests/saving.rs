//! A clean table, saved in any mix of the ways that people save tables, gives the same jobs or a message.

mod support;

use std::io::{Cursor, Write};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rust_xlsxwriter::{Format, Workbook};
use serde_json::{Value, json};
use support::{read_all, rows};

type Grid = Vec<Vec<String>>;
type Random = Xoshiro256PlusPlus;

fn row(cells: [&str; 4]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

/// Name, release, duration and delivery, in minutes. Neighbours often share a release.
fn clean(random: &mut Random) -> Vec<(String, [u32; 3])> {
    let count = random.random_range(2..8);
    let times = |random: &mut Random| {
        [30 * random.random_range(0..2), random.random_range(1..200), 60 * random.random_range(0..4)]
    };
    (1..=count).map(|number| (format!("Part {number}"), times(random))).collect()
}

fn pick<T: Copy>(choices: &[T], random: &mut Random) -> T {
    choices[random.random_range(0..choices.len())]
}

/// The header and the jobs, with deliveries in hours by one means or another.
fn table(jobs: &[(String, [u32; 3])], random: &mut Random) -> (Grid, Grid) {
    let (header, unit) = match random.random_range(0..5) {
        0 => (vec![row(["Job", "Ready (min)", "Machine minutes", "Cooling (h) or so"])], ""),
        1 => (vec![row(["Item", "release_min", "Duration, min", "Hours of cooling"])], ""),
        2 => (vec![row(["Order", "Release", "Duration", "Delivery"]), row(["", "min", "min", "h"])], ""),
        3 => (vec![row(["Job", "Times (min)", "", "Cooling (h)"]), row(["", "Release", "Duration", ""])], ""),
        _ => (vec![row(["Name", "Ready [min]", "Run time [min]", "Cooling"])], " h"),
    };
    let line = |(name, [release, duration, delivery]): &(String, [u32; 3])| {
        vec![name.clone(), release.to_string(), duration.to_string(), format!("{}{unit}", delivery / 60)]
    };
    (header, jobs.iter().map(line).collect())
}

/// Adds what is no job: a title, a rule, totals, empty rows and a footnote.
fn decorated((header, mut jobs): (Grid, Grid), random: &mut Random) -> Grid {
    let sum =
        |rows: &[Vec<String>]| rows.iter().map(|row| row[2].parse::<u32>().unwrap()).sum::<u32>().to_string();
    let total = |label: &str, rows: &[Vec<String>]| row([label, "", &sum(rows), ""]);
    let (all, split) = (
        total(pick(&["Total", "Sum of all", "GRAND TOTAL:", ""], random), &jobs),
        random.random_range(1..jobs.len()),
    );
    if random.random_bool(0.3) {
        let (first, second) = (total("Oven 1 total", &jobs[..split]), total("Subtotal", &jobs[split..]));
        jobs.insert(split, first);
        jobs.push(second);
    }
    match random.random_range(0..4) {
        0 => jobs.insert(0, all),
        1 => jobs.push(all),
        _ => {}
    }
    if random.random_bool(0.2) {
        jobs.insert(split, row([""; 4]));
    }
    let mut maybe = |rows: Grid| if random.random_bool(0.3) { rows } else { Vec::new() };
    let title = maybe(vec![row(["Orders for week 18", "", "", ""])]);
    let footnote = maybe(vec![row([""; 4]), row(["All times are rough estimates", "", "", ""])]);
    [title, header, maybe(vec![row(["---"; 4])]), jobs, footnote].concat()
}

fn text(grid: &Grid, random: &mut Random) -> Vec<u8> {
    let separator = pick(&[",", ";", "\t", " | "], random);
    let quoted = |cell: &String| {
        if separator == "," && cell.contains(',') { format!("\"{cell}\"") } else { cell.clone() }
    };
    let lines: Vec<String> =
        grid.iter().map(|row| row.iter().map(quoted).collect::<Vec<_>>().join(separator)).collect();
    let (open, close) = pick(&[("", ""), ("The table:\n```text\n", "\n```")], random);
    format!("{open}{}{close}", lines.join("\n")).into()
}

/// Whether a job's release is merged with that of the job below.
fn merges_down(grid: &Grid, row: usize) -> bool {
    let release =
        |row: usize| grid.get(row).filter(|cells| cells[0].starts_with("Part")).map(|cells| &cells[1]);
    row.is_multiple_of(2) && release(row).is_some() && release(row) == release(row + 1)
}

fn xlsx(grid: &Grid, random: &mut Random) -> Vec<u8> {
    let (mut book, hours) = (Workbook::new(), Format::new().set_num_format("0 \"h\""));
    book.add_worksheet().write(0, 0, "Cover").unwrap();
    let (sheet, left) = (book.add_worksheet(), random.random_range(0..3));
    for (cells, row) in grid.iter().zip(0..) {
        if merges_down(grid, row as usize) {
            sheet.merge_range(row, left + 1, row + 1, left + 1, "", &Format::new()).unwrap();
        }
        for (cell, column) in cells.iter().zip(left..) {
            let is_covered = column == left + 1 && row > 0 && merges_down(grid, row as usize - 1);
            match (cell.parse::<f64>(), cell.trim_end_matches(" h").parse::<f64>()) {
                _ if is_covered => continue,
                (Ok(number), _) => sheet.write(row, column, number),
                (_, Ok(number)) => sheet.write_with_format(row, column, number, &hours),
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    sheet.write(900_000, 9000, "x").unwrap();
    book.save_to_buffer().unwrap()
}

fn ods(grid: &Grid) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    let cell = |row: usize, column: usize, text: &str| match text.trim_end_matches(" h").parse::<f64>() {
        _ if column == 1 && row > 0 && merges_down(grid, row - 1) => "<covered-table-cell/>".into(),
        Ok(number) => {
            let span = 1 + usize::from(column == 1 && merges_down(grid, row));
            format!(
                r#"<table-cell number-rows-spanned="{span}" value-type="float" value="{number}"><p>{text}</p></table-cell>"#
            )
        }
        Err(_) => format!("<table-cell><p>{text}</p></table-cell>"),
    };
    let line = |(row, cells): (usize, &Vec<String>)| {
        let cells: String = cells.iter().enumerate().map(|(column, text)| cell(row, column, text)).collect();
        format!("<table-row>{cells}</table-row>")
    };
    write!(
        archive,
        "<document><table>{}</table></document>",
        grid.iter().enumerate().map(line).collect::<String>()
    )
    .unwrap();
    archive.finish().unwrap().into_inner()
}

fn as_json(jobs: &[(String, [u32; 3])], random: &mut Random) -> Vec<u8> {
    let headings = ["release", "duration", "delivery"];
    let keyed = |pairs: &mut dyn Iterator<Item = (String, Value)>| Value::Object(pairs.collect());
    let record =
        |times: &[u32; 3]| keyed(&mut headings.map(str::to_owned).into_iter().zip(times.map(Value::from)));
    let column =
        |place: usize| keyed(&mut jobs.iter().map(|(name, times)| (name.clone(), times[place].into())));
    let (names, data): (Vec<_>, Vec<_>) = jobs.iter().cloned().unzip();
    let value = match random.random_range(0..3) {
        0 => keyed(&mut jobs.iter().map(|(name, times)| (name.clone(), record(times)))),
        1 => keyed(&mut (0..3).map(|place| (headings[place].to_owned(), column(place)))),
        _ => json!({"columns": headings, "index": names, "data": data}),
    };
    value.to_string().into()
}

#[test]
fn a_saved_table_gives_the_same_jobs_or_a_message() {
    let mut silent = 0;
    for seed in 0..600 {
        let random = &mut Random::seed_from_u64(seed);
        let jobs = clean(random);
        let grid = decorated(table(&jobs, random), random);
        let file = match seed % 6 {
            0 => xlsx(&grid, random),
            1 => ods(&grid),
            2 => as_json(&jobs, random),
            _ => text(&grid, random),
        };
        let expected: Vec<_> = jobs.iter().map(|(name, [r, p, q])| format!("{name},{r},{p},{q}")).collect();
        if let Ok([instance]) = read_all(file, "").as_deref()
            && instance.warnings().is_empty()
        {
            assert_eq!(rows(instance), expected.join(" | "), "seed {seed}: {grid:?}");
            silent += 1;
        }
    }
    // A message is allowed, but must not be the way out.
    assert!(silent >= 560, "only {silent} were read without a message");
}
