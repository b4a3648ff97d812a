//! The order of the priorities in a spreadsheet, which may be numbers or words.

use super::draft::Draft;
use crate::import::{ClassOrder, cells};

/// Words that have a usual order, from the lowest. Those between two bars are alike.
const WORDS: [&str; 9] = [
    "background|bk",
    "best effort|be",
    "low",
    "medium|mid|normal",
    "c|class c|avb c",
    "b|class b|avb b|sr b|sr class b",
    "a|class a|avb a|sr a|sr class a|avb|rc",
    "high",
    "st|tt|cdt|scheduled|time triggered|isochronous|critical|highest",
];
/// The first place in that list above best effort.
const ABOVE_BEST_EFFORT: usize = 2;
/// What may stand before a number.
const PREFIXES: [&str; 8] = ["priority", "prio", "class", "queue", "pcp", "tc", "p", "q"];

fn number_in(text: &str) -> Option<u8> {
    let lower = text.to_lowercase();
    let digits = PREFIXES.iter().find_map(|prefix| lower.strip_prefix(prefix)).unwrap_or(&lower);
    cells::priority(digits.trim())
}

fn place_of_word(text: &str) -> Option<usize> {
    let words = text.to_lowercase().replace(['-', '_'], " ");
    WORDS.iter().position(|alike| alike.split('|').any(|word| word == words))
}

/// What a remark in the heading, such as "1 = highest", says of the order.
pub(super) fn order_in(remark: &str) -> Option<ClassOrder> {
    let remark = remark.to_lowercase();
    let is_word = |word: &&str| !word.is_empty() && *word != "is";
    let words: Vec<&str> = remark.split(|letter: char| !letter.is_alphanumeric()).filter(is_word).collect();
    let [first, second, ..] = words[..] else { return None };
    let says_so = |[number, word]: [&str; 2]| ["0", "1", "lower"].contains(&number) && word.starts_with("high");
    (says_so([first, second]) || (says_so([second, first]) && second != "lower")).then_some(ClassOrder::Highest)
}

/// For each of a column's different texts, in the file's order: its queue's name, and a priority of which the greater
/// goes first.
pub(super) fn ranked(texts: &[String], draft: &mut Draft) -> Vec<(String, i64)> {
    if let Some(numbers) = texts.iter().map(|text| number_in(text)).collect::<Option<Vec<u8>>>() {
        let name = |number: u8| {
            let first = numbers.iter().position(|other| *other == number).map(|first| &texts[first]);
            first.filter(|text| !cells::is_number(text)).cloned().unwrap_or_else(|| format!("priority {number}"))
        };
        return numbers.iter().map(|&number| (name(number), number.into())).collect();
    }
    let usual = texts.iter().map(|text| place_of_word(text)).collect::<Option<Vec<usize>>>();
    if usual.is_none() && texts.len() > 1 {
        let warning = "the priorities are not all numbers, so they are served in the order in which they first appear, \
            and best effort last";
        draft.warn("", warning);
    }
    let place = |index: usize| match &usual {
        Some(places) => places[index],
        None => place_of_word(&texts[index]).filter(|place| *place < ABOVE_BEST_EFFORT).unwrap_or(ABOVE_BEST_EFFORT),
    };
    let priority = |index: usize| (place(index) * texts.len()) as i64 - index as i64;
    texts.iter().enumerate().map(|(index, text)| (text.clone(), priority(index))).collect()
}
