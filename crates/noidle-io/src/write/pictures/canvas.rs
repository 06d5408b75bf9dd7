//! The few SVG shapes that the pictures need, and their colours: Okabe and Ito's, which suit
//! colour-blind readers.

use std::fmt::Write;

use askama::filters::{Html, escape};
use unicode_width::UnicodeWidthStr;

use crate::text::printable;

pub const INK: &str = "#1a1a1a";
pub const GREY: &str = "#666666";
pub const FAINT: &str = "#e4e4e4";
pub const BLUE: &str = "#0072b2";
pub const SKY: &str = "#56b4e9";
pub const VERMILION: &str = "#d55e00";
pub const GREEN: &str = "#009e73";
pub const YELLOW: &str = "#f0e442";

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub colour: &'static str,
    pub anchor: Anchor,
    pub is_bold: bool,
}

impl Font {
    pub const fn new(size: f64) -> Self {
        Self { size, colour: INK, anchor: Anchor::Start, is_bold: false }
    }

    pub const fn coloured(self, colour: &'static str) -> Self {
        Self { colour, ..self }
    }

    pub const fn anchored(self, anchor: Anchor) -> Self {
        Self { anchor, ..self }
    }

    pub const fn bold(self, is_bold: bool) -> Self {
        Self { is_bold, ..self }
    }

    /// A generous guess, since the reader's font is not known.
    pub fn width_of(self, text: &str) -> f64 {
        let broad =
            text.chars().filter(|&letter| letter.is_uppercase() || "mw@%&<>=+#…".contains(letter)).count();
        self.size * (0.6 * text.width() as f64 + 0.25 * broad as f64) * if self.is_bold { 1.08 } else { 1.0 }
    }
}

#[derive(Default)]
pub struct Canvas {
    body: String,
}

pub fn escaped(text: &str) -> String {
    let Ok(safe) = escape(printable(text), Html);
    safe.to_string()
}

impl Canvas {
    pub fn rect(&mut self, (left, right): (f64, f64), top: f64, height: f64, paint: &str) {
        let _ = writeln!(
            self.body,
            r#"<rect x="{left:.1}" y="{top:.1}" width="{:.1}" height="{height:.1}" {paint}/>"#,
            right - left
        );
    }

    pub fn path(&mut self, points: &[(f64, f64)], paint: &str) {
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        let _ = writeln!(self.body, r#"<polyline points="{}" {paint}/>"#, points.join(" "));
    }

    /// `middle` is the height of the middle of the letters.
    pub fn text(&mut self, x: f64, middle: f64, text: &str, font: Font) {
        let anchor = ["", r#" text-anchor="middle""#, r#" text-anchor="end""#][font.anchor as usize];
        let weight = if font.is_bold { r#" font-weight="bold""# } else { "" };
        let (y, size, colour) = (middle + 0.35 * font.size, font.size, font.colour);
        let _ = writeln!(
            self.body,
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{colour}"{anchor}{weight}>{}</text>"#,
            escaped(text)
        );
    }

    pub fn finish(self, width: f64, height: f64, title: &str) -> String {
        let (title, body) = (escaped(title), self.body);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" role="img" font-family="Helvetica, Arial, sans-serif">
<title>{title}</title>
<rect width="100%" height="100%" fill="white"/>
{body}</svg>
"#
        )
    }
}

pub fn filled(colour: &str) -> String {
    format!(r#"fill="{colour}""#)
}

pub fn stroked(colour: &str, width: f64) -> String {
    format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#)
}

pub fn dashed(colour: &str, width: f64) -> String {
    format!(r#"{} stroke-dasharray="3 2""#, stroked(colour, width))
}
