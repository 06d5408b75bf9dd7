//! A file's bytes, and the first look at what kind of file they are.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::formats::{decode, fence, json, workbook};
use super::options::ReadOptions;
use super::table::Table;
use crate::error::{Error, Result};
use crate::model::account::Account;

const MOST_BYTES: u64 = 1 << 30;

/// A file that has been read into memory. Its kind is told from its content, not from its name.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) label: String,
    bytes: Vec<u8>,
}

pub(crate) enum Content<'a> {
    Sheets(Vec<Table>),
    Json(Vec<Table>),
    Text(Cow<'a, str>),
}

impl Source {
    /// Reads a file of up to 1 GiB, or standard input if the path is `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "stdin".into() } else { path.to_string_lossy() };
        let read = || -> io::Result<Option<Vec<u8>>> {
            let (reader, size): (Box<dyn Read>, u64) = if is_stdin {
                (Box::new(io::stdin().lock()), 0)
            } else {
                let file = File::open(path)?;
                let size = file.metadata()?.len();
                (Box::new(file), size)
            };
            if size > MOST_BYTES {
                return Ok(None);
            }
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(size as usize)?;
            Ok((reader.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 <= MOST_BYTES).then_some(bytes))
        };
        match read() {
            Ok(Some(bytes)) => Ok(Self::new(&name, bytes)),
            Ok(None) => Err(Error::at(&name, "the file is larger than the limit of 1 GiB")),
            Err(error) => Err(Error::io("read it", &error).within(&name)),
        }
    }

    /// Bytes from elsewhere, with a name for labels and messages.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        let label = Path::new(name).file_stem().map_or(name.into(), |stem| stem.to_string_lossy());
        Self { name: name.to_owned(), label: label.into_owned(), bytes: bytes.into() }
    }

    pub(crate) fn content(
        &self,
        options: &ReadOptions,
        search: json::Search,
        account: &mut Account,
    ) -> Result<Content<'_>> {
        if workbook::is_workbook(&self.bytes) {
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
