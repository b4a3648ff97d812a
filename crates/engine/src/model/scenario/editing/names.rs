//! Names for new things.

/// `stem`, or `stem 2`, `stem 3`, … if that is taken.
pub fn unused_name<'a>(stem: &str, taken: impl Iterator<Item = &'a String>) -> String {
    let taken: std::collections::HashSet<&str> = taken.map(String::as_str).collect();
    let base = stem.rsplit_once(' ').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(stem, |(base, _)| base);
    let numbered = (2..).map(|number| format!("{base} {number}"));
    std::iter::once(stem.to_owned()).chain(numbered).find(|name| !taken.contains(name.as_str())).unwrap_or_default()
}
