//! A file's bytes, and its name.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result};

const MOST_BYTES: u64 = 1 << 30;

/// A file that has been read into memory. Its kind is told from its content, not from its name.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) label: String,
    pub(super) bytes: Vec<u8>,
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
}
