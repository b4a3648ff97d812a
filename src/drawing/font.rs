//! The fonts: two that are bundled, and the computer's own for the letters that those lack.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use ttf_parser::{Face, GlyphId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Typeface {
    /// DejaVu Sans, as on the screen
    #[default]
    Sans,
    /// STIX Two, which goes with Times, with italic symbols
    Serif,
}

pub(crate) struct Font {
    pub family: String,
    pub data: &'static [u8],
    /// Its place in a collection of fonts.
    pub index: u32,
    pub face: Face<'static>,
    /// The advances of ASCII, which nearly all labels are.
    ascii: Vec<f32>,
}

/// Parts of the names of families that go well with each typeface.
const LIKE_SANS: [&str; 7] = ["Noto Sans", "Source Han Sans", "PingFang", "YaHei", "Hiragino Sans", "Gothic", "Hei"];
const LIKE_SERIF: [&str; 6] = ["Serif", "Songti", "SimSun", "Mincho", "Batang", "Myungjo"];

impl Font {
    fn new(family: &str, data: &'static [u8], index: u32) -> Option<Self> {
        let face = Face::parse(data, index).ok()?;
        let mut font = Self { family: family.to_owned(), data, index, face, ascii: Vec::new() };
        font.ascii = ('\0'..='\x7f').map(|letter| font.advance(letter)).collect();
        Some(font)
    }

    pub fn glyph(&self, letter: char) -> GlyphId {
        self.face.glyph_index(letter).unwrap_or_default()
    }

    /// In type sizes.
    pub fn advance(&self, letter: char) -> f32 {
        self.ascii.get(letter as usize).copied().unwrap_or_else(|| {
            let advance = self.face.glyph_hor_advance(self.glyph(letter)).unwrap_or(0);
            f32::from(advance) / f32::from(self.face.units_per_em())
        })
    }
}

impl Typeface {
    pub fn bundled(self) -> &'static Font {
        static FONTS: LazyLock<[Font; 2]> = LazyLock::new(|| {
            let sans: &[u8] = include_bytes!("../../assets/fonts/DejaVuSans.ttf");
            [("DejaVu Sans", sans), (latex_rust::STIX_TWO_MATH_NAME, latex_rust::STIX_TWO_MATH_OTF)]
                .map(|(family, data)| Font::new(family, data, 0).expect("the bundled fonts are valid"))
        });
        &FONTS[self as usize]
    }

    /// `None` if no font on this computer has the letter.
    pub fn font_for(self, letter: char) -> Option<&'static Font> {
        let has_it = |font: &&Font| letter.is_ascii() || font.face.glyph_index(letter).is_some();
        [self, Self::Sans].map(Self::bundled).into_iter().find(has_it).or_else(|| {
            static INSTALLED: LazyLock<Mutex<Installed>> = LazyLock::new(|| Mutex::new(Installed::new()));
            INSTALLED.lock().unwrap_or_else(PoisonError::into_inner).font_for(letter, self)
        })
    }
}

/// The computer's fonts. They are listed only once a letter needs them, and read only if they have it.
struct Installed {
    database: fontdb::Database,
    loaded: HashMap<fontdb::ID, Option<&'static Font>>,
    found: HashMap<(char, Typeface), Option<fontdb::ID>>,
}

impl Installed {
    fn new() -> Self {
        let mut database = fontdb::Database::new();
        database.load_system_fonts();
        Self { database, loaded: HashMap::new(), found: HashMap::new() }
    }

    fn font_for(&mut self, letter: char, typeface: Typeface) -> Option<&'static Font> {
        let database = &self.database;
        let id = (*self.found.entry((letter, typeface)).or_insert_with(|| best_for(database, letter, typeface)))?;
        *self.loaded.entry(id).or_insert_with(|| {
            let (data, index) = database.with_face_data(id, |data, index| (data.to_vec(), index))?;
            // A font is in use until the program ends.
            Some(Box::leak(Box::new(Font::new(&database.face(id)?.families.first()?.0, data.leak(), index)?)))
        })
    }
}

/// The plainest face with an outline for the letter. It does not depend on what was looked up before.
fn best_for(database: &fontdb::Database, letter: char, typeface: Typeface) -> Option<fontdb::ID> {
    let liked: &[&str] = if typeface == Typeface::Serif { &LIKE_SERIF } else { &LIKE_SANS };
    // A last-resort font has a placeholder for every letter.
    let mut faces: Vec<_> = database.faces().filter(|face| !face.post_script_name.contains("LastResort")).collect();
    faces.sort_by_cached_key(|face| {
        let is_named = |part: &&str| face.families.iter().any(|family| family.0.contains(part));
        let likeness = liked.iter().position(is_named).unwrap_or(liked.len());
        (face.style != fontdb::Style::Normal, face.weight.0.abs_diff(400), likeness, face.post_script_name.clone())
    });
    let has_it = |data: &[u8], index: u32| {
        let face = Face::parse(data, index).ok()?;
        let has_outline = face.glyph_bounding_box(face.glyph_index(letter)?).is_some();
        (has_outline || letter.is_whitespace()).then_some(())
    };
    faces.into_iter().map(|face| face.id).find(|&id| database.with_face_data(id, has_it).flatten().is_some())
}

/// A warning about the letters of these words that no font has, if there are any.
pub(crate) fn missing_letters<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let is_missing = |letter: &char| Typeface::Sans.font_for(*letter).is_none();
    let (words, letter) = words
        .into_iter()
        .filter(|words| !words.is_ascii())
        .find_map(|words| Some((words, words.chars().find(is_missing)?)))?;
    Some(format!(
        "no font on this computer has U+{:04X} in \"{}\", so it is drawn as a box; install one, such as Noto Sans CJK",
        u32::from(letter),
        crate::figure::plain(words)
    ))
}
