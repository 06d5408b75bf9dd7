//! The first look at what kind of file some bytes are.

use std::borrow::Cow;
use std::path::Path;

use super::formats::{decode, fence, json, page, workbook};
use super::options::ReadOptions;
use super::source::Source;
use super::table::Table;
use crate::error::{Error, Result};
use crate::model::account::Account;

pub(crate) enum Content<'a> {
    Sheets(Vec<Table>),
    Json(Vec<Table>),
    Text(Cow<'a, str>),
}

impl Source {
    pub(super) fn is_workbook(&self) -> bool {
        workbook::is_workbook(&self.bytes)
    }

    pub(crate) fn content(
        &self,
        options: &ReadOptions,
        search: json::Search,
        account: &mut Account,
    ) -> Result<Content<'_>> {
        if self.is_workbook() {
            return workbook::read(&self.bytes).map(Content::Sheets);
        }
        let extension = Path::new(&self.name).extension().map(|extension| extension.to_ascii_lowercase());
        let claims_to_be_workbook = extension
            .is_some_and(|extension| ["xlsx", "xlsm", "xls", "ods"].iter().any(|known| extension == *known));
        let text = decode::decode(&self.bytes, options.encoding.as_deref(), account);
        let text = text.map_err(|error| {
            if claims_to_be_workbook {
                Error::new("the workbook is damaged: it does not begin as one")
            } else {
                error
            }
        })?;
        if page::is_report(&text) {
            return page::read(&text).map(Content::Sheets);
        }
        let text = fence::unfenced(text, account)?;
        match text.trim_start().as_bytes() {
            [] => Err(Error::new("the file is empty")),
            _ if options.sheet.is_some() => Err(Error::new("--sheet is given, but this is not a workbook")),
            _ if json::is_json(&text) => json::read(&text, search).map(Content::Json),
            [b'<', b'!' | b'?' | b's' | b'h', ..] => {
                Err(Error::new("this is a web page, a picture or XML; use CSV, JSON or a workbook"))
            }
            _ => Ok(Content::Text(text)),
        }
    }
}
