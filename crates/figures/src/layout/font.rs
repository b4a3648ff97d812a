//! The fonts: two that are bundled, and the caller's for the letters that those lack.

use std::sync::{LazyLock, OnceLock};

use serde::{Deserialize, Serialize};
use ttf_parser::{Face, GlyphId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Typeface {
    /// DejaVu Sans, as on the screen
    #[default]
    Sans,
    /// STIX Two, which goes with Times, with italic symbols
    Serif,
}

pub struct Font {
    pub family: String,
    pub data: &'static [u8],
    /// Its place in a collection of fonts.
    pub index: u32,
    pub face: Face<'static>,
    /// The advances of ASCII, which nearly all labels are.
    ascii: Vec<f64>,
}

/// Finds a font that has a letter and goes with a typeface.
pub type FallbackFonts = fn(char, Typeface) -> Option<&'static Font>;

static FALLBACK: OnceLock<FallbackFonts> = OnceLock::new();

/// Says where to look for the letters that the bundled fonts lack. Only the first call counts.
pub fn use_fallback_fonts(fonts: FallbackFonts) {
    FALLBACK.get_or_init(|| fonts);
}

impl Font {
    pub fn new(family: &str, data: &'static [u8], index: u32) -> Option<Self> {
        let face = Face::parse(data, index).ok()?;
        let mut font = Self { family: family.to_owned(), data, index, face, ascii: Vec::new() };
        font.ascii = ('\0'..='\x7f').map(|letter| font.advance(letter)).collect();
        Some(font)
    }

    pub fn glyph(&self, letter: char) -> GlyphId {
        self.face.glyph_index(letter).unwrap_or_default()
    }

    /// In type sizes.
    pub fn advance(&self, letter: char) -> f64 {
        self.ascii.get(letter as usize).copied().unwrap_or_else(|| {
            let advance = self.face.glyph_hor_advance(self.glyph(letter)).unwrap_or(0);
            f64::from(advance) / f64::from(self.face.units_per_em())
        })
    }
}

impl Typeface {
    pub fn bundled(self) -> &'static Font {
        static FONTS: LazyLock<[Font; 2]> = LazyLock::new(|| {
            let sans: &[u8] = include_bytes!("../../fonts/DejaVuSans.ttf");
            [("DejaVu Sans", sans), (latex_rust::STIX_TWO_MATH_NAME, latex_rust::STIX_TWO_MATH_OTF)]
                .map(|(family, data)| Font::new(family, data, 0).expect("the bundled fonts are valid"))
        });
        &FONTS[self as usize]
    }

    /// `None` if no font on this computer has the letter.
    pub fn font_for(self, letter: char) -> Option<&'static Font> {
        let has_it = |font: &&Font| letter.is_ascii() || font.face.glyph_index(letter).is_some();
        let bundled = [self, Self::Sans].map(Self::bundled).into_iter().find(has_it);
        bundled.or_else(|| FALLBACK.get()?(letter, self))
    }
}

/// A warning about the letters of these words that no font has, if there are any.
pub fn missing_letters<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let is_missing = |letter: &char| Typeface::Sans.font_for(*letter).is_none();
    let (words, letter) = words
        .into_iter()
        .filter(|words| !words.is_ascii())
        .find_map(|words| Some((words, words.chars().find(is_missing)?)))?;
    let letter = format!("U+{:04X} in \"{}\"", u32::from(letter), crate::plot::plain(words));
    Some(match FALLBACK.get() {
        Some(_) => format!(
            "no font on this computer has {letter}, so it is drawn as a box; install one, such as Noto Sans CJK"
        ),
        None => format!(
            "Lastbit's own fonts lack {letter}, so a figure has a box for it; the desktop app also uses the computer's fonts"
        ),
    })
}
