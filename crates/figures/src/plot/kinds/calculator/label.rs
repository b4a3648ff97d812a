//! What a user has typed, as a label: `beta_1` becomes β₁, and a single letter is mathematics.

use crate::plot::{as_script, math, plain, typed};

/// A longer expression is cut short.
const LONGEST: usize = 44;

fn name(word: &str) -> String {
    let digits = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let (stem, index) = word.split_once('_').unwrap_or(word.split_at(digits.len()));
    let letters = stem.chars().filter(|letter| as_script(*letter).is_none() && !"'′".contains(*letter)).count();
    let greek = plain(&typed(&format!("$\\{stem}$")));
    let stem = match letters {
        1 => stem,
        _ if greek.chars().count() == 1 && greek.starts_with(char::is_alphabetic) => &greek,
        _ => return word.to_owned(),
    };
    if index.is_empty() { math(stem) } else { typed(&format!("${stem}_{{{index}}}$")) }
}

pub fn typeset(text: &str) -> String {
    let mut text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((cut, _)) = text.char_indices().nth(LONGEST) {
        text.replace_range(cut.., "…");
    }
    let is_in_word = |letter: char| letter.is_alphanumeric() || "_'′".contains(letter);
    let mut label = String::new();
    let mut rest = &text[..];
    let mut is_in_quantity = false;
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len()).max(first.len_utf8());
        let (word, after) = rest.split_at(length);
        // The letters after a number are its unit.
        let goes_on = first.is_alphabetic() || first == ' ' || rest.starts_with("/s");
        is_in_quantity = first.is_ascii_digit() || (is_in_quantity && goes_on);
        label += &if first.is_alphabetic() && !is_in_quantity { name(word) } else { word.to_owned() };
        rest = after;
    }
    label
}
