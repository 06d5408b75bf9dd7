//! The zip archive of an xlsx or ods workbook, and a walk through the XML of one of its parts.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::memory::ensure_room;

const MOST_UNPACKED_BYTES: u64 = 1 << 30;
/// Parsers hold a tag or a run of text whole.
const MOST_BYTES_BETWEEN_TAGS: usize = 16 << 20;
/// Parsers hold a name for each element that is open.
const MOST_DEPTH: usize = 1000;

pub fn damaged(cause: impl Display) -> Error {
    Error::new(format!("the workbook is damaged, or locked with a password ({cause})"))
}

pub struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

pub enum Node<'a> {
    /// An element's name without its prefix, and its attributes.
    Open(&'a str, Attributes<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    /// Each attribute's name without its prefix, and its value.
    pub fn all(self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        attributes.map_while(Result::ok).filter_map(|attribute| {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
            Some((attribute.key.local_name().into_inner(), value))
        })
    }

    pub fn get(self, name: &str) -> Option<Cow<'a, str>> {
        self.all().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    pub fn number(self, name: &str) -> Option<usize> {
        self.get(name)?.parse().ok()
    }

    pub fn is_set(self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }
}

impl<'a> Archive<'a> {
    /// Unpacks it once without keeping it, since its stated sizes may be false.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut left = MOST_UNPACKED_BYTES;
        for index in 0..archive.len() {
            let entry = archive.by_index(index).map_err(damaged)?;
            let (name, mut gauge) =
                (String::from_utf8_lossy(entry.name_raw()).to_lowercase(), Gauge::default());
            let size = match entry.size() {
                stated if stated > left => stated,
                _ => io::copy(&mut entry.take(left + 1), &mut gauge).map_err(damaged)?,
            };
            left = left
                .checked_sub(size)
                .ok_or_else(|| Error::new("the workbook unpacks to more than the limit of 1 GiB"))?;
            if name.ends_with(".xml") && gauge.longest_run > MOST_BYTES_BETWEEN_TAGS {
                return Err(Error::new("a piece of the workbook's text is beyond the limit of 16 MiB"));
            }
            // These parts are held whole.
            if name.ends_with("sharedstrings.xml") {
                ensure_room(size as usize + 24 * gauge.tags)?;
            } else if name.starts_with("xl/") && !name.contains("sheets/") && name.matches('/').count() == 1 {
                ensure_room(size as usize + 600 * gauge.tags)?;
            }
        }
        Ok(Self(archive))
    }

    pub fn has(&self, part: &str) -> bool {
        self.0.index_for_name(part).is_some()
    }

    /// Calls `visit` for each node of a part, which is named as writers do: in any case, with either slash.
    pub fn walk(&mut self, part: &str, mut visit: impl FnMut(Node) -> Result<()>) -> Result<()> {
        let is_same = |name: &str| name.replace('\\', "/").trim_start_matches('/').eq_ignore_ascii_case(part);
        let index = self.0.index_for_name(part).or_else(|| {
            (0..self.0.len()).find(|&index| {
                self.0
                    .by_index_raw(index)
                    .is_ok_and(|entry| is_same(&String::from_utf8_lossy(entry.name_raw())))
            })
        });
        let entry =
            self.0.by_index(index.ok_or_else(|| damaged(format!("it has no {part}")))?).map_err(damaged)?;
        let (mut reader, mut buffer, mut depth) =
            (quick_xml::Reader::from_reader(BufReader::new(entry)), Vec::new(), 0);
        reader.config_mut().expand_empty_elements = true;
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(_) if depth == MOST_DEPTH => {
                    return Err(damaged("its elements are nested too deeply"));
                }
                Event::Start(tag) => {
                    depth += 1;
                    visit(Node::Open(tag.local_name().into_inner(), Attributes(&tag)))?;
                }
                Event::End(tag) => {
                    depth -= 1;
                    visit(Node::Close(tag.local_name().into_inner()))?;
                }
                Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
                Event::CData(text) => visit(Node::Text(&text.xml10_content()))?,
                Event::GeneralRef(entity) => {
                    let spelt = format!("&{};", entity.xml10_content());
                    visit(Node::Text(&quick_xml::escape::unescape(&spelt).map_err(damaged)?))?;
                }
                Event::Eof if depth > 0 => return Err(damaged(format!("{part} is cut short"))),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}

/// Counts the tags in what is written to it, and the longest run of bytes without one.
#[derive(Default)]
struct Gauge {
    tags: usize,
    run: usize,
    longest_run: usize,
}

impl io::Write for Gauge {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let tags = memchr::memchr_iter(b'<', bytes).count();
        self.run = if tags == 0 { self.run + bytes.len() } else { 0 };
        (self.tags, self.longest_run) = (self.tags + tags, self.longest_run.max(self.run));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
