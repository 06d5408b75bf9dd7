//! The tables of an HTML report that noidle wrote, so that a mailed page can be checked or kept. It reads no
//! other HTML.

use crate::error::{Error, Result};
use crate::read::table::{CellKind, Table};

/// The text between the tags, with its entities spelt out.
fn text_of(markup: &str) -> String {
    let text = markup.split_once('>').map_or("", |(_, rest)| rest.split('<').next().unwrap_or(""));
    quick_xml::escape::unescape(text).map_or_else(|_| text.to_owned(), Into::into)
}

pub fn is_report(text: &str) -> bool {
    text.trim_start().starts_with("<!DOCTYPE html>") && text.contains(" – noidle</title>")
}

/// A table for each section, named by its label.
pub fn read(text: &str) -> Result<Vec<Table>> {
    let section = |section: &str| {
        if section.contains("This plan is too long for a page") {
            return Err(Error::new("the page holds only the first rows of the plan; use its CSV"));
        }
        let mut table = Table::new("row");
        table.facts.name = section.split_once("<p class=\"label\"").map(|(_, rest)| text_of(rest));
        let markup =
            section.split_once("aria-label=\"Table\">").and_then(|(_, rest)| rest.split("</table>").next());
        for (row, number) in markup.unwrap_or("").split("<tr").skip(1).zip(1..) {
            let cells = row
                .split("<t")
                .filter(|tag| tag.starts_with("d>") || tag.starts_with("d ") || tag.starts_with("h "));
            cells
                .enumerate()
                .try_for_each(|(column, cell)| table.push(number, column, CellKind::Text, &text_of(cell)))?;
        }
        Ok(table)
    };
    text.split("<section").skip(1).map(section).collect()
}
