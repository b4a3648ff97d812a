//! The computer's own fonts, for the letters that the bundled ones lack.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use lastbit_figures::layout::{Font, Typeface, use_fallback_fonts};
use ttf_parser::Face;

/// Parts of the names of families that go well with each typeface.
const LIKE_SANS: [&str; 7] = ["Noto Sans", "Source Han Sans", "PingFang", "YaHei", "Hiragino Sans", "Gothic", "Hei"];
const LIKE_SERIF: [&str; 6] = ["Serif", "Songti", "SimSun", "Mincho", "Batang", "Myungjo"];

pub(crate) fn use_installed_fonts() {
    static INSTALLED: LazyLock<Mutex<Installed>> = LazyLock::new(|| Mutex::new(Installed::new()));
    use_fallback_fonts(|letter, typeface| {
        INSTALLED.lock().unwrap_or_else(PoisonError::into_inner).font_for(letter, typeface)
    });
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
