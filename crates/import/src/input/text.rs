//! From bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use lastbit_engine::{Error, ErrorKind};

/// So much of a file, from just before its first letter beyond ASCII, is enough for the detector.
const SAMPLE_BYTES: usize = 1 << 18;

fn detected(bytes: &[u8]) -> &'static Encoding {
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let mut sample: Vec<u8> = bytes[start..].iter().copied().take(SAMPLE_BYTES).collect();
    // The detector knows no units, and takes the "µs" of a Windows code page for a Chinese letter.
    for index in 0..sample.len() {
        if sample[index..].starts_with(b"\xb5s") {
            sample[index] = b'u';
        }
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// The text, with `\n` for every line end, and the encoding in which it was read. A byte-order mark goes before `named`.
pub fn decode(bytes: Vec<u8>, named: Option<&'static Encoding>) -> Result<(String, &'static Encoding), Error> {
    let usual = || if str::from_utf8(&bytes).is_ok() { UTF_8 } else { detected(&bytes) };
    let (text, encoding, is_damaged) = named.unwrap_or_else(usual).decode(&bytes);
    if is_damaged || text.contains('\0') {
        let cause = "this is not a text file, or its encoding is damaged; save it as UTF-8";
        return Err(Error::new(cause).of_kind(ErrorKind::Malformed));
    }
    let text = text.replace("\r\n", "\n");
    drop(bytes);
    Ok((if text.contains('\r') { text.replace('\r', "\n") } else { text }, encoding))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> Result<String, Error> {
        decode(bytes.to_vec(), None).map(|(text, _)| text)
    }

    #[test]
    fn windows_encodings_read_alike() {
        let utf16: Vec<u8> = "\u{feff}1 µs\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [&utf16[..], b"\xef\xbb\xbf1 \xc2\xb5s\r\n", b"1 \xb5s\r"] {
            assert_eq!(text(bytes).unwrap(), "1 µs\n");
        }
    }

    #[test]
    fn what_is_no_text_is_refused() {
        for bytes in [&b"\xd4\xc3\xb2\xa1\x02\0\x04\0"[..], b"1\0 \0s\0"] {
            assert!(text(bytes).unwrap_err().to_string().ends_with("save it as UTF-8"));
        }
    }

    #[test]
    fn line_ends_of_every_kind_become_one() {
        assert_eq!(text(b"a\r\n\r\nb\r\rc\n\r\n").unwrap(), "a\n\nb\n\nc\n\n");
    }
}
