//! Free text in a table: titles, notes and comments. It is never understood, but some of it plainly speaks of delay.

/// What changes a delay, and has no column.
const DELAY_PHRASES: &str = "jumbo|macsec|ipsec|vxlan|wlan|wifi|wi fi|wireless|half duplex|fifo|qos disabled|qos off|no qos|\
    flow control|pause frames|back to back|burst of|bursts of|in bursts|on change|on event|on demand|\
    retransmitted|retransmission|retransmissions|resent|sent twice|fragmented|segmented";
/// A count shortly before one of these may be that of a burst.
const COUNTED: &str = "frames packets datagrams fragments segments copies";
const COUNTS: &str =
    "two three four five six seven eight nine ten twelve twenty dozen dozens hundred few several many multiple";
/// Before "traffic", outside any row, these speak of streams that the table lacks.
const UNLISTED: &str = "rest other others also plus further additional background cross unlisted remaining";

fn words(text: &str) -> Vec<String> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

fn is_one_of(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

pub(crate) fn speaks_of_delay(text: &str) -> bool {
    let words = words(text);
    let is_count = |word: &String| word.parse::<u32>().is_ok() || is_one_of(word, COUNTS);
    let is_counted = |place: usize| words[place.saturating_sub(2)..place].iter().any(is_count);
    let has_count = words.iter().enumerate().any(|(place, word)| is_one_of(word, COUNTED) && is_counted(place));
    let spaced = format!(" {} ", words.join(" "));
    has_count || DELAY_PHRASES.split('|').any(|phrase| spaced.contains(&format!(" {phrase} ")))
}

fn speaks_of_other_traffic(text: &str) -> bool {
    let words = words(text);
    let before = words.iter().rposition(|word| word == "traffic").map_or(&[][..], |place| &words[..place]);
    before.iter().any(|word| is_one_of(word, UNLISTED))
}

/// The assumption that the first such remark leaves open.
pub(crate) fn assumption_about(remarks: impl IntoIterator<Item = impl AsRef<str>>) -> Option<String> {
    let may_matter = |text: &str| speaks_of_delay(text) || speaks_of_other_traffic(text);
    let remark = remarks.into_iter().find(|remark| may_matter(remark.as_ref()))?;
    let plain = remark.as_ref().replace(char::is_control, " ");
    Some(format!("the remark \"{:.80}\" has no bearing on delay", plain.trim_matches([' ', '#', ',', ';', '"'])))
}
