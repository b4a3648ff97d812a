//! The address of a page with Lastbit in it. Only the user can know one.

use std::fmt;
use std::str::FromStr;

use lastbit_engine::Error;

const SCHEMES: [&str; 3] = ["https://", "http://", "file://"];

/// Without a fragment, and without blanks, at which a link would end.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PageAddress(String);

impl FromStr for PageAddress {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let address = text.split('#').next().unwrap_or_default().trim().replace(' ', "%20");
        let lowercase = address.to_lowercase();
        if SCHEMES.iter().find_map(|scheme| lowercase.strip_prefix(scheme)).is_none_or(str::is_empty) {
            return Err(Error::new("a page's address begins with https://, http:// or file://, as a browser shows it"));
        }
        if address.contains(|letter: char| letter.is_control() || letter.is_whitespace()) {
            return Err(Error::new("a page's address is one line of text"));
        }
        Ok(Self(address))
    }
}

impl fmt::Display for PageAddress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_taken_as_a_browser_shows_it() {
        let read = |text: &str| text.parse::<PageAddress>().ok().map(|address| address.0);
        assert_eq!(
            read(" https://example.org/my course/?a=1#lastbit1.x\n").unwrap(),
            "https://example.org/my%20course/?a=1"
        );
        assert_eq!(read("FILE:///lastbit.html").unwrap(), "FILE:///lastbit.html");
        assert_eq!(["", "https://", "example.org", "javascript:1", "http://a\nb"].map(read), [const { None }; 5]);
    }
}
