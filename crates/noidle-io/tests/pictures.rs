//! The pictures, by their structure. The page's script is tested in a browser, from Python.

mod support;

use noidle::{Algorithm, Family, Limits, Mode};
use noidle_io::{Format, Instance, Report, Style};
use support::{PAPER, go_on, read, request, solve, text};
use unicode_width::UnicodeWidthStr;

fn generated(jobs: usize) -> Instance {
    Instance::new("made", Family::named("uniform").unwrap().generate(jobs, 0).unwrap())
}

fn with_tree(instance: &Instance, nodes: u64) -> Report {
    let mut request = request(Mode::NoIdle);
    (request.algorithm, request.records_tree, request.limits) =
        (Algorithm::Block, true, Limits::new().nodes(nodes));
    request.solve(instance, &mut go_on).unwrap()
}

/// `(x, y, font size, text)` of each label.
fn labels(svg: &str) -> Vec<(f64, f64, f64, &str)> {
    let label = |line| {
        let parts: Vec<&str> = str::split(line, '"').collect();
        let text = str::split(line, ['<', '>']).nth(2).unwrap();
        (parts[1].parse().unwrap(), parts[3].parse().unwrap(), parts[5].parse().unwrap(), text)
    };
    svg.lines().filter(|line| line.starts_with("<text")).map(label).collect()
}

#[test]
fn the_terminal_chart_fits_any_width_and_marks_the_block_without_colour() {
    for (jobs, width) in [(10, 40), (10, 80), (200, 60), (5000, 132)] {
        let (mut style, mut out) = (Style::default(), Vec::new());
        style.width = width;
        Format::Table.write(&[solve(&generated(jobs), Mode::NoIdle)], style, &mut out).unwrap();
        let out = String::from_utf8(out).unwrap();
        let chart = &out[out.find('┬').unwrap()..];
        assert!(chart.lines().all(|line| line.width() <= width), "{out}");
        assert!(chart.lines().nth(1).unwrap().contains('█') && !out.contains('\x1b'));
        assert_eq!(out.contains("--all-rows"), jobs > 60);
        assert!(out.lines().count() < 70);
    }
}

#[test]
fn each_job_has_a_row_of_its_own_until_rows_stand_for_several() {
    for (jobs, expected) in [(10, 10), (200, 200), (20_000, 50)] {
        let svg = text(&solve(&generated(jobs), Mode::NoIdle), Format::Svg);
        let all = labels(&svg);
        let machine = all.iter().find(|label| label.3 == "machine").unwrap();
        let rows: Vec<_> = all.iter().filter(|label| label.0 == machine.0 && label.1 > machine.1).collect();
        assert_eq!(rows.len(), expected);
        assert!(rows.windows(2).all(|pair| pair[1].1 - pair[0].1 > pair[0].2), "labels collide");
        assert!(svg.len() < 200_000);
    }
}

#[test]
fn compare_draws_the_three_charts_of_figure_1() {
    let mut request = request(Mode::NoIdle);
    request.charts = ["schrage_idle", "schrage_no_idle", "no_idle"].map(String::from).into();
    let svg = text(&request.compare(&read(PAPER, ""), &mut go_on).unwrap(), Format::Svg);
    let titles = labels(&svg).into_iter().filter(|label| label.2 == 13.0);
    assert_eq!(
        titles.map(|label| label.3.rsplit(' ').next().unwrap()).collect::<Vec<_>>(),
        ["42", "46", "43"]
    );
}

#[test]
fn a_tree_shows_its_nodes_and_cuts_and_says_when_it_is_cut_off() {
    let long = Instance::new("long", Family::named("rush-grid").unwrap().generate(30, 0).unwrap());
    for format in [Format::TreeSvg, Format::TreeDot] {
        let paper = text(&with_tree(&read(PAPER, ""), 100), format);
        assert!(paper.contains("node 14") && !paper.contains("node 15") && !paper.contains("cut off"));
        assert!(["later release", "longer", "contradiction"].iter().all(|reason| paper.contains(reason)));
        let long = text(&with_tree(&long, 300), format);
        assert!(long.contains("cut off after the first 200 nodes") && !long.contains("node 201"));
    }
}

#[test]
fn names_stay_text_in_every_picture() {
    let file = r#"[{"job": "</script><i>", "p": 1}, {"job": "\u001b[2J\u202e", "p": 2, "r": 9}, {"job": "\"&x;\\N", "p": 3, "q": 5}]"#;
    let report = with_tree(&read(file, ""), 100);
    for format in [Format::Table, Format::Svg, Format::Html, Format::TreeSvg, Format::TreeDot] {
        let picture = text(&report, format);
        assert!(!picture.contains(['\x1b', '\u{202e}']) && picture.contains("u{1b}"), "{format:?}");
        assert!(
            format == Format::Table || !(picture.contains("<i>") || picture.contains("&x;")),
            "{format:?}"
        );
    }
    assert!(text(&report, Format::TreeDot).contains(r"\\N"));
}
