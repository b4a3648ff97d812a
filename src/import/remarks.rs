//! Free text in a table: titles, notes and comments. It is never understood, but some of it plainly speaks of delay.

/// What changes a delay, and has no column.
const TELLING: &str = "jumbo|macsec|ipsec|vxlan|wlan|wifi|wi fi|wireless|half duplex|fifo|qos disabled|qos off|no qos|\
    flow control|pause frames|back to back|burst of|bursts of|in bursts|on change|on event|on demand|\
    retransmitted|retransmission|retransmissions|resent|sent twice|fragmented|segmented";
/// A count before one of these may be that of a burst.
const COUNTED: [&str; 5] = ["frames", "packets", "fragments", "segments", "copies"];

pub(super) fn speaks_of_delay(text: &str) -> bool {
    let lower = text.to_lowercase();
    let words: Vec<&str> =
        lower.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let has_count = words.windows(2).any(|pair| pair[0].parse::<u32>().is_ok() && COUNTED.contains(&pair[1]));
    let spaced = format!(" {} ", words.join(" "));
    has_count || TELLING.split('|').any(|phrase| spaced.contains(&format!(" {phrase} ")))
}

/// The assumption that the first such remark leaves open.
pub(super) fn assumption_about(remarks: impl IntoIterator<Item = impl AsRef<str>>) -> Option<String> {
    let remark = remarks.into_iter().find(|remark| speaks_of_delay(remark.as_ref()))?;
    let plain = remark.as_ref().replace(char::is_control, " ");
    Some(format!("the remark \"{:.80}\" has no bearing on delay", plain.trim_matches([' ', '#', ',', ';', '"'])))
}
