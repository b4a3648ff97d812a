//! Sets a label in type: which font and size each letter gets, how wide it is, and where it breaks.

use super::Page;
use super::font::{Font, Typeface};
use crate::plot::{Letter, Level, letters};

/// The size of sub- and superscripts, in type sizes.
const SCRIPT: f64 = 0.72;
/// Room between a slanted letter and its superscript, in type sizes.
const BEFORE_SUPERSCRIPT: f64 = 0.04;
/// Where a line would rather break, best first: the text before the space, and after it.
const BREAKS: [[&str; 2]; 6] = [[".", ""], [";", ""], ["", "("], ["", "="], ["", "+"], ["", "→"]];

/// Letters in one font, size and height.
pub struct TextRun {
    /// As they are read.
    pub text: String,
    /// As they are looked up in the font, which has its italics under other codes.
    pub glyphs: String,
    pub font: &'static Font,
    pub is_italic: bool,
    pub level: Level,
}

/// The italic of a Latin or a small Greek letter, among Unicode's mathematical alphabets.
fn italic(letter: char) -> Option<char> {
    let shifted = |first: char, italic_first: char| char::from_u32(italic_first as u32 + letter as u32 - first as u32);
    match letter {
        'h' => Some('ℎ'),
        'a'..='z' => shifted('a', '𝑎'),
        'A'..='Z' => shifted('A', '𝐴'),
        'α'..='ω' => shifted('α', '𝛼'),
        _ => None,
    }
}

fn glyph_of(letter: Letter, typeface: Typeface) -> (&'static Font, char) {
    let slanted = (letter.is_math && typeface == Typeface::Serif).then(|| italic(letter.letter)).flatten();
    let glyph = slanted.unwrap_or(letter.letter);
    (typeface.font_for(glyph).unwrap_or(typeface.bundled()), glyph)
}

fn scale_of(level: Level) -> f64 {
    if level == Level::Line { 1.0 } else { SCRIPT }
}

/// In type sizes.
fn advance(letter: Letter, typeface: Typeface) -> f64 {
    let (font, glyph) = glyph_of(letter, typeface);
    font.advance(glyph) * scale_of(letter.level)
}

/// The width of words in the window's own font.
pub fn text_width(words: &str, size: f32) -> f32 {
    letters(words).map(|letter| advance(letter, Typeface::Sans)).sum::<f64>() as f32 * size
}

impl TextRun {
    pub fn all(words: &str, typeface: Typeface) -> Vec<Self> {
        let mut runs: Vec<Self> = Vec::new();
        for letter in letters(words) {
            let (font, glyph) = glyph_of(letter, typeface);
            let is_italic = glyph != letter.letter;
            let level = letter.level;
            let goes_on =
                |run: &&mut Self| std::ptr::eq(run.font, font) && (run.is_italic, run.level) == (is_italic, level);
            match runs.last_mut().filter(goes_on) {
                Some(run) => {
                    run.text.push(letter.letter);
                    run.glyphs.push(glyph);
                }
                None => runs.push(Self { text: letter.letter.into(), glyphs: glyph.into(), font, is_italic, level }),
            }
        }
        runs
    }

    /// Its size, in type sizes.
    pub fn scale(&self) -> f64 {
        scale_of(self.level)
    }

    /// How far its baseline is above the label's, in type sizes.
    pub fn rise(&self) -> f64 {
        match self.level {
            Level::Line => 0.0,
            Level::Subscript => -0.18,
            Level::Superscript => 0.34,
        }
    }

    /// In type sizes.
    pub fn width(&self) -> f64 {
        self.glyphs.chars().map(|glyph| self.font.advance(glyph)).sum::<f64>() * self.scale()
    }

    /// Where each of a label's runs begins, from the label's anchor. All lengths are in type sizes.
    pub fn starts(runs: &[Self], widths: impl Iterator<Item = f64>, align: f64) -> Vec<f64> {
        let mut starts = Vec::<f64>::new();
        let mut end = 0.0_f64;
        for (index, (run, width)) in runs.iter().zip(widths).enumerate() {
            let start = match (index.checked_sub(1).map(|before| runs[before].level), run.level) {
                (Some(Level::Subscript), Level::Superscript) => starts[index - 1] + BEFORE_SUPERSCRIPT,
                (Some(Level::Line), Level::Superscript) => end + BEFORE_SUPERSCRIPT,
                _ => end,
            };
            starts.push(start);
            end = end.max(start + width);
        }
        starts.into_iter().map(|start| start - align * end).collect()
    }
}

impl Page {
    /// The room that words take at this size.
    pub fn measure(self, words: &str, size: f64) -> f64 {
        letters(words).map(|letter| advance(letter, self.typeface)).sum::<f64>() * size * self.widening
    }

    /// The words, cut short with an ellipsis if they are wider than `room`.
    pub(super) fn elided(self, words: &str, size: f64, room: f64) -> String {
        if self.measure(words, size) <= room {
            return words.to_owned();
        }
        let mut left = room - self.measure("…", size);
        for letter in letters(words) {
            left -= advance(letter, self.typeface) * size * self.widening;
            if left < 0.0 {
                return format!("{}…", &words[..letter.offset]);
            }
        }
        format!("{words}…")
    }

    /// The words in lines no wider than `room`.
    pub(super) fn wrapped(self, words: &str, size: f64, room: f64) -> Vec<String> {
        let mut lines = Vec::new();
        let mut rest = words.trim();
        while self.measure(rest, size) > room {
            let share = |end: usize| self.measure(&rest[..end], size) / room;
            let fitting: Vec<usize> = breaks(rest).take_while(|end| share(*end) <= 1.0).collect();
            let liked = BREAKS.into_iter().find_map(|[before, after]| {
                let mut late = fitting.iter().rev().take_while(|end| share(**end) > 0.5);
                late.find(|end| rest[..**end].ends_with(before) && rest[**end + 1..].starts_with(after))
            });
            let Some(end) = liked.or(fitting.last()).copied().or_else(|| breaks(rest).next()) else { break };
            lines.push(self.elided(&rest[..end], size, room));
            rest = rest[end..].trim_start();
        }
        if !rest.is_empty() {
            lines.push(self.elided(rest, size, room));
        }
        lines
    }
}

/// The spaces at which a line may break: not within mathematics, after a sign or before a number's unit.
fn breaks(words: &str) -> impl Iterator<Item = usize> {
    let spaces = letters(words).filter(|letter| letter.letter == ' ' && !letter.is_math).map(|space| space.offset);
    spaces.filter(|&space| {
        let is_before_unit = words[..space].ends_with(|last: char| last.is_ascii_digit())
            && words[space + 1..].starts_with(char::is_alphabetic);
        !is_before_unit && !words[..space].ends_with(['≤', '=', '+', '→'])
    })
}
