//! The words by which people name classes of traffic: their usual order, and the shapers that they imply.

/// What a word says of its queue, besides its place.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// It goes below any word that is not known.
    BestEffort,
    Level,
    /// It has a credit-based shaper.
    Reserved,
    /// It has a gate.
    Scheduled,
    Unshaped,
}

/// Words that have a usual order, from the lowest. Those in one line are alike.
pub(super) const WORDS: [(Kind, &str); 13] = [
    (Kind::BestEffort, "background|bk"),
    (Kind::BestEffort, "best effort|besteffort|be"),
    (Kind::Level, "lowest|very low"),
    (Kind::Level, "low"),
    (Kind::Level, "medium|mid|normal"),
    (Kind::Level, "high"),
    (Kind::Level, "highest|very high|critical"),
    (Kind::Unshaped, "rc|rate constrained"),
    (Kind::Reserved, "c|class c|avb c|sr c|sr class c|avb class c"),
    (Kind::Reserved, "b|class b|avb b|sr b|sr class b|avb class b"),
    (Kind::Reserved, "a|class a|avb a|sr a|sr class a|avb class a"),
    (Kind::Unshaped, "cdt"),
    (Kind::Scheduled, "st|tt|scheduled|scheduled traffic|time triggered|isochronous"),
];
/// The first place in that list above best effort.
pub(super) const ABOVE_BEST_EFFORT: usize = 2;

pub(super) fn place_of_word(text: &str) -> Option<usize> {
    let words = text.to_lowercase().replace(['-', '_'], " ");
    WORDS.iter().position(|(_, alike)| alike.split('|').any(|word| word == words))
}

/// Also of a longer text, such as "Audio (AVB)" or "3 (class A)".
pub(super) fn kind_of(text: &str) -> Option<Kind> {
    let words = format!(" {} ", text.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), " "));
    let mentions = |names: &str| names.split('|').any(|name| words.contains(&format!(" {name} ")));
    match place_of_word(text) {
        Some(place) => Some(WORDS[place].0),
        None if mentions("avb|cbs|sr|srp|qav|class a|class b|classa|classb|sra|srb") => Some(Kind::Reserved),
        None => mentions("tas|qbv|tt|st|scheduled|gated").then_some(Kind::Scheduled),
    }
}

/// A lone letter is too little to go by.
pub(super) fn names_a_shaper(text: &str) -> bool {
    text.eq_ignore_ascii_case("ats")
        || (text.len() > 1 && matches!(kind_of(text), Some(Kind::Reserved | Kind::Scheduled)))
}
