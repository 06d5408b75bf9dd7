//! Bytes to text, with line feeds for line ends.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::model::account::Account;
use crate::text::quoted;

pub fn decode<'a>(bytes: &'a [u8], label: Option<&str>, account: &mut Account) -> Result<Cow<'a, str>> {
    let named = label.map(|label| {
        let cause =
            || format!("--encoding {} is not known; try utf-8, utf-16le or windows-1250", quoted(label));
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| Error::new(cause()))
    });
    let (encoding, bytes) = match (Encoding::for_bom(bytes), named.transpose()?) {
        (Some((encoding, length)), _) => (encoding, &bytes[length..]),
        (None, Some(encoding)) => (encoding, bytes),
        (None, None) => (guess(bytes, account), bytes),
    };
    ensure_room(if encoding == UTF_8 { bytes.len() } else { 4 * bytes.len() })?;
    let (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
    let fault = text.find('\0').or_else(|| is_damaged.then(|| text.find('\u{FFFD}')).flatten());
    if let Some(at) = fault {
        let line = 1 + text[..at].matches('\n').count();
        return Err(Error::at_line(
            line,
            format!("this is not text in {}; if it is text, name its --encoding", encoding.name()),
        ));
    }
    let has_bare_return =
        memchr::memchr_iter(b'\r', text.as_bytes()).any(|at| text.as_bytes().get(at + 1) != Some(&b'\n'));
    // Old DOS programs end a file with Ctrl-Z.
    if has_bare_return || text.ends_with('\u{1A}') {
        return Ok(text.trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n").into());
    }
    Ok(text)
}

fn guess(bytes: &[u8], account: &mut Account) -> &'static Encoding {
    // Digits and separators are mostly ASCII, which in UTF-16 leaves every other byte zero.
    let sample = &bytes[..bytes.len().min(4096)];
    let mostly_zero = |parity: usize| {
        4 * sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > sample.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => return UTF_16LE,
        (true, false) => return UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() || is_damaged_utf8(bytes) => return UTF_8,
        _ => {}
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let first = Encoding::ascii_valid_up_to(bytes).saturating_sub(64);
    let sample = &bytes[first..bytes.len().min(first + (1 << 20))];
    detector.feed(sample, first + sample.len() == bytes.len());
    let encoding = detector.guess(None, Utf8Detection::Deny);
    account
        .notes
        .push(format!("The text was read as {}; if names look wrong, use --encoding.", encoding.name()));
    encoding
}

/// Text in a code page is rarely valid UTF-8 by chance, so mostly valid text is UTF-8 with a stray byte.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (
            valid + chunk.valid().chars().filter(|character| !character.is_ascii()).count(),
            invalid + chunk.invalid().len(),
        )
    });
    valid > 2 * invalid
}
