//! A link's text as a fragment: `#lastbit`, the version, a dot, the zlib stream in base64url, and `.end`.
//!
//! The stream's checksum tells of damage. The last word tells of a cut, and keeps a `-` or `_` from ending the link,
//! where mail programs would drop it.

use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use lastbit_engine::{Error, ErrorKind};

const START: &str = "#lastbit";
const VERSION: u32 = 1;
const END: &str = ".end";
const MOST_BYTES: usize = 16 << 20;

/// Whether pasted text is meant as a link. A file may have one in a comment or a note, but not in its first word.
pub(in crate::app) fn is_link(text: &str) -> bool {
    let after_start = text.split_whitespace().next().and_then(|word| word.split_once(START));
    after_start.is_some_and(|(_, rest)| rest.starts_with(|letter: char| letter.is_ascii_digit()))
}

pub(super) fn damaged(cause: &str) -> Error {
    let message = format!("this link is damaged: {cause}; copy all of it again, or ask for a new one");
    Error::new(message).of_kind(ErrorKind::Malformed)
}

fn too_large() -> Error {
    Error::new("a link or a page holds at most 16 MiB of text; send the file instead").of_kind(ErrorKind::TooLarge)
}

pub(super) fn pack(text: &str) -> Result<String, Error> {
    if text.len() > MOST_BYTES {
        return Err(too_large());
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let packed = encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish());
    let packed = packed.map_err(|cause| Error::new(format!("cannot write the link: {cause}")))?;
    Ok(format!("{START}{VERSION}.{}{END}", URL_SAFE_NO_PAD.encode(packed)))
}

/// Line breaks within the link do no harm, nor does what follows it.
pub(super) fn unpack(link: &str) -> Result<String, Error> {
    let link: String = link.split_whitespace().collect();
    let (_, rest) =
        link.split_once(START).ok_or_else(|| damaged("what follows its # does not begin with \"lastbit\""))?;
    let cut_short = || damaged("its end is missing");
    let (version, rest) = rest.split_once('.').ok_or_else(cut_short)?;
    match version.parse::<u32>() {
        Ok(VERSION) => {}
        Ok(newer) if newer > VERSION => {
            return Err(Error::new(format!(
                "this link has version {newer}, and this Lastbit reads up to version {VERSION}; please upgrade"
            )));
        }
        _ => return Err(damaged("it has no version")),
    }
    let (letters, _) = rest.split_once(END).ok_or_else(cut_short)?;
    let changed = || damaged("some of its letters are wrong or missing");
    let packed = URL_SAFE_NO_PAD.decode(letters).map_err(|_| changed())?;
    let mut bytes = Vec::new();
    ZlibDecoder::new(&packed[..]).take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|_| changed())?;
    if bytes.len() > MOST_BYTES {
        return Err(too_large());
    }
    String::from_utf8(bytes).map_err(|_| changed())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// "last bit", packed by Python's zlib and base64.
    const SAMPLE: &str = "#lastbit1.eJzLSSwuUUjKLAEADfEDFA.end";

    #[test]
    fn a_link_reads_as_mail_passes_it_on() {
        let (first, second) = SAMPLE.split_at(15);
        for link in [
            SAMPLE.to_owned(),
            format!("  <https://example.org/lastbit.html{SAMPLE}>.\r\n"),
            format!("https://example.org/?a=1{first}\r\n  {second} Regards"),
        ] {
            assert!(is_link(&link), "{link}");
            assert_eq!(unpack(&link).unwrap(), "last bit");
        }
        assert!(!is_link(&format!("# see {SAMPLE}\ntc qdisc show")) && !is_link("#lastbit is a comment"));
    }

    #[test]
    fn every_cut_and_every_wrong_or_lost_letter_is_told() {
        let link = pack("(scenario: \"a port with a flow, and a flow with a burst\")").unwrap();
        for place in 0..link.len() {
            assert!(unpack(&link[..place]).unwrap_err().to_string().contains("damaged"));
            for wrong in ["", "q", "%"] {
                let changed = format!("{}{wrong}{}", &link[..place], &link[place + 1..]);
                assert!(unpack(&changed).is_err() || unpack(&changed) == unpack(&link), "{changed}");
            }
        }
        for kept in 0..link.len() - END.len() {
            assert!(unpack(&format!("{}{END}", &link[..kept])).is_err(), "{kept}");
        }
        assert!(unpack(&link.replace("lastbit1", "lastbit2")).unwrap_err().to_string().contains("version 2"));
    }

    #[test]
    fn no_more_than_the_limit_is_packed_or_unpacked() {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&vec![b' '; MOST_BYTES + 1]).unwrap();
        let link = format!("#lastbit1.{}.end", URL_SAFE_NO_PAD.encode(encoder.finish().unwrap()));
        assert_eq!(unpack(&link).unwrap_err().kind(), ErrorKind::TooLarge);
        assert_eq!(pack(&" ".repeat(MOST_BYTES + 1)).unwrap_err().kind(), ErrorKind::TooLarge);
    }
}
